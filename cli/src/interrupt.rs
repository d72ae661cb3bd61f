//! Freeing a leased node when the command is told to stop.

use std::sync::Mutex;

use rimeid::Scope;

/// Held from a signal's arrival until it has ended the process.
static STOPPING: Mutex<()> = Mutex::new(());

/// Calls `close` on Ctrl-C or SIGTERM, and then ends as that signal would have.
///
/// It has a thread of its own, since the main one may be stuck writing to a full pipe. Where this
/// can't be set up, the lease just runs out.
pub fn close_on_signal(scope: Scope, close: impl FnOnce() + Send + 'static) {
    if scope == Scope::Fleet {
        let _ = watch(close);
    }
}

#[cfg(unix)]
fn watch(close: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let _stopping = STOPPING.lock();
            close();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}

/// Ctrl-Break, a closed console and shutdown end it in the same way.
#[cfg(windows)]
#[expect(unsafe_code)]
fn watch(close: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
    use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;

    static CLOSE: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);
    extern "system" fn stop(_event: u32) -> i32 {
        let _stopping = STOPPING.lock();
        if let Some(close) = CLOSE.lock().ok().and_then(|mut close| close.take()) {
            close();
        }
        std::process::exit(STATUS_CONTROL_C_EXIT)
    }

    if let Ok(mut slot) = CLOSE.lock() {
        *slot = Some(Box::new(close));
    }
    // SAFETY: the handler is a safe function, and its library is not unloaded.
    match unsafe { SetConsoleCtrlHandler(Some(stop), 1) } {
        0 => Err(std::io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// Never returns once a signal has come, so that the closed generator is not reported as a failure.
pub fn give_way() {
    drop(STOPPING.lock());
}
