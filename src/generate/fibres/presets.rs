//! Models that are ready to use.
//!
//! The tables are those of Parilov 2009. The other settings are chosen for their look: longer and
//! colder runs, stronger interaction and no tiny fibres.

use super::{Interaction, Linking, Model};
use crate::base::stored::stored_as_text;

/// A built-in model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// Fibres that ignore each other.
    Poisson,
    /// Cross-hatching: neighbours are parallel or perpendicular (Table 3.4).
    #[default]
    Cross,
    /// Neighbours meet at 30 or 60 degrees (Table 3.5).
    ThirtySixty,
    /// Neighbours meet at 45 degrees (Table 3.6).
    Diagonal,
    /// Gauze: as `Cross`, but a square crossing costs nothing (Table 3.7).
    Weave,
    /// Cracks that close into cells.
    Crackle,
    /// Furrows that close into small triangles.
    Skin,
    /// Long, sparse lines, evenly strewn.
    Scratches,
}

named_choices!(Preset, "fibre preset", {
    Poisson => "poisson", Cross => "cross", ThirtySixty => "thirty-sixty", Diagonal => "diagonal",
    Weave => "weave", Crackle => "crackle", Skin => "skin", Scratches => "scratches",
});
stored_as_text!(Preset);

/// The thesis's rate for a pair that is practically forbidden.
const NO: f64 = 1e-6;

/// A table with a column for each 18 degrees. `near` holds the rates up to 0.1, and `far` those up to 0.25.
fn table(near: [f64; 5], far: [f64; 5]) -> Option<Interaction> {
    Some(Interaction::new(vec![0.1, 0.25], vec![18.0, 36.0, 54.0, 72.0, 90.0], vec![near.into(), far.into()]))
}

fn linking(radius: f64) -> Option<Linking> {
    Some(Linking { radius, ..Linking::default() })
}

impl Preset {
    /// Its settings.
    pub fn model(self) -> Model {
        let gibbs = |interaction, order: f64, length| Model {
            steps: 300_000,
            beta: 5.5 * order,
            fibre_length: [0.4, 1.0],
            length: Some(length),
            temperature: [0.3, 0.003],
            order,
            interaction,
            ..Model::default()
        };
        let square = [1.0, NO, NO, NO, 1.0];
        match self {
            Self::Poisson => Model::default(),
            Self::Cross => gibbs(table([NO; 5], square), 2.0, 350.0),
            Self::ThirtySixty => gibbs(table([NO; 5], [NO, 1.0, NO, 1.0, NO]), 3.0, 320.0),
            Self::Diagonal => gibbs(table([NO; 5], [NO, NO, 1.0, NO, NO]), 3.0, 290.0),
            Self::Weave => {
                Model { linking: linking(0.06), ..gibbs(table([NO, NO, NO, NO, 1.0], square), 2.0, 490.0) }
            }
            Self::Crackle => Model {
                steps: 150_000,
                fibre_length: [0.7, 1.3],
                proximity: 0.18,
                linking: linking(0.3),
                ..gibbs(table([NO; 5], [NO, NO, 1.0, 1.0, 1.0]), 4.0, 220.0)
            },
            Self::Skin => Model { beta: 3.5, proximity: 0.2, linking: linking(0.3), ..Model::default() },
            Self::Scratches => Model {
                beta: 8.0,
                fibre_length: [0.1, 2.5],
                length: Some(150.0),
                proximity: 0.0,
                interaction: Some(Interaction::new(vec![0.05, 0.3], vec![90.0], vec![vec![NO], vec![0.3]])),
                ..Model::default()
            },
        }
    }
}
