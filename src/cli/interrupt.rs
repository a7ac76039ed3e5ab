//! Ctrl+C during long work lets it remove its half-written file before the process ends.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

struct Signals {
    /// Outside long work, and for a second signal.
    ends_at_once: Arc<AtomicBool>,
    /// The number of the signal that came, or zero.
    caught: Arc<AtomicUsize>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals { ends_at_once: Arc::new(true.into()), caught: Arc::default() };
    for signal in [SIGINT, SIGTERM] {
        // Where this fails, the signal ends the process as it always does.
        let _ = flag::register_conditional_default(signal, signals.ends_at_once.clone())
            .and_then(|_| flag::register(signal, signals.ends_at_once.clone()))
            .and_then(|_| flag::register_usize(signal, signals.caught.clone(), signal as usize));
    }
    signals
});

pub fn is_pending() -> bool {
    SIGNALS.caught.load(SeqCst) != 0
}

/// Holds a signal back until `work` has returned, which it should do soon after [`is_pending`].
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    SIGNALS.ends_at_once.store(false, SeqCst);
    let outcome = work();
    SIGNALS.ends_at_once.store(true, SeqCst);
    if is_pending() {
        // Dying of the signal, unlike an exit status, also stops a shell's loop.
        let _ = low_level::emulate_default_handler(SIGNALS.caught.load(SeqCst) as i32);
    }
    outcome
}
