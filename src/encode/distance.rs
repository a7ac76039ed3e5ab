//! Distance and gradient at the corners of one tile (Parilov 2009, 2.6.2), many corners at a time.

use std::ops::Range;

use bytemuck::Zeroable;
use glam::{DVec2, IVec2, Vec2, Vec4};
use multiversion::multiversion;

use super::piece::Piece;
use super::pieces::Pieces;
use crate::map::decode::field::{FAR, TINY};
use crate::map::layout::{END_SMOOTH, PackedSegment};
use crate::map::slice::TILE_CELLS;

/// Corners along a tile's side.
pub(super) const TILE_CORNERS: usize = TILE_CELLS + 1;
/// Corners in a tile.
pub(super) const TILE_AREA: usize = TILE_CORNERS * TILE_CORNERS;
const HALF_SIDE: f32 = 0.5 * TILE_CELLS as f32;
const RADIUS: f32 = HALF_SIDE * std::f32::consts::SQRT_2;
/// The x and the y of each corner, which are cheaper to load than to count.
static CORNER_POINTS: [[f32; TILE_AREA]; 2] = {
    let (mut points, mut index) = ([[0.0; _]; 2], 0);
    while index < TILE_AREA {
        (points[0][index], points[1][index]) = ((index % TILE_CORNERS) as f32, (index / TILE_CORNERS) as f32);
        index += 1;
    }
    points
};

// How much work a piece's nearest point takes.
const LINE: u8 = 0;
const GENTLE: u8 = 1;
const ANY: u8 = 2;

/// A piece that is this much farther than the nearest at every corner is in no cell's list.
const RIVAL_MARGIN: f32 = 2.5;
/// A tile that needs more pieces than this is crowded. Holding each one's distance from every corner, and
/// searching them all for every cell, would then take most of the memory and time.
const MAX_TABULATED: usize = 256;
/// A crowded tile takes its pieces in this many passes, each spread over all of it.
const CROWDED_PASSES: usize = 16;
/// Closer to a curve than this, f32 cannot be trusted to tell which side a corner is on.
const ON_CURVE: f32 = 2e-3;

/// A value for each corner of a tile, row by row. The padding lets every corner be read as the first of a cell.
pub(super) type CornerValues = [f32; TILE_AREA + 2 * TILE_CORNERS];

/// A piece relative to some nearby corner.
#[derive(Clone, Copy)]
pub(super) struct LocalPiece {
    pub index: u32,
    pub start: Vec2,
    pub b: Vec2,
    pub a: Vec2,
    flags: u32,
}

/// The distances and gradients from a piece to four points.
#[derive(Clone, Copy)]
pub(super) struct Distances {
    pub squared: Vec4,
    /// The gradient, not of unit length.
    pub x: Vec4,
    pub y: Vec4,
}

impl Distances {
    pub fn nearer(self, other: Self) -> Self {
        let mine = self.squared.cmple(other.squared);
        let pick = |a: Vec4, b: Vec4| Vec4::select(mine, a, b);
        Self {
            squared: pick(self.squared, other.squared),
            x: pick(self.x, other.x),
            y: pick(self.y, other.y),
        }
    }
}

impl LocalPiece {
    pub fn new(index: u32, packed: &PackedSegment, origin: IVec2) -> Self {
        Self {
            index,
            start: packed.start_from(origin, Vec2::ZERO),
            b: packed.b,
            a: packed.a,
            flags: packed.flags,
        }
    }

    pub fn chord(&self) -> Vec2 {
        2.0 * self.b + self.a
    }

    /// How far the piece can be from its chord.
    pub fn sag(&self) -> f32 {
        0.25 * self.a.length()
    }

    /// The corners of a box around the piece.
    pub fn bounds(&self) -> [Vec2; 2] {
        let [control, end] = [self.b, self.chord()].map(|offset| self.start + offset);
        [self.start.min(control).min(end), self.start.max(control).max(end)]
    }

    /// Whether the curve carries on with the same tangent from the start (0) or the end (1).
    pub fn is_smooth_at(&self, end: usize) -> bool {
        self.flags >> (2 * end) & END_SMOOTH != 0
    }

