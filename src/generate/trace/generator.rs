//! The tracer as a subcommand and as a panel.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Graph, Lines, Options, Photograph, trace, trace_watched};
use crate::base::Length;
use crate::generate::outlines;
use crate::generate::recipe::command::{FlagValues, Report, list};
use crate::generate::recipe::{About, Control, FieldUse, Form, Generator, Look, Output, Preview, Product};
use crate::{Error, Profile, Progress, Result, Setting, require_extension};

/// The width of a bin in the histogram of junction angles.
const BIN_DEG: usize = 10;

/// A photograph, and how to trace it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Recipe {
    pub photograph: PathBuf,
    #[serde(default)]
    options: Options,
    /// Set to trace filled shapes instead. Only the subcommand does, as a scene keeps no generated fills.
    #[serde(skip)]
    outlines: Option<outlines::Options>,
}

impl Generator for Recipe {
    fn about(&self) -> &'static About {
        &About {
            name: "trace",
            summary: "Find the network of thin lines in a photograph, or the shapes of a logo",
            examples: "Examples:\n  graver trace mud.jpg -o cracks.svg --overlay check.png\n  \
                       graver trace --outlines logo.png -o logo.svg",
            activity: "Tracing",
            tab_position: 8,
            first_preset: 0,
            field: FieldUse::Never,
            makes_base_normal: false,
            grows_on_model: false,
        }
    }

    fn describe(&mut self, form: &mut dyn Form) -> Result<()> {
        self.describe_panel(form);
        let Self { photograph, options, .. } = self;
        let help = "A PNG, JPEG, TIFF or WebP picture";
        if let Some(path) = form.flag("photograph", "PHOTO", help).positional().required().input() {
            *photograph = path;
        }
        let output = form.flag("output", "FILE", "The SVG to write").required().output();
        form.flag("lines", "KIND", "Whether the lines are dark or bright; auto finds out")
            .choices(Lines::ALL)
            .bind(&mut options.lines);
        let help = "The narrowest and the widest line to look for, in px [default: to suit the picture]";
        options.line_width = form.flag("line-width", "MIN,MAX", help).get_with(list).or(options.line_width);
        let help = "From 0, for only the plainest lines, to 1, for the faintest and some grain";
        form.flag("sensitivity", "SHARE", help).bind(&mut options.sensitivity);
        let overlay =
            form.flag("overlay", "FILE", "Also write a PNG of the curves over the photograph").output();
        form.flag("json", "", "Report counts, length, node degrees and junction angles as one JSON object")
            .switch();
        self.outlines = describe_outlines(form);
        // Saving would refuse these too, but only after the work.
        overlay.iter().try_for_each(|path| require_extension(path, &["png"]))?;
        output.iter().try_for_each(|path| require_extension(path, &["svg"]))
    }

    fn run(&self, _: u64, progress: &Progress, preview: Preview) -> Result<Output> {
        let photograph = Photograph::open(&self.photograph)?;
        let page = photograph.page();
        let graph = trace_watched(&photograph, &self.options, progress, &mut |lines| preview(page, lines))?;
        let look = look_of(&graph).ok_or_else(|| Error::Invalid(self.no_lines()))?;
        Ok(Output { look: Some(look), ..Product::Curves(graph.to_network()).into() })
    }

    fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        visit(&mut self.photograph);
    }

    fn photograph(&self) -> Option<&Path> {
        Some(&self.photograph)
    }

    fn run_command(&self, flags: &FlagValues, progress: &Progress) -> Result<Report> {
        if let Some(options) = &self.outlines {
            return self.save_outlines(options, flags.output()?, progress);
        }
        let photograph = Photograph::open(&self.photograph)?;
        let graph = trace(&photograph, &self.options, progress)?;
        graph.save_svg(flags.output()?)?;
        if let Some(overlay) = flags.path("overlay") {
            graph.save_overlay(&photograph, overlay)?;
        }
        let warning = || format!("{} or give {} or {}", self.no_lines(), Setting::Lines, Setting::LineWidth);
        Ok(Report {
            warnings: Vec::from_iter(graph.edges().is_empty().then(warning)),
            json: flags.has("json").then(|| to_json(&graph).to_string()),
        })
    }
}

