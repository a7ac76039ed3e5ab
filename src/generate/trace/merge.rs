//! Parilov 2009, section 1.3.1: merging and splitting, until no two snakes run side by side.
//!
//! Snakes are added to the label grid in order of importance. Where one runs along a piece that is already
//! placed, it is averaged into that piece. Each remaining part either continues a placed piece from its end
//! (a merge, figure 1.6) or leaves it sideways (a split, figure 1.7).

use std::ops::Range;

use glam::Vec2;
use rayon::prelude::*;

use super::label_grid::{LabelGrid, NodeId};
use super::polyline::{SPACING_PX, nearest_from, tangent};
use super::ridges::Ridges;
use super::snake::{Snake, sigmas_px};

/// Tangents within about 37 degrees are aligned.
const ALIGNED_COSINE: f32 = 0.8;
/// A placed piece absorbs nodes within `RADIUS_PX + RADIUS_SIGMAS * sigma`.
const RADIUS_PX: f32 = 0.8;
const RADIUS_SIGMAS: f32 = 1.0;
/// A new piece continues a placed one if it leaves within this many nodes of the end.
const END_NODES: usize = 1;

pub(super) fn radius_px(sigma_px: f32) -> f32 {
    RADIUS_PX + RADIUS_SIGMAS * sigma_px
}

/// A placed piece, and its first (0) or last (1) end.
type End = (usize, usize);
/// Unmatched nodes, and the placed end that each side continues.
type Run = (Range<usize>, [Option<End>; 2]);

struct Placed {
    snake: Snake,
    tangents: Vec<Vec2>,
    radii_px: Vec<f32>,
    /// What continues each end.
    joins: [Option<End>; 2],
}

struct Sweep {
    labels: LabelGrid,
    placed: Vec<Placed>,
}

/// One pass over all snakes. Unless it `may_split`, a snake that would have to be split stays whole.
pub(super) fn sweep(snakes: Vec<Snake>, ridges: &Ridges, may_split: bool) -> Vec<Snake> {
    let radii = |snake: &Snake| sigmas_px(&snake.points, ridges).into_iter().map(radius_px).collect();
    let radii_px: Vec<Vec<f32>> = snakes.par_iter().map(radii).collect();
    let mut ranked: Vec<(f32, usize)> = snakes.iter().map(Snake::total_importance).zip(0..).collect();
    ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
    let mut sweep = Sweep { labels: LabelGrid::new(ridges.size()), placed: Vec::new() };
    for (_, index) in ranked {
        sweep.add(&snakes[index], &radii_px[index], may_split);
    }
    // Sorted in pixel order, so that later steps on a large image hit the cache.
    let mut merged = sweep.into_snakes();
    merged.sort_by_cached_key(|snake| ridges.field.height.index(snake.points[0]));
    merged
}

impl Sweep {
    fn add(&mut self, snake: &Snake, radii_px: &[f32], may_split: bool) {
        let count = snake.points.len();
        let tangents: Vec<Vec2> = (0..count).map(|node| tangent(&snake.points, node)).collect();
        let mut matches = self.matches(&snake.points, &tangents);
        let mut pieces = self.pieces(&matches, &snake.points, &tangents);
        let is_split = |(nodes, joins): &Run| {
            (nodes.start > 0 && joins[0].is_none()) || (nodes.end < count && joins[1].is_none())
        };
        if !may_split && pieces.iter().any(is_split) {
            matches.fill(None);
            pieces = vec![(0..count, [None; 2])];
        }
        for (node, matched) in matches.into_iter().enumerate() {
            if let Some(id) = matched {
                self.absorb(id, snake.points[node], snake.importance[node]);
            }
        }
        for (nodes, mut joins) in pieces {
            let index = self.placed.len();
            for (side, join) in joins.iter_mut().enumerate() {
                *join = join.filter(|&(piece, end)| self.placed[piece].joins[end].is_none());
                if let Some((piece, end)) = *join {
                    self.placed[piece].joins[end] = Some((index, side));
                }
            }
            if nodes.len() < 3 && joins == [None; 2] {
                continue;
            }
            let (tangents, radii_px) = (tangents[nodes.clone()].to_vec(), radii_px[nodes.clone()].to_vec());
            self.placed.push(Placed { snake: snake.part(nodes.clone()), tangents, radii_px, joins });
            (0..nodes.len()).for_each(|node| self.stamp(NodeId { snake: index, node }));
        }
    }

    fn stamp(&mut self, id: NodeId) {
        let (piece, node) = (&self.placed[id.snake], id.node);
        self.labels.stamp(id, piece.snake.points[node], piece.radii_px[node], piece.snake.importance[node]);
    }

