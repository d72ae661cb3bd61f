//! The functions that need no generator object.

use pyo3::prelude::*;
use pyo3::types::PyString;
use rimeid::{Encoding, internal};

use super::Parts;
use crate::errors::OrRaise;
use crate::value::{to_encoded, to_encoding, to_id, to_layout};
use crate::{draw, gil};

#[inline]
fn default_generator(py: Python<'_>) -> PyResult<&'static rimeid::Generator> {
    match internal::default_generator_if_built() {
        Some(generator) => Ok(generator),
        None => gil::interruptibly(py, |_| internal::default_generator()),
    }
}

#[inline]
pub fn decimal(py: Python<'_>, id: u64) -> Bound<'_, PyString> {
    PyString::new(py, &Encoding::Decimal.encode(id.into()))
}

/// Return the next ID from a generator that the RIMEID_* variables configure at the first call.
#[pyfunction]
pub fn next_id(py: Python<'_>) -> PyResult<u64> {
    draw::one(py, default_generator(py)?)
}

/// Return `next_id()` as decimal text, the form to put in JSON.
#[pyfunction]
pub fn next_id_string(py: Python<'_>) -> PyResult<Bound<'_, PyString>> {
    next_id(py).map(|id| decimal(py, id))
}

/// Split an ID, an integer or decimal text, into its fields.
///
/// `layout` is a preset's name or a `Layout`. Without one, it is the layout of `next_id()`.
/// Raises `InvalidIdError` for anything that is not an ID of the layout, a float included.
#[pyfunction]
#[pyo3(signature = (id, layout=None))]
pub fn parse(id: &Bound<'_, PyAny>, layout: Option<&Bound<'_, PyAny>>) -> PyResult<Parts> {
    Parts::parse(to_layout(id.py(), layout)?, id)
}

/// Write an ID in an encoding: "decimal" (the default), "base32", "base62", "hex" or
/// "base62_lower_first".
#[pyfunction]
#[pyo3(signature = (id, encoding=None))]
pub fn encode<'py>(
    id: &Bound<'py, PyAny>,
    encoding: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyString>> {
    Ok(PyString::new(id.py(), &to_encoding(encoding)?.encode(to_id(id)?)))
}

/// Read an ID that `encode` wrote.
///
/// Raises `InvalidIdError` for a foreign character or a value past 64 bits.
#[pyfunction]
#[pyo3(signature = (text, encoding=None))]
pub fn decode(text: &Bound<'_, PyAny>, encoding: Option<&Bound<'_, PyAny>>) -> PyResult<u64> {
    to_encoding(encoding)?.decode(&to_encoded(text)?).map(u64::from).or_raise(text.py())
}
