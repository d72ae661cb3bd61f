//! What only the JVM can see: snapshots, and a thread's interrupt.

use std::sync::OnceLock;

use rimeid::internal;

/// It is asked on the waiting thread, and must not throw.
#[uniffi::export(callback_interface)]
pub trait Interrupts: Send + Sync {
    fn is_interrupted(&self) -> bool;
}

static INTERRUPTS: OnceLock<Box<dyn Interrupts>> = OnceLock::new();

#[uniffi::export]
fn watch_interrupts(interrupts: Box<dyn Interrupts>) {
    INTERRUPTS.get_or_init(|| interrupts);
}

/// Runs `action` so that an interrupt ends its wait for a coordinator.
pub fn interruptibly<T>(action: impl FnOnce() -> T) -> T {
    internal::interruptible(|| !INTERRUPTS.get().is_some_and(|jvm| jvm.is_interrupted()), action)
}

#[uniffi::export]
fn after_restore() {
    rimeid::after_restore();
}

#[uniffi::export]
fn release_leases() {
    rimeid::release_leases();
}
