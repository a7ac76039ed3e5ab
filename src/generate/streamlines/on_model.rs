//! Evenly spaced streamlines on a model, each seeded beside an earlier one (Jobard and Lefer 1997).

use std::collections::VecDeque;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use glam::DVec3;
use rayon::prelude::*;

use super::trace::{LOOP_MISS_SEPARATIONS, MIN_LENGTH_SEPARATIONS, OWN_SEPARATIONS};
use super::{Guide, Recipe};
use crate::generate::field::{Domain, FieldKind};
use crate::generate::surface::{Mask, Node, PointGrid, SurfaceField, Tracer, model_side, scatter};
use crate::mesh::{MAX_SPAN, MODEL_PAGE, Surface, SurfaceCurve, SurfacePoint, area_of};
use crate::{Error, Progress, Result, Setting};

const MAX_NODES: f64 = 4e6;
/// Surfaces whose normals are more than 120 degrees apart are the two sides of a wall.
const SAME_SIDE_COSINE: f64 = -0.5;

/// A step of a curve, as others see it.
struct Edge {
    ends: [DVec3; 2],
    heading: DVec3,
    normal: DVec3,
    curve: usize,
    /// In steps from its curve's seed.
    position: isize,
}

struct Curve {
    nodes: Vec<Node>,
    is_closed: bool,
}

struct Placement<'a> {
    field: &'a SurfaceField<'a>,
    /// The least distance between curves of one family.
    gap: f64,
    step: f64,
    stopping: f64,
    edges: PointGrid<Edge>,
    curves: Vec<Curve>,
    random: fastrand::Rng,
}

pub(super) fn place(
    recipe: &Recipe,
    surface: &Surface,
    mask: &Mask,
    seed: u64,
    progress: &Progress,
) -> Result<Vec<SurfaceCurve>> {
    recipe.check(Domain::new(MODEL_PAGE, false)?)?;
    let (mesh, mut random) = (&surface.mesh, fastrand::Rng::with_seed(seed));
    let field = match &recipe.guide {
        Guide::Field(field) => field.clone(),
        Guide::Fibres { .. } => FieldKind::Curvature.crossed(),
    };
    let field = &SurfaceField::new(&field, recipe.waver, surface, &mut random)?;
    let gap = recipe.separation * model_side(mesh);
    let (clearance, step) = (recipe.saturation * gap, (0.5 * gap).min(0.9 * MAX_SPAN));
    let areas = Vec::from_iter((0..mesh.triangle_count()).map(|triangle| area_of(mesh.positions(triangle))));
    let (area, families) = (areas.iter().sum::<f64>(), 1 + usize::from(field.is_cross));
    let node_count = families as f64 * area / (SQRT_2 * clearance * step);
    if node_count > MAX_NODES {
        return Err(Error::Invalid(format!(
            "the curves would be too many for this model; use a larger {}",
            Setting::Separation
        )));
    }
    progress.expect(node_count as usize);
    // These start each part of the model, and fill what is left.
    let spare = scatter(&areas, (4.0 * area / (clearance * clearance)) as usize + 1, &mut random);
    let stopping = if field.is_cross { recipe.stopping } else { 0.0 };
    let mut placement = Placement {
        field,
        gap,
        step,
        stopping,
        edges: PointGrid::new(clearance),
        curves: Vec::new(),
        random,
    };

    for (triangle, weights) in spare {
        let (triangle, [a, b, c]) = (triangle as u32, mesh.positions(triangle as u32));
        let at = SurfacePoint { triangle, position: weights.x * a + weights.y * b + weights.z * c };
        let along = field.in_triangle(triangle) * weights;
        let headings = [along, mesh.facing(triangle).cross(along)].into_iter().take(families);
        let mut seeds = VecDeque::from_iter(headings.map(|heading| Node { at, heading }));
        while let Some(seed) = seeds.pop_front() {
            progress.check()?;
            let Some(curve) = placement.trace(seed, clearance) else { continue };
            let spacings = [1.0, -1.0].map(|side| {
                side * SQRT_2
                    * clearance
                    * (1.0 + 0.55 * recipe.irregularity * (2.0 * placement.random.f64() - 1.0))
            });
            for node in curve.nodes.iter().step_by(3) {
                let across = mesh.facing(node.at.triangle).cross(node.heading);
                seeds.extend(
                    spacings.map(|spacing| Node { at: surface.walk(node.at, spacing * across), ..*node }),
                );
            }
            curve.nodes.iter().for_each(|_| progress.advance());
            placement.curves.push(curve);
        }
    }
    let trims = field.is_cross && recipe.clean_up;
    let finish = |index: usize| mask.cut(&placement.points(index, trims));
    Ok((0..placement.curves.len()).into_par_iter().flat_map_iter(finish).collect())
}

