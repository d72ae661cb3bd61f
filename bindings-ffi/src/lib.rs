//! One native library with two interfaces to the core.
//!
//! - [`c`] is the plain C interface, which is permanent. Go is built on it, and so are some of
//!   Java's hot calls.
//! - [`objects`] is the API as uniffi describes it. Java is built on it, and ships with its own
//!   copy of the library, so it can change in any release.

mod c;
mod defaults;
mod logging;
mod objects;
mod settings;

uniffi::setup_scaffolding!("rimeid");
