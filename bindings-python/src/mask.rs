//! `rimeid.Mask`.

use pyo3::prelude::*;
use rimeid::{HybridId, internal};

use crate::errors::OrRaise;
use crate::hybrid::HybridLayout;
use crate::value::{to_hybrid_id, to_id, to_layout, to_value};

/// A keyed, reversible shuffle of all the IDs of a layout, which hides their time and volume.
///
/// `key` is 16 to 1,024 random bytes, or text. `layout` is a preset's name, a `Layout` or a
/// `HybridLayout`. Without one, it is the layout of `next_id()`.
#[pyclass(frozen, module = "rimeid")]
pub struct Mask(Width);

enum Width {
    Snowflake(rimeid::Mask),
    Hybrid(rimeid::Mask<HybridId>),
}

#[pymethods]
impl Mask {
    #[new]
    #[pyo3(signature = (key, layout=None))]
    fn new(key: &Bound<'_, PyAny>, layout: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let (py, key) = (key.py(), to_value(key)?);
        let key = internal::mask_key(&key).or_raise(py)?;
        let mask = match layout.and_then(|layout| layout.cast::<HybridLayout>().ok()) {
            Some(layout) => rimeid::Mask::for_hybrid(key, layout.get().0).map(Width::Hybrid),
            None => rimeid::Mask::new(key, to_layout(py, layout)?).map(Width::Snowflake),
        };
        mask.map(Self).or_raise(py)
    }

    /// Return the masked form of an ID. It fits the same column, and no two are equal.
    fn mask(&self, id: &Bound<'_, PyAny>) -> PyResult<u128> {
        match &self.0 {
            Width::Snowflake(mask) => mask.mask(to_id(id)?).map(|id| id.as_u64().into()),
            Width::Hybrid(mask) => mask.mask(to_hybrid_id(id)?).map(HybridId::as_u128),
        }
        .or_raise(id.py())
    }

    /// Return the ID that `mask` made this from. Every number of the layout unmasks to some ID.
    fn unmask(&self, masked: &Bound<'_, PyAny>) -> PyResult<u128> {
        match &self.0 {
            Width::Snowflake(mask) => mask.unmask(to_id(masked)?).map(|id| id.as_u64().into()),
            Width::Hybrid(mask) => mask.unmask(to_hybrid_id(masked)?).map(HybridId::as_u128),
        }
        .or_raise(masked.py())
    }
}