impl Placement<'_> {
    /// The curve through `seed`, if that has this `clearance` and there is room for one.
    fn trace(&mut self, seed: Node, clearance: f64) -> Option<Curve> {
        let forward = Some(seed)
            .filter(|&seed| !self.is_blocked(seed, clearance, 0))
            .and_then(|seed| Tracer::new(self.field, seed))?;
        let seed = forward.node();
        let backward = Tracer::new(self.field, Node { heading: -seed.heading, ..seed })?;
        let (ahead, is_closed) = self.follow(forward, 1);
        let behind = if is_closed { vec![seed] } else { self.follow(backward, -1).0 };
        let is_long = (ahead.len() + behind.len()) as f64 * self.step
            > MIN_LENGTH_SEPARATIONS * self.gap * (1.0 - 0.6 * self.stopping);
        if !is_long {
            behind[1..].iter().chain(&ahead[1..]).for_each(|node| self.edges.pop(node.at.position));
            return None;
        }
        Some(Curve { nodes: behind[1..].iter().rev().chain(&ahead).copied().collect(), is_closed })
    }

    /// The nodes from the seed to one end, and whether that is the seed again. Each takes up room, so this ends.
    fn follow(&mut self, mut tracer: Tracer, way: isize) -> (Vec<Node>, bool) {
        let (seed, own) = (tracer.node(), self.curves.len());
        let mut nodes = vec![seed];
        while let Some(mut next) = tracer.advance(self.step) {
            let (position, last) = (way * nodes.len() as isize, nodes[nodes.len() - 1].at.position);
            if way > 0 && self.is_blocked(next, self.gap, position) {
                let count = nodes.len();
                let is_closed = self.close(&mut nodes, tracer);
                (count..nodes.len())
                    .for_each(|index| self.add(nodes[index - 1].at.position, nodes[index], index as isize));
                return (nodes, is_closed);
            } else if way < 0 && self.is_blocked(next, self.gap, position) {
                break;
            }
            let crossing =
                (self.stopping > 0.0).then(|| self.crossing([last, next.at.position], own)).flatten();
            let stop = crossing.filter(|_| self.random.f64() < self.stopping);
            // A little past it, so that trimming finds the crossing again.
            next.at = stop.map_or(next.at, |point| {
                self.field.surface.nearest_from(next.at, point + 1e-3 * self.step * next.heading)
            });
            self.add(last, next, position);
            nodes.push(next);
            if stop.is_some() {
                break;
            }
        }
        (nodes, false)
    }

    fn add(&mut self, last: DVec3, Node { at, heading }: Node, position: isize) {
        let normal = self.field.surface.mesh.facing(at.triangle);
        self.edges.insert(
            at.position,
            Edge { ends: [last, at.position], heading, normal, curve: self.curves.len(), position },
        );
    }

    /// Adds the nodes that bring a curve level with its seed, if it comes back near that.
    fn close(&self, nodes: &mut Vec<Node>, mut tracer: Tracer) -> bool {
        let (seed, count) = (nodes[0], nodes.len());
        let to_seed = |node: Node| seed.at.position - node.at.position;
        for _ in 0..(3.0 * self.gap / self.step) as u32 {
            let node = tracer.node();
            let left = to_seed(node).dot(seed.heading);
            if count < 6
                || left < 0.0
                || to_seed(node).length() > 2.0 * self.gap
                || node.heading.dot(seed.heading) < 0.0
            {
                break;
            }
            nodes.push(node);
            if left < 1.5 * self.step {
                // The remaining arc is a little longer than its projection.
                let last =
                    (0..3).try_fold(node, |node, _| tracer.advance(to_seed(node).dot(seed.heading).max(0.0)));
                let most = (LOOP_MISS_SEPARATIONS * self.gap).min(0.03 * count as f64 * self.step);
                let Some(last) = last.filter(|&last| to_seed(last).length() < most) else { break };
                nodes.push(last);
                return true;
            } else if tracer.advance(self.step).is_none() {
                break;
            }
        }
        nodes.truncate(count);
        false
    }

    /// Whether a curve of the node's family is within `radius` of it. The node is at `position` on the newest curve.
    fn is_blocked(&self, node: Node, radius: f64, position: isize) -> bool {
        let normal = self.field.surface.mesh.facing(node.at.triangle);
        self.edges.near(node.at.position).any(|edge| {
            edge.ends[1].distance_squared(node.at.position) < radius * radius
                && (!self.field.is_cross
                    || edge.heading.dot(node.heading).abs() > FRAC_1_SQRT_2 * node.heading.length())
                && edge.normal.dot(normal) > SAME_SIDE_COSINE
                && (edge.curve != self.curves.len()
                    || edge.position.abs_diff(position) as f64 * self.step > OWN_SEPARATIONS * self.gap)
        })
    }

    /// The first point at which a step crosses a curve other than `own`.
    fn crossing(&self, [start, end]: [DVec3; 2], own: usize) -> Option<DVec3> {
        let share = |edge: &Edge| {
            let (step, along, apart) = (end - start, edge.ends[1] - edge.ends[0], edge.ends[0] - start);
            let shares = [apart.cross(along), apart.cross(step)]
                .map(|area| area.dot(edge.normal) / step.cross(along).dot(edge.normal));
            let is_level = (apart + shares[1] * along - shares[0] * step).length() < 0.3 * self.step;
            (is_level && shares.iter().all(|share| (0.0..=1.0).contains(share))).then_some(shares[0])
        };
        let shares = self.edges.near(end).filter(|edge| edge.curve != own).filter_map(share);
        shares.reduce(f64::min).map(|share| start.lerp(end, share))
    }

    /// A curve as it is kept: a loop with its gap blended out, and if it `trims`, with its ends cut back to crossings.
    fn points(&self, index: usize, trims: bool) -> Vec<SurfacePoint> {
        let (Curve { nodes, is_closed }, surface) = (&self.curves[index], self.field.surface);
        let (mut points, last) = (Vec::from_iter(nodes.iter().map(|node| node.at)), nodes.len() - 1);
        if *is_closed {
            let (seed, miss) = (nodes[0], points[0].position - points[last].position);
            let across = |node: &Node| surface.mesh.facing(node.at.triangle).cross(node.heading);
            for (step, node) in nodes.iter().enumerate() {
                points[step] =
                    surface.walk(node.at, step as f64 / last as f64 * miss.dot(across(&seed)) * across(node));
            }
            points[last] = points[0];
            return points;
        }
        for _ in (0..2).filter(|_| trims) {
            let crossing = |step: usize| {
                Some((step, self.crossing([points[step].position, points[step + 1].position], index)?))
            };
            // Not where the other end has just been cut.
            if let Some((step, point)) = (0..points.len().saturating_sub(2)).find_map(crossing) {
                points[step] = surface.nearest_from(points[step], point);
                points.drain(..step);
            }
            points.reverse();
        }
        points
    }
}
