//! Random bends, so that lines along a plain field do not look ruled.
//!
//! Noise added to a field's angle would open its rings into spirals. Here the page itself is warped, by one
//! wavy shear after another. Each is invertible and keeps areas, so closed lines stay closed, no singular
//! point appears, and the mean spacing stays.

use std::f64::consts::{PI, TAU};

use kurbo::{Point, Vec2};
use serde::{Deserialize, Serialize};

use super::Domain;
use crate::curves::grid::floor;
use crate::{Error, Result};

const WAVES: u32 = 12;
/// From the longest wave to the shortest.
const OCTAVES: f64 = 2.5;

/// How far the lines of a field are bent at random.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Waver {
    /// About how far they stray from the field, as a root mean square: from 0 to 45.
    pub degrees: f64,
    /// The longest wave, as a share of the page's longer side. The shortest is about a fifth of it.
    pub wavelength: f64,
}

impl Default for Waver {
    fn default() -> Self {
        Self { degrees: 0.0, wavelength: 0.5 }
    }
}

impl Waver {
    pub(crate) fn check(self) -> Result<()> {
        let Self { degrees, wavelength } = self;
        if !(0.0..=45.0).contains(&degrees) {
            return Err(Error::Invalid(format!("the waver is {degrees} degrees; give from 0 to 45")));
        }
        if !(0.01..=10.0).contains(&wavelength) {
            return Err(Error::Invalid(format!(
                "the wavelength is {wavelength} of the page; give from 0.01 to 10"
            )));
        }
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Warp(Vec<Wave>);

#[derive(Clone, Debug)]
struct Wave {
    cycles_per_px: Vec2,
    phase_cycles: f64,
    /// The displacement at a crest, which is parallel to the crest.
    shift_px: Vec2,
}

/// The images of the unit vectors along x and y. Its determinant is 1.
pub(crate) struct Jacobian([Vec2; 2]);

impl Jacobian {
    pub fn forward(&self, vector: Vec2) -> Vec2 {
        vector.x * self.0[0] + vector.y * self.0[1]
    }

    pub fn backward(&self, vector: Vec2) -> Vec2 {
        Vec2::new(vector.cross(self.0[1]), self.0[0].cross(vector))
    }
}

impl Warp {
    /// `None` if nothing wavers.
    pub fn new(waver: Waver, domain: Domain, random: &mut fastrand::Rng) -> Result<Option<Self>> {
        let Waver { degrees, wavelength } = waver;
        waver.check()?;
        // A wave of slope s turns a line at an angle a to it by s cos^2(a) cos(phase), whose mean square
        // is 3 s^2 / 16.
        let slope = degrees.to_radians() * (16.0 / 3.0 / f64::from(WAVES)).sqrt();
        let (page, first_angle) = (domain.page, PI * random.f64());
        let wave = |index: u32| {
            let octave = OCTAVES * (f64::from(index) + random.f64()) / f64::from(WAVES);
            // Golden-ratio steps spread the directions evenly at every scale.
            let heading = Vec2::from_angle(first_angle + 0.618 * PI * f64::from(index));
            let mut cycles_per_px = heading * octave.exp2() / (wavelength * page.max_side());
            if domain.tile {
                let cycles = Vec2::new(cycles_per_px.x * page.width, cycles_per_px.y * page.height);
                let whole = (cycles / cycles.hypot().min(1.0)).round();
                cycles_per_px = Vec2::new(whole.x / page.width, whole.y / page.height);
            }
            let shift_px = slope * cycles_per_px.turn_90() / (TAU * cycles_per_px.hypot2());
            Wave { cycles_per_px, phase_cycles: random.f64(), shift_px }
        };
        Ok((degrees > 0.0).then(|| Self((0..WAVES).map(wave).collect())))
    }

    /// Where the field is looked up for `point`.
    pub fn apply(&self, mut point: Point) -> (Point, Jacobian) {
        let mut axes = [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)];
        for wave in &self.0 {
            let (height, slope) = sine(wave.cycles_per_px.dot(point.to_vec2()) + wave.phase_cycles);
            point += height * wave.shift_px;
            for axis in &mut axes {
                *axis += slope * wave.cycles_per_px.dot(*axis) * wave.shift_px;
            }
        }
        (point, Jacobian(axes))
    }
}

/// A quintic much like a sine of period 1, and its exact derivative. It is several times as fast.
#[inline]
fn sine(cycles: f64) -> (f64, f64) {
    const HEIGHT: f64 = 1.0 / 2.35;
    let x = 2.0 * (cycles - floor(cycles) as f64) - 1.0;
    let square = x * x;
    (
        HEIGHT * x * (7.0 + square * (3.0 * square - 10.0)),
        2.0 * HEIGHT * (7.0 + square * (15.0 * square - 30.0)),
    )
}
