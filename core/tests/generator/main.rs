//! The Snowflake generator, through its public API.

#[path = "../support/mod.rs"]
mod support;

mod clock_faults;
mod config_file;
mod drawing;
mod properties;
mod state_file;
#[cfg(unix)]
mod state_file_on_unix;
