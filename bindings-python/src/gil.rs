//! Calling into the core while other Python threads run.

use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::logging;

/// Each check takes the GIL, which a busy thread gives up only after 5 ms.
const CHECK_SIGNALS_EVERY: Duration = Duration::from_millis(40);

/// Runs what can block without the GIL, and then logs whatever it warned of.
pub fn released<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> rimeid::Result<T> + Send,
) -> PyResult<T> {
    let result = py.detach(work);
    logging::deliver(py)?;
    result.or_raise(py)
}

/// As [`released`], for long work that asks whether to go on. The answer is no once a signal
/// handler has raised, as that of Ctrl-C does.
///
/// Leaving the core's call to check and then calling again would restart its limit on waiting.
pub fn interruptibly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&mut dyn FnMut() -> bool) -> rimeid::Result<T> + Send,
) -> PyResult<T> {
    let mut signals = Ok(());
    let result = released(py, || {
        let mut checked_at = Instant::now();
        work(&mut || {
            if signals.is_ok() && checked_at.elapsed() >= CHECK_SIGNALS_EVERY {
                let check = |py: Python<'_>| logging::deliver(py).and_then(|()| py.check_signals());
                // A daemon thread can still be here when the interpreter is gone.
                signals = Python::try_attach(check).unwrap_or(Ok(()));
                checked_at = Instant::now();
            }
            signals.is_ok()
        })
    });
    signals.and(result)
}
