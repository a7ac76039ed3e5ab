//! `graver fibres`

use std::path::PathBuf;

use graver::export::check_output;
use graver::generate::fibres::{
    Alignment, AlignmentRule, AlignmentWeight, Linking, Model, Preset, Split, sample,
};
use graver::generate::field::{FieldRecipe, Symmetry};
use graver::scene::Length;
use graver::{Error, Result};
use serde_json::json;

use super::values::list;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// The SVG to write
    #[arg(short, long, value_name = "FILE", required_unless_present = "save_model")]
    output: Option<PathBuf>,
    /// poisson, cross, thirty-sixty, diagonal, weave, crackle, skin or scratches
    #[arg(long, value_name = "NAME", default_value_t, conflicts_with = "model")]
    preset: Preset,
    /// A model file to start from, in place of a preset
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Write the model as TOML, with these flags applied
    #[arg(long, value_name = "FILE")]
    save_model: Option<PathBuf>,
    /// The same seed gives the same fibres
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Report as one JSON object
    #[arg(long, requires = "output")]
    json: bool,
    #[command(flatten)]
    process: ProcessFlags,
    #[command(flatten)]
    alignment: AlignmentFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Model (in units of 100 px; what is left out is the preset's)")]
struct ProcessFlags {
    /// The side, or WxH; the steps and the length follow its area
    #[arg(long, value_name = "SIZE", value_parser = domain)]
    domain: Option<[f64; 2]>,
    /// Join opposite edges, so that the page repeats with no seam
    #[arg(long)]
    tile: bool,
    /// How many births and deaths to propose
    #[arg(long, value_name = "N")]
    steps: Option<u32>,
    /// The reward for a unit of length: more gives more and longer fibres
    #[arg(long, value_name = "B")]
    beta: Option<f64>,
    /// Factors on beta, spread over the page: commas within a row and / between rows
    #[arg(long, value_name = "ROWS", value_parser = density, allow_hyphen_values = true)]
    density: Option<Rows>,
    /// How strictly neighbours obey the table; 1 is the thesis
    #[arg(long, value_name = "FACTOR")]
    order: Option<f64>,
    /// The total length wanted, or free
    #[arg(long, value_name = "TOTAL", value_parser = total)]
    length: Option<Total>,
    /// The range of a newborn fibre's length
    #[arg(long, value_name = "MIN,MAX", value_parser = list::<f64, 2>)]
    fibre_length: Option<[f64; 2]>,
    /// Join an end to a fibre this near; 0 turns joining and splitting off
    #[arg(long, value_name = "R")]
    proximity: Option<f64>,
    /// When to join and split: at-birth, so that pieces die one by one, or at-end
    #[arg(long, value_name = "WHEN")]
    split: Option<Split>,
    /// The cost of loose ends; try 1
    #[arg(long, value_name = "WEIGHT")]
    connectivity: Option<f64>,
    /// Merge and join fibres this near; try 0.075, or 0 for never
    #[arg(long, value_name = "R")]
    link: Option<f64>,
    /// At the first and the last step
    #[arg(long, value_name = "HOT,COLD", value_parser = list::<f64, 2>)]
    temperature: Option<[f64; 2]>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Alignment")]
struct AlignmentFlags {
    /// uniform:DEG, radial, circular, turn:DEG, poles such as sink:0.3,0.5, a drawing or a flow map
    #[arg(long, value_name = "FIELD")]
    field: Option<FieldRecipe>,
    /// cross also follows the field at right angles
    #[arg(long, value_name = "NAME")]
    symmetry: Option<Symmetry>,
    /// Turn every direction clockwise; 90 runs across the field
    #[arg(long, value_name = "DEG", allow_hyphen_values = true)]
    rotate: Option<f64>,
    /// The distance over which the tangents of a drawing are evened out, as a length on the page
    #[arg(long, value_name = "L")]
    smoothing: Option<Length>,
    /// amL, am1 or am2 [default: am2]
    #[arg(long, value_name = "RULE")]
    align: Option<AlignmentRule>,
    /// W1 to W4: the cosine to the field, its square, cube or root [default: W3]
    #[arg(long, value_name = "NAME")]
    weight: Option<AlignmentWeight>,
    /// From 0 to 1 for amL [default: 0.75], and to 10 for am2 [default: 2]
    #[arg(long, value_name = "S")]
    strength: Option<f64>,
    /// Follow a drawing only this near its curves, as a length on the page
    #[arg(long, value_name = "L")]
    within: Option<Length>,
    /// Follow the field only in this part of the page, in px
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = list::<f64, 4>, allow_hyphen_values = true)]
    region: Option<[f64; 4]>,
}

#[derive(Clone)]
struct Rows(Vec<Vec<f64>>);

#[derive(Clone)]
struct Total(Option<f64>);

