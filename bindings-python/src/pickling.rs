//! What `__reduce__` methods share.

use pyo3::PyTypeInfo;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

/// Tells `pickle`, under any protocol, to call the class `T` with these keyword arguments.
pub fn as_keywords<T: PyTypeInfo>(keywords: Bound<'_, PyDict>) -> PyResult<Bound<'_, PyTuple>> {
    let py = keywords.py();
    let build = crate::modules::import(py, "copyreg")?.getattr("__newobj_ex__")?;
    (build, (py.get_type::<T>(), PyTuple::empty(py), keywords)).into_pyobject(py)
}
