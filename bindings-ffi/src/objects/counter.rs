//! Consecutive numbers.

use super::address_of;
use super::error::Result;
use super::setting::Setting;
use crate::settings::Settings;

#[derive(uniffi::Object)]
pub struct Counter(rimeid::Counter);

#[uniffi::export]
impl Counter {
    #[uniffi::constructor]
    fn new(options: Vec<Setting>) -> Result<Self> {
        Ok(Self(Settings::from(options).counter()?))
    }

    fn address(&self) -> i64 {
        address_of(&self.0)
    }

    fn next_id(&self) -> Result<i64> {
        Ok(self.0.next_id()? as i64)
    }
}
