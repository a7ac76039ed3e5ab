//! One run of linesweeper, which finds the faces between curves and keeps curves as curves.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering};

use kurbo::{Affine, BezPath};
use linesweeper::topology::{Topology, WindingNumber};

use crate::Progress;
use crate::base::guard;

/// The steps that the sweeps of one operation may still take. Clones share them.
#[derive(Clone)]
pub(super) struct Budget {
    steps_left: Arc<AtomicIsize>,
    progress: Progress,
}

impl Budget {
    pub fn new(steps: usize, progress: &Progress) -> Self {
        Self { steps_left: Arc::new((steps as isize).into()), progress: progress.clone() }
    }

    /// Whether the work may go on.
    pub fn spend(&self, steps: usize) -> bool {
        self.steps_left.fetch_sub(steps as isize, Ordering::Relaxed) > steps as isize
            && !self.progress.is_cancelled()
    }
}

thread_local! {
    /// linesweeper passes no state to [`Windings`], which is the only code of ours that runs during a sweep.
    static BUDGET: RefCell<Option<Budget>> = const { RefCell::new(None) };
}

/// The loops around the faces that are inside, all wound the same way about them. `paths` are closed and
/// tagged, and `is_inside` gets a face's winding numbers that are not zero, each after its tag and in their order.
///
/// `None` if the sweep fails or passes its budget.
pub(super) fn contours(
    paths: &[(BezPath, usize)],
    accuracy_px: f64,
    budget: &Budget,
    is_inside: impl Fn(&[(usize, i32)]) -> bool,
) -> Option<Vec<BezPath>> {
    BUDGET.set(Some(budget.clone()));
    let swept = |turn: Affine| {
        let turned: Vec<_> = paths.iter().map(|(path, tag)| (turn * path, *tag)).collect();
        let topology =
            Topology::<Windings>::from_paths(turned.iter().map(|(path, tag)| (path, *tag)), accuracy_px)
                .ok()?;
        let contours = topology.contours(|windings| is_inside(&windings.0)).into_contours();
        Some(contours.map(|contour| turn.inverse() * contour.path).collect())
    };
    // linesweeper 0.5 panics on some curves that end almost level with each other. Quarter turns lose no bits.
    let turns = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)]
        .map(|(cos, sin)| Affine::new([cos, sin, -sin, cos, 0.0, 0.0]));
    turns.into_iter().find_map(|turn| guard::catch(|| swept(turn)).flatten())
}

/// The winding numbers that are not zero, each after its tag, in the order of the tags.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Windings(Vec<(usize, i32)>);

impl WindingNumber for Windings {
    type Tag = usize;

    fn single(tag: usize, positive: bool) -> Self {
        if !BUDGET.with_borrow(|budget| budget.as_ref().is_some_and(|budget| budget.spend(1))) {
            guard::unwind();
        }
        Self(vec![(tag, if positive { 1 } else { -1 })])
    }

    fn of_tag(&self, tag: usize) -> Self {
        Self(self.0.iter().copied().filter(|entry| entry.0 == tag).collect())
    }
}

impl std::ops::AddAssign for Windings {
    fn add_assign(&mut self, other: Self) {
        for (tag, turns) in other.0 {
            match self.0.binary_search_by_key(&tag, |entry| entry.0) {
                Ok(at) if self.0[at].1 == -turns => drop(self.0.remove(at)),
                Ok(at) => self.0[at].1 += turns,
                Err(at) => self.0.insert(at, (tag, turns)),
            }
        }
    }
}

impl std::ops::Add for Windings {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}
