//! A cell's faces, split wherever a rule says, with no node ever left in the middle of a side.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::tolerances::{MAX_TRIANGLES, Tolerances, too_many_triangles};
use super::triangulation::{area_normal, sides, split_sides, undirected};
use crate::mesh::nearest_on;
use crate::{Progress, Result};

/// A point of the cell, and two values there that the present step needs.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub at: DVec3,
    pub value: DVec2,
    /// See [`Node::sides`](super::triangulation::Node::sides).
    pub sides: u8,
}

/// The cell's corners are its first three points.
pub(super) struct Subdivision<'a> {
    pub points: Vec<Point>,
    pub faces: Vec<[u32; 3]>,
    tolerances: Tolerances,
    progress: &'a Progress,
}

impl<'a> Subdivision<'a> {
    pub fn new(corners: [DVec3; 3], tolerances: Tolerances, progress: &'a Progress) -> Self {
        let points = corners.into_iter().zip([0b101, 0b011, 0b110]).map(|(at, sides)| Point {
            at,
            value: DVec2::ZERO,
            sides,
        });
        Self { points: points.collect(), faces: vec![[0, 1, 2]], tolerances, progress }
    }

    pub fn evaluate(&mut self, value: impl Fn(DVec3) -> DVec2) {
        self.points.iter_mut().for_each(|point| point.value = value(point.at));
    }

    /// Splits each edge at the share of its length that `on_edge` gives, and then each face at the point that
    /// `in_face` gives, until neither gives any.
    ///
    /// Samples can miss what an edge crosses, and new edges would then close in on that edge without end. So if a face
    /// is narrower than `sliver`, its longest side is split wherever another is.
    pub fn split(
        &mut self,
        value: impl Fn(DVec3) -> DVec2,
        on_edge: impl Fn([Point; 2]) -> Option<f64>,
        in_face: impl Fn([Point; 3]) -> Option<DVec3>,
        sliver: f64,
    ) -> Result<()> {
        let mut splits: FxHashMap<[u32; 2], Option<u32>> = FxHashMap::default();
        splits.reserve(2 * self.faces.len());
        let (mut waiting, mut has_forced) = (std::mem::take(&mut self.faces), false);
        while let Some(mut corners) = waiting.pop() {
            self.progress.check()?;
            if self.points.len() > MAX_TRIANGLES {
                return Err(too_many_triangles());
            }
            let at = |index: u32| self.points[index as usize].at;
            let lengths = sides(corners).map(|[start, end]| at(start).distance_squared(at(end)));
            corners.rotate_left(DVec3::from(lengths).max_position());
            let (places, edges) = (corners.map(at), sides(corners).map(undirected));
            let mut found = edges.map(|edge| {
                *splits.entry(edge).or_insert_with(|| {
                    let (start, end) = (self.points[edge[0] as usize], self.points[edge[1] as usize]);
                    let at = start.at.lerp(end.at, on_edge([start, end])?);
                    Some(self.add(at, value(at), &edge))
                })
            });
            if let [None, Some(other), _] | [None, _, Some(other)] = found
                && area_normal(places).length() < sliver * places[0].distance(places[1])
                && let at = nearest_on([places[0], places[1]], self.points[other as usize].at)
                && at.distance(places[0]).min(at.distance(places[1])) > self.tolerances.snap
            {
                (found[0], has_forced) = (Some(self.add(at, value(at), &edges[0])), true);
                splits.insert(edges[0], found[0]);
            }
            if found != [None; 3] {
                split_sides(corners, found.each_ref().map(Option::as_slice), &mut |face| waiting.push(face));
            } else if let Some(at) = in_face(corners.map(|corner| self.points[corner as usize])) {
                let middle = self.add(at, value(at), &corners);
                waiting.extend(sides(corners).map(|[start, end]| [start, end, middle]));
            } else {
                self.faces.push(corners);
            }
            if waiting.is_empty() && std::mem::take(&mut has_forced) {
                let is_split = |face: &mut [u32; 3]| {
                    sides(*face).iter().any(|&side| splits[&undirected(side)].is_some())
                };
                waiting.extend(self.faces.extract_if(.., is_split));
            }
        }
        Ok(())
    }

    fn add(&mut self, at: DVec3, value: DVec2, between: &[u32]) -> u32 {
        let sides = between.iter().fold(u8::MAX, |sides, &point| sides & self.points[point as usize].sides);
        self.points.push(Point { at, value, sides });
        self.points.len() as u32 - 1
    }
}
