//! Redis's and etcd's clients, imitated. A database's is the real one.

use super::server::Kind;
use super::world::round_trip;
use crate::fleet::record::Namespace;
use crate::fleet::settings::StoreLocation;
use crate::fleet::store::{self, History, Key, Reply, Snapshot, Store};

const NO_REPLY: &str = "no reply in time";

struct Client(Kind);

pub(super) fn open(kind: Kind, place: &StoreLocation) -> Box<dyn Store> {
    match kind {
        Kind::Database => store::open_simulated_database(place),
        Kind::Etcd | Kind::Redis => Box::new(Client(kind)),
    }
}

impl Store for Client {
    fn read(&mut self, only: Option<u32>) -> Reply<Snapshot> {
        let only = only.map(|node| Key::Node(node).name()).unwrap_or_default();
        let reply = round_trip(move |it| (it.now_ms, it.name.clone(), it.runs, it.read("", &only)));
        let (store_ms, name, run, rows) = reply.ok_or(NO_REPLY)?;
        let server = (self.0 == Kind::Redis).then_some(name);
        let mut snapshot = Snapshot { store_ms, server, ..Snapshot::default() };
        for (name, text) in rows {
            snapshot.insert(name.as_bytes(), text.as_bytes());
        }
        let recorded =
            snapshot.get(Key::Namespace).and_then(|it| Namespace::decode(it).ok()?.server);
        snapshot.history = match snapshot.history_by_name() {
            _ if recorded.is_some_and(|it| it.starts_with(&format!("{run}/"))) => History::Intact,
            Some(history) => history,
            None if self.0 == Kind::Etcd => History::Intact,
            None => History::Unknown,
        };
        Ok(snapshot)
    }

    /// Like Redis's, it finds out only after a write that it is on another server.
    fn swap(&mut self, seen: &Snapshot, key: Key, text: &str) -> Reply<bool> {
        let [guard, old] = [Key::Namespace, key].map(|it| seen.get(it).unwrap_or("").to_owned());
        let (server_name, text) = (seen.server.clone(), text.to_owned());
        let reply = round_trip(move |server| {
            server.holds(("", "namespace"), &guard)
                && server.swap(("", &key.name()), &old, &text)
                && server_name.as_ref().is_none_or(|name| *name == server.name)
        });
        reply.ok_or(NO_REPLY.into())
    }
}
