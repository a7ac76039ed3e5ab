//! Marbling as a subcommand and as a panel.

use std::path::PathBuf;

use super::{Recipe, Stirring, grow};
use crate::generate::recipe::{
    About, Control, FieldUse, Form, Generator, Look, Output, Preset, Preview, Product,
};
use crate::{Profile, Progress, Result};

impl Recipe {
    /// Each keeps the page.
    fn named(&self) -> [(&'static str, Self, Look); 4] {
        let swirls = Self { page: self.page, tile: self.tile, ..Self::default() };
        let teeth = |stirring, sticks| Self { stirring, sticks, ..swirls.clone() };
        let stones = Self { drops: true, spacing: 0.018, strength: 0.45, ..swirls.clone() };
        [
            ("swirls", swirls.clone(), Look::new("steel", Profile::Ditch, 0.55, 0.2)),
            ("combed", teeth(Stirring::Comb, 6), Look::new("copper", Profile::UGroove, 0.4, 0.2)),
            ("feather", teeth(Stirring::Feather, 6), Look::new("gold", Profile::VGroove, 0.35, 0.22)),
            ("stones", stones, Look::new("patina", Profile::UGroove, 0.35, 0.2)),
        ]
    }
}

impl Generator for Recipe {
    fn about(&self) -> &'static About {
        &About {
            name: "marble",
            summary: "Carry stripes, drops or a drawing through a stirred fluid",
            examples: "Examples:\n  graver marble -o paper.svg --preset feather\n  graver marble logo.svg -o melted.svg --strength 0.3",
            activity: "Stirring",
            tab_position: 4,
            first_preset: 0,
            field: FieldUse::Never,
            makes_base_normal: false,
            grows_on_model: false,
        }
    }

    fn describe(&mut self, form: &mut dyn Form) -> Result<()> {
        form.panel_heading("Shape");
        let drawing = form
            .flag("drawing", "DRAWING", "The curves that float [default: stripes or drops]")
            .positional()
            .input();
        form.output("The SVG to write");
        if let Some(index) = form.preset(&self.named().map(|preset| preset.0))? {
            *self = self.named()[index].1.clone();
        }
        if let Some(path) = drawing {
            let page = crate::generate::field::open_curves(&path)?.page();
            (self.drawing, self.page) = (Some(path), [page.width, page.height]);
        }
        let page = form.page(&mut self.page, &[]);
        self.drops |= form
            .flag("drops", "", "Float rings within rings, and not stripes")
            .conflicts_with(&["drawing"])
            .switch();
        form.control("Drops", "Floats rings within rings, and not stripes", Control::Toggle(&mut self.drops));
        form.share("spacing", "Between the stripes or the rings", page, &mut self.spacing).slider(
            "Spacing",
            "Between the curves, in the page's side",
            0.6..=10.0,
            "%",
        );
        form.flag("stirring", "NAME", "swirls, comb or feather")
            .choices(Stirring::ALL)
            .set(&mut self.stirring);
        form.choice("Stirring", "How the fluid is moved", &mut self.stirring, Stirring::ALL);
        form.flag("sticks", "N", "How many sticks or teeth move it, up to 24").set(&mut self.sticks);
        form.choice("Sticks", "How many sticks or teeth move it", &mut self.sticks, &[2, 4, 6, 7, 10, 14]);
        form.flag("strength", "RATIO", "How hard, from 0 to 3").set(&mut self.strength).slider(
            "Strength",
            "How hard it is stirred",
            0.0..=3.0,
            "",
        );
        self.tile |= form.flag("tile", "", "The page wraps around").switch();
        form.seed("The same seed gives the same curves");
        Ok(())
    }

    fn run(&self, seed: u64, progress: &Progress, _: Preview) -> Result<Output> {
        Ok(Product::Curves(grow(self, seed, progress)?).into())
    }

    fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        self.drawing.iter_mut().for_each(visit);
    }

    fn presets(&self) -> Vec<Preset> {
        self.named()
            .map(|(name, recipe, look)| Preset { name, recipe: recipe.into(), look: Some(look) })
            .into()
    }

    fn tile_mut(&mut self) -> Option<&mut bool> {
        Some(&mut self.tile)
    }
}
