//! The cross-section of an engraving.

use std::f64::consts::PI;
use std::path::Path;

use glam::{DVec2, Vec4};
use serde::{Deserialize, Serialize};

use crate::base::stored;
use crate::{Error, Result};

/// Steps in a profile's table.
pub(crate) const PROFILE_STEPS: usize = 1024;
const MAX_POINTS: usize = 256;
const MAX_HEIGHT: f64 = 100.0;
const FILE_VERSION: u32 = 1;

/// A height p(t), in units of the depth, from the curve at t = 0 to the rim at t = 1.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Profile {
    /// t - 1
    #[default]
    VGroove,
    /// t² - 1
    UGroove,
    /// -(1 + cos πt) / 2
    Ditch,
    /// 1 - t
    Ridge,
    /// √(1 - t²)
    Bead,
    /// A sharp cut whose walls swell and then hollow.
    Ogee,
    /// A narrow floor between straight walls.
    Chamfer,
    /// A wide, flat floor between steep walls.
    Channel,
    /// A groove on each side of the curve.
    DoubleLine,
    /// A round cord with a seam on each side.
    StitchWelt,
    /// A spline through control points.
    Custom(Spline),
}

named_choices!(Profile, "profile", {
    VGroove => "v-groove", UGroove => "u-groove", Ditch => "ditch", Ridge => "ridge", Bead => "bead",
    Ogee => "ogee", Chamfer => "chamfer", Channel => "channel", DoubleLine => "double-line", StitchWelt => "stitch-welt",
}, _ => "custom");

/// A control point of a [`Spline`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProfilePoint {
    /// From 0 at the curve to 1 at the rim.
    pub t: f64,
    /// In units of the depth.
    pub height: f64,
    /// Whether the slope may jump here. A smooth end is level.
    #[serde(default)]
    pub corner: bool,
}

/// A cubic spline that never overshoots its points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<ProfilePoint>")]
pub struct Spline(Vec<ProfilePoint>);

impl TryFrom<Vec<ProfilePoint>> for Spline {
    type Error = Error;

    fn try_from(points: Vec<ProfilePoint>) -> Result<Self> {
        let fault = if !(2..=MAX_POINTS).contains(&points.len()) {
            format!("a profile has {} points; give it from 2 to {MAX_POINTS}", points.len())
        } else if points[0].t != 0.0
            || points[points.len() - 1].t != 1.0
            || !points.windows(2).all(|pair| pair[1].t - pair[0].t > 1e-9)
        {
            "a profile's points are out of order; t must rise from 0 at the first to 1 at the last".to_owned()
        } else if !points.iter().all(|point| point.height.abs() <= MAX_HEIGHT) {
            format!(
                "a profile's point is too high or low; keep heights between -{MAX_HEIGHT} and {MAX_HEIGHT}"
            )
        } else {
            return Ok(Self(points));
        };
        Err(Error::Invalid(fault))
    }
}

/// The slope at a smooth point: a harmonic mean of the chords', which cannot overshoot (Fritsch and Butland 1984).
fn smooth_slope(points: &[ProfilePoint], index: usize) -> f64 {
    let Some([before, point, after]) = index.checked_sub(1).and_then(|first| points.get(first..first + 3))
    else {
        return 0.0;
    };
    let (left, right) = (point.t - before.t, after.t - point.t);
    let (rise_in, rise_out) = ((point.height - before.height) / left, (after.height - point.height) / right);
    if rise_in * rise_out <= 0.0 {
        0.0
    } else {
        3.0 * (left + right) / ((2.0 * right + left) / rise_in + (right + 2.0 * left) / rise_out)
    }
}

