//! `rimeid.Profile`.

use pyo3::prelude::*;
use pyo3::types::PyType;
use rimeid::internal;

use crate::errors::OrRaise;
use crate::time;
use crate::value::{to_prefix, to_value};

/// A named length of text ID: "compact", "standard", "extended" or one that was registered.
#[pyclass(frozen, eq, hash, module = "rimeid")]
#[derive(PartialEq, Eq, Hash)]
pub struct Profile(pub rimeid::Profile);

#[pymethods]
impl Profile {
    #[new]
    fn new(name: &Bound<'_, PyAny>) -> PyResult<Self> {
        internal::profile(&to_value(name)?).map(Self).or_raise(name.py())
    }

    /// Add a profile to this process, with 1 to 128 random characters.
    ///
    /// No other may have its name or its length. Adding the same one again does nothing.
    #[staticmethod]
    fn register(name: &Bound<'_, PyAny>, random_length: &Bound<'_, PyAny>) -> PyResult<Self> {
        let profile = internal::register_profile(&to_value(name)?, &to_value(random_length)?);
        profile.map(Self).or_raise(name.py())
    }

    /// Return the built-in profiles, and then those that were registered.
    #[staticmethod]
    fn all() -> Vec<Self> {
        rimeid::Profile::all().into_iter().map(Self).collect()
    }

    /// Return the profile of a text ID, or None if `value` is not one.
    #[staticmethod]
    fn detect(value: &Bound<'_, PyAny>) -> Option<Self> {
        value.extract().ok().and_then(rimeid::Profile::detect).map(Self)
    }

    /// Return the lowest and highest ID of a time span, both inclusive, for a SQL BETWEEN.
    ///
    /// Each end is an aware datetime or Unix milliseconds.
    #[pyo3(signature = (start, end, prefix=None))]
    fn bounds(
        &self,
        start: &Bound<'_, PyAny>,
        end: &Bound<'_, PyAny>,
        prefix: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<(String, String)> {
        let (start_ms, end_ms) = (time::to_ms(start, "start")?, time::to_ms(end, "end")?);
        let bounds = self.0.bounds(start_ms, end_ms, to_prefix(prefix)?.as_deref());
        Ok(bounds.or_raise(start.py())?.into_inner())
    }

    /// The name.
    #[getter]
    fn name(&self) -> &'static str {
        self.0.name()
    }

    /// The characters of an ID, without its prefix.
    #[getter]
    fn length(&self) -> usize {
        self.0.length()
    }

    /// How many of them are random.
    #[getter]
    fn random_length(&self) -> usize {
        self.0.random_length()
    }

    /// The bits that those hold, to one decimal place.
    #[getter]
    fn entropy_bits(&self) -> f64 {
        self.0.entropy_bits()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (String,)) {
        // This form also registers the profile, in a process that doesn't know it.
        (py.get_type::<Self>(), (format!("{}:{}", self.name(), self.random_length()),))
    }

    fn __repr__(&self) -> String {
        format!("Profile('{}')", self.name())
    }
}
