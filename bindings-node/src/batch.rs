//! A batch that is drawn on the thread pool.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use napi::bindgen_prelude::{BigUint64Array, Either};
use napi::{Env, Error, Result, Task};
use rimeid::Generator;

pub struct Batch {
    generator: Arc<Generator>,
    count: u32,
}

impl Batch {
    pub fn new(generator: Arc<Generator>, count: u32) -> Self {
        Self { generator, count }
    }
}

impl Task for Batch {
    type Output = rimeid::Result<Vec<u64>>;
    /// The IDs, or a reply that holds the error.
    type JsValue = Either<BigUint64Array, String>;

    fn compute(&mut self) -> Result<Self::Output> {
        let mut ids = vec![0; self.count as usize];
        catch_unwind(AssertUnwindSafe(|| self.generator.fill(&mut ids).map(|()| ids)))
            .map_err(|_| Error::from_reason("rimeid failed while drawing a batch"))
    }

    fn resolve(&mut self, _: Env, ids: Self::Output) -> Result<Self::JsValue> {
        Ok(match ids {
            Ok(ids) => Either::A(BigUint64Array::new(ids)),
            Err(error) => Either::B(rimeid_bridge::failure_reply(&error)),
        })
    }
}
