//! Tells JavaScript of a warning from any thread, without keeping the process alive.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use napi::bindgen_prelude::Function;
use napi::threadsafe_function::{ThreadsafeFunction, ThreadsafeFunctionCallMode};
use napi::{Result, Status};
use rimeid_bridge::warnings;

/// Weak, so that it holds no event loop open.
pub type Waker = ThreadsafeFunction<(), (), (), Status, false, true>;

static WAKERS: Mutex<Vec<Weak<Waker>>> = Mutex::new(Vec::new());

/// Calls `callback` after each warning, for as long as the result is kept.
pub fn subscribe(callback: &Function<(), ()>) -> Result<Arc<Waker>> {
    let waker = Arc::new(callback.build_threadsafe_function::<()>().weak::<true>().build()?);
    let mut wakers = WAKERS.lock().unwrap_or_else(PoisonError::into_inner);
    wakers.retain(|other| other.strong_count() > 0);
    wakers.push(Arc::downgrade(&waker));
    warnings::collect(wake_all);
    Ok(waker)
}

/// Any thread may be busy, so all are asked, and the first to answer reports the warning.
fn wake_all() {
    let wakers = WAKERS.lock().unwrap_or_else(PoisonError::into_inner);
    for waker in wakers.iter().filter_map(Weak::upgrade) {
        waker.call((), ThreadsafeFunctionCallMode::NonBlocking);
    }
}
