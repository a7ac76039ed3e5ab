//! Which pieces can show in a square.
//!
//! The nearest curve need not win, and the profile may change after encoding. But under every profile that
//! deepens toward the curve, a cut hides another where its radius r is no smaller and its d / r no larger. With a
//! pattern not even that holds, as any cut may show through another's gaps.

use glam::{IVec2, Vec2, Vec4};

use crate::map::decode::sweep::{BESIDE, Sweep};
use crate::map::layout::PackedSweep;
use crate::map::slice::FAR_BEYOND_RIM;

/// A pixel's filter must see a mitre that lies this many texels outside its cell.
const FILTER_MARGIN: f32 = 0.25;

#[derive(Clone, Copy)]
pub(super) struct Square {
    pub corner: IVec2,
    pub side: i32,
}

/// A piece as seen from a square's corners, clockwise.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub index: u32,
    pub first: Sweep,
    /// d - r
    pub beyond_rim: Vec4,
    min_distance: f32,
    radius_range: [f32; 2],
    /// How far it is from straight, in the curve and in its radius.
    sag: f32,
}

/// The least and the greatest radius of a piece.
pub(super) fn radius_range(piece: &PackedSweep) -> [f32; 2] {
    let [start, b, a, _] = piece.radii;
    [start + b.min(2.0 * b + a).min(0.0), start + b.max(2.0 * b + a).max(0.0)]
}

impl Candidate {
    pub fn new(index: u32, piece: &PackedSweep, corners: [Sweep; 4]) -> Self {
        Self {
            index,
            first: corners[0],
            beyond_rim: corners.map(|sweep| sweep.beyond_rim()).into(),
            min_distance: Vec4::from(corners.map(|sweep| sweep.distance)).min_element(),
            radius_range: radius_range(piece),
            sag: 0.25 * (piece.segment.a.length() + piece.radii[2].abs()),
        }
    }

    /// How far d - r can lie below the blend of its corners: by its curvature, or by its slope of 1.
    fn dip(&self, side: f32) -> f32 {
        (0.25 * side * side / (self.min_distance - 0.71 * side).max(1e-6)).min(0.71 * side)
    }

    /// How far it can lie above that blend. Beside a straight piece it is convex, and never does.
    fn bulge(&self, side: f32) -> f32 {
        (2.0 * self.sag).min(0.35 * side) + 1e-3
    }

    fn hides(&self, other: &Self, side: f32, has_patterns: bool) -> bool {
        let leads = |lead: Vec4| {
            let (least, most) = (lead.min_element(), lead.max_element());
            least > other.dip(side) + self.bulge(side) + FILTER_MARGIN * (most - least) / side
        };
        let is_outside = other.beyond_rim.min_element() > other.dip(side);
        let is_wider = self.radius_range[0] >= other.radius_range[1] * (1.0 - 1e-6);
        let in_other_radii = self.beyond_rim * (other.radius_range[0] / self.radius_range[1].max(1e-6));
        leads(other.beyond_rim - self.beyond_rim)
            && (is_outside || (!has_patterns && is_wider && leads(other.beyond_rim - in_other_radii)))
    }
}

/// Whether the whole square lies so far past a joint of the piece that its neighbour there does better.
fn hands_over(piece: &PackedSweep, square: Square) -> bool {
    let (side, segment) = (square.side as f32, &piece.segment);
    let start = segment.start_from(square.corner, Vec2::ZERO);
    let end = start + 2.0 * segment.b + segment.a;
    // Whether d - r falls throughout the square as its place on the curve moves on from `point`.
    let falls = |point: Vec2, tangent: Vec2, flare: f32| {
        let (x, y) =
            (side * Vec4::new(0.0, 1.0, 1.0, 0.0) - point.x, side * Vec4::new(0.0, 0.0, 1.0, 1.0) - point.y);
        let (distances, flare) = ((x * x + y * y).sqrt(), flare - 2.0 * BESIDE);
        let nearest = point.distance(point.clamp(Vec2::ZERO, Vec2::splat(side)));
        let growth = flare * if flare > 0.0 { Vec4::splat(nearest) } else { distances };
        (x * tangent.x + y * tangent.y + growth).min_element() > 1e-3
    };
    let along = |point: Vec2, t: f32, sign: f32| {
        let (tangent, speed) = (segment.b + segment.a * t).normalize_and_length();
        falls(point, sign * tangent, sign * (piece.radii[1] + piece.radii[2] * t) / speed)
    };
    (piece.follows() && along(start, 0.0, -1.0) && along(end, 1.0, -1.0))
        || (piece.onward() != Vec2::ZERO
            && falls(end, piece.onward(), piece.radii[3])
            && along(end, 1.0, 1.0)
            && along(start, 0.0, 1.0))
}

pub(super) fn prune(list: &mut Vec<Candidate>, pieces: &[PackedSweep], square: Square, has_patterns: bool) {
    let side = square.side as f32;
    list.retain(|candidate| candidate.beyond_rim.min_element() - candidate.dip(side) < FAR_BEYOND_RIM);
    if list.len() < 2 {
        return;
    }
    let deepest_at = |corner: usize| {
        list.iter().min_by(|one, other| one.beyond_rim[corner].total_cmp(&other.beyond_rim[corner])).copied()
    };
    let winners = [0, 1, 2, 3].map(deepest_at);
    list.retain(|candidate| {
        !hands_over(&pieces[candidate.index as usize], square)
            && !winners.iter().flatten().any(|winner| winner.hides(candidate, side, has_patterns))
    });
}
