//! One discontinuity segment: from a position and a tangent at each end to a quadratic (Parilov 2009, 2.6).

use glam::DVec2;

use crate::map::layout::{ArcEnd, PackedArc, edge_point};

/// An arc that would stray less than this from its chord, in texels, is a line rather than invalid.
const NEARLY_STRAIGHT: f64 = 2e-3;
/// Straying less than this, it is a line at the precision of a stored control point.
const STRAIGHT: f64 = 1e-5;

/// The ends of an arc in their stored order: to the next edge, or across from edge 0 or 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Signature {
    pub ends: [ArcEnd; 2],
    pub points: [DVec2; 2],
}

/// Whether an arc is stored as running from edge `from` to edge `to`, and not the other way.
pub(super) fn runs_forward(from: u32, to: u32) -> bool {
    to == (from + 1) % 4 || to == from + 2
}

impl Signature {
    /// The ends may come in either order, and their tangents point either way.
    pub fn new(one: ArcEnd, other: ArcEnd) -> Self {
        let mut ends = if runs_forward(one.edge, other.edge) { [one, other] } else { [other, one] };
        let points = ends.map(ArcEnd::point);
        let chord = points[1] - points[0];
        for (end, way) in ends.iter_mut().zip([1.0, -1.0]) {
            // In at the start and out at the end. The chord settles a tangent that runs along the edge.
            let inward = 1.0 - 2.0 * edge_point(end.edge, 0.5);
            if end.tangent.dot(way * inward + 0.1 * chord) < 0.0 {
                end.tangent = -end.tangent;
            }
        }
        Self { ends, points }
    }

    pub fn runs_across(&self) -> bool {
        self.ends[1].edge == self.ends[0].edge + 2
    }

    /// The control point of the straight segment.
    pub fn midpoint(&self) -> DVec2 {
        self.points[0].midpoint(self.points[1])
    }

    /// Where the tangents meet, or `None` if the signature is invalid: they meet outside the cell or,
    /// as around an inflection, not between the ends.
    pub fn control(&self) -> Option<DVec2> {
        let chord = self.points[1] - self.points[0];
        let [first, last] = self.ends.map(|end| end.tangent.normalize());
        let stray = 0.25 * first.perp_dot(chord).abs().max(last.perp_dot(chord).abs());
        let legs = DVec2::new(chord.perp_dot(last), first.perp_dot(chord)) / first.perp_dot(last);
        let control = self.points[0] + legs.x * first;
        let in_cell = control.cmpge(DVec2::ZERO).all() && control.cmple(DVec2::ONE).all();
        // A much shorter leg would turn the tangent so abruptly that it shows as a corner.
        let balanced = legs.min_element() > 0.02 * legs.max_element().abs();
        if stray >= STRAIGHT && in_cell && balanced {
            Some(control)
        } else {
            (stray < NEARLY_STRAIGHT).then(|| self.midpoint())
        }
    }

    pub fn point(&self, control: DVec2, u: f64) -> DVec2 {
        self.points[0].lerp(control, u).lerp(control.lerp(self.points[1], u), u)
    }

    /// `other` is the cell's other arc, if it has one, with its control point.
    pub fn pack(&self, control: DVec2, other: Option<(&Signature, DVec2)>) -> PackedArc {
        let centre_u = if self.runs_across() { self.centre_u(control, other) } else { 0.0 };
        PackedArc::new(self.ends, control, centre_u)
    }

    /// The parameter at which this arc meets the spoke between the other two edges.
    fn centre_u(&self, control: DVec2, other: Option<(&Signature, DVec2)>) -> f64 {
        let first_edge = 1 - self.ends[0].edge;
        let [from, to] = [first_edge, first_edge + 2].map(|edge| {
            let end = other.and_then(|(other, _)| other.ends.into_iter().find(|end| end.edge == edge));
            end.map_or(edge_point(edge, 0.5), ArcEnd::point)
        });
        let meet = |from: DVec2, direction: DVec2, points: [DVec2; 3]| {
            let [c0, c1, c2] = points.map(|point| direction.perp_dot(point - from));
            let root = (c1 * c1 - c0 * c2).max(0.0).sqrt().copysign(c2 - c0);
            (-c0 / (c1 - c0 + root)).clamp(0.0, 1.0)
        };
        let mine = [self.points[0], control, self.points[1]];
        let Some((other, other_control)) = other.filter(|(other, _)| other.runs_across()) else {
            return meet(from, to - from, mine);
        };
        // Two arcs cross: bisect for the point of this one that is on the other.
        let beyond = |u: f64| {
            let (p, along) = (self.point(control, u), self.points[1] - self.points[0]);
            let axis = if self.ends[0].edge == 0 { DVec2::Y } else { DVec2::X };
            let on_other = other.point(other_control, meet(p, axis, [from, other_control, to]));
            (p - on_other).dot(axis) * along.dot(axis) > 0.0
        };
        let halve = |(low, high): (f64, f64), _| {
            let middle = 0.5 * (low + high);
            if beyond(middle) { (low, middle) } else { (middle, high) }
        };
        (0..20).fold((0.0, 1.0), halve).0
    }
}
