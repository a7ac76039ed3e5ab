//! Cells as a subcommand and as a panel.

use std::path::PathBuf;

use super::{Recipe, grow, grow_on_model};
use crate::generate::recipe::{About, FieldUse, Form, Generator, Look, Output, Preset, Preview, Product};
use crate::generate::surface::Mask;
use crate::mesh::{Surface, SurfaceCurve};
use crate::{Profile, ProfilePoint, Progress, Result};

impl Recipe {
    /// Each keeps the page.
    fn named(&self) -> [(&'static str, Self, Look); 4] {
        let plain = Self { page: self.page, tile: self.tile, ..Self::default() };
        let glaze = Self { size: 0.17, finer: 6, waver_degrees: 9.0, line_width: 0.0044, ..plain };
        let scales = Self { size: 0.05, irregularity: 0.1, waver_degrees: 3.0, ..plain };
        let mud = Self { size: 0.2, finer: 3, ranks: 3, waver_degrees: 14.0, line_width: 0.018, ..plain };
        [
            ("cracks", plain, Look::new("stone", Profile::VGroove, 0.35, 0.4)),
            ("glaze", glaze, Look::new("celadon", Profile::VGroove, 0.22, 0.2)),
            ("scales", scales, Look::new("copper", cushion(), 1.9, 0.7)),
            ("mud", mud, Look::new("stone", Profile::Ditch, 0.9, 0.9)),
        ]
    }
}

/// A sharp crease whose walls round over into the cells.
fn cushion() -> Profile {
    let point = |t: f64, height: f64| ProfilePoint { t, height, corner: t == 0.0 };
    let points = vec![point(0.0, -1.0), point(0.4, -0.28), point(1.0, 0.0)];
    Profile::Custom(points.try_into().expect("t rises from 0 to 1"))
}

impl Generator for Recipe {
    fn about(&self) -> &'static About {
        &About {
            name: "cells",
            summary: "Grow cracks or scales, on a page or over a whole model",
            examples: "Examples:\n  graver cells -o cracks.svg --count 300 --tile\n  \
                graver cells -o vase.toml --mesh vase.stl --preset glaze --max-slope 135",
            activity: "Growing",
            tab_position: 0,
            first_preset: 0,
            field: FieldUse::Never,
            makes_base_normal: false,
            grows_on_model: true,
        }
    }

    fn describe(&mut self, form: &mut dyn Form) -> Result<()> {
        form.panel_heading("Shape");
        form.output("The SVG to write; with --mesh, a scene (.toml) or the lines of an .obj");
        if let Some(index) = form.preset(&self.named().map(|preset| preset.0))? {
            *self = self.named()[index].1.clone();
        }
        let page = form.page(&mut self.page, &["mesh"]);
        let size =
            form.flag("size", "L", "How large a cell is [default: 8%]").conflicts_with(&["count"]).get();
        self.size = size.map_or(self.size, |length| form.share_of(page, length));
        if form.slider("Size", "How large a cell is, in the longer side", &mut self.size, 1.5..=40.0, "%") {
            self.count = None;
        }
        self.count =
            form.flag("count", "N", "How many cells there are, in place of their size").get().or(self.count);
        form.flag("irregularity", "SHARE", "From 0, for a honeycomb, to 1 [default: 0.5]")
            .set(&mut self.irregularity)
            .slider("Uneven", "From a honeycomb to cells of any size", 0.0..=1.0, "");
        form.flag("waver", "DEG", "Bend the edges at random, by about this angle [default: 12]")
            .set(&mut self.waver_degrees)
            .slider("Waver", "How far edges stray from straight lines", 0.0..=30.0, "°");
        form.flag("finer", "N", "Crack each cell again, into about this many [default: 1]")
            .set(&mut self.finer);
        form.choice(
            "Finer",
            "Each cell cracks again into about this many",
            &mut self.finer,
            &[1, 2, 3, 4, 6, 9],
        );
        form.flag("ranks", "N", "How many sizes of cell there then are, up to 4 [default: 2]")
            .set(&mut self.ranks);
        form.share(
            "line-width",
            "How wide the largest cracks then are [default: 0.6%]",
            page,
            &mut self.line_width,
        );
        if self.finer > 1 {
            form.choice("Ranks", "How many sizes of cell there are", &mut self.ranks, &[2, 3, 4]);
            form.slider(
                "Cracks",
                "How wide the largest are, in the longer side",
                &mut self.line_width,
                0.1..=3.0,
                "%",
            );
        }
        self.tile |= form.flag("tile", "", "The page wraps around").conflicts_with(&["mesh"]).switch();
        form.seed("The same seed gives the same cells");
        Ok(())
    }

    fn run(&self, seed: u64, progress: &Progress, _: Preview) -> Result<Output> {
        Ok(Product::Curves(grow(self, seed, progress)?).into())
    }

    fn run_on_model(
        &self,
        surface: &Surface,
        mask: &Mask,
        seed: u64,
        progress: &Progress,
    ) -> Result<Vec<SurfaceCurve>> {
        grow_on_model(self, surface, mask, seed, progress)
    }

    fn visit_paths(&mut self, _: &mut dyn FnMut(&mut PathBuf)) {}

    fn presets(&self) -> Vec<Preset> {
        self.named()
            .map(|(name, recipe, look)| Preset { name, recipe: recipe.into(), look: Some(look) })
            .into()
    }

    fn tile_mut(&mut self) -> Option<&mut bool> {
        Some(&mut self.tile)
    }

    fn gives_widths(&self) -> bool {
        self.finer > 1
    }
}
