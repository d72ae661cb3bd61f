//! Waiting for the renewer, in a way that a binding can end on Ctrl-C or a cancelled context.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::{clock, os};

/// A thread that has not run for this long was frozen, and is not just waiting for a core.
const PAUSE: Duration = Duration::from_millis(500);

type Question = Rc<dyn Fn() -> bool>;

thread_local!(static GO_ON: RefCell<Option<Question>> = const { RefCell::new(None) });

/// Runs `action`, and asks `go_on` at least every 20 ms while it waits for a coordinator on this
/// thread. Once the answer is no, that wait fails and no lease is kept for it.
pub fn interruptible<T>(go_on: impl Fn() -> bool + 'static, action: impl FnOnce() -> T) -> T {
    struct Restore(Option<Question>);
    impl Drop for Restore {
        fn drop(&mut self) {
            GO_ON.set(self.0.take());
        }
    }

    let _restore = Restore(GO_ON.replace(Some(Rc::new(go_on))));
    action()
}

fn may_go_on() -> bool {
    // At exit, this thread's locals may be gone.
    GO_ON.try_with(|go_on| go_on.borrow().clone()).ok().flatten().is_none_or(|go_on| go_on())
}

/// Asks until there is an answer. `None` at the monotonic `deadline`, or if the wait is
/// interrupted.
pub(super) fn poll<T>(deadline: Duration, mut answer: impl FnMut() -> Option<T>) -> Option<T> {
    let started = clock::monotonic();
    loop {
        let now = clock::monotonic();
        let answer = answer();
        if answer.is_some() || now >= deadline || !may_go_on() {
            return answer;
        }
        let nap = now.saturating_sub(started) / 4;
        thread::sleep(nap.clamp(Duration::from_micros(100), Duration::from_millis(20)));
    }
}

/// Tells whether the process was frozen, as on Lambda, by the gaps between a thread's beats.
pub(super) struct Pulse {
    last: Duration,
    has_paused: bool,
}

impl Pulse {
    pub fn new() -> Self {
        Self { last: clock::monotonic(), has_paused: false }
    }

    /// Returns whether there has been no pause so far.
    pub fn beat(&mut self) -> bool {
        let before = std::mem::replace(&mut self.last, clock::monotonic());
        self.has_paused |= self.last.saturating_sub(before) > PAUSE;
        !self.has_paused
    }

    /// Runs `action`, and says whether it is known to have run without a pause. A thread that is
    /// blocked on a socket can't tell, so another beats for it.
    pub fn watch<T>(action: impl FnOnce() -> T) -> (T, bool) {
        let ((is_running, ended), (tell, verdict)) = (mpsc::channel::<()>(), mpsc::channel());
        let mut pulse = Self::new();
        let _ = os::spawn("rimeid-pulse", move || {
            while ended.recv_timeout(PAUSE / 10) == Err(RecvTimeoutError::Timeout) {
                pulse.beat();
            }
            let _ = tell.send(pulse.beat());
        });
        let result = action();
        drop(is_running);
        (result, verdict.recv().unwrap_or(false))
    }
}
