//! The tracer's result.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::path::Path;

use glam::FloatExt;
use kurbo::{ParamCurve, ParamCurveArclen, Point, Size};

use super::Lines;
use crate::Result;
use crate::base::svg::{SvgStroke, write_layers};
use crate::curves::{self, Network, Segment};

/// Lengths need be no more exact than this.
const ACCURACY_PX: f64 = 1e-3;

/// Centrelines that meet only at nodes, in page px.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    page: Size,
    lines: Lines,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

/// A loose end, a junction, or the point at which a ring starts and ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Where it is.
    pub position: Point,
    /// How many ends of edges meet here: 1 at a loose end, 2 on a ring, and more at a junction.
    pub degree: usize,
}

/// A line from one node to another, or back to the same.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// Where it starts and ends, as indices into [`Graph::nodes`].
    pub nodes: [usize; 2],
    /// From exactly the first node to exactly the second, with continuous tangents except at sharp corners.
    pub curve: Vec<Segment>,
    /// The line's full width at half its depth, averaged along it.
    pub width_px: f64,
    /// The same at even steps from its start to its end; at least two.
    pub widths_px: Vec<f64>,
    /// The line's contrast with its background, from 0 towards 1. Light and shade change it little.
    pub strength: f64,
}

/// Figures that describe a [`Graph`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// Of all edges together.
    pub length_px: f64,
    /// How many nodes have three edges or more.
    pub junctions: usize,
    /// How many nodes there are of each degree.
    pub degrees: BTreeMap<usize, usize>,
    /// The angles between neighbouring edges at every junction, in degrees and ascending. An edge's
    /// direction is that of its chord over two widths, and at least 8 px.
    pub junction_angles_deg: Vec<f64>,
}

impl Graph {
    pub(super) fn new(page: Size, lines: Lines, nodes: Vec<Node>, edges: Vec<Edge>) -> Self {
        Self { page, lines, nodes, edges }
    }

    /// The photograph's size. Its first pixel's centre is (0.5, 0.5).
    pub fn page(&self) -> Size {
        self.page
    }

    /// Whether dark or bright lines were traced; never [`Lines::Auto`].
    pub fn lines(&self) -> Lines {
        self.lines
    }

    /// The loose ends and junctions.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The lines between the nodes; none if the photograph shows none.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edges as strokes with their widths, ready to engrave.
    pub fn to_network(&self) -> Network {
        let radii =
            |(segment, widths_px): (Segment, [f64; 2])| (segment, widths_px.map(|px| 0.5 * px as f32));
        let (strokes, radii) = self.edges.iter().flat_map(Edge::with_widths).map(radii).unzip();
        Network::from_strokes(self.page, strokes).with_radii(radii)
    }

    /// Measures the graph.
    pub fn statistics(&self) -> Statistics {
        let mut degrees = BTreeMap::new();
        self.nodes.iter().for_each(|node| *degrees.entry(node.degree).or_default() += 1);
        let mut bearings = vec![Vec::new(); self.nodes.len()];
        for edge in &self.edges {
            let length_px = edge.length_px();
            let chord_px = (2.0 * edge.width_px).max(8.0).min(0.5 * length_px);
            for (node, distance_px) in edge.nodes.into_iter().zip([chord_px, length_px - chord_px]) {
                bearings[node]
                    .extend(edge.point_at(distance_px).map(|to| (to - self.nodes[node].position).atan2()));
            }
        }
        let mut junction_angles_deg = Vec::new();
        for mut bearings in bearings.into_iter().filter(|bearings| bearings.len() > 2) {
            bearings.sort_by(f64::total_cmp);
            bearings.push(bearings[0] + TAU);
            junction_angles_deg.extend(bearings.windows(2).map(|pair| (pair[1] - pair[0]).to_degrees()));
        }
        junction_angles_deg.sort_by(f64::total_cmp);
        Statistics {
            length_px: self.edges.iter().fold(0.0, |sum, edge| sum + edge.length_px()),
            junctions: self.nodes.iter().filter(|node| node.degree > 2).count(),
            degrees,
            junction_angles_deg,
        }
    }

    /// Writes an SVG atomically, with a path for each edge, stroked as wide as its line.
    ///
    /// # Errors
    /// If the name does not end in `.svg`, or the file cannot be written.
    pub fn save_svg(&self, path: &Path) -> Result<()> {
        let stroke = |edge: &Edge| {
            let (segments, widths_px): (Vec<_>, Vec<_>) = edge.with_widths().into_iter().unzip();
            SvgStroke {
                path: curves::to_path(&segments),
                width_px: (100.0 * edge.width_px).round() / 100.0,
                node_widths_px: [edge.widths_px[0]]
                    .into_iter()
                    .chain(widths_px.iter().map(|ends| ends[1]))
                    .collect(),
            }
        };
        write_layers(path, self.page, [(None, self.edges.iter().map(stroke))])
    }
}

impl Edge {
    /// Its segments with the width at each end. One is halved wherever the width strays from a straight line.
    fn with_widths(&self) -> Vec<(Segment, [f64; 2])> {
        const MAX_ERROR: f64 = 0.15;
        let step_px = self.length_px().max(ACCURACY_PX) / (self.widths_px.len() - 1) as f64;
        let width_at = |along_px: f64| {
            let step = ((along_px / step_px) as usize).min(self.widths_px.len() - 2);
            self.widths_px[step].lerp(self.widths_px[step + 1], (along_px / step_px - step as f64).min(1.0))
        };
        let (mut waiting, mut done, mut along_px) =
            (Vec::from_iter(self.curve.iter().rev().copied()), Vec::new(), 0.0);
        while let Some(segment) = waiting.pop() {
            let length_px = segment.to_kurbo().arclen(ACCURACY_PX);
            let [start, end] = [along_px, along_px + length_px].map(width_at);
            let strays = |share: f64| {
                (width_at(along_px + share * length_px) / start.lerp(end, share) - 1.0).abs() > MAX_ERROR
            };
            if length_px > 2.0 * step_px && [0.25, 0.5, 0.75].into_iter().any(strays) {
                let (first, second) = segment.to_kurbo().subdivide();
                waiting.extend([second, first].into_iter().filter_map(Segment::from_kurbo));
            } else {
                done.push((segment, [start, end]));
                along_px += length_px;
            }
        }
        done
    }

    fn length_px(&self) -> f64 {
        self.curve.iter().map(|segment| segment.to_kurbo().arclen(ACCURACY_PX)).sum()
    }

    fn point_at(&self, mut distance_px: f64) -> Option<Point> {
        for segment in self.curve.iter().map(|segment| segment.to_kurbo()) {
            let length_px = segment.arclen(ACCURACY_PX);
            if distance_px <= length_px {
                return Some(segment.eval(segment.inv_arclen(distance_px, ACCURACY_PX)));
            }
            distance_px -= length_px;
        }
        None
    }
}
