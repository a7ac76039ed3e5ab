//! Merges a node into one of its neighbours, its heir.

use super::editor::{Attempt, Editor, Few, NewFace, Wing};
use crate::carve::triangulation::{Node, Sample, area_normal};
use crate::mesh::nearest_on;
use crate::{Progress, Result};

/// So many of a node's neighbours are measured as its heir, in order of the volume that each would sweep.
const MAX_HEIRS: usize = 3;
/// The edge of level ground moves sideways by at most this many limits at a time, however gently it slopes away.
const RIM_SHIFT: f64 = 4.0;

impl Editor<'_> {
    pub(super) fn collapse_all(&mut self, threshold: f64, progress: &Progress) -> Result<()> {
        let mut waiting = Vec::from_iter(
            (0..self.costs.len() as u32).filter(|&node| self.costs[node as usize] <= threshold),
        );
        // A removed node's neighbours wait for the next sweep, or one of them would inherit a whole region.
        let mut is_deferred = vec![false; self.costs.len()];
        while !waiting.is_empty() {
            let mut deferred = Vec::new();
            for node in waiting {
                progress.check()?;
                if is_deferred[node as usize] || self.costs[node as usize] > threshold {
                    continue;
                }
                let wings = self.wings(node);
                self.costs[node as usize] =
                    self.remove(node, &wings, threshold).err().unwrap_or(f64::INFINITY);
                if self.stars[node as usize].is_empty() {
                    let neighbours = wings.iter().flat_map(|wing| wing.ends);
                    deferred.extend(
                        neighbours.filter(|&next| !std::mem::replace(&mut is_deferred[next as usize], true)),
                    );
                }
            }
            deferred.iter().for_each(|&node| is_deferred[node as usize] = false);
            deferred.sort_unstable();
            waiting = deferred;
        }
        Ok(())
    }

    fn remove(&mut self, node: u32, wings: &[Wing], threshold: f64) -> Attempt<()> {
        let is_level = wings.iter().all(|wing| wing.is_level);
        let is_bare = is_level && self.mesh.nodes[node as usize].height == 0.0;
        let (old, mut least, mut measured) =
            (Few::from_iter(wings.iter().map(|wing| wing.face)), f64::INFINITY, 0);
        let thinnest = self.thinnest_of(&old);
        for heir in self.heirs(node, wings) {
            let kept = wings.iter().filter(|wing| wing.ends[0] != heir && wing.ends[1] != heir);
            let new = Few::from_iter(
                kept.map(|wing| NewFace { corners: [heir, wing.ends[0], wing.ends[1]], facet: wing.facet }),
            );
            if new.is_empty() || !new.iter().all(|face| self.width(face) >= thinnest) {
                continue;
            }
            let probes = (!is_bare).then(|| self.probes(node, heir, wings)).into_iter().flatten();
            match self.place(&old, &new, probes, if is_bare { f64::INFINITY } else { threshold }) {
                Ok(placed) => {
                    self.replace(&old, &new, &placed);
                    return Ok(());
                }
                Err(error) => (least, measured) = (least.min(error), measured + 1),
            }
            if measured == MAX_HEIRS {
                break;
            }
        }
        // Bare nodes must all go, or untouched facets would stay split. With fewer edges, some heir sees all the rest.
        if is_level && measured == 0 && wings.iter().any(|wing| self.flip(node, wing.ends[0], false)) {
            return self.remove(node, &self.wings(node), threshold);
        }
        Err(least)
    }

    /// The neighbours that could take a node's place, the likeliest first.
    fn heirs(&self, node: u32, wings: &[Wing]) -> Few<u32> {
        let (nodes, own) = (&self.mesh.nodes, &self.mesh.nodes[node as usize]);
        let (mut inner, mut borders, mut rim) = (Few::new(), Few::new(), Few::new());
        for wing in wings {
            let [next, last] = wing.ends;
            let other = wings.iter().find(|other| other.ends[1] == next);
            rim.extend(other.filter(|other| other.is_level != wing.is_level).map(|_| next));
            let is_inner = |end: usize, at: u32| {
                wings.iter().any(|other| other.ends[end] == at && other.facet == wing.facet)
            };
            if is_inner(1, next) {
                inner.push(next)
            } else {
                borders.push(next)
            }
            borders.extend((!is_inner(0, last)).then_some(last));
        }
        borders.sort_unstable();
        borders.dedup();
        let holds_level =
            (self.limit.keeps_levels || own.height == 0.0) && wings.iter().any(|wing| wing.is_level);
        let keeps_rim = |heir: u32| {
            let along = match rim[..] {
                [] => return true,
                [one, other] if one == heir || other == heir => {
                    nearest_on([one, other].map(|end| nodes[end as usize].base), own.base)
                }
                _ => nodes[heir as usize].base,
            };
            along.distance(own.base) <= RIM_SHIFT * self.limit.error
        };
        // A cut must not spread to a node that has none, whose facets may be untouched.
        let is_cut = wings.iter().any(|wing| !wing.is_level);
        let spreads = |heir: u32| {
            let mut faces = self.stars[heir as usize].iter();
            is_cut
                && own.height == 0.0
                && faces.all(|&face| self.mesh.is_level(self.mesh.faces[face as usize].corners))
        };
        let may_inherit = |&heir: &u32| {
            !holds_level
                || (nodes[heir as usize].height == own.height
                    && !spreads(heir)
                    && (!self.limit.keeps_levels || keeps_rim(heir)))
        };
        let normals = Few::from_iter(
            wings.iter().map(|wing| area_normal(self.mesh.positions([node, wing.ends[0], wing.ends[1]]))),
        );
        // Of heirs that sweep no volume, the nearest leaves the best shapes.
        let bias = 1e-6 * normals.iter().map(|normal| normal.length_squared()).sum::<f64>();
        let volume = |heir: u32| {
            let step = nodes[heir as usize].position - own.position;
            (
                normals.iter().map(|normal| normal.dot(step).powi(2)).sum::<f64>()
                    + bias * step.length_squared(),
                heir,
            )
        };
        let heirs = match borders.len() {
            0 => inner,
            2 => borders,
            _ => Few::new(),
        };
        let mut heirs = Few::from_iter(heirs.into_iter().filter(may_inherit).map(volume));
        heirs.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        heirs.into_iter().map(|heir| heir.1).collect()
    }

    /// Where the old and the new faces differ most: at the node, and where old edges cross new ones.
    fn probes(&self, node: u32, heir: u32, wings: &[Wing]) -> impl Iterator<Item = (u32, Sample)> {
        let Node { base, position, .. } = self.mesh.nodes[node as usize];
        let is_old =
            move |end: u32| wings.iter().any(|wing| wing.ends == [heir, end] || wing.ends == [end, heir]);
        let new = wings.iter().filter(move |wing| wing.ends[0] != heir && !is_old(wing.ends[0]));
        let crossings = new.flat_map(move |new| {
            let old = wings.iter().filter(move |old| {
                old.facet == new.facet && old.ends[0] != heir && old.ends[0] != new.ends[0]
            });
            old.filter_map(move |old| self.crossing([node, old.ends[0]], [heir, new.ends[0]], new.facet))
        });
        [(wings[0].facet, Sample { base, position })].into_iter().chain(crossings)
    }
}
