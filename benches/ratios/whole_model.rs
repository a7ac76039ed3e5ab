//! Growing cells over a model, and encoding them.

use graver::Progress;
use graver::generate::command::{Command, FlagValues};
use graver::scene::{Engraving, Length, Model, Scene, Source};

use super::encoding::timed;
use super::labels::{model, pebble};
use super::{Target, Timed, medians, print_row};

const ROUNDS: usize = 7;

/// Runs a generator's command, and then loads what it wrote.
fn grow<'a>(
    flags: &[(&str, &str)],
    output: std::path::PathBuf,
    mut load: impl FnMut(&std::path::Path) + 'a,
) -> Timed<'a> {
    let command = Command::all().into_iter().find(|command| command.name == "cells").unwrap();
    let mut values = FlagValues::default();
    flags.iter().for_each(|(key, value)| values.insert(key, value));
    values.insert("output", &output);
    timed(move || {
        command.run(&values, &Progress::default()).unwrap();
        load(&output);
    })
}

pub fn targets() {
    let folder = tempfile::tempdir().unwrap();
    let [small, large] = [("small.stl", 224), ("large.stl", 708)].map(|(name, side)| {
        let file = folder.path().join(name);
        model(&file, side, pebble);
        file
    });
    // The grooves are a twentieth of a cell to their rims, and a cell has as many texels in each case.
    let on_page = grow(&[("count", "2000")], folder.path().join("a.svg"), |path| {
        let mut scene = Scene::new(Source::File(path.into()));
        (scene.grid, scene.width) = (1024, Length::percent(0.11));
        Engraving::new(scene).unwrap();
    });
    let on_model = |file: &std::path::Path, count: u32| {
        let ratio = (f64::from(count) / 2000.0).sqrt();
        grow(
            &[("count", &count.to_string()), ("mesh", file.to_str().unwrap())],
            folder.path().join("a.toml"),
            move |path| {
                let mut scene = Scene::open(path).unwrap();
                (scene.grid, scene.width) = ((1024.0 * ratio) as u32, Length::percent(0.2 / ratio));
                Engraving::new(scene).unwrap();
            },
        )
    };
    let reading = timed(|| {
        let mut scene = Scene::new(Source::Blank((1.0, 1.0).into()));
        (scene.model, scene.grid) = (Model::File(small.clone()), 1);
        Engraving::new(scene).unwrap()
    });
    let times = medians(ROUNDS, vec![on_model(&small, 2000), on_page, reading]);
    let what = "2,000 cells grown, written, read and encoded";
    print_row(what, "100,000 triangles, against a page", [times[0], times[1]], "ms", Target::AtMost(5.0));
    print_row(
        what,
        "less reading the model twice",
        [times[0] - 2.0 * times[2], times[1]],
        "ms",
        Target::AtMost(5.0),
    );
    let times = medians(1, vec![on_model(&small, 2000), on_model(&large, 2000), on_model(&small, 20_000)]);
    print_row(what, "ten times the triangles", [times[1], times[0]], "ms", Target::AtMost(12.0));
    print_row(what, "ten times the cells and texels", [times[2], times[0]], "ms", Target::AtMost(12.0));
}
