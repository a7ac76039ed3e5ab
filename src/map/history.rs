//! Which parts of a map its last edits changed, so that a copy on the GPU can catch up on just those.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::UVec2;

/// A copy that is further behind than this is uploaded whole.
const MAX_EDITS: usize = 64;

/// A rectangle of tiles in one slice. `high` is exclusive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DirtyRect {
    #[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "only uploads read it"))]
    pub slice: usize,
    pub low: UVec2,
    pub high: UVec2,
}

/// Names one state of one map. Clones that are edited differently never share a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision(u64);

impl Revision {
    fn next() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct History {
    pub revision: Revision,
    /// Each edit's rects, with the revision that it started from.
    edits: VecDeque<(Revision, Vec<DirtyRect>)>,
}

impl History {
    pub fn new() -> Self {
        Self { revision: Revision::next(), edits: VecDeque::new() }
    }

    pub fn record(&mut self, rects: Vec<DirtyRect>) {
        self.edits.drain(..self.edits.len().saturating_sub(MAX_EDITS - 1));
        self.edits.push_back((std::mem::replace(&mut self.revision, Revision::next()), rects));
    }

    /// All that changed after `revision`, or `None` if that is no recent state of this map.
    #[cfg(feature = "gpu")]
    pub fn since(&self, revision: Revision) -> Option<impl Iterator<Item = DirtyRect>> {
        let first = self
            .edits
            .iter()
            .map(|edit| edit.0)
            .chain([self.revision])
            .position(|known| known == revision)?;
        Some(self.edits.range(first..).flat_map(|edit| edit.1.iter().copied()))
    }
}
