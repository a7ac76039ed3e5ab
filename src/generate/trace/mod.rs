//! Finds the network of thin lines in a photograph: cracks, veins, furrows or pen strokes.
//!
//! ```no_run
//! use graver::Progress;
//! use graver::generate::trace::{Options, Photograph, trace};
//!
//! let photograph = Photograph::open("cracks.jpg".as_ref())?;
//! let graph = trace(&photograph, &Options::default(), &Progress::default())?;
//! graph.save_svg("cracks.svg".as_ref())?;
//! # Ok::<(), graver::Error>(())
//! ```

// The stages, with the files that implement them:
//
//   one channel        photograph, tone
//   ridge measure      scales, filter, noise, field, ridges
//   snakes             seeds, snake, banded, label_grid, merge, links, double_ridges, phases
//   planar graph       polyline_graph, crossings, prune, bridge, follow, shortcuts, junctions,
//                      section, corners, finish
//   result             graph, overlay

mod banded;
mod bridge;
mod corners;
mod crossings;
mod double_ridges;
mod field;
mod filter;
mod finish;
mod follow;
mod generator;
mod graph;
mod junctions;
mod label_grid;
mod links;
mod merge;
mod noise;
mod options;
mod overlay;
mod phases;
mod photograph;
mod plane;
mod polyline;
mod polyline_graph;
mod progress_range;
mod prune;
mod ridges;
mod scales;
mod section;
mod seeds;
mod shortcuts;
mod snake;
mod tone;
mod vertex_index;

use kurbo::Point;

pub(crate) use generator::Recipe;
pub use graph::{Edge, Graph, Node, Statistics};
pub use options::{Lines, Options};
pub use photograph::Photograph;

use crate::{Progress, Result};

/// The centrelines of a photograph's lines, by the autonomous snakes of Parilov 2009, chapter 1.
/// The page is the photograph's size in pixels. Where there are no lines the graph is empty.
///
/// # Errors
/// If an option is out of range, or `progress` is cancelled.
pub fn trace(photograph: &Photograph, options: &Options, progress: &Progress) -> Result<Graph> {
    run(photograph, options, progress, None)
}

/// As [`trace`], and shows `watch` the snakes, in page px, every so often while they settle.
pub(crate) fn trace_watched(
    photograph: &Photograph,
    options: &Options,
    progress: &Progress,
    watch: &mut dyn FnMut(&[Vec<Point>]),
) -> Result<Graph> {
    run(photograph, options, progress, Some(watch))
}

type Watch<'a> = &'a mut dyn FnMut(&[Vec<Point>]);

fn run(
    photograph: &Photograph,
    options: &Options,
    progress: &Progress,
    mut watch: Option<Watch>,
) -> Result<Graph> {
    options.check()?;
    let progress = progress_range::ProgressRange::new(progress);
    progress.advance_to(0.0)?;
    let page = photograph.page();
    if page.is_zero_area() {
        return Ok(Graph::new(page, Lines::Dark, Vec::new(), Vec::new()));
    }
    let tone = tone::Tone::of(photograph, &progress.part(0.0, 0.08))?;
    let page_px_per_px = tone.reduction as f64;
    let mut ridges = ridges::Ridges::measure(tone, options, &progress.part(0.08, 0.7))?;
    let mut show = |snakes: &[snake::Snake]| {
        if let Some(watch) = &mut watch {
            let on_page = |snake: &snake::Snake| polyline::to_page(&snake.points, page_px_per_px);
            watch(&snakes.iter().map(on_page).collect::<Vec<_>>());
        }
    };
    let lines = phases::settle(&mut ridges, &progress.part(0.7, 0.85), &mut show)?;
    let polylines = finish::clean_up(lines, &mut ridges, &progress.part(0.85, 0.98))?;
    let graph = finish::to_graph(&polylines, &ridges, page, page_px_per_px);
    progress.advance_to(1.0)?;
    Ok(graph)
}
