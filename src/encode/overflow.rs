//! Cells with more candidates than a list may hold.

use std::collections::BTreeSet;

use glam::{Vec2, Vec4};

use super::lists::{Candidate, Square, of_square};
use super::pieces::Pieces;
use crate::map::layout::MAX_LIST_ENTRIES;

/// How often a cell is quartered to prove that most of its candidates are nearest nowhere.
const PROOF_DEPTH: u32 = 3;
/// An overfull cell keeps the nearest piece at each of this many points squared.
const LATTICE: usize = 8;
/// The finest grid worth suggesting.
const MAX_SUGGESTED_GRID: u32 = 8192;

/// The cells whose lists were cut short.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Overflow {
    pub cells: usize,
    /// How often the grid must be doubled for none to; `u32::MAX` if no grid is fine enough.
    doublings: u32,
}

impl Overflow {
    pub fn merge(&mut self, other: Self) {
        self.cells += other.cells;
        self.doublings = self.doublings.max(other.doublings);
    }

    pub fn sufficient_grid(&self, grid: u32) -> Option<u32> {
        (self.cells > 0 && self.doublings != u32::MAX).then(|| grid << self.doublings)
    }

    /// Shortens `list` to what a cell may hold, and notes it if that loses anything.
    pub fn shorten(&mut self, list: &mut Vec<Candidate>, cell: Square, grid: u32, all: &Pieces) {
        if refine(list, cell, PROOF_DEPTH, all) {
            return;
        }
        self.cells += 1;
        if self.doublings != u32::MAX {
            let most = (MAX_SUGGESTED_GRID / grid).checked_ilog2().unwrap_or(0);
            self.doublings = self.doublings.max(doublings(list, cell, most, all).unwrap_or(u32::MAX));
        }
        let winners = lattice_winners(list, cell);
        let rank = |candidate: &Candidate| {
            (!winners.contains(&candidate.piece.index), candidate.squares.element_sum().to_bits())
        };
        list.sort_by_cached_key(rank);
        list.truncate(MAX_LIST_ENTRIES);
    }
}

/// Drops the candidates that are nearest in no part of the cell, once it is quartered `depth` times. Returns false,
/// and drops none, if more are left than a list may hold.
pub(super) fn refine(list: &mut Vec<Candidate>, cell: Square, depth: u32, all: &Pieces) -> bool {
    let mut needed = BTreeSet::new();
    let fits = collect_needed(list, cell, depth, all, &mut needed);
    list.retain(|candidate| !fits || needed.contains(&candidate.piece.index));
    fits
}

/// The four quarters of a square, each with its own candidates.
fn quarters<'a>(
    list: &'a [Candidate],
    square: Square,
    all: &'a Pieces,
) -> impl Iterator<Item = (Vec<Candidate>, Square)> + 'a {
    [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].into_iter().map(move |offset| {
        let side = 0.5 * square.side;
        let quarter = Square { corner: square.corner + side * offset, side };
        let mut own = Vec::with_capacity(list.len());
        of_square(list.iter().map(|candidate| &candidate.piece), quarter, 0.0, all, &mut own);
        (own, quarter)
    })
}

/// Gives up, returning false, as soon as more are needed than a list may hold.
fn collect_needed(
    list: &[Candidate],
    square: Square,
    depth: u32,
    all: &Pieces,
    needed: &mut BTreeSet<u32>,
) -> bool {
    if depth == 0 || list.len() <= 2 {
        needed.extend(list.iter().map(|candidate| candidate.piece.index).take(MAX_LIST_ENTRIES + 1));
        return needed.len() <= MAX_LIST_ENTRIES;
    }
    quarters(list, square, all).all(|(list, quarter)| collect_needed(&list, quarter, depth - 1, all, needed))
}

/// How often a square that does not fit must be quartered until every part does.
fn doublings(list: &[Candidate], square: Square, most: u32, all: &Pieces) -> Option<u32> {
    let fewer = most.checked_sub(1)?;
    quarters(list, square, all).try_fold(1, |deepest, (list, quarter)| {
        let fits = list.len() <= MAX_LIST_ENTRIES
            || collect_needed(&list, quarter, PROOF_DEPTH, all, &mut BTreeSet::new());
        Some(if fits { deepest } else { deepest.max(1 + doublings(&list, quarter, fewer, all)?) })
    })
}

fn lattice_winners(list: &[Candidate], cell: Square) -> BTreeSet<u32> {
    let step = 1.0 / (LATTICE - 1) as f32;
    let mut winners = BTreeSet::new();
    for first in (0..LATTICE * LATTICE).step_by(4) {
        let x = cell.corner.x + step * (Vec4::new(0.0, 1.0, 2.0, 3.0) + (first % LATTICE) as f32);
        let y = Vec4::splat(cell.corner.y + step * (first / LATTICE) as f32);
        let mut nearest = [(f32::INFINITY, 0); 4];
        for Candidate { piece, .. } in list {
            for (nearest, squared) in nearest.iter_mut().zip(piece.squares(x, y).to_array()) {
                if squared < nearest.0 {
                    *nearest = (squared, piece.index);
                }
            }
        }
        winners.extend(nearest.map(|(_, index)| index));
    }
    winners
}
