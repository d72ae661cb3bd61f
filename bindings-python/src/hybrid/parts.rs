//! `rimeid.HybridParts`.

use pyo3::prelude::*;
use pyo3::types::PyType;
use rimeid::internal::Rfc3339;

use crate::time;

type Fields = (u128, i64, u32, u64, u64, u32);

/// The fields of a hybrid ID. Immutable, and equal when the fields are.
#[pyclass(frozen, eq, hash, get_all, module = "rimeid")]
#[derive(PartialEq, Eq, Hash)]
pub struct HybridParts {
    /// The ID as it was given, so still masked if it was.
    id: u128,
    /// When the ID was made, in Unix milliseconds.
    timestamp_ms: i64,
    /// The node.
    node: u32,
    /// The upper random field.
    entropy: u64,
    /// The lower random field.
    random: u64,
    /// The ID's place within its millisecond.
    sequence: u32,
}

impl From<rimeid::HybridParts> for HybridParts {
    fn from(parts: rimeid::HybridParts) -> Self {
        let rimeid::HybridParts { id, timestamp_ms, node, entropy, random, sequence, .. } = parts;
        Self { id: id.as_u128(), timestamp_ms, node, entropy, random, sequence }
    }
}

#[pymethods]
impl HybridParts {
    /// When the ID was made, as an aware datetime in UTC.
    #[getter]
    fn timestamp<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        time::of_id(py, self.id, self.timestamp_ms)
    }

    /// Return whether the ID is older than `max_age`, a timedelta or whole milliseconds.
    fn is_expired(&self, max_age: &Bound<'_, PyAny>) -> PyResult<bool> {
        time::is_expired(self.timestamp_ms, max_age)
    }

    // Field by field, since parsing a masked ID again would need its key.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (Fields,))> {
        let Self { id, timestamp_ms, node, entropy, random, sequence } = *self;
        let fields = (id, timestamp_ms, node, entropy, random, sequence);
        Ok((py.get_type::<Self>().getattr("_unpack")?, (fields,)))
    }

    // Stored pickles name this method.
    #[classmethod]
    fn _unpack(_class: &Bound<'_, PyType>, fields: Fields) -> Self {
        let (id, timestamp_ms, node, entropy, random, sequence) = fields;
        Self { id, timestamp_ms, node, entropy, random, sequence }
    }

    fn __repr__(&self) -> String {
        let Self { id, timestamp_ms, node, entropy, random, sequence } = *self;
        format!(
            "HybridParts(id={id}, timestamp='{}', node={node}, entropy={entropy}, \
             random={random}, sequence={sequence})",
            Rfc3339(timestamp_ms)
        )
    }
}
