//! Streets as a subcommand and as a panel.

use std::path::PathBuf;

use kurbo::Size;

use super::{Layout, Recipe, grow};
use crate::base::message::listed;
use crate::generate::field::{FieldRecipe, Waver};
use crate::generate::recipe::{
    About, Control, FieldFlags, FieldUse, Form, Generator, Look, Output, Preset, Preview, Product,
};
use crate::{Profile, Progress, Result, Setting};

impl Recipe {
    /// Each keeps the page.
    fn named(&self) -> [(&'static str, Self, Look); 3] {
        let city = Self { page: self.page, tile: self.tile, ..Self::default() };
        let level = Self { layout: Layout::Staggered, waver: Waver::default(), ..city.clone() };
        let paving = Self {
            districts: 1,
            block: 0.1,
            parcels: 1,
            irregularity: 0.4,
            line_width: 0.028,
            ..level.clone()
        };
        let hull =
            Self { districts: 4, block: 0.15, parcels: 2, irregularity: 0.6, line_width: 0.011, ..level };
        [
            ("city", city, Look::new("enamel", Profile::Chamfer, 0.7, 0.4)),
            ("paving", paving, Look::new("stone", Profile::Ditch, 0.7, 0.6)),
            ("hull", hull, Look::new("steel", Profile::Chamfer, 0.55, 0.45)),
        ]
    }
}

impl Generator for Recipe {
    fn about(&self) -> &'static About {
        &About {
            name: "streets",
            summary: "Lay out highways, streets and parcels: a city, paving or hull panels",
            examples: "Examples:\n  graver streets -o city.svg --roads river.svg --names \"High Street,Mill Lane\"\n  \
                graver streets -o hull.svg --preset hull --tile",
            activity: "Laying out",
            tab_position: 3,
            first_preset: 0,
            field: FieldUse::Optional("the layout's"),
            makes_base_normal: false,
            grows_on_model: false,
        }
    }

    fn describe(&mut self, form: &mut dyn Form) -> Result<()> {
        form.panel_heading("Shape");
        form.output("The SVG to write");
        if let Some(index) = form.preset(&self.named().map(|preset| preset.0))? {
            *self = self.named()[index].1.clone();
        }
        let page = form.page(&mut self.page, &[]);
        form.flag("layout", "NAME", "mixed, grid, radial, irregular or staggered")
            .choices(Layout::ALL)
            .set(&mut self.layout);
        form.choice("Layout", "How a district's streets run", &mut self.layout, Layout::ALL);
        form.flag("districts", "N", "How many the highways part").set(&mut self.districts);
        form.choice("Districts", "How many the highways part", &mut self.districts, &[1, 2, 4, 6, 9, 14]);
        form.share("block", "How large a block is", page, &mut self.block).slider(
            "Blocks",
            "Their size, in the page's side",
            2.0..=30.0,
            "%",
        );
        form.flag("parcels", "N", "About how many a block has").set(&mut self.parcels);
        form.choice("Parcels", "About how many a block has", &mut self.parcels, &[1, 2, 3, 5, 8, 12]);
        form.flag("irregularity", "SHARE", "From 0, for cuts through the middle, to 1")
            .set(&mut self.irregularity)
            .slider("Uneven", "How far cuts lie from the middle", 0.0..=1.0, "");
        form.share("line-width", "A highway's width", page, &mut self.line_width).slider(
            "Highways",
            "Their width, in the page's side",
            0.2..=5.0,
            "%",
        );
        self.roads =
            form.flag("roads", "FILE", "A drawing of highways to build around").input().or(self.roads.take());
        let tip = "Names for the roads, with commas between them and the most important first";
        let mut names = form.flag("names", "LIST", tip).get().unwrap_or_else(|| self.names.join(","));
        if form.control("Names", tip, Control::Text(&mut names)) || form.gives_flags() {
            self.names =
                names.split(',').map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect();
        }
        form.share("name-size", "The height of their letters", page, &mut self.name_size);
        self.tile |= form.flag("tile", "", "The page wraps around, with a street on its border").switch();
        form.seed("The same seed gives the same streets");
        let flags = FieldFlags::describe(form, &mut self.waver);
        self.field = flags.field.clone().or(self.field.take());
        self.field
            .iter_mut()
            .filter(|_| form.gives_flags())
            .for_each(|field| flags.apply_to_field(form, field, page));
        flags.apply_to_waver(form, &mut self.waver, page);
        Ok(())
    }

    fn run(&self, seed: u64, progress: &Progress, _: Preview) -> Result<Output> {
        let city = grow(self, seed, progress)?;
        let lost = listed(self.names.iter().filter(|&text| city.names.iter().all(|name| name.text != *text)));
        let warning = || format!("no road has room for {lost}; use a smaller {}", Setting::NameSize);
        Ok(Output {
            warnings: Vec::from_iter((!lost.is_empty()).then(warning)),
            ..Product::Curves(city.to_network()).into()
        })
    }

    fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        self.roads.iter_mut().for_each(&mut *visit);
        self.field.iter_mut().for_each(|field| field.visit_paths(visit));
    }

    fn presets(&self) -> Vec<Preset> {
        self.named()
            .map(|(name, recipe, look)| Preset { name, recipe: recipe.into(), look: Some(look) })
            .into()
    }

    fn tile_mut(&mut self) -> Option<&mut bool> {
        Some(&mut self.tile)
    }

    fn gives_widths(&self) -> bool {
        true
    }

    fn field(&self) -> Option<&FieldRecipe> {
        self.field.as_ref()
    }

    fn set_field(&mut self, field: Option<FieldRecipe>) {
        self.field = field;
    }

    fn field_page(&self) -> Option<Size> {
        Some((self.page[0], self.page[1]).into())
    }
}
