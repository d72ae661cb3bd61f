//! Python objects as the core's values. The core decides which of them are acceptable.

use std::borrow::Cow;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyDict, PyInt, PyMapping, PyRange, PyRangeMethods, PyString,
};
use rimeid::{Encoding, ErrorCode, HybridId, Id, Value, internal};

use crate::errors::{OrRaise, refusal};
use crate::snowflake::Layout;
use crate::text::Profile;
use crate::{logging, time};

pub fn to_value(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    if let Some(value) = common_value(object)? {
        return Ok(value);
    }
    match object.cast::<PyMapping>() {
        Ok(mapping) => table(mapping),
        Err(_) => rare_value(object),
    }
}

/// The outer error is from Python, and the inner one says why the object is not an ID.
#[inline]
pub fn try_id(object: &Bound<'_, PyAny>) -> PyResult<rimeid::Result<Id>> {
    if object.is_exact_instance_of::<PyInt>() {
        if let Ok(bits) = object.extract::<u64>() {
            return Ok(Ok(bits.into()));
        }
    } else if let Ok(text) = object.cast::<PyString>()
        && let Ok(text) = text.to_str()
    {
        return Ok(text.parse());
    }
    Ok(internal::id(&to_value(object)?))
}

#[inline]
pub fn to_id(object: &Bound<'_, PyAny>) -> PyResult<Id> {
    try_id(object)?.or_raise(object.py())
}

/// As [`try_id`].
pub fn try_hybrid_id(object: &Bound<'_, PyAny>) -> PyResult<rimeid::Result<HybridId>> {
    // A `Value` holds no integer of all 128 bits.
    if object.is_instance_of::<PyInt>()
        && !object.is_instance_of::<PyBool>()
        && let Ok(bits) = object.extract::<u128>()
    {
        return Ok(Ok(bits.into()));
    }
    Ok(internal::hybrid_id(&to_value(object)?))
}

pub fn to_hybrid_id(object: &Bound<'_, PyAny>) -> PyResult<HybridId> {
    try_hybrid_id(object)?.or_raise(object.py())
}

pub fn to_text_id<'a>(object: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, str>> {
    to_text(object, internal::text_id)
}

#[inline]
pub fn to_prefix<'a>(object: Option<&'a Bound<'_, PyAny>>) -> PyResult<Option<Cow<'a, str>>> {
    object.map(|object| to_text(object, internal::prefix)).transpose()
}

/// The text of an encoded ID.
pub fn to_encoded<'a>(object: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, str>> {
    let Ok(text) = object.cast::<PyString>() else {
        let message = format!("decode needs text, not {}", describe(object)?);
        return Err(refusal(object.py(), ErrorCode::InvalidId, &message));
    };
    Ok(text.to_string_lossy())
}

/// Borrows a string's text, and leaves anything else for `read` to judge.
#[inline]
fn to_text<'a>(
    object: &'a Bound<'_, PyAny>,
    read: fn(&Value) -> rimeid::Result<&str>,
) -> PyResult<Cow<'a, str>> {
    if let Ok(text) = object.cast::<PyString>()
        && let Ok(text) = text.to_str()
    {
        return Ok(text.into());
    }
    Ok(read(&to_value(object)?).or_raise(object.py())?.to_owned().into())
}

pub fn to_encoding(name: Option<&Bound<'_, PyAny>>) -> PyResult<Encoding> {
    let Some(name) = name else { return Ok(Encoding::default()) };
    internal::encoding(&to_value(name)?).or_raise(name.py())
}

/// The given layout, or else that of `next_id()`.
#[inline]
pub fn to_layout(py: Python<'_>, object: Option<&Bound<'_, PyAny>>) -> PyResult<rimeid::Layout> {
    let layout = match object {
        Some(object) => internal::layout(&to_value(object)?),
        None => internal::default_layout(),
    };
    logging::deliver(py)?;
    layout.or_raise(py)
}

