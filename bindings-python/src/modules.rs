//! Looking for a module without importing it.

use pyo3::prelude::*;

/// The module, if the program has imported it and the interpreter is not being torn down.
pub fn loaded<'py>(py: Python<'py>, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
    // An object's finalizer can draw an ID when imports no longer work.
    let Ok(modules) = py.import("sys").and_then(|sys| sys.getattr("modules")) else {
        return Ok(None);
    };
    Ok(Some(modules.call_method1("get", (name,))?).filter(|module| !module.is_none()))
}
