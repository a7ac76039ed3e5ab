//! Distance and gradient at the corners of one tile (Parilov 2009, 2.6.2), four corners at a time.

use glam::{DVec2, IVec2, Vec2, Vec4};

use super::pieces::{Piece, Pieces};
use crate::map::decode::field::{FAR, TINY};
use crate::map::layout::{END_SMOOTH, PackedSegment};

/// Corners along a tile's side.
pub(super) const TILE_CORNERS: usize = 16;
/// Cells along a tile's side.
pub(super) const TILE_CELLS: usize = TILE_CORNERS - 1;
const GROUPS_IN_ROW: usize = TILE_CORNERS / 4;
/// A piece that is this much farther than the nearest at every corner is in no cell's list.
const RIVAL_MARGIN: f32 = 2.5;
/// Closer to a curve than this, f32 cannot be trusted to tell which side a corner is on.
const ON_CURVE: f32 = 2e-3;

/// A value for each corner of a tile, row by row. The padding lets the last row be read one to the right.
pub(super) type CornerValues = [f32; TILE_CORNERS * TILE_CORNERS + 4];

/// A piece relative to some nearby corner.
#[derive(Clone, Copy)]
pub(super) struct LocalPiece {
    pub index: u32,
    pub start: Vec2,
    pub b: Vec2,
    pub a: Vec2,
    flags: u32,
}

/// The way from a piece to four points.
#[derive(Clone, Copy)]
pub(super) struct Reaches {
    pub squared: Vec4,
    /// The gradient, not of unit length.
    pub x: Vec4,
    pub y: Vec4,
}

impl Reaches {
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

    /// `graver_segment` of `shaders/list.wgsl`, for four points.
    #[inline(always)]
    pub fn reaches(&self, x: Vec4, y: Vec4) -> Reaches {
        let (b, a, chord) = (self.b, self.a, self.chord());
        let (rx, ry) = (self.start.x - x, self.start.y - y);
        let saturate = |t: Vec4| t.max(Vec4::ZERO).min(Vec4::ONE);
        let along = (rx * chord.x + ry * chord.y) * (-1.0 / chord.length_squared().max(TINY));
        let mut t = saturate(along);
        let at = |t: Vec4| {
            let (hx, hy) = (b.x + a.x * t, b.y + a.y * t);
            (hx, hy, rx + (b.x + hx) * t, ry + (b.y + hy) * t)
        };
        let (hx, hy, ox, oy) = if a == Vec2::ZERO {
            (Vec4::splat(b.x), Vec4::splat(b.y), rx + chord.x * t, ry + chord.y * t)
        } else {
            for _ in 0..2 {
                let (hx, hy, ox, oy) = at(t);
                let slope = ox * hx + oy * hy;
                let bend = 2.0 * (hx * hx + hy * hy) + ox * a.x + oy * a.y;
                let twist = 6.0 * (hx * a.x + hy * a.y);
                let divisor = bend + (bend * bend - 2.0 * slope * twist).max(Vec4::ZERO).sqrt();
                t = saturate(t - 2.0 * slope / divisor.max(Vec4::splat(TINY)));
            }
            let end = Vec4::select(along.cmpgt(Vec4::splat(0.5)), Vec4::ONE, Vec4::ZERO);
            let ((_, _, ox, oy), ex, ey) = (at(t), rx + chord.x * end, ry + chord.y * end);
            t = Vec4::select((ex * ex + ey * ey).cmplt(0.9999 * (ox * ox + oy * oy)), end, t);
            at(t)
        };
        // No t passes the limit of a smooth end.
        let first = if self.flags & END_SMOOTH == 0 { 0.0 } else { -1.0 };
        let last = if self.flags >> 2 & END_SMOOTH == 0 { 1.0 } else { 2.0 };
        let at_corner = t.cmple(Vec4::splat(first)) | t.cmpge(Vec4::splat(last));
        let positive = (hy * ox).cmpgt(hx * oy);
        Reaches {
            squared: ox * ox + oy * oy,
            x: Vec4::select(at_corner, -ox, Vec4::select(positive, -hy, hy)),
            y: Vec4::select(at_corner, -oy, Vec4::select(positive, hx, -hx)),
        }
    }
}

/// The pieces near one tile and the field that they make. It is reused from tile to tile.
pub(super) struct Tile {
    pub origin: IVec2,
    pub pieces: Vec<LocalPiece>,
    /// The squared distance to each of `pieces`. Entries past their number are stale.
    pub squares: Vec<CornerValues>,
    pub nearest_square: CornerValues,
    pub second_square: CornerValues,
    /// An index into `pieces`, as a float so that it shares a vector's lanes.
    pub winner: CornerValues,
    pub distance: CornerValues,
    pub gradient_x: CornerValues,
    pub gradient_y: CornerValues,
    /// Pieces in waiting, each with its least distance from the tile's centre.
    queue: Vec<(f32, LocalPiece)>,
}

pub(super) fn load(values: &CornerValues, index: usize) -> Vec4 {
    Vec4::from_slice(&values[index..index + 4])
}

fn store(values: &mut CornerValues, index: usize, group: Vec4) {
    group.write_to_slice(&mut values[index..index + 4]);
}

