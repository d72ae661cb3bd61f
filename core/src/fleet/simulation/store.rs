//! A store in memory, which can be backed up, emptied or failed over to a stale replica.

use super::world::Sabotage;
use crate::fleet::holder::{View, Write};
use crate::fleet::store::History;

pub(super) struct FakeStore {
    data: View,
    replica: View,
    runs: u32,
    sabotage: Sabotage,
}

impl FakeStore {
    pub fn new(can_forget: bool, sabotage: Sabotage) -> Self {
        let data = View { server: can_forget.then(|| "0/".into()), ..View::default() };
        Self { replica: data.clone(), data, runs: 0, sabotage }
    }

    pub fn read(&self, only: Option<u32>, store_ms: u64) -> View {
        let mut nodes = match only {
            Some(node) => Vec::from_iter(self.data.node(node).map(|&record| (node, record))),
            None => self.data.nodes.clone(),
        };
        if self.sabotage == Sabotage::HideCeilings {
            for (_, record) in nodes.iter_mut().filter(|(_, record)| !record.is_held(store_ms)) {
                (record.floor_ms, record.ceiling_ms) = (0, 0);
            }
        }
        let (server, namespace) = (self.data.server.clone(), self.data.namespace.clone());
        let recorded = namespace.as_ref().and_then(|record| record.server.as_deref());
        let is_same_run = recorded.is_some_and(|name| name.starts_with(&format!("{}/", self.runs)));
        let history = match &namespace {
            None if server.is_some() => History::Unknown,
            Some(record) if record.server != server && !is_same_run => History::LostUpTo(store_ms),
            _ => History::Intact,
        };
        View { store_ms, server, history, namespace, nodes, ..View::default() }
    }

    /// Like Redis's, it finds out only after a write that it is another server.
    pub fn swap(&mut self, seen: &View, write: &Write) -> bool {
        let token_of = |view: &View| match write {
            Write::Node(node, _) => view.node(*node).map(|record| record.token),
            Write::Namespace(_) => None,
        };
        let is_unchanged =
            (&seen.namespace, token_of(seen)) == (&self.data.namespace, token_of(&self.data));
        if !is_unchanged && self.sabotage != Sabotage::SkipComparison {
            return false;
        }
        match *write {
            Write::Namespace(ref record) => self.data.namespace = Some(record.clone()),
            Write::Node(node, record) => {
                match self.data.nodes.binary_search_by_key(&node, |&(node, _)| node) {
                    Ok(index) => self.data.nodes[index].1 = record,
                    Err(index) => self.data.nodes.insert(index, (node, record)),
                }
            }
        }
        seen.server == self.data.server
    }

    /// Changes the server's name, and loses nothing.
    pub fn back_up(&mut self) {
        self.data.server.as_mut().expect("it can forget").push('+');
    }

    pub fn replicate(&mut self) {
        self.replica = self.data.clone();
    }

    pub fn flush(&mut self) {
        (self.data.namespace, self.data.nodes) = (None, Vec::new());
    }

    /// Also a restart from an old dump.
    pub fn fail_over(&mut self) {
        self.data = View { server: self.data.server.take(), ..self.replica.clone() };
        if self.sabotage != Sabotage::HideRestarts {
            self.runs += 1;
            self.data.server = Some(format!("{}/", self.runs));
        }
    }
}
