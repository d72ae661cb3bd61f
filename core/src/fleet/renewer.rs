//! The thread that gets, renews and frees one lease. No runtime waits for it at exit.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Duration;

use super::holder::{Grant, Holder};
use super::journal;
use super::lease::{Answer, Lease, Order, Outcome};
use super::loss::Loss;
use super::refusal::Refusal;
use super::session::{Failure, Session};
use super::waiting::Pulse;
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
    has_logged_stop: bool,
}

pub(super) fn start(lease: Arc<Lease>, id: u64) -> Result<()> {
    let session = Session::new(lease.place.clone(), lease.request.clone(), lease.clock.clone())?;
    let holder = Holder::default();
    let renewer =
        Renewer { lease, id, session, holder, failures: 0, logged: None, has_logged_stop: false };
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

    /// Extends the lease, or gets another if there is none or it turns out to be lost.
    fn renew_or_seek(&mut self) -> Result<Grant, (Error, Answer)> {
        // A process that has had a lease knows that the namespace is not new.
        self.session.request.fresh_store &= !self.lease.has_been_granted();
        loop {
            let is_new = self.holder.held().is_none();
            if is_new {
                self.make_room().map_err(|error| (error, Answer::Failed))?;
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
                    let answer = if is_closed { Answer::Closed } else { Answer::Given };
                    return Err((self.session.refused(&refusal), answer));
                }
                Err(Failure::Failed(error)) => return Err((error, Answer::Failed)),
            }
        }
    }

    fn has_run_out(&self) -> bool {
        self.holder.held().is_none_or(|grant| grant.ceiling_ms < self.lease.clock.read().unix_ms)
    }

    fn log(&mut self, failure: Option<&Error>, answer: Answer) {
        let kind = failure.map(|error| (error.code(), answer == Answer::Closed));
        let has_been_granted = self.lease.has_been_granted();
        match failure {
            // The caller of a first attempt gets the error itself.
            Some(_) if !has_been_granted && answer != Answer::Closed => return,
            Some(error) if self.logged != kind => log::warn!(target: "rimeid", "{error}"),
            _ => {}
        }
        self.logged = kind;
        let has_stopped = failure.is_some() && has_been_granted && self.has_run_out();
        if std::mem::replace(&mut self.has_logged_stop, has_stopped) != has_stopped {
            journal::stopped_or_resumed(&self.lease, failure);
        }
    }

    /// Returns how long to rest before the next.
    fn attempt(&mut self, attempt: u64) -> Duration {
        let began = clock::monotonic();
        // Nobody waits for a routine renewal, so that needs no second thread.
        let (result, is_unpaused) = match self.failures > 0 || self.has_run_out() {
            true => Pulse::watch(|| self.renew_or_seek()),
            false => (self.renew_or_seek(), false),
        };
        let answer = match result {
            Ok(_) => Answer::Given,
            Err((_, Answer::Failed)) if !is_unpaused => Answer::Unknown,
            Err((_, answer)) => answer,
        };
        let result = result.map_err(|(error, _)| error);
        self.failures = if result.is_ok() { 0 } else { self.failures + 1 };
        // Before the report, so that a caller who is woken by it finds the warning logged.
        self.log(result.as_ref().err(), answer);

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
        self.lease.report(self.id, granted, Outcome { attempt, at, failure: result.err(), answer });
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
