//! Options by name, so that a new one needs no new function.

use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::Arc;

use rimeid::{Result, Value, internal};

use super::error::{call, rimeid_code};
use super::memory::{bytes, required, short_text, terminated};
use crate::settings::Settings;

/// Names and values for a function that builds something, which checks and copies them.
/// Don't change it while another thread uses it.
#[derive(Default)]
pub struct rimeid_options {
    pub(super) settings: Settings,
    interrupt: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

/// Returns true to stop waiting.
pub type rimeid_interrupt = Option<unsafe extern "C" fn(context: *mut c_void) -> bool>;

/// Builds something from `options`, or from none.
pub fn build<T>(
    options: Option<&rimeid_options>,
    from: impl FnOnce(&Settings) -> Result<T>,
) -> Result<T> {
    let Some(options) = options else { return from(&Settings::default()) };
    match options.interrupt.clone() {
        Some(should_stop) => {
            internal::interruptible(move || !should_stop(), || from(&options.settings))
        }
        None => from(&options.settings),
    }
}

/// Anything unusable is kept as such and not dropped, so that building fails even if the caller
/// ignores what the setter returned.
pub fn set(options: Option<&mut rimeid_options>, name: Option<&[u8]>, value: Value) -> rimeid_code {
    call(None, || {
        required(options, "options")?
            .settings
            .push(short_text(name.unwrap_or(b"NULL")).into(), value);
        Ok(())
    })
}

pub fn null() -> Value {
    Value::Other("NULL".into())
}

pub fn text_value(bytes: Option<&[u8]>) -> Value {
    match bytes.map(str::from_utf8) {
        Some(Ok(text)) => text.into(),
        Some(Err(_)) => Value::Other("bytes that are not UTF-8".into()),
        None => null(),
    }
}

/// An empty set of options, never NULL. Free it with rimeid_options_free.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_options_new() -> Box<rimeid_options> {
    Box::default()
}

/// Sets an option from NUL-terminated text, as in ("node", "7"). The last value of a name counts.
/// It fails only if `options` is NULL: a bad name or value is reported when the options are used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_options_set(
    options: Option<&mut rimeid_options>,
    name: *const c_char,
    value: *const c_char,
) -> rimeid_code {
    // SAFETY: the header asks for NUL-terminated strings.
    let (name, value) = unsafe { (terminated(name), terminated(value)) };
    set(options, name, text_value(value))
}

/// rimeid_options_set for text that comes with its length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_options_set_n(
    options: Option<&mut rimeid_options>,
    name: *const c_char,
    name_length: usize,
    value: *const c_char,
    value_length: usize,
) -> rimeid_code {
    // SAFETY: the header asks for true lengths.
    let (name, value) =
        unsafe { (bytes(name, name_length, "name"), bytes(value, value_length, "value")) };
    set(options, name.ok(), text_value(value.ok()))
}

/// Sets an option whose value is bytes, such as "mask_key".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_options_set_bytes(
    options: Option<&mut rimeid_options>,
    name: *const c_char,
    value: *const c_void,
    length: usize,
) -> rimeid_code {
    // SAFETY: the header asks for a NUL-terminated name and a true length.
    let (name, value) = unsafe { (terminated(name), bytes(value.cast(), length, "value")) };
    set(options, name, value.map_or_else(|_| null(), Value::from))
}

/// Lets a wait for the coordinator be cut short while a generator is built from these options.
/// `interrupt` is then asked on the building thread, at least every 20 ms. Once it returns true,
/// the build fails with RIMEID_COORDINATOR_UNAVAILABLE and keeps no lease. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_options_set_interrupt(
    options: Option<&mut rimeid_options>,
    interrupt: rimeid_interrupt,
    context: *mut c_void,
) -> rimeid_code {
    // As a number, since a pointer can't be sent between threads.
    let context = context.expose_provenance();
    call(None, || {
        required(options, "options")?.interrupt = interrupt.map(|interrupt| {
            // SAFETY: the header asks for a context that is valid while the options are used.
            Arc::new(move || unsafe { interrupt(ptr::with_exposed_provenance_mut(context)) }) as _
        });
        Ok(())
    })
}

/// Frees options. What was built from them lives on. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_options_free(options: Option<Box<rimeid_options>>) {
    drop(options);
}
