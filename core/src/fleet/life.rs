//! The stages of a lease's life in one process.
//!
//! ```text
//!              a draw asks           the store grants
//!   Idle  ----------------->  Seeking  ------------->  Held(grant)
//!    ^                         ^  |    <-------------    |   ^
//!    |                         |  |   the lease is lost  |   |
//!    |      a generator comes  |  |                      |   |  a generator comes
//!    |                         |  v    the last close    v   |
//!    +-----------------  Unwanted(None)  <---------  Unwanted(Some(grant))
//!     the store is told                the renewer wakes
//! ```
//!
//! A fork, a restored snapshot or a handover leads from any stage straight to `Idle`.

use super::holder::Grant;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Life {
    /// No renewer speaks for the lease. The next draw starts one.
    #[default]
    Idle,
    /// The renewer is asking for a node, and draws wait or fail.
    Seeking,
    /// Draws use the grant, and the renewer extends it.
    Held(Grant),
    /// The renewer frees the node when it next wakes. Until then a new generator can take the grant
    /// over, which spares a program that builds one for each request a trip to the store.
    Unwanted(Option<Grant>),
}

impl Life {
    /// The grant that draws may use.
    pub fn grant(self) -> Option<Grant> {
        match self {
            Self::Held(grant) | Self::Unwanted(Some(grant)) => Some(grant),
            Self::Idle | Self::Seeking | Self::Unwanted(None) => None,
        }
    }

    /// The renewer has got a grant or has given it up, which does not change whether one is wanted.
    pub fn set_grant(&mut self, grant: Option<Grant>) {
        *self = match self {
            Self::Idle => unreachable!("only a renewer gets or gives up a grant"),
            Self::Seeking | Self::Held(_) => grant.map_or(Self::Seeking, Self::Held),
            Self::Unwanted(_) => Self::Unwanted(grant),
        };
    }

    pub fn want(&mut self) {
        if let Self::Unwanted(grant) = *self {
            *self = grant.map_or(Self::Seeking, Self::Held);
        }
    }

    pub fn stop_wanting(&mut self) {
        if *self != Self::Idle {
            *self = Self::Unwanted(self.grant());
        }
    }

    pub fn is_unwanted(self) -> bool {
        matches!(self, Self::Unwanted(_))
    }
}
