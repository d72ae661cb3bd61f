//! The leases of this process, so that generators can share one and an exit can free them all.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use super::lease::Lease;
use crate::fork::ForkSafeLock;

static LEASES: ForkSafeLock<Vec<Weak<Lease>>> = ForkSafeLock::new(Vec::new());
static IS_EXITING: AtomicBool = AtomicBool::new(false);

/// Whether the C library's exit is freeing the leases. A language's runtime may have stopped by
/// then, so what is logged must not be passed to it.
pub fn is_exiting() -> bool {
    IS_EXITING.load(Relaxed)
}

/// The lease for the same request as `new`, if there is one, and otherwise `new`.
pub(super) fn share(new: Arc<Lease>) -> Arc<Lease> {
    release_at_exit();
    // Those that are passed over are dropped outside the lock, as one may own a user's clock.
    let (same, _others) = LEASES.with(|leases| {
        leases.retain(|lease| lease.strong_count() > 0);
        let all: Vec<_> = leases.iter().filter_map(Weak::upgrade).collect();
        let same = all.iter().find(|other| other.is_same(&new)).cloned();
        if same.is_none() {
            leases.push(Arc::downgrade(&new));
        }
        (same, all)
    });
    same.unwrap_or(new)
}

/// Frees every node that this process holds.
pub(crate) fn release_all() {
    let all: Vec<_> = LEASES.with(|leases| leases.iter().filter_map(Weak::upgrade).collect());
    for lease in &all {
        lease.give_up();
    }
    for lease in &all {
        lease.await_release();
    }
}

fn release_at_exit() {
    static IS_REGISTERED: AtomicBool = AtomicBool::new(false);
    if !IS_REGISTERED.swap(true, Relaxed) {
        extern "C" fn release() {
            IS_EXITING.store(true, Relaxed);
            release_all();
        }
        crate::os::at_exit(release);
    }
}
