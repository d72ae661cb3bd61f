//! A connection to a server that takes writes, and what was found out about it.

use std::time::Duration;

use super::dialect::{Connection, Dialect, Rows};
use super::error::{Cause, SqlError, SqlResult, number, unless_read_only};
use super::stamp::Stamp;
use crate::clock;
use crate::fleet::store::{History, Inspection, Snapshot};

pub(super) struct Primary {
    connection: Box<dyn Connection>,
    pub dialect: &'static Dialect,
    pub timeout: Duration,
    /// By the monotonic clock.
    pub since: Duration,
    pub is_crowded: bool,
    /// Whether this process ever has.
    pub has_read_stamp: bool,
    /// As of the last survey or read.
    pub has_marker: bool,
    /// Which of the dialect's server names works here.
    server_name: usize,
    // As of the last survey.
    table: String,
    surveyed_ms: u64,
}

impl Primary {
    pub fn new(
        connection: Box<dyn Connection>,
        dialect: &'static Dialect,
        timeout: Duration,
    ) -> SqlResult<Self> {
        let mut open = Self {
            connection,
            dialect,
            timeout,
            since: clock::monotonic(),
            is_crowded: false,
            has_read_stamp: false,
            server_name: 0,
            table: String::new(),
            has_marker: false,
            surveyed_ms: 0,
        };
        while let Err(error) = open.survey() {
            open.server_name += 1;
            let is_lacking = matches!(error.cause, Cause::Unsupported | Cause::Denied);
            if !is_lacking || open.server_name == dialect.server_names.len() {
                return Err(error);
            }
        }
        open.is_crowded = match open.uses_over_half_its_connections() {
            Err(error @ SqlError { cause: Cause::Network, .. }) => return Err(error),
            // A server that won't say is taken to have room.
            answer => answer.unwrap_or(false),
        };
        Ok(open)
    }

    fn uses_over_half_its_connections(&mut self) -> SqlResult<bool> {
        let [used, limit] = self.dialect.connections_and_limit;
        let mut count = |statement| number(self.run(statement, &[])?.first::<1>()?[0]);
        Ok(count(used)? * 2 > count(limit)?)
    }

    pub fn has_table(&self) -> bool {
        !self.table.is_empty()
    }

    pub fn run(&mut self, statement: &str, values: &[&str]) -> SqlResult<Rows> {
        let statement = statement.replace("{server}", self.dialect.server_names[self.server_name]);
        self.connection.query(&statement.replace("{table}", &self.table), values, self.timeout)
    }

    /// Looks for the table, and says whether it is there.
    pub fn survey(&mut self) -> SqlResult<bool> {
        let rows = self.run(self.dialect.survey, &[])?;
        let [now_ms, is_read_only, table, has_marker] = rows.first()?;
        unless_read_only(is_read_only)?;
        (self.surveyed_ms, self.table) = (number(now_ms)?, table.to_owned());
        self.has_marker = has_marker == "1";
        Ok(self.has_table())
    }

    /// No swap succeeds on it, as its server has no name.
    pub fn snapshot_without_table(&self) -> Snapshot {
        Snapshot {
            store_ms: self.surveyed_ms,
            server: Some(String::new()),
            history: match self.has_marker || self.has_read_stamp {
                true => History::LostUpTo(self.surveyed_ms),
                false => History::Intact,
            },
            ..Snapshot::default()
        }
    }

    fn setup(&self) -> Vec<String> {
        let [table, stamp, marker] = self.dialect.setup;
        // This process knows of the earlier table, even if the marker went with it.
        let stamp =
            (!self.has_read_stamp).then(|| stamp.replace("{stamp}", &Stamp::FIRST.encode()));
        [Some(table.to_owned()), stamp, Some(marker.to_owned())].into_iter().flatten().collect()
    }

    pub fn set_up(&mut self) -> SqlResult<()> {
        let ([before, after], setup) = (self.dialect.around_setup, self.setup());
        let all = [before].into_iter().chain(setup.iter().map(String::as_str)).chain([after]);
        let statements: Vec<_> = all.filter(|statement| !statement.is_empty()).collect();
        // Each may wait for the disk, or for another holder's turn.
        self.connection.run_script(&statements, self.timeout * 5)
    }

    pub fn inspect(&mut self) -> SqlResult<Inspection> {
        let (has_table, mut inspection) = (self.survey()?, Inspection::default());
        for &(question, warning) in self.dialect.concerns {
            if self.run(question, &[])?.first()? == ["1"] {
                inspection.warnings.push(warning.to_owned());
            }
        }
        if self.server_name > 0 {
            inspection.warnings.push(
                "the server does not show whether it has failed over, so after each restart no \
                 node is granted for a TTL"
                    .into(),
            );
        }
        if !has_table {
            let [grant] = self.run(self.dialect.grant, &[])?.first()?.map(str::to_owned);
            let statements = self.setup().into_iter().chain([grant]);
            inspection.setup = Some(statements.map(|statement| statement + ";\n").collect());
        }
        Ok(inspection)
    }
}
