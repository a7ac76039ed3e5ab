//! Parilov 2009, section 1.3.1: merging and splitting, until no two snakes run side by side.
//!
//! Snakes are laid on the cell grid in order of importance. Where one runs along another that is
//! already there, its host, it is averaged into that. Each piece that is left either continues a host
//! from its end, which is a merge (figure 1.6), or leaves it sideways, which is a split (figure 1.7).

use std::ops::Range;

use glam::Vec2;
use rayon::prelude::*;

use super::cells::{Cells, Place};
use super::polyline::{SPACING_PX, nearest_from, tangent};
use super::ridges::Ridges;
use super::snake::{Snake, sigmas_px};

/// Tangents within about 37 degrees are aligned.
const ALIGNED_COSINE: f32 = 0.8;
/// A host takes in what runs within so many px and so many deviations of its scale.
const RADIUS_PX: f32 = 0.8;
const RADIUS_SIGMAS: f32 = 1.0;
/// A piece continues a host if it leaves within this many nodes of the end.
const END_NODES: usize = 1;

pub(super) fn radius_px(sigma_px: f32) -> f32 {
    RADIUS_PX + RADIUS_SIGMAS * sigma_px
}

/// A host's first (0) or last (1) end.
type End = (usize, usize);

struct Host {
    snake: Snake,
    tangents: Vec<Vec2>,
    radii_px: Vec<f32>,
    /// What continues each end.
    sequels: [Option<End>; 2],
}

struct Sweep {
    cells: Cells,
    hosts: Vec<Host>,
}

/// One pass over all snakes. Unless it `may_split`, a snake that would have to be split stays whole.
pub(super) fn sweep(snakes: Vec<Snake>, ridges: &Ridges, may_split: bool) -> Vec<Snake> {
    let radii = |snake: &Snake| sigmas_px(&snake.points, ridges).into_iter().map(radius_px).collect();
    let radii_px: Vec<Vec<f32>> = snakes.par_iter().map(radii).collect();
    let mut ranked: Vec<(f32, usize)> = snakes.iter().map(Snake::total_importance).zip(0..).collect();
    ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
    let mut sweep = Sweep { cells: Cells::new(ridges.size()), hosts: Vec::new() };
    for (_, index) in ranked {
        sweep.lay(&snakes[index], &radii_px[index], may_split);
    }
    // In the order of the pixels, so that the steps that follow find a large picture's fields in the cache.
    let mut merged = sweep.into_snakes();
    merged.sort_by_cached_key(|snake| ridges.field.height.index(snake.points[0]));
    merged
}

impl Sweep {
    fn lay(&mut self, snake: &Snake, radii_px: &[f32], may_split: bool) {
        let count = snake.points.len();
        let tangents: Vec<Vec2> = (0..count).map(|node| tangent(&snake.points, node)).collect();
        let mut covers = self.covers(&snake.points, &tangents);
        let mut pieces = self.pieces(&covers, &snake.points, &tangents);
        let is_split = |(nodes, sequels): &(Range<usize>, [Option<End>; 2])| {
            (nodes.start > 0 && sequels[0].is_none()) || (nodes.end < count && sequels[1].is_none())
        };
        if !may_split && pieces.iter().any(is_split) {
            covers.fill(None);
            pieces = vec![(0..count, [None; 2])];
        }
        for (node, cover) in covers.into_iter().enumerate() {
            if let Some(place) = cover {
                self.absorb(place, snake.points[node], snake.importance[node]);
            }
        }
        for (nodes, mut sequels) in pieces {
            let index = self.hosts.len();
            for (side, sequel) in sequels.iter_mut().enumerate() {
                *sequel = sequel.filter(|&(host, end)| self.hosts[host].sequels[end].is_none());
                if let Some((host, end)) = *sequel {
                    self.hosts[host].sequels[end] = Some((index, side));
                }
            }
            if nodes.len() < 3 && sequels == [None; 2] {
                continue;
            }
            let (tangents, radii_px) = (tangents[nodes.clone()].to_vec(), radii_px[nodes.clone()].to_vec());
            self.hosts.push(Host { snake: snake.part(nodes.clone()), tangents, radii_px, sequels });
            (0..nodes.len()).for_each(|node| self.claim(Place { snake: index, node }));
        }
    }

    fn claim(&mut self, place: Place) {
        let (host, node) = (&self.hosts[place.snake], place.node);
        self.cells.claim(place, host.snake.points[node], host.radii_px[node], host.snake.importance[node]);
    }

