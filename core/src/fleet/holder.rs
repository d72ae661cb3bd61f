//! One holder's decisions. They have no I/O and no clock, so each is a function of what was read.
//!
//! Each round reads a [`View`], plans a [`Write`] from it, and has the store make that write only
//! if the view's namespace and record are unchanged. The hard part is that a holder may never hear
//! the answer. Its write may be lost, or may land late, even on another run of the server. So every
//! write has a random token, and the holder keeps the tokens of all that it has tried since the last
//! that it knows of. Whatever record it reads next is then either its own or another's.

use std::ops::Range;

use super::loss::Loss;
use super::namespace::{self, Review};
use super::pool;
use super::record::{Namespace, Node};
use super::refusal::Refusal;
use super::settings::LeaseRequest;
use super::store::History;

/// A store that is further ahead is not believed, or its ceilings would block nodes for that long.
const MOST_BEHIND_MS: u64 = 60_000;
const REMEMBERED_WRITES: usize = 16;

/// The store at one instant.
#[derive(Clone, Debug, Default)]
pub(super) struct View {
    pub store_ms: u64,
    /// Names the run of a server that can lose data.
    pub server: Option<String>,
    /// As in a [`Snapshot`](super::store::Snapshot).
    pub lineage: Option<String>,
    pub history: History,
    pub namespace: Option<Namespace>,
    /// In order: the node that was asked for, or else all that have a record.
    pub nodes: Vec<(u32, Node)>,
}

