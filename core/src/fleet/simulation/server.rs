//! A coordinator's server in memory, and the ways in which it loses data.

use std::collections::BTreeMap;

use super::Sabotage;
use crate::fleet::record::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Etcd,
    Redis,
    Database,
}

/// All that a replica or a dump has.
#[derive(Clone, Default)]
pub(in crate::fleet) struct Data {
    /// By namespace and name.
    rows: BTreeMap<String, BTreeMap<String, String>>,
    pub has_table: bool,
    pub has_marker: bool,
}

#[derive(Default)]
pub(in crate::fleet) struct Server {
    pub now_ms: u64,
    /// Its run, a slash, and a mark for each backup.
    pub name: String,
    pub data: Data,
    pub(super) copy: Option<Data>,
    pub(super) runs: u32,
    pub(super) sabotage: Option<Sabotage>,
}

impl Server {
    /// The namespace's own record and the one called `only`, or all if that is empty.
    pub fn read(&self, namespace: &str, only: &str) -> Vec<(String, String)> {
        let rows = self.data.rows.get(namespace).into_iter().flatten();
        let rows =
            rows.filter(|(name, _)| only.is_empty() || *name == only || *name == "namespace");
        rows.map(|(name, text)| (name.clone(), text.clone())).collect()
    }

    /// Whether a row has `text`. A row that is absent has none.
    pub fn holds(&self, (namespace, name): (&str, &str), text: &str) -> bool {
        let found = self.data.rows.get(namespace).and_then(|rows| rows.get(name));
        found.map_or("", String::as_str) == text || self.sabotage == Some(Sabotage::SkipComparison)
    }

    pub fn swap(&mut self, row @ (namespace, name): (&str, &str), old: &str, new: &str) -> bool {
        if !self.holds(row, old) {
            return false;
        }
        let new = match Node::decode(new) {
            Ok((freed, None)) if self.sabotage == Some(Sabotage::HideCeilings) => {
                Node { floor_ms: 0, ceiling_ms: 0, ..freed }.encode("")
            }
            _ => new.to_owned(),
        };
        self.data.rows.entry(namespace.into()).or_default().insert(name.into(), new);
        true
    }

    /// Changes the server's name, and loses nothing.
    pub(super) fn back_up(&mut self) {
        self.name.push('+');
    }

    /// A replica that lacks even the first lease of all is a stated limit, so there is none.
    pub(super) fn replicate(&mut self) {
        if self.data.rows.values().any(|rows| rows.len() > 1) {
            self.copy = Some(self.data.clone());
        }
    }

    /// `FLUSHALL` or `TRUNCATE`.
    pub(super) fn empty(&mut self) {
        self.data.rows.clear();
    }

    pub(super) fn drop_table(&mut self) {
        self.empty();
        self.data.has_table = false;
        self.data.has_marker &= self.sabotage != Some(Sabotage::HideMarkers);
    }

    /// Puts old data back, which leaves no trace.
    pub(super) fn restore(&mut self) {
        self.data = self.copy.clone().unwrap_or_else(|| self.data.clone());
    }

    /// Makes it as if new, which leaves no trace in etcd or a database.
    pub(super) fn wipe(&mut self) {
        self.data = Data::default();
    }

    /// Also a restart from an old dump.
    pub(super) fn fail_over(&mut self) {
        self.restore();
        if self.sabotage != Some(Sabotage::HideRestarts) {
            self.runs += 1;
            self.name = format!("{}/", self.runs);
        }
    }
}
