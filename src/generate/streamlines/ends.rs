//! Parilov 2009, 5.1, step 3: makes each hanging end meet a curve of the other family.

use super::crowd::{Crowd, Tag};
use super::curve::{Curve, Node, OUTWARD, Scale};
use super::join::MENDED_CLEARANCE;
use crate::generate::field::{Domain, Field};
use crate::{Progress, Result};

/// How far an end is stretched or cut back at most, in separations.
const FARTHEST: f64 = 6.0;
/// A curve that has landed from the far side reaches a step past its host, and would bar the last of the way.
const LAST_STEPS: usize = 4;

/// Runs each hanging end on along the field until it has crossed a curve or left the page, if there is room.
pub(super) fn stretch(curves: &mut [Curve], field: &Field, scale: Scale, progress: &Progress) -> Result<()> {
    let mut crowd = Crowd::of(curves, field.domain(), scale);
    for (index, curve) in curves.iter_mut().enumerate() {
        progress.check()?;
        // The last end goes first, since adding to the first shifts the places.
        for side in [1, 0] {
            let tag = Tag::new(index, curve.end(side));
            let tip = curve.nodes[curve.end(side)];
            if curve.hangs(side, field.domain())
                && let Some(nodes) = run_on(tip, tag, OUTWARD[side], field, scale, &mut crowd)
            {
                if side == 1 {
                    curve.nodes.extend(nodes);
                } else {
                    curve.nodes.splice(..0, nodes.into_iter().rev());
                }
                curve.has_landed[side] = field.domain().holds(curve.nodes[curve.end(side)].point);
            }
        }
    }
    Ok(())
}

fn run_on(
    mut head: Node,
    mut tag: Tag,
    sense: f64,
    field: &Field,
    scale: Scale,
    crowd: &mut Crowd,
) -> Option<Vec<Node>> {
    let (before, mut nodes, mut squeezed_steps) = (crowd.count(), Vec::new(), 0);
    for _ in 0..scale.steps(FARTHEST) {
        let Some(next) = scale.advance(field, head, sense) else { break };
        tag.place += sense as isize;
        // Only what lies beside it is in the way. What lies ahead may be beyond the curve to be met.
        let is_squeezed = crowd.near(next.point).any(|(offset, leg)| {
            offset.dot(next.tangent).abs() < scale.step_px
                && offset.cross(next.tangent).abs() < MENDED_CLEARANCE * scale.reach_px
                && leg.is_parallel_to(next.tangent)
                && !leg.is_within(2, tag)
        });
        squeezed_steps += usize::from(is_squeezed);
        if squeezed_steps > LAST_STEPS {
            break;
        }
        let has_arrived =
            !field.domain().holds(next.point) || crowd.crossing(head.point, next.point, tag).is_some();
        crowd.add(head.point, next, tag);
        nodes.push(next);
        if has_arrived {
            return Some(nodes);
        }
        head = next;
    }
    crowd.truncate(before);
    None
}

/// Cuts the ends that have landed back to their last crossing, and with `hanging_too` the others as well.
/// All crossings are found before any cut, so no curve loses the part that another ends on.
pub(super) fn trim(
    curves: &mut [Curve],
    hanging_too: bool,
    domain: Domain,
    scale: Scale,
    progress: &Progress,
) -> Result<()> {
    let crowd = Crowd::of(curves, domain, scale);
    for (index, curve) in curves.iter_mut().enumerate() {
        progress.check()?;
        for side in [1, 0] {
            if !(curve.has_landed[side] || hanging_too && curve.hangs(side, domain)) {
                continue;
            }
            let (end, nodes) = (curve.end(side), &mut curve.nodes);
            // Two legs always stay, so that a curve with one crossing is not cut to nothing.
            let found = (0..scale.steps(FARTHEST).min(nodes.len().saturating_sub(3))).find_map(|steps| {
                let [outer, inner] = [steps, steps + 1].map(|steps| end.abs_diff(steps));
                let tag = Tag::new(index, outer);
                Some((outer, inner, crowd.crossing(nodes[outer].point, nodes[inner].point, tag)?))
            });
            let Some((outer, inner, (share, host))) = found else { continue };
            let tip = Node {
                point: nodes[outer].point.lerp(nodes[inner].point, share),
                tangent: nodes[outer].tangent.lerp(nodes[inner].tangent, share).normalize(),
            };
            // The tip replaces the nearer node, which leaves no sliver of a leg.
            let at = if share < 0.5 { outer } else { inner };
            nodes[at] = tip;
            nodes.drain(if side == 1 { at + 1..nodes.len() } else { 0..at });
            curve.hosts[side] = Some(host);
        }
    }
    Ok(())
}
