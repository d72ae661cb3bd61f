//! What shows that a Redis server may have lost writes: its name, from `INFO`.
//!
//! A restart changes `run_id`, and a promotion changes `master_replid`. A name never comes back,
//! so if the same one is given before and after a write, no loss came between.
//!
//! A script's `INFO` is that of the server which has the data. Where a script may not ask, the
//! client does, and a proxy may answer instead.

use redis::cmd;

use super::connection::{Failure, IS_A_REPLICA};
use super::link::Link;
use crate::fleet::fault::Fault;
use crate::fleet::namespace::UNCONFIRMED;
use crate::fleet::record::Namespace;
use crate::fleet::store::{History, Snapshot};

/// The name of a server whose `INFO` is missing, or has neither ID.
const UNNAMED: &str = "/";
/// In a record, tells every holder that the names from outside a script mean nothing here.
const UNSTEADY: &str = "unsteady";
/// A new name is asked for this many more times on this connection, and on new ones.
const SECOND_OPINIONS: usize = 4;
/// A failover and then a first replica could fall within those few calls, but no more.
const MOST_TRUE_CHANGES: usize = 2;

const ELSEWHERE: &str =
    "unless it never loses a write, stop the fleet and move it to another store";

/// Some lines of `INFO`.
#[derive(Default)]
pub(super) struct Info(pub String);

/// Where the name of the last read came from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Source {
    #[default]
    Script,
    Outside,
    Nowhere,
    Forbidden,
    Unsteady,
}

#[derive(Default)]
pub(super) struct ServerIdentity {
    source: Source,
    /// The last name from outside that the record had too.
    agreed: Option<String>,
}

impl Info {
    /// `None` if this user may not ask. A server without the command says nothing.
    pub fn from_outside(link: &mut Link) -> Result<Option<Self>, Failure> {
        Self::of(link.ask(&cmd("INFO")))
    }

    fn of(reply: Result<String, Failure>) -> Result<Option<Self>, Failure> {
        match reply {
            Ok(text) => Ok(Some(Self(text))),
            Err(failure) if failure.code.as_deref() == Some("NOPERM") => Ok(None),
            Err(failure) if failure.is_forbidden() => Ok(Some(Self::default())),
            Err(failure) => Err(failure),
        }
    }

    pub fn get(&self, field: &str) -> Option<&str> {
        let mut lines = self.0.lines();
        lines.find_map(|line| line.strip_prefix(field)?.strip_prefix(':')).map(str::trim)
    }

    pub fn number(&self, field: &str) -> Option<u64> {
        self.get(field)?.parse().ok()
    }

    /// A replica can be set to take writes, which its master and the other holders never see.
    fn unless_replica(self) -> Result<Self, Failure> {
        match self.get("role") {
            None | Some("master") => Ok(self),
            Some(_) => Err(Fault::from("its role is not master").advise(IS_A_REPLICA).into()),
        }
    }

    /// Every release must give the same, or each would take the other's for a failover.
    fn name(&self) -> String {
        let id = |field| self.get(field).unwrap_or_default();
        format!("{}/{}", id("run_id"), id("master_replid"))
    }

    /// Moves whenever the server takes data from a master. Redis 7 counts it.
    fn lineage(&self) -> Option<String> {
        let bytes = self.number("total_net_repl_input_bytes").filter(|&bytes| bytes > 0);
        bytes.map(|bytes| bytes.to_string())
    }

    /// A master takes a new replication ID for its first replica or backup, and a while after its
    /// last. Within one run it loses writes only by being a replica. That shows in its lineage,
    /// and its promotion leaves a second ID.
    fn has_all_of(&self, record: &Namespace) -> bool {
        let run = record.server.as_deref().and_then(|name| Some(name.split_once('/')?.0));
        run.is_some_and(|run| !run.is_empty() && self.get("run_id") == Some(run))
            && self.get("role") == Some("master")
            && self.get("master_replid2").is_some_and(|id| id.bytes().all(|digit| digit == b'0'))
            && self.lineage() == record.lineage
    }
}

impl ServerIdentity {
    /// Names the server of a snapshot whose records were just read, with the script's `INFO` if it
    /// gave any. Returns the `INFO` that it went by.
    pub fn name(
        &mut self,
        link: &mut Link,
        snapshot: &mut Snapshot,
        from_script: Option<Info>,
    ) -> Result<Info, Failure> {
        let record = snapshot.record();
        let recorded = record.as_ref().and_then(|record| record.server.as_deref());
        let recorded = recorded.filter(|&name| name != UNCONFIRMED);
        let (source, info) = match from_script {
            Some(info) => (Source::Script, info),
            None => self.ask_outside(link, recorded)?,
        };
        let info = info.unless_replica()?;
        let name = info.name();
        self.source = match source {
            Source::Script | Source::Outside if name == UNNAMED => Source::Nowhere,
            source => source,
        };
        (snapshot.server, snapshot.lineage) = match self.source {
            Source::Unsteady => (Some(UNSTEADY.into()), None),
            // Other users may see the name, and would write it back for ever.
            Source::Forbidden => (
                Some(recorded.unwrap_or(UNNAMED).into()),
                record.as_ref().and_then(|record| record.lineage.clone()),
            ),
            Source::Script | Source::Outside | Source::Nowhere => (Some(name), info.lineage()),
        };
        Ok(info)
    }

