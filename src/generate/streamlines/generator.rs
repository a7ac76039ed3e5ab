//! Streamlines as a subcommand and as a panel.

use std::path::PathBuf;

use kurbo::Size;

use super::recipe::DEFAULT_PAGE;
use super::{Guide, Recipe, on_model, place_watched};
use crate::generate::fibres::{self, Model};
use crate::generate::field::{FieldKind, FieldRecipe, Waver};
use crate::generate::recipe::command::{ImageSize, on_or_off};
use crate::generate::recipe::{
    About, FieldFlags, FieldUse, Form, Generator, Look, Output, Preset, Preview, Product,
};
use crate::generate::surface::Mask;
use crate::mesh::{Surface, SurfaceCurve};
use crate::{Error, Profile, Progress, Result, Setting};

impl Generator for Recipe {
    fn about(&self) -> &'static About {
        &About {
            name: "streamlines",
            summary: "Place smooth curves along a fibre system or a field",
            examples: "Examples:\n  graver streamlines -o skin.svg --waver 5 --irregularity 0.6 --tile\n  \
                graver streamlines -o rings.svg --field circular --separation 2%\n  \
                graver streamlines -o skin.toml --mesh hand.obj --waver 5 --irregularity 0.6",
            activity: "Placing",
            tab_position: 1,
            first_preset: 0,
            field: FieldUse::Optional("grown fibres"),
            makes_base_normal: false,
            grows_on_model: true,
        }
    }

    fn describe(&mut self, form: &mut dyn Form) -> Result<()> {
        form.panel_heading("Shape");
        let drawing = form
            .flag(
                "fibres",
                "FIBRES",
                "A drawing of fibres to follow with two families [default: sample --preset]",
            )
            .positional()
            .conflicts_with(&["preset", "model", "field", "mesh"])
            .input();
        form.output("The SVG to write; with --mesh, a scene (.toml) or the lines of an .obj");
        let preset: Option<fibres::Preset> = form
            .flag("preset", "NAME", "The fibres to sample, as for graver fibres [default: cross]")
            .conflicts_with(&["model", "field", "mesh"])
            .choices(fibres::Preset::ALL)
            .get();
        let model = form
            .flag("model", "FILE", "A fibre model to sample instead")
            .conflicts_with(&["field", "mesh"])
            .input();
        let help = "The page's side in px, or WxH [default: that of the input, or 700]";
        if let Some(size) = form.flag("page", "SIZE", help).conflicts_with(&["mesh"]).get::<ImageSize>() {
            self.page = Some(size.resolve(|side| [side; 2]).map(f64::from));
        }
        let help = "The least distance between curves of one family [default: 1.2%]";
        let separation = form.flag("separation", "L", help).get();
        let tip = "The least gap between neighbours, in the page's side";
        form.slider("Spacing", tip, &mut self.separation, 0.4..=10.0, "%");
        form.flag(
            "saturation",
            "RATIO",
            "Add a curve wherever a point is this many separations from its family",
        )
        .bind(&mut self.saturation);
        form.flag("irregularity", "SHARE", "From 0, for even gaps, to 1")
            .bind(&mut self.irregularity)
            .slider("Uneven", "How much the gaps vary", 0.0..=1.0, "");
        self.tile |= form.flag("tile", "", "The page wraps around").conflicts_with(&["mesh"]).switch();
        form.seed("The same seed gives the same curves");

        form.help_heading("Two families");
        let tip = "The chance that a curve ends on one that it meets, as a crack does";
        form.flag(
            "stopping",
            "CHANCE",
            "The chance that a curve ends on one that it meets; near 1 gives crackle",
        )
        .bind(&mut self.stopping)
        .slider("Stopping", tip, 0.0..=1.0, "");
        let help = "The context radius of the second pass, in separations; 0 leaves that pass out";
        form.flag("context", "RATIO", help).bind(&mut self.context);
        let clean_up = form.flag("clean-up", "on|off", "Join hanging ends, or bring them to a crossing");
        self.clean_up = clean_up.default("on").get_with(on_or_off).unwrap_or(self.clean_up);
        let flags = FieldFlags::describe(form, &mut self.waver);
        if !form.gives_flags() {
            return Ok(());
        }

        // The guide decides the page, and the page decides the lengths.
        let field = drawing.map(|path| FieldKind::Fibres(path).into()).or(flags.field.clone());
        match (field, model, preset) {
            (Some(field), ..) => self.guide = Guide::Field(field),
            _ if flags.rotate_degrees.is_some_and(|degrees| degrees != 0.0) || flags.symmetry.is_some() => {
                let [rotate, symmetry, field] = [Setting::Rotate, Setting::Symmetry, Setting::Field];
                return Err(Error::Invalid(format!(
                    "{rotate} and {symmetry} shape a field; give {field} too"
                )));
            }
            (None, Some(path), _) => self.guide = Model::open(&path)?.into(),
            (None, None, Some(preset)) => self.guide = preset.model().into(),
            (None, None, None) => {}
        }
        let page = self.page_size()?;
        match &mut self.guide {
            Guide::Field(field) => flags.apply_to_field(form, field, page),
            Guide::Fibres { smoothing_px, .. } => {
                *smoothing_px = flags.smoothing.map(|length| form.px(page, length))
            }
        }
        flags.apply_to_waver(form, &mut self.waver, page);
        self.separation = separation.map_or(self.separation, |length| form.share_of(page, length));
        Ok(())
    }

    fn run(&self, seed: u64, progress: &Progress, preview: Preview) -> Result<Output> {
        let page = self.page_size()?;
        Ok(Product::Curves(place_watched(self, seed, progress, &mut |lines| preview(page, lines))?).into())
    }

    fn run_on_model(
        &self,
        surface: &Surface,
        mask: &Mask,
        seed: u64,
        progress: &Progress,
    ) -> Result<Vec<SurfaceCurve>> {
        on_model::place(self, surface, mask, seed, progress)
    }

    fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        match &mut self.guide {
            Guide::Fibres { model, .. } => model.visit_paths(visit),
            Guide::Field(field) => field.visit_paths(visit),
        }
    }

    fn presets(&self) -> Vec<Preset> {
        let plain = Self { tile: self.tile, ..Self::default() };
        let recipe =
            |guide, [separation, saturation, irregularity]: [f64; 3], [degrees, wavelength]: [f64; 2]| {
                let waver = Waver { degrees, wavelength };
                Self { guide, separation, saturation, irregularity, waver, ..plain.clone() }
            };
        let along = |kind: FieldKind| Guide::Field(kind.into());
        let poisson =
            Guide::Fibres { smoothing_px: Some(35.0), model: fibres::Preset::Poisson.model().into() };
        let furrows = recipe(plain.guide.clone(), [0.012, 1.2, 0.6], [5.0, 0.15]);
        let glaze = Self { stopping: 0.95, ..recipe(poisson, [0.022, 1.2, 0.6], [7.0, 0.15]) };
        let mesh = recipe(Guide::Field(FieldKind::Uniform(45.0).crossed()), [0.03, 1.2, 0.0], [3.0, 0.5]);
        let fingerprint = recipe(along(FieldKind::whorl()), [0.014, 1.0, 0.0], [2.0, 0.5]);
        let rings = recipe(along(FieldKind::Circular([0.45, 0.55])), [0.007, 2.4, 0.8], [6.0, 0.5]);
        let dunes = recipe(along(FieldKind::Uniform(-15.0)), [0.022, 1.1, 0.3], [16.0, 0.45]);
        [
            ("skin", furrows, Look::new("copper", Profile::UGroove, 0.6, 0.2)),
            ("glaze", glaze, Look::new("ceramic", Profile::VGroove, 0.35, 0.3)),
            ("wire mesh", mesh, Look::new("wire", Profile::Bead, 0.7, 0.7)),
            ("fingerprint", fingerprint, Look::new("gold", Profile::Ditch, 0.7, 0.25)),
            ("rings", rings, Look::new("copper", Profile::UGroove, 0.45, 0.2)),
            ("dunes", dunes, Look::new("stone", Profile::Ridge, 2.0, 0.9)),
        ]
        .map(|(name, recipe, look)| Preset { name, recipe: recipe.into(), look: Some(look) })
        .into()
    }

    fn tile_mut(&mut self) -> Option<&mut bool> {
        Some(&mut self.tile)
    }

    fn field(&self) -> Option<&FieldRecipe> {
        if let Guide::Field(field) = &self.guide { Some(field) } else { None }
    }

    fn set_field(&mut self, field: Option<FieldRecipe>) {
        self.guide = field.map_or_else(|| Self::default().guide, Guide::Field);
    }

    fn field_page(&self) -> Option<Size> {
        Some(self.page.map_or(DEFAULT_PAGE, |[width, height]| Size::new(width, height)))
    }
}