    /// Averages a node into its host, across the host only and by importance.
    fn absorb(&mut self, place: Place, point: Vec2, importance: f32) {
        let (host, node) = (&mut self.hosts[place.snake], place.node);
        let normal = host.tangents[node].perp();
        host.snake.importance[node] += importance;
        let offset = normal.dot(point - host.snake.points[node]);
        host.snake.points[node] += importance / host.snake.importance[node] * offset * normal;
        self.claim(place);
    }

    /// The host's node that each node runs along, if any.
    fn covers(&self, points: &[Vec2], tangents: &[Vec2]) -> Vec<Option<Place>> {
        let mut covers: Vec<Option<Place>> = vec![None; points.len()];
        // A cell knows one snake only, so a host once found is followed both ways, and on into its sequels.
        let forwards = (0..points.len()).map(|node| (node, node.wrapping_sub(1)));
        for (node, neighbour) in forwards.chain((0..points.len()).rev().map(|node| (node, node + 1))) {
            if covers[node].is_none() {
                let hints = [covers.get(neighbour).copied().flatten(), self.cells.holder(points[node])];
                covers[node] = hints
                    .into_iter()
                    .flatten()
                    .find_map(|hint| self.cover(hint, points[node], tangents[node]));
            }
        }
        covers
    }

    fn cover(&self, mut place: Place, point: Vec2, tangent: Vec2) -> Option<Place> {
        /// Hosts are tried along a chain of this length, which also ends the search around a ring.
        const MAX_HOSTS: usize = 8;
        for _ in 0..MAX_HOSTS {
            let host = &self.hosts[place.snake];
            let points = &host.snake.points;
            place.node = nearest_from(points, place.node, point);
            let (along, offset) = (host.tangents[place.node], point - points[place.node]);
            let end = usize::from(along.dot(offset) > 0.0);
            if place.node != end * (points.len() - 1) || along.dot(offset).abs() <= 0.6 * SPACING_PX {
                let is_near = along.perp_dot(offset).abs() <= host.radii_px[place.node];
                return (is_near && along.dot(tangent).abs() >= ALIGNED_COSINE).then_some(place);
            }
            let (snake, end) = host.sequels[end]?;
            place = Place { snake, node: end * (self.hosts[snake].tangents.len() - 1) };
        }
        None
    }

    /// The runs of nodes without a host, each with the hosts' ends that it continues.
    fn pieces(
        &self,
        covers: &[Option<Place>],
        points: &[Vec2],
        tangents: &[Vec2],
    ) -> Vec<(Range<usize>, [Option<End>; 2])> {
        let continued = |covered: usize, free: usize| {
            let place = covers.get(covered).copied().flatten()?;
            let host = &self.hosts[place.snake];
            let leaving = if free > covered { tangents[covered] } else { -tangents[covered] };
            let end = usize::from(host.tangents[place.node].dot(leaving) > 0.0);
            let tip = end * (host.tangents.len() - 1);
            let is_beyond = leaving.dot(points[free] - host.snake.points[tip]) > 0.0;
            (place.node.abs_diff(tip) <= END_NODES && is_beyond && host.sequels[end].is_none())
                .then_some((place.snake, end))
        };
        let (mut pieces, mut start) = (Vec::new(), 0);
        for run in covers.chunk_by(|one, next| one.is_some() == next.is_some()) {
            let end = start + run.len();
            if run[0].is_none() {
                pieces.push((start..end, [continued(start.wrapping_sub(1), start), continued(end, end - 1)]));
            }
            start = end;
        }
        pieces
    }

    /// Strings together the hosts that continue each other.
    fn into_snakes(mut self) -> Vec<Snake> {
        let loose_ends = (0..self.hosts.len()).flat_map(|host| [(host, 0), (host, 1)]);
        let loose_ends: Vec<End> =
            loose_ends.filter(|&(host, end)| self.hosts[host].sequels[end].is_none()).collect();
        // What is left after the open chains is rings.
        let starts = loose_ends.into_iter().chain((0..self.hosts.len()).map(|host| (host, 0)));
        let string = |start: End| {
            let (mut whole, mut next) = (Snake::default(), Some(start));
            while let Some((host, end)) = next.filter(|&(host, _)| !self.hosts[host].snake.points.is_empty())
            {
                let mut piece = std::mem::take(&mut self.hosts[host].snake);
                if end == 1 {
                    piece.reverse();
                }
                whole.points.append(&mut piece.points);
                whole.importance.append(&mut piece.importance);
                next = self.hosts[host].sequels[1 - end];
            }
            whole
        };
        starts.map(string).filter(|snake| snake.points.len() > 1).collect()
    }
}
