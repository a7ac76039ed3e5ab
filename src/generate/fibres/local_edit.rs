//! A local copy of the fibres, in which an edit is tried before it is committed or discarded.

use kurbo::Point;

use super::fibre::Fibre;
use super::system::System;

#[derive(Default)]
pub(super) struct LocalEdit {
    fibres: Vec<Fibre>,
    /// For each fibre its id in the system, unless it is new.
    ids: Vec<Option<usize>>,
    removed_ids: Vec<usize>,
    /// The length added minus the length removed.
    pub growth: f64,
}

impl LocalEdit {
    /// Resets to the fibres within `radius` of `around`.
    pub fn load(&mut self, system: &System, around: &Fibre, radius: f64) {
        self.fibres.clear();
        self.ids.clear();
        self.removed_ids.clear();
        self.growth = 0.0;
        system.visit_near(around, radius, |id, fibre| {
            self.fibres.push(*fibre);
            self.ids.push(Some(id));
            true
        });
    }

    /// Makes the same changes to the system that it was loaded from. New fibres pass through `weigh`.
    pub fn commit(&mut self, system: &mut System, weigh: impl Fn(Fibre) -> Fibre) {
        self.removed_ids.sort_unstable();
        // Two copies of one fibre, met on either side of the seam, cannot both be changed.
        if self.removed_ids.windows(2).any(|pair| pair[0] == pair[1]) {
            return;
        }
        // Highest id first, because a removal renumbers the last fibre.
        self.removed_ids.drain(..).rev().for_each(|id| system.remove(id));
        let new = self.fibres.iter().zip(&self.ids).filter(|(_, id)| id.is_none());
        new.for_each(|(fibre, _)| system.insert(weigh(*fibre)));
    }

    pub fn fibres(&self) -> &[Fibre] {
        &self.fibres
    }

    /// The fibres that end at `point`, with their indices.
    pub fn ending_at(&self, point: Point) -> impl Iterator<Item = (usize, &Fibre)> {
        self.fibres.iter().enumerate().filter(move |(_, fibre)| fibre.ends_at(point))
    }

    /// Whether exactly one fibre ends at `point`.
    pub fn is_loose(&self, point: Point) -> bool {
        self.ending_at(point).take(2).count() == 1
    }

    pub fn add(&mut self, fibre: Fibre) {
        self.fibres.push(fibre);
        self.ids.push(None);
        self.growth += fibre.length;
    }

    /// Takes out the fibre that has the same ends.
    pub fn remove(&mut self, fibre: &Fibre) {
        if let Some(index) = self.fibres.iter().position(|other| other.ends == fibre.ends) {
            self.removed_ids.extend(self.ids.swap_remove(index));
            self.growth -= self.fibres.swap_remove(index).length;
        }
    }

    pub fn split(&mut self, fibre: &Fibre, at: Point) {
        self.remove(fibre);
        self.add(Fibre::new(fibre.ends[0], at));
        self.add(Fibre::new(at, fibre.ends[1]));
    }

    /// Undoes a split at `point` if nothing else ends there any more, and the whole is at most `longest`.
    ///
    /// Parilov 2009 leaves such pieces apart. The energy is the same, but fibres then fragment, because every
    /// short-lived crossing leaves a cut at which half of a fibre can die.
    pub fn unsplit(&mut self, point: Point, longest: f64) {
        let mut meeting = self.ending_at(point).map(|(_, fibre)| *fibre);
        let (Some(one), Some(other), None) = (meeting.next(), meeting.next(), meeting.next()) else { return };
        drop(meeting);
        if one.is_parallel_to(&other) && one.length + other.length <= longest {
            self.remove(&one);
            self.remove(&other);
            self.add(Fibre::new(one.other_end(point), other.other_end(point)));
        }
    }
}
