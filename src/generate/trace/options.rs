//! The tracer's settings.

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// Whether the lines are darker or brighter than their ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lines {
    /// Dark, unless bright lines clearly prevail.
    #[default]
    Auto,
    /// Cracks, veins and ink.
    Dark,
    /// Scratches, chalk and lightning.
    Bright,
}

named_choices!(Lines, "kind of lines", { Auto => "auto", Dark => "dark", Bright => "bright" });
crate::base::stored::stored_as_text!(Lines);

/// Overrides for what the tracer estimates. Start from [`Options::default`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Options {
    /// Which lines to trace.
    pub lines: Lines,
    /// The narrowest and the widest line to look for, in px. `None` suits the photograph's size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line_width: Option<[f64; 2]>,
    /// From 0, for only the plainest lines, to 1, for the faintest and some grain. The default is 0.5.
    pub sensitivity: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { lines: Lines::Auto, line_width: None, sensitivity: 0.5 }
    }
}

impl Options {
    pub(crate) fn check(&self) -> Result<()> {
        if !(0.0..=1.0).contains(&self.sensitivity) {
            let sensitivity = self.sensitivity;
            return Err(Error::Invalid(format!("the sensitivity is {sensitivity}; give one from 0 to 1")));
        }
        match self.line_width {
            Some([min, max]) if !(min > 0.0 && min <= max && max.is_finite()) => Err(Error::Invalid(
                format!("the line width is {min},{max}; give two widths above zero, the smaller first"),
            )),
            _ => Ok(()),
        }
    }

    /// The factor on every line's significance, from a half to two.
    pub(super) fn gain(&self) -> f32 {
        (2.0 * self.sensitivity as f32 - 1.0).exp2()
    }
}
