//! Options from a TOML or JSON file.

use std::fmt;
use std::path::Path;

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess};

use super::{Options, names, text_file};
use crate::error::{Quoted, QuotedPath, error};
use crate::{Result, Value, pasted};

impl Options {
    /// Reads options from a TOML or JSON file in UTF-8 or UTF-16, of at most 1 MiB. A relative
    /// `state_dir` in it is taken from the file's folder, so that every reader shares one state.
    ///
    /// # Errors
    ///
    /// `INVALID_CONFIG`, naming the file, if it can't be read, is empty, or has an unknown or
    /// repeated key.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        read(path).map_err(|problem| {
            error!(InvalidConfig, "config file {path}: {problem}", path = QuotedPath(path))
        })
    }
}

fn read(path: &Path) -> Result<Options, Box<dyn std::error::Error>> {
    let mut options = Options::new();
    for (name, value) in parse(&text_file::read_config(path)?)? {
        options = options.set(&name, value)?;
    }
    if let (Some(state_dir), Some(folder)) = (options.fields.text("state_dir")?, path.parent()) {
        let state_dir = folder.join(state_dir);
        options = options.state_dir(state_dir);
    }
    Ok(options)
}

fn parse(text: &str) -> Result<Vec<(String, Value)>, String> {
    let document: Entry = if pasted::trim(text).starts_with('{') {
        serde_json::from_str(text).map_err(|error| error.to_string())?
    } else {
        // The error's own text quotes the line, which may hold a password.
        toml::from_str(text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let line = 1 + text.bytes().take(offset).filter(|&c| c == b'\n').count();
            format!("{} at line {line}", error.message())
        })?
    };
    match document {
        Entry(Value::Table(entries)) => Ok(entries),
        _ => Err("expected keys and values".into()),
    }
}

/// A value of either format.
struct Entry(Value);

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EntryVisitor).map(Entry)
    }
}

struct EntryVisitor;

impl<'de> de::Visitor<'de> for EntryVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an option's value")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Self::Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Self::Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Self::Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Self::Value, E> {
        Ok(Value::Float(format!("{value:?}")))
    }

    fn visit_str<E>(self, value: &str) -> Result<Self::Value, E> {
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        while items.next_element::<IgnoredAny>()?.is_some() {}
        Ok(Value::Other("a list".into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        const MAX_KEYS: usize = 256;
        let mut entries: Vec<(String, Value)> = Vec::new();
        while let Some((name, Entry(value))) = map.next_entry::<String, Entry>()? {
            // The toml crate hands over a date as a table with this one key.
            if name == "$__toml_private_datetime" {
                return Ok(value);
            }
            if entries.iter().any(|(other, set)| *set != Value::Null && names::same(other, &name)) {
                return Err(de::Error::custom(format_args!("{} is given twice", Quoted(&name))));
            }
            if entries.len() == MAX_KEYS {
                return Err(de::Error::custom(format_args!("there are over {MAX_KEYS} keys")));
            }
            entries.push((name, value));
        }
        Ok(Value::Table(entries))
    }
}
