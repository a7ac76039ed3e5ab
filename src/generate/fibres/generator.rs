//! Fibres as a subcommand and as a panel.

use std::path::PathBuf;

use kurbo::Size;
use serde_json::json;

use super::{
    Alignment, AlignmentRule, AlignmentWeight, Linking, Model, Preset, Split, sample, sample_watched,
};
use crate::base::Length;
use crate::generate::field::{FieldRecipe, Symmetry};
use crate::generate::recipe::command::{FlagValues, Report, list};
use crate::generate::recipe::{
    self, About, FieldFlags, FieldUse, Form, Generator, Look, Output, Preview, Product,
};
use crate::{Error, Profile, Progress, Result, Setting};

impl Generator for Model {
    fn about(&self) -> &'static About {
        &About {
            name: "fibres",
            summary: "Grow a random system of straight fibres",
            examples: "Example:\n  graver fibres -o weave.svg --preset weave --field circular --seed 3",
            activity: "Growing",
            tab_position: 6,
            first_preset: 1,
            field: FieldUse::Optional("none"),
            makes_base_normal: false,
            grows_on_model: false,
        }
    }

    fn describe(&mut self, form: &mut dyn Form) -> Result<()> {
        form.flag("output", "FILE", "The SVG to write").required_unless("save-model").output();
        let preset = form
            .flag(
                "preset",
                "NAME",
                "poisson, cross, thirty-sixty, diagonal, weave, crackle, skin or scratches",
            )
            .default(Preset::default())
            .conflicts_with(&["model"])
            .choices(Preset::ALL)
            .get::<Preset>();
        match (form.flag("model", "FILE", "A model file to start from, in place of a preset").input(), preset)
        {
            (Some(path), _) => *self = Self::open(&path)?,
            (None, Some(preset)) => *self = preset.model(),
            (None, None) => {}
        }
        form.flag("save-model", "FILE", "Write the model as TOML, with these flags applied").output();
        form.seed("The same seed gives the same fibres");
        form.flag("json", "", "Report as one JSON object").requires("output").switch();
        self.describe_process(form);
        self.describe_panel(form);
        self.describe_alignment(form)
    }

    fn run(&self, seed: u64, progress: &Progress, preview: Preview) -> Result<Output> {
        let fibres = sample_watched(self, seed, progress, &mut |lines| preview(self.page(), lines))?;
        Ok(Output { warnings: fibres.warnings().to_vec(), ..Product::Curves(fibres.to_network()).into() })
    }

    fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        if let Some(alignment) = &mut self.alignment {
            alignment.field.visit_paths(visit);
        }
    }

    fn presets(&self) -> Vec<recipe::Preset> {
        let with_look = |&preset: &Preset| recipe::Preset {
            name: preset.name(),
            recipe: Self { tile: self.tile, ..preset.model() }.into(),
            look: Some(look_of(preset)),
        };
        Preset::ALL.iter().map(with_look).collect()
    }

    fn tile_mut(&mut self) -> Option<&mut bool> {
        Some(&mut self.tile)
    }

    fn field(&self) -> Option<&FieldRecipe> {
        self.alignment.as_ref().map(|alignment| &alignment.field)
    }

    fn set_field(&mut self, field: Option<FieldRecipe>) {
        match (field, &mut self.alignment) {
            (Some(field), Some(alignment)) => alignment.field = field,
            (field, alignment) => *alignment = field.map(Alignment::new),
        }
    }

    fn field_page(&self) -> Option<Size> {
        Some(self.page())
    }

    fn run_command(&self, flags: &FlagValues, progress: &Progress) -> Result<Report> {
        if let Some(path) = flags.path("save-model") {
            self.save(path)?;
        }
        let Some(output) = flags.path("output") else { return Ok(Report::default()) };
        let fibres = sample(self, flags.seed(), progress)?;
        fibres.save_svg(output)?;
        let json = json!({
            "page": [fibres.page().width, fibres.page().height],
            "fibres": fibres.lines().len(),
            "total_length": fibres.total_length(),
            "steps": self.steps,
            "seed": flags.seed(),
            "warnings": fibres.warnings(),
        });
        Ok(Report { warnings: fibres.warnings().to_vec(), json: flags.has("json").then(|| json.to_string()) })
    }
}

