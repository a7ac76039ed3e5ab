//! The hybrid method's choice: a cell is interpolated only if that is close enough to the true curves.

use glam::{DVec2, IVec2, Vec2, Vec4};

use super::crossings::for_each_crossing;
use super::distance::{Reaches, TILE_CORNERS, Tile, corner_of, load};
use super::lists::{Candidate, Square, clear_lead};
use super::pieces::Pieces;
use super::signature::Signature;
use crate::map::decode::cut::cut;
use crate::map::decode::field::{self, Field};
use crate::map::layout::{ArcEnd, PackedArc, PackedCorner};

/// A curve that enters a cell passes at least this close to a corner.
const TOUCHING: f32 = 0.71;

/// The errors that a sample may show.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    radians: f32,
    texels: f32,
}

impl Limits {
    pub fn new(tolerance_degrees: f64) -> Self {
        // The worst error in a cell can be twice the worst at the middles of its edges.
        let radians = 0.5 * tolerance_degrees.to_radians() as f32;
        // As far as that angle moves a curve over half a texel.
        Self { radians, texels: 0.5 * radians }
    }

    /// Gradients that differ by less than this chord are interpolated within the limit, kinks included.
    fn spread(self) -> f32 {
        2.0 * self.radians
    }
}

/// What becomes of a cell.
pub(super) enum Verdict {
    Plain,
    Cut(PackedArc),
    List,
}

/// For a row of cells, one bit each.
pub(super) struct RowSurvey {
    pub within_reach: u32,
    /// One piece is nearest throughout.
    pub single: u32,
    /// No curve comes near, and the gradient hardly turns.
    pub even: u32,
}

/// Settles most of a row four cells at a time, from the corners alone.
pub(super) fn survey_row(tile: &Tile, row: usize, cell_reach: f32, limits: Limits) -> RowSurvey {
    let mut survey = RowSurvey { within_reach: 0, single: 0, even: 0 };
    for column in (0..TILE_CORNERS).step_by(4) {
        let first = row * TILE_CORNERS + column;
        let corners = [first, first + 1, first + TILE_CORNERS, first + TILE_CORNERS + 1];
        let (winner, x, y) =
            (load(&tile.winner, first), load(&tile.gradient_x, first), load(&tile.gradient_y, first));
        let (mut least, mut spread, mut single) = (Vec4::INFINITY, Vec4::ZERO, 15);
        for corner in corners {
            let distance = load(&tile.distance, corner);
            let lead = load(&tile.second_square, corner) - load(&tile.nearest_square, corner);
            let (dx, dy) = (load(&tile.gradient_x, corner) - x, load(&tile.gradient_y, corner) - y);
            least = least.min(distance);
            spread = spread.max(dx * dx + dy * dy);
            single &= (lead.cmpge(clear_lead(distance)) & load(&tile.winner, corner).cmpeq(winner)).bitmask();
        }
        let even = least.cmpgt(Vec4::splat(TOUCHING)) & spread.cmplt(Vec4::splat(limits.spread().powi(2)));
        survey.within_reach |= least.cmplt(Vec4::splat(cell_reach)).bitmask() << column;
        survey.single |= single << column;
        survey.even |= even.bitmask() << column;
    }
    survey
}

