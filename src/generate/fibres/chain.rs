//! Metropolis-Hastings birth and death under simulated annealing (Parilov 2009, 3.6.1 and 3.7.1).

use std::f64::consts::PI;

use kurbo::{Point, Vec2};

use super::Model;
use super::connectivity::loose_end_cost;
use super::fibre::Fibre;
use super::linking::link;
use super::local_edit::LocalEdit;
use super::potential::Potential;
use super::relaxation::{self, insert};
use super::system::System;
use super::weights::Weights;
use crate::{Error, Progress, Result};

/// With more neighbours around one fibre, or more fibres in all, the model has diverged.
const MAX_NEIGHBOURS: usize = 2_000;
const MAX_FIBRES: usize = 2_000_000;
/// Length per unit area. Splitting a denser system would hit those limits too, but only after a long time.
const MAX_SPLIT_DENSITY: f64 = 150.0;

/// Inserting a fibre is quadratic in the nearby pieces, so each counts as this many neighbours.
const PIECE_COST: usize = 4;

/// How often the chain may resume, to correct the total length after joining and linking.
const MAX_CORRECTIONS: u32 = 3;

pub(super) struct Chain<'a> {
    model: &'a Model,
    potential: Potential,
    weights: Weights<'a>,
    system: System,
    local: LocalEdit,
    random: fastrand::Rng,
    temperature: f64,
    /// The range of total lengths that has no penalty.
    length_range: Option<[f64; 2]>,
    /// v(X), the volume of the phase space. Orientations span pi, not the 2 pi of the thesis's examples.
    volume: f64,
}

fn empty_system(model: &Model) -> System {
    System::new(model.domain, model.tile, model.fibre_length[1].max(model.reach()) / 2.0)
}

fn check_limits(neighbours: usize, system: &System) -> Result<()> {
    if neighbours <= MAX_NEIGHBOURS && system.fibres().len() <= MAX_FIBRES {
        return Ok(());
    }
    Err(too_dense())
}

fn too_dense() -> Error {
    let cause =
        "the fibres pile up too densely to go on; lower beta, the length or the table's rates above 1";
    Error::Invalid(cause.into())
}

impl<'a> Chain<'a> {
    pub fn new(model: &'a Model, seed: u64) -> Result<Self> {
        let ([width, height], [shortest, longest]) = (model.domain, model.fibre_length);
        let potential = model.interaction.as_ref().map(|table| Potential::new(table, model.order));
        Ok(Self {
            model,
            potential: potential.unwrap_or_default(),
            weights: Weights::new(model)?,
            system: empty_system(model),
            local: LocalEdit::default(),
            random: fastrand::Rng::with_seed(seed),
            temperature: model.temperature[0],
            length_range: model.length_range(),
            volume: width * height * (longest - shortest) * PI,
        })
    }

    /// Anneals, calling `stepped` after each step, and then splits the fibres unless they were split at
    /// birth.
    pub fn run(mut self, progress: &Progress, stepped: &mut dyn FnMut(u32, &System)) -> Result<System> {
        let Model { steps, temperature: [hot, cold], proximity, .. } = *self.model;
        self.anneal(hot, steps, progress, stepped)?;
        if proximity == 0.0 || self.model.splits_at_birth() {
            return Ok(self.system);
        }
        let mut graph = self.split_and_link(progress)?;
        // Joining and linking change the total, so reheat and scale the target to compensate.
        let Some([min, max]) = self.model.length_range() else { return Ok(graph) };
        let margin = (max - min) / 4.0;
        for _ in 0..MAX_CORRECTIONS {
            let total = graph.total_length();
            if (min..=max).contains(&total) {
                break;
            }
            let target = self.system.total_length() * (min + 2.0 * margin) / total.max(min / 2.0);
            self.length_range = Some([target - margin, target + margin]);
            self.anneal((hot * cold).sqrt(), steps.div_ceil(10), progress, &mut |_, _| ())?;
            graph = self.split_and_link(progress)?;
        }
        Ok(graph)
    }

    /// Algorithm 2 with q_b = 1/2. The cooling is geometric. The thesis cools linearly, which leaves most
    /// steps too hot for the constraints to matter.
    fn anneal(
        &mut self,
        hot: f64,
        steps: u32,
        progress: &Progress,
        stepped: &mut dyn FnMut(u32, &System),
    ) -> Result<()> {
        let cooling = (self.model.temperature[1] / hot).powf(1.0 / f64::from(steps));
        let linking = self.model.linking.as_ref().filter(|_| self.model.splits_at_birth());
        self.temperature = hot;
        for step in 1..=steps {
            progress.check()?;
            self.temperature *= cooling;
            if self.random.bool() { self.propose_birth() } else { self.propose_death() }?;
            // Counted from the end, so that the last step is followed by a round of linking.
            if linking.is_some_and(|linking| (steps - step).is_multiple_of(linking.every)) {
                link(self.model, &mut self.system, 1, &mut self.random, &self.weights, progress)?;
            }
            stepped(step, &self.system);
        }
        Ok(())
    }

    /// Splits the chain's whole fibres into a graph, and runs all the rounds of linking that were deferred.
    fn split_and_link(&mut self, progress: &Progress) -> Result<System> {
        let (mut graph, proximity) = (empty_system(self.model), self.model.proximity);
        let [width, height] = self.model.domain.map(|side| side + self.model.fibre_length[1]);
        if self.system.total_length() > MAX_SPLIT_DENSITY * width * height {
            return Err(too_dense());
        }
        for fibre in self.system.fibres() {
            progress.check()?;
            self.local.load(&graph, fibre, relaxation::EDIT_PROXIMITIES * proximity);
            check_limits(PIECE_COST * self.local.fibres().len(), &graph)?;
            if insert(&mut self.local, fibre, proximity) {
                self.local.commit(&mut graph, |fibre| fibre);
            }
        }
        let rounds =
            self.model.linking.as_ref().map_or(0, |linking| self.model.steps.div_ceil(linking.every));
        link(self.model, &mut graph, rounds, &mut self.random, &self.weights, progress)?;
        Ok(graph)
    }

