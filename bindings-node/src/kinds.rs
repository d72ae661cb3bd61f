//! The calls on the other kinds of ID.

use napi::bindgen_prelude::AsyncTask;
use napi::{Env, Result};
use napi_derive::napi;
use rimeid::HybridGenerator;
use rimeid_bridge::Kinds;

use crate::connection::Connection;
use crate::session::Session;
use crate::text::IdText;

#[napi(catch_unwind)]
pub fn call_kinds(env: Env, operation: String, arguments: String) -> Result<String> {
    Session::with(env, |session, _| session.kinds.call(&operation, &arguments))
}

#[napi(catch_unwind)]
pub fn connect_hybrid(arguments: String) -> AsyncTask<Connection<HybridGenerator>> {
    Connection::start(arguments, Kinds::build, |session, built| session.kinds.adopt(built))
}

#[napi(catch_unwind)]
pub fn next_text(env: Env, generator: u32, prefix: Option<IdText>) -> Result<Option<String>> {
    let prefix = prefix.as_ref().map(IdText::to_str);
    Session::with(env, |session, _| session.kinds.next_text(generator, prefix.as_deref()))
}

#[napi(catch_unwind)]
pub fn next_hybrid(env: Env, generator: u32, may_wait: bool) -> Result<bool> {
    Session::with(env, |session, mailbox| session.kinds.next_hybrid(generator, may_wait, mailbox))
}

#[napi(catch_unwind)]
pub fn next_count(env: Env, counter: u32) -> Result<bool> {
    Session::with(env, |session, mailbox| session.kinds.next_count(counter, mailbox))
}

#[napi(catch_unwind, js_name = "uuid7")]
pub fn uuid7(env: Env) -> Result<bool> {
    Session::with(env, |session, mailbox| session.kinds.uuid7(mailbox))
}

#[napi(catch_unwind, js_name = "uuid4")]
pub fn uuid4(env: Env) -> Result<bool> {
    Session::with(env, |session, mailbox| session.kinds.uuid4(mailbox))
}