/// Hands each keyword argument to `set`. One that is `None` is a null, and sets nothing.
pub fn apply_keywords<T: Clone>(
    mut target: T,
    keywords: Option<&Bound<'_, PyDict>>,
    set: impl Fn(T, &str, Value) -> rimeid::Result<T>,
) -> PyResult<T> {
    for (name, object) in keywords.into_iter().flat_map(|keywords| keywords.iter()) {
        let (py, name) = (object.py(), name.str()?);
        let name = name.to_string_lossy();
        if object.is_none() {
            // A misspelt name is an error whatever its value.
            set(target.clone(), &name, false.into()).or_raise(py)?;
            target = set(target, &name, Value::Null).or_raise(py)?;
        } else if let Ok(range) = object.cast::<PyRange>() {
            target = set(target, &name, range_value(range)).or_raise(py)?;
        } else {
            target = set(target, &name, to_value(&object)?).or_raise(py)?;
        }
    }
    Ok(target)
}

/// An object's type, for a message.
pub fn describe(object: &Bound<'_, PyAny>) -> PyResult<String> {
    if object.is_none() {
        return Ok("None".into());
    }
    Ok(format!("an object of type {}", internal::quoted(object.get_type().name()?.to_str()?)))
}

/// The types that can be told apart without importing anything.
fn common_value(object: &Bound<'_, PyAny>) -> PyResult<Option<Value>> {
    Ok(Some(if let Ok(text) = object.cast::<PyString>() {
        let not_unicode = |_| Value::Other("text that is not valid Unicode".into());
        text.to_str().map_or_else(not_unicode, Value::from)
    } else if let Ok(layout) = object.cast::<Layout>() {
        layout.get().0.into()
    } else if let Ok(flag) = object.cast::<PyBool>() {
        flag.is_true().into()
    } else if object.is_instance_of::<PyInt>() {
        integer(object)?
    } else if object.is_instance_of::<PyBytes>() || object.is_instance_of::<PyByteArray>() {
        object.extract::<Cow<'_, [u8]>>()?.into_owned().into()
    } else if let Ok(profile) = object.cast::<Profile>() {
        profile.get().0.name().into()
    } else {
        return Ok(None);
    }))
}

/// The core's ranges are text, with both ends inclusive.
fn range_value(range: &Bound<'_, PyRange>) -> Value {
    match (range.start(), range.stop(), range.step()) {
        (Ok(start), Ok(stop), Ok(1)) if start < stop => format!("{start}-{}", stop - 1).into(),
        _ => Value::Other(range.to_string()),
    }
}

/// A table holds no tables, so one that holds itself is no trouble.
fn table(mapping: &Bound<'_, PyMapping>) -> PyResult<Value> {
    let mut entries = Vec::new();
    for item in mapping.items()? {
        let (name, object): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
        if !object.is_none() {
            let value = common_value(&object)?.map_or_else(|| rare_value(&object), Ok)?;
            entries.push((name.str()?.to_string_lossy().into_owned(), value));
        }
    }
    Ok(Value::Table(entries))
}

fn rare_value(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    let py = object.py();
    // NumPy's bool comes first, as some versions let it pass for an integer.
    if let Ok(flag) = object.extract::<bool>() {
        return Ok(flag.into());
    }
    if object.hasattr(intern!(py, "__index__"))?
        && let Ok(index) = object.call_method0(intern!(py, "__index__"))
        && index.is_instance_of::<PyInt>()
    {
        return integer(&index);
    }
    if let Some(time) = time::to_value(object)? {
        return Ok(time);
    }
    if object.hasattr(intern!(py, "__fspath__"))? {
        return to_value(&py.import("os")?.call_method1("fsdecode", (object,))?);
    }
    if object.is_instance(&py.import("numbers")?.getattr("Real")?)? {
        return Ok(Value::Float(object.str()?.to_string()));
    }
    describe(object).map(Value::Other)
}

fn integer(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    Ok(Value::Integer(match object.extract::<i64>() {
        Ok(integer) => integer.into(),
        Err(_) => {
            let saturated = if object.lt(0)? { i128::MIN } else { i128::MAX };
            object.extract().unwrap_or(saturated)
        }
    }))
}
