//! Runs library code that may panic, stall or recurse deeply on odd input.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Once, mpsc};
use std::thread;
use std::time::Duration;

const THREAD_NAME: &str = "graver-guard";
/// Enough for the deepest nesting that the readers allow. Untouched pages cost nothing.
const STACK_BYTES: usize = 64 << 20;

type Job = Box<dyn FnOnce() + Send>;

thread_local! {
    /// Kept between jobs, since a map has one job for each of its regions.
    static WORKER: RefCell<Option<mpsc::Sender<Job>>> = const { RefCell::new(None) };
}

/// The result of `job`, or `None` if it panics or outlasts `patience`. A job that is given up on
/// runs to its end in the background.
pub(crate) fn run<T: Send + 'static>(
    patience: Duration,
    job: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let worker = WORKER.take().or_else(spawn_worker)?;
    let (sender, receiver) = mpsc::channel();
    let report = move || drop(sender.send(panic::catch_unwind(AssertUnwindSafe(job)).ok()));
    worker.send(Box::new(report)).ok()?;
    let outcome = receiver.recv_timeout(patience).ok()?;
    WORKER.set(Some(worker));
    outcome
}

fn spawn_worker() -> Option<mpsc::Sender<Job>> {
    silence_caught_panics();
    let (sender, jobs) = mpsc::channel::<Job>();
    let builder = thread::Builder::new().name(THREAD_NAME.into()).stack_size(STACK_BYTES);
    builder.spawn(move || jobs.into_iter().for_each(|job| job())).ok()?;
    Some(sender)
}

/// Callers report a failure in their own words. `RUST_BACKTRACE=full` brings the panic's message back.
fn silence_caught_panics() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if thread::current().name() != Some(THREAD_NAME)
                || std::env::var_os("RUST_BACKTRACE").is_some_and(|level| level == "full")
            {
                previous(info);
            }
        }));
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_goes_on_after_a_panic_and_after_a_stall() {
        let ample = Duration::from_secs(60);
        assert_eq!(run(ample, || -> u8 { panic!("odd input") }), None);
        let (_hold, stall) = mpsc::channel::<u8>();
        assert_eq!(run(Duration::from_millis(10), move || stall.recv()), None);
        assert_eq!(run(ample, || 7), Some(7));
    }
}
