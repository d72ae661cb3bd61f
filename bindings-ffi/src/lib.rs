//! One native library with three interfaces to the core.
//!
//! - [`c`] is the plain C interface, which is permanent. Go is built on it.
//! - [`objects`] is the API as uniffi describes it. Java is built on it, and ships with its own
//!   copy of the library, so it can change in any release.
//! - [`jvm`] is how Java reaches those objects: by JNI, and for hot calls without uniffi.

mod c;
mod defaults;
mod jvm;
mod logging;
mod objects;
mod settings;

uniffi::setup_scaffolding!("rimeid");
