//! Carving against a grid of heights, at ten times the size, and on the hard cases.

use graver::Progress;
use graver::export::{Device, Export};
use graver::gpu::Gpu;
use graver::scene::{Engraving, Example, Fills, Length, Model, Place, Scene, Source};

use super::encoding::timed;
use super::memory::peak_mebibytes;
use super::support::with;
use super::{DRAWINGS, Target, height_grid, medians, print_row, ten_times};

/// The triangles of a model, or of a plate with this side.
fn carve(engraving: &Engraving, side_mm: f64, deviation_mm: f64) -> usize {
    let (mut export, folder) = (Export::default(), tempfile::tempdir().unwrap());
    (export.carve, export.deviation) = (true, Some(Length::mm(deviation_mm)));
    export.plate_size = Some(Length::mm(side_mm)).filter(|_| engraving.scene().model == Model::Plane);
    let file = folder.path().join("carved.stl");
    export.save(engraving, &Device::Cpu, &file, &Progress::default()).unwrap();
    (file.metadata().unwrap().len() as usize - 84) / 50
}

fn against_grid(gpu: &Gpu, name: &str, scene: Scene, rounds: usize, target: Target) {
    let (engraving, device) = (Engraving::new(scene).unwrap(), Device::Gpu(gpu.clone()));
    let (mut own, mut grid) = (0, 0);
    let jobs = vec![
        timed(|| own = carve(&engraving, 100.0, 0.01)),
        timed(|| grid = height_grid::plate(&engraving, &device, 0.01)),
    ];
    let times = medians(rounds, jobs);
    print_row(
        "a 100 mm plate within 0.01 mm, against a grid of heights",
        name,
        [times[0], times[1]],
        "ms",
        target,
    );
    print_row("the same, triangles", name, [own, grid].map(|count| count as f64 / 1e3), "k", Target::None);
}

pub fn targets(gpu: &Gpu) {
    for (name, drawing) in DRAWINGS {
        against_grid(
            gpu,
            name,
            drawing(512.0),
            5,
            if name == "cracks" { Target::FasterBy(5.0) } else { Target::None },
        );
        let sizes = [(ten_times(drawing), 316.2), (drawing(512.0), 100.0)];
        let sizes = sizes.map(|(scene, side_mm)| (Engraving::new(scene).unwrap(), side_mm));
        let times = medians(
            3,
            sizes.iter().map(|(engraving, side_mm)| timed(|| carve(engraving, *side_mm, 0.01))).collect(),
        );
        print_row(
            "carving time, ten times the curves",
            name,
            [times[0], times[1]],
            "ms",
            Target::AtMost(12.0),
        );
        let peaks =
            sizes.each_ref().map(|(engraving, side_mm)| peak_mebibytes(|| carve(engraving, *side_mm, 0.01)));
        print_row("carving memory, the same", name, peaks, "MiB", Target::AtMost(12.0));
    }
    for example in [Example::Coin, Example::Hull] {
        against_grid(gpu, example.name(), example.scene(), 1, Target::None);
    }
    let flat = with(&Scene::new(Source::Text { text: "Margarethe".into(), font: None }), |scene| {
        scene.fills = Fills::Raise
    });
    let mug = with(&flat, |scene| {
        scene.model = Model::File(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/mug.obj").into());
        (scene.placement.place, scene.placement.page_size) = (Some(Place::Front), Some(Length::mm(100.0)));
    });
    let both = [mug, flat].map(|scene| Engraving::new(scene).unwrap());
    let times = medians(5, both.iter().map(|engraving| timed(|| carve(engraving, 100.0, 0.01))).collect());
    print_row(
        "a name round the mug, against a plate",
        "raised text",
        [times[0], times[1]],
        "ms",
        Target::None,
    );
}
