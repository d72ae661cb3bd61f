//! The Snowflake generator. Its batches are a hot call.

use rimeid::internal;

use super::address_of;
use super::error::Result;
use super::layout::Layout;
use super::lifecycle::interruptibly;
use super::setting::Setting;
use super::status::Status;
use crate::settings::Settings;

#[derive(uniffi::Object)]
pub struct Generator(rimeid::Generator);

#[uniffi::export]
impl Generator {
    #[uniffi::constructor]
    fn new(options: Vec<Setting>) -> Result<Self> {
        Ok(Self(interruptibly(|| Settings::from(options).generator())?))
    }

    #[uniffi::constructor]
    fn by_default() -> Result<Self> {
        crate::logging::start();
        Ok(Self(interruptibly(internal::new_default_generator)?))
    }

    fn address(&self) -> i64 {
        address_of(&self.0)
    }

    fn next_id(&self) -> Result<i64> {
        Ok(self.0.next_id()?.as_i64())
    }

    fn try_next_id(&self) -> Result<i64> {
        Ok(self.0.try_next_id()?.as_i64())
    }

    fn node(&self) -> i64 {
        self.0.node().into()
    }

    fn layout(&self) -> Layout {
        Layout(self.0.layout())
    }

    fn status(&self) -> Status {
        self.0.status().into()
    }

    fn close(&self) {
        self.0.close();
    }
}

#[uniffi::export]
fn batch_size(count: i32) -> Result<i32> {
    Ok(internal::batch_size(&count.into())? as i32)
}
