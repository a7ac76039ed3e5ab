//! Turns nodes into quadratics with continuous tangents.

use kurbo::{Line, Point, QuadBez};

use super::curve::{Curve, Node, Scale};
use crate::curves::Segment;
use crate::{Progress, Result};

/// How far a fitted curve may lie from a node, in steps: at most 0.5% of the separation.
const TOLERANCE_STEPS: f64 = 0.025;
/// A pair of quadratics that turns by 0.7 rad is within 0.012% of a circle's radius.
const MIN_COSINE: f64 = 0.765;
/// The limit on edges per pair of quadratics. It keeps a segment well within half a page, so that its nearest
/// copy is unambiguous.
const MAX_EDGES: usize = 64;

/// The segments of each curve. An end that stops on another curve lies exactly on its segments.
pub(super) fn fit(curves: &[Curve], scale: Scale, progress: &Progress) -> Result<Vec<Vec<Segment>>> {
    let mut fitted = vec![Vec::new(); curves.len()];
    for (curve, segments) in curves.iter().zip(&mut fitted) {
        progress.check()?;
        fit_span(&curve.nodes, TOLERANCE_STEPS * scale.step_px, segments);
    }
    // Moving an end shifts the other ends on that segment, so repeat. The error shrinks each round.
    for _ in 0..3 {
        for (index, curve) in curves.iter().enumerate() {
            progress.check()?;
            for (side, target) in curve.end_curves.into_iter().enumerate() {
                if let Some(target) = target {
                    pin(&mut fitted, (index, side), target, scale);
                }
            }
        }
    }
    Ok(fitted)
}

fn fit_span(nodes: &[Node], tolerance_px: f64, segments: &mut Vec<Segment>) {
    let [first, between @ .., last] = nodes else { return };
    let chord = last.point - first.point;
    // With these handles the pair follows a circle's arc, and it can also represent an inflection.
    let half_turn_cosine = (0.5 + 0.5 * first.tangent.dot(last.tangent)).max(0.0).sqrt();
    let handle_px = chord.hypot() / (2.0 + 2.0 * half_turn_cosine);
    let controls = [first.point + handle_px * first.tangent, last.point - handle_px * last.tangent];
    let middle = controls[0].midpoint(controls[1]);
    let pair =
        [QuadBez::new(first.point, controls[0], middle), QuadBez::new(middle, controls[1], last.point)]
            .map(Segment::Quad);
    let is_near =
        |node: &Node| pair.iter().any(|half| half.nearest(node.point).distance(node.point) <= tolerance_px);
    let is_gentle = nodes.len() <= MAX_EDGES + 1
        && nodes.iter().all(|node| node.tangent.dot(first.tangent) >= MIN_COSINE);
    if is_gentle && nodes.iter().all(|node| node.tangent.cross(chord).abs() < 1e-9 * chord.hypot()) {
        segments.push(Segment::Line(Line::new(first.point, last.point)));
    } else if between.is_empty() || is_gentle && between.iter().all(is_near) {
        segments.extend(pair);
    } else {
        fit_span(&nodes[..=nodes.len() / 2], tolerance_px, segments);
        fit_span(&nodes[nodes.len() / 2..], tolerance_px, segments);
    }
}

/// Moves an end onto the curve that it stops on, since at a deep zoom even the tolerance of the fit shows as
/// a gap or a stub. The control point stays, and with it the tangent at the segment's other end.
fn pin(fitted: &mut [Vec<Segment>], (curve, side): (usize, usize), target: usize, scale: Scale) {
    let at = side * (fitted[curve].len() - 1);
    let mut quad = fitted[curve][at].to_quad();
    let tip: &mut Point = if side == 0 { &mut quad.p0 } else { &mut quad.p2 };
    let others =
        fitted[target].iter().enumerate().filter(|&(index, _)| target != curve || index.abs_diff(at) > 1);
    let moves = others.filter_map(|(_, segment)| {
        let copy = scale.domain.copy_near(*tip, segment.to_quad().p1);
        let is_near = segment.bounds().inflate(scale.step_px, scale.step_px).contains(copy);
        is_near.then(|| segment.nearest(copy) - copy)
    });
    if let Some(shortest) = moves.min_by(|one, other| one.hypot2().total_cmp(&other.hypot2()))
        && (1e-9..0.1).contains(&(shortest.hypot() / scale.step_px))
    {
        *tip += shortest;
        fitted[curve][at] = Segment::Quad(quad);
    }
}
