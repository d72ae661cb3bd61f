//! A namespace as one Redis hash, so that it lives on one shard and is evicted whole or not at all.
//!
//! A read takes the records, then the server's name, then its time. A swap writes, and then takes
//! the name again. Only that order matters, so a step that the script may not take is taken after
//! it by the client.

mod connection;
mod identity;
mod link;

use redis::{Cmd, Value, cmd};

use self::connection::Failure;
use self::identity::{Info, ServerIdentity};
use self::link::{Link, convert};
pub use self::link::{LinkError, RedisLink};
use super::{Inspection, Key, Reply, Snapshot, Store, tls};
use crate::fleet::fault::Fault;
use crate::fleet::settings::StoreLocation;
use crate::{Result, warning};

const RIGHTS: &str = "its user needs ~rimeid:leases:* +eval +hget +hgetall +hset +info +time";
/// Words of Redis's that mean something for leases, and what to do about them.
const ADVICE: [(&str, &str); 4] = [
    ("NOPERM", RIGHTS),
    ("The user executing the script", RIGHTS),
    ("WRONGTYPE", "another program wrote this namespace's key: keep it out of rimeid:leases:*"),
    ("unknown command", "if it is a Sentinel, use redis+sentinel://"),
];

/// Seconds and microseconds.
type Time = (u32, u32);
/// Names and texts in turn, `INFO` and the time.
type ScriptReply = (Vec<Vec<u8>>, Option<String>, Option<Time>);

pub(super) struct Redis {
    link: Link,
    hash: Hash,
    identity: ServerIdentity,
}

struct Hash {
    name: String,
    /// Whether the last read could use the script at all.
    has_scripts: bool,
}

impl Redis {
    pub fn new(place: &StoreLocation) -> Result<Self> {
        Ok(Self {
            link: Link::new(place.address.clone(), place.timeout)?,
            hash: Hash { name: format!("rimeid:leases:{}", place.namespace), has_scripts: true },
            identity: ServerIdentity::default(),
        })
    }

    /// The command lacks its last value, so it writes nothing. Redis notices that only once it has
    /// found no other reason to refuse a write.
    fn refusal_to_write(&mut self) -> Option<Fault> {
        let trial = cmd("HSET").arg(&self.hash.name).arg(&["trial"; 3]).take();
        let refusal = self.link.try_each_way(|link| match link.ask::<()>(&trial) {
            Err(Failure { code: Some(code), fault }) if code != "ERR" => Ok(Some(fault)),
            Err(Failure { fault, .. }) if fault.cause.contains("unknown command") => {
                Ok(Some(fault))
            }
            _ => Ok(None),
        });
        Some(refusal.ok()??.advise_from(&ADVICE))
    }

    /// An old master and its successor can't both take writes if each needs a majority of the
    /// servers, which is itself and half of the replicas, rounded up.
    fn split_brain_concern(&mut self, info: &Info) -> Option<String> {
        let replicas = info.number("connected_slaves")?;
        let setting = cmd("CONFIG").arg("GET").arg("min-replicas-to-write").take();
        let asked = self.link.follow_up(|link| link.ask::<(String, u64)>(&setting));
        // Where CONFIG is forbidden, INFO tells only whether the setting is at least 1.
        let is_on = info.get("min_slaves_good_slaves").is_some();
        let (known, needed) = (asked.map_or(1, |(_, count)| count), replicas.div_ceil(2));
        (u64::from(is_on) * known < needed).then(|| {
            format!(
                "a master that is cut off could go on renewing leases that its successor grants \
                 again: with {replicas} replicas, make sure that min-replicas-to-write is at least \
                 {needed} on every server"
            )
        })
    }
}

impl Store for Redis {
    fn read(&mut self, only: Option<u32>) -> Reply<Snapshot> {
        let Self { link, hash, identity } = self;
        let read = link.try_each_way(|link| {
            let (entries, info, time) = hash.read(link, only)?;
            let mut snapshot = Snapshot::default();
            for [name, text] in entries.as_chunks().0 {
                snapshot.insert(name, text);
            }
            let is_named = info.is_some();
            let info = identity.name(link, &mut snapshot, info.map(Info))?;
            snapshot.store_ms = match time {
                Some(time) if is_named => milliseconds(time),
                Some(_) => milliseconds(link.ask(&hash.eval("return redis.call('TIME')"))?),
                None => time_from_outside(link, &info)?,
            };
            snapshot.history = identity.history(&snapshot, &info);
            Ok(snapshot)
        });
        if let Some(blindness) = identity.blindness() {
            let message = format!("at the coordinator {}, {blindness}", link.address());
            warning::once(&message, format_args!("{message}"));
        }
        read.map_err(|fault| fault.advise_from(&ADVICE))
    }

