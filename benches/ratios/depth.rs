//! Parallax and shadows at a zoom of 16 and 60 degrees from the normal.

use glam::{DVec2, DVec3};
use graver::Profile;
use graver::export::Device;
use graver::gpu::Gpu;
use graver::scene::{Engraving, Example, Length, Scene, View};
use image::RgbImage;
use rayon::prelude::*;

use super::drawings::{cracks, waves};
use super::frames::{ROUNDS, frame};
use super::occlusion_mapping::OcclusionMapping;
use super::rays::{first_below, on_page, pixel_ray, slanted};
use super::support::{degrees_between, normal_of, render, with, without_depth};
use super::{Target, medians, print_row};

/// A pixel is wrong if its normal is off by more than this.
const WRONG_DEGREES: f64 = 5.0;

pub fn targets(gpu: &Gpu) {
    let deep = |scene: &mut Scene| scene.depth = Some(Length::px(7.5));
    let cases = [
        ("waves", waves(512.0)),
        ("cracks", cracks(512.0)),
        ("cracks, three times as deep", with(&cracks(512.0), deep)),
        (
            "waves as ridges, three times as high",
            with(&with(&waves(512.0), deep), |scene| scene.profile = Profile::Ridge),
        ),
    ];
    for (name, scene) in cases {
        // The lamp is 22 degrees above the page, low enough for the shallowest of these to cast shadows.
        let scene = with(&slanted(&scene, 60.0, 16.0), |scene| scene.light_degrees = [-60.0, 8.0]);
        let engraving = Engraving::new(scene.clone()).unwrap();
        let ordinary = OcclusionMapping::new(&engraving, &Device::Gpu(gpu.clone()));
        let mut jobs = frames(gpu, &scene);
        jobs.push(Box::new(|| ordinary.time_frame()));
        let times = medians(ROUNDS, jobs);
        print_costs(name, &times);
        print_row(
            "parallax against occlusion mapping",
            name,
            [times[1], times[3]],
            "ms",
            Target::FasterBy(1.0),
        );

        let normals =
            with(&scene, |scene| (scene.parallax, scene.view, scene.antialias) = (true, View::Normal, false));
        let truths = true_normals(&engraving);
        let wrong = |picture: RgbImage| {
            let stored = |[x, y]: [u32; 2]| DVec3::from(picture.get_pixel(x, y).0.map(f64::from)) / 255.0;
            truths
                .iter()
                .filter(|&&(pixel, truth)| degrees_between(stored(pixel), truth) > WRONG_DEGREES)
                .count() as f64
        };
        let counts = [render(&normals, 1024, 1), ordinary.normals()].map(wrong);
        print_row("the same, wrong pixels of 65,536", name, counts, "px", Target::Percent(10.0));
    }
    for (example, rounds) in [(Example::Lettering, ROUNDS), (Example::Coin, 1)] {
        print_costs(
            example.name(),
            &medians(rounds, frames(gpu, &slanted(&without_depth(example), 60.0, 16.0))),
        );
    }
}

fn frames<'a>(gpu: &Gpu, scene: &Scene) -> Vec<super::Timed<'a>> {
    let effects = [(false, false), (true, false), (true, true)];
    effects.map(|effects| frame(gpu, scene, |scene| (scene.parallax, scene.shadows) = effects)).into()
}

fn print_costs(name: &str, times: &[f64]) {
    print_row("lit, with parallax", name, [times[1], times[0]], "ms", Target::AtMost(2.0));
    print_row("lit, with parallax and shadows", name, [times[2], times[0]], "ms", Target::AtMost(2.8));
}

/// Those of every fourth pixel each way, from the curves themselves. The profile is a V or a ridge.
fn true_normals(engraving: &Engraving) -> Vec<([u32; 2], DVec3)> {
    let (scene, cut, page_px) = (engraving.scene(), engraving.cut(), engraving.page().width);
    let (depth, width) = (cut.depth_px * cut.profile.height(0.0), cut.width_px);
    let truth = |index: u32| {
        let pixel = [index % 256 * 4, index / 256 * 4];
        let (eye, ray) = pixel_ray(scene, page_px, 1024, pixel);
        let (start, way) =
            (eye + ray * (depth.max(0.0) + 1e-6 - eye.z) / ray.z, ray * (depth.abs() + 0.01) / -ray.z);
        let middle = on_page(start + 0.5 * way, page_px);
        let strokes = engraving.network().strokes().iter();
        let near = Vec::from_iter(
            strokes.filter(|it| it.nearest(middle).distance(middle) < width + 0.5 * way.length()),
        );
        let away = |point: DVec3| {
            let steps = near.iter().map(|it| on_page(point, page_px) - it.nearest(on_page(point, page_px)));
            steps.map(|step| DVec2::new(step.x, step.y)).fold(DVec2::X * 2.0 * width, |one, other| {
                if other.length() < one.length() { other } else { one }
            })
        };
        let hit = first_below(start, way / 400.0, 400, |point| {
            depth * (1.0 - away(point).length() / width).max(0.0)
        })
        .unwrap();
        let (direction, distance) = away(hit).normalize_and_length();
        (pixel, normal_of(direction * f64::from(distance < width) * -depth / width))
    };
    (0..256 * 256).into_par_iter().map(truth).collect()
}
