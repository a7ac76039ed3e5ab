//! The hybrid method's choice: a cell is interpolated only if that is close enough to the true curves.

use glam::{DVec2, IVec2, Vec2, Vec4, Vec4Swizzles};
use multiversion::multiversion;

use super::crossings::for_each_crossing;
use super::distance::{
    Distances, LocalPiece, TILE_AREA, TILE_CORNERS, Tile, TileField, corner_of, fast_max, fast_min,
};
use super::lists::{Candidate, Square, leads_throughout};
use super::pieces::Pieces;
use super::signature::Signature;
use crate::map::decode::cut::cut;
use crate::map::decode::field::{self, Corners, Field, TINY};
use crate::map::layout::{ArcEnd, CellKind, PackedArc};

/// A curve that enters a cell passes at least this close to a corner.
const TOUCHING: f32 = 0.71;

/// The errors that a sample may show.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub radians: f32,
    pub texels: f32,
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

/// What the corners alone say about a cell. Most cells need nothing more.
pub(super) mod survey {
    pub const WITHIN_REACH: u8 = 1;
    /// One piece is nearest throughout.
    pub const SINGLE: u8 = 2;
    /// No curve comes near, and the gradient hardly turns.
    pub const EVEN: u8 = 4;
}

/// The bits of [`survey`] for each cell of a tile, by its first corner.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn survey_tile(
    field: &TileField,
    has_curves: bool,
    cell_reach: f32,
    limits: Limits,
) -> [u8; TILE_AREA] {
    let mut bits = [0; TILE_AREA];
    for (first, bits) in bits.iter_mut().enumerate() {
        let gradient = |corner: usize| Vec2::new(field.gradient_x[corner], field.gradient_y[corner]);
        let (mut nearest, mut spread, mut one_winner) = (f32::INFINITY, 0.0, true);
        let (mut min_lead, mut max_lead) = (f32::INFINITY, 0.0);
        for step in [0, 1, TILE_CORNERS, TILE_CORNERS + 1] {
            let corner = first + step;
            let lead = field.second_square[corner] - field.nearest_square[corner];
            nearest = fast_min(nearest, field.distance[corner]);
            spread = fast_max(spread, gradient(corner).distance_squared(gradient(first)));
            (min_lead, max_lead) = (fast_min(min_lead, lead), fast_max(max_lead, lead));
            one_winner &= field.winner[corner] == field.winner[first];
        }
        let single = one_winner & leads_throughout(min_lead, max_lead, nearest, has_curves);
        let even = (nearest > TOUCHING) & (spread < limits.spread().powi(2));
        *bits = (u8::from(nearest < cell_reach) * survey::WITHIN_REACH)
            | (u8::from(single) * survey::SINGLE)
            | (u8::from(even) * survey::EVEN);
    }
    bits
}

/// A shortcut for cells beside one line and away from its ends. Interpolation is exact there, and the
/// corners' distances give the crossings.
fn judge_line(piece: &LocalPiece, distance: Vec4, x: Vec4, y: Vec4) -> Option<Verdict> {
    let (along, across) = (x * piece.b.x + y * piece.b.y, y * piece.b.x - x * piece.b.y);
    if piece.a != Vec2::ZERO || !along.abs().cmplt(1e-4 * across.abs()).all() {
        return None;
    }
    let positive = across.cmpgt(Vec4::ZERO).bitmask();
    let crossed = (positive ^ (positive >> 1 | positive << 3)) & 15;
    if crossed.count_ones() != 2 {
        return (crossed == 0).then_some(Verdict::Plain);
    }
    let shares = distance / (distance + distance.yzwx()).max(Vec4::splat(TINY));
    let end = |edge: u32| {
        let share = f64::from(shares[edge as usize]);
        ArcEnd { edge, along: if edge < 2 { share } else { 1.0 - share }, tangent: piece.b.as_dvec2() }
    };
    let signature = Signature::new(end(crossed.trailing_zeros()), end(crossed.ilog2()));
    Some(Verdict::Cut(signature.pack(signature.midpoint(), None)))
}

