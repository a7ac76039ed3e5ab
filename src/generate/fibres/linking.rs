//! The relaxation that runs beside the chain (Parilov 2009, section 3.7.3, Figures 3.32 to 3.34).
//!
//! The thesis averages all the points that it joins. Here a junction or a fibre's interior stays
//! where it is and the loose end comes to it, so that a link never moves a third fibre.

use kurbo::Point;

use super::fibre::{Fibre, on_lattice};
use super::patch::Patch;
use super::relaxation::{attach, lay_between};
use super::system::System;
use super::weights::Weights;
use super::{Linking, Model};
use crate::{Progress, Result};

/// In link radii, how far from the chosen fibre a link may change anything, beside one more fibre's length.
const STRAY: f64 = 3.0;

/// Runs `rounds` of the model's linking, if it has any.
pub(super) fn link(
    model: &Model,
    system: &mut System,
    rounds: u32,
    random: &mut fastrand::Rng,
    weights: &Weights,
    progress: &Progress,
) -> Result<()> {
    let Some(linking) = &model.linking else { return Ok(()) };
    let linker = Linker { linking, proximity: model.proximity, longest: model.longest() };
    let mut patch = Patch::default();
    for _ in 0..rounds * linking.count {
        progress.check()?;
        let Some(id) = system.random_id(random) else { break };
        let fibre = system.fibres()[id];
        let (end, merges) = (fibre.ends[usize::from(random.bool())], random.bool());
        // Most tries find nothing to do, which a small patch is enough to show.
        patch.load(system, &fibre, linking.radius);
        let is_worth_trying =
            if merges { linker.twin(&patch, &fibre).is_some() } else { patch.is_loose(end) };
        if !is_worth_trying {
            continue;
        }
        patch.load(system, &fibre, linker.longest + STRAY * linking.radius);
        let is_linked =
            if merges { linker.merge(&mut patch, &fibre) } else { linker.join(&mut patch, &fibre, end) };
        if is_linked {
            patch.commit(system, |fibre| weights.weigh(fibre).0);
        }
    }
    Ok(())
}

struct Linker<'a> {
    linking: &'a Linking,
    proximity: f64,
    /// No link makes a longer fibre, so that none reaches around a wrapped domain.
    longest: f64,
}

impl Linker<'_> {
    /// Fibre x fibre: replaces `fibre` and one that runs alongside by a single fibre, which bends to keep
    /// the junctions of both. If false, the patch is to be dropped.
    fn merge(&self, patch: &mut Patch, fibre: &Fibre) -> bool {
        patch.remove(fibre);
        let Some((twin, [from, to])) = self.twin(patch, fibre) else { return false };
        patch.remove(&twin);
        // A merge that adds length has zigzagged through a crowd, and more of them would tie a knot.
        self.lay(patch, from, to, self.linking.radius) && patch.growth < 0.0
    }

    /// Point x point, or else point x fibre: joins the loose `end` of `fibre` to a neighbour.
    /// If false, the patch is to be dropped.
    fn join(&self, patch: &mut Patch, fibre: &Fibre, end: Point) -> bool {
        patch.remove(fibre);
        let root = fibre.other_end(end);
        // Figure 3.34, M2: a stub that is shorter than the radius goes.
        if fibre.length < self.linking.radius {
            patch.heal(root, self.longest);
            return true;
        }
        if let Some((other, other_end)) = self.loose_end_near(patch, end, root) {
            let joint = on_lattice(end.midpoint(other_end));
            patch.remove(&other);
            return self.lay(patch, other.other_end(other_end), joint, self.proximity)
                && self.lay(patch, root, joint, self.proximity);
        }
        attach(patch, end, self.linking.radius)
            .is_some_and(|joint| self.lay(patch, root, joint, self.proximity))
    }

    fn lay(&self, patch: &mut Patch, from: Point, to: Point, pull: f64) -> bool {
        from.distance(to) <= self.longest && lay_between(patch, from, to, pull, self.proximity)
    }

    /// A fibre that runs alongside, and the outermost ends of the two.
    fn twin(&self, patch: &Patch, fibre: &Fibre) -> Option<(Fibre, [Point; 2])> {
        let (radius, least_cosine) = (self.linking.radius, self.linking.angle_degrees.to_radians().cos());
        patch.fibres().iter().filter(|other| other.ends != fibre.ends).find_map(|other| {
            let cosine = fibre.direction.dot(other.direction);
            let [first, last] = if cosine < 0.0 { [other.ends[1], other.ends[0]] } else { other.ends };
            let (starts, stops) = (fibre.along(first), fibre.along(last));
            let shared = [starts.max(0.0), stops.min(fibre.length)];
            let from = if starts < 0.0 { first } else { fibre.ends[0] };
            let to = if stops > fibre.length { last } else { fibre.ends[1] };
            let is_twin = cosine.abs() > least_cosine
                && shared[1] - shared[0] > self.proximity
                && shared.iter().all(|&along| other.distance(fibre.at(along)) < radius)
                && from.distance(to) <= self.longest;
            is_twin.then_some((*other, [from, to]))
        })
    }

    /// The nearest loose end within the radius, of a fibre that does not start at `root`.
    fn loose_end_near(&self, patch: &Patch, end: Point, root: Point) -> Option<(Fibre, Point)> {
        let others = patch.fibres().iter().filter(|other| !other.ends_at(root));
        others
            .flat_map(|other| other.ends.map(|other_end| (*other, other_end)))
            .filter(|&(_, other_end)| {
                other_end.distance(end) < self.linking.radius && patch.is_loose(other_end)
            })
            .min_by(|a, b| a.1.distance(end).total_cmp(&b.1.distance(end)))
    }
}
