//! `datetime` to and from Unix milliseconds, in whole numbers so that nothing is rounded.

use std::fmt::Display;

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDate, PyDateTime, PyDelta, PyTzInfo};
use rimeid::ErrorCode::InvalidId;
use rimeid::Value;
use rimeid::internal::{self, Rfc3339};

use crate::errors::{OrRaise, refusal};
use crate::value;

const DAY_MS: i64 = 86_400_000;
/// The last millisecond of the year 9999, where `datetime` ends.
pub const LAST_MS: i64 = 253_402_300_799_999;

fn unix_epoch(py: Python<'_>) -> PyResult<&Bound<'_, PyDateTime>> {
    static EPOCH: PyOnceLock<Py<PyDateTime>> = PyOnceLock::new();
    if let Some(epoch) = EPOCH.get(py) {
        return Ok(epoch.bind(py));
    }
    // Made outside the cell: this imports, and a fork meanwhile would leave the cell locked.
    let epoch = PyDateTime::new(py, 1970, 1, 1, 0, 0, 0, 0, Some(&*PyTzInfo::utc(py)?))?;
    Ok(EPOCH.get_or_init(py, || epoch.unbind()).bind(py))
}

/// An aware `datetime` in UTC, for a moment from 1970 up to [`LAST_MS`].
pub fn datetime(py: Python<'_>, unix_ms: i64) -> PyResult<Bound<'_, PyAny>> {
    let (days, ms) = ((unix_ms / DAY_MS) as i32, (unix_ms % DAY_MS) as i32);
    unix_epoch(py)?.add(PyDelta::new(py, days, ms / 1000, ms % 1000 * 1000, false)?)
}

/// The `datetime` of an ID, which can lie past [`LAST_MS`].
pub fn of_id(py: Python<'_>, id: impl Display, unix_ms: i64) -> PyResult<Bound<'_, PyAny>> {
    if unix_ms > LAST_MS {
        let date = Rfc3339(unix_ms);
        let message = format!(
            "{id} is dated {date}, past the end of datetime: check the layout, or read timestamp_ms"
        );
        return Err(refusal(py, InvalidId, &message));
    }
    datetime(py, unix_ms)
}

/// Reads the argument `name` as a moment.
pub fn to_ms(object: &Bound<'_, PyAny>, name: &str) -> PyResult<i64> {
    internal::time_ms(&value::to_value(object)?, name).or_raise(object.py())
}

/// The value of a `datetime` or `date`, and `None` for any other object.
pub fn to_value(object: &Bound<'_, PyAny>) -> PyResult<Option<Value>> {
    if !object.is_instance_of::<PyDate>() {
        return Ok(None);
    }
    if !object.is_instance_of::<PyDateTime>() || object.call_method0("utcoffset")?.is_none() {
        return Ok(Some(Value::LocalTime(object.call_method0("isoformat")?.extract()?)));
    }
    whole_ms(&object.sub(unix_epoch(object.py())?)?).map(|unix_ms| Some(Value::Time(unix_ms)))
}

/// Whether a moment is further back than `max_age`, a `timedelta` or a number of milliseconds.
pub fn is_expired(unix_ms: i64, max_age: &Bound<'_, PyAny>) -> PyResult<bool> {
    let max_age_ms = match max_age.is_instance_of::<PyDelta>() {
        true => whole_ms(max_age)?.into(),
        false => value::to_value(max_age)?,
    };
    internal::is_expired(unix_ms, &max_age_ms).or_raise(max_age.py())
}

fn whole_ms(delta: &Bound<'_, PyAny>) -> PyResult<i64> {
    delta.floor_div(PyDelta::new(delta.py(), 0, 0, 1000, false)?)?.extract()
}
