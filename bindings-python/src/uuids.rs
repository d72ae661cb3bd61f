//! UUIDs, as the standard library's `uuid.UUID`.

#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;
use pyo3::{ffi, intern};
use rimeid::{Uuid, internal};

use crate::errors::OrRaise;
use crate::time;
use crate::value::to_value;

struct UuidClass {
    class: Py<PyType>,
    safety_unknown: Py<PyAny>,
}

/// `uuid` is imported at first use, since that takes longer than importing this whole package.
#[inline]
fn uuid_class(py: Python<'_>) -> PyResult<&UuidClass> {
    static CLASS: PyOnceLock<UuidClass> = PyOnceLock::new();
    if let Some(class) = CLASS.get(py) {
        return Ok(class);
    }
    // Made outside the cell: a fork during the import would leave the cell locked.
    let module = py.import("uuid")?;
    let class = module.getattr("UUID")?.cast_into::<PyType>()?.unbind();
    let safety_unknown = module.getattr("SafeUUID")?.getattr("unknown")?.unbind();
    Ok(CLASS.get_or_init(py, || UuidClass { class, safety_unknown }))
}

/// Sets the two attributes as `UUID.__init__` does, without its checks, which cost several times
/// as much as all the rest.
#[inline]
fn to_object(py: Python<'_>, uuid: Uuid) -> PyResult<Bound<'_, PyAny>> {
    let UuidClass { class, safety_unknown } = uuid_class(py)?;
    let integer = uuid.as_u128().into_pyobject(py)?;
    // SAFETY: the thread is attached, and `class` is a live type. The call is `object.__new__`,
    // and returns a new reference or sets an exception.
    let object = unsafe {
        Bound::from_owned_ptr_or_err(py, ffi::PyType_GenericAlloc(class.as_ptr().cast(), 0))?
    };
    let attributes =
        [(intern!(py, "int"), integer.as_any()), (intern!(py, "is_safe"), safety_unknown.bind(py))];
    for (name, value) in attributes {
        // SAFETY: all three objects are live. The call is `object.__setattr__`.
        if unsafe { ffi::PyObject_GenericSetAttr(object.as_ptr(), name.as_ptr(), value.as_ptr()) }
            != 0
        {
            return Err(PyErr::fetch(py));
        }
    }
    Ok(object)
}

/// Return a UUID that starts with the time, as in RFC 9562. They rise strictly within a process.
#[pyfunction]
pub fn uuid7(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    to_object(py, rimeid::uuid7().or_raise(py)?)
}

/// Return a UUID of 122 random bits.
#[pyfunction]
pub fn uuid4(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    to_object(py, rimeid::uuid4().or_raise(py)?)
}

/// Read the version and time of a UUID, given as a `uuid.UUID`, as text or as 16 bytes.
#[pyfunction]
pub fn parse_uuid(id: &Bound<'_, PyAny>) -> PyResult<UuidParts> {
    let py = id.py();
    if id.is_instance(uuid_class(py)?.class.bind(py))? {
        return Ok(UuidParts(Uuid::from_u128(id.getattr(intern!(py, "int"))?.extract()?).into()));
    }
    internal::uuid(&to_value(id)?).map(UuidParts).or_raise(py)
}

/// What a UUID holds, from `parse_uuid`.
#[pyclass(frozen, eq, hash, module = "rimeid")]
#[derive(PartialEq, Eq, Hash)]
pub struct UuidParts(rimeid::UuidParts);

#[pymethods]
impl UuidParts {
    /// The UUID itself.
    #[getter]
    fn id<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_object(py, self.0.id)
    }

    /// Its version field.
    #[getter]
    fn version(&self) -> u8 {
        self.0.version
    }

    /// When a version 7 UUID was made, as an aware datetime in UTC. None for any other.
    #[getter]
    fn timestamp<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.0.timestamp_ms.map(|unix_ms| time::of_id(py, self.0.id, unix_ms)).transpose()
    }

    /// When a version 7 UUID was made, in Unix milliseconds. None for any other.
    #[getter]
    fn timestamp_ms(&self) -> Option<i64> {
        self.0.timestamp_ms
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        Ok((py.import("rimeid")?.getattr("parse_uuid")?, (self.0.id.to_string(),)))
    }

    fn __repr__(&self) -> String {
        let rimeid::UuidParts { id, version, timestamp_ms, .. } = self.0;
        let timestamp =
            timestamp_ms.map_or("None".into(), |ms| format!("'{}'", internal::Rfc3339(ms)));
        format!("UuidParts(id=UUID('{id}'), version={version}, timestamp={timestamp})")
    }
}
