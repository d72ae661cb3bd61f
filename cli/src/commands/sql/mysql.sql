-- For Snowflake IDs of the layout {layout}.
-- Every time is in UTC, whatever the session's zone.
-- Error 1419 means that the server keeps a binary log. Then run this as an account that has SUPER,
-- or have one run: SET GLOBAL log_bin_trust_function_creators = 1;

-- When an ID was made, or NULL for a number that is no ID of this layout.
DROP FUNCTION IF EXISTS {name}_time;
CREATE FUNCTION {name}_time(id DECIMAL(20)) RETURNS DATETIME(3)
DETERMINISTIC NO SQL SQL SECURITY INVOKER
RETURN IF(id BETWEEN 0 AND {highest},
  TIMESTAMPADD(MICROSECOND, (id DIV {per_tick}) * {tick_ms}000, TIMESTAMP '{epoch}'),
  NULL);

-- The lowest ID of a moment's tick, which is 0 before the epoch.
DROP FUNCTION IF EXISTS {name}_lowest_id;
CREATE FUNCTION {name}_lowest_id(moment DATETIME(6)) RETURNS BIGINT UNSIGNED
DETERMINISTIC NO SQL SQL SECURITY INVOKER
RETURN {per_tick} * CAST(
  GREATEST(TIMESTAMPDIFF(MICROSECOND, TIMESTAMP '{epoch}', moment), 0) DIV {tick_ms}000
  AS UNSIGNED);

-- This database allows no stored function in an index or in a partition's bound. For a bound, give
-- the number that {name}_lowest_id returns. For an index, add this column to the table:
--   created_at DATETIME(6) AS (TIMESTAMPADD(MICROSECOND, (id DIV {per_tick}) * {tick_ms}000, TIMESTAMP '{epoch}')) STORED
