//! The Node addon. `api/backends/addon.ts` is its only caller.
//!
//! These are free functions, since a call of a napi class's method costs several times as much.

#![allow(unsafe_code)]

mod background;
mod batch;
pub mod command;
mod hot;
pub mod kinds;
mod session;
pub mod snowflakes;
mod text;
mod wake;

use napi::bindgen_prelude::Function;
use napi::{Env, Result};
use napi_derive::napi;

use session::{Opened, Session};

/// Returns the mailbox and the hot calls. `on_warning` is called when a warning is waiting.
#[napi(catch_unwind)]
pub fn open(env: Env, on_warning: Function<(), ()>) -> Result<Opened> {
    Session::open(env, wake::subscribe(&on_warning)?)
}

#[napi(catch_unwind)]
pub fn after_restore() {
    rimeid::after_restore();
}

#[napi(catch_unwind)]
pub fn release_leases() {
    rimeid::release_leases();
}
