//! Keeps the core's warnings and notes until JavaScript asks for them. It can't be called from the
//! logger, which runs on any thread and in the middle of a draw.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock, PoisonError};

use log::{Level, LevelFilter, Log, Metadata, Record};

/// Bounds the memory used while every JavaScript thread is busy.
const MOST_KEPT: usize = 100;

/// The warnings and errors, and then the notes, which are all below that level.
static WAITING: Mutex<[Vec<String>; 2]> = Mutex::new([Vec::new(), Vec::new()]);
static ARE_WAITING: AtomicBool = AtomicBool::new(false);
static LOGGER: OnceLock<Logger> = OnceLock::new();

struct Logger {
    wake: fn(),
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target() == "rimeid"
    }

    fn log(&self, record: &Record<'_>) {
        if self.enabled(record.metadata()) {
            let message = std::fmt::format(*record.args());
            let mut waiting = WAITING.lock().unwrap_or_else(PoisonError::into_inner);
            let kept = &mut waiting[usize::from(record.level() > Level::Warn)];
            if kept.len() < MOST_KEPT || record.level() == Level::Error {
                kept.push(message);
            }
            ARE_WAITING.store(true, Relaxed);
            drop(waiting);
            (self.wake)();
        }
    }

    fn flush(&self) {}
}

/// Starts keeping warnings, and calls `wake` after each. Only the first call has any effect.
pub fn collect(wake: fn()) {
    if log::set_logger(LOGGER.get_or_init(|| Logger { wake })).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

#[inline]
pub(crate) fn are_waiting() -> bool {
    ARE_WAITING.load(Relaxed)
}

pub(crate) fn take() -> [Vec<String>; 2] {
    let mut waiting = WAITING.lock().unwrap_or_else(PoisonError::into_inner);
    ARE_WAITING.store(false, Relaxed);
    std::mem::take(&mut waiting)
}
