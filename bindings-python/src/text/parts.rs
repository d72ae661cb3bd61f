//! Reading text IDs.

use pyo3::prelude::*;
use pyo3::types::PyType;
use rimeid::internal::Rfc3339;

use super::Profile;
use crate::errors::OrRaise;
use crate::time;
use crate::value::{to_prefix, to_text_id};

/// Split a text ID into its fields. Its length tells its profile.
#[pyfunction]
pub fn parse_text(id: &Bound<'_, PyAny>) -> PyResult<TextParts> {
    rimeid::parse_text(&to_text_id(id)?).map(TextParts).or_raise(id.py())
}

/// Return whether `value` is a text ID and, if `prefix` is given, has that prefix.
#[pyfunction]
#[pyo3(signature = (value, prefix=None))]
pub fn is_valid_text(
    value: &Bound<'_, PyAny>,
    prefix: Option<&Bound<'_, PyAny>>,
) -> PyResult<bool> {
    let prefix = to_prefix(prefix)?;
    Ok(value.extract().is_ok_and(|text| rimeid::is_valid_text(text, prefix.as_deref())))
}

/// Return -1, 0 or 1 as the text ID `a` is before, equal to or after `b`, ignoring prefixes.
#[pyfunction]
pub fn compare_text(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<i8> {
    let order = rimeid::compare_text(&to_text_id(a)?, &to_text_id(b)?);
    order.map(|order| order as i8).or_raise(a.py())
}

/// The fields of a text ID, from `parse_text`. Immutable, and equal when the fields are.
#[pyclass(frozen, eq, hash, module = "rimeid")]
#[derive(PartialEq, Eq, Hash)]
pub struct TextParts(rimeid::TextParts);

#[pymethods]
impl TextParts {
    /// The whole ID, without surrounding white space.
    #[getter]
    fn id(&self) -> &str {
        &self.0.id
    }

    /// What comes before the underscore, or None.
    #[getter]
    fn prefix(&self) -> Option<&str> {
        self.0.prefix.as_deref()
    }

    /// The name of the profile.
    #[getter]
    fn profile(&self) -> &'static str {
        self.0.profile.name()
    }

    /// When the ID was made, as an aware datetime in UTC.
    #[getter]
    fn timestamp<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        time::of_id(py, &self.0.id, self.0.timestamp_ms)
    }

    /// When the ID was made, in Unix milliseconds.
    #[getter]
    fn timestamp_ms(&self) -> i64 {
        self.0.timestamp_ms
    }

    /// The two characters of the node.
    #[getter]
    fn node(&self) -> &str {
        &self.0.node
    }

    /// The random characters.
    #[getter]
    fn random(&self) -> &str {
        &self.0.random
    }

    /// The bits that the random characters hold.
    #[getter]
    fn entropy_bits(&self) -> f64 {
        self.0.profile.entropy_bits()
    }

    /// Return whether the ID is older than `max_age`, a timedelta or whole milliseconds.
    fn is_expired(&self, max_age: &Bound<'_, PyAny>) -> PyResult<bool> {
        time::is_expired(self.0.timestamp_ms, max_age)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (Profile, &str))> {
        Ok((py.get_type::<Self>().getattr("_unpack")?, (Profile(self.0.profile), self.id())))
    }

    // Stored pickles name this method. Unpickling the profile has registered it.
    #[classmethod]
    fn _unpack(
        _class: &Bound<'_, PyType>,
        _profile: &Bound<'_, Profile>,
        id: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        parse_text(id)
    }

    fn __repr__(&self) -> String {
        let rimeid::TextParts { id, profile, timestamp_ms, node, .. } = &self.0;
        let timestamp = Rfc3339(*timestamp_ms);
        format!("TextParts(id='{id}', profile='{profile}', timestamp='{timestamp}', node='{node}')")
    }
}