impl Model {
    fn describe_process(&mut self, form: &mut dyn Form) {
        form.help_heading("Model (in units of 100 px; what is left out is the preset's)");
        let help = "The side, or WxH; the steps and the length follow its area";
        if let Some(domain) = form.flag("domain", "SIZE", help).get_with(parse_domain) {
            self.resize(domain);
        }
        self.tile |=
            form.flag("tile", "", "Join opposite edges, so that the page repeats with no seam").switch();
        form.flag("steps", "N", "How many births and deaths to propose").set(&mut self.steps);
        form.flag("beta", "B", "The reward for a unit of length: more gives more and longer fibres")
            .set(&mut self.beta);
        let help = "Factors on beta, spread over the page: commas within a row and / between rows";
        if let Some(rows) = form.flag("density", "ROWS", help).get_with(parse_density) {
            self.density = rows;
        }
        form.flag("order", "FACTOR", "How strictly neighbours obey the table; 1 is the thesis")
            .set(&mut self.order);
        let help = "The total length wanted, or free";
        self.length = form.flag("length", "TOTAL", help).get_with(parse_length).unwrap_or(self.length);
        let range =
            form.flag("fibre-length", "MIN,MAX", "The range of a newborn fibre's length").get_with(list);
        self.fibre_length = range.unwrap_or(self.fibre_length);
        let help = "Join an end to a fibre this near; 0 turns joining and splitting off";
        if let Some(proximity) = form.flag("proximity", "R", help).get() {
            self.proximity = proximity;
            // Connectivity and linking depend on joining.
            if proximity == 0.0 {
                (self.connectivity, self.linking) = (0.0, None);
            }
        }
        form.flag(
            "split",
            "WHEN",
            "When to join and split: at-birth, so that pieces die one by one, or at-end",
        )
        .choices(Split::ALL)
        .set(&mut self.split);
        form.flag("connectivity", "WEIGHT", "The cost of loose ends; try 1").set(&mut self.connectivity);
        match form.flag("link", "R", "Merge and join fibres this near; try 0.075, or 0 for never").get() {
            Some(0.0) => self.linking = None,
            Some(radius) => self.linking.get_or_insert_with(Linking::default).radius = radius,
            None => {}
        }
        let temperature =
            form.flag("temperature", "HOT,COLD", "At the first and the last step").get_with(list);
        self.temperature = temperature.unwrap_or(self.temperature);
    }

    fn describe_alignment(&mut self, form: &mut dyn Form) -> Result<()> {
        form.help_heading("Alignment");
        let help =
            "uniform:DEG, radial, circular, turn:DEG, poles such as sink:0.3,0.5, a drawing or a flow map";
        if let Some(field) = form.flag("field", "FIELD", help).get() {
            self.set_field(Some(field));
        }
        let help = "cross also follows the field at right angles";
        let symmetry = form.flag("symmetry", "NAME", help).choices(Symmetry::ALL).get();
        let help = "Turn every direction clockwise; 90 runs across the field";
        let rotate_degrees = form.flag("rotate", "DEG", help).get();
        let help =
            "The distance over which the tangents of a drawing are evened out, as a length on the page";
        let smoothing = form.flag("smoothing", "L", help).get();
        let rule =
            form.flag("align", "RULE", "amL, am1 or am2 [default: am2]").choices(AlignmentRule::ALL).get();
        let help = "W1 to W4: the cosine to the field, its square, cube or root [default: W3]";
        let weight = form.flag("weight", "NAME", help).choices(AlignmentWeight::ALL).get();
        let help = "From 0 to 1 for amL [default: 0.75], and to 10 for am2 [default: 2]";
        let strength = form.flag("strength", "S", help).get();
        let help = "Follow a drawing only this near its curves, as a length on the page";
        let within = form.flag("within", "L", help).get::<Length>();
        let help = "Follow the field only in this part of the page, in px";
        let region = form.flag("region", "X0,Y0,X1,Y1", help).get_with(list::<f64, 4>);

        let page = self.page();
        let Some(alignment) = &mut self.alignment else {
            return match (symmetry, rotate_degrees, smoothing, rule, weight, strength, within, region) {
                (None, None, None, None, None, None, None, None) => Ok(()),
                _ => Err(Error::Invalid(format!(
                    "there is no field to align the fibres to; give {}",
                    Setting::Field
                ))),
            };
        };
        FieldFlags { field: None, rotate_degrees, symmetry, smoothing, wavelength: None }.apply_to_field(
            form,
            &mut alignment.field,
            page,
        );
        // Each rule has its own range of strengths, so a new rule starts from its default.
        if let Some(rule) = rule.filter(|&rule| rule != alignment.rule) {
            (alignment.rule, alignment.strength) = (rule, None);
        }
        alignment.weight = weight.unwrap_or(alignment.weight);
        alignment.strength = strength.or(alignment.strength);
        alignment.within_px = within.map(|within| within.to_px(page)).or(alignment.within_px);
        if let Some([x0, y0, x1, y1]) = region {
            alignment.region_px = vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
        }
        Ok(())
    }