    fn swap(&mut self, seen: &Snapshot, key: Key, text: &str) -> Reply<bool> {
        let swapped = self.link.follow_up(|link| match self.hash.swap(link, seen, key, text)? {
            Some((_, info, _)) => self.identity.confirms(link, seen, info.map(Info)),
            None => Ok(false),
        });
        swapped.map_err(|fault| fault.advise_from(&ADVICE))
    }

    fn inspect(&mut self) -> Reply<Inspection> {
        // The read also finds the server that has the hash.
        self.read(Some(0))?;
        // Some proxies pass a script on, and hang up at a plain INFO.
        let info = self.link.follow_up(Info::from_outside).ok().flatten().unwrap_or_default();
        let is_set = |field| info.number(field).is_some_and(|number| number > 0);
        let eviction_policy = info.get("maxmemory_policy").map(str::to_owned);
        let evicts = eviction_policy.as_ref().is_some_and(|policy| policy.starts_with("allkeys"));
        let concerns = [
            (evicts && is_set("maxmemory")).then_some(
                "the eviction policy can drop the leases, and each time no node is granted for a \
                 TTL: use noeviction or a volatile policy",
            ),
            self.identity.doubt(),
        ];
        let mut warnings: Vec<_> = concerns.into_iter().flatten().map(str::to_owned).collect();
        warnings.extend(self.split_brain_concern(&info));
        warnings.extend(self.identity.blindness());
        warnings.extend(tls::concern(self.link.address()));
        let problem = self.identity.missing_grant().or_else(|| self.refusal_to_write());
        Ok(Inspection { eviction_policy, warnings, problem, ..Inspection::default() })
    }

    fn rest(&mut self, is_last: bool) {
        if is_last {
            self.link.disconnect();
        }
    }
}

impl Hash {
    fn eval(&self, script: &str) -> Cmd {
        cmd("EVAL").arg(script).arg(1).arg(&self.name).take()
    }

    fn script(&self, action: &str) -> Cmd {
        self.eval(include_str!("leases.lua")).arg(action).take()
    }

    fn read(&mut self, link: &mut Link, only: Option<u32>) -> Result<ScriptReply, Failure> {
        let reply = link.ask(self.script("read").arg(only));
        self.has_scripts = !reply.as_ref().is_err_and(Failure::is_forbidden);
        if self.has_scripts {
            return reply;
        }
        let Some(node) = only else {
            return Ok((link.ask(cmd("HGETALL").arg(&self.name))?, None, None));
        };
        let names = [Key::Namespace.name(), Key::Node(node).name()];
        let texts: [Option<Vec<u8>>; 2] = link.ask(cmd("HMGET").arg(&self.name).arg(&names))?;
        let pairs = names.into_iter().zip(texts);
        let entries = pairs.filter_map(|(name, text)| Some([name.into_bytes(), text?]));
        Ok((entries.flatten().collect(), None, None))
    }

    /// `None` if a record has changed.
    fn swap(
        &self,
        link: &mut Link,
        seen: &Snapshot,
        key: Key,
        text: &str,
    ) -> Result<Option<ScriptReply>, Failure> {
        let [namespace, old] = [Key::Namespace, key].map(|key| seen.get(key).unwrap_or_default());
        if self.has_scripts {
            let mut command = self.script("swap");
            return match link.ask(command.arg(namespace).arg(key.name()).arg(old).arg(text))? {
                Value::Int(_) => Ok(None),
                reply => convert(reply).map(Some),
            };
        }
        // A write to any other node also ends the watch, which is why the script comes first. Past
        // a redirect there would be no watch.
        link.ask::<()>(cmd("WATCH").arg(&self.name))?;
        let names = [Key::Namespace.name(), key.name()];
        let now: [Option<String>; 2] = link.ask_here(cmd("HMGET").arg(&self.name).arg(&names))?;
        link.ask_here::<()>(&cmd("MULTI"))?;
        let is_unchanged = now.map(Option::unwrap_or_default) == [namespace, old];
        if is_unchanged {
            link.ask_here::<()>(cmd("HSET").arg(&self.name).arg(key.name()).arg(text))?;
        }
        let written: Option<Vec<u32>> = link.ask_here(&cmd("EXEC"))?;
        Ok(written.filter(|_| is_unchanged).map(|_| ScriptReply::default()))
    }
}

fn time_from_outside(link: &mut Link, info: &Info) -> Result<u64, Failure> {
    match link.ask(&cmd("TIME")) {
        Err(failure) if failure.is_forbidden() => {
            let told = info.number("server_time_usec").filter(|&micros| micros < 1 << 52);
            let advice = "leases need its clock: allow TIME, as with +time for its user";
            told.map(|micros| micros / 1000).ok_or_else(|| failure.fault.advise(advice).into())
        }
        reply => reply.map(milliseconds),
    }
}

fn milliseconds((seconds, micros): Time) -> u64 {
    u64::from(seconds) * 1000 + u64::from(micros / 1000)
}
