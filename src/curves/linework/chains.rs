//! Finds the closed contours among curves that come in any order and direction.
//!
//! The curves are the edges of a graph. Edge `e` has the ends `2 * e` and `2 * e + 1`, so `end ^ 1` is
//! the opposite one. An end also stands for the way along its edge that starts there.

use std::collections::HashMap;

use kurbo::{BezPath, ParamCurve, PathEl, Point, Shape};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::base::Partition;

/// As a share of the drawing's size: ends this near are the same point.
const SAME_POINT: f64 = 1e-6;
/// As a share of the drawing's size: a loose end reaches this far for another.
const MAX_GAP: f64 = 5e-4;
/// As a share of the contour's size, so that a small letter C on a large sheet stays open.
const MAX_GAP_IN_CONTOUR: f64 = 0.01;

pub(crate) struct Contour {
    /// One subpath that ends exactly where it starts.
    pub path: BezPath,
    /// The indices of the curves that it runs along.
    pub curves: Vec<usize>,
}

struct Edge<'a> {
    path: &'a BezPath,
    /// More than one where a curve was drawn twice.
    curves: Vec<usize>,
}

struct Graph<'a> {
    edges: Vec<Edge<'a>>,
    /// The node at each end. A node is numbered below the count of ends.
    nodes: Vec<usize>,
}

/// The contours that `curves`, each one subpath, make in a drawing of `size`. Curves that branch off
/// a contour, join two or divide one belong to none.
pub(crate) fn contours(curves: &[Option<&BezPath>], size: f64) -> Vec<Contour> {
    // The odd offset keeps round coordinates away from the borders of the cells.
    let cell = |point: Point| [point.x, point.y].map(|x| (x / (SAME_POINT * size) + 0.371).floor() as i64);
    let mut graph = Graph { edges: Vec::new(), nodes: Vec::new() };
    let (mut contours, mut nodes, mut drawn) = (Vec::new(), HashMap::new(), HashMap::new());
    for (curve, path) in curves.iter().enumerate() {
        let Some(path) = path.filter(|path| path.elements().len() > 1) else { continue };
        let ends = [0, 1].map(|side| cell(tip(path, side).0));
        if ends[0] == ends[1] {
            contours.extend(join([path.clone()], vec![curve], size));
            continue;
        }
        let first = usize::from(ends[1] < ends[0]);
        let key = [ends[first], ends[1 - first], cell(tip(path, first).1), cell(path.control_box().center())];
        let edge = *drawn.entry(key).or_insert(graph.edges.len());
        if edge == graph.edges.len() {
            graph.edges.push(Edge { path, curves: Vec::new() });
            graph.nodes.extend([0, 1].map(|side| *nodes.entry(ends[side]).or_insert(2 * edge + side)));
        }
        graph.edges[edge].curves.push(curve);
    }
    drop((nodes, drawn));
    graph.close_gaps(MAX_GAP * size);
    contours.extend(graph.loops(&graph.contour_ends(), size));
    contours
}

/// The start (`side` 0) or the end of `path`, and a point a little way in from it.
fn tip(path: &BezPath, side: usize) -> (Point, Point) {
    let last = path.elements().len() - 1;
    let segment = if side == 0 { path.get_seg(1) } else { path.get_seg(last).map(|it| it.reverse()) };
    segment.map_or((Point::ZERO, Point::ZERO), |segment| (segment.start(), segment.eval(0.1)))
}

