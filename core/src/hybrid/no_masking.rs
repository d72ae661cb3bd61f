//! Stands in for `masking.rs` without the `mask` feature.

use crate::error::error;
use crate::{HybridId, HybridLayout, Result, Value};

pub struct Masking;

impl Masking {
    pub fn new(key: Option<&Value>, _layout: HybridLayout) -> Result<Self> {
        key.map_or(Ok(Self), |_| {
            Err(error!(InvalidConfig, "mask_key needs the crate's \"mask\" feature: turn it on"))
        })
    }

    pub fn mask(&self, id: HybridId) -> Result<HybridId> {
        Ok(id)
    }

    pub fn unmask(&self, id: HybridId) -> Result<HybridId> {
        Ok(id)
    }
}
