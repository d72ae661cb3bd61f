//! The calls that are not hot, on the other kinds of ID.

use napi::bindgen_prelude::AsyncTask;
use napi::{Env, Result};
use napi_derive::napi;
use rimeid::HybridGenerator;
use rimeid_bridge::Kinds;

use crate::connection::Connection;
use crate::session::Session;

#[napi(catch_unwind)]
pub fn call_kinds(env: Env, operation: String, arguments: String) -> Result<String> {
    Session::with(env, |session| session.kinds.call(&operation, &arguments))
}

#[napi(catch_unwind)]
pub fn connect_hybrid(arguments: String) -> AsyncTask<Connection<HybridGenerator>> {
    Connection::start(arguments, Kinds::build, |session, built| session.kinds.adopt(built))
}
