//! Runs a [`Holder`]'s rounds against a real store.

use std::ops::Range;

use super::fault::Fault;
use super::holder::{Grant, Holder, Plan, ReleaseKey, View, Write};
use super::loss::Loss;
use super::record::{Namespace, Node, Unreadable};
use super::refusal::Refusal;
use super::settings::{LeaseRequest, StoreLocation};
use super::store::{self, Key, Snapshot, Store};
use crate::clock::TimeSource;
use crate::error::error;
use crate::{Error, Result, os, random};

/// A lost race means that another holder won, so this many in a row is a crowd that will thin.
const MOST_ROUNDS: usize = 64;

pub(super) struct Session {
    store: Box<dyn Store>,
    pub place: StoreLocation,
    pub request: LeaseRequest,
    clock: TimeSource,
}

/// A view, the text that it was read from, and this host's clock around the read.
pub(super) struct TimedView {
    pub snapshot: Snapshot,
    pub view: View,
    pub local_ms: Range<u64>,
}

pub(super) enum Failure {
    /// Draws must stop, and then the next call seeks another node.
    Lost(Loss),
    Refused(Refusal),
    Failed(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// This process, as records and logs name it.
pub(super) fn holder_name() -> String {
    format!("{}:{}", os::hostname(), std::process::id())
}

impl Session {
    /// Makes no network call.
    pub fn new(place: StoreLocation, request: LeaseRequest, clock: TimeSource) -> Result<Self> {
        Ok(Self::on(store::open(&place)?, place, request, clock))
    }

    pub fn on(
        store: Box<dyn Store>,
        place: StoreLocation,
        request: LeaseRequest,
        clock: TimeSource,
    ) -> Self {
        Self { store, place, request, clock }
    }

    /// Gets a lease or extends it: two round trips, unless others race for the same record.
    /// Before each write to a node, `leave` is given the release key that covers it.
    pub fn lease(
        &mut self,
        holder: &mut Holder,
        leave: impl Fn(ReleaseKey),
    ) -> Result<Grant, Failure> {
        for _ in 0..MOST_ROUNDS {
            let TimedView { snapshot, view, local_ms } = self.look(holder.interest())?;
            let plan = holder.plan(&self.request, &view, local_ms, random::from_system()?);
            let write = match plan.map_err(Failure::Refused)? {
                Plan::Write(write) => write,
                Plan::ReadAgain => continue,
                Plan::Lost(loss) => return Err(Failure::Lost(loss)),
            };
            holder.release_key(&write).map(&leave);
            if self.write(&snapshot, &write)?
                && let Some(grant) = holder.settle(&write)
            {
                return Ok(grant);
            }
        }
        Err(self.crowded().into())
    }

    /// Frees the holder's node, unless it turns out to have lost that already.
    pub fn release(&mut self, holder: Holder, last_used_ms: u64) -> Result<Option<Loss>> {
        if !holder.may_have_written() {
            return Ok(None);
        }
        for round in 0..MOST_ROUNDS {
            let TimedView { snapshot, view, .. } = self.look(holder.interest())?;
            match holder.plan_release(&view, last_used_ms, random::from_system()?) {
                Some(write) if !self.write(&snapshot, &write)? => {}
                _ => {
                    // An earlier round's release may have landed unconfirmed.
                    let is_other = |loss: &Loss| round == 0 || !loss.follows_release(last_used_ms);
                    return Ok(holder.displaced(&view).filter(is_other));
                }
            }
        }
        Err(self.crowded())
    }

    pub fn look(&mut self, only: Option<u32>) -> Result<TimedView> {
        let asked_ms = self.clock.read().unix_ms;
        let snapshot = self.store.read(only).map_err(|cause| self.unavailable(cause))?;
        let local_ms = asked_ms..self.clock.read().unix_ms;
        let namespace = snapshot.namespace.as_deref().map(Namespace::decode).transpose();
        let decode = |text: &str| Node::decode(text).map_or(Node::UNREADABLE, |(node, _)| node);
        let view = View {
            store_ms: snapshot.store_ms,
            server: snapshot.server.clone(),
            lineage: snapshot.lineage.clone(),
            history: snapshot.history,
            namespace: namespace.map_err(|problem| self.unreadable(problem))?,
            nodes: snapshot.nodes.iter().map(|(&node, text)| (node, decode(text))).collect(),
        };
        Ok(TimedView { snapshot, view, local_ms })
    }

    /// False if the store has changed since `seen`.
    pub fn write(&mut self, seen: &Snapshot, write: &Write) -> Result<bool> {
        let (key, text) = match write {
            Write::Namespace(record) => (Key::Namespace, record.encode()),
            Write::Node(node, record) => (Key::Node(*node), record.encode(&holder_name())),
        };
        self.store.swap(seen, key, &text).map_err(|cause| self.unavailable(cause))
    }

    pub fn inspect(&mut self) -> Result<store::Inspection> {
        self.store.inspect().map_err(|cause| self.unavailable(cause))
    }

    pub fn rest(&mut self, is_last: bool) {
        self.store.rest(is_last);
    }

    pub fn refused(&self, refusal: &Refusal) -> Error {
        refusal.to_error(&self.place, &self.request)
    }

    pub fn crowded(&self) -> Error {
        self.unavailable("other holders got to its records first, many times over")
    }

    fn unavailable(&self, cause: impl Into<Fault>) -> Error {
        self.place.address.unavailable(cause)
    }

    fn unreadable(&self, problem: Unreadable) -> Error {
        let StoreLocation { address, namespace, .. } = &self.place;
        let problem = match problem {
            Unreadable::Newer(version) => format!("has version {version}: upgrade rimeid"),
            Unreadable::Damaged => "is damaged, and is left as it is: stop its holders, wait for \
                                    their leases to run out, and delete it"
                .to_owned(),
        };
        error!(
            StateUnavailable,
            "the record of the namespace \"{namespace}\" of {address} {problem}"
        )
    }
}
