//! Which pieces can be nearest in a cell.
//!
//! For any set, the squared distance less |p|² is concave, so in a square of side s it lies at most
//! s² / 2 below the bilinear blend of its corners. For a line it is also convex, and lies below that
//! blend. A piece that another beats by s² / 2 at all four corners is therefore nearest nowhere.

use glam::{Vec2, Vec4};

use super::distance::{LocalPiece, TILE_CORNERS, Tile, corner_of};
use super::joints::SMOOTH_RADIANS;
use super::pieces::Pieces;
use crate::map::slice::TILE_CELLS;

/// A pixel's filter reaches past its own cell, and must see a ridge that lies this far outside it.
const FILTER_MARGIN: f32 = 0.25;
/// The test for shared ends is quadratic in the list's length.
const MAX_COMPARED: usize = 512;

/// A piece with its squared distance from each corner of a square, clockwise.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub piece: LocalPiece,
    pub squares: Vec4,
}

/// A square within a tile.
#[derive(Clone, Copy)]
pub(super) struct Square {
    pub corner: Vec2,
    pub side: f32,
}

impl Square {
    pub fn of_cell(index: usize) -> Self {
        Self { corner: corner_of(index).as_vec2(), side: 1.0 }
    }

    /// The x and the y of its corners, clockwise.
    pub fn corners(self) -> (Vec4, Vec4) {
        let (x, y) = (Vec4::new(0.0, 1.0, 1.0, 0.0), Vec4::new(0.0, 0.0, 1.0, 1.0));
        (self.corner.x + self.side * x, self.corner.y + self.side * y)
    }
}

/// A piece whose squared distance exceeds the nearest's by this much at a cell's corners is not a candidate.
#[inline(always)]
fn clear_lead(distance: f32) -> f32 {
    // The slack of `beats` at its widest, for two pieces on opposite sides.
    distance * (0.3 + 6.0 * FILTER_MARGIN) + 3.5
}

/// Whether a piece that leads all others by these squared distances at a cell's corners is its only candidate.
#[inline(always)]
pub(super) fn leads_throughout(min_lead: f32, max_lead: f32, distance: f32, may_bend: bool) -> bool {
    let slack = 0.5 + 2e-5 * distance * distance + f32::from(may_bend) * (1.5 + 0.3 * distance);
    (min_lead > clear_lead(distance)) | (min_lead > slack + FILTER_MARGIN * (max_lead - min_lead))
}

/// Fills `list` with the tile's pieces that can be nearest in the cell whose first corner is `index`.
pub(super) fn of_cell(tile: &Tile, index: usize, all: &Pieces, list: &mut Vec<Candidate>) {
    let nearest = Tile::around(&tile.field.nearest_square, index);
    let limit = nearest + clear_lead(Tile::around(&tile.field.distance, index).max_element());
    list.clear();
    for (&piece, squares) in tile.pieces.iter().zip(&tile.squares) {
        let squares = Tile::around(squares, index);
        if squares.cmplt(limit).any() {
            list.push(Candidate { piece, squares });
        }
    }
    prune(list, nearest, Square::of_cell(index), FILTER_MARGIN, all);
}

/// The pieces near one row of a crowded tile's cells, each with its bounds.
#[derive(Default)]
pub(super) struct CrowdedRow(Vec<([Vec2; 2], LocalPiece)>);

impl CrowdedRow {
    pub fn fill(&mut self, tile: &Tile, row: usize) {
        let radii = (0..TILE_CELLS).map(|column| search_radius(tile, row * TILE_CORNERS + column));
        let radius = radii.fold(0.0, f32::max);
        let strip = [Vec2::new(0.0, row as f32), Vec2::new(TILE_CELLS as f32, row as f32 + 1.0)];
        let boxed = tile.pieces_within(radius).map(|piece| (piece.bounds(), *piece));
        self.0.clear();
        self.0.extend(boxed.filter(|&(bounds, _)| are_within(bounds, strip, radius)));
    }

    /// As [`of_cell`].
    pub fn of_cell(&self, tile: &Tile, index: usize, all: &Pieces, list: &mut Vec<Candidate>) {
        let (square, radius) = (Square::of_cell(index), search_radius(tile, index));
        let cell = [square.corner, square.corner + 1.0];
        let near = self.0.iter().filter(|&&(bounds, _)| are_within(bounds, cell, radius));
        of_square(near.map(|(_, piece)| piece), square, FILTER_MARGIN, all, list);
    }
}

/// A piece that is farther than this from a cell is nearest nowhere in it or its margin.
fn search_radius(tile: &Tile, index: usize) -> f32 {
    let distance = Tile::around(&tile.field.distance, index).max_element();
    (distance * distance + 0.5).sqrt() + 2.0 * std::f32::consts::SQRT_2 * FILTER_MARGIN
}

fn are_within([low, high]: [Vec2; 2], other: [Vec2; 2], distance: f32) -> bool {
    (low - other[1]).max(other[0] - high).max(Vec2::ZERO).length_squared() <= distance * distance
}

