//! The lease's state machine. It has no I/O and no clock, so the simulation runs it as it is.
//!
//! Each round reads a [`View`], plans a [`Write`] from it, and has the store make that write only
//! if the view's namespace and record are unchanged. A write may be lost, or land late and unseen,
//! even on another run of the server; the next view tells.

use std::ops::Range;

use super::namespace::{self, Review};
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
    /// The lease has ended. The next view has every node, to choose another from.
    Lost,
}

/// The milliseconds above `floor_ms`, up to `ceiling_ms`, that are one holder's alone on `node`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Grant {
    pub node: u32,
    pub floor_ms: u64,
    pub ceiling_ms: u64,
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
    last_node: Option<u32>,
    /// The tokens of the last write that is known to be made, and of those tried since.
    tokens: Vec<u128>,
    /// Writes that another holder got in before, since the last grant.
    races_lost: u32,
}

impl Holder {
    /// Stands in for the holder that left `key`. It may only release.
    pub fn releasing_with(ReleaseKey { node, tokens }: ReleaseKey) -> Self {
        let held = Some(Grant { node, floor_ms: 0, ceiling_ms: 0 });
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
        check_clocks(request, view, &local_ms)?;
        let namespace = match namespace::review(view, request, self.last_node.is_some(), token)? {
            Review::Sound(namespace) => namespace,
            Review::Rewrite(namespace) => return Ok(Plan::Write(Write::Namespace(namespace))),
        };

        let start = match self.held {
            Some(held) => self.still_held(held, view, namespace),
            None => Some(match self.claimed_unseen(view, namespace) {
                Some(grant) => grant,
                None => self.choose(request, view, namespace, local_ms.end, token)?,
            }),
        };
        let Some(Grant { node, floor_ms, ceiling_ms }) = start else {
            self.held = None;
            return Ok(Plan::Lost);
        };
        if self.tokens.len() == REMEMBERED_WRITES {
            self.tokens.remove(1);
        }
        self.tokens.push(token);
        let ceiling_ms = ceiling_ms.max(view.store_ms + request.ttl_ms);
        Ok(Plan::Write(Write::Node(node, Node { floor_ms, ceiling_ms, is_released: false, token })))
    }

    /// Takes the store's answer to the write that was planned last.
    pub fn settle(&mut self, write: &Write, is_made: bool) -> Option<Grant> {
        let &Write::Node(node, Node { floor_ms, ceiling_ms, token, .. }) = write else {
            return None;
        };
        if !is_made {
            self.races_lost += 1;
            return None;
        }
        let grant = Grant { node, floor_ms, ceiling_ms };
        *self =
            Self { held: Some(grant), last_node: Some(node), tokens: vec![token], races_lost: 0 };
        Some(grant)
    }

    pub fn may_have_written(&self) -> bool {
        !self.tokens.is_empty()
    }

    /// The write that frees this holder's node, if it has one. It must have issued nothing after
    /// `last_used_ms`, and must never plan again.
    pub fn plan_release(&self, view: &View, last_used_ms: u64, token: u128) -> Option<Write> {
        let &(node, record) = view.nodes.iter().rev().find(|(_, record)| self.wrote(record))?;
        let ceiling_ms = last_used_ms.clamp(record.floor_ms, record.ceiling_ms);
        Some(Write::Node(node, Node { floor_ms: ceiling_ms, ceiling_ms, is_released: true, token }))
    }

    fn wrote(&self, record: &Node) -> bool {
        *record != Node::UNREADABLE && self.tokens.contains(&record.token)
    }

    /// A lease that has run out is never renewed: the store may have forgotten its next holder.
    /// Until then there can't be one, so a record from before this holder's may be written over.
    fn still_held(&self, held: Grant, view: &View, namespace: &Namespace) -> Option<Grant> {
        let ceiling_ms = match view.node(held.node) {
            // A renewal that landed unseen, on a server that had forgotten the next holder.
            Some(record) if self.wrote(record) && held.ceiling_ms < namespace.floor_ms => {
                held.ceiling_ms
            }
            Some(record) if self.wrote(record) => record.ceiling_ms.max(held.ceiling_ms),
            Some(record)
                if (record.floor_ms, record.ceiling_ms) >= (held.floor_ms, held.ceiling_ms) =>
            {
                return None;
            }
            _ => held.ceiling_ms,
        };
        (ceiling_ms >= view.store_ms).then_some(Grant { ceiling_ms, ..held })
    }

    /// A claim whose reply was lost. Below the namespace's floor, a forgotten one may have won.
    fn claimed_unseen(&self, view: &View, namespace: &Namespace) -> Option<Grant> {
        if !self.may_have_written() {
            return None;
        }
        let is_mine = |record: &Node| {
            record.is_held(view.store_ms)
                && self.wrote(record)
                && record.floor_ms >= namespace.floor_ms
        };
        let &(node, record) = view.nodes.iter().find(|(_, record)| is_mine(record))?;
        Some(Grant { node, floor_ms: record.floor_ms, ceiling_ms: record.ceiling_ms })
    }

    /// A free node, with nothing granted yet. Low ones come first, which keeps the records few.
    fn choose(
        &self,
        request: &LeaseRequest,
        view: &View,
        namespace: &Namespace,
        local_ms: u64,
        token: u128,
    ) -> Result<Grant, Refusal> {
        if namespace.floor_ms >= view.store_ms {
            let for_ms = namespace.floor_ms - view.store_ms + 1;
            return Err(Refusal::Closed { for_ms, may_be_new: namespace.may_be_new });
        }
        let if_free = |node, record: Option<&Node>| {
            if record.is_some_and(|record| record.is_held(view.store_ms)) {
                return None;
            }
            let floor_ms = namespace.floor_ms.max(record.map_or(0, |record| record.ceiling_ms));
            Some(Grant { node, floor_ms, ceiling_ms: floor_ms })
        };
        let all_free = || {
            let mut records = view.nodes.iter().peekable();
            request.nodes.clone().filter_map(move |node| {
                while records.next_if(|(other, _)| *other < node).is_some() {}
                if_free(
                    node,
                    records.next_if(|(other, _)| *other == node).map(|(_, record)| record),
                )
            })
        };
        let is_ready = |grant: &Grant| grant.floor_ms <= local_ms;

        let mut wished = request.preferred.into_iter().chain(self.last_node);
        if let Some(grant) = wished.find_map(|node| if_free(node, view.node(node)).filter(is_ready))
        {
            return Ok(grant);
        }
        // Holders that start together spread further at each race that they lose.
        let choices = 1 << (3 * self.races_lost).min(9);
        let ready: Vec<_> = all_free().filter(is_ready).take(choices).collect();
        if !ready.is_empty() {
            return Ok(ready[token as usize % ready.len()]);
        }

        // Every node that was never used has the lowest floor, so the search can end at the first.
        let Some(nearest) = all_free().take(view.nodes.len() + 1).min_by_key(|free| free.floor_ms)
        else {
            let in_range = view.nodes.iter().filter(|(node, _)| request.nodes.contains(node));
            let soonest_ms = in_range.map(|(_, record)| record.ceiling_ms).min().unwrap_or(0);
            return Err(Refusal::Exhausted { for_ms: soonest_ms.saturating_sub(view.store_ms) });
        };
        let by_ms = nearest.floor_ms - local_ms;
        if by_ms > request.max_drift_ms || nearest.floor_ms > view.store_ms + request.ttl_ms / 2 {
            return Err(Refusal::CeilingsAhead { by_ms });
        }
        Ok(nearest)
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
