//! Marbling: curves that float on a stirred fluid, and are refitted as they stretch.
//!
//! ```
//! use graver::Progress;
//! use graver::generate::marble::{Recipe, grow};
//!
//! let mut paper = Recipe::default();
//! (paper.spacing, paper.strength) = (0.2, 0.3);
//! assert_eq!(grow(&paper, 0, &Progress::default())?.page().width, 700.0);
//! # Ok::<(), graver::Error>(())
//! ```

mod fluid;
mod generator;

use std::f64::consts::TAU;
use std::path::PathBuf;

use kurbo::{Line, ParamCurve, Point, Size, Vec2};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::field::{Domain, stretched_curves};
use super::recipe::within;
use crate::curves::{Network, Segment, bend, paths, spline};
use crate::{Error, Progress, Result, Setting};
use fluid::{Flow, Fluid};

/// Along the page's longer side.
const CELLS: f64 = 72.0;
const STEPS: u32 = 24;
/// The share of its motion that the fluid keeps in each step.
const KEPT: f64 = 0.8;
/// A carried curve strays from its chords by no more than this, as a share of the page's longer side.
const TOLERANCE: f64 = 1.5e-4;
const MAX_POINTS: usize = 1_000_000;

/// How the fluid is moved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stirring {
    /// Sticks that wander at random.
    #[default]
    Swirls,
    /// A row of teeth, drawn down the page.
    Comb,
    /// Teeth that go down and up in turn.
    Feather,
}

named_choices!(Stirring, "stirring", { Swirls => "swirls", Comb => "comb", Feather => "feather" });
crate::base::stored::stored_as_text!(Stirring);

/// Lengths are shares of the page's longer side.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Recipe {
    /// The width and height in px.
    pub page: [f64; 2],
    /// Whether a drawing wraps around. Stripes and drops always do.
    pub tile: bool,
    /// The curves that float, in place of stripes or drops.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drawing: Option<PathBuf>,
    /// Rings within rings, in place of stripes.
    pub drops: bool,
    /// Between the stripes or the rings.
    pub spacing: f64,
    /// How the fluid is moved.
    pub stirring: Stirring,
    /// How many sticks or teeth move it.
    pub sticks: u32,
    /// How hard, from 0 to 3.
    pub strength: f64,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            page: [700.0; 2],
            tile: false,
            drawing: None,
            drops: false,
            spacing: 0.025,
            stirring: Stirring::Swirls,
            sticks: 7,
            strength: 1.0,
        }
    }
}

/// The same recipe and seed give the same curves.
///
/// # Errors
/// If a setting is out of range, the drawing cannot be read, the curves grow too long, or the work is cancelled.
pub fn grow(recipe: &Recipe, seed: u64, progress: &Progress) -> Result<Network> {
    let domain =
        Domain::new((recipe.page[0], recipe.page[1]).into(), recipe.tile || recipe.drawing.is_none())?;
    within("spacing, in percent,", 100.0 * recipe.spacing, 0.2, 100.0)?;
    within("number of sticks", recipe.sticks.into(), 1.0, 24.0)?;
    within("strength", recipe.strength, 0.0, 3.0)?;
    let (page, mut random) = (domain.page, fastrand::Rng::with_seed(seed));
    let (flows, curves) = (stir(recipe, domain, &mut random), floating(recipe, page, &mut random)?);
    let curves = Vec::from_iter(paths(&curves));
    progress.expect(curves.len());
    let most = MAX_POINTS / curves.len().clamp(1, 100);
    let carry = |curve: &&[Segment]| {
        let mut segments = Vec::new();
        // Its corners stay corners.
        for run in curve.chunk_by(|one, next| {
            (one.to_quad().p2 - one.to_quad().p1)
                .normalize()
                .dot((next.to_quad().p1 - next.to_quad().p0).normalize())
                > 0.999
        }) {
            progress.check()?;
            let too_long =
                || Error::Invalid(format!("the curves stretch too far; use a lower {}", Setting::Strength));
            segments.extend(spline(&carried(run, &flows, page.max_side(), most).ok_or_else(too_long)?));
        }
        progress.advance();
        Ok(domain.clip(&segments))
    };
    Ok(Network::from_strokes(page, curves.par_iter().map(carry).collect::<Result<Vec<_>>>()?.concat()))
}

