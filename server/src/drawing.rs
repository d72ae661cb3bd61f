//! Drawing IDs without ever blocking one of the runtime's threads.

use std::time::Duration;

use rimeid::{Generator, Id, internal};
use tokio::sync::{Semaphore, SemaphorePermit, oneshot};

use crate::refusal::{Code, Refusal};

/// Up to this many IDs are quicker taken one by one than handed to another thread.
const FEW: usize = 64;
/// The generator gives a tick's IDs to whoever wakes first, so more threads would add no IDs, and
/// would undo the order of the queue.
const WAITING_THREADS: usize = 2;

pub struct Drawing {
    generator: &'static Generator,
    queue: Semaphore,
    patience: Duration,
}

impl Drawing {
    pub fn new(generator: &'static Generator, patience: Duration) -> Self {
        Self { generator, queue: Semaphore::new(WAITING_THREADS), patience }
    }

    /// All `count` IDs, rising, or none.
    pub async fn draw(&'static self, count: usize) -> Result<Vec<Id>, Refusal> {
        let mut ids = Vec::new();
        if count <= FEW {
            ids.reserve_exact(count);
            ids.extend((0..count).map_while(|_| internal::next_id_instantly(self.generator)));
        }
        if ids.len() == count {
            return Ok(ids);
        }
        let rest = Box::pin(tokio::time::timeout(self.patience, self.wait_for_rest(ids, count)));
        rest.await.unwrap_or_else(|_| Err(self.too_slow()))
    }

    /// The generator does the waiting, on a thread of its own: the runtime's timer rounds up to a
    /// millisecond, and so would sleep through every second tick.
    async fn wait_for_rest(
        &'static self,
        mut ids: Vec<Id>,
        count: usize,
    ) -> Result<Vec<Id>, Refusal> {
        let turn = self.take_turn().await?;
        let (reply, outcome) = oneshot::channel();
        tokio::task::spawn_blocking(move || {
            let had = ids.len();
            ids.resize(count, Id::default());
            let mut is_wanted = || !reply.is_closed();
            let filled = internal::fill_while(self.generator, &mut ids[had..], &mut is_wanted);
            drop(turn);
            // A fill stops short only when nobody is left to receive it.
            let _ = reply.send(filled.map(|_| ids));
        });
        Ok(outcome
            .await
            .map_err(|_| Refusal::new(Code::InternalError, "the draw was cut off"))??)
    }

    /// Without a lease each draw waits seconds for one. Those at the head of the queue may, and
    /// the rest are refused at once, so that their callers can try another replica.
    async fn take_turn(&self) -> Result<SemaphorePermit<'_>, Refusal> {
        if let Ok(turn) = self.queue.try_acquire() {
            return Ok(turn);
        }
        self.ensure_healthy()?;
        let turn = self.queue.acquire().await.expect("the queue is never closed");
        self.ensure_healthy().map(|()| turn)
    }

    fn ensure_healthy(&self) -> Result<(), Refusal> {
        if !self.generator.status().healthy {
            // For the generator's own account of what is wrong.
            self.generator.try_next_id()?;
        }
        Ok(())
    }

    fn too_slow(&self) -> Refusal {
        let status = self.generator.status();
        let code = match (status.clock_gap_ms, status.healthy) {
            (1.., _) => Code::ClockRegression,
            (0, false) => Code::WorkerUnavailable,
            (0, true) => Code::SequenceOverflow,
        };
        let patience_ms = self.patience.as_millis();
        Refusal::new(code, format!("the IDs could not be drawn in {patience_ms} ms: ask for fewer"))
    }
}
