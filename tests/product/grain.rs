//! Grain, measured on its pixels.

use std::f64::consts::TAU;
use std::path::Path;

use graver::generate::field::Symmetry;
use graver::generate::grain::{Kernel, Map, Recipe, Source, to_image};
use graver::kurbo::Vec2;
use graver::{Error, Progress};
use image::{ColorType, DynamicImage, ImageBuffer, Luma, Rgb, RgbImage};

use crate::support::{degrees_between, normal_of, run};

const SIDE: u32 = 160;

type Grey = ImageBuffer<Luma<u16>, Vec<u16>>;

fn recipe(field: &str, change: impl FnOnce(&mut Recipe)) -> Recipe {
    let mut recipe = Recipe::default();
    (recipe.field, recipe.size, recipe.length) = (field.parse().unwrap(), [SIDE; 2], 30.0);
    change(&mut recipe);
    recipe
}

fn made(recipe: &Recipe) -> DynamicImage {
    to_image(recipe, 1, &Progress::default()).unwrap()
}

/// From 0 to 1. The image repeats.
fn value(image: &Grey, x: u32, y: u32) -> f64 {
    f64::from(image[(x % image.width(), y % image.height())][0]) / 65535.0
}

fn rms(values: impl Iterator<Item = f64>) -> f64 {
    let squares: Vec<f64> = values.map(|value| value * value).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

/// Waves of 9 pixels whose crests run at 25 degrees, in orange.
fn stripes(path: &Path) -> Source {
    let across = Vec2::from_angle(25_f64.to_radians()).turn_90();
    let pixel = |x: u32, y: u32| {
        let level = 0.5 + 0.4 * (TAU / 9.0 * across.dot(Vec2::new(x.into(), y.into()))).sin();
        Rgb([255.0, 128.0, 0.0].map(|full: f64| (full * level).round() as u8))
    };
    RgbImage::from_fn(72, 72, pixel).save(path).unwrap();
    Source::Sample(path.into())
}

/// The share of the image's slope that lies along `truth`, as an angle in degrees. Chance gives 45.
fn degrees_off(image: &Grey, truth: impl Fn(Vec2) -> Vec2) -> f64 {
    let slopes = (0..(SIDE - 1).pow(2)).map(|at| {
        let (x, y) = (at % (SIDE - 1), at / (SIDE - 1));
        let [a, b, c, d] =
            [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, down)| value(image, x + right, y + down));
        let from_middle = Vec2::new(x.into(), y.into()) - Vec2::splat(f64::from(SIDE / 2 - 1));
        (Vec2::new(b + d - a - c, c + d - a - b), truth(from_middle))
    });
    let slopes = slopes.filter(|(_, way)| way.hypot() > 0.0);
    let along = rms(slopes.clone().map(|(slope, way)| slope.dot(way.normalize())));
    (along / rms(slopes.map(|(slope, _)| slope.hypot()))).asin().to_degrees()
}

#[test]
fn streaks_and_patches_run_along_the_field() {
    let folder = tempfile::tempdir().unwrap();
    for source in [Source::Noise, stripes(&folder.path().join("stripes.png"))] {
        let grain = |field: &str| made(&recipe(field, |recipe| recipe.source = source.clone())).into_luma16();
        let (circular, slanted) = (grain("circular"), grain("uniform:-60"));
        let off =
            [degrees_off(&circular, Vec2::turn_90), degrees_off(&slanted, |_| Vec2::new(1.0, -3_f64.sqrt()))];
        assert!(off[0] < 15.0 && off[1] < 10.0, "{source:?}: {off:?}");
        assert!(degrees_off(&circular, |away| away) > 70.0);
    }
}

