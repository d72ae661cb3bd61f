//! The calls on Snowflake IDs.

use napi::bindgen_prelude::{AsyncTask, BigUint64ArraySlice};
use napi::{Env, JsString, Result};
use napi_derive::napi;
use rimeid::Generator;
use rimeid_bridge::Snowflakes;

use crate::batch::Batch;
use crate::connection::Connection;
use crate::session::Session;
use crate::text::IdText;

#[napi(catch_unwind)]
pub fn call(env: Env, operation: String, arguments: String) -> Result<String> {
    Session::with(env, |session, _| session.snowflakes.call(&operation, &arguments))
}

#[napi(catch_unwind)]
pub fn connect(arguments: String) -> AsyncTask<Connection<Generator>> {
    Connection::start(arguments, Snowflakes::build, |session, built| {
        session.snowflakes.adopt(built)
    })
}

#[napi(catch_unwind)]
pub fn next_id(env: Env, generator: u32) -> Result<bool> {
    Session::with(env, |session, mailbox| session.snowflakes.next_id(generator, mailbox))
}

#[napi(catch_unwind)]
pub fn try_next_id(env: Env, generator: u32) -> Result<bool> {
    Session::with(env, |session, mailbox| session.snowflakes.try_next_id(generator, mailbox))
}

#[napi(catch_unwind)]
pub fn fill(env: Env, generator: u32, mut ids: BigUint64ArraySlice) -> Result<bool> {
    // SAFETY: no JavaScript runs on this thread during the call, so the array stays in place. If
    // it is shared, other threads can only garble its contents, which are never read here.
    let slots = unsafe { ids.as_mut() };
    Session::with(env, |session, _| session.snowflakes.fill(generator, slots))
}

#[napi(catch_unwind)]
pub fn draw(env: Env, generator: u32, count: u32) -> Result<AsyncTask<Batch>> {
    Session::with(env, |session, _| {
        AsyncTask::new(Batch::new(session.snowflakes.share(generator), count))
    })
}

#[napi(catch_unwind)]
pub fn parse(env: Env, layout: u32) -> Result<bool> {
    Session::with(env, |session, mailbox| session.snowflakes.parse(layout, mailbox))
}

#[napi(catch_unwind)]
pub fn parse_text(env: Env, layout: u32, text: IdText) -> Result<bool> {
    Session::with(env, |session, mailbox| {
        session.snowflakes.parse_text(layout, &text.to_str(), mailbox)
    })
}

#[napi(catch_unwind)]
pub fn decode(env: Env, encoding: u32, text: IdText) -> Result<bool> {
    Session::with(env, |session, mailbox| {
        session.snowflakes.decode(encoding, &text.to_str(), mailbox)
    })
}

#[napi(catch_unwind)]
pub fn encode(env: &Env, encoding: u32) -> Result<JsString<'_>> {
    let text = Session::with(*env, |_, mailbox| Snowflakes::encode(encoding, mailbox))?;
    env.create_string_latin1(text.as_bytes())
}