/// Judges the cell whose first corner is `index`, given the pieces that can be nearest in it.
pub(super) fn judge(tile: &Tile, index: usize, list: &[Candidate], all: &Pieces, limits: Limits) -> Verdict {
    if !is_one_smooth_curve(list, all, limits) {
        return Verdict::List;
    }
    let distance = Tile::around(&tile.field.distance, index);
    let (x, y) = (Tile::around(&tile.field.gradient_x, index), Tile::around(&tile.field.gradient_y, index));
    if let [Candidate { piece, .. }] = list
        && let Some(verdict) = judge_line(piece, distance, x, y)
    {
        return verdict;
    }
    let mut ends = [None; 2];
    if distance.min_element() < TOUCHING && !find_ends(tile.origin + corner_of(index), list, all, &mut ends) {
        return Verdict::List;
    }
    let turn = (x * y.x - y * x.x).abs().max_element();
    let parallel = turn < limits.spread();
    let square = Square::of_cell(index);
    let truth = |sample_x: Vec4, sample_y: Vec4| {
        let distances =
            list.iter().map(|c| c.piece.distances(sample_x + square.corner.x, sample_y + square.corner.y));
        distances.reduce(Distances::nearer)
    };
    let holds_at = |sample_x: Vec4, sample_y: Vec4, decoders: &[&dyn Fn(Vec2) -> Field]| {
        let points = [0, 1, 2, 3].map(|lane| Vec2::new(sample_x[lane], sample_y[lane]));
        truth(sample_x, sample_y)
            .is_some_and(|truth| decoders.iter().all(|decode| agrees(&points.map(decode), truth, limits)))
    };
    let corners = Corners::new(distance, x, y, CellKind::Plain, false);
    let (middles_x, middles_y) = (Vec4::new(0.5, 1.0, 0.5, 0.0), Vec4::new(0.0, 0.5, 1.0, 0.5));

    match ends {
        [None, None] => {
            // Around a dot, symmetry makes the samples agree though the cell is wrong, so gradients must point one way.
            let one_way = (x * x.x + y * y.x).min_element() > 0.5;
            let holds =
                one_way && (parallel || holds_at(middles_x, middles_y, &[&|p| field::plain(&corners, p)]));
            if holds { Verdict::Plain } else { Verdict::List }
        }
        [Some(first), Some(second)] if first.edge != second.edge => {
            let signature = Signature::new(first, second);
            let control = signature.control().unwrap_or(signature.midpoint());
            let arc = signature.pack(control, None);
            let signed = Corners { kind: CellKind::Cut, ..corners };
            // Decoders that other programs already ship take the triangles, so both ways must hold.
            let decode: [&dyn Fn(Vec2) -> Field; 2] =
                [&|p| field::plain(&signed, p), &|p| cut(&corners, &[arc], p)];
            let [a, b, c] = [0.2, 0.5, 0.8].map(|u| signature.point(control, u).as_vec2());
            let holds = (parallel || holds_at(middles_x, middles_y, &decode))
                && holds_at(Vec4::new(a.x, b.x, c.x, 0.5), Vec4::new(a.y, b.y, c.y, 0.5), &decode);
            if holds { Verdict::Cut(arc) } else { Verdict::List }
        }
        _ => Verdict::List,
    }
}

/// Whether the pieces form one smooth curve. If not, the cell has a ridge or a corner that samples could miss.
fn is_one_smooth_curve(list: &[Candidate], all: &Pieces, limits: Limits) -> bool {
    /// Comparing is quadratic; a curve cut finer than this is not worth it.
    const MAX_PIECES: usize = 32;
    if list.len() == 1 || list.len() > MAX_PIECES {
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

fn agrees(fields: &[Field; 4], truth: Distances, limits: Limits) -> bool {
    let gather = |get: fn(&Field) -> f32| Vec4::from(fields.each_ref().map(get));
    let (x, y, distance) = (gather(|f| f.gradient.x), gather(|f| f.gradient.y), truth.squared.sqrt());
    let texels = Vec4::splat(limits.texels);
    let dot = x * truth.x + y * truth.y;
    // On the curve itself either side's gradient is right.
    let dot = Vec4::select(distance.cmplt(texels), dot.abs(), dot);
    let aligned = (x * truth.y - y * truth.x).abs().cmplt(limits.radians * dot);
    (aligned & (gather(|f| f.distance) - distance).abs().cmplt(texels)).all()
}
