//! `rimeid.Counter`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use rimeid::CounterOptions;
use rimeid::ErrorCode::InvalidConfig;

use crate::errors::{OrRaise, refusal};
use crate::gil;
use crate::value::apply_keywords;

/// Counts 1, 2, 3 from `start`. It is an iterator, and safe to share between threads.
///
/// With a `name` it lives in the state folder, is shared by this user's processes and survives
/// restarts. Without one, a forked child counts on from its own copy.
#[pyclass(frozen, weakref, module = "rimeid")]
pub struct Counter(rimeid::Counter);

#[pymethods]
impl Counter {
    #[new]
    #[pyo3(signature = (**options), text_signature = "(*, start=None, name=None, state_dir=None)")]
    fn new(py: Python<'_>, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let options = apply_keywords(CounterOptions::new(), options, CounterOptions::set)?;
        gil::released(py, || rimeid::Counter::new(options))?.map(Self).or_raise(py)
    }

    /// Return the next number.
    fn next_id(&self, py: Python<'_>) -> PyResult<u64> {
        self.0.next_id().or_raise(py)
    }

    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<u64> {
        self.next_id(py)
    }

    // A true copy would repeat the numbers.
    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: &Bound<'py, PyAny>) -> Bound<'py, Self> {
        this
    }

    fn __reduce__(&self, py: Python<'_>) -> PyResult<()> {
        let message = "a counter can't be pickled, as its copy would repeat its numbers: build \
                       one with the same name in each process";
        Err(refusal(py, InvalidConfig, message))
    }
}
