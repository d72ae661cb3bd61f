//! Letting a binding end a wait for the coordinator, on Ctrl-C or a cancelled context.

use std::cell::RefCell;
use std::rc::Rc;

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

pub(super) fn may_go_on() -> bool {
    // At exit, this thread's locals may be gone.
    GO_ON.try_with(|go_on| go_on.borrow().clone()).ok().flatten().is_none_or(|go_on| go_on())
}
