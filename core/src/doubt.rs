//! Every case in which uniqueness rests on luck. Each is a warning, which `strict` makes an error.
//!
//! A fix that a message gives must be safe to follow to the letter.

#![cfg_attr(target_family = "wasm", allow(dead_code))]

use std::fmt;
use std::net::Ipv4Addr;
use std::path::PathBuf;

use crate::error::{Quoted, QuotedPath, error};
use crate::{Result, warning};

const OWN_NODE: &str = "a RIMEID_NODE that no other has, or set RIMEID_COORDINATOR";

#[derive(Clone, Debug)]
pub(crate) enum Doubt {
    /// An option that tells hosts apart is null or empty, as a template leaves it.
    Blank { option: &'static str },
    /// No node, on a platform that runs a program on many hosts.
    Platform { variable: &'static str, platform: &'static str },
    /// No node, in a container with files of its own.
    Container { sign: &'static str },
    /// A node from digits that may be no ordinal.
    Hostname { hostname: String },
    /// A node from an address whose low bits another host may have.
    Address { ip: Ipv4Addr, prefix_bits: u32, reason: &'static str },
    /// A default state file that other processes may be using, and this one can't.
    PassedOver { path: PathBuf, cause: String },
    /// `process` scope that nobody asked for.
    NoFolder { problem: String },
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank { option } => write!(
                f,
                "{option} is null or empty, so every host with these settings can get the same \
                 node and repeat IDs: give each host {OWN_NODE}"
            ),
            Self::Platform { variable, platform } => write!(
                f,
                "no node is given, and {variable} shows that this runs on {platform}, where \
                 hosts can repeat each other's IDs: give each host {OWN_NODE}"
            ),
            Self::Container { sign } => write!(
                f,
                "no node is given, and this is a container ({sign}), so another one can repeat \
                 its IDs: give each container {OWN_NODE}"
            ),
            Self::Hostname { hostname } => write!(
                f,
                "the digits that end the host name {} may be no ordinal, so another host can get \
                 the same node and repeat IDs: give each host {OWN_NODE}",
                Quoted(hostname)
            ),
            Self::Address { ip, prefix_bits, reason } => write!(
                f,
                "the node is the low bits of {ip}/{prefix_bits}, but {reason}, so another host \
                 can get the same node and repeat IDs: give each host {OWN_NODE}"
            ),
            Self::PassedOver { path, cause } => write!(
                f,
                "the state file {path} can't be used ({cause}), so IDs can collide with those of \
                 a process that does use it: stop them all, and give all one RIMEID_STATE_DIR",
                path = QuotedPath(path)
            ),
            Self::NoFolder { problem } => write!(
                f,
                "{problem}, so IDs are unique only within this process and those it forks: give \
                 every process on this node the same writable RIMEID_STATE_DIR"
            ),
        }
    }
}

/// Warns of each doubt once in a process, or under `strict` refuses them.
pub(crate) fn raise(doubts: &[Doubt], strict: bool) -> Result<()> {
    // None arises there, and this keeps their text out of the bundle.
    if cfg!(target_family = "wasm") {
        return Ok(());
    }
    let messages: Vec<_> = doubts.iter().map(Doubt::to_string).collect();
    if strict && !messages.is_empty() {
        return Err(error!(InvalidConfig, "strict is set, and {}", messages.join("; and ")));
    }
    for message in messages {
        warning::once(&message, format_args!("{message}"));
    }
    Ok(())
}
