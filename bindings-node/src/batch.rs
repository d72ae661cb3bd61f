//! A part of a batch, drawn on the thread pool. It is brief, since an exit waits for the pool.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use napi::bindgen_prelude::{BigUint64Array, Either};
use napi::{Env, Error, Result, Task};
use rimeid::{Generator, internal};

const LONGEST_PART: Duration = Duration::from_millis(50);
const LARGEST_PART: u32 = 1 << 18;

pub struct Batch {
    generator: Arc<Generator>,
    count: u32,
}

impl Batch {
    pub fn new(generator: Arc<Generator>, count: u32) -> Self {
        Self { generator, count }
    }

    /// At least one ID, however long that takes, so that the core's limit on waiting still holds.
    fn draw(&self) -> rimeid::Result<Vec<u64>> {
        let mut ids = vec![0; self.count.min(LARGEST_PART) as usize];
        let (first, rest) = ids.split_at_mut(self.count.min(1) as usize);
        self.generator.fill(first)?;
        let start = Instant::now();
        let go_on = &mut || start.elapsed() < LONGEST_PART;
        let drawn = first.len() + internal::fill_while(&self.generator, rest, go_on)?;
        ids.truncate(drawn);
        Ok(ids)
    }
}

impl Task for Batch {
    type Output = rimeid::Result<Vec<u64>>;
    /// The first of the IDs, or a reply that holds the error.
    type JsValue = Either<BigUint64Array, String>;

    fn compute(&mut self) -> Result<Self::Output> {
        catch_unwind(AssertUnwindSafe(|| self.draw()))
            .map_err(|_| Error::from_reason("rimeid failed while drawing a batch"))
    }

    fn resolve(&mut self, _: Env, ids: Self::Output) -> Result<Self::JsValue> {
        Ok(match ids {
            Ok(ids) => Either::A(BigUint64Array::new(ids)),
            Err(error) => Either::B(rimeid_bridge::failure_reply(&error)),
        })
    }
}
