//! The statements of MySQL and MariaDB.

mod connection;
mod login;
mod wire;

use super::dialect::Dialect;

/// The session's zone is UTC, so no hour comes twice. In MariaDB 12, `read_only` is a word.
macro_rules! now_ms_and_is_read_only {
    () => {
        "CAST(UNIX_TIMESTAMP(SYSDATE(3)) * 1000 AS UNSIGNED) AS now_ms,
         (CAST(@@read_only AS CHAR) NOT IN ('0', 'OFF') OR @@innodb_read_only) AS is_read_only"
    };
}

macro_rules! has_marker {
    () => {
        "EXISTS (SELECT 1 FROM information_schema.routines
    WHERE routine_schema = DATABASE() AND routine_name = 'rimeid_leases_made')"
    };
}

pub(super) static DIALECT: Dialect = Dialect {
    connect: connection::connect,
    // A replica has its own ID, and in MySQL its own UUID: MariaDB skips that comment. Where a
    // crash can lose commits, the second in which the server started counts too.
    server_names: &["CAST(CONCAT_WS('/', @@server_id, /*!50700 @@server_uuid, */ @@port,
         IF(@@innodb_flush_log_at_trx_commit IN (0, 2), UUID_SHORT() >> 24, NULL)) AS BINARY)"],
    survey: concat!(
        "SELECT ",
        now_ms_and_is_read_only!(),
        ", (SELECT 'rimeid_leases' FROM information_schema.tables
            WHERE table_schema = DATABASE() AND table_name = 'rimeid_leases' LIMIT 1), ",
        has_marker!()
    ),
    connections_and_limit: [
        "SHOW GLOBAL STATUS LIKE 'Threads_connected'",
        "SELECT IF(@@max_user_connections > 0,
           LEAST(@@max_user_connections, @@max_connections), @@max_connections)",
    ],
    read: concat!(
        "SELECT here.*, namespace, name, record FROM (SELECT ",
        now_ms_and_is_read_only!(),
        ", ",
        has_marker!(),
        " AS has_marker, {server} AS server) AS here LEFT JOIN {table}
         ON namespace IN ($1, $2) AND (LENGTH($3) = 0 OR name IN ('namespace', $3))"
    ),
    insert: "INSERT INTO {table} (namespace, name, record)
        SELECT $1, $2, $3 FROM (SELECT 1) AS one
        LEFT JOIN {table} AS guard ON guard.namespace = $5 AND guard.name = 'namespace'
        WHERE COALESCE(guard.record, '') = $6 AND {server} = $7",
    // An update may read its own table only through a join.
    update: "UPDATE {table} AS target
        LEFT JOIN {table} AS guard ON guard.namespace = $5 AND guard.name = 'namespace'
        SET target.record = $3
        WHERE target.namespace = $1 AND target.name = $2 AND target.record = $4
          AND COALESCE(guard.record, '') = $6 AND {server} = $7",
    // Each commits alone. No lease is granted before the stamp, and the marker follows that, so
    // holders may race through them.
    setup: [
        "CREATE TABLE IF NOT EXISTS rimeid_leases (
  namespace VARBINARY(100) NOT NULL,
  name VARBINARY(100) NOT NULL,
  record VARBINARY(4000) NOT NULL,
  PRIMARY KEY (namespace, name)
) ENGINE = InnoDB",
        concat!(
            "INSERT IGNORE INTO rimeid_leases (namespace, name, record)
  SELECT '*', 'namespace', '{stamp}' FROM DUAL
  WHERE NOT ",
            has_marker!()
        ),
        "CREATE PROCEDURE rimeid_leases_made() DO 0",
    ],
    around_setup: ["", ""],
    grant: "SELECT CONCAT('GRANT SELECT, INSERT, UPDATE ON rimeid_leases TO ',
          QUOTE(LEFT(account, CHAR_LENGTH(account) - CHAR_LENGTH(host) - 1)), '@', QUOTE(host))
        FROM (SELECT CURRENT_USER() AS account, SUBSTRING_INDEX(CURRENT_USER(), '@', -1) AS host) me",
    concerns: &[
        (
            "SELECT @@innodb_flush_log_at_trx_commit IN (0, 2)",
            "a crash can lose commits, so after each restart no node is granted for a TTL: set \
             innodb_flush_log_at_trx_commit to 1",
        ),
        (
            "SELECT @@log_bin AND @@sync_binlog <> 1",
            "a crash of the server's machine could lose leases unseen: set sync_binlog to 1",
        ),
        // An account that may not create tables can't see the marker, and has no need of it.
        (
            concat!(
                "SELECT LENGTH('{table}') > 0 AND NOT ",
                has_marker!(),
                " AND (EXISTS (SELECT 1 FROM information_schema.user_privileges
                               WHERE privilege_type = 'CREATE')
                    OR EXISTS (SELECT 1 FROM information_schema.schema_privileges
                               WHERE privilege_type = 'CREATE' AND DATABASE() LIKE table_schema))"
            ),
            "this account sees no procedure rimeid_leases_made, so it would take a dropped table \
             for a new one: grant it CREATE ROUTINE",
        ),
    ],
};
