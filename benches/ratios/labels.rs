//! Moving a label over a model.

use std::f32::consts::{PI, TAU};
use std::path::Path;
use std::time::Instant;

use glam::Vec3;
use graver::gpu::{Gpu, Renderer};
use graver::scene::{Engraving, Example, Length, Model, Place, Scene, Source};

use super::{Target, Timed, medians, print_row};

const ROUNDS: usize = 15;

/// A grid of twice `side` squared triangles, as an STL file.
pub fn model(file: &Path, side: u32, point: impl Fn(f32, f32) -> Vec3) -> Model {
    let at =
        |x: u32, y: u32| stl_io::Vertex::new(point(x as f32 / side as f32, y as f32 / side as f32).into());
    let cell =
        |(x, y)| [[at(x, y), at(x + 1, y), at(x + 1, y + 1)], [at(x, y), at(x + 1, y + 1), at(x, y + 1)]];
    let corners = (0..side).flat_map(|y| (0..side).map(move |x| (x, y))).flat_map(cell);
    let triangles: Vec<_> = corners
        .map(|vertices| stl_io::Triangle { normal: stl_io::Normal::new([0.0; 3]), vertices })
        .collect();
    stl_io::write_stl(&mut std::fs::File::create(file).unwrap(), triangles.iter()).unwrap();
    Model::File(file.into())
}

/// A lumpy ball about 100 mm across, which no page fits without stretching.
pub fn pebble(s: f32, t: f32) -> Vec3 {
    let ((sin, cos), (ring, height)) = ((TAU * s.fract()).sin_cos(), (PI * t).sin_cos());
    let direction = Vec3::new(ring * cos, ring * sin, -height);
    direction * (50.0 + 2.0 * (5.0 * direction).map(f32::sin).element_product())
}

/// Each call moves the label. With a renderer it then draws a frame, and with a `step_mm` of zero only that.
fn moves<'a>(scene: &Scene, step_mm: f64, gpu: Option<&Gpu>) -> Timed<'a> {
    let (mut engraving, mut scene) = (Engraving::new(scene.clone()).unwrap(), scene.clone());
    let (mut renderer, mut x_mm) = (gpu.map(Renderer::new), 0.0);
    Box::new(move || {
        x_mm += step_mm;
        scene.placement.place = Some(Place::Point([x_mm, -50.0, 0.3 * x_mm]));
        let start = Instant::now();
        engraving.update(scene.clone()).unwrap();
        if let Some(renderer) = &mut renderer {
            renderer.time_frame(&engraving, [1024; 2]).unwrap();
        }
        start.elapsed()
    })
}

pub fn targets(gpu: &Gpu) {
    let folder = tempfile::tempdir().unwrap();
    let labelled = |source: Source, model: &Model, page_mm: f64| {
        let mut scene = Scene::new(source);
        (scene.model, scene.placement.place) = (model.clone(), Some(Place::Front));
        scene.placement.page_size = Some(Length::mm(page_mm));
        scene
    };
    let (word, logo) = (Source::Text { text: "Graver".into(), font: None }, Source::Example(Example::Star));
    let ball = model(&folder.path().join("ball.stl"), 224, pebble);
    for (name, source, page_mm) in
        [("a word", &word, 50.0), ("a square", &logo, 50.0), ("a square", &logo, 110.0)]
    {
        let scene = labelled(source.clone(), &ball, page_mm);
        let times = medians(ROUNDS, vec![moves(&scene, 0.7, Some(gpu)), moves(&scene, 0.0, Some(gpu))]);
        let case = format!("{name} of {page_mm} mm on a 100 mm pebble of 100,000 triangles");
        print_row(
            "a frame with the label moved, against still",
            &case,
            [times[0], times[1]],
            "ms",
            Target::AtMost(2.0),
        );
    }

    let on_hills = |side: u32| {
        let hills = |s: f32, t: f32| {
            let [x, z] = [s, t].map(|share| 0.5 * side as f32 * (share - 0.5));
            Vec3::new(x, 1.5 * (0.2 * x).sin() * (0.2 * z).cos() - 50.0, z)
        };
        moves(&labelled(logo.clone(), &model(&folder.path().join("hills.stl"), side, hills), 40.0), 0.7, None)
    };
    let times = medians(ROUNDS, vec![on_hills(708), on_hills(224)]);
    let case = "a square over 12,800 triangles, of 1,000,000 against 100,000";
    print_row("moving a label, ten times the model", case, [times[0], times[1]], "ms", Target::AtMost(1.5));
}
