//! `rimeid.HybridGenerator`.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use rimeid::ErrorCode::InvalidConfig;
use rimeid::HybridOptions;

use super::{HybridLayout, HybridParts};
use crate::errors::{OrRaise, refusal};
use crate::status::Status;
use crate::value::{apply_keywords, to_hybrid_id, try_hybrid_id};
use crate::{draw, gil};

/// Makes hybrid IDs: integers of time, node, two random fields and a sequence, 81 bits by default.
///
/// It takes the widths of a `HybridLayout`, `monotonic`, `mask_key`, and the options of `Generator`
/// but for `layout` and `epoch_ms`. `node` may also be "random". The IDs are unique in the same
/// scopes as Snowflakes, and order by millisecond.
///
/// It is an endless iterator of IDs, and a context manager that closes it.
#[pyclass(frozen, weakref, module = "rimeid")]
pub struct HybridGenerator(rimeid::HybridGenerator);

#[pymethods]
impl HybridGenerator {
    #[new]
    #[pyo3(
        signature = (**options),
        text_signature = "(*, time_bits=None, node_bits=None, entropy_bits=None, random_bits=None, \
            sequence_bits=None, monotonic=None, mask_key=None, node=None, datacenter=None, \
            worker=None, on_clock_back=None, max_drift_ms=None, burst_ms=None, spread=None, \
            shared=None, state_dir=None, durable=None, strict=None, \
            coordinator=None, namespace=None, lease_ttl_ms=None, node_range=None, fresh_store=None)"
    )]
    fn new(py: Python<'_>, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let options = apply_keywords(HybridOptions::new(), options, HybridOptions::set)?;
        gil::interruptibly(py, |_| rimeid::HybridGenerator::new(options)).map(Self)
    }

    /// Return the next ID.
    ///
    /// If it has to wait, for a full tick or for the clock, other threads run and Ctrl-C works.
    fn next_id(&self, py: Python<'_>) -> PyResult<u128> {
        draw::one(py, &self.0)
    }

    /// Return the next ID as decimal text, the form to put in JSON.
    fn next_id_string(&self, py: Python<'_>) -> PyResult<String> {
        self.next_id(py).map(|id| id.to_string())
    }

    /// Return the next ID, or raise an error with `retry_after_ms` rather than wait.
    fn try_next_id(&self, py: Python<'_>) -> PyResult<u128> {
        draw::one_without_waiting(py, &self.0)
    }

    /// Return a list of `count` IDs, at most 10,000,000.
    fn next_ids(&self, count: &Bound<'_, PyAny>) -> PyResult<Vec<u128>> {
        draw::batch(&self.0, count)
    }

    /// Split an ID of this generator's layout into its fields, unmasking it if there is a key.
    fn parse(&self, id: &Bound<'_, PyAny>) -> PyResult<HybridParts> {
        self.0.parse(to_hybrid_id(id)?).map(HybridParts::from).or_raise(id.py())
    }

    /// Return whether `value` parses, and is dated at most a second ahead of the clock.
    fn is_valid(&self, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        Ok(try_hybrid_id(value)?.is_ok_and(|id| self.0.is_valid(id)))
    }

    /// Return the scope, health and counts, as they are now.
    fn status(&self, py: Python<'_>) -> PyResult<Status> {
        gil::released(py, || Status::new(self.0.status(), u128::from))
    }

    /// Make every later draw, and any that is waiting, raise `ClosedError`.
    ///
    /// It frees a lease that no other generator shares. Closing again does nothing.
    fn close(&self, py: Python<'_>) -> PyResult<()> {
        gil::released(py, || self.0.close())
    }

    /// The node that the IDs carry. A leased one can change.
    #[getter]
    fn node(&self) -> u32 {
        self.0.node()
    }

    /// The layout of the IDs, which also encodes and decodes them.
    #[getter]
    fn layout(&self) -> HybridLayout {
        HybridLayout(self.0.layout())
    }

    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<u128> {
        self.next_id(py)
    }

    fn __enter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python<'_>, _exception: &Bound<'_, PyTuple>) -> PyResult<()> {
        self.close(py)
    }

    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: &Bound<'py, PyAny>) -> Bound<'py, Self> {
        this
    }

    fn __reduce__(&self, py: Python<'_>) -> PyResult<()> {
        let message = "a hybrid generator can't be pickled: build one in each process";
        Err(refusal(py, InvalidConfig, message))
    }

    fn __repr__(&self) -> String {
        format!("<rimeid.HybridGenerator node={} layout={}>", self.node(), self.layout().__repr__())
    }
}
