//! The settings of a fibre system.

use kurbo::Size;
use serde::{Deserialize, Serialize};

use super::{Alignment, PX_PER_UNIT};
use crate::base::stored::stored_as_text;

/// The range of the connectivity constraint where there is no table to give one; the thesis's R_M.
const DEFAULT_REACH: f64 = 0.25;

/// A random process of straight fibres. Lengths are in domain units, each 100 px of the page.
///
/// The default is a Poisson process: no interaction, constraint or alignment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Model {
    /// The width and height. [`Self::resize`] changes them and keeps the look.
    pub domain: [f64; 2],
    /// Whether opposite edges are joined, so that the page repeats with no seam.
    pub tile: bool,
    /// How many births and deaths are proposed. Up to 30% more make up for length lost in joining.
    pub steps: u32,
    /// The zero-order potential of a unit of length. More gives more fibres, and longer ones.
    pub beta: f64,
    /// Rows of factors on `beta`, top row first, spread from corner to corner of the page and
    /// interpolated. Empty means 1 everywhere.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub density: Vec<Vec<f64>>,
    /// The least and the greatest length of a newborn fibre.
    pub fibre_length: [f64; 2],
    /// The total length wanted. The result is this or up to 3% more.
    pub length: Option<f64>,
    /// An end this near a fibre is joined to it, and no piece is shorter. 0 turns joining and splitting off.
    pub proximity: f64,
    /// When fibres are joined and split.
    pub split: Split,
    /// The weight of the cost of loose ends, beside that of missing `length`; 0 is none.
    pub connectivity: f64,
    /// At the first and the last step. `length` and `connectivity` weigh more at a lower temperature.
    pub temperature: [f64; 2],
    /// The factor on the potentials of `interaction`; c2 in the thesis. More gives a stricter pattern.
    pub order: f64,
    /// Which fibres may lie near each other.
    pub interaction: Option<Interaction>,
    /// Merges and joins close fibres.
    pub linking: Option<Linking>,
    /// A field for the fibres to follow.
    pub alignment: Option<Alignment>,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            domain: [7.0; 2],
            tile: false,
            steps: 135_000,
            beta: 1.5,
            density: Vec::new(),
            fibre_length: [0.0, 1.0],
            length: None,
            proximity: 0.01,
            split: Split::AtEnd,
            connectivity: 0.0,
            temperature: [1.0, 0.01],
            order: 1.0,
            interaction: None,
            linking: None,
            alignment: None,
        }
    }
}

impl Model {
    /// The page's size in px.
    pub fn page(&self) -> Size {
        Size::new(self.domain[0], self.domain[1]) * PX_PER_UNIT
    }

    /// Changes the domain, and with its area the steps and the total length.
    pub fn resize(&mut self, domain: [f64; 2]) {
        let growth = domain[0] * domain[1] / (self.domain[0] * self.domain[1]);
        self.domain = domain;
        self.steps = (f64::from(self.steps) * growth).round() as u32;
        self.length = self.length.map(|length| length * growth);
    }

    /// R_M: the greatest distance at which fibres interact.
    pub(super) fn reach(&self) -> f64 {
        self.interaction.as_ref().map_or(DEFAULT_REACH, Interaction::reach)
    }

    /// The longest that joining, healing or linking may make a fibre.
    pub(super) fn longest(&self) -> f64 {
        self.fibre_length[1] + 3.0 * self.joining_radius()
    }

    pub(super) fn joining_radius(&self) -> f64 {
        self.linking.as_ref().map_or(self.proximity, |linking| linking.radius)
    }

    /// The totals that satisfy `length`: the thesis's 350 to 360, in proportion.
    pub(super) fn length_range(&self) -> Option<[f64; 2]> {
        self.length.map(|length| [length, length * 36.0 / 35.0])
    }

    /// Whether the chain works on a graph of pieces, and not on whole fibres.
    pub(super) fn splits_at_birth(&self) -> bool {
        self.proximity > 0.0 && (self.split == Split::AtBirth || self.connectivity > 0.0)
    }
}

/// When fibres are joined to their neighbours and split where they cross.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// As each is born, so that its pieces die one by one. Connectivity implies this.
    AtBirth,
    /// After the last step, so that fibres live and die whole. Linking waits until then too.
    AtEnd,
}

named_choices!(Split, "time to split", { AtBirth => "at-birth", AtEnd => "at-end" });
stored_as_text!(Split);

/// The interaction between two points on fibres, by their distance and the angle between the fibres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Interaction {
    /// Where each range of distances ends, rising. The first starts at 0.
    pub radii: Vec<f64>,
    /// Where each range of angles ends, rising to 90. The first starts at 0.
    #[serde(rename = "angles")]
    pub angles_degrees: Vec<f64>,
    /// A row for each radius and a column for each angle. Below 1 repels, 1 is neutral, above 1 attracts.
    pub rates: Vec<Vec<f64>>,
}

impl Interaction {
    /// A table, which is checked when it is sampled.
    pub fn new(radii: Vec<f64>, angles_degrees: Vec<f64>, rates: Vec<Vec<f64>>) -> Self {
        Self { radii, angles_degrees, rates }
    }

    pub(super) fn reach(&self) -> f64 {
        self.radii.last().copied().unwrap_or(0.0)
    }
}

/// The relaxation that runs beside the chain. The defaults are those of the thesis's Figure 3.35 (a).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Linking {
    /// Ends and fibres this near each other are joined.
    pub radius: f64,
    /// Fibres that run side by side within this angle are merged.
    #[serde(rename = "angle")]
    pub angle_degrees: f64,
    /// The steps from one round to the next.
    pub every: u32,
    /// How many fibres a round tries.
    pub count: u32,
}

impl Default for Linking {
    fn default() -> Self {
        Self { radius: 0.075, angle_degrees: 17.0, every: 250, count: 50 }
    }
}
