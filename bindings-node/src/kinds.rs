//! The calls that are not hot, on the other kinds of ID.

use napi::bindgen_prelude::Function;
use napi::{Env, Result};
use napi_derive::napi;
use rimeid_bridge::Kinds;

use crate::background;
use crate::session::Session;

#[napi(catch_unwind)]
pub fn call_kinds(env: Env, operation: String, arguments: String) -> Result<String> {
    Session::with(env, |session| session.kinds.call(&operation, &arguments))
}

#[napi(catch_unwind)]
pub fn connect_hybrid(arguments: String, done: Function<String, ()>) -> Result<()> {
    let adopt = |env, built| Session::with(env, |session| session.kinds.adopt(built));
    background::run(move || Kinds::build(&arguments), adopt, &done)
}
