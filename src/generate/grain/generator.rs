//! Grain as a subcommand and as a panel.

use std::path::PathBuf;

use kurbo::Size;

use super::{Kernel, Map, Recipe, Source, save, to_image};
use crate::generate::field::{FieldKind, FieldRecipe, Waver};
use crate::generate::recipe::command::{FlagValues, ImageSize, Report};
use crate::generate::recipe::{
    About, Control, FieldFlags, FieldUse, Form, Generator, Output, Preset, Preview, Product,
};
use crate::{Progress, Result};

/// The longer side of the grain that a scene stores, in pixels.
const SCENE_SIDE: u32 = 1024;

impl Generator for Recipe {
    fn about(&self) -> &'static About {
        &About {
            name: "grain",
            summary: "Make a texture or a normal map that follows a field",
            examples: "Example:\n  graver grain -o spun.png --field circular --length 300 --map normal",
            activity: "Making grain",
            tab_position: 7,
            first_preset: 0,
            field: FieldUse::Always,
            makes_base_normal: true,
            grows_on_model: true,
        }
    }

    fn describe(&mut self, form: &mut dyn Form) -> Result<()> {
        form.panel_heading("Shape");
        form.output("The PNG to write; with --mesh it lies in the model's UVs, or a scene (.toml)");
        form.flag(
            "map",
            "NAME",
            "image (grey or colour, as the source is), grey, or normal for --base-normal",
        )
        .choices(Map::ALL)
        .bind(&mut self.map);
        let size = form.flag("size", "SIZE", "The longer side in pixels, or WxH").default(1024).get();
        form.flag("tilt", "DEG", "How far the normals of a normal map lean, on average")
            .bind(&mut self.tilt_degrees)
            .slider("Strength", "How far the normals lean", 0.5..=30.0, "°");
        self.tile |=
            form.flag("tile", "", "The image repeats with no seam").conflicts_with(&["mesh"]).switch();
        form.seed("The same seed gives the same image");

        form.help_heading("Streaks");
        let image =
            form.flag("image", "FILE", "An image to draw out along the field, in place of noise").input();
        form.flag("length", "PIXELS", "How long a streak is").bind(&mut self.length);
        form.flag("thickness", "PIXELS", "How wide a streak of noise is").bind(&mut self.thickness);
        form.flag("kernel", "NAME", "box, triangle or third-order")
            .choices(Kernel::ALL)
            .bind(&mut self.kernel);
        let mut path = if let Source::Sample(path) = &self.source { Some(path.clone()) } else { None };
        if path.is_none() {
            form.slider(
                "Length",
                "How long a streak is, of 1024 to the page",
                &mut self.length,
                5.0..=800.0,
                "",
            );
            form.slider("Thickness", "How wide a streak is", &mut self.thickness, 1.0..=24.0, "");
        }

        form.help_heading("Patches");
        let sample = form
            .flag("sample", "IMAGE", "Lay turned patches of this image along the field")
            .conflicts_with(&["image", "length", "thickness", "kernel"])
            .input();
        let help = "A patch's side [default: a third of the sample, at most 48]";
        self.patch = form.flag("patch", "PIXELS", help).requires("sample").get().or(self.patch);
        let help = "Which way the sample's grain runs, clockwise from the right [default: measured]";
        self.sample_degrees =
            form.flag("sample-angle", "DEG", help).requires("sample").get().or(self.sample_degrees);
        let flags = FieldFlags::describe(form, &mut self.waver);
        let title = "Open a sample of grain";
        let control = Control::Image { path: &mut path, title, when_none: "noise", is_optional: true };
        if form.control("Sample", "A picture whose patches are laid along the field", control) {
            self.source = path.map_or(Source::Noise, Source::Sample);
        }
        if !form.gives_flags() {
            return Ok(());
        }

        // The source and the field decide the size, and the size decides the lengths.
        self.source = sample.map(Source::Sample).or(image.map(Source::Image)).unwrap_or_default();
        self.field = flags.field.clone().unwrap_or_default();
        match size {
            Some(ImageSize::LongerSide(side)) => self.fit_size(side)?,
            Some(ImageSize::Exact(size)) => self.size = size,
            None => {}
        }
        let page = Size::new(self.size[0].into(), self.size[1].into());
        flags.apply_to_field(form, &mut self.field, page);
        flags.apply_to_waver(form, &mut self.waver, page);
        Ok(())
    }

    fn run(&self, seed: u64, progress: &Progress, _: Preview) -> Result<Output> {
        Ok(Product::BaseNormal(to_image(self, seed, progress)?).into())
    }

    fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        if let Source::Image(path) | Source::Sample(path) = &mut self.source {
            visit(path);
        }
        self.field.visit_paths(visit);
    }

    fn presets(&self) -> Vec<Preset> {
        let Self { tile, size, page, map, .. } = *self;
        let plain = || Self { tile, size, page, map, tilt_degrees: 8.0, ..Self::default() };
        let waver = |degrees: f64| Waver { degrees, ..Waver::default() };
        let (circles, grid) = (FieldKind::Circular([0.5; 2]).into(), FieldKind::default().crossed());
        [
            ("brushed", plain()),
            ("spun", Self { field: circles, length: 300.0, ..plain() }),
            ("cloth", Self { field: grid, length: 40.0, thickness: 3.0, waver: waver(3.0), ..plain() }),
            ("wood", Self { length: 400.0, thickness: 5.0, waver: waver(6.0), ..plain() }),
        ]
        .map(|(name, recipe)| Preset { name, recipe: recipe.into(), look: None })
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

    fn fit_to_scene(&mut self, page: Size) -> Result<()> {
        (self.page, self.map) = (Some([page.width, page.height]), Map::Normal);
        self.fit_size(SCENE_SIDE)
    }

    fn run_command(&self, flags: &FlagValues, progress: &Progress) -> Result<Report> {
        save(self, flags.seed(), progress, flags.output()?).map(|()| Report::default())
    }
}