    fn random_fibre(&mut self) -> Fibre {
        let (Vec2 { x: width, y: height }, [shortest, longest]) =
            (self.system.domain, self.model.fibre_length);
        let middle = Point::new(width * self.random.f64(), height * self.random.f64());
        let length = shortest + (longest - shortest) * self.random.f64();
        let half = Vec2::from_angle(PI * self.random.f64()) * (length / 2.0);
        Fibre::new(middle - half, middle + half)
    }

    /// Accepted with probability r_b (equation 3.65). The random number is drawn first and turned into a
    /// threshold on the conditional intensity, so that the sum over neighbours can stop early.
    fn propose_birth(&mut self) -> Result<()> {
        let fibre = self.random_fibre();
        let (fibre, zero_order) = self.weights.weigh(fibre);
        let count = self.system.fibres().len() as f64;
        let threshold = (self.random.f64() * (count + 1.0) / self.volume).ln() - zero_order;
        if !self.model.splits_at_birth() {
            if self.interaction_exceeds(&fibre, None, threshold + self.length_cost(fibre.length))? {
                self.system.insert(fibre);
            }
            return Ok(());
        }
        let proximity = self.model.proximity;
        let edit = |local: &mut LocalEdit| insert(local, &fibre, proximity);
        self.change(&fibre, edit, fibre.length, |chain, cost| {
            chain.interaction_exceeds(&fibre, None, threshold + cost)
        })
    }

    /// Accepted with probability 1 / r_b. Equation 3.49 and Algorithm 2 together invert it twice.
    fn propose_death(&mut self) -> Result<()> {
        let Some(id) = self.system.random_id(&mut self.random) else { return Ok(()) };
        let (fibre, zero_order) = self.weights.weigh(self.system.fibres()[id]);
        let count = self.system.fibres().len() as f64;
        let threshold = (count / (self.random.f64() * self.volume)).ln() - zero_order;
        if !self.model.splits_at_birth() {
            if !self.interaction_exceeds(&fibre, Some(id), threshold - self.length_cost(-fibre.length))? {
                self.system.remove(id);
            }
            return Ok(());
        }
        let longest = self.model.longest();
        let remove = |local: &mut LocalEdit| {
            local.remove(&fibre);
            fibre.ends.into_iter().for_each(|end| local.unsplit(end, longest));
            true
        };
        self.change(&fibre, remove, -fibre.length, |chain, cost| {
            Ok(!chain.interaction_exceeds(&fibre, Some(id), threshold - cost)?)
        })
    }

    /// Applies `edit` to the graph around `fibre` if `accepts` allows its constraint cost. The edit is
    /// computed before that decision only if loose ends have a cost.
    fn change(
        &mut self,
        fibre: &Fibre,
        edit: impl FnOnce(&mut LocalEdit) -> bool,
        growth: f64,
        accepts: impl Fn(&Self, f64) -> Result<bool>,
    ) -> Result<()> {
        let (stray, reach) = (relaxation::EDIT_PROXIMITIES * self.model.proximity, self.model.reach());
        let is_made = if self.model.connectivity > 0.0 {
            self.local.load(&self.system, fibre, stray + 2.0 * reach);
            let before = loose_end_cost(&self.local, fibre, stray + reach, reach);
            // Early rejection: at best, an edit removes the whole cost of the loose ends here.
            let weight = self.model.connectivity / self.temperature;
            accepts(self, self.length_cost(growth) - weight * before)? && edit(&mut self.local) && {
                let after = loose_end_cost(&self.local, fibre, stray + reach, reach);
                accepts(self, self.length_cost(self.local.growth) + weight * (after - before))?
            }
        } else {
            accepts(self, self.length_cost(growth))? && {
                self.local.load(&self.system, fibre, stray);
                edit(&mut self.local)
            }
        };
        if is_made {
            self.local.commit(&mut self.system, |fibre| self.weights.weigh(fibre).0);
        }
        check_limits(self.local.fibres().len(), &self.system)
    }

    /// How much `growth` adds to the distance of equation 3.72, over the temperature. Equation 3.66
    /// has the opposite sign, which would drive the length away.
    fn length_cost(&self, growth: f64) -> f64 {
        let Some([min, max]) = self.length_range else { return 0.0 };
        let miss = |total: f64| (min - total).max(total - max).max(0.0);
        let total = self.system.total_length();
        (miss(total + growth) - miss(total)) / self.temperature
    }

    /// Whether h1 and the h2 with every neighbour (equations 3.50 and 3.51) come to more than `threshold`.
    fn interaction_exceeds(&self, fibre: &Fibre, own_id: Option<usize>, threshold: f64) -> Result<bool> {
        let (mut sum, mut neighbours) = (self.potential.first_order(fibre), 0);
        let is_open = |sum: f64| sum > threshold || self.potential.attracts;
        if self.potential.reach > 0.0 && is_open(sum) {
            self.system.visit_near(fibre, self.potential.reach, |id, other| {
                if Some(id) != own_id {
                    sum += self.potential.pair(fibre, other);
                    neighbours += 1;
                }
                is_open(sum)
            });
        }
        check_limits(neighbours, &self.system).map(|()| sum > threshold)
    }
}
