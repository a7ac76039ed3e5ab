//! What the tests share.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use glam::{DVec2, DVec3, Vec3};
use graver::export::{Bake, BakedMap, Device};
use graver::gpu::{Gpu, Renderer};
use graver::kurbo::{BezPath, Rect};
use graver::scene::{Engraving, Example, Scene, Studio};
use image::{Rgb32FImage, RgbImage};

pub static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::new().expect("these tests need an adapter"));

pub fn devices() -> [Device; 2] {
    [Device::Cpu, Device::Gpu(GPU.clone())]
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").canonicalize().unwrap().join(name)
}

pub fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

pub fn with(scene: &Scene, change: impl FnOnce(&mut Scene)) -> Scene {
    let mut scene = scene.clone();
    change(&mut scene);
    scene
}

/// An example as it is with the options' defaults: no parallax, no shadows and the classic studio.
pub fn without_depth(example: Example) -> Scene {
    with(&example.scene(), |scene| {
        (scene.parallax, scene.shadows, scene.studio) = (false, false, Studio::Classic)
    })
}

pub fn bake(scene: &Scene, map: BakedMap, region: Rect, size: u32, device: &Device) -> Rgb32FImage {
    Bake::new(map, region, size).to_image(&Engraving::new(scene.clone()).unwrap(), device).unwrap()
}

pub fn render(scene: &Scene, size: u32, samples: u32) -> RgbImage {
    Renderer::new(&GPU).picture(&Engraving::new(scene.clone()).unwrap(), [size; 2], samples).unwrap()
}

/// Each pixel's centre on the page, and its value.
pub fn samples(image: &Rgb32FImage, region: Rect) -> impl Iterator<Item = (DVec2, DVec3)> {
    let stride =
        DVec2::new(region.width() / f64::from(image.width()), region.height() / f64::from(image.height()));
    image.enumerate_pixels().map(move |(x, y, pixel)| {
        (
            DVec2::new(region.x0, region.y0) + (DVec2::new(x.into(), y.into()) + 0.5) * stride,
            Vec3::from(pixel.0).as_dvec3(),
        )
    })
}

/// The normal of a surface with the given slope, which has y down.
pub fn normal_of(slope: DVec2) -> DVec3 {
    DVec3::new(-slope.x, slope.y, 1.0).normalize()
}

pub fn degrees_between(stored: DVec3, normal: DVec3) -> f64 {
    (2.0 * stored - 1.0).angle_between(normal).to_degrees()
}

/// In 8-bit steps.
pub fn rms_difference(one: &RgbImage, other: &RgbImage) -> f64 {
    assert_eq!(one.dimensions(), other.dimensions());
    let squares = one.iter().zip(other.iter()).map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2));
    (squares.sum::<f64>() / one.len() as f64).sqrt()
}

pub fn graver(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_graver"));
    command.current_dir(folder).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

/// Runs the command with arguments that spaces separate.
pub fn run(folder: &Path, arguments: &str) -> Output {
    graver(folder).args(arguments.split(' ')).output().unwrap()
}

/// Runs a command that must succeed, and returns its standard output.
pub fn succeed(folder: &Path, arguments: &str) -> String {
    let output = run(folder, arguments);
    assert!(output.status.success(), "{arguments}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// Runs a command that must fail and name its `cause`.
pub fn refuse(folder: &Path, arguments: &str, cause: &str) {
    let output = run(folder, arguments);
    let is_clear = matches!(output.status.code(), Some(1 | 2))
        && String::from_utf8_lossy(&output.stderr).contains(cause);
    assert!(is_clear, "{arguments}: {output:?}");
}

/// The most by which any channel differs.
pub fn largest_difference(one: &Rgb32FImage, other: &Rgb32FImage) -> f32 {
    assert_eq!(one.dimensions(), other.dimensions());
    one.iter().zip(other.iter()).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}
