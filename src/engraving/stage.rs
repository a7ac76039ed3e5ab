//! A result that is kept until its inputs change.

use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use crate::{Error, Progress, Result};

/// The work that an update may do. It fails with [`Error::Cancelled`] where it needs more.
#[derive(Clone, Copy)]
pub(super) enum Budget<'a> {
    /// Every stage must be kept.
    Nothing,
    /// Curves may be edited, if encoding their tiles should take less than this.
    #[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "only the viewer has a frame to keep to"))]
    Edit(Duration),
    /// Files may be read and maps encoded.
    Unlimited(&'a Progress),
}

impl Budget<'_> {
    /// Permission to read or encode, with the progress to report to.
    pub fn for_slow_work(&self) -> Result<&Progress> {
        match self {
            Self::Unlimited(progress) => progress.check().map(|()| *progress),
            _ => Err(Error::Cancelled),
        }
    }

    /// Permission for an edit that should take `estimate`, which is `None` if it is not known.
    pub fn for_edit(&self, estimate: Option<Duration>) -> Result<()> {
        match self {
            Self::Edit(limit) if estimate.is_some_and(|time| time < *limit) => Ok(()),
            _ => self.for_slow_work().map(drop),
        }
    }
}

/// An output with the inputs that it was made from.
#[derive(Clone, Debug)]
pub(super) struct Stage<Inputs, Output> {
    pub inputs: Inputs,
    pub output: Output,
}

impl<Inputs: PartialEq, Output: Clone> Stage<Inputs, Output> {
    /// The output of any `old` stage that had these inputs, and otherwise what `make` gives.
    pub fn run<'a>(
        old: impl IntoIterator<Item = &'a Self>,
        inputs: Inputs,
        make: impl FnOnce(&Inputs) -> Result<Output>,
    ) -> Result<Self>
    where
        Self: 'a,
    {
        let kept = old.into_iter().find(|old| old.inputs == inputs);
        let output = kept.map_or_else(|| make(&inputs), |kept| Ok(kept.output.clone()))?;
        Ok(Self { inputs, output })
    }
}

/// One stage's output as the input of a later one. It equals only itself, which takes no time to check.
#[derive(Debug)]
pub(super) struct Shared<T>(pub Arc<T>);

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
