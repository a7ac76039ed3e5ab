//! How close a drawing's curves lie to each other.

use kurbo::{Line, ParamCurve, ParamCurveDeriv, Rect};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::{Network, Segment};

/// Points spread evenly along the curves, from which the nearest curve to either side is sought.
const PROBES: usize = 1500;
/// As shares of the page. A nearer curve is the same one drawn again, and a farther one leaves room for any cut.
const MIN_GAP: f64 = 2e-4;
const MAX_GAP: f64 = 0.04;

/// The gaps beside the curves, in px and ascending.
#[derive(Debug)]
pub(crate) struct Gaps(Vec<f64>);

impl Gaps {
    pub fn of(network: &Network) -> Self {
        let (page, side_px) = (network.page().to_rect(), network.page().max_side());
        let segments = || {
            network
                .strokes()
                .iter()
                .chain(network.outlines())
                .filter(|segment| segment.bounds().overlaps(page))
        };
        let spacing_px =
            segments().map(|segment| segment.rough_length().min(side_px)).sum::<f64>() / PROBES as f64;
        let (mut probes, mut ahead_px) = (Vec::new(), 0.5 * spacing_px);
        for segment in segments().filter(|_| spacing_px > 0.0) {
            let (quad, length_px) = (segment.to_quad(), segment.rough_length().min(side_px));
            while ahead_px < length_px {
                let t = ahead_px / length_px;
                let across = quad.deriv().eval(t).to_vec2().turn_90().normalize() * MAX_GAP * side_px;
                probes.extend(
                    across.is_finite().then(|| Line::new(quad.eval(t) - across, quad.eval(t) + across)),
                );
                ahead_px += spacing_px;
            }
            ahead_px -= length_px;
        }
        let corners = |Rect { x0, y0, x1, y1 }: Rect| ([x0, y0], [x1, y1]);
        let boxed = |(index, probe): (usize, &Line)| {
            let (low, high) = corners(Rect::from_points(probe.p0, probe.p1));
            GeomWithData::new(Rectangle::from_corners(low, high), index)
        };
        let index = RTree::bulk_load(probes.iter().enumerate().map(boxed).collect());
        let unbounded = || vec![f64::INFINITY; probes.len()];
        let narrow = |mut gaps: Vec<f64>, segment: &Segment| {
            let (low, high) = corners(segment.bounds());
            for probe in index.locate_in_envelope_intersecting(AABB::from_corners(low, high)) {
                for crossing in segment.to_kurbo().intersect_line(probes[probe.data]) {
                    let share = MAX_GAP * (2.0 * crossing.line_t - 1.0).abs();
                    if share > MIN_GAP {
                        gaps[probe.data] = gaps[probe.data].min(share * side_px);
                    }
                }
            }
            gaps
        };
        let least = |one: Vec<f64>, other: Vec<f64>| {
            one.into_iter().zip(other).map(|(one, other)| one.min(other)).collect()
        };
        let all = network.strokes().par_iter().chain(network.outlines());
        let mut gaps = all.with_min_len(4096).fold(unbounded, narrow).reduce(unbounded, least);
        gaps.sort_by(f64::total_cmp);
        Self(gaps)
    }

    /// The gap that 30% of the curves' length has, or less. It may be infinite.
    fn narrow_px(&self) -> f64 {
        self.0.get(3 * self.0.len() / 10).copied().unwrap_or(f64::INFINITY)
    }

    /// The widest cut that leaves a third of a narrow gap flat. It may be infinite.
    pub fn legible_width_px(&self) -> f64 {
        self.narrow_px() / 3.0
    }

    /// Whether the cut reaches across a narrow gap to the next curve.
    pub fn are_swallowed_by(&self, width_px: f64) -> bool {
        width_px > self.narrow_px()
    }
}