/// Fills `list` with those of `pieces` that can be nearest in `square`, or within `margin` sides of it.
pub(super) fn of_square<'a>(
    pieces: impl Iterator<Item = &'a LocalPiece>,
    square: Square,
    margin: f32,
    all: &Pieces,
    list: &mut Vec<Candidate>,
) {
    let (x, y) = square.corners();
    let measured = |&piece: &LocalPiece| Candidate { piece, squares: piece.squares(x, y) };
    list.clear();
    list.extend(pieces.filter(|piece| !hands_over(piece, x, y)).map(measured));
    let nearest = list.iter().map(|candidate| candidate.squares).fold(Vec4::INFINITY, Vec4::min);
    prune(list, nearest, square, margin, all);
}

/// Whether four points lie so far beyond a smooth end of the piece that the next one is nearer to all between them.
fn hands_over(piece: &LocalPiece, x: Vec4, y: Vec4) -> bool {
    let ends = [(piece.start, piece.b), (piece.start + piece.chord(), piece.b + piece.a)];
    let [from_start, from_end] = ends.map(|(point, tangent)| {
        let (x, y) = (x - point.x, y - point.y);
        (x * tangent.x + y * tangent.y, 2.0 * SMOOTH_RADIANS * (x * tangent.y - y * tangent.x).abs())
    });
    let is_before = (from_start.0 + from_start.1).max(from_end.0).cmplt(Vec4::ZERO).all();
    let is_after = (from_end.0 - from_end.1).min(from_start.0).cmpgt(Vec4::ZERO).all();
    (is_before & piece.is_smooth_at(0)) | (is_after & piece.is_smooth_at(1))
}

/// Drops the candidates that cannot be nearest in `square`, or within `margin` sides of it.
/// `nearest` is the least of their squared distances at each corner.
fn prune(list: &mut Vec<Candidate>, nearest: Vec4, square: Square, margin: f32, all: &Pieces) {
    let (mut winners, mut winner_count, mut unclaimed) = ([(Vec4::ZERO, 0.0); 4], 0, 15);
    for candidate in list.iter() {
        let won = candidate.squares.cmple(nearest).bitmask() & unclaimed;
        if won != 0 {
            winners[winner_count] = (candidate.squares, slack(candidate, square.side));
            (winner_count, unclaimed) = (winner_count + 1, unclaimed & !won);
        }
    }
    if winner_count < list.len() {
        let winners = &winners[..winner_count];
        list.retain(|candidate| {
            !winners.iter().any(|&(squares, slack)| beats(squares, candidate.squares, slack, margin))
        });
    }
    if (2..=MAX_COMPARED).contains(&list.len()) {
        drop_shared_ends(list, square, all);
    }
}

fn slack(winner: &Candidate, side: f32) -> f32 {
    // Inside a bend the squared distance is not quite convex: by the sag, or at worst by the piece's turn.
    let bend = if winner.piece.a == Vec2::ZERO {
        0.0
    } else {
        let distance = winner.squares.max_element().sqrt();
        (4.0 * winner.piece.sag() * distance).min(side * (side + 0.3 * distance))
    };
    0.5 * side * side + bend + 1e-5 * winner.squares.x
}

fn beats(winner: Vec4, loser: Vec4, slack: f32, margin: f32) -> bool {
    let lead = loser - winner;
    let (least, most) = (lead.min_element(), lead.max_element());
    least > slack + margin * (most - least)
}

/// A piece that is nearest only at one of its ends adds nothing to another that has the same end.
fn drop_shared_ends(list: &mut Vec<Candidate>, square: Square, all: &Pieces) {
    let (x, y) = square.corners();
    let joints = |piece: &LocalPiece| &all.joints[piece.index as usize];
    // The node at the end of a piece that the whole square lies beyond.
    let sole_node = |piece: &LocalPiece| {
        let ahead_of = |point: Vec2, tangent: Vec2| (x - point.x) * tangent.x + (y - point.y) * tangent.y;
        let from_start = ahead_of(piece.start, piece.b);
        let from_end = ahead_of(piece.start + piece.chord(), piece.b + piece.a);
        if from_start.max(from_end).cmple(Vec4::ZERO).all() {
            Some(joints(piece)[0].node)
        } else {
            from_start.min(from_end).cmpge(Vec4::ZERO).all().then(|| joints(piece)[1].node)
        }
    };
    // Every piece is tested against the whole list before any is removed.
    let mut dropped = [0_u64; MAX_COMPARED / 64];
    for (position, candidate) in list.iter().enumerate() {
        let Some(node) = sole_node(&candidate.piece) else { continue };
        // Of several that offer only this node, the first stays.
        let stands_in = |(other_position, other): (usize, &Candidate)| {
            joints(&other.piece).iter().any(|joint| joint.node == node)
                && (other_position < position || sole_node(&other.piece) != Some(node))
        };
        dropped[position / 64] |= u64::from(list.iter().enumerate().any(stands_in)) << (position % 64);
    }
    if dropped.iter().all(|&bits| bits == 0) {
        return;
    }
    let mut positions = 0..;
    list.retain(|_| {
        positions.next().is_some_and(|position: usize| dropped[position / 64] >> (position % 64) & 1 == 0)
    });
}
