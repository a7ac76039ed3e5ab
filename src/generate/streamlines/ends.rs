//! Parilov 2009, 5.1, step 3: makes each dangling end meet a curve of the other family.

use super::curve::{Curve, Node, OUTWARD, Scale};
use super::edge_index::{EdgeIndex, NodeId};
use super::join::CLEAN_UP_CLEARANCE;
use crate::generate::field::Field;
use crate::{Progress, Result};

/// The limit on extending or trimming an end, in separations.
const MAX_SEPARATIONS: f64 = 6.0;
/// Steps allowed with too little clearance. A curve that ends on the same target from the far side overshoots
/// it by a step, and would otherwise block the approach.
const LAST_STEPS: usize = 4;

/// Extends each dangling end along the field until it crosses a curve or leaves the page, if there is room.
pub(super) fn extend(curves: &mut [Curve], field: &Field, scale: Scale, progress: &Progress) -> Result<()> {
    let mut edges = EdgeIndex::of(curves, scale);
    for (index, curve) in curves.iter_mut().enumerate() {
        progress.check()?;
        // The last end goes first, since adding to the first shifts the positions.
        for side in [1, 0] {
            let id = NodeId::new(index, curve.end(side));
            let tip = curve.nodes[curve.end(side)];
            if curve.dangles(side, field.domain())
                && let Some(nodes) = extension(tip, id, OUTWARD[side], field, scale, &mut edges)
            {
                if side == 1 {
                    curve.nodes.extend(nodes);
                } else {
                    curve.nodes.splice(..0, nodes.into_iter().rev());
                }
                curve.stops_on_curve[side] = field.domain().contains(curve.nodes[curve.end(side)].point);
            }
        }
    }
    Ok(())
}

fn extension(
    mut head: Node,
    mut id: NodeId,
    sense: f64,
    field: &Field,
    scale: Scale,
    edges: &mut EdgeIndex,
) -> Option<Vec<Node>> {
    let (before, mut nodes, mut tight_steps) = (edges.count(), Vec::new(), 0);
    for _ in 0..scale.steps(MAX_SEPARATIONS) {
        let Some(next) = scale.advance(field, head, sense) else { break };
        id.position += sense as isize;
        // Only edges beside it block it. Those ahead may lie beyond the curve that it will end on.
        let is_tight = edges.near(next.point).any(|(offset, edge)| {
            offset.dot(next.tangent).abs() < scale.step_px
                && offset.cross(next.tangent).abs() < CLEAN_UP_CLEARANCE * scale.min_gap_px
                && edge.is_parallel_to(next.tangent)
                && !edge.is_within(2, id)
        });
        tight_steps += usize::from(is_tight);
        if tight_steps > LAST_STEPS {
            break;
        }
        let has_arrived =
            !field.domain().contains(next.point) || edges.crossing(head.point, next.point, id).is_some();
        edges.add(head.point, next, id);
        nodes.push(next);
        if has_arrived {
            return Some(nodes);
        }
        head = next;
    }
    edges.truncate(before);
    None
}

/// Trims the ends that stop on a curve back to their last crossing, and with `dangling_too` the others as
/// well. Crossings are tested against the untrimmed curves, so the order of trimming does not matter.
pub(super) fn trim(
    curves: &mut [Curve],
    dangling_too: bool,
    scale: Scale,
    progress: &Progress,
) -> Result<()> {
    let edges = EdgeIndex::of(curves, scale);
    for (index, curve) in curves.iter_mut().enumerate() {
        progress.check()?;
        for side in [1, 0] {
            if !(curve.stops_on_curve[side] || dangling_too && curve.dangles(side, scale.domain)) {
                continue;
            }
            let (end, nodes) = (curve.end(side), &mut curve.nodes);
            // Two edges always stay, so that a curve with one crossing is not cut to nothing.
            let found =
                (0..scale.steps(MAX_SEPARATIONS).min(nodes.len().saturating_sub(3))).find_map(|steps| {
                    let [outer, inner] = [steps, steps + 1].map(|steps| end.abs_diff(steps));
                    let id = NodeId::new(index, outer);
                    Some((outer, inner, edges.crossing(nodes[outer].point, nodes[inner].point, id)?))
                });
            let Some((outer, inner, (share, target))) = found else { continue };
            let tip = Node {
                point: nodes[outer].point.lerp(nodes[inner].point, share),
                tangent: nodes[outer].tangent.lerp(nodes[inner].tangent, share).normalize(),
            };
            // The tip replaces the nearer node, to avoid a tiny edge.
            let at = if share < 0.5 { outer } else { inner };
            nodes[at] = tip;
            nodes.drain(if side == 1 { at + 1..nodes.len() } else { 0..at });
            curve.end_curves[side] = Some(target);
        }
    }
    Ok(())
}