    /// The shape of the piece as it matters to points up to `distance` away.
    fn shape(&self, distance: f32) -> u8 {
        // The curvature is at most 2 |a| / |chord|², near enough; this keeps within a quarter of its radius.
        // One step finds the nearest point only if the speed is nearly even, too.
        let chord = self.chord().length();
        let is_gentle = self.a.length() * (8.0 * distance).max(6.0 * chord) < chord * chord;
        if self.a == Vec2::ZERO {
            LINE
        } else if is_gentle {
            GENTLE
        } else {
            ANY
        }
    }

    /// `graver_segment` of `shaders/list.wgsl` with no branches, so that loops over it vectorise.
    /// Gives the squared distance and the gradient, which is not of unit length.
    #[inline(always)]
    fn distance<const SHAPE: u8>(&self, point: Vec2) -> (f32, Vec2) {
        let (r, b, a, chord) = (self.start - point, self.b, self.a, self.chord());
        let saturate = |t: f32| fast_min(fast_max(t, 0.0), 1.0);
        let along = r.dot(chord) * (-1.0 / chord.length_squared().max(TINY));
        let at =
            |t: f32| if SHAPE == LINE { (b, r + chord * t) } else { (b + a * t, r + (2.0 * b + a * t) * t) };
        let descend = |t: f32| {
            let (half_tangent, offset) = at(t);
            let (slope, twist) = (offset.dot(half_tangent), 6.0 * half_tangent.dot(a));
            let bend = 2.0 * half_tangent.length_squared() + offset.dot(a);
            saturate(
                t - 2.0 * slope
                    / fast_max(bend + fast_max(bend * bend - 2.0 * slope * twist, 0.0).sqrt(), TINY),
            )
        };
        let mut t = saturate(along);
        if SHAPE != LINE {
            t = descend(t);
        }
        if SHAPE == ANY {
            t = descend(t);
            let end = pick(along > 0.5, 1.0, 0.0);
            t = pick((r + chord * end).length_squared() < 0.9999 * at(t).1.length_squared(), end, t);
        }
        let (half_tangent, offset) = at(t);
        // A smooth end gets a limit that t never reaches, so it is never a corner.
        let first = pick(self.is_smooth_at(0), -1.0, 0.0);
        let last = pick(self.is_smooth_at(1), 2.0, 1.0);
        let at_corner = (t <= first) | (t >= last);
        let normal = half_tangent.perp() * pick(offset.perp_dot(half_tangent) > 0.0, 1.0, -1.0);
        (
            offset.length_squared(),
            Vec2::new(pick(at_corner, -offset.x, normal.x), pick(at_corner, -offset.y, normal.y)),
        )
    }

    /// The squared distances alone, for which the gradients need not be found.
    pub fn squares(&self, x: Vec4, y: Vec4) -> Vec4 {
        self.distances(x, y).squared
    }

    #[inline(always)]
    pub fn distances(&self, x: Vec4, y: Vec4) -> Distances {
        let (x, y, mut lanes) = (x.to_array(), y.to_array(), [[0.0; 4]; 3]);
        for lane in 0..4 {
            let (squared, gradient) = self.distance::<ANY>(Vec2::new(x[lane], y[lane]));
            (lanes[0][lane], lanes[1][lane], lanes[2][lane]) = (squared, gradient.x, gradient.y);
        }
        Distances { squared: lanes[0].into(), x: lanes[1].into(), y: lanes[2].into() }
    }
}

// `f32::min` and `f32::max` must look out for NaN, which costs three instructions in place of one.
#[inline(always)]
pub(super) fn fast_min(a: f32, b: f32) -> f32 {
    pick(a < b, a, b)
}

#[inline(always)]
pub(super) fn fast_max(a: f32, b: f32) -> f32 {
    pick(a > b, a, b)
}

#[inline(always)]
fn pick(condition: bool, then: f32, otherwise: f32) -> f32 {
    std::hint::select_unpredictable(condition, then, otherwise)
}

/// What is nearest to each corner of a tile.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
pub(super) struct TileField {
    pub nearest_square: CornerValues,
    pub second_square: CornerValues,
    /// An index into `pieces`, as a float so that it shares a vector's lanes.
    pub winner: CornerValues,
    pub distance: CornerValues,
    pub gradient_x: CornerValues,
    pub gradient_y: CornerValues,
}

