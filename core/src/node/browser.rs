//! WebAssembly has no machine to read a node from, and always runs in many copies.

use super::{Node, NodeSource};
use crate::Result;
use crate::error::error;
use crate::options::fields::Fields;

pub(super) fn default_node(_fields: &Fields) -> Result<Node> {
    Err(error!(
        InvalidConfig,
        "no node is given, and every tab, worker and isolate would make the same IDs: give each a \
         node of its own, or use UUIDv7 or text IDs, which need none"
    ))
}

pub(super) fn read(source: &NodeSource, name: &str, _bits: u32) -> Result<Node> {
    Err(error!(
        InvalidConfig,
        "{name} can't be read from {source} in WebAssembly: give a number that no other has"
    ))
}