    /// Averages a node into a placed piece, weighted by importance. The piece moves only along its normal.
    fn absorb(&mut self, id: NodeId, point: Vec2, importance: f32) {
        let (piece, node) = (&mut self.placed[id.snake], id.node);
        let normal = piece.tangents[node].perp();
        piece.snake.importance[node] += importance;
        let offset = normal.dot(point - piece.snake.points[node]);
        piece.snake.points[node] += importance / piece.snake.importance[node] * offset * normal;
        self.stamp(id);
    }

    /// The placed node that each node runs along, if any.
    fn matches(&self, points: &[Vec2], tangents: &[Vec2]) -> Vec<Option<NodeId>> {
        let mut matches: Vec<Option<NodeId>> = vec![None; points.len()];
        // A cell has only one label, so a match is also propagated both ways, and across joins.
        let forwards = (0..points.len()).map(|node| (node, node.wrapping_sub(1)));
        for (node, neighbour) in forwards.chain((0..points.len()).rev().map(|node| (node, node + 1))) {
            if matches[node].is_none() {
                let hints = [matches.get(neighbour).copied().flatten(), self.labels.label_at(points[node])];
                let mut hints = hints.into_iter().flatten();
                matches[node] = hints.find_map(|hint| self.match_node(hint, points[node], tangents[node]));
            }
        }
        matches
    }

    fn match_node(&self, mut id: NodeId, point: Vec2, tangent: Vec2) -> Option<NodeId> {
        /// Limits the walk across joins, which would not end on a ring.
        const MAX_JOINS: usize = 8;
        for _ in 0..MAX_JOINS {
            let piece = &self.placed[id.snake];
            let points = &piece.snake.points;
            id.node = nearest_from(points, id.node, point);
            let (along, offset) = (piece.tangents[id.node], point - points[id.node]);
            let end = usize::from(along.dot(offset) > 0.0);
            if id.node != end * (points.len() - 1) || along.dot(offset).abs() <= 0.6 * SPACING_PX {
                let is_near = along.perp_dot(offset).abs() <= piece.radii_px[id.node];
                return (is_near && along.dot(tangent).abs() >= ALIGNED_COSINE).then_some(id);
            }
            let (snake, end) = piece.joins[end]?;
            id = NodeId { snake, node: end * (self.placed[snake].tangents.len() - 1) };
        }
        None
    }

    /// Splits a snake into its unmatched runs.
    fn pieces(&self, matches: &[Option<NodeId>], points: &[Vec2], tangents: &[Vec2]) -> Vec<Run> {
        let continued = |last_matched: usize, free: usize| {
            let id = matches.get(last_matched).copied().flatten()?;
            let piece = &self.placed[id.snake];
            let leaving = if free > last_matched { tangents[last_matched] } else { -tangents[last_matched] };
            let end = usize::from(piece.tangents[id.node].dot(leaving) > 0.0);
            let tip = end * (piece.tangents.len() - 1);
            let is_beyond = leaving.dot(points[free] - piece.snake.points[tip]) > 0.0;
            (id.node.abs_diff(tip) <= END_NODES && is_beyond && piece.joins[end].is_none())
                .then_some((id.snake, end))
        };
        let (mut pieces, mut start) = (Vec::new(), 0);
        for run in matches.chunk_by(|one, next| one.is_some() == next.is_some()) {
            let end = start + run.len();
            if run[0].is_none() {
                pieces.push((start..end, [continued(start.wrapping_sub(1), start), continued(end, end - 1)]));
            }
            start = end;
        }
        pieces
    }

    /// Concatenates the pieces that are joined.
    fn into_snakes(mut self) -> Vec<Snake> {
        let loose_ends = (0..self.placed.len()).flat_map(|piece| [(piece, 0), (piece, 1)]);
        let loose_ends: Vec<End> =
            loose_ends.filter(|&(piece, end)| self.placed[piece].joins[end].is_none()).collect();
        // Open chains first. Whatever remains is a ring.
        let starts = loose_ends.into_iter().chain((0..self.placed.len()).map(|piece| (piece, 0)));
        let concatenate = |start: End| {
            let (mut whole, mut next) = (Snake::default(), Some(start));
            while let Some((piece, end)) =
                next.filter(|&(piece, _)| !self.placed[piece].snake.points.is_empty())
            {
                let mut part = std::mem::take(&mut self.placed[piece].snake);
                if end == 1 {
                    part.reverse();
                }
                whole.points.append(&mut part.points);
                whole.importance.append(&mut part.importance);
                next = self.placed[piece].joins[1 - end];
            }
            whole
        };
        starts.map(concatenate).filter(|snake| snake.points.len() > 1).collect()
    }
}
