//! For a binding that splits IDs by itself, as a call into the core would cost more than that.

use crate::Layout;

/// How many bits lie below the time, the node and the sequence.
pub fn field_shifts(layout: &Layout) -> [u32; 3] {
    [layout.time_shift(), layout.node_shift(), layout.sequence_shift()]
}
