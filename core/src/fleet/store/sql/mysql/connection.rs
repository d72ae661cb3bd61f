//! Running statements in a MySQL session. None is prepared, as that would pin a proxy's session.

use std::sync::Arc;
use std::time::Duration;

use mysql_common::Value;
use mysql_common::constants::{CapabilityFlags, Command};
use mysql_common::misc::raw::RawInt;
use mysql_common::misc::raw::int::LenEnc;
use mysql_common::packets::{Column, CommonOkPacket, OkPacketDeserializer};
use mysql_common::proto::Text;
use mysql_common::row::RowDeserializer;
use mysql_common::value::ServerSide;

use super::login::log_in;
use super::wire::{Wire, parse};
use crate::fleet::store::sql::dialect::{Connection, Login, Rows};
use crate::fleet::store::sql::error::SqlResult;

const END_OF_ROWS: u8 = 0xfe;

struct Mysql {
    wire: Wire,
    /// The connection's number, as the greeting gave it.
    id: u32,
}

pub(super) fn connect(login: &Login) -> SqlResult<Box<dyn Connection>> {
    let (wire, id) = log_in(login)?;
    let (mut mysql, timeout) = (Mysql { wire, id }, login.timeouts.1);
    // Proxies keep track of this one setting themselves.
    if mysql.query("(SELECT @@autocommit + 0)", &[], timeout)?.first()? != ["1"] {
        mysql.query("SET autocommit = 1", &[], timeout)?;
    }
    Ok(Box::new(mysql))
}

impl Mysql {
    fn command(&mut self, command: Command, text: &str) -> SqlResult<()> {
        self.wire.command(&[&[command as u8], text.as_bytes()].concat())
    }

    fn packets_to_end(&mut self) -> SqlResult<Vec<Vec<u8>>> {
        let mut packets = Vec::new();
        loop {
            match self.wire.receive()? {
                end if end.first() == Some(&END_OF_ROWS) && end.len() < 9 => return Ok(packets),
                packet => packets.push(packet),
            }
        }
    }

    fn result(&mut self) -> SqlResult<Rows> {
        let head = self.wire.receive()?;
        if *parse::<RawInt<LenEnc>>(&head, ())? == 0 {
            let done: OkPacketDeserializer<CommonOkPacket> =
                parse(&head, CapabilityFlags::CLIENT_PROTOCOL_41)?;
            return Ok(Rows { rows: Vec::new(), changed: done.into_inner().affected_rows() });
        }
        let columns = self.packets_to_end()?;
        let columns: Arc<[Column]> =
            columns.iter().map(|packet| parse(packet, ())).collect::<SqlResult<_>>()?;
        let mut rows = Rows::default();
        for packet in self.packets_to_end()? {
            let row = parse::<RowDeserializer<ServerSide, Text>>(&packet, columns.clone())?;
            rows.rows.push(row.into_inner().unwrap().into_iter().map(text_of).collect());
        }
        Ok(rows)
    }
}

fn text_of(value: Value) -> String {
    let Value::Bytes(bytes) = value else { return String::new() };
    String::from_utf8_lossy(&bytes).into()
}

/// Writes each value in hexadecimal, which no SQL mode or character set reads as anything else.
fn with_values(statement: &str, values: &[&str]) -> String {
    values.iter().zip(1..).fold(statement.to_owned(), |text, (value, number)| {
        let digits: String = value.bytes().map(|byte| format!("{byte:02x}")).collect();
        text.replace(&format!("${number}"), &format!("X'{digits}'"))
    })
}

impl Connection for Mysql {
    fn query(&mut self, statement: &str, values: &[&str], timeout: Duration) -> SqlResult<Rows> {
        self.wire.set_timeout(timeout)?;
        self.command(Command::COM_QUERY, &with_values(statement, values))?;
        self.result()
    }

    /// A proxy greets us with a number of its own. The sum keeps it from answering this itself.
    fn is_direct(&mut self, timeout: Duration) -> SqlResult<bool> {
        let rows = self.query("(SELECT CONNECTION_ID() + 0)", &[], timeout)?;
        Ok(rows.first()? == [self.id.to_string()])
    }

    fn run_script(&mut self, statements: &[&str], timeout: Duration) -> SqlResult<()> {
        statements.iter().try_for_each(|statement| self.query(statement, &[], timeout).map(drop))
    }
}

/// Says goodbye, which also ends a session whose socket a forked child still has open.
impl Drop for Mysql {
    fn drop(&mut self) {
        let _ = self.command(Command::COM_QUIT, "");
    }
}
