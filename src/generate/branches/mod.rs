//! Ferns, trees, veins and scrolls from L-systems.
//!
//! ```
//! use graver::Progress;
//! use graver::generate::branches::{Recipe, grow};
//!
//! let mut koch = Recipe::default();
//! (koch.grammar.axiom, koch.grammar.steps, koch.grammar.angle_degrees) = ("F".into(), 2, 60.0);
//! (koch.grammar.rules, koch.grammar.smooth) = ([('F', vec!["F+F--F+F".into()])].into(), false);
//! assert_eq!(grow(&koch, 0, &Progress::default())?.strokes().len(), 16);
//! # Ok::<(), graver::Error>(())
//! ```

mod derivation;
mod generator;
mod grammar;
mod turtle;

use std::collections::BTreeMap;

use kurbo::{Affine, Line, Point, Rect};
use serde::{Deserialize, Serialize};

pub use grammar::Grammar;

use super::field::Domain;
use super::recipe::within;
use crate::curves::{Network, Segment, spline};
use crate::{Error, Progress, Result};
use derivation::Derivation;

const MAX_LINES: f64 = 200_000.0;
const MAX_ACTIONS: f64 = 5e7;
/// A tip keeps this share of the trunk's width.
const TIP_SHARE: f64 = 0.06;
/// Around the drawing, as a share of the page's shorter side.
const MARGIN: f64 = 0.05;

/// A grammar, and how it lies on the page. The default is a fern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Recipe {
    /// The width and height in px.
    pub page: [f64; 2],
    /// The trunk's, as a share of the page's longer side.
    pub line_width: f64,
    /// A width is the share of all length that it carries, to this power. 0.5 keeps the sum of cross-sections.
    pub taper: f64,
    /// What grows.
    pub grammar: Grammar,
}

/// How often each symbol occurs in the derived word, without writing that out.
///
/// # Errors
/// If the grammar is malformed.
pub fn symbol_counts(grammar: &Grammar, seed: u64) -> Result<BTreeMap<char, f64>> {
    Derivation::new(grammar, seed).map(|derivation| derivation.whole().counts.clone())
}

/// The curves of `recipe` with their widths, as large as fits the page. The same recipe and seed give the same curves.
///
/// # Errors
/// If the grammar is malformed, draws nothing or would draw too much, or the work is cancelled.
pub fn grow(recipe: &Recipe, seed: u64, progress: &Progress) -> Result<Network> {
    let (page, derivation) = (
        Domain::new((recipe.page[0], recipe.page[1]).into(), false)?.page,
        Derivation::new(&recipe.grammar, seed)?,
    );
    within("line's width, in percent,", 100.0 * recipe.line_width, 0.001, 20.0)?;
    within("taper", recipe.taper, 0.0, 2.0)?;
    let word = derivation.whole();
    let lines: f64 = ['F', 'G'].iter().filter_map(|symbol| word.counts.get(symbol)).sum();
    if lines > MAX_LINES || word.action_count > MAX_ACTIONS {
        let symbols: f64 = word.counts.values().sum();
        return Err(Error::Invalid(format!(
            "the grammar would grow to {symbols:.1e} symbols and {lines:.1e} lines, and the limit is {MAX_LINES} lines; use fewer {}",
            crate::Setting::Steps
        )));
    }
    let twigs = turtle::draw(&derivation, &recipe.grammar);
    progress.check()?;
    let bounds = twigs
        .iter()
        .map(|twig| Rect::from_points(twig.ends[0], twig.ends[1]))
        .reduce(|one, other| one.union(other));
    let Some(bounds) = bounds.filter(|_| twigs.iter().all(|twig| twig.ends[1].to_vec2().hypot() < 1e100))
    else {
        return Err(Error::Invalid(
            "the grammar draws no line, or none of a finite length; give it an F".into(),
        ));
    };
    let room = page.to_rect().inset(-MARGIN * page.min_side());
    let scale = (room.width() / bounds.width()).min(room.height() / bounds.height());
    let onto_page = Affine::translate(room.center().to_vec2())
        * Affine::scale(scale)
        * Affine::translate(-bounds.center().to_vec2());

    // The length that each twig's end carries, and the child that carries most of that.
    let length = |twig: usize| twigs[twig].ends[0].distance(twigs[twig].ends[1]);
    let (mut carried, mut leaders) = (vec![0.0; twigs.len()], vec![None::<usize>; twigs.len()]);
    for (twig, parent) in (0..twigs.len()).rev().filter_map(|twig| Some((twig, twigs[twig].parent?))) {
        let load = |twig: usize| carried[twig] + length(twig);
        leaders[parent] = leaders[parent].filter(|&leader| load(leader) > load(twig)).or(Some(twig));
        carried[parent] += load(twig);
    }
    let most = (0..twigs.len()).map(|twig| carried[twig] + length(twig)).fold(0.0, f64::max);
    let radius = |load: f64| {
        (0.5 * recipe.line_width * page.max_side() * (load / most).powf(recipe.taper).max(TIP_SHARE)) as f32
    };
    let (mut strokes, mut radii) = (Vec::new(), Vec::new());
    for first in
        (0..twigs.len()).filter(|&twig| twigs[twig].parent.is_none_or(|parent| leaders[parent] != Some(twig)))
    {
        let branch = Vec::from_iter(std::iter::successors(Some(first), |&twig| leaders[twig]));
        let points = [twigs[first].ends[0]].into_iter().chain(branch.iter().map(|&twig| twigs[twig].ends[1]));
        let points: Vec<Point> = points.map(|point| onto_page * point).collect();
        let lines = || points.array_windows().map(|&[from, to]| Segment::Line(Line::new(from, to))).collect();
        let segments = if recipe.grammar.smooth { spline(&points) } else { lines() };
        // A spline's joints lie within its twigs.
        let at = |joint: usize| {
            branch
                .get(joint)
                .filter(|_| joint < segments.len())
                .map_or(0.0, |&twig| carried[twig] + length(twig))
        };
        radii.extend((0..segments.len()).map(|index| [index, index + 1].map(at).map(radius)));
        strokes.extend(&segments);
    }
    Ok(Network::from_strokes(page, strokes).with_radii(radii))
}