impl Recipe {
    fn describe_panel(&mut self, form: &mut dyn Form) {
        form.panel_heading("Photograph");
        let mut path = Some(self.photograph.clone()).filter(|path| !path.as_os_str().is_empty());
        let (title, when_none) = ("Open a photograph", "or drop one on the window");
        let control = Control::Image { path: &mut path, title, when_none, is_optional: false };
        if form.control("File", "Cracks, veins, furrows or a pen drawing", control) {
            self.photograph = path.unwrap_or_default();
        }
        form.control(
            "Show the photograph",
            "With the curves over it, in place of the surface",
            Control::PinPage,
        );

        form.panel_heading("Lines");
        let Options { lines, line_width, sensitivity } = &mut self.options;
        form.slider(
            "Sensitivity",
            "More finds fainter lines, and in the end grain",
            sensitivity,
            0.0..=1.0,
            "",
        );
        form.choice("Kind", "Whether the lines are darker or brighter than their ground", lines, Lines::ALL);
        let tip = "Looks only for lines within a range of widths";
        if form.control("Set the widths", tip, Control::Toggle(&mut line_width.is_some())) {
            *line_width = line_width.xor(Some([2.0, 12.0]));
        }
        if let Some([min, max]) = line_width {
            if form.slider("Narrowest", "In the photograph's pixels", min, 1.0..=100.0, " px") {
                *max = max.max(*min);
            }
            if form.slider("Widest", "In the photograph's pixels", max, 1.0..=100.0, " px") {
                *min = min.min(*max);
            }
        }
    }

    fn save_outlines(
        &self,
        options: &outlines::Options,
        output: &Path,
        progress: &Progress,
    ) -> Result<Report> {
        let outlines = outlines::trace(&self.photograph, options, progress)?;
        outlines.save_svg(output)?;
        let warning = || {
            format!(
                "found no shapes in {}; if it has some, lower {}",
                self.photograph.display(),
                Setting::Threshold
            )
        };
        Ok(Report { warnings: Vec::from_iter(outlines.path().is_empty().then(warning)), json: None })
    }

    fn no_lines(&self) -> String {
        format!(
            "found no lines in {}; if it has some, raise {}",
            self.photograph.display(),
            Setting::Sensitivity
        )
    }
}

fn describe_outlines(form: &mut dyn Form) -> Option<outlines::Options> {
    form.help_heading("Outlines");
    let is_wanted = form
        .flag("outlines", "", "Find the filled shapes of a logo instead of lines")
        .conflicts_with(&["lines", "line-width", "sensitivity", "overlay", "json"])
        .switch();
    let help = "How far the colour of ink lies from the paper's, up to 1 [default: 0.3, or less if faint]";
    let threshold = form.flag("threshold", "T", help).requires("outlines").get();
    let invert = form.flag("invert", "", "Fill the paper and not the ink").requires("outlines").switch();
    is_wanted.then_some(outlines::Options { threshold, invert })
}

/// A groove that reaches the median line's width to each side, or `None` if there are no lines. Unless they are
/// hairlines, they keep their own widths.
fn look_of(graph: &Graph) -> Option<Look> {
    let mut widths_px: Vec<f64> = graph.edges().iter().map(|edge| edge.width_px).collect();
    widths_px.sort_by(f64::total_cmp);
    let percent = (100.0 * widths_px.get(widths_px.len() / 2)? / graph.page().max_side()).max(0.15);
    let width = Length::percent((100.0 * percent).round() / 100.0);
    Some(Look {
        material: "stone",
        profile: Profile::VGroove,
        width,
        depth: None,
        stroke_widths: percent > 0.15,
    })
}

fn to_json(graph: &Graph) -> Value {
    let statistics = graph.statistics();
    let mut counts = vec![0; 360 / BIN_DEG];
    for &angle_deg in &statistics.junction_angles_deg {
        counts[(angle_deg as usize).min(359) / BIN_DEG] += 1;
    }
    json!({
        "page": [graph.page().width, graph.page().height],
        "lines": graph.lines().name(),
        "nodes": graph.nodes().len(),
        "edges": graph.edges().len(),
        "junctions": statistics.junctions,
        "segments": graph.edges().iter().map(|edge| edge.curve.len()).sum::<usize>(),
        "length": statistics.length_px,
        "degrees": statistics.degrees,
        "junction_angles": { "bin_degrees": BIN_DEG, "counts": counts },
    })
}
