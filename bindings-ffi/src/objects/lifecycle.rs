//! What only the JVM can see: snapshots, and a thread's interrupt.

use rimeid::internal;

use crate::jvm;

/// Runs `action` so that an interrupt ends its wait for a coordinator.
pub fn interruptibly<T>(action: impl FnOnce() -> T) -> T {
    internal::interruptible(|| !jvm::is_interrupted(), action)
}

#[uniffi::export]
fn after_restore() {
    rimeid::after_restore();
}

#[uniffi::export]
fn release_leases() {
    rimeid::release_leases();
}
