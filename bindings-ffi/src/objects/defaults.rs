//! Calls that name no generator or layout.

use super::error::Result;
use super::layout::Layout;
use super::lifecycle::interruptibly;
use crate::defaults;

#[uniffi::export]
fn next_id() -> Result<i64> {
    Ok(interruptibly(defaults::generator)?.next_id()?.as_i64())
}

#[uniffi::export]
fn default_layout() -> Result<Layout> {
    Ok(defaults::layout()?.into())
}
