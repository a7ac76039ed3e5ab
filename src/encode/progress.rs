//! Lets another thread watch an encoding and stop it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

#[derive(Debug, Default)]
struct Counts {
    done: AtomicUsize,
    total: AtomicUsize,
    is_cancelled: AtomicBool,
}

/// Clones share their counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress(Arc<Counts>);

impl Progress {
    /// From 0 to 1, or `None` while the drawing is still being read.
    #[cfg(feature = "viewer")]
    pub fn share(&self) -> Option<f32> {
        let total = self.0.total.load(Relaxed);
        (total > 0).then(|| self.0.done.load(Relaxed) as f32 / total as f32)
    }

    #[cfg(any(feature = "viewer", test))]
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
    }

    pub(super) fn expect(&self, steps: usize) {
        self.0.total.store(steps, Relaxed);
    }

    pub(super) fn advance(&self) {
        self.0.done.fetch_add(1, Relaxed);
    }
}
