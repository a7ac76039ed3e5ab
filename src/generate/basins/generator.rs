//! Basins as a subcommand and as a panel.

use std::path::PathBuf;

use kurbo::{Point, Size};
use serde::{Deserialize, Serialize};

use super::Basins;
use crate::curves::{Network, bend, spline};
use crate::generate::field::{Field, FieldKind, FieldRecipe, Pole, PoleKind, Waver};
use crate::generate::recipe::{
    About, FieldFlags, FieldUse, Form, Generator, Look, Output, Preset, Preview, Product,
};
use crate::{Error, Profile, Progress, Result, Setting};

/// Of the ring that marks a sink, as a share of the page's longer side.
const SINK_RADIUS: f64 = 0.012;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Recipe {
    page: [f64; 2],
    tile: bool,
    waver: Waver,
    field: FieldRecipe,
}

impl Default for Recipe {
    fn default() -> Self {
        Self { page: [700.0; 2], tile: false, waver: Waver::default(), field: sunflower(7, 40.0) }
    }
}

/// Sinks that lie as a sunflower's seeds do, in a flow that is turned into whirls.
fn sunflower(count: u32, rotate_degrees: f64) -> FieldRecipe {
    let sink = |index: u32| {
        let place = 0.46
            * ((f64::from(index) + 0.5) / f64::from(count)).sqrt()
            * kurbo::Vec2::from_angle(2.4 * f64::from(index));
        Pole::new(PoleKind::Sink, [place.x, place.y].map(|share| (100.0 * (0.5 + share)).round() / 100.0))
    };
    FieldRecipe { rotate_degrees, ..FieldKind::Poles((0..count).map(sink).collect()).into() }
}

impl Recipe {
    fn named(&self) -> [(&'static str, Self, Look); 3] {
        let whirls = Self { page: self.page, tile: self.tile, ..Self::default() };
        let valleys = Self {
            field: sunflower(13, 0.0),
            waver: Waver { degrees: 14.0, wavelength: 0.4 },
            ..whirls.clone()
        };
        let petals = Self { field: sunflower(34, 25.0), ..whirls.clone() };
        [
            ("whirls", whirls, Look::new("silver", Profile::Ridge, 3.0, 1.6)),
            ("valleys", valleys, Look::new("stone", Profile::Ridge, 4.0, 2.5)),
            ("petals", petals, Look::new("gold", Profile::Ditch, 1.4, 0.7)),
        ]
    }
}

impl Generator for Recipe {
    fn about(&self) -> &'static About {
        &About {
            name: "basins",
            summary: "Draw the attractors of a directed field, and the boundaries between their basins",
            examples: "Example:\n  graver basins -o divide.svg --field sink:0.3,0.4+sink:0.7,0.6 --rotate 30",
            activity: "Following",
            tab_position: 5,
            first_preset: 0,
            field: FieldUse::Always,
            makes_base_normal: false,
            grows_on_model: false,
        }
    }

    fn describe(&mut self, form: &mut dyn Form) -> Result<()> {
        form.output("The SVG to write");
        if let Some(index) = form.preset(&self.named().map(|preset| preset.0))? {
            *self = self.named()[index].1.clone();
        }
        let page = form.page(&mut self.page, &[]);
        self.tile |= form.flag("tile", "", "The page wraps around").switch();
        form.seed("The same seed gives the same waver");
        let flags = FieldFlags::describe(form, &mut self.waver);
        if form.gives_flags() {
            self.field = flags.field.clone().unwrap_or(self.field.clone());
            flags.apply_to_field(form, &mut self.field, page);
            flags.apply_to_waver(form, &mut self.waver, page);
        }
        Ok(())
    }

    fn run(&self, seed: u64, progress: &Progress, _: Preview) -> Result<Output> {
        let field = Field::new(&self.field, (self.page[0], self.page[1]).into(), self.tile)?
            .wavering(self.waver, &mut fastrand::Rng::with_seed(seed))?;
        let (Basins { attractors, boundaries }, domain) = (Basins::new(&field, progress)?, field.domain());
        let curve = |points: &Vec<Point>| match points[..] {
            [sink] => bend::circle(sink, SINK_RADIUS * domain.page.max_side()),
            _ => spline(points),
        };
        let strokes = Vec::from_iter(
            boundaries.iter().chain(&attractors).flat_map(|points| domain.clip(&curve(points))),
        );
        if strokes.is_empty() {
            return Err(Error::Invalid(format!(
                "the field has no attractor and no boundary; give the {} a sink",
                Setting::Field
            )));
        }
        Ok(Product::Curves(Network::from_strokes(domain.page, strokes)).into())
    }

    fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        self.field.visit_paths(visit);
    }

    fn presets(&self) -> Vec<Preset> {
        self.named()
            .map(|(name, recipe, look)| Preset { name, recipe: recipe.into(), look: Some(look) })
            .into()
    }

    fn tile_mut(&mut self) -> Option<&mut bool> {
        Some(&mut self.tile)
    }

    fn field(&self) -> Option<&FieldRecipe> {
        Some(&self.field)
    }

    fn set_field(&mut self, field: Option<FieldRecipe>) {
        self.field = field.unwrap_or_default();
    }

    fn field_page(&self) -> Option<Size> {
        Some((self.page[0], self.page[1]).into())
    }
}
