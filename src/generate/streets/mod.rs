//! Highways, streets and parcels, after Gain, Marais and Neeser (2014). They grow roads from seeds and then look
//! for the blocks. Here the page is cut again and again, so that no road dangles or crosses another.
//!
//! ```
//! use graver::Progress;
//! use graver::generate::streets::{Recipe, grow};
//!
//! let city = grow(&Recipe::default(), 0, &Progress::default())?;
//! assert!(city.blocks.len() > 50 && city.to_network().page().width == 700.0);
//! # Ok::<(), graver::Error>(())
//! ```

mod cuts;
mod generator;
mod names;
mod plan;

use std::path::PathBuf;

use kurbo::{Line, ParamCurve, Point, Size, Vec2};
use serde::{Deserialize, Serialize};

pub use names::Name;
pub use plan::Rank;

use super::field::{Domain, Field, FieldKind, FieldRecipe, Waver, stretched_curves};
use super::recipe::within;
use crate::curves::{Network, Segment, freehand, paths};
use crate::{Progress, Result};
use cuts::{Axes, Cutter};
use plan::{Plan, area};

const MAX_FACES: f64 = 100_000.0;
/// Of a highway's width, for each rank and then for letters.
const WIDTH_SHARES: [f64; 4] = [1.0, 0.48, 0.13, 0.12];

/// How a district's streets run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Each district takes one of the others.
    #[default]
    Mixed,
    /// At right angles, with crossroads.
    Grid,
    /// In rings and spokes.
    Radial,
    /// At odd angles.
    Irregular,
    /// Level and upright, with joints that do not line up.
    Staggered,
}

named_choices!(Layout, "layout", { Mixed => "mixed", Grid => "grid", Radial => "radial", Irregular => "irregular", Staggered => "staggered" });
crate::base::stored::stored_as_text!(Layout);

/// Lengths are shares of the page's longer side. The default is a city.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Recipe {
    /// The width and height in px.
    pub page: [f64; 2],
    /// Whether the page wraps around. Its border is a street, which the copies share.
    pub tile: bool,
    /// How the streets run, where no field steers them.
    pub layout: Layout,
    /// How many the highways part.
    pub districts: u32,
    /// The side of a square with a block's mean area.
    pub block: f64,
    /// About how many a block has.
    pub parcels: u32,
    /// From 0, for cuts through the middle, to 1.
    pub irregularity: f64,
    /// A highway's.
    pub line_width: f64,
    /// A drawing of highways to build around. Strokes that are combed as the field are such roads too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roads: Option<PathBuf>,
    /// The most important first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    /// The height of their letters.
    pub name_size: f64,
    /// Random bends of the highways, or of all that a field steers.
    pub waver: Waver,
    /// What all lines run along and across.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<FieldRecipe>,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            page: [700.0; 2],
            tile: false,
            layout: Layout::Mixed,
            districts: 6,
            block: 0.065,
            parcels: 5,
            irregularity: 0.3,
            line_width: 0.014,
            roads: None,
            names: Vec::new(),
            name_size: 0.028,
            waver: Waver { degrees: 14.0, wavelength: 1.6 },
            field: None,
        }
    }
}

/// What [`grow`] gives, in page px.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct City {
    /// Polylines that end on each other, and the page's border.
    pub roads: Vec<(Rank, Vec<Point>)>,
    /// Each block's outline, with those of its parcels.
    pub blocks: Vec<(Vec<Point>, Vec<Vec<Point>>)>,
    /// Those that found room.
    pub names: Vec<Name>,
    page: Size,
    width_px: f64,
    name_px: f64,
}

