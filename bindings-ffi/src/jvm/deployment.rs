//! Freeing the leases of a web application that was undeployed, while its JVM runs on.
//!
//! A container tells rimeid before it tells the application's own listeners, which may still draw.
//! So nothing is closed: a late call leases again, and that lease is freed a moment later.

use std::sync::RwLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::Duration;

use jni_sys::jclass;

use super::env::Env;
use super::loaders;

/// Long enough that a listener which saves many rows takes few leases.
const GRACE: Duration = Duration::from_secs(1);

static IS_UNDEPLOYED: AtomicBool = AtomicBool::new(false);
static IS_SWEEP_DUE: AtomicBool = AtomicBool::new(false);
/// Read by each call that may lease, so that a sweep never takes a lease from under one. A call
/// waits for a sweep, which takes 2 seconds if the coordinator is down.
static CALLS: RwLock<()> = RwLock::new(());

/// Each class loader first says this once it has accepted the library. Java's callers take turns.
pub extern "system" fn set_deployed(env: Env, natives: jclass, is_deployed: bool) {
    loaders::set_deployed(env, natives, is_deployed);
    IS_UNDEPLOYED.store(!loaders::is_any_deployed(), SeqCst);
    release_if_undeployed();
}

/// Runs a call that may take a lease.
pub fn may_lease<T>(call: impl FnOnce() -> T) -> T {
    let _running = CALLS.read();
    let result = call();
    if IS_UNDEPLOYED.load(SeqCst) && !IS_SWEEP_DUE.swap(true, SeqCst) {
        let has_started = rimeid::internal::spawn("rimeid-sweep", sweep).is_ok();
        IS_SWEEP_DUE.fetch_and(has_started, SeqCst);
    }
    result
}

fn sweep() {
    // It never queues for the lock: a call can log, and a logger can call again.
    let _alone = loop {
        thread::sleep(GRACE);
        if let Ok(alone) = CALLS.try_write() {
            break alone;
        }
    };
    IS_SWEEP_DUE.store(false, SeqCst);
    release_if_undeployed();
}

fn release_if_undeployed() {
    if IS_UNDEPLOYED.load(SeqCst) {
        rimeid::release_leases();
    }
}
