//! A cut as TOML: the `[relief]` table of a scene, and the `RELF` chunk of a `.gvm` file.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Cut, Fills, Profile, Spline};
use crate::base::stored::{one_of, stored_as_text};
use crate::base::{Green, Length};

stored_as_text!(Fills, Profile);

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct ReliefTable {
    profile: Option<Profile>,
    points: Option<Spline>,
    width: Option<Length>,
    fills: Option<Fills>,
    /// Only a scene has this and `base_normal`.
    pub base_green: Option<Green>,
    depth: Option<Length>,
    core: Option<Length>,
    pub base_normal: Option<PathBuf>,
}

impl ReliefTable {
    pub fn of(cut: &Cut) -> Self {
        let Cut { profile, width, depth, core, fills } = cut.clone();
        let (profile, points) = match profile {
            Profile::Custom(spline) => (None, Some(spline)),
            named => (Some(named), None),
        };
        Self { profile, points, width: Some(width), fills: Some(fills), depth, core, ..Self::default() }
    }

    /// The width and the fills come from `default` if their keys are left out.
    pub fn to_cut(&self, default: &Cut) -> Result<Cut, &'static str> {
        Ok(Cut {
            profile: one_of(self.profile.clone(), self.points.clone().map(Profile::Custom))
                .ok_or("[relief] has both profile and points; keep one")?,
            width: self.width.unwrap_or(default.width),
            depth: self.depth,
            core: self.core,
            fills: self.fills.unwrap_or(default.fills),
        })
    }
}
