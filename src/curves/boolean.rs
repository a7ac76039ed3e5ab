//! Areas and the Boolean operations on them, through linesweeper, which keeps curves as curves.

use std::cell::Cell;
use std::time::Duration;

use kurbo::{BezPath, Line, ParamCurve, PathEl, PathSeg, Point, Shape};
pub(crate) use linesweeper::FillRule;
use linesweeper::topology::{Topology, WindingNumber};

use super::frame::control_box;
use super::{Frame, Segment, guard};

/// The sweep moves curves by up to this share of the tolerance, far too little to see as a kink.
const SWEEP_ACCURACY: f64 = 1e-3;
const PATIENCE: Duration = Duration::from_secs(20);
const PATIENCE_PER_CURVE: Duration = Duration::from_millis(1);
/// Crossings can grow with the square of the input. This bounds the memory that they take.
const CROSSING_STEPS: usize = 20_000_000;
const STEPS_PER_CURVE: usize = 50;

thread_local! {
    static STEPS_LEFT: Cell<usize> = const { Cell::new(0) };
}

/// A set of points, as closed loops that do not cross and have the inside on their positive side.
#[derive(Clone, Debug, Default)]
pub(crate) struct Area {
    pub(super) boundary: BezPath,
}

/// Every operation gives `None` where the sweep fails.
impl Area {
    /// What `path` paints. Open subpaths are closed with a line.
    pub fn painted_by(path: &BezPath, rule: FillRule, frame: &Frame) -> Option<Self> {
        Self::sweep(vec![(Self::unresolved(path, frame).boundary, 0)], frame, move |topology| {
            topology.contours(|windings| windings.0.iter().any(|&(_, turns)| rule.is_inside(turns)))
        })
    }

    /// The loops of `path` as they are, overlaps and all: the stand-in when the sweep fails.
    pub fn unresolved(path: &BezPath, frame: &Frame) -> Self {
        let mut closed = BezPath::new();
        for subpath in path.subpaths().filter(|subpath| matches!(subpath, [PathEl::MoveTo(_), _, ..])) {
            closed.extend(subpath.iter().copied().filter(|element| *element != PathEl::ClosePath));
            closed.close_path();
        }
        let mut boundary = frame.confine(&closed);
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
        select: impl FnOnce(&Topology<Windings>) -> linesweeper::topology::Contours + Send + 'static,
    ) -> Option<Self> {
        let curves: usize = paths.iter().map(|(path, _)| path.elements().len()).sum();
        let tolerance_px = frame.tolerance_px;
        let contours = guard::run(PATIENCE + PATIENCE_PER_CURVE.mul_f64(curves as f64), move || {
            STEPS_LEFT.set(CROSSING_STEPS + STEPS_PER_CURVE * curves);
            let tagged = paths.iter().map(|(path, tag)| (path, *tag));
            Topology::from_paths(tagged, SWEEP_ACCURACY * tolerance_px).ok().map(|topology| select(&topology))
        })??;
        let mut boundary = BezPath::new();
        for contour in contours.contours() {
            boundary.extend(tidy_loop(&contour.path, tolerance_px));
        }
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
        // The only way to stop the sweep from within; the guard catches it.
        STEPS_LEFT.set(STEPS_LEFT.get().checked_sub(1).expect("the curves cross too often"));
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

/// A closed loop without the steps, spikes and slivers that rounding leaves. They have no area to
/// speak of, yet each would be cut at the profile's full width.
fn tidy_loop(path: &BezPath, tolerance_px: f64) -> BezPath {
    let mut curves = std::collections::VecDeque::<PathSeg>::new();
    for mut curve in path.segments() {
        if let Some(last) = curves.back() {
            curve = starting_at(curve, last.end());
        }
        while let Some(shortcut) = curves.back().and_then(|&last| skip_spike(last, curve, tolerance_px)) {
            curves.pop_back();
            curve = shortcut;
        }
        if control_box(curve).size().max_side() > tolerance_px {
            curves.push_back(curve);
        }
    }
    while curves.len() > 2 {
        let Some(shortcut) = skip_spike(curves[curves.len() - 1], curves[0], tolerance_px) else { break };
        curves.pop_back();
        curves[0] = shortcut;
        if control_box(shortcut).size().max_side() <= tolerance_px {
            curves.pop_front();
        }
    }
    let mut tidy = BezPath::new();
    if let Some(last) = curves.back() {
        tidy.move_to(last.end());
        tidy.extend(curves.iter().map(PathSeg::as_path_el));
    }
    let length_px: f64 = curves.iter().map(|&curve| control_box(curve).size().to_vec2().length()).sum();
    if tidy.area().abs() > tolerance_px * length_px / 2.0 { tidy } else { BezPath::new() }
}

fn starting_at(curve: PathSeg, p0: Point) -> PathSeg {
    match curve {
        PathSeg::Line(line) => Line { p0, ..line }.into(),
        PathSeg::Quad(quad) => kurbo::QuadBez { p0, ..quad }.into(),
        PathSeg::Cubic(cubic) => kurbo::CubicBez { p0, ..cubic }.into(),
    }
}

/// The line that is left of two lines, if the second runs back along the first.
fn skip_spike(first: PathSeg, second: PathSeg, tolerance_px: f64) -> Option<PathSeg> {
    let (PathSeg::Line(out), PathSeg::Line(back)) = (first, second) else { return None };
    let touches = |line, point| Segment::Line(line).nearest(point).distance(point) <= tolerance_px;
    let turns_back = (out.p1 - out.p0).dot(back.p1 - back.p0) < 0.0;
    (turns_back && (touches(out, back.p1) || touches(back, out.p0)))
        .then(|| Line::new(out.p0, back.p1).into())
}
