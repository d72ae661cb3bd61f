//! The Node addon. `api/backends/addon.ts` is its only caller.
//!
//! These are free functions, since a call of a napi class's method costs several times as much.

#![allow(unsafe_code)]

mod batch;
mod connection;
pub mod kinds;
mod session;
pub mod snowflakes;
mod text;
mod wake;

use napi::bindgen_prelude::Function;
use napi::{Env, Result};
use napi_derive::napi;

use session::{MailboxBuffer, Session};

/// Returns the mailbox. `on_warning` is called when a warning is waiting.
#[napi(catch_unwind)]
pub fn open(env: Env, on_warning: Function<(), ()>) -> Result<MailboxBuffer> {
    Session::open(env, wake::subscribe(&on_warning)?)
}
