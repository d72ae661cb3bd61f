//! The thread that gets, renews and frees one lease. No runtime waits for it at exit.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Duration;

use super::holder::{Grant, Holder};
use super::journal;
use super::lease::{Lease, Order, Outcome};
use super::loss::Loss;
use super::refusal::Refusal;
use super::session::{Failure, Session};
use crate::error::error;
use crate::{Error, ErrorCode, Result, clock, os, random};

const RENEWALS_IN_A_TTL: u32 = 4;
const FIRST_RETRY: Duration = Duration::from_millis(50);
const LONGEST_RETRY: Duration = Duration::from_secs(1);

struct Renewer {
    lease: Arc<Lease>,
    id: u64,
    session: Session,
    holder: Holder,
    failures: u32,
    /// What was last logged of this run of failures, so that each kind is logged once.
    logged: Option<(ErrorCode, bool)>,
}

pub(super) fn start(lease: Arc<Lease>, id: u64) -> Result<()> {
    let session = Session::new(lease.place.clone(), lease.request.clone(), lease.clock.clone())?;
    let renewer =
        Renewer { lease, id, session, holder: Holder::default(), failures: 0, logged: None };
    os::spawn("rimeid-lease", move || renewer.run()).map_err(|cause| {
        error!(StateUnavailable, "the thread that renews the lease can't be started: {cause}")
    })
}

impl Renewer {
    fn run(mut self) {
        while let Some(order) = self.lease.next_order(self.id) {
            match order {
                Order::Lease { attempt } => {
                    let rest = self.attempt(attempt);
                    if self.lease.may_rest(self.id) {
                        self.session.rest(false);
                        thread::park_timeout(rest);
                    }
                }
                Order::Release { last_used_ms } => {
                    self.release(last_used_ms);
                    // Before the caller is let go, as it may close every descriptor next.
                    self.session.rest(true);
                    self.lease.retire(self.id);
                }
            }
        }
    }

    /// A node that can't be freed is left to the next process here, or runs out.
    fn release(&mut self, last_used_ms: u64) {
        let (held, holder) = (self.holder.held(), std::mem::take(&mut self.holder));
        let released = self.session.release(holder, last_used_ms);
        if released.is_ok() {
            self.lease.write_release_key(self.id, None);
            self.lease.remove_file(self.id);
        }
        match (released, held) {
            (Ok(Some(loss)), _) => self.account_for(loss, last_used_ms),
            (Ok(None), Some(grant)) => journal::freed(&self.lease, grant),
            (Err(error), Some(Grant { node, .. })) => {
                log::info!(target: "rimeid", "the lease on node {node} is left to run out: {error}");
            }
            (_, None) => {}
        }
    }

    fn account_for(&self, loss: Loss, last_used_ms: u64) {
        if let Some(ticks) = loss.shared_ticks(&self.lease.format.timeline, last_used_ms) {
            self.lease.possible_duplicates.fetch_add(1, Relaxed);
            journal::possible_duplicates(&self.lease, loss.grant.node, ticks);
        }
        let cause = loss.next_record.map_or("it ran out", |_| "another process has had the node");
        journal::lost(&self.lease, loss.grant, cause);
    }

    /// Before a node is chosen: looks at who uses the preferred one, makes this process's lease
    /// file, and frees the nodes of the dead.
    fn make_room(&mut self) -> Result<()> {
        let Some(folder) = &self.lease.folder else { return Ok(()) };
        let request = &mut self.session.request;
        let since_ms = self.lease.clock.read().unix_ms.saturating_sub(request.ttl_ms);
        let is_in_use = |&node: &u32| folder.has_used(&self.lease.format, node, since_ms);
        let before =
            std::mem::replace(&mut request.in_use_here, request.preferred.filter(is_in_use));
        if let (None, Some(node)) = (before, request.in_use_here) {
            journal::passed_over(node);
        }

        if self.lease.file_location().is_none()
            && !self.holder.may_have_written()
            && let Some((page, location)) = folder.create_file()
        {
            self.lease.attach_file(self.id, page, location);
        }
        let own = self.lease.file_location();
        own.map_or(Ok(()), |own| folder.free_the_dead(&own, &mut self.session))
    }

    /// Extends the lease, or gets another if there is none or it turns out to be lost. The flag of
    /// a failure says that the namespace is closed.
    fn renew_or_seek(&mut self) -> Result<Grant, (Error, bool)> {
        // A process that has had a lease knows that the namespace is not new.
        self.session.request.fresh_store &= !self.lease.has_been_granted();
        loop {
            let is_new = self.holder.held().is_none();
            if is_new {
                self.make_room().map_err(|error| (error, false))?;
            }
            let leave = |key| self.lease.write_release_key(self.id, Some(key));
            match self.session.lease(&mut self.holder, leave) {
                Ok(grant) => {
                    if is_new {
                        journal::taken(&self.lease, grant);
                    }
                    return Ok(grant);
                }
                Err(Failure::Lost(loss)) => {
                    // A renewer that was dismissed no longer knows which IDs were its own.
                    self.account_for(loss, self.lease.stop_draws(self.id).unwrap_or(0));
                }
                Err(Failure::Refused(refusal)) => {
                    let is_closed = matches!(refusal, Refusal::Closed { .. });
                    return Err((self.session.refused(&refusal), is_closed));
                }
                Err(Failure::Failed(error)) => return Err((error, false)),
            }
        }
    }

    /// Returns how long to rest before the next.
    fn attempt(&mut self, attempt: u64) -> Duration {
        let began = clock::monotonic();
        let result = self.renew_or_seek();
        let is_closed = matches!(result, Err((_, true)));
        let result = result.map_err(|(error, _)| error);

        // Before the report, so that a caller who is woken by it finds the warning logged.
        match &result {
            Ok(_) => {
                (self.failures, self.logged) = (0, None);
            }
            Err(error) => {
                let kind = Some((error.code(), is_closed));
                // The caller of a first attempt gets the error itself.
                if self.logged != kind && (is_closed || self.lease.has_been_granted()) {
                    log::warn!(target: "rimeid", "{error}");
                    self.logged = kind;
                }
                self.failures += 1;
            }
        }

        let at = clock::monotonic();
        let period = Duration::from_millis(self.session.request.ttl_ms) / RENEWALS_IN_A_TTL;
        let rest = match &result {
            Ok(_) => jittered(period).saturating_sub(at.saturating_sub(began)),
            Err(error) => {
                let backed_off = FIRST_RETRY * (1 << (self.failures - 1).min(8));
                let rest = jittered(backed_off.min(LONGEST_RETRY).min(period));
                error
                    .retry_after_ms()
                    .map_or(rest, |ms| rest.min(Duration::from_millis(ms).max(FIRST_RETRY)))
            }
        };
        let granted = result.as_ref().ok().copied();
        self.lease.report(
            self.id,
            granted,
            Outcome { attempt, at, failure: result.err(), is_closed },
        );
        rest
    }
}

/// Also on a panic, so that the lease is not left with a renewer that is gone.
impl Drop for Renewer {
    fn drop(&mut self) {
        self.lease.dismiss(self.id);
        if let Some(grant) = self.holder.held() {
            let cause = "the clock jumped ahead, or this process was restored or taken for dead";
            journal::lost(&self.lease, grant, cause);
        }
    }
}

/// From three quarters of `period` to all of it, so that holders that started together part.
fn jittered(period: Duration) -> Duration {
    period * (1000 - random::with(|random| random.below(250)).unwrap_or(0) as u32) / 1000
}
