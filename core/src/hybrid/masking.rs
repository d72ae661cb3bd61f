//! A hybrid generator's `mask_key`.

use crate::mask::mask_key;
use crate::{HybridId, HybridLayout, Mask, Result, Value};

pub struct Masking(Option<Mask<HybridId>>);

impl Masking {
    pub fn new(key: Option<&Value>, layout: HybridLayout) -> Result<Self> {
        key.map(|key| Mask::for_hybrid(mask_key(key)?, layout)).transpose().map(Self)
    }

    pub fn mask(&self, id: HybridId) -> Result<HybridId> {
        self.0.as_ref().map_or(Ok(id), |mask| mask.mask(id))
    }

    pub fn unmask(&self, id: HybridId) -> Result<HybridId> {
        self.0.as_ref().map_or(Ok(id), |mask| mask.unmask(id))
    }
}
