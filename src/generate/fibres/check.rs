//! Rejects a model that cannot be sampled, naming the key and the remedy.

use super::{Alignment, AlignmentRule, Interaction, Linking, Model};
use crate::generate::field::FieldKind;
use crate::{Error, Result};

const MAX_STEPS: u32 = 100_000_000;

/// Length per unit area at which parallel fibres are 2 px apart.
const MAX_DENSITY: f64 = 50.0;

/// The limit on the table's rows, and on its columns.
const MAX_RANGES: usize = 90;

/// Every side of the region is tested at every quadrature node of every fibre.
const MAX_CORNERS: usize = 1000;

fn require(condition: bool, cause: impl FnOnce() -> String) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::Invalid(cause())) }
}

fn within(name: &str, value: f64, min: f64, max: f64) -> Result<()> {
    require((min..=max).contains(&value), || {
        format!("{name} is {value:?}; give a number from {min} to {max}")
    })
}

impl Model {
    pub(super) fn check(&self) -> Result<()> {
        self.domain.iter().try_for_each(|&side| within("a side of the domain", side, 0.1, 1000.0))?;
        require((1..=MAX_STEPS).contains(&self.steps), || {
            let steps = self.steps;
            format!(
                "steps is {steps}; give a number from 1 to {MAX_STEPS}. It grows with the domain, whose unit is 100 px"
            )
        })?;
        within("beta", self.beta, -1000.0, 1000.0)?;
        let [shortest, longest] = self.fibre_length;
        within("the greatest fibre length", longest, 0.01, 100.0)?;
        require((0.0..longest).contains(&shortest), || {
            format!(
                "the least fibre length is {shortest:?}; give one from 0 to below the greatest, {longest}"
            )
        })?;
        require(self.proximity == 0.0 || (1e-4..=longest / 2.0).contains(&self.proximity), || {
            let max = longest / 2.0;
            format!(
                "proximity is {:?}; give 0, or from 0.0001 to half the longest fibre, {max}",
                self.proximity
            )
        })?;
        within("connectivity", self.connectivity, 0.0, 1000.0)?;
        require(self.proximity > 0.0 || (self.connectivity == 0.0 && self.linking.is_none()), || {
            "connectivity and linking join fibres, which proximity 0 turns off; give a proximity such as 0.01"
                .into()
        })?;
        within("the first temperature", self.temperature[0], 1e-6, 1e6)?;
        within("the last temperature", self.temperature[1], 1e-6, self.temperature[0])?;
        within("order", self.order, 0.0, 1000.0)?;
        check_density(&self.density)?;
        self.interaction.iter().try_for_each(Interaction::check)?;
        self.linking.iter().try_for_each(|linking| linking.check(self))?;
        self.alignment.iter().try_for_each(Alignment::check)?;
        self.length.iter().try_for_each(|&length| self.check_length(length))?;
        self.check_room_to_wrap()
    }

    fn check_length(&self, length: f64) -> Result<()> {
        require(length > 0.0, || format!("the length is {length:?}; give a total above 0"))?;
        let [width, height] = self.domain;
        let room = MAX_DENSITY * width * height;
        require(length <= room, || {
            format!(
                "a length of {length:?} does not fit a domain of {width} x {height}; ask for at most \
                 {room:.0}, or enlarge the domain"
            )
        })?;
        // Half of the steps propose a birth, of the mean length on average.
        let needed = 4.0 * length / (self.fibre_length[0] + self.fibre_length[1]);
        require(f64::from(self.steps) >= needed, || {
            format!(
                "a length of {length:?} cannot be laid in {} steps; give at least {:.0}, or ask for less",
                self.steps,
                needed.ceil()
            )
        })
    }

    /// An edit must not wrap around the domain and overlap itself.
    fn check_room_to_wrap(&self) -> Result<()> {
        let min = 2.0 * (self.longest() + self.reach().max(self.joining_radius()));
        require(!self.tile || self.domain.iter().all(|&side| side >= min), || {
            format!(
                "the domain is too small to tile; make each side at least {min:.2}, or the fibres shorter"
            )
        })
    }
}

