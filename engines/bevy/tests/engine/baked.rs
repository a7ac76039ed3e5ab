//! The truth to compare with: what the `graver` command bakes.

use std::path::Path;
use std::process::Command;

use bevy::math::Vec3;
use bevy_graver::graver::image;

use crate::studio::PIXELS;

/// Runs `$GRAVER` in `folder`.
pub fn graver(folder: &Path, arguments: &str) {
    let program = std::env::var_os("GRAVER").expect("GRAVER should name the graver program");
    let output =
        Command::new(program).current_dir(folder).args(arguments.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// The pixels of a map, row by row from the top.
pub fn map(folder: &Path, arguments: &str) -> Vec<Vec3> {
    let unwatched = tempfile::tempdir().unwrap();
    let path = unwatched.path().join("baked.exr");
    graver(folder, &format!("bake {arguments} --size {PIXELS} --device cpu -o {}", path.display()));
    let image = image::open(path).unwrap().into_rgb32f();
    image.pixels().map(|pixel| Vec3::from(pixel.0)).collect()
}

pub fn normals(folder: &Path, arguments: &str) -> Vec<Vec3> {
    map(folder, arguments).into_iter().map(|pixel| (2.0 * pixel - 1.0).normalize()).collect()
}

/// At least 99% of the pixels are within a degree, in a picture that shows a good deal of relief.
#[track_caller]
pub fn assert_alike(name: &str, found: &[Vec3], expected: &[Vec3]) {
    let share = |test: &dyn Fn(Vec3, Vec3) -> bool| {
        found.iter().zip(expected).filter(|&(&one, &other)| test(one, other)).count() as f32
            / expected.len() as f32
    };
    let tilted = share(&|_, expected| expected.z < 0.98);
    let within = share(&|found, expected| found.distance(expected) < 1_f32.to_radians());
    println!("{name}: {:.2}% within 1 degree, where {:.0}% are tilted", 100.0 * within, 100.0 * tilted);
    assert!(tilted > 0.05 && within >= 0.99, "{name} differs");
}

#[track_caller]
pub fn assert_flat(found: &[Vec3]) {
    assert!(found.iter().all(|normal| normal.distance(Vec3::Z) < 0.5_f32.to_radians()));
}
