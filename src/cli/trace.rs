//! `graver trace`

use std::path::PathBuf;

use graver::export::check_output;
use graver::generate::trace::{Graph, Lines, Options, Photograph, trace};
use graver::{Result, require_extension};
use serde_json::{Value, json};

use super::values::list;

/// The width of a bin in the histogram of junction angles.
const BIN_DEG: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// A PNG, JPEG, TIFF or WebP picture
    #[arg(value_name = "PHOTO")]
    photograph: PathBuf,
    /// The SVG to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Whether the lines are dark or bright; auto finds out
    #[arg(long, value_name = "KIND", default_value_t)]
    lines: Lines,
    /// The narrowest and the widest line to look for, in px [default: to suit the picture]
    #[arg(long, value_name = "MIN,MAX", value_parser = list::<f64, 2>, allow_hyphen_values = true)]
    line_width: Option<[f64; 2]>,
    /// From 0, for only the plainest lines, to 1, for the faintest and some grain
    #[arg(long, value_name = "SHARE", default_value_t = Options::default().sensitivity, allow_hyphen_values = true)]
    sensitivity: f64,
    /// Also write a PNG of the curves over the photograph
    #[arg(long, value_name = "FILE")]
    overlay: Option<PathBuf>,
    /// Report counts, length, node degrees and junction angles as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let overlay = arguments.overlay.iter().map(|overlay| (overlay, "png"));
    for (output, extension) in overlay.chain([(&arguments.output, "svg")]) {
        // Saving would refuse it too, but only after the work.
        require_extension(output, &[extension])?;
        check_output(output, [&arguments.photograph])?;
    }
    let mut options = Options::default();
    (options.lines, options.line_width, options.sensitivity) =
        (arguments.lines, arguments.line_width, arguments.sensitivity);
    let photograph = Photograph::open(&arguments.photograph)?;
    let graph = super::progress::with_bar("Tracing", |progress| trace(&photograph, &options, progress))?;
    graph.save_svg(&arguments.output)?;
    if let Some(overlay) = &arguments.overlay {
        graph.save_overlay(&photograph, overlay)?;
    }
    if graph.edges().is_empty() {
        super::tell(&format!(
            "warning: found no lines in {}; if it has some, raise --sensitivity or give --lines or --line-width",
            arguments.photograph.display()
        ));
    }
    if arguments.json { super::report(describe(&graph)) } else { Ok(()) }
}

fn describe(graph: &Graph) -> Value {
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
