//! A generator that is built on the thread pool, since getting a lease waits for the network.

use std::panic::catch_unwind;

use napi::bindgen_prelude::AsyncTask;
use napi::{Env, Error, Result, Task};

use crate::session::Session;

type Build<T> = fn(&str) -> rimeid::Result<T>;
type Adopt<T> = fn(&mut Session, rimeid::Result<T>) -> String;

pub struct Connection<T> {
    arguments: String,
    build: Build<T>,
    adopt: Adopt<T>,
}

impl<T: Send + 'static> Connection<T> {
    pub fn start(arguments: String, build: Build<T>, adopt: Adopt<T>) -> AsyncTask<Self> {
        AsyncTask::new(Self { arguments, build, adopt })
    }
}

impl<T: Send + 'static> Task for Connection<T> {
    type Output = rimeid::Result<T>;
    /// A reply that holds the handle or the error.
    type JsValue = String;

    fn compute(&mut self) -> Result<Self::Output> {
        let (build, arguments) = (self.build, self.arguments.as_str());
        catch_unwind(|| build(arguments))
            .map_err(|_| Error::from_reason("rimeid failed while building a generator"))
    }

    fn resolve(&mut self, env: Env, built: Self::Output) -> Result<String> {
        Session::with(env, |session| (self.adopt)(session, built))
    }
}
