//! `rimeid.HybridLayout`.

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyTuple};
use rimeid::{HybridId, Value, internal};

use super::HybridParts;
use crate::errors::OrRaise;
use crate::pickling;
use crate::value::{apply_keywords, to_encoded, to_encoding, to_hybrid_id, try_hybrid_id};

/// The widths of a hybrid ID's fields: by default 42, 12, 5, 10 and 12 bits, and at most 128.
#[pyclass(frozen, eq, hash, module = "rimeid")]
#[derive(PartialEq, Eq, Hash)]
pub struct HybridLayout(pub rimeid::HybridLayout);

#[pymethods]
impl HybridLayout {
    #[new]
    #[pyo3(
        signature = (**widths),
        text_signature = "(*, time_bits=None, node_bits=None, entropy_bits=None, \
            random_bits=None, sequence_bits=None)"
    )]
    fn new(py: Python<'_>, widths: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let push = |mut widths: Vec<(String, Value)>, name: &str, value| {
            widths.push((name.into(), value));
            Ok(widths)
        };
        internal::hybrid_layout(&apply_keywords(Vec::new(), widths, push)?).map(Self).or_raise(py)
    }

    /// Split an ID, an integer or decimal text, into its fields.
    fn parse(&self, id: &Bound<'_, PyAny>) -> PyResult<HybridParts> {
        self.0.parse(to_hybrid_id(id)?).map(HybridParts::from).or_raise(id.py())
    }

    /// Return whether `value` is an ID of this layout, dated at most a second ahead of the clock.
    ///
    /// With `relaxed`, any date will do.
    #[pyo3(signature = (value, *, relaxed=false))]
    fn is_valid(&self, value: &Bound<'_, PyAny>, relaxed: bool) -> PyResult<bool> {
        Ok(try_hybrid_id(value)?.is_ok_and(|id| match relaxed {
            true => self.0.is_valid_relaxed(id),
            false => self.0.is_valid(id),
        }))
    }

    /// Write an ID as `rimeid.encode` does, padded to this layout's width.
    #[pyo3(signature = (id, encoding=None))]
    fn encode(
        &self,
        id: &Bound<'_, PyAny>,
        encoding: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<String> {
        self.0.encode(to_hybrid_id(id)?, to_encoding(encoding)?).or_raise(id.py())
    }

    /// Read an ID that `encode` wrote.
    #[pyo3(signature = (text, encoding=None))]
    fn decode(
        &self,
        text: &Bound<'_, PyAny>,
        encoding: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<u128> {
        let id = self.0.decode(&to_encoded(text)?, to_encoding(encoding)?);
        id.map(HybridId::as_u128).or_raise(text.py())
    }

    /// Bits of Unix milliseconds.
    #[getter]
    fn time_bits(&self) -> u32 {
        self.0.time_bits()
    }

    /// Bits of node.
    #[getter]
    fn node_bits(&self) -> u32 {
        self.0.node_bits()
    }

    /// Bits of the upper random field.
    #[getter]
    fn entropy_bits(&self) -> u32 {
        self.0.entropy_bits()
    }

    /// Bits of the lower random field.
    #[getter]
    fn random_bits(&self) -> u32 {
        self.0.random_bits()
    }

    /// Bits of sequence.
    #[getter]
    fn sequence_bits(&self) -> u32 {
        self.0.sequence_bits()
    }

    /// Bits in all.
    #[getter]
    fn bits(&self) -> u32 {
        self.0.bits()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickling::as_keywords::<Self>(self.widths().into_py_dict(py)?)
    }

    pub fn __repr__(&self) -> String {
        let widths = self.widths().map(|(name, bits)| format!("{name}={bits}"));
        format!("HybridLayout({})", widths.join(", "))
    }
}

impl HybridLayout {
    fn widths(&self) -> [(&'static str, u32); 5] {
        [
            ("time_bits", self.time_bits()),
            ("node_bits", self.node_bits()),
            ("entropy_bits", self.entropy_bits()),
            ("random_bits", self.random_bits()),
            ("sequence_bits", self.sequence_bits()),
        ]
    }
}
