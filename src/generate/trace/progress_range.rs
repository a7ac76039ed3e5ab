//! Shares one [`Progress`] among stages of unequal length.

use crate::{Progress, Result};

const STEPS: usize = 1000;

/// A range of the progress bar.
#[derive(Clone, Copy)]
pub(super) struct ProgressRange<'a> {
    progress: &'a Progress,
    from: f32,
    to: f32,
}

impl<'a> ProgressRange<'a> {
    pub fn new(progress: &'a Progress) -> Self {
        progress.expect(STEPS);
        Self { progress, from: 0.0, to: 1.0 }
    }

    /// The part between two shares of this range.
    pub fn part(&self, from: f32, to: f32) -> Self {
        Self { progress: self.progress, from: self.overall(from), to: self.overall(to) }
    }

    /// Advances to a share of this range, never backwards. Fails once the work is cancelled.
    pub fn advance_to(&self, share: f32) -> Result<()> {
        while self.progress.share().is_some_and(|done| done < self.overall(share).min(1.0)) {
            self.progress.advance();
        }
        self.check()
    }

    /// Fails once the work is cancelled.
    pub fn check(&self) -> Result<()> {
        self.progress.check()
    }

    fn overall(&self, share: f32) -> f32 {
        self.from + share * (self.to - self.from)
    }
}