fn check_density(rows: &[Vec<f64>]) -> Result<()> {
    require(rows.iter().all(|row| !row.is_empty() && row.len() == rows[0].len()), || {
        "the rows of density are empty or differ in length; give each the same number of factors".into()
    })?;
    rows.iter().flatten().try_for_each(|&factor| within("a factor of density", factor, -1000.0, 1000.0))
}

impl Interaction {
    fn check(&self) -> Result<()> {
        let (rows, columns) = (self.radii.len(), self.angles_degrees.len());
        for (name, bounds) in [("radii", &self.radii), ("angles", &self.angles_degrees)] {
            require((1..=MAX_RANGES).contains(&bounds.len()), || {
                format!("the table has {} {name}; give from 1 to {MAX_RANGES}", bounds.len())
            })?;
            require(bounds[0] > 0.0 && bounds.is_sorted_by(|a, b| a < b), || {
                format!("the table's {name} are {bounds:?}; each ends a range, so start above 0 and rise")
            })?;
        }
        within("the table's last radius", self.reach(), 0.001, 100.0)?;
        require(self.angles_degrees[columns - 1] == 90.0, || {
            format!(
                "the table's angles end at {:?}; give degrees, ending at 90",
                self.angles_degrees[columns - 1]
            )
        })?;
        require(self.rates.len() == rows, || {
            format!(
                "the table has {rows} radii and {} rows of rates; give a row for each radius",
                self.rates.len()
            )
        })?;
        for (number, row) in (1..).zip(&self.rates) {
            require(row.len() == columns, || {
                format!(
                    "row {number} of the table has {} rates for {columns} angles; give one for each",
                    row.len()
                )
            })?;
            if let Some(rate) = row.iter().find(|rate| !(rate.is_finite() && **rate > 0.0)) {
                return Err(Error::Invalid(format!(
                    "row {number} of the table has the rate {rate:?}; give a finite one above 0, such \
                     as 1e-6 to repel"
                )));
            }
        }
        Ok(())
    }
}

impl Linking {
    fn check(&self, model: &Model) -> Result<()> {
        within("the linking radius", self.radius, model.proximity, model.fibre_length[1] / 2.0)?;
        within("the linking angle", self.angle_degrees, 0.0, 45.0)?;
        within("linking's every", self.every.into(), 1.0, MAX_STEPS.into())?;
        within("linking's count", self.count.into(), 1.0, 10.0 * f64::from(self.every))
    }
}

impl Alignment {
    fn check(&self) -> Result<()> {
        match (self.rule, self.strength) {
            (_, None) => Ok(()),
            (AlignmentRule::AmL, Some(lambda)) => within("the strength of amL", lambda, 0.0, 1.0),
            (AlignmentRule::Am2, Some(alpha)) => within("the strength of am2", alpha, 0.0, 10.0),
            (AlignmentRule::Am1, Some(_)) => Err(Error::Invalid("am1 has no strength; leave it out".into())),
        }?;
        self.within_px.iter().try_for_each(|&px| within("the alignment's within", px, 0.1, 1e6))?;
        let has_curves =
            matches!(self.field.kind, FieldKind::Drawing(_) | FieldKind::Fibres(_) | FieldKind::Combed(_));
        require(has_curves || self.within_px.is_none(), || {
            "within is a distance from curves, and this field has none; give a drawing, or a region".into()
        })?;
        let corners = self.region_px.len();
        require(corners == 0 || (3..=MAX_CORNERS).contains(&corners), || {
            format!("the region has {corners} corners; give from 3 to {MAX_CORNERS}")
        })?;
        self.region_px
            .iter()
            .flatten()
            .try_for_each(|&px| within("a coordinate of the region", px, -1e6, 1e6))
    }
}
