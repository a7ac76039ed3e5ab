//! Which parts of a map its last edits changed, so that a copy on the GPU can catch up on just those.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::UVec2;

use super::Grid;

/// A copy that is further behind than this is uploaded whole.
const MOST_EDITS: usize = 64;

/// A rectangle of corners in the last layer; `high` is just outside it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    pub low: UVec2,
    pub high: UVec2,
}

impl Patch {
    /// Its indices in a layer, a row at a time.
    pub fn rows(self, grid: &Grid) -> impl Iterator<Item = Range<usize>> {
        (self.low.y..self.high.y).map(move |y| {
            grid.index(self.low.with_y(y).as_ivec2())..grid.index(self.high.with_y(y).as_ivec2())
        })
    }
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
    /// Each edit's patches, with the revision that it started from.
    edits: VecDeque<(Revision, Vec<Patch>)>,
}

impl History {
    pub fn new() -> Self {
        Self { revision: Revision::next(), edits: VecDeque::new() }
    }

    pub fn record(&mut self, patches: Vec<Patch>) {
        self.edits.drain(..self.edits.len().saturating_sub(MOST_EDITS - 1));
        self.edits.push_back((std::mem::replace(&mut self.revision, Revision::next()), patches));
    }

    /// All that changed after `revision`, or `None` if that is no recent state of this map.
    #[cfg(feature = "gpu")]
    pub fn since(&self, revision: Revision) -> Option<impl Iterator<Item = Patch>> {
        let first = self
            .edits
            .iter()
            .map(|edit| edit.0)
            .chain([self.revision])
            .position(|known| known == revision)?;
        Some(self.edits.range(first..).flat_map(|edit| edit.1.iter().copied()))
    }
}
