//! Defers Ctrl+C during long work, so that a half-written file is removed before the process ends.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

struct Signals {
    /// True outside long work, and after a first signal.
    ends_at_once: Arc<AtomicBool>,
    /// The number of the signal that came, or zero.
    caught: Arc<AtomicUsize>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals { ends_at_once: Arc::new(true.into()), caught: Arc::default() };
    for signal in [SIGINT, SIGTERM] {
        // If registering fails, the signal keeps its default action.
        let _ = flag::register_conditional_default(signal, signals.ends_at_once.clone())
            .and_then(|_| flag::register(signal, signals.ends_at_once.clone()))
            .and_then(|_| flag::register_usize(signal, signals.caught.clone(), signal as usize));
    }
    signals
});

pub fn is_pending() -> bool {
    SIGNALS.caught.load(SeqCst) != 0
}

/// Defers a signal until `work` returns. `work` should poll [`is_pending`] and stop early.
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    SIGNALS.ends_at_once.store(false, SeqCst);
    let outcome = work();
    SIGNALS.ends_at_once.store(true, SeqCst);
    if is_pending() {
        // A shell stops its loop only if the process dies of the signal; an exit status would not do.
        let _ = low_level::emulate_default_handler(SIGNALS.caught.load(SeqCst) as i32);
    }
    outcome
}
