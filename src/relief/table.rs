//! A cut as TOML: the `[relief]` table of a scene, and the `RELF` chunk of a `.gvm` file.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Cut, Fills, Pattern, Profile, Shaping, Spline};
use crate::base::stored::{one_of, stored_as_text};
use crate::base::{Green, Length};

stored_as_text!(Fills, Pattern, Profile, Width);

/// A width as users write it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Width {
    /// `auto`. See [`Shaping::auto_width`].
    Auto,
    /// A length.
    Given(Length),
}

impl fmt::Display for Width {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => formatter.write_str("auto"),
            Self::Given(length) => length.fmt(formatter),
        }
    }
}

impl FromStr for Width {
    type Err = crate::Error;

    fn from_str(text: &str) -> crate::Result<Self> {
        if text.trim().eq_ignore_ascii_case("auto") { Ok(Self::Auto) } else { text.parse().map(Self::Given) }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct ReliefTable {
    profile: Option<Profile>,
    points: Option<Spline>,
    width: Option<Width>,
    fills: Option<Fills>,
    /// Only a scene has this and `base_normal`.
    pub base_green: Option<Green>,
    depth: Option<Length>,
    core: Option<Length>,
    pub base_normal: Option<PathBuf>,
    stroke_widths: Option<bool>,
    taper: Option<Length>,
    pattern: Option<Pattern>,
    pitch: Option<Length>,
    amount: Option<f64>,
    arc_lengths: Option<bool>,
    v_carve: Option<f64>,
    /// Only a scene has this.
    pub height_range: Option<Length>,
}

impl ReliefTable {
    pub fn of(cut: &Cut) -> Self {
        let Cut { profile, width, depth, core, fills, shaping } = cut.clone();
        let (profile, points) = match profile {
            Profile::Custom(spline) => (None, Some(spline)),
            named => (Some(named), None),
        };
        Self {
            profile,
            points,
            width: Some(if shaping.auto_width { Width::Auto } else { Width::Given(width) }),
            fills: Some(fills),
            depth,
            core,
            stroke_widths: shaping.stroke_widths.then_some(true),
            taper: shaping.taper,
            pattern: shaping.pattern,
            pitch: shaping.pitch,
            amount: (shaping.amount != 1.0).then_some(shaping.amount),
            arc_lengths: shaping.arc_lengths.then_some(true),
            v_carve: shaping.v_carve_degrees,
            ..Self::default()
        }
    }

    /// Takes from a layer's table the keys that hold for the whole scene.
    pub fn take_scene_keys(&mut self, layer: &Self) -> Result<(), &'static str> {
        fn take<T: Clone + PartialEq>(scene: &mut Option<T>, layer: &Option<T>) -> bool {
            layer.as_ref().is_none_or(|value| scene.get_or_insert_with(|| value.clone()) == value)
        }
        let agree = take(&mut self.base_normal, &layer.base_normal)
            && take(&mut self.base_green, &layer.base_green)
            && take(&mut self.height_range, &layer.height_range);
        agree
            .then_some(())
            .ok_or("a scene has one base-normal, base-green and height-range; give each once, in [relief]")
    }

    /// The width and the fills come from `default` if their keys are left out.
    pub fn to_cut(&self, default: &Cut) -> Result<Cut, &'static str> {
        Ok(Cut {
            profile: one_of(self.profile.clone(), self.points.clone().map(Profile::Custom))
                .ok_or("there are both profile and points; keep one")?,
            width: if let Some(Width::Given(width)) = self.width { width } else { default.width },
            depth: self.depth,
            core: self.core,
            fills: self.fills.unwrap_or(if self.v_carve.is_some() { Fills::Sink } else { default.fills }),
            shaping: Shaping {
                auto_width: self.width == Some(Width::Auto),
                stroke_widths: self.stroke_widths.unwrap_or_default(),
                taper: self.taper,
                pattern: self.pattern,
                pitch: self.pitch,
                amount: self.amount.unwrap_or(1.0),
                arc_lengths: self.arc_lengths.unwrap_or_default(),
                v_carve_degrees: self.v_carve,
            },
        })
    }
}
