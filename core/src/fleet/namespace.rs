//! The namespace's record, which makes up for a store that loses data.
//!
//! **Why a loss that is seen repeats nothing.** No ceiling is more than a TTL past the store's clock
//! when it is written. So whoever learns that the store may have lost the writes up to some time
//! knows a time above every forgotten ceiling: that one, plus a TTL. It becomes the floor of every
//! node, and the namespace is *closed*, granting none, until the store's clock has passed it.
//! Holders that are alive write their records back meanwhile, and go on.
//!
//! The time must be read after the records and the server's name, but not at the same instant. A
//! write counts only if the server has the same name after it. One that landed on another server
//! stays there unseen, so its holder may count it later only where it is above the floor.

use super::holder::View;
use super::record::Namespace;
use super::refusal::Refusal;
use super::settings::LeaseRequest;
use super::store::History;

/// In place of the server, in a record whose floor is still to be set. The write that creates one
/// can land late, after a second loss, so only a time that is read with the record there counts.
pub(super) const UNCONFIRMED: &str = "unconfirmed";

pub(super) enum Review<'a> {
    Sound(&'a Namespace),
    /// To be written before any node is.
    Rewrite(Namespace),
}

/// Why a namespace's record must change.
#[derive(Clone, Copy)]
enum Change {
    /// The record is unconfirmed, or the store may have lost writes since it was written.
    Close { lost_up_to_ms: u64 },
    /// The namespace is waiting in case it is not new, and this holder knows that it is not.
    KeepClosed,
    /// The namespace is waiting in case it is not new, and the user says that it is.
    Open,
    /// The TTL is longer, or the server has a new name and has lost nothing. The name is written
    /// even so, because a release that knows no lineage would take it for a loss.
    Update,
}

/// Says whether nodes may be written under the namespace's record as it is.
///
/// `has_held` says that the caller has had a lease here, so the namespace is not new.
pub(super) fn review<'a>(
    view: &'a View,
    request: &LeaseRequest,
    has_held: bool,
    token: u128,
) -> Result<Review<'a>, Refusal> {
    let is_unused = !has_held && view.nodes.is_empty();
    let Some(found) = &view.namespace else {
        return Ok(Review::Rewrite(first_record(view, request, is_unused, token)));
    };
    if found.id_space != request.id_space {
        return Err(Refusal::OtherLayout(found.id_space.clone()));
    }

    let ttl_ms = found.ttl_ms.max(request.ttl_ms);
    let (server, lineage) = (view.server.clone(), view.lineage.clone());
    let mut next = Namespace { ttl_ms, server, lineage, ..found.clone() };
    let is_in_doubt = found.may_be_new && found.floor_ms >= view.store_ms;
    let change = match view.history {
        History::LostUpTo(lost_up_to_ms) => Change::Close { lost_up_to_ms },
        History::Unknown => Change::Close { lost_up_to_ms: view.store_ms },
        History::Intact if is_in_doubt && has_held => Change::KeepClosed,
        History::Intact if is_in_doubt && is_unused && request.fresh_store => Change::Open,
        History::Intact if next != *found => Change::Update,
        History::Intact => return Ok(Review::Sound(found)),
    };
    match change {
        Change::Close { lost_up_to_ms } => {
            next.floor_ms = found.floor_ms.max(lost_up_to_ms.saturating_add(ttl_ms));
            next.may_be_new &= found.server.as_deref() == Some(UNCONFIRMED);
        }
        Change::KeepClosed => {
            // The record's writer could not know this holder's TTL.
            next.floor_ms += ttl_ms - found.ttl_ms;
            next.may_be_new = false;
        }
        Change::Open => (next.floor_ms, next.may_be_new) = (0, false),
        Change::Update => {}
    }
    assert!(
        next.floor_ms >= found.floor_ms || found.may_be_new && is_unused,
        "a floor falls only in a namespace that shows no sign of use"
    );
    Ok(Review::Rewrite(Namespace { token, ..next }))
}

/// The record for a namespace that has none, because it is new or because it was forgotten.
fn first_record(view: &View, request: &LeaseRequest, is_unused: bool, token: u128) -> Namespace {
    // A floor that needs no wait, where all that the store can have forgotten has run out.
    let past_floor_ms = match view.history {
        _ if !is_unused => None,
        History::Intact => Some(0),
        History::LostUpTo(ms) => {
            Some(ms.saturating_add(request.ttl_ms)).filter(|&floor_ms| floor_ms < view.store_ms)
        }
        // The user's word counts only where the store has no evidence against it.
        History::Unknown => request.fresh_store.then_some(0),
    };
    let is_open = past_floor_ms.is_some();
    Namespace {
        id_space: request.id_space.clone(),
        ttl_ms: request.ttl_ms,
        floor_ms: past_floor_ms.unwrap_or(view.store_ms + request.ttl_ms),
        may_be_new: is_unused && !is_open && view.history == History::Unknown,
        server: if is_open { view.server.clone() } else { Some(UNCONFIRMED.into()) },
        lineage: view.lineage.clone(),
        token,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_whose_creation_landed_late_gets_its_floor_from_a_later_reading() {
        let request = LeaseRequest::for_tests(1, 1000);
        let mut view = View { store_ms: 5000, server: Some("run".into()), ..View::default() };
        while let Ok(Review::Rewrite(record)) = review(&view, &request, false, 0) {
            // Meanwhile, others made a record and were granted nodes, and all was flushed again.
            let is_confirmed = record.server == view.server;
            view.history = if is_confirmed { History::Intact } else { History::LostUpTo(9000) };
            (view.store_ms, view.namespace) = (9000, Some(record));
        }
        assert_eq!(view.namespace.map(|it| (it.floor_ms, it.may_be_new)), Some((10_000, true)));
    }
}