#[test]
fn an_image_is_averaged_as_the_kernel_s_transform_says() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wave.png");
    let wave = |x: u32, y: u32, gain: f64| {
        0.5 + 0.2 * gain * (TAU * f64::from(x) / 40.0).sin() + 0.2 * (TAU * f64::from(y) / 8.0).sin()
    };
    Grey::from_fn(SIDE, SIDE, |x, y| Luma([(65535.0 * wave(x, y, 1.0)) as u16])).save(&path).unwrap();
    // A box of w keeps sinc(w / 40) of the wave along the field, and the wave across it stays whole.
    for (kernel, boxes, width) in
        [(Kernel::Box, 1, 27.0), (Kernel::Triangle, 2, 18.0), (Kernel::ThirdOrder, 3, 15.0)]
    {
        let image = made(&recipe("uniform", |recipe| {
            (recipe.source, recipe.kernel, recipe.length, recipe.tile) =
                (Source::Image(path.clone()), kernel, 27.0, true);
        }));
        assert_eq!(image.color(), ColorType::L16);
        let (image, phase) = (image.into_luma16(), TAU / 2.0 * width / 40.0);
        let gain = (phase.sin() / phase).powi(boxes);
        let error = rms(image.enumerate_pixels().map(|(x, y, _)| value(&image, x, y) - wave(x, y, gain)));
        assert!(error < 5e-4, "{kernel}: {error}");
    }
}

#[test]
fn a_cross_field_has_streaks_both_ways() {
    let correlations = |symmetry: Symmetry| {
        let image = made(&recipe("uniform", |recipe| recipe.field.symmetry = Some(symmetry))).into_luma16();
        let centred = |x: u32, y: u32| value(&image, x, y) - 0.5;
        let product = |right, down| {
            image
                .enumerate_pixels()
                .map(|(x, y, _)| centred(x, y) * centred(x + right, y + down))
                .sum::<f64>()
        };
        [(5, 0), (0, 5), (5, 5)].map(|(right, down)| product(right, down) / product(0, 0))
    };
    let ([along, across, _], [one, other, slant]) =
        (correlations(Symmetry::Unsigned), correlations(Symmetry::Cross));
    assert!(
        along > 0.8 && across < 0.15 && one.min(other) > 0.3 && slant < 0.2,
        "{along} {across} {one} {other} {slant}"
    );
}

#[test]
fn tiled_grain_has_no_seam() {
    let folder = tempfile::tempdir().unwrap();
    for source in [Source::Noise, stripes(&folder.path().join("stripes.png"))] {
        // The step across each edge, against the mean step between other columns or rows.
        let seams = |tile: bool| {
            let image = made(&recipe("turn:70", |recipe| {
                (recipe.source, recipe.tile, recipe.thickness) = (source.clone(), tile, 4.0);
                (recipe.waver.degrees, recipe.field.rotate_degrees) = (5.0, 10.0);
            }));
            [image.to_luma16(), image.rotate90().into_luma16()].map(|image| {
                let step = |x: u32| rms((0..SIDE).map(|y| value(&image, x + 1, y) - value(&image, x, y)));
                step(SIDE - 1) / rms((0..SIDE - 1).map(step))
            })
        };
        let (tiled, plain) = (seams(true), seams(false));
        assert!(
            tiled.iter().all(|&ratio| ratio < 1.4) && plain.iter().any(|&ratio| ratio > 2.0),
            "{source:?}: {tiled:?} {plain:?}"
        );
    }
}

#[test]
fn patches_keep_the_sample_s_colours_and_join_in_phase() {
    let folder = tempfile::tempdir().unwrap();
    let source = stripes(&folder.path().join("stripes.png"));
    let image = made(&recipe("uniform", |recipe| recipe.source = source)).into_rgb32f();
    assert!(image.pixels().all(|&Rgb([red, green, blue])| (red - 2.0 * green).abs() < 0.02 && blue == 0.0));
    // Level stripes that are in phase from patch to patch survive averaging along a row.
    let row = |y: u32| (0..SIDE).map(|x| f64::from(image[(x, y)][0])).sum::<f64>() / f64::from(SIDE) - 0.5;
    let kept = rms((0..SIDE).map(row)) / (0.4 / 2_f64.sqrt());
    assert!(kept > 0.8, "{kept}");
}

