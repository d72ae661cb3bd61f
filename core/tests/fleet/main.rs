//! Leased generators in one process, on the real Redis and etcd that `make test-core` starts.

#[path = "../support/mod.rs"]
mod support;

mod leases;
mod options;