/// Height and slope at `t`, on the span that holds `within`.
fn interpolate(points: &[ProfilePoint], t: f64, within: f64) -> DVec2 {
    let span = points.partition_point(|point| point.t <= within).clamp(1, points.len() - 1) - 1;
    let (from, to) = (points[span], points[span + 1]);
    let (length, chord) = (to.t - from.t, (to.height - from.height) / (to.t - from.t));
    let [first, last] =
        [span, span + 1].map(|index| (!points[index].corner).then(|| smooth_slope(points, index)));
    // A span with one corner is a parabola, and with two a line.
    let from_corner = |other: Option<f64>| {
        other.map_or(chord, |other| (2.0 * chord - other).abs().min(2.0 * chord.abs()).copysign(chord))
    };
    let (first, last) = (first.unwrap_or(from_corner(last)), last.unwrap_or(from_corner(first)));
    let (u, square, cube) =
        ((t - from.t) / length, 3.0 * chord - 2.0 * first - last, first + last - 2.0 * chord);
    DVec2::new(
        from.height + length * u * (first + u * (square + u * cube)),
        first + u * (2.0 * square + 3.0 * u * cube),
    )
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ProfileFile {
    version: u32,
    points: Spline,
}

impl Profile {
    /// p(t), with t clamped to 0..1.
    pub fn height(&self, t: f64) -> f64 {
        let t = t.clamp(0.0, 1.0);
        self.height_and_slope(&self.points(), t, t).x
    }

    /// The control points. Those of `u-groove`, `ditch` and `bead` come close to their formulas.
    pub fn points(&self) -> Vec<ProfilePoint> {
        let smooth = |t: f64, height: f64| ProfilePoint { t, height, corner: false };
        let corner = |t: f64, height: f64| ProfilePoint { t, height, corner: true };
        match self {
            Self::VGroove => vec![corner(0.0, -1.0), corner(1.0, 0.0)],
            Self::UGroove => vec![smooth(0.0, -1.0), corner(1.0, 0.0)],
            Self::Ditch => vec![smooth(0.0, -1.0), smooth(1.0, 0.0)],
            Self::Ridge => vec![corner(0.0, 1.0), corner(1.0, 0.0)],
            Self::Bead => vec![smooth(0.0, 1.0), smooth(0.6, 0.8), smooth(0.9, 0.436), corner(1.0, 0.0)],
            Self::Ogee => vec![corner(0.0, -1.0), smooth(0.35, -0.56), smooth(0.65, -0.44), corner(1.0, 0.0)],
            Self::Chamfer => vec![corner(0.0, -1.0), corner(0.375, -1.0), corner(1.0, 0.0)],
            Self::Channel => vec![corner(0.0, -1.0), smooth(0.625, -1.0), corner(1.0, 0.0)],
            Self::DoubleLine => {
                vec![corner(0.0, 0.0), corner(0.25, 0.0), corner(0.625, -0.6), corner(1.0, 0.0)]
            }
            Self::StitchWelt => vec![smooth(0.0, 0.7), corner(0.5625, -0.35), smooth(1.0, 0.0)],
            Self::Custom(spline) => spline.0.clone(),
        }
    }

    /// Reads a profile file.
    pub fn open(path: &Path) -> Result<Self> {
        stored::read(path, "profile", FILE_VERSION).map(|file: ProfileFile| Self::Custom(file.points))
    }

    /// Writes the control points as a profile file, atomically.
    pub fn save(&self, path: &Path) -> Result<()> {
        stored::write(path, &ProfileFile { version: FILE_VERSION, points: Spline(self.points()) })
    }

    fn height_and_slope(&self, points: &[ProfilePoint], t: f64, within: f64) -> DVec2 {
        match self {
            Self::Ditch => DVec2::new(-0.5 * (1.0 + (PI * t).cos()), 0.5 * PI * (PI * t).sin()),
            Self::Bead => {
                let height = (1.0 - t * t).sqrt();
                // The rim is upright; the table ends on the mean slope of its last step instead.
                DVec2::new(height, -t / height.max((0.5 / PROFILE_STEPS as f64).sqrt()))
            }
            // Lines and parabolas are splines exactly.
            _ => interpolate(points, t, within),
        }
    }

    /// For each step: height and slope at its start, then at its end. A corner moves to the nearest step.
    pub(crate) fn table(&self) -> Vec<Vec4> {
        let (points, step) = (self.points(), 1.0 / PROFILE_STEPS as f64);
        let entry = |start: f64| {
            let [from, to] = [start, start + step].map(|t| self.height_and_slope(&points, t, t));
            let [leaving, arriving] =
                [start, start + step].map(|t| self.height_and_slope(&points, t, start + 0.5 * step).y);
            glam::DVec4::new(from.x, leaving, to.x, arriving).as_vec4()
        };
        (0..PROFILE_STEPS).map(|index| entry(index as f64 * step)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spline_passes_its_points_never_overshoots_and_bends_only_at_corners() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..200 {
            let count = random.usize(2..8);
            let point = |index: usize| ProfilePoint {
                t: (index as f64 / (count - 1) as f64).powi(2),
                height: 2.0 * random.f64() - 1.0,
                corner: random.bool(),
            };
            let points: Vec<ProfilePoint> = (0..count).map(point).collect();
            let profile = Profile::Custom(points.clone().try_into().unwrap());
            for pair in points.windows(2) {
                let heights = (0..=20)
                    .map(|step| profile.height(pair[0].t + (pair[1].t - pair[0].t) * f64::from(step) / 20.0));
                let (low, high) = (pair[0].height.min(pair[1].height), pair[0].height.max(pair[1].height));
                assert!(
                    heights.into_iter().all(|height| (low - 1e-9..=high + 1e-9).contains(&height)),
                    "{points:?}"
                );
            }
            for point in &points {
                let [before, at, after] =
                    [-1e-9, 0.0, 1e-9].map(|step| profile.height((point.t + step).abs()));
                assert!((at - point.height).abs() < 1e-12);
                assert!(point.corner || (after - 2.0 * at + before).abs() < 1e-13, "{points:?}");
            }
        }
    }
}
