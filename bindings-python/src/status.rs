//! `rimeid.Status`.

use pyo3::prelude::*;

use crate::time;

const FIELDS: [&str; 11] = [
    "scope",
    "node",
    "healthy",
    "last_id",
    "clock_gap_ms",
    "lease_expires_at",
    "ids",
    "full_ticks",
    "clock_regressions",
    "errors",
    "possible_duplicates",
];

/// A snapshot from a generator's `status`. The counts are of that generator alone.
#[pyclass(frozen, module = "rimeid")]
pub struct Status {
    /// Among whom the IDs are unique: "process", "host" or "fleet".
    #[pyo3(get)]
    scope: &'static str,
    /// The node that the IDs carry.
    #[pyo3(get)]
    node: u32,
    /// Whether a call made now would get an ID.
    #[pyo3(get)]
    healthy: bool,
    /// The latest ID from this generator, or None.
    #[pyo3(get)]
    last_id: Option<u128>,
    /// How far the node's last ID is ahead of the clock, or 0.
    #[pyo3(get)]
    clock_gap_ms: u64,
    lease_expires_at_ms: Option<i64>,
    /// IDs issued.
    #[pyo3(get)]
    ids: u64,
    /// Ticks that a call found full.
    #[pyo3(get)]
    full_ticks: u64,
    /// Times that the clock fell behind the last ID.
    #[pyo3(get)]
    clock_regressions: u64,
    /// Draws that failed.
    #[pyo3(get)]
    errors: u64,
    /// Times that another process was found to have held the leased node while IDs were drawn.
    #[pyo3(get)]
    possible_duplicates: u64,
}

impl Status {
    pub fn new<T>(status: rimeid::Status<T>, bits: fn(T) -> u128) -> Self {
        Self {
            scope: status.scope.as_str(),
            node: status.node,
            healthy: status.healthy,
            last_id: status.last_id.map(bits),
            clock_gap_ms: status.clock_gap_ms,
            lease_expires_at_ms: status.lease_expires_at_ms,
            ids: status.ids,
            full_ticks: status.full_ticks,
            clock_regressions: status.clock_regressions,
            errors: status.errors,
            possible_duplicates: status.possible_duplicates,
        }
    }
}

#[pymethods]
impl Status {
    /// When the lease runs out unless renewed. None outside a fleet.
    #[getter]
    fn lease_expires_at<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.lease_expires_at_ms.map(|unix_ms| time::datetime(py, unix_ms)).transpose()
    }

    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        let field = |name: &&str| Ok(format!("{name}={}", this.getattr(*name)?.repr()?));
        let fields = FIELDS.iter().map(field).collect::<PyResult<Vec<_>>>()?;
        Ok(format!("Status({})", fields.join(", ")))
    }
}
