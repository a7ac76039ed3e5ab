//! Measuring and resampling runs of points.

use glam::Vec2;
use kurbo::Point;

/// Between a snake's nodes.
pub(super) const SPACING_PX: f32 = 2.0;

/// Walks from `node` for as long as a neighbour is nearer to `at`.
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

/// The unit tangent at a point, from its neighbours two places away.
pub(super) fn tangent(points: &[Vec2], index: usize) -> Vec2 {
    (points[(index + 2).min(points.len() - 1)] - points[index.saturating_sub(2)]).normalize_or(Vec2::X)
}

/// Evenly spaced places from the first point to the last, each as a segment and a share of it.
pub(super) fn even_places(points: &[Vec2]) -> Vec<(usize, f32)> {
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
    let mut even: Vec<Vec2> = even_places(points).into_iter().map(at).collect();
    let last = even.len() - 1;
    (even[0], even[last]) = (points[0], points[points.len() - 1]);
    even
}

/// The mean of the values within `radius` places of each.
pub(super) fn running_mean(values: &[f32], radius: usize) -> Vec<f32> {
    let mut sums = vec![0.0];
    values.iter().for_each(|&value| sums.push(sums[sums.len() - 1] + f64::from(value)));
    let mean = |index: usize| {
        let (from, to) = (index.saturating_sub(radius), values.len().min(index + radius + 1));
        ((sums[to] - sums[from]) / (to - from) as f64) as f32
    };
    (0..values.len()).map(mean).collect()
}

/// The point at a distance along the run, or the last if it is shorter.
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

pub(super) fn to_page(points: &[Vec2], page_px_per_px: f64) -> Vec<Point> {
    points.iter().map(|point| Point::from(<(f64, f64)>::from(point.as_dvec2() * page_px_per_px))).collect()
}