/// The pieces near one tile and the field that they make. It is reused from tile to tile.
pub(super) struct Tile {
    pub origin: IVec2,
    pub pieces: Vec<LocalPiece>,
    /// The squared distance to each of `pieces`. Entries past their number are stale, as are all in a crowded tile.
    pub squares: Vec<CornerValues>,
    pub field: TileField,
    /// The pieces to merge, each with its least distance from the tile's centre, by which they are sorted.
    queue: Vec<(f32, LocalPiece)>,
}

impl Tile {
    pub fn new() -> Self {
        Self {
            origin: IVec2::ZERO,
            pieces: Vec::new(),
            squares: Vec::new(),
            field: TileField::zeroed(),
            queue: Vec::new(),
        }
    }

    /// Finds the field of the `nearby` pieces. Past `reach` the distance is `reach` and the gradient zero.
    /// Returns false, with the field unset, if the whole tile is past it.
    pub fn fill(&mut self, origin: IVec2, all: &Pieces, nearby: &[u32], reach: f32) -> bool {
        self.origin = origin;
        self.pieces.clear();
        self.queue.clear();
        for &index in nearby {
            let piece = LocalPiece::new(index, &all.packed[index as usize], origin);
            let (chord, to_centre) = (piece.chord(), HALF_SIDE - piece.start);
            let t = (to_centre.dot(chord) / chord.length_squared().max(TINY)).clamp(0.0, 1.0);
            let from_centre = to_centre.distance(t * chord) - piece.sag();
            if from_centre - RADIUS < reach {
                self.queue.push((from_centre, piece));
            }
        }
        if self.queue.is_empty() {
            return false;
        }
        // Nearest first, so that the rest can be skipped where curves are dense or the reach is long.
        self.queue.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.index.cmp(&b.1.index)));
        self.field.nearest_square.fill(FAR * FAR);
        self.field.second_square.fill(FAR * FAR);
        let mut farthest = reach;
        let mut taken = 0;
        while taken < self.queue.len() && !self.is_crowded() && self.take(taken, RIVAL_MARGIN, &mut farthest)
        {
            taken += 1;
        }
        if self.is_crowded() {
            // Only the nearest piece matters now, and the sooner every corner has a near one the more are skipped.
            for first in taken..taken + CROWDED_PASSES {
                let mut positions = (first..self.queue.len()).step_by(CROWDED_PASSES);
                while positions.next().is_some_and(|position| self.take(position, 0.0, &mut farthest)) {}
            }
            self.field.second_square = self.field.nearest_square;
        }
        if finish(&mut self.field, reach) {
            self.settle_sides(all);
        }
        true
    }

    /// If so, `pieces` has every corner's nearest piece but not its rivals, and no piece leads another.
    pub fn is_crowded(&self) -> bool {
        self.pieces.len() > MAX_TABULATED
    }

    /// Every piece within `distance` of the tile and within reach, and some others.
    pub fn pieces_within(&self, distance: f32) -> impl Iterator<Item = &LocalPiece> {
        self.queue.iter().take_while(move |queued| queued.0 - RADIUS <= distance).map(|queued| &queued.1)
    }

    /// Merges in a piece of the queue, unless it and all after it lie beyond `farthest`. Now and then that is
    /// brought down to `margin` past the worst corner's distance.
    fn take(&mut self, position: usize, margin: f32, farthest: &mut f32) -> bool {
        let (from_centre, piece) = self.queue[position];
        if from_centre - RADIUS > *farthest {
            return false;
        }
        let count = self.pieces.len();
        self.add(piece, *farthest, (from_centre + 2.0 * piece.sag() + RADIUS).min(*farthest));
        if count % 8 == 7 && self.pieces.len() > count {
            let worst_square = self.field.nearest_square[..TILE_AREA].iter().copied().fold(0.0, fast_max);
            *farthest = farthest.min(worst_square.sqrt() + margin);
        }
        true
    }

    /// Merges in a piece on the rows within `reach` of it. It need only be exact up to `distance`.
    fn add(&mut self, piece: LocalPiece, reach: f32, distance: f32) {
        let [low, high] = piece.bounds();
        let side = Vec2::splat(TILE_CORNERS as f32);
        let low = (low - reach).clamp(Vec2::ZERO, side).as_usizevec2();
        let high = (high + reach + 1.0).clamp(Vec2::ZERO, side).as_usizevec2();
        if low.cmpge(high).any() {
            return;
        }
        let slot = self.pieces.len();
        self.pieces.push(piece);
        let row = slot.min(MAX_TABULATED);
        if self.squares.len() == row {
            self.squares.push([0.0; _]);
        }
        let corners = low.y * TILE_CORNERS..high.y * TILE_CORNERS;
        self.squares[row][..corners.start].fill(FAR * FAR);
        self.squares[row][corners.end..].fill(FAR * FAR);
        let (squares, field) = (&mut self.squares[row], &mut self.field);
        match piece.shape(distance) {
            LINE => merge::<LINE>(field, squares, piece, slot as f32, corners),
            GENTLE => merge::<GENTLE>(field, squares, piece, slot as f32, corners),
            _ => merge::<ANY>(field, squares, piece, slot as f32, corners),
        }
    }

    /// Recomputes in f64 the gradient of each corner that lies almost on a curve.
    fn settle_sides(&mut self, all: &Pieces) {
        let field = &mut self.field;
        for index in (0..TILE_AREA).filter(|&index| field.distance[index] < ON_CURVE) {
            let piece = &all.pieces[self.pieces[field.winner[index] as usize].index as usize];
            let gradient = normal_toward(piece, (self.origin + corner_of(index)).as_dvec2()).as_vec2();
            (field.gradient_x[index], field.gradient_y[index]) = gradient.into();
        }
    }

    /// A value at the four corners of the cell whose first corner is `index`, clockwise.
    pub fn around(values: &CornerValues, index: usize) -> Vec4 {
        let below = index + TILE_CORNERS;
        Vec4::new(values[index], values[index + 1], values[below + 1], values[below])
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn merge<const SHAPE: u8>(
    field: &mut TileField,
    squares: &mut CornerValues,
    piece: LocalPiece,
    slot: f32,
    corners: Range<usize>,
) {
    for index in corners.start..corners.end.min(TILE_AREA) {
        let (squared, gradient) =
            piece.distance::<SHAPE>(Vec2::new(CORNER_POINTS[0][index], CORNER_POINTS[1][index]));
        let nearest = field.nearest_square[index];
        let wins = squared < nearest;
        squares[index] = squared;
        field.second_square[index] = fast_min(field.second_square[index], fast_max(nearest, squared));
        field.nearest_square[index] = fast_min(squared, nearest);
        field.winner[index] = pick(wins, slot, field.winner[index]);
        field.gradient_x[index] = pick(wins, gradient.x, field.gradient_x[index]);
        field.gradient_y[index] = pick(wins, gradient.y, field.gradient_y[index]);
    }
}

/// Turns squares into distances and gradients into unit vectors, and says whether a corner lies on a curve.
#[multiversion(targets("x86_64+avx2"))]
fn finish(field: &mut TileField, reach: f32) -> bool {
    let mut on_curve = 0;
    for index in 0..TILE_AREA {
        let distance = field.nearest_square[index].sqrt();
        let gradient = Vec2::new(field.gradient_x[index], field.gradient_y[index]);
        let gradient =
            gradient * (pick(distance < reach, 1.0, 0.0) / fast_max(gradient.length_squared(), TINY).sqrt());
        (field.distance[index], field.gradient_x[index], field.gradient_y[index]) =
            (fast_min(distance, reach), gradient.x, gradient.y);
        on_curve |= u32::from(distance < ON_CURVE);
    }
    on_curve != 0
}

/// A corner's position within its tile.
pub(super) fn corner_of(index: usize) -> IVec2 {
    IVec2::new((index % TILE_CORNERS) as i32, (index / TILE_CORNERS) as i32)
}

/// The gradient at a point all but on the piece, on the side where the grid crossings put it.
fn normal_toward(piece: &Piece, point: DVec2) -> DVec2 {
    let mut t = 0.5;
    for _ in 0..5 {
        let tangent = piece.tangent(t);
        t = (t + 0.5 * (point - piece.point(t)).dot(tangent) / tangent.length_squared()).clamp(0.0, 1.0);
    }
    let normal = piece.tangent(t).perp().normalize_or(DVec2::X);
    if normal.dot(point - piece.point(t)) > 0.0 { normal } else { -normal }
}