#[test]
fn a_normal_map_is_the_slope_of_the_grey_image_with_green_up() {
    let grain = |map: Map| {
        made(&recipe("circular", |recipe| (recipe.map, recipe.tilt_degrees, recipe.tile) = (map, 12.0, true)))
    };
    let (heights, normals) = (grain(Map::Grey).into_luma16(), grain(Map::Normal).into_rgb32f());
    let height = |x: u32, y: u32| value(&heights, x, y);
    let rises = || {
        heights.enumerate_pixels().map(|(x, y, _)| {
            Vec2::new(height(x + 1, y) - height(x + SIDE - 1, y), height(x, y + 1) - height(x, y + SIDE - 1))
        })
    };
    let gain = 12_f64.to_radians().tan() / rms(rises().map(Vec2::hypot));
    let errors = rises().zip(normals.pixels()).map(|(rise, stored)| {
        let normal = normal_of(gain * glam::DVec2::new(rise.x, rise.y));
        degrees_between(glam::Vec3::from(stored.0).as_dvec3(), normal)
    });
    let error = rms(errors);
    assert!(error < 0.3, "{error} degrees");
}

#[test]
fn a_seed_repeats_on_any_number_of_threads_and_work_can_be_cancelled() {
    let folder = tempfile::tempdir().unwrap();
    for source in [Source::Noise, stripes(&folder.path().join("stripes.png"))] {
        let recipe = recipe("source:0.3,0.3+vortex:0.7,0.6", |recipe| recipe.source = source);
        let on = |threads: usize, seed: u64| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| to_image(&recipe, seed, &Progress::default())).unwrap()
        };
        let first = on(1, 7);
        assert!(first == on(3, 7) && first != on(1, 8));
        let progress = Progress::default();
        progress.cancel();
        assert!(matches!(to_image(&recipe, 0, &progress), Err(Error::Cancelled)));
        assert_eq!(toml::from_str::<Recipe>(&toml::to_string(&recipe).unwrap()).unwrap(), recipe);
    }
}

#[test]
fn the_command_writes_what_is_asked_and_refuses_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    stripes(&folder.path().join("stripes.png"));
    RgbImage::new(40, 10).save(folder.path().join("small.png")).unwrap();
    for (arguments, size, colour) in [
        ("--size 1", (1, 1), ColorType::L16),
        ("--size 90x3 --field radial --length 4096 --tile", (90, 3), ColorType::L16),
        ("--size 80 --image small.png", (80, 20), ColorType::Rgb16),
        ("--size 9x50 --sample stripes.png --map grey --tile", (9, 50), ColorType::L16),
        ("--size 64 --field circular --map normal", (64, 64), ColorType::Rgb16),
    ] {
        let output = run(folder.path(), &format!("grain -o made.png {arguments}"));
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
        let image = image::open(folder.path().join("made.png")).unwrap();
        assert_eq!(((image.width(), image.height()), image.color()), (size, colour), "{arguments}");
    }
    for (arguments, status, cause) in [
        ("--size 0", 2, "from 1 to 8192"),
        ("--length -3", 2, "the length is -3"),
        ("--thickness nan", 2, "the thickness is NaN"),
        ("--kernel round", 2, "box, triangle, third-order"),
        ("--field source+sink", 2, "zero everywhere"),
        ("--sample stripes.png --patch 60", 2, "from 8 to 43"),
        ("--sample small.png", 1, "small.png: it is 40 x 10 pixels"),
        ("--field small.png", 1, "small.png: the flow is zero everywhere"),
        ("--image small.png -o small.png", 1, "it is an input too"),
        ("-o out.jpg", 1, "end the name with .png"),
    ] {
        let output = run(folder.path(), &format!("grain -o out.png {arguments}"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && message.contains(cause), "{arguments}: {message}");
        assert!(!folder.path().join("out.png").exists());
    }
}