/// The flow of each step.
fn stir(recipe: &Recipe, domain: Domain, random: &mut fastrand::Rng) -> Vec<Flow> {
    let (page, side, count) = (domain.page, domain.page.max_side(), f64::from(recipe.sticks));
    let mut fluid =
        Fluid::new(page, domain.cells(side / CELLS).map(|cells| cells.max(4)), (0.004 * side).powi(2));
    let gap = if recipe.stirring == Stirring::Swirls { side / count.sqrt() } else { page.width / count };
    let stick = |index: u32| match recipe.stirring {
        Stirring::Swirls => {
            // The golden ratio spreads them over the page.
            let place = Point::new(
                page.width * (f64::from(index) + random.f64()) / count,
                page.height * (0.618 * f64::from(index) + 0.3 * random.f64()),
            );
            (place, TAU * random.f64(), 0.16 * (random.f64() - 0.5))
        }
        stirring => {
            let is_up = stirring == Stirring::Feather && index % 2 == 1;
            (
                Point::new((f64::from(index) + 0.5) * gap, 0.0),
                if is_up { -0.25 * TAU } else { 0.25 * TAU },
                0.0,
            )
        }
    };
    let mut sticks = Vec::from_iter((0..recipe.sticks).map(stick));
    let (radius, speed) = ((0.2 * gap).max(1.2 * side / CELLS), 0.03 * recipe.strength * gap);
    let step = |_| {
        for (place, heading, bend) in &mut sticks {
            let way = Vec2::from_angle(*heading);
            if recipe.stirring == Stirring::Swirls {
                fluid.push(*place, speed * way, radius);
                (*place, *heading) = (*place + 0.04 * gap * way, *heading + *bend);
            } else {
                // A tooth passes faster than the fluid answers, so it pushes all along its track.
                let pushes = (page.height / radius).ceil();
                for push in 0..pushes as u32 {
                    let y = page.height * f64::from(push) / pushes;
                    fluid.push(
                        Point::new(place.x + 0.12 * gap * (TAU * 2.0 * y / page.height).sin(), y),
                        0.3 * speed * way,
                        radius,
                    );
                }
            }
        }
        fluid.step(KEPT);
        fluid.flow.clone()
    };
    (0..STEPS).map(step).collect()
}

/// The curves before the stirring.
fn floating(recipe: &Recipe, page: Size, random: &mut fastrand::Rng) -> Result<Vec<Segment>> {
    if let Some(path) = &recipe.drawing {
        return stretched_curves(path, page);
    }
    let spacing = recipe.spacing * page.max_side();
    if !recipe.drops {
        let count = (page.height / spacing).round().max(1.0);
        let level = |index: u32| page.height * (f64::from(index) + 0.2 + 0.6 * random.f64()) / count;
        return Ok((0..count as u32)
            .map(level)
            .map(|y| Segment::Line(Line::new((0.0, y), (page.width, y))))
            .collect());
    }
    let (wrapping, mut drops) = (Domain::new(page, true)?, Vec::<(Point, f64)>::new());
    for _ in 0..(3.0 * page.area() / (spacing * spacing)).min(20_000.0) as u32 + 1 {
        let centre = Point::new(page.width * random.f64(), page.height * random.f64());
        let room = drops
            .iter()
            .map(|&(other, radius)| wrapping.offset(centre, other).hypot() - radius)
            .fold(0.2 * page.min_side(), f64::min);
        drops.extend((room > 0.9 * spacing || drops.is_empty()).then_some((centre, room)));
    }
    let rings = |(centre, radius): (Point, f64)| {
        let radii = (0..)
            .map(move |ring| radius - (0.4 + f64::from(ring)) * spacing)
            .take_while(move |&radius| radius > 0.3 * spacing);
        radii.flat_map(move |radius| bend::circle(centre, radius))
    };
    Ok(drops.into_iter().flat_map(rings).collect())
}

/// Points of a curve after all the `flows`. Each is carried from the start, so refining adds no error. `None` if it
/// takes more than `most`.
fn carried(curve: &[Segment], flows: &[Flow], side: f64, most: usize) -> Option<Vec<Point>> {
    let at = |along: f64| {
        let index = (along as usize).min(curve.len() - 1);
        (
            along,
            flows.iter().fold(curve[index].to_quad().eval(along - index as f64), |point, flow| {
                flow.carry(point, 1.0)
            }),
        )
    };
    let length: f64 = curve.iter().map(|segment| segment.rough_length()).sum();
    let count = (length * CELLS / side).ceil().clamp(6.0, 1e4);
    let mut waiting =
        Vec::from_iter((0..=count as u32).rev().map(|step| at(curve.len() as f64 * f64::from(step) / count)));
    let (mut last, mut points) = (waiting.pop()?, Vec::new());
    while let Some(&next) = waiting.last() {
        let middle = at(last.0.midpoint(next.0));
        // Against the chord's middle, so that the points lie evenly and their spline keeps near them.
        let miss = middle.1 - last.1.midpoint(next.1);
        let chord = next.1 - last.1;
        let is_fine = miss.cross(chord).abs() <= 4.0 * TOLERANCE * side * chord.hypot()
            && miss.hypot() <= 0.2 * chord.hypot() + TOLERANCE * side;
        if (is_fine && chord.hypot() < 2.0 * side / CELLS) || next.0 - last.0 < 1e-9 {
            points.extend([last.1, middle.1]);
            last = waiting.pop()?;
        } else {
            waiting.push(middle);
        }
        if points.len() > most {
            return None;
        }
    }
    points.push(last.1);
    points.dedup();
    Some(points)
}