/// Judges the cell whose first corner is `index`, given the pieces that can be nearest in it.
pub(super) fn judge(tile: &Tile, index: usize, list: &[Candidate], all: &Pieces, limits: Limits) -> Verdict {
    if !is_one_smooth_curve(list, all, limits) {
        return Verdict::List;
    }
    let distance = Tile::around(&tile.distance, index);
    let (x, y) = (Tile::around(&tile.gradient_x, index), Tile::around(&tile.gradient_y, index));
    let mut ends = [None; 2];
    if distance.min_element() < TOUCHING && !find_ends(tile.origin + corner_of(index), list, all, &mut ends) {
        return Verdict::List;
    }
    let turn = (x * y.x - y * x.x).abs().max_element();
    let parallel = turn < limits.spread();
    let square = Square::of_cell(index);
    let truth = |sample_x: Vec4, sample_y: Vec4| {
        let reaches =
            list.iter().map(|c| c.piece.reaches(sample_x + square.corner.x, sample_y + square.corner.y));
        reaches.reduce(Reaches::nearer)
    };
    let holds_at = |sample_x: Vec4, sample_y: Vec4, decode: &dyn Fn(Vec2) -> Field| {
        let fields = [0, 1, 2, 3].map(|lane| decode(Vec2::new(sample_x[lane], sample_y[lane])));
        truth(sample_x, sample_y).is_some_and(|truth| agrees(&fields, truth, limits))
    };
    let corners =
        || field::corners([0, 1, 2, 3].map(|k| PackedCorner::new(distance[k], Vec2::new(x[k], y[k]))));
    let (middles_x, middles_y) = (Vec4::new(0.5, 1.0, 0.5, 0.0), Vec4::new(0.0, 0.5, 1.0, 0.5));

    match ends {
        [None, None] => {
            // Around a dot the gradient can be right at every sample by symmetry alone.
            let one_way = (x * x.x + y * y.x).min_element() > 0.5;
            let holds = one_way
                && (parallel || {
                    let corners = corners();
                    holds_at(middles_x, middles_y, &|p| field::plain(&corners, p))
                });
            if holds { Verdict::Plain } else { Verdict::List }
        }
        [Some(first), Some(second)] if first.edge != second.edge => {
            let signature = Signature::new(first, second);
            // The gradient along one line, with no end in sight, is the same everywhere.
            if let [Candidate { piece, .. }] = list
                && piece.a == Vec2::ZERO
                && (x * piece.b.x + y * piece.b.y).abs().max_element() < 1e-4 * piece.b.length()
            {
                return Verdict::Cut(signature.pack(signature.midpoint(), None));
            }
            let control = signature.control().unwrap_or(signature.midpoint());
            let (arc, corners) = (signature.pack(control, None), corners());
            let decode = |p: Vec2| cut(&corners, &[arc], p);
            let [a, b, c] = [0.2, 0.5, 0.8].map(|u| signature.point(control, u).as_vec2());
            let holds = holds_at(middles_x, middles_y, &decode)
                && holds_at(Vec4::new(a.x, b.x, c.x, 0.5), Vec4::new(a.y, b.y, c.y, 0.5), &decode);
            if holds { Verdict::Cut(arc) } else { Verdict::List }
        }
        _ => Verdict::List,
    }
}

/// Anything else has a ridge or a corner in the cell, which samples could miss.
fn is_one_smooth_curve(list: &[Candidate], all: &Pieces, limits: Limits) -> bool {
    /// Comparing is quadratic; a curve cut finer than this is not worth it.
    const MOST_PIECES: usize = 32;
    if list.len() == 1 || list.len() > MOST_PIECES {
        return list.len() == 1;
    }
    let joints = list.iter().flat_map(|candidate| &all.joints[candidate.piece.index as usize]);
    let onward = joints.filter(|joint| joint.turn_radians < limits.radians).filter_map(|joint| joint.onward);
    let linked_ends = onward.filter(|end| list.iter().any(|other| other.piece.index == end.piece)).count();
    linked_ends + 2 == 2 * list.len()
}

/// Finds where the listed pieces cross the cell's edges. Returns false if that is more than twice.
fn find_ends(cell: IVec2, list: &[Candidate], all: &Pieces, ends: &mut [Option<ArcEnd>; 2]) -> bool {
    let mut count = 0;
    for candidate in list {
        let piece = &all.pieces[candidate.piece.index as usize];
        for (axis, edges) in [(0, [3, 1]), (1, [0, 2])] {
            for_each_crossing(piece, axis, cell[axis]..=cell[axis] + 1, |line, t| {
                let point: DVec2 = piece.point(t) - cell.as_dvec2();
                let (edge, along) = (edges[usize::from(line > cell[axis])], point[1 - axis]);
                if (0.0..1.0).contains(&along) {
                    ends[count % 2] = Some(ArcEnd { edge, along, tangent: piece.tangent(t) });
                    count += 1;
                }
            });
        }
    }
    count <= 2
}

fn agrees(fields: &[Field; 4], truth: Reaches, limits: Limits) -> bool {
    let gather = |get: fn(&Field) -> f32| Vec4::from(fields.each_ref().map(get));
    let (x, y, distance) = (gather(|f| f.gradient.x), gather(|f| f.gradient.y), truth.squared.sqrt());
    let texels = Vec4::splat(limits.texels);
    let dot = x * truth.x + y * truth.y;
    // On the curve itself either side's gradient is right.
    let dot = Vec4::select(distance.cmplt(texels), dot.abs(), dot);
    let aligned = (x * truth.y - y * truth.x).abs().cmplt(limits.radians * dot);
    (aligned & (gather(|f| f.distance) - distance).abs().cmplt(texels)).all()
}
