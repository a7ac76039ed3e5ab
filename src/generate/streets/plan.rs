//! A planar subdivision of the page. It changes only by cutting a face in two, so it stays planar and connected,
//! and the parts of a face tile it.

use kurbo::{Line, ParamCurve, ParamCurveNearest, Point, Rect, Vec2};
use rustc_hash::FxHashMap;

/// Points closer than this are one, as a share of the page's longer side.
const WELD: f64 = 1e-6;

/// What a line is. The earlier ones are wider.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rank {
    /// Between districts.
    Highway,
    /// Between blocks.
    Street,
    /// Between parcels.
    Lot,
}

pub(super) struct Plan {
    pub nodes: Vec<Point>,
    /// Whether a cut ends at each.
    pub is_junction: Vec<bool>,
    /// Each one's nodes, clockwise on the page.
    pub faces: Vec<Vec<usize>>,
    /// Every cut as it was made, and the page's border.
    pub roads: Vec<(Rank, Vec<Point>)>,
    /// The face that runs from one node to another.
    owners: FxHashMap<[usize; 2], usize>,
    weld_px: f64,
}

impl Plan {
    pub fn new(page: Rect) -> Self {
        let nodes = vec![
            page.origin(),
            (page.x1, page.y0).into(),
            (page.x1, page.y1).into(),
            (page.x0, page.y1).into(),
        ];
        let roads =
            Vec::from_iter((0..4).map(|side| (Rank::Street, vec![nodes[side], nodes[(side + 1) % 4]])));
        let owners = (0..4).map(|node| ([node, (node + 1) % 4], 0)).collect();
        Self {
            nodes,
            is_junction: vec![false; 4],
            faces: vec![vec![0, 1, 2, 3]],
            roads,
            owners,
            weld_px: WELD * page.size().max_side(),
        }
    }

    pub fn polygon(&self, face: usize) -> Vec<Point> {
        self.faces[face].iter().map(|&node| self.nodes[node]).collect()
    }

    /// Cuts a face along a path within it from border to border, and returns the new face. `None`, and nothing
    /// has changed, if either part would have less than `min_share` of its area.
    pub fn cut(&mut self, face: usize, path: &[Point], rank: Rank, min_share: f64) -> Option<usize> {
        let (polygon, [first, between @ .., last]) = (self.polygon(face), path) else { return None };
        let [start, end] = [first, last].map(|&point| nearest_side(&polygon, point));
        let count = polygon.len();
        let passed =
            if start.0 == end.0 && start.1 <= end.1 { 0 } else { (end.0 + count - start.0 - 1) % count + 1 };
        let part = Vec::from_iter(
            (1..=passed).map(|step| polygon[(start.0 + step) % count]).chain(path.iter().rev().copied()),
        );
        if !(min_share..1.0 - min_share).contains(&(area(&part) / area(&polygon)))
            || first.distance(*last) < 3.0 * self.weld_px
        {
            return None;
        }
        let [start, end] = [first, last].map(|&point| self.junction(face, point));
        let mut nodes = std::mem::take(&mut self.faces[face]);
        let index_of =
            |nodes: &[usize], wanted: usize| nodes.iter().position(|&node| node == wanted).unwrap_or(0);
        let turn = index_of(&nodes, start);
        nodes.rotate_left(turn);
        let (middle, new) = (index_of(&nodes, end), self.nodes.len()..self.nodes.len() + between.len());
        self.nodes.extend(between);
        self.is_junction.resize(self.nodes.len(), false);
        self.faces[face] = nodes[..=middle].iter().copied().chain(new.clone().rev()).collect();
        self.faces.push(nodes[middle..].iter().copied().chain([start]).chain(new.clone()).collect());
        for face in [face, self.faces.len() - 1] {
            let nodes = &self.faces[face];
            self.owners.extend(
                nodes.iter().zip(nodes.iter().cycle().skip(1)).map(|(&from, &to)| ([from, to], face)),
            );
        }
        self.roads
            .push((rank, [start].into_iter().chain(new).chain([end]).map(|node| self.nodes[node]).collect()));
        Some(self.faces.len() - 1)
    }

    /// The node at a point of a face's border. A new one joins the face on the other side too.
    fn junction(&mut self, face: usize, point: Point) -> usize {
        let ((side, share), nodes) = (nearest_side(&self.polygon(face), point), &self.faces[face]);
        let [from, to] = [nodes[side], nodes[(side + 1) % nodes.len()]];
        let point = self.nodes[from].lerp(self.nodes[to], share);
        let node = [from, to]
            .into_iter()
            .find(|&end| self.nodes[end].distance(point) < self.weld_px)
            .unwrap_or(self.nodes.len());
        if node == self.nodes.len() {
            self.nodes.push(point);
            self.is_junction.push(true);
            for [from, to] in [[from, to], [to, from]] {
                let Some(owner) = self.owners.remove(&[from, to]) else { continue };
                let after =
                    self.faces[owner].iter().position(|&own| own == from).map_or(0, |index| index + 1);
                self.faces[owner].insert(after, node);
                self.owners.extend([([from, node], owner), ([node, to], owner)]);
            }
        }
        self.is_junction[node] = true;
        node
    }

    pub fn face_at(&self, point: Point) -> Option<usize> {
        (0..self.faces.len()).find(|&face| {
            crossings(&self.polygon(face), point, Vec2::new(0.8, 0.6)).filter(|&along| along > 0.0).count()
                % 2
                == 1
        })
    }
}

pub(super) fn sides(polygon: &[Point]) -> impl Iterator<Item = Line> {
    polygon.iter().zip(polygon.iter().cycle().skip(1)).map(|(&from, &to)| Line::new(from, to))
}

pub(super) fn area(polygon: &[Point]) -> f64 {
    0.5 * sides(polygon).map(|side| (side.p0 - polygon[0]).cross(side.p1 - polygon[0])).sum::<f64>()
}

/// The index of the side that is nearest to a point, and the share of the way along it.
fn nearest_side(polygon: &[Point], point: Point) -> (usize, f64) {
    let nearest = sides(polygon).map(|side| side.nearest(point, 0.0)).enumerate();
    nearest
        .min_by(|one, other| one.1.distance_sq.total_cmp(&other.1.distance_sq))
        .map_or((0, 0.0), |(side, at)| (side, at.t))
}

/// Where the line through `point` crosses a polygon's sides, in `step`s from that.
pub(super) fn crossings(polygon: &[Point], point: Point, step: Vec2) -> impl Iterator<Item = f64> {
    sides(polygon).filter_map(move |side| {
        let [from, to] = [side.p0, side.p1].map(|end| step.cross(end - point));
        ((from > 0.0) != (to > 0.0))
            .then(|| (side.eval(from / (from - to)) - point).dot(step) / step.hypot2())
    })
}
