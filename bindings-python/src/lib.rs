//! The private extension module of the Python package, which re-exports its public names.
//!
//! The doc comments of exported items are their Python docstrings.

mod classes;
mod command;
mod counter;
mod draw;
mod errors;
mod gil;
mod hybrid;
mod leases;
mod logging;
mod mask;
mod modules;
mod pickling;
mod shortcuts;
mod snowflake;
mod status;
mod text;
mod time;
mod uuids;
mod value;

use pyo3::prelude::*;

/// The compiled part of rimeid. Import its names from `rimeid`.
#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        command::_run_command,
        leases::{after_restore, release_leases},
        snowflake::{decode, encode, next_id, next_id_string, parse},
        text::{compare_text, is_valid_text, parse_text},
        uuids::{parse_uuid, uuid4, uuid7},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))?;
        crate::classes::add_all(module)?;
        crate::errors::add_classes(module)?;
        crate::logging::install(module)?;
        crate::shortcuts::install(module)?;
        // The package lists the public names.
        module.delattr("__all__")
    }
}
