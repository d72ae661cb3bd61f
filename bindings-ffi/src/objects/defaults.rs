//! The layout of calls that name none. Their generator is Java's, so that it goes with its class.

use super::error::Result;
use super::layout::Layout;
use crate::defaults;

#[uniffi::export]
fn default_layout() -> Result<Layout> {
    Ok(Layout(defaults::layout()?))
}