impl Tile {
    pub fn new() -> Self {
        let zeros = [0.0; _];
        Self {
            origin: IVec2::ZERO,
            pieces: Vec::new(),
            squares: Vec::new(),
            nearest_square: zeros,
            second_square: zeros,
            winner: zeros,
            distance: zeros,
            gradient_x: zeros,
            gradient_y: zeros,
            queue: Vec::new(),
        }
    }

    /// Finds the field of the `nearby` pieces. Past `reach` the distance is `reach` and the gradient zero.
    /// Returns false, with the field unset, if the whole tile is past it.
    pub fn fill(&mut self, origin: IVec2, all: &Pieces, nearby: &[u32], reach: f32) -> bool {
        const HALF_SIDE: f32 = 0.5 * TILE_CELLS as f32;
        const RADIUS: f32 = HALF_SIDE * std::f32::consts::SQRT_2;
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
        self.nearest_square.fill(FAR * FAR);
        self.second_square.fill(FAR * FAR);
        let mut farthest = reach;
        for position in 0..self.queue.len() {
            let (from_centre, piece) = self.queue[position];
            if from_centre - RADIUS > farthest {
                break;
            }
            if let Some(worst_square) = self.add(piece, farthest) {
                farthest = farthest.min(worst_square.sqrt() + RIVAL_MARGIN);
            }
        }
        self.finish(all, reach);
        true
    }

    /// Merges in a piece at the corners within `reach` of its box. If that is all of them,
    /// returns the greatest squared distance left in the tile.
    fn add(&mut self, piece: LocalPiece, reach: f32) -> Option<f32> {
        let [control, end] = [piece.b, piece.chord()].map(|offset| piece.start + offset);
        let side = Vec2::splat(TILE_CORNERS as f32);
        let low = (piece.start.min(control).min(end) - reach).clamp(Vec2::ZERO, side).as_usizevec2();
        let high = (piece.start.max(control).max(end) + reach + 1.0).clamp(Vec2::ZERO, side).as_usizevec2();
        if low.cmpge(high).any() {
            return None;
        }
        let slot = self.pieces.len();
        self.pieces.push(piece);
        if self.squares.len() == slot {
            self.squares.push([0.0; _]);
        }
        let squares = &mut self.squares[slot];
        let whole = low.x < 4 && low.y == 0 && high.x > TILE_CORNERS - 4 && high.y == TILE_CORNERS;
        if !whole {
            squares.fill(FAR * FAR);
        }
        let mut worst = Vec4::ZERO;
        for group in low.x / 4..high.x.div_ceil(4).min(GROUPS_IN_ROW) {
            let x = Vec4::new(0.0, 1.0, 2.0, 3.0) + 4.0 * group as f32;
            for row in low.y..high.y.min(TILE_CORNERS) {
                let index = row * TILE_CORNERS + 4 * group;
                let reaches = piece.reaches(x, Vec4::splat(row as f32));
                let nearest = load(&self.nearest_square, index);
                let wins = reaches.squared.cmplt(nearest);
                let second = load(&self.second_square, index).min(nearest.max(reaches.squared));
                worst = worst.max(nearest.min(reaches.squared));
                store(squares, index, reaches.squared);
                store(&mut self.second_square, index, second);
                store(&mut self.nearest_square, index, nearest.min(reaches.squared));
                for (values, new) in [
                    (&mut self.winner, Vec4::splat(slot as f32)),
                    (&mut self.gradient_x, reaches.x),
                    (&mut self.gradient_y, reaches.y),
                ] {
                    store(values, index, Vec4::select(wins, new, load(values, index)));
                }
            }
        }
        whole.then(|| worst.max_element())
    }

    fn finish(&mut self, all: &Pieces, reach: f32) {
        for index in (0..TILE_CORNERS * TILE_CORNERS).step_by(4) {
            let distance = load(&self.nearest_square, index).sqrt();
            let (x, y) = (load(&self.gradient_x, index), load(&self.gradient_y, index));
            let length = (x * x + y * y).max(Vec4::splat(TINY)).sqrt();
            let scale = Vec4::select(distance.cmplt(Vec4::splat(reach)), length.recip(), Vec4::ZERO);
            store(&mut self.distance, index, distance.min(Vec4::splat(reach)));
            store(&mut self.gradient_x, index, x * scale);
            store(&mut self.gradient_y, index, y * scale);
            if distance.cmplt(Vec4::splat(ON_CURVE)).any() {
                for index in (index..index + 4).filter(|&lane| distance[lane - index] < ON_CURVE) {
                    let piece = &all.pieces[self.pieces[self.winner[index] as usize].index as usize];
                    let corner = self.origin + corner_of(index);
                    let gradient = normal_toward(piece, corner.as_dvec2()).as_vec2();
                    (self.gradient_x[index], self.gradient_y[index]) = gradient.into();
                }
            }
        }
    }

    /// A value at the four corners of the cell whose first corner is `index`, clockwise.
    pub fn around(values: &CornerValues, index: usize) -> Vec4 {
        let below = index + TILE_CORNERS;
        Vec4::new(values[index], values[index + 1], values[below + 1], values[below])
    }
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
