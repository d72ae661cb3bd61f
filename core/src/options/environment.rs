//! Everything that is read from environment variables.

use std::cell::RefCell;
use std::env;

use super::fields::{Fields, Schema};
use super::names;
use crate::error::{Quoted, error};
use crate::{Result, Value, pasted};

const PREFIX: &str = "RIMEID_";

thread_local! {
    static OVERLAY: RefCell<Vec<(String, String)>> = const { RefCell::new(Vec::new()) };
}

/// Runs `action` with `variables` laid over the process's own, on this thread.
///
/// It is for runtimes that keep their own copy of the environment, as Bun does with a `.env` file.
/// A node that was set there must not go unseen.
pub fn with_variables<T>(variables: Vec<(String, String)>, action: impl FnOnce() -> T) -> T {
    struct Restore(Vec<(String, String)>);
    impl Drop for Restore {
        fn drop(&mut self) {
            OVERLAY.set(std::mem::take(&mut self.0));
        }
    }

    let _restore = Restore(OVERLAY.replace(variables));
    action()
}

/// A variable's value. An empty one is unset.
pub(crate) fn variable(name: &str) -> Result<Option<String>> {
    Ok(even_if_empty(name)?.filter(|value| !pasted::trim(value).is_empty()))
}

fn even_if_empty(name: &str) -> Result<Option<String>> {
    let overlaid = OVERLAY.with_borrow(|all| all.iter().find(|(key, _)| key == name).cloned());
    match overlaid.map_or_else(|| env::var(name), |(_, value)| Ok(value)) {
        Ok(value) => Ok(Some(value)),
        Err(env::VarError::NotPresent) => Ok(None),
        Err(env::VarError::NotUnicode(_)) => {
            Err(error!(InvalidConfig, "the variable {} is not valid Unicode", Quoted(name)))
        }
    }
}

fn variable_for(option: &str) -> String {
    format!("{PREFIX}{}", option.to_ascii_uppercase())
}

/// The value of an option's `RIMEID_*` variable.
pub fn option_variable(option: &str) -> Result<Option<String>> {
    variable(&variable_for(option))
}

/// The options of `schema` that `RIMEID_*` variables set.
pub(crate) fn read(schema: &'static Schema) -> Result<Fields> {
    let mut fields = Fields::new(schema);
    for &name in schema.names {
        if let Some(value) = even_if_empty(&variable_for(name))? {
            let is_empty = pasted::trim(&value).is_empty();
            fields.insert(name, if is_empty { Value::Null } else { Value::Text(value) });
        }
    }
    Ok(fields)
}

/// Looks for `RIMEID_*` variables that were meant to be options.
///
/// Not every stranger can be refused: Kubernetes sets `RIMEID_PORT` and others beside a service
/// that is called rimeid. So another library's name is an error, and a near miss is a warning.
pub(crate) fn check_spelling(schema: &Schema) -> Result<()> {
    let overlaid = OVERLAY.with_borrow(Vec::clone);
    let overlaid = overlaid.into_iter().map(|(key, value)| (key.into(), value.into()));
    for (key, value) in env::vars_os().chain(overlaid) {
        let Some(key) = key.to_str() else { continue };
        let Some(typed) = key.strip_prefix(PREFIX) else { continue };
        if value.is_empty() || schema.names.iter().any(|name| variable_for(name) == key) {
            continue;
        }
        let shown = Quoted(key);
        if let Some(ours) = schema.find(typed).or_else(|| schema.mistaken_for(typed)) {
            let ours = variable_for(ours);
            return Err(error!(InvalidConfig, "unknown variable {shown}: did you mean {ours}?"));
        }
        if let Some(ours) = names::closest(schema.names, typed) {
            crate::warning::once(
                key,
                format_args!("{shown} is ignored: did you mean {}?", variable_for(ours)),
            );
        }
    }
    Ok(())
}
