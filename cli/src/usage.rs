//! What is said about a call that can't be parsed.

use clap::error::{ContextKind, ContextValue, ErrorKind};
use rimeid::internal;

use crate::failure::Failure;

/// Help and the version come here too, with the exit status 0.
pub fn show(mut error: clap::Error) -> Failure {
    suggest_option(&mut error);
    hide_addresses(&mut error);
    let _ = error.print();
    Failure::Reported(error.exit_code() as u8)
}

/// The core knows other libraries' names, such as `machine-id` for `node`. Two options have
/// only a variable.
fn suggest_option(error: &mut clap::Error) {
    let Some(ContextValue::String(typed)) = error.get(ContextKind::InvalidArg) else { return };
    let Some(name) = typed.strip_prefix("--") else { return };
    if error.kind() == ErrorKind::UnknownArgument
        && let Some(option) = internal::meant_hybrid_option(name)
        && !internal::same_name(option, name)
        && !["mask_key", "monotonic"].contains(&option)
    {
        let flag = format!("--{}", option.replace('_', "-"));
        error.insert(ContextKind::SuggestedArg, ContextValue::String(flag));
    }
}

/// A coordinator's address in the wrong place would be quoted, with its password.
fn hide_addresses(error: &mut clap::Error) {
    use ContextKind::{InvalidArg, InvalidSubcommand, InvalidValue, Suggested};
    for kind in [InvalidArg, InvalidSubcommand, InvalidValue] {
        if let Some(ContextValue::String(typed)) = error.get(kind)
            && let Some((scheme, _)) = typed.split_once("://")
        {
            let shown = format!("{scheme}://...");
            error.insert(kind, ContextValue::String(shown));
            error.remove(Suggested);
        }
    }
}