/// The same recipe and seed give the same city.
///
/// # Errors
/// If a setting is out of range, a file cannot be read, or the work is cancelled.
pub fn grow(recipe: &Recipe, seed: u64, progress: &Progress) -> Result<City> {
    let (page, mut random) =
        (Domain::new((recipe.page[0], recipe.page[1]).into(), false)?.page, fastrand::Rng::with_seed(seed));
    let (side, block_area) = (page.max_side(), (recipe.block * page.max_side()).powi(2));
    within("block's size, in percent,", 100.0 * recipe.block, 0.1, 1000.0)?;
    within("number of districts", recipe.districts.into(), 1.0, 200.0)?;
    within(
        "number of parcels in all",
        (f64::from(recipe.parcels) * page.area() / block_area).ceil(),
        1.0,
        MAX_FACES,
    )?;
    within("irregularity", recipe.irregularity, 0.0, 1.0)?;
    within("line's width, in percent,", 100.0 * recipe.line_width, 0.001, 20.0)?;
    within("names' size, in percent,", 100.0 * recipe.name_size, 0.3, 20.0)?;
    let is_upright = matches!(recipe.layout, Layout::Grid | Layout::Staggered);
    let slant = FieldKind::Uniform(if is_upright { 0.0 } else { 90.0 * random.f64() }).into();
    let field = Field::new(recipe.field.as_ref().unwrap_or(&slant), page, false)?
        .wavering(recipe.waver, &mut random)?;
    let (mut plan, step_px) = (Plan::new(page.to_rect()), side / 100.0);
    given_roads(recipe, page)?.iter().for_each(|road| cuts::add_road(&mut plan, road, step_px));

    let plain = Cutter {
        axes: Axes::Field(&field),
        rank: Rank::Highway,
        shift: recipe.irregularity,
        turn: 0.0,
        joins: true,
        aspect: 1.0,
        step_px,
    };
    for _ in plan.faces.len()..recipe.districts as usize {
        let largest = (0..plan.faces.len())
            .max_by(|&one, &other| area(&plan.polygon(one)).total_cmp(&area(&plan.polygon(other))));
        largest.and_then(|face| plain.halve(&mut plan, face, &mut random));
    }
    progress.expect((page.area() / block_area) as usize);
    let mut blocks = Vec::new();
    for district in 0..plan.faces.len() {
        let mixed = [Layout::Radial, Layout::Grid, Layout::Irregular, Layout::Grid][district % 4];
        let layout = if recipe.layout == Layout::Mixed { mixed } else { recipe.layout };
        let middle = cuts::middle(&plan.polygon(district)).unwrap_or_default();
        let axes = match (layout, field.direction(middle)) {
            (Layout::Radial, _) if recipe.field.is_none() => {
                Axes::Radial(middle + Vec2::new(1e-3, 2e-3) * step_px)
            }
            (Layout::Grid, Some(axis)) if recipe.field.is_none() => Axes::Grid(axis),
            _ => plain.axes,
        };
        let (turn, aspect) =
            (if layout == Layout::Irregular { 0.3 } else { 0.0 }, if is_upright { 1.7 } else { 1.2 });
        let streets =
            Cutter { axes, rank: Rank::Street, turn, joins: layout != Layout::Staggered, aspect, ..plain };
        blocks.extend(
            divide(&mut plan, district, &streets, block_area, &mut random, progress)?
                .into_iter()
                .map(|block| (block, axes)),
        );
    }
    // Parcels come last, so that no street takes the end of a lot for a junction.
    let mut divided = Vec::new();
    for (block, axes) in blocks {
        let (outline, lots) = (plan.polygon(block), Cutter { axes, rank: Rank::Lot, joins: false, ..plain });
        let parcel_area =
            if recipe.parcels > 1 { block_area / f64::from(recipe.parcels) } else { f64::INFINITY };
        let parcels = divide(&mut plan, block, &lots, parcel_area, &mut random, progress)?;
        divided.push((outline, parcels.into_iter().map(|parcel| plan.polygon(parcel)).collect()));
        progress.advance();
    }
    let (width_px, name_px) = (recipe.line_width * side, recipe.name_size * side);
    let names = names::place(&recipe.names, &plan.roads, name_px, page, progress)?;
    Ok(City { roads: plan.roads, blocks: divided, names, page, width_px, name_px })
}

/// Halves a face until its parts have about the `wanted` area, and returns those.
fn divide(
    plan: &mut Plan,
    face: usize,
    cutter: &Cutter,
    wanted: f64,
    random: &mut fastrand::Rng,
    progress: &Progress,
) -> Result<Vec<usize>> {
    let (mut parts, mut waiting) = (Vec::new(), vec![face]);
    while let Some(face) = waiting.pop() {
        progress.check()?;
        let is_large = area(&plan.polygon(face)) > wanted * (1.4 + cutter.shift * (2.0 * random.f64() - 1.0));
        match (0..3).filter(|_| is_large).find_map(|_| cutter.halve(plan, face, random)) {
            Some(other) => waiting.extend([other, face]),
            None => parts.push(face),
        }
    }
    Ok(parts)
}

/// As polylines with short steps.
fn given_roads(recipe: &Recipe, page: Size) -> Result<Vec<Vec<Point>>> {
    let step_px = page.max_side() / 100.0;
    let combed = match recipe.field.as_ref().map(|field| &field.kind) {
        Some(FieldKind::Combed(strokes)) => {
            strokes.iter().flat_map(|stroke| freehand::fit(stroke, 0.2 * step_px)).collect()
        }
        _ => Vec::new(),
    };
    let drawn =
        recipe.roads.as_deref().map(|path| stretched_curves(path, page)).transpose()?.unwrap_or_default();
    let points = |segment: &Segment| {
        let (quad, count) = (segment.to_quad(), (segment.rough_length() / step_px).ceil().clamp(1.0, 1000.0));
        (1..=count as u32).map(move |step| quad.eval(f64::from(step) / count))
    };
    let road = |path: &[Segment]| {
        let mut road = Vec::from_iter([path[0].to_quad().p0].into_iter().chain(path.iter().flat_map(points)));
        road.dedup_by(|next, last| next.distance(*last) < 0.1 * step_px);
        (road.len() > 2).then_some(road)
    };
    let roads = Vec::from_iter(paths(&drawn).chain(paths(&combed)).filter_map(road));
    within("number of given roads", roads.len() as f64, 0.0, 300.0).map(|()| roads)
}

impl City {
    /// Each rank at its own width. Lines make way for the names.
    pub fn to_network(&self) -> Network {
        let radii = |rank: usize| [(0.5 * self.width_px * WIDTH_SHARES[rank]) as f32; 2];
        let (mut strokes, tolerance) = (Vec::new(), 1e-9 * self.page.max_side());
        for (rank, road) in &self.roads {
            let clearance = 0.6 * self.name_px + f64::from(radii(*rank as usize)[0]);
            let points = if self.names.is_empty() {
                road.clone()
            } else {
                freehand::subdivided(road, 0.1 * self.name_px)
            };
            for run in points.split(|&point| self.names.iter().any(|name| name.is_within(clearance, point))) {
                let mut kept = Vec::from_iter(run.first().copied());
                freehand::simplify(run, tolerance, &mut kept);
                strokes.extend(
                    kept.array_windows()
                        .map(|&[from, to]| (Segment::Line(Line::new(from, to)), radii(*rank as usize))),
                );
            }
        }
        strokes.extend(self.names.iter().flat_map(|name| &name.outlines).map(|&segment| (segment, radii(3))));
        let (strokes, radii) = strokes.into_iter().unzip();
        Network::from_strokes(self.page, strokes).with_radii(radii)
    }
}
