//! Fills the page with streamlines, each seeded where there is the most room.

use kurbo::Point;

use super::Recipe;
use super::curve::{Curve, Node, Scale};
use super::distance_field::{DistanceField, EmptyCircle};
use super::edge_index::{EdgeIndex, NodeId};
use super::families::Families;
use super::trace::{Obstacles, Tracer};
use crate::generate::field::{Domain, Field, Symmetry};
use crate::{Progress, Result};

/// Gaps range from a seed's clearance to twice that. The target spacing is their geometric mean.
const SPACING: f64 = std::f64::consts::SQRT_2;

pub(super) struct Placement<'a> {
    pub recipe: &'a Recipe,
    pub field: &'a Field,
    pub scale: Scale,
    pub random: fastrand::Rng,
    pub progress: &'a Progress,
}

enum Pass<'a> {
    OneFamily,
    /// Parilov 2009, 4.3, CD: a curve goes on along whichever arm is nearest its heading, and keeps its
    /// family. Past a seam it runs among the other family, which ignores it.
    Context(&'a Families),
    /// wCD. Where the confidence favours the other arm, the thesis turns the curve by a right angle. Here
    /// the curve goes straight on and counts as one of the other family, so that none has a kink.
    Weighted(&'a Families),
}

impl Placement<'_> {
    /// One family along a directed or unsigned field, and two along a cross field. `watch` sees each
    /// curve of the last pass.
    pub fn run(&mut self, watch: &mut dyn FnMut(&Curve)) -> Result<Vec<Curve>> {
        let is_cross = self.field.symmetry() == Symmetry::Cross;
        let is_weighted = is_cross && self.recipe.context > 0.0;
        let nodes_per_family = self.field.domain().page.area() / (self.spacing_px() * self.scale.step_px);
        self.progress
            .expect(nodes_per_family as usize * (1 + usize::from(is_cross)) * (1 + usize::from(is_weighted)));
        let curves = if is_cross {
            let greedy = Families::greedy(self.field, self.scale.min_gap_px);
            if is_weighted {
                let first = self.pass(&Pass::Context(&greedy), &mut |_| ())?;
                let context_px = self.recipe.context * self.scale.min_gap_px;
                let voted = Families::voted(self.field, &first, context_px, self.progress)?;
                self.pass(&Pass::Weighted(&voted), watch)?
            } else {
                self.pass(&Pass::Context(&greedy), watch)?
            }
        } else {
            self.pass(&Pass::OneFamily, watch)?
        };
        Ok(curves.into_iter().map(|(_, curve)| curve).collect())
    }

    fn spacing_px(&self) -> f64 {
        let (domain, spacing_px) =
            (self.field.domain(), SPACING * self.recipe.saturation * self.scale.min_gap_px);
        // A whole number of gaps leaves no odd one where straight lines wrap.
        let side_px = domain.page.height;
        if domain.tile { side_px / (side_px / spacing_px).round().max(1.0) } else { spacing_px }
    }

    /// The curves, each with the family that it was seeded for. The families take turns.
    fn pass(&mut self, pass: &Pass, watch: &mut dyn FnMut(&Curve)) -> Result<Vec<(usize, Curve)>> {
        let Self { recipe, field, scale, progress, .. } = *self;
        let (domain, spacing_px) = (field.domain(), self.spacing_px());
        let family_count = if matches!(pass, Pass::OneFamily) { 1 } else { 2 };
        let mut distances: Vec<DistanceField> =
            (0..family_count).map(|_| DistanceField::new(domain, scale.min_gap_px / 2.5)).collect();
        let mut tracer = Tracer {
            field,
            scale,
            obstacles: if matches!(pass, Pass::Weighted(_)) {
                Obstacles::Parallel
            } else {
                Obstacles::SameFamily
            },
            stopping: if family_count == 2 { recipe.stopping } else { 0.0 },
            edges: EdgeIndex::new(scale),
            random: &mut self.random,
            progress,
        };
        let (mut curves, mut idle) = (Vec::new(), 0);
        for family in (0..family_count).cycle() {
            progress.check()?;
            let Some(circle) = distances[family].largest(recipe.saturation * scale.min_gap_px) else {
                idle += 1;
                if idle == family_count {
                    break;
                }
                continue;
            };
            idle = 0;
            let jitter = recipe.irregularity * (tracer.random.f64() - 0.5);
            let first_try = if circle.to_nearest.is_finite() {
                aligned_seed(&circle, &distances[family], domain, spacing_px, jitter)
            } else {
                let [x, y] = [domain.page.width, domain.page.height].map(|side| side * tracer.random.f64());
                Some(Point::new(x, y))
            };
            let mut placed = None;
            for point in first_try.into_iter().chain([circle.centre]) {
                let tangent = match pass {
                    Pass::OneFamily => field.direction(point),
                    Pass::Context(families) | Pass::Weighted(families) => families.arm(field, point, family),
                };
                if let (Some(tangent), None) = (tangent, &placed) {
                    let id = NodeId { curve: curves.len(), position: 0, family };
                    placed = tracer.trace(Node { point, tangent }, id)?;
                }
            }
            let Some(curve) = placed else {
                distances[family].exclude(&circle);
                continue;
            };
            let family_of =
                |node: Node| if let Pass::Weighted(families) = pass { families.of(node) } else { family };
            for (index, distance) in distances.iter_mut().enumerate() {
                distance
                    .add(curve.nodes.iter().filter(|&&node| family_of(node) == index).map(|node| node.point));
            }
            curve.nodes.iter().for_each(|_| progress.advance());
            watch(&curve);
            curves.push((family, curve));
        }
        Ok(curves)
    }
}

/// A point near the circle's centre that is a whole number of spacings, plus `jitter`, from the nearest
/// curve. Seeding at the centre itself halves each gap, which leaves bands whose spacings differ by a factor
/// of 2.
fn aligned_seed(
    circle: &EmptyCircle,
    distance: &DistanceField,
    domain: Domain,
    spacing_px: f64,
    jitter: f64,
) -> Option<Point> {
    let clearance_px = circle.to_nearest.hypot();
    let spacings = clearance_px / spacing_px;
    let at = |whole: f64| circle.centre + circle.to_nearest * (1.0 - (whole.max(1.0) + jitter) / spacings);
    let has_room = |&point: &Point| distance.clearance_px(point) > (0.85 - jitter.abs()) * spacing_px;
    let wholes = [spacings + 0.2, spacings].map(f64::floor);
    wholes.map(at).into_iter().find(|point| domain.contains(*point) && has_room(point))
}
