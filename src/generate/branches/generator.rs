//! Branches as a subcommand and as a panel.

use std::path::PathBuf;

use super::{Grammar, Recipe, grow};
use crate::generate::recipe::{About, FieldUse, Form, Generator, Look, Output, Preset, Preview, Product};
use crate::{Profile, Progress, Result};

/// Each with its trunk's width in percent, its taper and its material.
const PRESETS: [(&str, &str, f64, f64, &str); 5] = [
    ("fern", include_str!("../../../assets/grammars/fern.toml"), 1.3, 0.28, "gold"),
    ("tree", include_str!("../../../assets/grammars/tree.toml"), 4.0, 0.42, "copper"),
    ("veins", include_str!("../../../assets/grammars/veins.toml"), 1.6, 0.34, "leaf"),
    ("scrollwork", include_str!("../../../assets/grammars/scrollwork.toml"), 2.0, 0.3, "silver"),
    ("lightning", include_str!("../../../assets/grammars/lightning.toml"), 1.6, 0.42, "enamel"),
];

fn preset(index: usize, page: [f64; 2]) -> Recipe {
    let (_, text, percent, taper, _) = PRESETS[index];
    Recipe {
        page,
        line_width: percent / 100.0,
        taper,
        grammar: toml::from_str(text).expect("the built-in grammars are valid"),
    }
}

impl Default for Recipe {
    fn default() -> Self {
        preset(0, [700.0; 2])
    }
}

impl Generator for Recipe {
    fn about(&self) -> &'static About {
        &About {
            name: "branches",
            summary: "Grow a fern, a tree, veins, scrollwork or lightning from an L-system",
            examples: "Examples:\n  graver branches -o oak.svg --preset tree --seed 3\n  graver branches koch.toml -o koch.svg --taper 0",
            activity: "Growing",
            tab_position: 2,
            first_preset: 0,
            field: FieldUse::Never,
            makes_base_normal: false,
            grows_on_model: false,
        }
    }

    fn describe(&mut self, form: &mut dyn Form) -> Result<()> {
        form.panel_heading("Shape");
        let file = form
            .flag("grammar", "GRAMMAR", "A grammar file [default: that of --preset]")
            .positional()
            .conflicts_with(&["preset"])
            .input();
        form.output("The SVG to write");
        if let Some(index) = form.preset(&PRESETS.map(|preset| preset.0))? {
            *self = preset(index, self.page);
        }
        if let Some(path) = file {
            self.grammar = Grammar::open(&path)?;
        }
        let page = form.page(&mut self.page, &[]);
        form.flag("steps", "N", "How many times the rules are applied [default: the grammar's]")
            .set(&mut self.grammar.steps);
        let mut steps = f64::from(self.grammar.steps);
        if form.slider("Steps", "How many times the rules are applied", &mut steps, 1.0..=80.0, "") {
            self.grammar.steps = steps.round() as u32;
        }
        form.flag("jitter", "DEG", "Turn each line at random, by up to this [default: the grammar's]")
            .set(&mut self.grammar.jitter_degrees)
            .slider("Jitter", "How far each line turns at random", 0.0..=40.0, "°");
        form.share("line-width", "The trunk's width", page, &mut self.line_width).slider(
            "Trunk",
            "Its width, in the page's side",
            0.1..=6.0,
            "%",
        );
        form.flag("taper", "POWER", "How fast widths fall toward the tips; 0 keeps them even")
            .set(&mut self.taper)
            .slider("Taper", "How fast widths fall toward the tips", 0.0..=1.0, "");
        form.seed("The same seed gives the same branches");
        Ok(())
    }

    fn run(&self, seed: u64, progress: &Progress, _: Preview) -> Result<Output> {
        Ok(Product::Curves(grow(self, seed, progress)?).into())
    }

    fn visit_paths(&mut self, _: &mut dyn FnMut(&mut PathBuf)) {}

    fn presets(&self) -> Vec<Preset> {
        let each = |(index, &(name, _, percent, _, material)): (
            usize,
            &(&'static str, &str, f64, f64, &'static str),
        )| Preset {
            name,
            recipe: preset(index, self.page).into(),
            look: Some(Look::new(material, Profile::VGroove, 0.5 * percent, 0.35 * percent)),
        };
        PRESETS.iter().enumerate().map(each).collect()
    }

    fn gives_widths(&self) -> bool {
        true
    }
}
