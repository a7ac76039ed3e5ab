//! Areas and the Boolean operations on them, through linesweeper, which keeps curves as curves.

use std::cell::RefCell;

use kurbo::{BezPath, PathEl, Shape};
pub(crate) use linesweeper::FillRule;
use linesweeper::topology::{Contours, Topology, WindingNumber};

use super::{Frame, fit, tidy, to_path};
use crate::Progress;
use crate::base::guard;

/// As a share of the tolerance. Where a curve runs level, the sweep can slide a crossing along it by
/// the square root of this times its radius.
const SWEEP_ACCURACY: f64 = 1e-5;

/// Crossings can grow with the square of the input. This bounds the memory that they take.
const CROSSING_STEPS: usize = 2_000_000;
const STEPS_PER_CURVE: usize = 20;

thread_local! {
    /// The steps that this thread's sweep may still take, and the work that it is part of. linesweeper
    /// passes no state to [`Windings`], which is the only code of ours that runs during a sweep.
    static BUDGET: RefCell<(usize, Progress)> = RefCell::default();
}

/// A set of points, as closed loops of lines and quadratics that do not cross and have the inside
/// on their positive side.
#[derive(Clone, Debug, Default)]
pub(crate) struct Area {
    pub(super) boundary: BezPath,
}

/// Every operation gives `None` where the sweep fails, passes its budget or is cancelled.
impl Area {
    /// What `path` paints. Open subpaths are closed with a line.
    pub fn painted_by(path: &BezPath, rule: FillRule, frame: &Frame) -> Option<Self> {
        let drawn = Self::unresolved(path, frame);
        let swept = Self::sweep(vec![(drawn.boundary.clone(), 0)], frame, move |topology| {
            topology.contours(|windings| windings.0.iter().any(|&(_, turns)| rule.is_inside(turns)))
        })?;
        // If the sweep changed neither length nor area, the path does not cross itself and is kept exactly.
        let measure = |area: &Self| {
            (area.boundary.perimeter(frame.tolerance_px * SWEEP_ACCURACY), area.boundary.area())
        };
        let ((drawn_px, drawn_px2), (swept_px, swept_px2)) = (measure(&drawn), measure(&swept));
        let is_same = (drawn_px - swept_px).abs() < frame.tolerance_px
            && (drawn_px2 - swept_px2).abs() < SWEEP_ACCURACY * frame.tolerance_px * swept_px;
        Some(if is_same { drawn } else { swept })
    }

    /// The loops of `path` as they are, overlaps and all: the stand-in when the sweep fails.
    pub fn unresolved(path: &BezPath, frame: &Frame) -> Self {
        let mut closed = BezPath::new();
        for subpath in path.subpaths().filter(|subpath| matches!(subpath, [PathEl::MoveTo(_), _, ..])) {
            closed.extend(subpath.iter().copied().filter(|element| *element != PathEl::ClosePath));
            closed.close_path();
        }
        // linesweeper 0.5 misses some crossings of long cubics, but not those of their quadratics.
        let mut boundary = BezPath::new();
        for subpath in frame.confine(&closed).subpaths() {
            let segments = fit::segments(kurbo::segments(subpath.iter().copied()), frame.tolerance_px);
            boundary.extend(to_path(&segments));
        }
        if boundary.area() < 0.0 {
            boundary = boundary.reverse_subpaths();
        }
        Self { boundary }
    }

    pub fn union(mut areas: Vec<Self>, frame: &Frame) -> Option<Self> {
        if areas.len() <= 1 {
            return Some(areas.pop().unwrap_or_default());
        }
        let paths = areas.into_iter().map(|area| (area.boundary, 0)).collect();
        Self::sweep(paths, frame, |topology| topology.contours(|windings| !windings.0.is_empty()))
    }

    pub fn intersection(&self, other: &Self, frame: &Frame) -> Option<Self> {
        let paths = vec![(self.boundary.clone(), 0), (other.boundary.clone(), 1)];
        Self::sweep(paths, frame, |topology| topology.contours(|windings| windings.0.len() == 2))
    }

    /// The area that `select` picks from the arrangement of closed, tagged `paths`.
    pub(super) fn sweep(
        paths: Vec<(BezPath, usize)>,
        frame: &Frame,
        select: impl FnOnce(&Topology<Windings>) -> Contours,
    ) -> Option<Self> {
        let curves: usize = paths.iter().map(|(path, _)| path.elements().len()).sum();
        let tolerance_px = frame.tolerance_px;
        BUDGET.set((CROSSING_STEPS + STEPS_PER_CURVE * curves, frame.progress.clone()));
        let contours = guard::catch(|| {
            let tagged = paths.iter().map(|(path, tag)| (path, *tag));
            Topology::from_paths(tagged, SWEEP_ACCURACY * tolerance_px).ok().map(|topology| select(&topology))
        })??;
        let mut boundary: BezPath =
            contours.contours().flat_map(|contour| tidy::closed_loop(&contour.path, tolerance_px)).collect();
        if boundary.area() < 0.0 {
            boundary = boundary.reverse_subpaths();
        }
        boundary.is_finite().then_some(Self { boundary })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.boundary.elements().is_empty()
    }
}

/// The winding numbers that are not zero, each after its tag, in the order of the tags.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Windings(pub Vec<(usize, i32)>);

impl WindingNumber for Windings {
    type Tag = usize;

    fn single(tag: usize, positive: bool) -> Self {
        let must_stop = BUDGET.with_borrow_mut(|(steps_left, progress)| {
            *steps_left = steps_left.saturating_sub(1);
            *steps_left == 0 || progress.is_cancelled()
        });
        if must_stop {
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