fn domain(text: &str) -> std::result::Result<[f64; 2], &'static str> {
    let (width, height) = text.split_once(['x', 'X', '×', ',']).unwrap_or((text, text));
    let sides = width.trim().parse().and_then(|width| Ok([width, height.trim().parse()?]));
    sides.map_err(|_| "give units of 100 px, as in 7 or 12x7")
}

fn density(text: &str) -> std::result::Result<Rows, &'static str> {
    let rows = text.split('/').map(|row| row.split(',').map(|factor| factor.trim().parse().ok()).collect());
    rows.collect::<Option<_>>().map(Rows).ok_or("give rows of numbers, as in 0,1 or 0/1 or 0,1/1,0")
}

fn total(text: &str) -> std::result::Result<Total, &'static str> {
    if text.eq_ignore_ascii_case("free") {
        return Ok(Total(None));
    }
    text.parse().map(|length| Total(Some(length))).map_err(|_| "give units of 100 px, as in 350, or free")
}

impl ProcessFlags {
    fn apply(self, model: &mut Model) {
        if let Some(domain) = self.domain {
            model.resize(domain);
        }
        model.tile |= self.tile;
        model.steps = self.steps.unwrap_or(model.steps);
        model.beta = self.beta.unwrap_or(model.beta);
        model.length = self.length.map_or(model.length, |Total(length)| length);
        model.fibre_length = self.fibre_length.unwrap_or(model.fibre_length);
        model.proximity = self.proximity.unwrap_or(model.proximity);
        model.order = self.order.unwrap_or(model.order);
        model.split = self.split.unwrap_or(model.split);
        model.temperature = self.temperature.unwrap_or(model.temperature);
        if let Some(Rows(rows)) = self.density {
            model.density = rows;
        }
        // Turning joining off also turns off what the preset built on it.
        if self.proximity == Some(0.0) {
            (model.connectivity, model.linking) = (0.0, None);
        }
        model.connectivity = self.connectivity.unwrap_or(model.connectivity);
        match self.link {
            Some(0.0) => model.linking = None,
            Some(radius) => model.linking.get_or_insert_with(Linking::default).radius = radius,
            None => {}
        }
    }
}

impl AlignmentFlags {
    fn apply(self, model: &mut Model) -> Result<()> {
        let page = model.page();
        if let Some(field) = &self.field {
            model.alignment.get_or_insert_with(|| Alignment::new(field.clone())).field = field.clone();
        }
        let Some(alignment) = &mut model.alignment else {
            return match self {
                Self {
                    symmetry: None,
                    rotate: None,
                    smoothing: None,
                    align: None,
                    weight: None,
                    strength: None,
                    within: None,
                    region: None,
                    ..
                } => Ok(()),
                _ => Err(Error::Invalid("there is no field to align the fibres to; give --field".into())),
            };
        };
        // A strength belongs to its rule.
        if let Some(rule) = self.align.filter(|&rule| rule != alignment.rule) {
            (alignment.rule, alignment.strength) = (rule, None);
        }
        alignment.field.symmetry = self.symmetry.or(alignment.field.symmetry);
        alignment.field.rotate_degrees = self.rotate.unwrap_or(alignment.field.rotate_degrees);
        alignment.field.smoothing_px =
            self.smoothing.map(|length| length.to_px(page)).or(alignment.field.smoothing_px);
        alignment.weight = self.weight.unwrap_or(alignment.weight);
        alignment.strength = self.strength.or(alignment.strength);
        alignment.within_px = self.within.map(|within| within.to_px(page)).or(alignment.within_px);
        if let Some([x0, y0, x1, y1]) = self.region {
            alignment.region_px = vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
        }
        Ok(())
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    let mut model = arguments.model.as_deref().map_or_else(|| Ok(arguments.preset.model()), Model::open)?;
    arguments.process.apply(&mut model);
    arguments.alignment.apply(&mut model)?;
    for output in arguments.output.iter().chain(&arguments.save_model) {
        let field = model.alignment.as_ref().and_then(|alignment| alignment.field.file());
        check_output(output, arguments.model.as_deref().into_iter().chain(field))?;
    }
    if let Some(path) = &arguments.save_model {
        model.save(path)?;
    }
    let Some(output) = &arguments.output else { return Ok(()) };
    let fibres = super::progress::with_bar("Growing", |progress| sample(&model, arguments.seed, progress))?;
    fibres.save_svg(output)?;
    fibres.warnings().iter().for_each(|warning| super::tell(&format!("warning: {warning}")));
    if !arguments.json {
        return Ok(());
    }
    super::report(json!({
        "page": [fibres.page().width, fibres.page().height],
        "fibres": fibres.lines().len(),
        "total_length": fibres.total_length(),
        "steps": model.steps,
        "seed": arguments.seed,
        "warnings": fibres.warnings(),
    }))
}