    /// The history of a snapshot that was named by `info`. A hash that is missing may be new, or may
    /// have been flushed or evicted.
    pub fn history(&self, snapshot: &Snapshot, info: &Info) -> History {
        match snapshot.record() {
            Some(record) if self.source != Source::Unsteady && info.has_all_of(&record) => {
                History::Intact
            }
            _ => snapshot.history_by_name().unwrap_or(History::Unknown),
        }
    }

    /// Whether the server that has just taken a write is still the one that was `seen`.
    pub fn confirms(
        &self,
        link: &mut Link,
        seen: &Snapshot,
        from_script: Option<Info>,
    ) -> Result<bool, Failure> {
        let info = match from_script {
            _ if matches!(self.source, Source::Forbidden | Source::Unsteady) => return Ok(true),
            Some(info) => Some(info),
            None => Info::from_outside(link)?,
        };
        Ok(info.map(Info::unless_replica).transpose()?.map(|info| info.name()) == seen.server)
    }

    /// The grant that would let this user see a loss, if it lacks one.
    pub fn missing_grant(&self) -> Option<Fault> {
        let cause = "its user may not run INFO, so a loss of leases would go unseen";
        (self.source == Source::Forbidden).then(|| Fault::from(cause).advise("give it +info"))
    }

    /// Why a loss would go unseen, if it would.
    pub fn blindness(&self) -> Option<String> {
        let (cause, remedy) = match self.source {
            Source::Script | Source::Outside => return None,
            Source::Nowhere => ("the server reports no run_id or master_replid", ELSEWHERE),
            Source::Unsteady => ("the server's run_id differs from call to call", ELSEWHERE),
            Source::Forbidden => ("the user may not run INFO", "give it +info"),
        };
        Some(format!(
            "{cause}, so a restart or failover that loses only the last writes would go unseen, \
             and could repeat IDs: {remedy}"
        ))
    }

    /// Why a loss might.
    pub fn doubt(&self) -> Option<&'static str> {
        (self.source == Source::Outside).then_some(
            "scripts may not call INFO here, so a proxy may be answering it, and a loss of the \
             last writes is noticed only if its run_id changes or it shows a promotion: check \
             that in a test failover",
        )
    }

    fn ask_outside(
        &mut self,
        link: &mut Link,
        recorded: Option<&str>,
    ) -> Result<(Source, Info), Failure> {
        let Some(mut info) = Info::from_outside(link)? else {
            return Ok((Source::Forbidden, Info::default()));
        };
        let name = info.name();
        if recorded == Some(&name) {
            self.agreed = Some(name);
            return Ok((Source::Outside, info));
        }
        // Since the record had this name, another holder has been told another.
        let is_disputed = self.agreed.as_ref() == Some(&name)
            && name != UNNAMED
            && recorded.is_some_and(|other| other != UNNAMED);
        if is_disputed || recorded == Some(UNSTEADY) {
            return Ok((Source::Unsteady, info));
        }
        let mut names = vec![name];
        for _ in 0..SECOND_OPINIONS {
            let other = Info::of(link.ask_on_new_connection(&cmd("INFO")))?;
            info = Info::from_outside(link)?.unwrap_or_default();
            names.extend([other.unwrap_or_default().name(), info.name()]);
        }
        // An error that passes must not blind the namespace for good.
        names.retain(|name| name != UNNAMED);
        names.dedup();
        let has_come_back = (1..names.len()).any(|index| names[..index].contains(&names[index]));
        let is_steady = !has_come_back && names.len() <= 1 + MOST_TRUE_CHANGES;
        Ok((if is_steady { Source::Outside } else { Source::Unsteady }, info))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_master_that_has_not_been_a_replica_since_has_lost_nothing() {
        let record = r#"{"version":1,"layout":"","ttl_ms":1,"floor_ms":0,"may_be_new":false,
            "server":"run/old","lineage":"70","token":"1"}"#;
        let record = Namespace::decode(record).unwrap();
        let backed_up = "run_id:run\r\nrole:master\r\nmaster_replid:new\r\nmaster_replid2:000\r\n\
                         total_net_repl_input_bytes:70\r\n";
        assert!(Info(backed_up.into()).has_all_of(&record));
        for (from, to) in [
            (":run", ":restarted"),
            (":master", ":slave"),
            (":000", ":00a"),
            ("master_replid2", "filtered"),
            (":70", ":71"),
        ] {
            assert!(!Info(backed_up.replace(from, to)).has_all_of(&record), "{to}");
        }
    }
}
