//! Keyed, reversible masks.

use rimeid::{HybridId, Id};

use super::address_of;
use super::error::Result;
use super::hybrid::HybridLayout;
use super::layout::Layout;
use super::wide::Wide;

#[derive(uniffi::Object)]
pub struct Mask(rimeid::Mask);

#[uniffi::export]
impl Mask {
    #[uniffi::constructor]
    fn new(key: Vec<u8>, layout: &Layout) -> Result<Self> {
        Ok(Self(rimeid::Mask::new(key, layout.0)?))
    }

    fn address(&self) -> i64 {
        address_of(&self.0)
    }

    fn mask(&self, id: i64) -> Result<i64> {
        Ok(self.0.mask(Id::from_i64(id))?.as_i64())
    }

    fn unmask(&self, masked: i64) -> Result<i64> {
        Ok(self.0.unmask(Id::from_i64(masked))?.as_i64())
    }
}

#[derive(uniffi::Object)]
pub struct HybridMask(rimeid::Mask<HybridId>);

#[uniffi::export]
impl HybridMask {
    #[uniffi::constructor]
    fn new(key: Vec<u8>, layout: &HybridLayout) -> Result<Self> {
        Ok(Self(rimeid::Mask::for_hybrid(key, layout.0)?))
    }

    fn mask(&self, id: Wide) -> Result<Wide> {
        Ok(self.0.mask(id)?.into())
    }

    fn unmask(&self, masked: Wide) -> Result<Wide> {
        Ok(self.0.unmask(masked)?.into())
    }
}
