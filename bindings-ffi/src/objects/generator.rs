//! The Snowflake generator. Batches go through the C interface, which writes them in place.

use rimeid::internal;

use super::address_of;
use super::error::Result;
use super::layout::Layout;
use super::lifecycle::interruptibly;
use super::setting::Setting;
use super::status::Status;
use crate::c::generator::rimeid_generator;
use crate::settings::Settings;

#[derive(uniffi::Object)]
pub struct Generator(rimeid_generator);

impl Generator {
    fn core(&self) -> &rimeid::Generator {
        &self.0.0
    }
}

#[uniffi::export]
impl Generator {
    #[uniffi::constructor]
    fn new(options: Vec<Setting>) -> Result<Self> {
        Ok(Self(rimeid_generator(interruptibly(|| Settings::from(options).generator())?)))
    }

    fn address(&self) -> i64 {
        address_of(&self.0)
    }

    fn next_id(&self) -> Result<i64> {
        Ok(self.core().next_id()?.as_i64())
    }

    fn try_next_id(&self) -> Result<i64> {
        Ok(self.core().try_next_id()?.as_i64())
    }

    fn node(&self) -> i64 {
        self.core().node().into()
    }

    fn layout(&self) -> Layout {
        self.core().layout().into()
    }

    fn status(&self) -> Status {
        self.core().status().into()
    }

    /// The core's `close`. uniffi has that name for freeing the object.
    fn stop(&self) {
        self.core().close();
    }
}

#[uniffi::export]
fn batch_size(count: i32) -> Result<i32> {
    Ok(internal::batch_size(&count.into())? as i32)
}
