//! Prints Graver's costs beside its alternatives. Every ratio is of medians from this one run, with
//! the two sides taking turns so that both meet the same load. A word picks parts: `cargo bench -- frames`.

mod accuracy;
mod carving;
mod depth;
#[path = "../../tests/product/drawings.rs"]
mod drawings;
mod encoding;
mod fibres;
mod frames;
mod generators;
mod grain;
mod height_grid;
mod labels;
mod layers;
mod memory;
#[path = "../../tests/product/normal_error.rs"]
mod normal_error;
mod occlusion_mapping;
#[allow(dead_code, reason = "the tests draw more kinds")]
#[path = "../../tests/product/photographs.rs"]
mod photographs;
#[path = "../../tests/product/rays.rs"]
mod rays;
mod regions;
mod sizes;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/product/support.rs"]
mod support;
mod trace;
mod whole_model;

use std::time::Duration;

use graver::gpu::Gpu;
use graver::scene::{Length, Scene};

type Timed<'a> = Box<dyn FnMut() -> Duration + 'a>;
type Drawing = fn(f64) -> Scene;

const DRAWINGS: [(&str, Drawing); 2] = [("waves", drawings::waves), ("cracks", drawings::cracks)];

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let wanted = |part: &str| words.is_empty() || words.iter().any(|word| word == part);
    let gpu = Gpu::new().expect("the benchmark needs an adapter");
    let kind = if gpu.is_software() {
        "software, timed by the clock"
    } else {
        "timed by timestamp queries if it has them"
    };
    println!("Adapter: {} ({kind}). Threads: {}.", gpu.name(), rayon::current_num_threads());
    if [
        "frames",
        "layers",
        "depth",
        "encoding",
        "edits",
        "labels",
        "carving",
        "regions",
        "sizes",
        "fibres",
        "grain",
        "trace",
        "cells",
        "generators",
    ]
    .into_iter()
    .any(wanted)
    {
        println!(
            "\n| what | case | measured | against | ratio | target |\n| --- | --- | --- | --- | --- | --- |"
        );
    }
    if wanted("frames") {
        frames::targets(&gpu);
        frames::hard_cases(&gpu);
    }
    if wanted("layers") {
        layers::targets(&gpu);
    }
    if wanted("depth") {
        depth::targets(&gpu);
    }
    if wanted("encoding") {
        encoding::targets();
    }
    if wanted("edits") {
        DRAWINGS.into_iter().for_each(|(name, drawing)| encoding::stroke(name, drawing(1024.0)));
    }
    if wanted("labels") {
        labels::targets(&gpu);
    }
    if wanted("carving") {
        carving::targets(&gpu);
    }
    if wanted("regions") {
        regions::targets();
    }
    if wanted("sizes") {
        sizes::targets();
    }
    if wanted("fibres") {
        fibres::targets();
    }
    if wanted("grain") {
        grain::targets();
    }
    if wanted("trace") {
        trace::targets();
    }
    if wanted("cells") {
        whole_model::targets();
    }
    if wanted("generators") {
        generators::targets();
    }
    if wanted("accuracy") {
        accuracy::table(&gpu);
    }
    if wanted("methods") {
        frames::methods(&gpu);
    }
    if wanted("thesis") {
        frames::thesis(&gpu);
    }
}

/// Ten times the curves on ten times the texels, with texels and grooves of the same size.
fn ten_times(drawing: Drawing) -> Scene {
    let mut scene = drawing(1619.0);
    (scene.grid, scene.width) = (1619, Length::px(5.12));
    scene
}

/// The median time of each job, in ms, after a round to warm up.
fn medians(rounds: usize, mut jobs: Vec<Timed>) -> Vec<f64> {
    let rounds: Vec<Vec<Duration>> =
        (0..=rounds).map(|_| jobs.iter_mut().map(|job| job()).collect()).collect();
    let median = |job: usize| {
        let mut times: Vec<Duration> = rounds[1..].iter().map(|round| round[job]).collect();
        times.sort();
        times[times.len() / 2].as_secs_f64() * 1e3
    };
    (0..jobs.len()).map(median).collect()
}

#[derive(Clone, Copy)]
enum Target {
    AtMost(f64),
    FasterBy(f64),
    Percent(f64),
    None,
}

fn print_row(what: &str, case: &str, [measured, against]: [f64; 2], unit: &str, target: Target) {
    let missed = |is_met: bool| if is_met { "" } else { " **missed**" };
    let (cost, gain) = (measured / against, against / measured);
    let verdict = match target {
        Target::AtMost(most) => format!("{cost:.2}x | at most {most}x{}", missed(cost <= most)),
        Target::FasterBy(least) => format!("{gain:.2}x faster | at least {least}x{}", missed(gain >= least)),
        Target::Percent(most) => {
            format!("{:.2}% | at most {most}%{}", 100.0 * cost, missed(100.0 * cost <= most))
        }
        Target::None => format!("{cost:.2}x as much | none"),
    };
    println!("| {what} | {case} | {measured:.1} {unit} | {against:.1} {unit} | {verdict} |");
}
