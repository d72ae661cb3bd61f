//! `rimeid.Parts`.

use pyo3::prelude::*;
use rimeid::internal::Rfc3339;

use super::Layout;
use crate::errors::OrRaise;
use crate::time;
use crate::value::to_id;

/// The fields of an ID, from `parse`. Immutable, and equal when the fields are.
#[pyclass(frozen, module = "rimeid")]
pub struct Parts {
    fields: rimeid::Parts,
    /// Kept so that unpickling is parsing again.
    layout: rimeid::Layout,
}

impl Parts {
    #[inline]
    pub fn parse(layout: rimeid::Layout, id: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self { fields: layout.parse(to_id(id)?).or_raise(id.py())?, layout })
    }
}

#[pymethods]
impl Parts {
    /// The ID itself.
    #[getter]
    fn id(&self) -> u64 {
        self.fields.id.into()
    }

    /// The start of the ID's tick, as an aware datetime in UTC.
    ///
    /// Raises `InvalidIdError` past the year 9999, where `datetime` ends.
    #[getter]
    fn timestamp<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        time::of_id(py, self.fields.id, self.fields.timestamp_ms)
    }

    /// The start of the ID's tick, in Unix milliseconds.
    #[getter]
    fn timestamp_ms(&self) -> i64 {
        self.fields.timestamp_ms
    }

    /// The whole node number.
    #[getter]
    fn node(&self) -> u32 {
        self.fields.node
    }

    /// The node's top `datacenter_bits`; 0 in a layout with none.
    #[getter]
    fn datacenter(&self) -> u32 {
        self.fields.datacenter
    }

    /// The rest of the node.
    #[getter]
    fn worker(&self) -> u32 {
        self.fields.worker
    }

    /// The ID's place within its tick.
    #[getter]
    fn sequence(&self) -> u32 {
        self.fields.sequence
    }

    /// Return whether the ID is older than `max_age`, a timedelta or whole milliseconds.
    fn is_expired(&self, max_age: &Bound<'_, PyAny>) -> PyResult<bool> {
        time::is_expired(self.fields.timestamp_ms, max_age)
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.fields == other.fields
    }

    fn __hash__(&self) -> u64 {
        self.id()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (Layout, u64))> {
        Ok((py.get_type::<Layout>().getattr("parse")?, (Layout(self.layout), self.id())))
    }

    fn __repr__(&self) -> String {
        let rimeid::Parts { id, timestamp_ms, node, datacenter, worker, sequence, .. } =
            self.fields;
        format!(
            "Parts(id={id}, timestamp='{}', node={node}, datacenter={datacenter}, \
             worker={worker}, sequence={sequence})",
            Rfc3339(timestamp_ms)
        )
    }
}
