//! Runs other crates' code that may panic or recurse deeply on odd input.
//!
//! Nothing here outlives its call or changes the process: no thread is left running and no hook is set.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::thread;

/// Enough for the deepest nesting that the readers allow. Untouched pages cost nothing.
const STACK_BYTES: usize = 64 << 20;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Whether Graver will turn a panic on this thread into an error or a warning.
///
/// A parser that Graver depends on may panic on a damaged file. The process's panic hook still sees that,
/// and a program's own hook can call this to stay quiet about it.
pub fn is_catching_panics() -> bool {
    IS_CATCHING.get()
}

/// The result of `work`, or `None` if it panics or calls [`unwind`].
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Option<T> {
    let was_catching = IS_CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work)).ok();
    IS_CATCHING.set(was_catching);
    result
}

/// As [`catch`], on a thread with a deep stack. It has ended when this returns.
pub(crate) fn catch_on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    thread::scope(|scope| {
        let builder = thread::Builder::new().name("graver-reader".into()).stack_size(STACK_BYTES);
        builder.spawn_scoped(scope, || catch(work)).ok()?.join().ok()?
    })
}

/// Returns to the enclosing [`catch`] from a callback that has no other way out. No panic hook runs.
pub(crate) fn unwind() -> ! {
    panic::resume_unwind(Box::new(()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_goes_on_after_a_panic_and_after_an_unwind() {
        assert_eq!(catch_on_deep_stack(|| -> u8 { panic!("odd input") }), None);
        assert_eq!(catch(|| -> u8 { unwind() }), None);
        assert_eq!(catch_on_deep_stack(|| 7), Some(7));
        assert_eq!((catch(is_catching_panics), is_catching_panics()), (Some(true), false));
    }
}
