//! A callback for warnings.

use log::Level;

use crate::logging;

#[uniffi::remote(Enum)]
pub enum Level {
    Error,
    Warn,
    Info,
    Debug,
    Trace,
}

/// It is called on any thread, and must not throw.
#[uniffi::export(callback_interface)]
pub trait LogHandler: Send + Sync {
    fn log(&self, level: Level, message: String);
}

#[uniffi::export]
fn log_to(handler: Box<dyn LogHandler>) {
    logging::set_handler(Some(Box::new(move |level, message| handler.log(level, message.into()))));
}

#[uniffi::export]
fn log_to_stderr() {
    logging::set_handler(None);
}
