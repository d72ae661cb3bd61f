//! Settings from a TOML or JSON file.

use std::fmt;
use std::path::Path;

use rimeid::internal::{self, quoted};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;

use super::catalogue::{self, ALIASES};
use super::layers::Layer;

/// These are taken from the file's own folder, wherever the server is started.
const PATHS: [&str; 5] = ["state_dir", "tls_cert", "tls_key", "api_keys_file", "jwks"];

pub fn read(path: &Path) -> Result<Layer, String> {
    let text = internal::read_config(path)?;
    let mut layer = Layer::new();
    for (typed, value) in parse(&text)? {
        let name = known_name(&typed)?;
        let value = match value {
            Value::String(text) if PATHS.contains(&name) && is_path(&text) => {
                path.with_file_name("").join(text.trim()).to_string_lossy().into()
            }
            value => value,
        };
        // A null sets nothing. It is kept for the core, which doubts a null node.
        let known = layer.entry(name).or_insert(Value::Null);
        if known.is_null() {
            *known = value;
        } else if !value.is_null() {
            return Err(format!("{name} is given twice"));
        }
    }
    Ok(layer)
}

fn is_path(text: &str) -> bool {
    !text.trim().is_empty() && !text.contains("://")
}

fn known_name(typed: &str) -> Result<&'static str, String> {
    let mut spellings = catalogue::names().map(|name| (name, name)).chain(ALIASES.iter().copied());
    if let Some((_, name)) = spellings.find(|(spelling, _)| internal::same_name(spelling, typed)) {
        return Ok(name);
    }
    let names: Vec<_> = catalogue::names().collect();
    Err(match internal::closest_name(&names, typed).or_else(|| internal::meant_option(typed)) {
        Some(name) => format!("unknown option {}: did you mean \"{name}\"?", quoted(typed)),
        None => format!("unknown option {}: --help lists them", quoted(typed)),
    })
}

fn parse(text: &str) -> Result<Vec<(String, Value)>, String> {
    let Entries(entries) = if text.trim_start().starts_with('{') {
        serde_json::from_str(text).map_err(|error| error.to_string())?
    } else {
        // The error's own text quotes the line, which may hold a key.
        toml::from_str(text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let line = 1 + text.bytes().take(offset).filter(|&c| c == b'\n').count();
            format!("{} at line {line}", error.message())
        })?
    };
    Ok(entries)
}

/// A map's entries as they come, since a JSON map would hide a repeated key.
struct Entries(Vec<(String, Value)>);

impl<'de> Deserialize<'de> for Entries {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("keys and values")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
