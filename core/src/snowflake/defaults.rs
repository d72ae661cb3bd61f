//! The generator and layout that the environment configures, for calls that name none.

use std::sync::OnceLock;

use crate::once::get_or_build;
use crate::options::settings;
use crate::{Generator, Id, Layout, Options, Parts, Result};

static GENERATOR: OnceLock<Generator> = OnceLock::new();

/// The generator behind [`next_id`], built at the first call.
#[inline]
pub fn default_generator() -> Result<&'static Generator> {
    get_or_build(&GENERATOR, new_default_generator)
}

/// Another like it, for a binding that keeps its own.
pub fn new_default_generator() -> Result<Generator> {
    Generator::with_environment(Options::new(), true)
}

/// That generator, if it has been built. Building one can block.
#[inline]
pub fn default_generator_if_built() -> Option<&'static Generator> {
    GENERATOR.get()
}

/// The layout of that generator, which needs no node and no state.
#[inline]
pub fn default_layout() -> Result<Layout> {
    static LAYOUT: OnceLock<Layout> = OnceLock::new();
    match GENERATOR.get() {
        Some(generator) => Ok(generator.layout()),
        None => get_or_build(&LAYOUT, || configured_layout(Options::new())).copied(),
    }
}

/// The layout that a generator built from `options` would have.
pub fn configured_layout(options: Options) -> Result<Layout> {
    settings::layout(&options.or_environment()?.fields)
}

/// The next ID from a generator that the `RIMEID_*` variables configure at the first call.
///
/// # Errors
///
/// As for [`Generator::new`] and [`Generator::next_id`].
///
/// ```
/// let (first, second) = (rimeid::next_id()?, rimeid::next_id()?);
/// assert!(first < second);
/// # Ok::<(), rimeid::Error>(())
/// ```
#[inline]
pub fn next_id() -> Result<Id> {
    default_generator()?.next_id()
}

/// [`next_id`] in decimal.
///
/// # Errors
///
/// As for [`next_id`].
///
/// ```
/// let text = rimeid::next_id_string()?;
/// assert!(text.parse::<rimeid::Id>()? < rimeid::next_id()?);
/// # Ok::<(), rimeid::Error>(())
/// ```
pub fn next_id_string() -> Result<String> {
    default_generator()?.next_id_string()
}

/// Splits an ID in the layout of [`next_id`]. For any other, use [`Layout::parse`].
///
/// # Errors
///
/// `INVALID_ID` if it has more bits than the layout, and `INVALID_CONFIG` for a bad variable.
///
/// ```
/// let parts = rimeid::parse(4194332677)?;
/// assert_eq!((parts.timestamp_ms, parts.node, parts.sequence), (1704067201000, 7, 5));
/// # Ok::<(), rimeid::Error>(())
/// ```
pub fn parse(id: impl Into<Id>) -> Result<Parts> {
    default_layout()?.parse(id)
}
