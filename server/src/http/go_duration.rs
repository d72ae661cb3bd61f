//! Durations as Go prints them: `245ns`, `1.5ms`, `1h23m45s`.

use std::time::Duration;

pub fn go_duration(duration: Duration) -> String {
    let (seconds, nanos) = (duration.as_secs(), u64::from(duration.subsec_nanos()));
    let last_seconds = || decimal(seconds % 60 * 1_000_000_000 + nanos, 9);
    match (seconds, nanos) {
        (0, 0) => "0s".to_owned(),
        (0, ..1_000) => format!("{nanos}ns"),
        (0, ..1_000_000) => format!("{}µs", decimal(nanos, 3)),
        (0, _) => format!("{}ms", decimal(nanos, 6)),
        (..60, _) => format!("{}s", last_seconds()),
        (..3600, _) => format!("{}m{}s", seconds / 60, last_seconds()),
        _ => format!("{}h{}m{}s", seconds / 3600, seconds / 60 % 60, last_seconds()),
    }
}

/// `value` with its last `places` digits after the point, and no trailing zeros.
fn decimal(value: u64, places: usize) -> String {
    let unit = 10_u64.pow(places as u32);
    let text = format!("{}.{:0places$}", value / unit, value % unit);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[test]
fn durations_are_written_as_go_writes_them() {
    for (nanos, text) in [
        (0, "0s"),
        (245, "245ns"),
        (1_000, "1µs"),
        (100_100, "100.1µs"),
        (2_200_000, "2.2ms"),
        (10_000_000_000, "10s"),
        (60_000_000_000, "1m0s"),
        (245_001_000_000, "4m5.001s"),
        (3_600_000_000_001, "1h0m0.000000001s"),
        (5_025_000_000_000, "1h23m45s"),
    ] {
        assert_eq!(go_duration(Duration::from_nanos(nanos)), text);
    }
}