impl Graph<'_> {
    fn tip(&self, end: usize) -> (Point, Point) {
        tip(self.edges[end / 2].path, end % 2)
    }

    fn degrees(&self, ends: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut degrees = vec![0; self.nodes.len()];
        ends.for_each(|end| degrees[self.nodes[end]] += 1);
        degrees
    }

    /// Joins each loose end to the nearest other one within `gap`, or else to the nearest node.
    fn close_gaps(&mut self, gap: f64) {
        const NEIGHBOURS_TRIED: usize = 16;
        let degrees = self.degrees(0..self.nodes.len());
        let place = |node: usize| <[f64; 2]>::from(<(f64, f64)>::from(self.tip(node).0));
        let used = (0..degrees.len()).filter(|&node| degrees[node] > 0);
        let index = RTree::bulk_load(used.map(|node| GeomWithData::new(place(node), node)).collect());
        let mut joined = Partition::new(degrees.len());
        for loose in (0..degrees.len()).filter(|&node| degrees[node] == 1) {
            let is_short = self.edges[loose / 2].path.control_box().size().max_side() < 2.0 * gap;
            let near = (index.nearest_neighbor_iter_with_distance_2(place(loose)).take(NEIGHBOURS_TRIED))
                .take_while(|&(_, squared)| squared <= gap * gap)
                .map(|(entry, _)| entry.data)
                .filter(|&node| node != loose && !(is_short && node == self.nodes[loose ^ 1]));
            if let Some(node) = near.min_by_key(|&node| degrees[node] > 1) {
                joined.unite(loose, node);
            }
        }
        self.nodes.iter_mut().for_each(|node| *node = joined.find(*node));
    }

    /// The face beside each of `ends`, named by one of its ends, in the graph of these alone.
    fn faces(&self, ends: &[usize]) -> Vec<usize> {
        let heading = |&end: &usize| {
            let (tip, inward) = self.tip(end);
            (self.nodes[end], (inward - tip).atan2(), end)
        };
        let mut fans: Vec<_> = ends.iter().map(heading).collect();
        fans.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut faces = Partition::new(self.nodes.len());
        for fan in fans.chunk_by(|a, b| a.0 == b.0) {
            for (arriving, leaving) in fan.iter().zip(fan.iter().cycle().skip(1)) {
                faces.unite(arriving.2 ^ 1, leaving.2);
            }
        }
        (0..self.nodes.len()).map(|end| faces.find(end)).collect()
    }

    /// Both ends of each edge on a contour. An even number of them meet at every node.
    fn contour_ends(&self) -> Vec<usize> {
        let mut ends: Vec<_> = (0..self.nodes.len()).collect();
        let faces = self.faces(&ends);
        ends.retain(|&end| faces[end] != faces[end ^ 1]);

        // Where three edges meet, even-odd has no meaning. Such a mesh gives its outer face, the largest.
        let (faces, degrees) = (self.faces(&ends), self.degrees(ends.iter().copied()));
        let (mut meshes, mut areas) = (Partition::new(self.nodes.len()), vec![0.0; self.nodes.len()]);
        for &end in &ends {
            meshes.unite(self.nodes[end], self.nodes[end ^ 1]);
            areas[faces[end]] += self.edges[end / 2].path.area() * if end % 2 == 0 { 1.0 } else { -1.0 };
        }
        let mut outer_faces = HashMap::new();
        for &end in ends.iter().filter(|&&end| degrees[self.nodes[end]] % 2 == 1) {
            outer_faces.insert(meshes.find(self.nodes[end]), faces[end]);
        }
        for &end in &ends {
            if let Some(outer) = outer_faces.get_mut(&meshes.find(self.nodes[end]))
                && areas[faces[end]].abs() > areas[*outer].abs()
            {
                *outer = faces[end];
            }
        }
        ends.retain(|&end| {
            let outer = outer_faces.get(&meshes.find(self.nodes[end]));
            outer.is_none_or(|&outer| (faces[end] == outer) != (faces[end ^ 1] == outer))
        });
        ends
    }

    /// Walks the edges of `ends` into loops.
    fn loops(&self, ends: &[usize], size: f64) -> Vec<Contour> {
        let mut leaving = HashMap::<usize, Vec<usize>>::new();
        ends.iter().for_each(|&end| leaving.entry(self.nodes[end]).or_default().push(end));
        let mut is_walked = vec![false; self.edges.len()];
        let mut contours = Vec::new();
        for &first in ends {
            let (mut walk, mut next) = (Vec::new(), Some(first).filter(|end| !is_walked[end / 2]));
            while let Some(end) = next {
                is_walked[end / 2] = true;
                walk.push(end);
                let node = self.nodes[end ^ 1];
                let onward = leaving.get_mut(&node).filter(|_| node != self.nodes[first]);
                next =
                    onward.and_then(|ends| std::iter::from_fn(|| ends.pop()).find(|it| !is_walked[it / 2]));
            }
            let curves = walk.iter().flat_map(|end| &self.edges[end / 2].curves).copied().collect();
            let pieces = walk.iter().map(|end| {
                let path = self.edges[end / 2].path;
                if end % 2 == 0 { path.clone() } else { path.reverse_subpaths() }
            });
            contours.extend(join(pieces, curves, size));
        }
        contours
    }
}

/// `pieces` end to end, unless the gaps between them are too wide for what they enclose.
fn join(pieces: impl IntoIterator<Item = BezPath>, curves: Vec<usize>, size: f64) -> Option<Contour> {
    let (mut path, mut gap) = (BezPath::new(), 0.0_f64);
    for piece in pieces {
        let end = path.current_position();
        gap = gap.max(end.map_or(0.0, |end| end.distance(tip(&piece, 0).0)));
        path.extend(piece.iter().skip(usize::from(end.is_some())));
    }
    let start = path.elements().first()?.end_point()?;
    if let PathEl::LineTo(end) | PathEl::QuadTo(_, end) | PathEl::CurveTo(_, _, end) =
        path.elements_mut().last_mut()?
    {
        gap = gap.max(std::mem::replace(end, start).distance(start));
    }
    let side = path.control_box().size().max_side();
    let is_closed = gap <= SAME_POINT * size
        || (gap <= MAX_GAP_IN_CONTOUR * side && path.area().abs() > 2.0 * gap * side);
    is_closed.then_some(Contour { path, curves })
}
