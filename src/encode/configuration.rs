//! Discontinuity configurations (Parilov 2009, 2.6). Curves are snapped until three rules hold:
//! an edge is crossed at one point at most, a cell holds two arcs at most, and arcs end on edges.

use std::collections::HashMap;

use glam::{DVec2, IVec2};
use rayon::prelude::*;

use super::crossings::{floor, for_each_crossing};
use super::joints::End;
use super::pieces::Pieces;
use super::signature::{Signature, runs_forward};
use crate::map::decode::{cut::cut, field};
use crate::map::layout::{ArcEnd, CellKind, PackedArc, PackedCell};
use crate::map::{Grid, Pools, Slice, Statistics};

/// How far from zero the decoded distance may be on an arc whose triangles are sound, in texels.
const ZERO_ON_ARC: f32 = 4e-4;

/// The edge that leaves a corner along an axis: 0 to the right, 1 downward.
pub(super) type Edge = (IVec2, usize);

/// The one point at which curves cross an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgePoint {
    pub along: f64,
    /// The tangent's angle, up to half a turn.
    pub radians: f64,
}

/// A cell with one or two arcs.
pub(super) struct CutCell {
    pub cell: IVec2,
    /// Each arc's two edges in stored order. An arc that runs across comes first.
    pub arcs: Vec<[u32; 2]>,
    /// For each edge that an arc ends on, an index into the points.
    pub points: [usize; 4],
}

/// The snapped curves of one slice.
pub(super) struct Configurations {
    pub points: Vec<EdgePoint>,
    pub point_on_edge: HashMap<Edge, usize>,
    /// Row by row.
    pub cells: Vec<CutCell>,
    overfull_cells: usize,
}

struct Crossing {
    t: f64,
    edge: Edge,
    along: f64,
    /// In the direction of travel.
    tangent: DVec2,
}

impl Crossing {
    /// The cell entered (or left), and which of its edges this is.
    fn cell_and_edge(&self, entered: bool) -> (IVec2, u32) {
        let (corner, axis) = self.edge;
        match (axis, (self.tangent[1 - axis] > 0.0) == entered) {
            (0, true) => (corner, 0),
            (0, false) => (corner - IVec2::Y, 2),
            (_, true) => (corner, 3),
            (_, false) => (corner - IVec2::X, 1),
        }
    }
}

/// Edge `edge` of `cell`.
fn edge_of(cell: IVec2, edge: u32) -> Edge {
    (cell + [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ZERO][edge as usize], edge as usize % 2)
}

impl Configurations {
    pub fn snap(pieces: &Pieces, grid: &Grid) -> Self {
        let walks: Vec<Vec<Crossing>> =
            chains(pieces).par_iter().map(|chain| walk(pieces, chain, grid)).collect();

        // Rule 1: the crossings of an edge merge at their centre of mass. Doubled angles average
        // tangents whichever way each points.
        let mut point_on_edge = HashMap::new();
        let mut sums: Vec<(f64, f64, DVec2)> = Vec::new();
        for crossing in walks.iter().flatten() {
            let index = *point_on_edge.entry(crossing.edge).or_insert(sums.len());
            sums.resize(sums.len().max(index + 1), (0.0, 0.0, DVec2::ZERO));
            let (unit, (count, along, doubled)) = (crossing.tangent.normalize_or(DVec2::X), sums[index]);
            sums[index] = (count + 1.0, along + crossing.along, doubled + unit.rotate(unit));
        }
        let merged = |(count, along, doubled): (f64, f64, DVec2)| EdgePoint {
            along: along / count,
            radians: 0.5 * doubled.to_angle(),
        };
        let points = sums.into_iter().map(merged).collect();

        // Rule 3: only what lies between two crossings becomes an arc. Pairing the last with the first
        // closes a loop.
        let mut arcs: Vec<(IVec2, [u32; 2])> = Vec::new();
        for walk in &walks {
            for (from, to) in walk.iter().zip(walk.iter().cycle().skip(1)) {
                let ((cell, entry), (left_cell, exit)) = (from.cell_and_edge(true), to.cell_and_edge(false));
                let on_grid = cell.cmpge(IVec2::ZERO).all() && cell.cmplt(grid.cells.as_ivec2()).all();
                if cell == left_cell && entry != exit && on_grid {
                    arcs.push((cell, if runs_forward(entry, exit) { [entry, exit] } else { [exit, entry] }));
                }
            }
        }
        // Rule 2: two arcs stay, those that run across before those that cut a corner.
        arcs.par_sort_unstable_by_key(|&(cell, [from, to])| (cell.y, cell.x, to != from + 2, from));
        arcs.dedup();
        let groups = || arcs.chunk_by(|one, next| one.0 == next.0);
        let cut_cell = |group: &[(IVec2, [u32; 2])]| CutCell {
            cell: group[0].0,
            arcs: group.iter().take(2).map(|arc| arc.1).collect(),
            points: [0, 1, 2, 3]
                .map(|edge| point_on_edge.get(&edge_of(group[0].0, edge)).copied().unwrap_or(usize::MAX)),
        };
        let cells = groups().map(cut_cell).collect();
        Self {
            points,
            point_on_edge,
            cells,
            overfull_cells: groups().filter(|group| group.len() > 2).count(),
        }
    }