    fn describe_panel(&mut self, form: &mut dyn Form) {
        form.panel_heading("Shape");
        let (tip, amount, range) = match &mut self.length {
            Some(length) => ("The total length, in 100 px", length, 30.0..=700.0),
            None => ("Beta: more gives more fibres, and longer ones", &mut self.beta, 0.0..=5.0),
        };
        form.slider("Amount", tip, amount, range, "");
        let [shortest, longest] = &mut self.fibre_length;
        let tip = "The length of the longest fibre, in 100 px";
        if form.slider("Longest", tip, longest, 0.2..=3.0, "") && shortest >= longest {
            *shortest = 0.5 * *longest;
        }
        let tip = "An end this near a fibre is joined to it, in 100 px";
        form.slider("Joining", tip, &mut self.proximity, 0.0..=0.25, "");
    }
}

fn look_of(preset: Preset) -> Look {
    match preset {
        Preset::Weave => Look::new("wire", Profile::Bead, 0.3, 0.3),
        Preset::Crackle => Look::new("ceramic", Profile::VGroove, 0.4, 0.35),
        Preset::Skin => Look::new("stone", Profile::UGroove, 0.85, 0.3),
        Preset::Scratches => Look::new("steel", Profile::VGroove, 0.17, 0.08),
        Preset::Poisson => Look::new("copper", Profile::Bead, 0.35, 0.25),
        Preset::Diagonal => Look::new("gold", Profile::VGroove, 0.4, 0.2),
        Preset::ThirtySixty => Look::new("patina", Profile::VGroove, 0.45, 0.25),
        Preset::Cross => Look::new("silver", Profile::VGroove, 0.4, 0.2),
    }
}

fn parse_domain(text: &str) -> std::result::Result<[f64; 2], String> {
    let (width, height) = text.split_once(['x', 'X', '×', ',']).unwrap_or((text, text));
    let sides = width.trim().parse().and_then(|width| Ok([width, height.trim().parse()?]));
    sides.map_err(|_| "give units of 100 px, as in 7 or 12x7".into())
}

fn parse_density(text: &str) -> std::result::Result<Vec<Vec<f64>>, String> {
    let rows = text.split('/').map(|row| row.split(',').map(|factor| factor.trim().parse().ok()).collect());
    rows.collect::<Option<_>>().ok_or_else(|| "give rows of numbers, as in 0,1 or 0/1 or 0,1/1,0".into())
}

fn parse_length(text: &str) -> std::result::Result<Option<f64>, String> {
    if text.eq_ignore_ascii_case("free") {
        return Ok(None);
    }
    text.parse().map(Some).map_err(|_| "give units of 100 px, as in 350, or free".into())
}
