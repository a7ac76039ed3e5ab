//! Measuring and resampling polylines.

use glam::Vec2;
use kurbo::{Point, Rect};

/// The distance between a snake's nodes.
pub(super) const SPACING_PX: f32 = 2.0;

/// The local minimum of the distance to `at`, found by walking from `node`.
pub(super) fn nearest_from(points: &[Vec2], mut node: usize, at: Vec2) -> usize {
    let distance = |node: usize| points.get(node).map_or(f32::INFINITY, |point| point.distance_squared(at));
    while let Some(nearer) =
        [node.wrapping_sub(1), node + 1].into_iter().find(|&next| distance(next) < distance(node))
    {
        node = nearer;
    }
    node
}

pub(super) fn length(points: &[Vec2]) -> f32 {
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The unit tangent at a point, from its neighbours two indices away.
pub(super) fn tangent(points: &[Vec2], index: usize) -> Vec2 {
    (points[(index + 2).min(points.len() - 1)] - points[index.saturating_sub(2)]).normalize_or(Vec2::X)
}

/// Evenly spaced positions from the first point to the last, each as a segment and a parameter along it.
pub(super) fn even_positions(points: &[Vec2]) -> Vec<(usize, f32)> {
    let total = length(points);
    let steps = ((total / SPACING_PX).round() as usize).max(1);
    let (mut segment, mut passed) = (0, 0.0);
    let place = |step: usize| {
        let wanted = total * step as f32 / steps as f32;
        loop {
            let span = points[segment].distance(points[segment + 1]);
            if passed + span >= wanted || segment + 2 == points.len() {
                return (segment, if span > 0.0 { ((wanted - passed) / span).min(1.0) } else { 0.0 });
            }
            (segment, passed) = (segment + 1, passed + span);
        }
    };
    (0..steps).map(place).chain([(points.len() - 2, 1.0)]).collect()
}

/// Evenly spaced points with exactly the same ends. There must be two or more.
pub(super) fn resampled(points: &[Vec2]) -> Vec<Vec2> {
    let at = |(segment, share): (usize, f32)| points[segment].lerp(points[segment + 1], share);
    let mut even: Vec<Vec2> = even_positions(points).into_iter().map(at).collect();
    let last = even.len() - 1;
    (even[0], even[last]) = (points[0], points[points.len() - 1]);
    even
}

/// The mean of the values within `radius` indices of each.
pub(super) fn running_mean(values: &[f32], radius: usize) -> Vec<f32> {
    let mut sums = vec![0.0];
    values.iter().for_each(|&value| sums.push(sums[sums.len() - 1] + f64::from(value)));
    let mean = |index: usize| {
        let (from, to) = (index.saturating_sub(radius), values.len().min(index + radius + 1));
        ((sums[to] - sums[from]) / (to - from) as f64) as f32
    };
    (0..values.len()).map(mean).collect()
}

/// The point at a distance along the polyline, or the last if it is shorter.
pub(super) fn point_at(points: &[Vec2], mut distance: f32) -> Vec2 {
    for pair in points.windows(2) {
        let span = pair[0].distance(pair[1]);
        if distance < span {
            return pair[0].lerp(pair[1], distance / span);
        }
        distance -= span;
    }
    points[points.len() - 1]
}

/// The unit direction out of a polyline at its first point, for a line of scale `sigma_px`.
pub(super) fn start_heading(points: &[Vec2], sigma_px: f32) -> Vec2 {
    (points[0] - point_at(points, 4.0 + 3.0 * sigma_px)).normalize_or(Vec2::X)
}

/// Where two rays meet, if within `max_px` of both origins. Each is an origin and a unit direction.
pub(super) fn ray_intersection([(from, one), (to, other)]: [(Vec2, Vec2); 2], max_px: f32) -> Option<Vec2> {
    let runs_px = [other, one].map(|across| (to - from).perp_dot(across) / one.perp_dot(other));
    runs_px.iter().all(|run_px| (0.0..max_px).contains(run_px)).then(|| from + runs_px[0] * one)
}

pub(super) fn to_point(at: Vec2) -> Point {
    Point::new(at.x.into(), at.y.into())
}

pub(super) fn square_around(at: Vec2, radius_px: f32) -> Rect {
    let (low, high) = (at - radius_px, at + radius_px);
    Rect::new(low.x.into(), low.y.into(), high.x.into(), high.y.into())
}

pub(super) fn to_page(points: &[Vec2], page_px_per_px: f64) -> Vec<Point> {
    points.iter().map(|&at| (to_point(at).to_vec2() * page_px_per_px).to_point()).collect()
}
