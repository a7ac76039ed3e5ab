//! How far a traced graph is from the lines that were drawn.

use std::collections::HashMap;

use glam::{IVec2, Vec2};
use graver::curves::Segment;
use graver::generate::trace::{Edge, Graph};
use graver::kurbo::{ParamCurve, ParamCurveArclen, PathSeg, Point};

use crate::photographs::Line;

/// A point further than this from the other side's lines has no match, and counts as this far.
const MATCH_PX: f32 = 3.0;

pub fn vec2(point: Point) -> Vec2 {
    Vec2::new(point.x as f32, point.y as f32)
}

pub fn curves(edge: &Edge) -> Vec<PathSeg> {
    let convert = |segment: &Segment| match *segment {
        Segment::Line(line) => line.into(),
        Segment::Quad(quad) => quad.into(),
    };
    edge.curve.iter().map(convert).collect()
}

/// About a px apart.
pub fn points(edge: &Edge) -> Vec<Vec2> {
    let mut points = vec![vec2(curves(edge)[0].start())];
    for curve in curves(edge) {
        let steps = curve.arclen(1e-3).ceil();
        points.extend((1..=steps as u32).map(|step| vec2(curve.eval(f64::from(step) / steps))));
    }
    points
}

/// For each step of the lines `from`, its length and its middle's distance to the lines `to`.
fn distances_px(from: &[Vec<Vec2>], to: &[Vec<Vec2>]) -> Vec<(f32, f32)> {
    let cell_of = |at: Vec2| (at / (MATCH_PX + 2.0)).floor().as_ivec2();
    let mut cells: HashMap<IVec2, Vec<[Vec2; 2]>> = HashMap::new();
    for &step in to.iter().flat_map(|line| line.array_windows::<2>()) {
        cells.entry(cell_of(step[0])).or_default().push(step);
    }
    let measure = |&[start, end]: &[Vec2; 2]| {
        let at = start.midpoint(end);
        let near = (0..9).filter_map(|cell| cells.get(&(cell_of(at) + IVec2::new(cell % 3, cell / 3) - 1)));
        let distance_px = |&[one, other]: &[Vec2; 2]| {
            let share = (at - one).dot(other - one) / one.distance_squared(other);
            at.distance(one.lerp(other, share.clamp(0.0, 1.0)))
        };
        (start.distance(end), near.flatten().map(distance_px).fold(MATCH_PX, f32::min))
    };
    from.iter().flat_map(|line| line.array_windows()).map(measure).collect()
}

/// All by length.
#[derive(Debug)]
pub struct Agreement {
    /// From the traced curves to the true lines.
    pub mean_px: f32,
    /// The share of the traced curves that has a match.
    pub precision: f32,
    /// The share of the true lines that has a match.
    pub recall: f32,
}

impl Agreement {
    pub fn new(graph: &Graph, lines: &[Line]) -> Self {
        let traced: Vec<Vec<Vec2>> = graph.edges().iter().map(points).collect();
        let drawn: Vec<Vec<Vec2>> = lines.iter().map(|line| line.points.clone()).collect();
        let (there, back) = (distances_px(&traced, &drawn), distances_px(&drawn, &traced));
        let mean = |steps: &[(f32, f32)], value: fn(f32) -> f32| {
            let length_px: f32 = steps.iter().map(|step| step.0).sum();
            steps.iter().map(|step| step.0 * value(step.1)).sum::<f32>() / length_px.max(1e-6)
        };
        let is_match = |distance_px: f32| f32::from(distance_px < MATCH_PX);
        Self {
            mean_px: mean(&there, |distance_px| distance_px),
            precision: mean(&there, is_match),
            recall: mean(&back, is_match),
        }
    }

    pub fn f1(&self) -> f32 {
        2.0 * self.precision * self.recall / (self.precision + self.recall).max(1e-6)
    }

    pub fn is_close(&self) -> bool {
        self.mean_px < 0.5 && self.precision > 0.97 && self.recall > 0.97
    }
}

/// How many of the true junctions have exactly one traced junction within 5 px, of the same degree.
pub fn junctions_found(graph: &Graph, junctions: &[(Vec2, usize)]) -> usize {
    let is_found = |&&(at, degree): &&(Vec2, usize)| {
        let near = graph.nodes().iter().filter(|node| vec2(node.position).distance(at) < 5.0);
        near.map(|node| node.degree).filter(|&degree| degree > 2).eq([degree])
    };
    junctions.iter().filter(is_found).count()
}

/// In ascending order.
pub fn degrees(graph: &Graph) -> Vec<usize> {
    let mut degrees: Vec<usize> = graph.nodes().iter().map(|node| node.degree).collect();
    degrees.sort_unstable();
    degrees
}