    pub fn cell_at(&self, cell: IVec2) -> Option<&CutCell> {
        let found = self.cells.binary_search_by_key(&(cell.y, cell.x), |cut| (cut.cell.y, cut.cell.x));
        found.ok().map(|index| &self.cells[index])
    }

    /// Writes the cut cells. If not `curved`, every arc is straight.
    pub fn store(&self, curved: bool, slice: &mut Slice, pools: &mut Pools, statistics: &mut Statistics) {
        let point = |index: usize| self.points[index];
        let packed: Vec<_> = self.cells.par_iter().map(|cell| cell.pack(&point, curved, slice)).collect();
        for (cell, (arcs, straightened)) in self.cells.iter().zip(packed) {
            let mut corner = slice.corner(cell.cell);
            corner.set_kind(CellKind::Cut);
            slice.set(&[(cell.cell, corner, PackedCell::new(pools.arcs.len(), arcs.len()))]);
            pools.arcs.extend(arcs);
            statistics.straightened_arcs += straightened;
        }
        statistics.cut_cells += self.cells.len();
        statistics.overfull_cells += self.overfull_cells;
    }
}

impl CutCell {
    /// The cell's arcs, and how many of them had to be made straight.
    pub fn pack(
        &self,
        point: &dyn Fn(usize) -> EdgePoint,
        curved: bool,
        slice: &Slice,
    ) -> (Vec<PackedArc>, usize) {
        let end = |edge: u32| {
            let EdgePoint { along, radians } = point(self.points[edge as usize]);
            ArcEnd { edge, along, tangent: DVec2::from_angle(radians) }
        };
        let signatures: Vec<Signature> =
            self.arcs.iter().map(|&[from, to]| Signature::new(end(from), end(to))).collect();
        let midpoints: Vec<DVec2> = signatures.iter().map(Signature::midpoint).collect();
        let pack = |controls: &[DVec2]| -> Vec<PackedArc> {
            let other = |arc: usize| signatures.get(1 - arc).map(|other| (other, controls[1 - arc]));
            signatures
                .iter()
                .enumerate()
                .map(|(arc, signature)| signature.pack(controls[arc], other(arc)))
                .collect()
        };
        if !curved {
            return (pack(&midpoints), 0);
        }
        let valid: Vec<Option<DVec2>> = signatures.iter().map(Signature::control).collect();
        let controls: Vec<DVec2> =
            valid.iter().zip(&midpoints).map(|(valid, &middle)| valid.unwrap_or(middle)).collect();
        let arcs = pack(&controls);
        // An arc that bulges across another edge of the partition leaves triangles that overlap.
        let corners = field::corners(slice.corners_around(self.cell));
        let is_zero_along = |(signature, &control): (&Signature, &DVec2)| {
            let aside = 2e-5 * (signature.points[1] - signature.points[0]).perp().normalize();
            let samples = (0..16).map(|step| signature.point(control, (f64::from(step) + 0.5) / 16.0));
            let mut both_sides = samples.flat_map(|p| [p + aside, p - aside]);
            both_sides.all(|p| cut(&corners, &arcs, p.as_vec2()).distance < ZERO_ON_ARC)
        };
        if controls == midpoints || signatures.iter().zip(&controls).all(is_zero_along) {
            (arcs, valid.iter().filter(|control| control.is_none()).count())
        } else {
            (
                pack(&midpoints),
                valid.iter().zip(&midpoints).filter(|&(valid, &middle)| *valid != Some(middle)).count(),
            )
        }
    }
}

/// The pieces in runs that follow the straightest way through each node, each piece by the end it is entered at.
fn chains(pieces: &Pieces) -> Vec<Vec<End>> {
    let onward = |end: End| pieces.joints[end.piece as usize][usize::from(end.is_last)].onward;
    let count = pieces.pieces.len() as u32;
    let ends = || (0..count).flat_map(|piece| [false, true].map(|is_last| End { piece, is_last }));
    let mut taken = vec![false; count as usize];
    let mut chains = Vec::new();
    // Open chains from their loose ends; what is then left forms loops.
    for start in ends().filter(|&end| onward(end).is_none()).chain(ends()) {
        let run = std::iter::successors(Some(start), |&end| onward(End { is_last: !end.is_last, ..end }));
        let chain: Vec<End> =
            run.take_while(|end| !std::mem::replace(&mut taken[end.piece as usize], true)).collect();
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    chains
}

/// A chain's crossings of the grid, in order.
fn walk(pieces: &Pieces, chain: &[End], grid: &Grid) -> Vec<Crossing> {
    let mut crossings = Vec::new();
    for end in chain {
        let (piece, way) = (&pieces.pieces[end.piece as usize], if end.is_last { -1.0 } else { 1.0 });
        let first = crossings.len();
        for axis in 0..2 {
            for_each_crossing(piece, axis, 0..=grid.cells[axis] as i32, |line, t| {
                let position = piece.point(t)[1 - axis];
                let mut corner = IVec2::splat(floor(position));
                let along = position - f64::from(corner.x);
                corner[axis] = line;
                crossings.push(Crossing {
                    t: way * t,
                    edge: (corner, 1 - axis),
                    along,
                    tangent: way * piece.tangent(t),
                });
            });
        }
        crossings[first..].sort_by(|one, other| one.t.total_cmp(&other.t));
    }
    crossings
}