impl View {
    pub fn node(&self, number: u32) -> Option<&Node> {
        let index = self.nodes.binary_search_by_key(&number, |&(number, _)| number).ok()?;
        Some(&self.nodes[index].1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Write {
    Namespace(Namespace),
    Node(u32, Node),
}

/// What a holder does with a view.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Plan {
    Write(Write),
    /// The view is too old to act on, so the store must be read again.
    ReadAgain,
    /// The lease has ended, and draws must stop before another is sought.
    Lost(Loss),
}

/// The milliseconds above `floor_ms`, up to `ceiling_ms`, that are one holder's alone on `node`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Grant {
    pub node: u32,
    pub floor_ms: u64,
    /// When the lease began. The holder uses only what is above this, however old the floor is.
    pub since_ms: u64,
    pub ceiling_ms: u64,
}

impl Grant {
    fn of(node: u32, record: &Node) -> Self {
        let Node { floor_ms, ceiling_ms, .. } = *record;
        Self { node, floor_ms, since_ms: record.since_ms.unwrap_or(floor_ms), ceiling_ms }
    }
}

/// What another needs to free a holder's node for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ReleaseKey {
    pub node: u32,
    /// Of the last write that is known to be made, and of the one about to be tried.
    pub tokens: [u128; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Holder {
    held: Option<Grant>,
    has_held: bool,
    /// The tokens of the last write that is known to be made, and of those tried since.
    tokens: Vec<u128>,
}

impl Holder {
    /// Stands in for the holder that left `key`. It may only release.
    pub fn releasing_with(ReleaseKey { node, tokens }: ReleaseKey) -> Self {
        let held = Some(Grant { node, ..Grant::default() });
        Self { held, tokens: tokens.into(), ..Self::default() }
    }

    /// The release key to leave before `write`, which was planned last, is sent.
    pub fn release_key(&self, write: &Write) -> Option<ReleaseKey> {
        let &Write::Node(node, Node { token, .. }) = write else { return None };
        Some(ReleaseKey { node, tokens: [*self.tokens.first()?, token] })
    }

    pub fn held(&self) -> Option<Grant> {
        self.held
    }

    /// The one node that the next view needs, or `None` for all.
    pub fn interest(&self) -> Option<u32> {
        self.held.map(|grant| grant.node)
    }

    /// The next step towards getting or extending a lease.
    ///
    /// `local_ms` is this host's clock before and after the view was read, and `token` is random.
    pub fn plan(
        &mut self,
        request: &LeaseRequest,
        view: &View,
        local_ms: Range<u64>,
        token: u128,
    ) -> Result<Plan, Refusal> {
        // After a long pause or a step of the clock, the view says nothing of either clock.
        if local_ms.end.abs_diff(local_ms.start) > MOST_BEHIND_MS {
            return Ok(Plan::ReadAgain);
        }
        if let Some(loss) = self.displaced(view) {
            self.held = None;
            return Ok(Plan::Lost(loss));
        }
        check_clocks(request, view, &local_ms)?;
        let namespace = match namespace::review(view, request, self.has_held, token)? {
            Review::Sound(namespace) => namespace,
            Review::Rewrite(namespace) => return Ok(Plan::Write(Write::Namespace(namespace))),
        };

        let Grant { node, floor_ms, since_ms, ceiling_ms } = match self.held {
            Some(held) => match self.confirmed(held, view, namespace) {
                grant if grant.ceiling_ms >= view.store_ms => grant,
                // A lease that has run out is never renewed, even if its record is still there. The
                // node may have had a next holder, whom the store has forgotten.
                _ => {
                    self.held = None;
                    return Ok(Plan::Lost(Loss { grant: held, next_record: None }));
                }
            },
            None => self.claim(request, view, namespace, &local_ms, token)?,
        };
        let ceiling_ms = ceiling_ms.max(view.store_ms + request.ttl_ms);
        assert!(floor_ms <= since_ms && since_ms <= ceiling_ms, "a grant's times are in order");
        assert!(
            view.node(node).is_none_or(|old| self.wrote(old) || old.ceiling_ms <= ceiling_ms),
            "another holder's ceiling is never lowered"
        );
        let since_ms = Some(since_ms);
        let record = Node { floor_ms, since_ms, ceiling_ms, is_released: false, token };
        // The first token stays, as its record is the one that a newcomer may have to free.
        if self.tokens.len() == REMEMBERED_WRITES {
            self.tokens.remove(1);
        }
        self.tokens.push(token);
        Ok(Plan::Write(Write::Node(node, record)))
    }

    /// Takes note that the store has made the write that was planned last, and returns its grant.
    pub fn settle(&mut self, write: &Write) -> Option<Grant> {
        let Write::Node(node, record) = write else { return None };
        assert_eq!(self.tokens.last(), Some(&record.token), "it is the write that was planned");
        let held = Some(Grant::of(*node, record));
        *self = Self { held, has_held: true, tokens: vec![record.token] };
        held
    }

    pub fn may_have_written(&self) -> bool {
        !self.tokens.is_empty()
    }

    /// The write that frees this holder's node, if it has one. It must have issued nothing after
    /// `last_used_ms`, and must never plan again.
    pub fn plan_release(&self, view: &View, last_used_ms: u64, token: u128) -> Option<Write> {
        let &(node, record) = view.nodes.iter().rev().find(|(_, record)| self.wrote(record))?;
        let ceiling_ms = last_used_ms.clamp(record.floor_ms, record.ceiling_ms);
        Some(Write::Node(node, Node { ceiling_ms, is_released: true, token, ..record }))
    }

    /// The loss of the lease, if the node's record is another's that came after this holder's.
    pub fn displaced(&self, view: &View) -> Option<Loss> {
        let grant = self.held?;
        let &record = view.node(grant.node)?;
        // A store that has gone back in time shows an earlier record, which may be written over. It
        // is this holder's own from some renewals ago, or that of a predecessor, whose last IDs
        // raised the floor. If that one had not yet been freed, its ceiling still reaches into this
        // grant, but not past it: whoever writes after this holder writes a later ceiling.
        let since_ms = Grant::of(grant.node, &record).since_ms;
        let is_own = (record.floor_ms, since_ms) == (grant.floor_ms, grant.since_ms);
        let is_predecessor = record.floor_ms < grant.floor_ms && since_ms <= grant.since_ms;
        let is_earlier = record.ceiling_ms <= grant.since_ms
            || (is_own || is_predecessor)
                && !record.is_released
                && record.ceiling_ms <= grant.ceiling_ms;
        (!self.wrote(&record) && !is_earlier).then_some(Loss { grant, next_record: Some(record) })
    }

    fn wrote(&self, record: &Node) -> bool {
        *record != Node::UNREADABLE && self.tokens.contains(&record.token)
    }

    /// `held`, extended by any renewal that landed with no reply.
    fn confirmed(&self, held: Grant, view: &View, namespace: &Namespace) -> Grant {
        match view.node(held.node) {
            // If the namespace's floor is above the known ceiling, data was lost since. The renewal
            // may then have landed only because the server had forgotten the node's next holder.
            Some(record) if self.wrote(record) && held.ceiling_ms >= namespace.floor_ms => {
                Grant { ceiling_ms: record.ceiling_ms.max(held.ceiling_ms), ..held }
            }
            _ => held,
        }
    }

    /// The grant that a holder with none is to extend: one that it won without hearing so, or else
    /// an empty one on a free node.
    fn claim(
        &self,
        request: &LeaseRequest,
        view: &View,
        namespace: &Namespace,
        local_ms: &Range<u64>,
        dice: u128,
    ) -> Result<Grant, Refusal> {
        // Below the namespace's floor, a claim may have landed only because a rival was forgotten.
        let is_won = |record: &Node| {
            record.is_held(view.store_ms)
                && self.wrote(record)
                && record.floor_ms >= namespace.floor_ms
        };
        if let Some((node, record)) = view.nodes.iter().find(|(_, record)| is_won(record)) {
            return Ok(Grant::of(*node, record));
        }
        if namespace.floor_ms >= view.store_ms {
            let for_ms = namespace.floor_ms - view.store_ms + 1;
            return Err(Refusal::Closed { for_ms, may_be_new: namespace.may_be_new });
        }
        let grant = pool::choose(request, view, namespace.floor_ms, local_ms, dice)?;
        let old_ceiling_ms = view.node(grant.node).map_or(0, |old| old.ceiling_ms);
        assert!(
            grant.floor_ms >= old_ceiling_ms.max(namespace.floor_ms),
            "a new grant lies above all that was granted, remembered or not"
        );
        Ok(grant)
    }
}

pub(super) fn check_clocks(
    request: &LeaseRequest,
    view: &View,
    local_ms: &Range<u64>,
) -> Result<(), Refusal> {
    // Each way takes the reading that a slow reply can't make look wrong.
    let ahead_ms = local_ms.start.saturating_sub(view.store_ms);
    let behind_ms = view.store_ms.saturating_sub(local_ms.end);
    if ahead_ms > request.ttl_ms / 2 {
        return Err(Refusal::ClockAhead { by_ms: ahead_ms });
    }
    if behind_ms > MOST_BEHIND_MS {
        return Err(Refusal::ClockBehind { by_ms: behind_ms });
    }
    Ok(())
}
