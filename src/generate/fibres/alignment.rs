//! How fibres are asked to follow a field (Parilov 2009, sections 3.7.4 and 3.7.5).

use serde::{Deserialize, Serialize};

use crate::base::stored::stored_as_text;
use crate::generate::field::FieldRecipe;

/// A field, how strongly fibres follow it, and where. Like the field, it measures in page px.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Alignment {
    /// The directions to follow.
    pub field: FieldRecipe,
    /// Which potentials the alignment weighs.
    #[serde(default)]
    pub rule: AlignmentRule,
    /// How alignment falls off with the angle to the field.
    #[serde(default)]
    pub weight: AlignmentWeight,
    /// Lambda of amL, from 0 to 1 and 0.75 if left out, or alpha of am2, from 0 to 10 and 2 if left
    /// out. am1 has none.
    pub strength: Option<f64>,
    /// For a field made from curves: the alignment fades to nothing at this distance from them.
    #[serde(rename = "within")]
    pub within_px: Option<f64>,
    /// The corners of a polygon outside which fibres are free. Empty means the whole page.
    #[serde(rename = "region", default, skip_serializing_if = "Vec::is_empty")]
    pub region_px: Vec<[f64; 2]>,
}

impl Alignment {
    /// Follows `field` everywhere, by the default rule and weight.
    pub fn new(field: FieldRecipe) -> Self {
        let (rule, weight) = Default::default();
        Self { field, rule, weight, strength: None, within_px: None, region_px: Vec::new() }
    }

    /// Table 3.8: the weight W0 of a point whose fibre agrees with the field by `w`, and that point's share
    /// of a pair's weight W.
    pub(super) fn weights(&self, w: f64) -> [f64; 2] {
        match self.rule {
            AlignmentRule::AmL => [1.0 + self.strength.unwrap_or(0.75) * (w - 1.0), 0.5],
            AlignmentRule::Am1 => [(1.0 + w) / 2.0, (1.0 - w) / 2.0],
            AlignmentRule::Am2 => {
                let weight = 1.0 + self.strength.unwrap_or(2.0) * w;
                [weight, weight / 2.0]
            }
        }
    }
}

/// The thesis's three weighted models.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlignmentRule {
    /// Fibres across the field gain less from `beta`; the interaction is untouched.
    AmL,
    /// Fibres along the field also stop interacting, so they bunch and the table's pattern goes.
    Am1,
    /// Both potentials grow along the field, which keeps the table's pattern.
    #[default]
    Am2,
}

named_choices!(AlignmentRule, "alignment rule", { AmL => "amL", Am1 => "am1", Am2 => "am2" });

/// The agreement of a fibre with the field, from the cosine of the angle between them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlignmentWeight {
    /// The cosine.
    W1,
    /// Its square.
    W2,
    /// Its cube, the strictest.
    #[default]
    W3,
    /// Its root, the most lenient.
    W4,
}

named_choices!(AlignmentWeight, "alignment weight", { W1 => "W1", W2 => "W2", W3 => "W3", W4 => "W4" });
stored_as_text!(AlignmentRule, AlignmentWeight);

impl AlignmentWeight {
    pub(super) fn of(self, cosine: f64) -> f64 {
        match self {
            Self::W1 => cosine,
            Self::W2 => cosine * cosine,
            Self::W3 => cosine * cosine * cosine,
            Self::W4 => cosine.sqrt(),
        }
    }
}
