//! A callback for warnings.

use std::ffi::{c_char, c_void};
use std::ptr;

use log::Level;

use super::memory::c_string;
use crate::logging;

/// How serious a message is.
pub type rimeid_log_level = i32;

/// Something failed, with no call to report it.
pub const RIMEID_LOG_ERROR: rimeid_log_level = 1;
/// Something needs attention, such as a clock that stepped back.
pub const RIMEID_LOG_WARNING: rimeid_log_level = 2;
/// Nothing is wrong.
pub const RIMEID_LOG_INFO: rimeid_log_level = 3;

/// Receives one message, which has no line end and lives until the handler returns.
pub type rimeid_log_handler = Option<
    unsafe extern "C" fn(level: rimeid_log_level, message: *const c_char, context: *mut c_void),
>;

fn to_c(level: Level) -> rimeid_log_level {
    match level {
        Level::Error => RIMEID_LOG_ERROR,
        Level::Warn => RIMEID_LOG_WARNING,
        Level::Info | Level::Debug | Level::Trace => RIMEID_LOG_INFO,
    }
}

/// Sends rimeid's messages to `handler`. With NULL, as at the start, warnings and errors go to
/// standard error.
///
/// The handler must return normally. It can be called on any thread, on several at once, and
/// during exit. A call that has begun may outlast its replacement, so keep `context` valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_set_log_handler(handler: rimeid_log_handler, context: *mut c_void) {
    let Some(handler) = handler else { return logging::set_handler(None) };
    // As a number, since a pointer can't be sent between threads.
    let context = context.expose_provenance();
    logging::set_handler(Some(Box::new(move |level, message| {
        let context = ptr::with_exposed_provenance_mut(context);
        // SAFETY: the header asks for a handler and context that any thread can use at any time.
        unsafe { handler(to_c(level), c_string(message).as_ptr(), context) }
    })));
}
