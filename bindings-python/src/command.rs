//! The `rimeid` command, for `__main__.py`.

use std::ffi::OsString;

use pyo3::prelude::*;

use crate::logging;

/// Run the command line, and return its exit status. The process must end after it.
#[pyfunction]
pub fn _run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    logging::divert_to(&rimeid_cli::Warnings);
    py.detach(|| rimeid_cli::run(arguments))
}
