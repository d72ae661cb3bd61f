//! Calling into the core while other Python threads run.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use rimeid::internal;

use crate::errors::OrRaise;
use crate::{leases, logging};

/// Each check takes the GIL, which a busy thread gives up only after 5 ms.
const CHECK_SIGNALS_EVERY: Duration = Duration::from_millis(40);

/// Runs brief work that can't fail without the GIL, and then logs whatever it warned of.
pub fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let result = py.detach(work);
    logging::deliver(py).map(|()| result)
}

/// As [`released`], for work that can wait for long, or take a lease. A wait for the coordinator
/// ends once a signal handler has raised, as that of Ctrl-C does. Other waits must ask `go_on`.
///
/// Leaving the core's call to check and then calling again would restart its limit on waiting.
pub fn interruptibly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&mut dyn FnMut() -> bool) -> rimeid::Result<T> + Send,
) -> PyResult<T> {
    leases::release_when_a_worker_ends(py)?;
    let (result, raised) = released(py, || {
        let signals =
            Rc::new(Signals { checked_at: Instant::now().into(), raised: RefCell::new(None) });
        // Greenlets take turns on one thread, so another call may keep this beyond its end.
        let shared = Rc::downgrade(&signals);
        let go_on = move || shared.upgrade().is_none_or(|signals| signals.go_on());
        let result = internal::interruptible(go_on, || work(&mut || signals.go_on()));
        (result, signals.raised.take())
    })?;
    raised.map_or_else(|| result.or_raise(py), Err)
}

struct Signals {
    checked_at: Cell<Instant>,
    raised: RefCell<Option<PyErr>>,
}

impl Signals {
    fn go_on(&self) -> bool {
        if self.raised.borrow().is_none() && self.checked_at.get().elapsed() >= CHECK_SIGNALS_EVERY
        {
            let check = |py: Python<'_>| logging::deliver(py).and_then(|()| py.check_signals());
            // A daemon thread can still be here when the interpreter is gone.
            if let Some(Err(raised)) = Python::try_attach(check) {
                self.raised.replace(Some(raised));
            }
            self.checked_at.set(Instant::now());
        }
        self.raised.borrow().is_none()
    }
}
