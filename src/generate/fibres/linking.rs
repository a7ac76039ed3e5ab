//! The relaxation that runs beside the chain (Parilov 2009, section 3.7.3, Figures 3.32 to 3.34).
//!
//! The thesis averages all the points that it joins. Here a junction or a fibre's interior stays
//! where it is and the loose end comes to it, so that a link never moves a third fibre.

use kurbo::Point;

use super::fibre::{Fibre, on_lattice};
use super::local_edit::LocalEdit;
use super::relaxation::{attach, insert_between};
use super::system::System;
use super::weights::Weights;
use super::{Linking, Model};
use crate::{Progress, Result};

/// How far from the chosen fibre a link may change anything: this many link radii plus one fibre's length.
const EDIT_RADII: f64 = 3.0;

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
    let mut local = LocalEdit::default();
    for _ in 0..rounds * linking.count {
        progress.check()?;
        let Some(id) = system.random_id(random) else { break };
        let fibre = system.fibres()[id];
        let (end, merges) = (fibre.ends[usize::from(random.bool())], random.bool());
        // Most tries find nothing to do, and a small neighbourhood is enough to tell.
        local.load(system, &fibre, linking.radius);
        let is_worth_trying =
            if merges { linker.parallel(&local, &fibre).is_some() } else { local.is_loose(end) };
        if !is_worth_trying {
            continue;
        }
        local.load(system, &fibre, linker.longest + EDIT_RADII * linking.radius);
        let is_linked =
            if merges { linker.merge(&mut local, &fibre) } else { linker.join(&mut local, &fibre, end) };
        if is_linked {
            local.commit(system, |fibre| weights.weigh(fibre).0);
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
    /// Fibre x fibre: replaces `fibre` and one that runs alongside by a single fibre, which bends to keep the
    /// junctions of both. If false, the edit must be discarded.
    fn merge(&self, local: &mut LocalEdit, fibre: &Fibre) -> bool {
        local.remove(fibre);
        let Some((parallel, [from, to])) = self.parallel(local, fibre) else { return false };
        local.remove(&parallel);
        // A merge that adds length has zigzagged through dense fibres. Repeating that would tangle them.
        self.insert(local, from, to, self.linking.radius) && local.growth < 0.0
    }

    /// Point x point, or else point x fibre: joins the loose `end` of `fibre` to a neighbour. If false, the
    /// edit must be discarded.
    fn join(&self, local: &mut LocalEdit, fibre: &Fibre, end: Point) -> bool {
        local.remove(fibre);
        let root = fibre.other_end(end);
        // Figure 3.34, M2: a stub shorter than the radius is removed.
        if fibre.length < self.linking.radius {
            local.unsplit(root, self.longest);
            return true;
        }
        if let Some((other, other_end)) = self.loose_end_near(local, end, root) {
            let joint = on_lattice(end.midpoint(other_end));
            local.remove(&other);
            return self.insert(local, other.other_end(other_end), joint, self.proximity)
                && self.insert(local, root, joint, self.proximity);
        }
        attach(local, end, self.linking.radius)
            .is_some_and(|joint| self.insert(local, root, joint, self.proximity))
    }

    fn insert(&self, local: &mut LocalEdit, from: Point, to: Point, snap_radius: f64) -> bool {
        from.distance(to) <= self.longest && insert_between(local, from, to, snap_radius, self.proximity)
    }

    /// A fibre that runs alongside, and the outermost ends of the two.
    fn parallel(&self, local: &LocalEdit, fibre: &Fibre) -> Option<(Fibre, [Point; 2])> {
        let (radius, min_cosine) = (self.linking.radius, self.linking.angle_degrees.to_radians().cos());
        local.fibres().iter().filter(|other| other.ends != fibre.ends).find_map(|other| {
            let cosine = fibre.direction.dot(other.direction);
            let [first, last] = if cosine < 0.0 { [other.ends[1], other.ends[0]] } else { other.ends };
            let (starts, stops) = (fibre.along(first), fibre.along(last));
            let shared = [starts.max(0.0), stops.min(fibre.length)];
            let from = if starts < 0.0 { first } else { fibre.ends[0] };
            let to = if stops > fibre.length { last } else { fibre.ends[1] };
            let is_parallel = cosine.abs() > min_cosine
                && shared[1] - shared[0] > self.proximity
                && shared.iter().all(|&along| other.distance(fibre.at(along)) < radius)
                && from.distance(to) <= self.longest;
            is_parallel.then_some((*other, [from, to]))
        })
    }

    /// The nearest loose end within the radius, of a fibre that does not start at `root`.
    fn loose_end_near(&self, local: &LocalEdit, end: Point, root: Point) -> Option<(Fibre, Point)> {
        let others = local.fibres().iter().filter(|other| !other.ends_at(root));
        others
            .flat_map(|other| other.ends.map(|other_end| (*other, other_end)))
            .filter(|&(_, other_end)| {
                other_end.distance(end) < self.linking.radius && local.is_loose(other_end)
            })
            .min_by(|a, b| a.1.distance(end).total_cmp(&b.1.distance(end)))
    }
}
