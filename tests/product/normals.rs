//! Normals, colour and height from photographs of a known surface.

use std::f64::consts::TAU;
use std::path::Path;

use glam::{DVec2, DVec3};

use crate::command::folder;
use crate::support::{degrees_between, refuse, succeed};

const SIDE: u32 = 128;
/// A mirror ball's centre and radius, in a band below the surface.
const BALL: DVec3 = DVec3::new(64.0, 160.0, 30.0);

/// Bumps and a groove, in pixels and with y up.
fn height(at: DVec2) -> f64 {
    5.0 * (0.15 * at.x).sin() * (0.12 * at.y).cos()
        - 3.0 * (-((at.x - 0.5 * at.y - 60.0) / 3.0).powi(2)).exp()
}

fn normal(at: DVec2) -> DVec3 {
    let slope = |way: DVec2| (height(at + 1e-4 * way) - height(at - 1e-4 * way)) / 2e-4;
    DVec3::new(-slope(DVec2::X), -slope(DVec2::Y), 1.0).normalize()
}

fn albedo(x: u32, y: u32) -> DVec3 {
    if (x / 12 + y / 12).is_multiple_of(2) { DVec3::new(0.7, 0.6, 0.5) } else { DVec3::new(0.08, 0.15, 0.25) }
}

fn place(x: u32, y: u32) -> DVec2 {
    DVec2::new(f64::from(x) + 0.5, -f64::from(y) - 0.5)
}

fn srgb(linear: f64) -> f64 {
    if linear < 0.0031308 { 12.92 * linear } else { 1.055 * linear.min(1.0).powf(1.0 / 2.4) - 0.055 }
}

/// Glossy, chequered and with cast shadows, in 8 bits. Returns the files' names and the flags for their lights.
fn photograph(folder: &Path) -> [String; 2] {
    let light = |index: u32| {
        (DVec2::from_angle(TAU * f64::from(index) / 8.0 + 0.2) * [0.8, 1.5][index as usize % 2])
            .extend(1.0)
            .normalize()
    };
    for (index, light) in (0..8).map(|index| (index, light(index))) {
        let pixel = |x: u32, y: u32| {
            let (at, on_ball) = (place(x, y), (place(x, y) - DVec2::new(BALL.x, -BALL.y)) / BALL.z);
            let is_lit = (1..60)
                .map(|step| at.extend(height(at)) + 0.5 * f64::from(step) * light)
                .all(|ray| ray.z > height(ray.truncate()));
            let gloss =
                |normal: DVec3, power: f64| normal.dot((light + DVec3::Z).normalize()).max(0.0).powf(power);
            let colour = match on_ball.length() < 1.0 {
                true => DVec3::splat(
                    0.02 + 3.0 * gloss(on_ball.extend((1.0 - on_ball.length_squared()).sqrt()), 300.0),
                ),
                false => {
                    f64::from(is_lit)
                        * (albedo(x, y) * normal(at).dot(light).max(0.0) + 0.5 * gloss(normal(at), 60.0))
                }
            };
            image::Rgb(colour.to_array().map(|linear| (255.0 * srgb(linear)).round() as u8))
        };
        image::RgbImage::from_fn(SIDE, 192, pixel).save(folder.join(format!("{index}.png"))).unwrap();
    }
    let flag = |index: u32| format!("--light {},{},{}", light(index).x, light(index).y, light(index).z);
    [Vec::from_iter((0..8).map(|index| format!("{index}.png"))), (0..8).map(flag).collect()]
        .map(|words| words.join(" "))
}

fn pixels(file: &Path) -> Vec<(u32, u32, DVec3)> {
    let image = image::open(file).unwrap().into_rgb32f();
    image
        .enumerate_pixels()
        .filter(|pixel| pixel.1 < 120)
        .map(|(x, y, pixel)| (x, y, glam::Vec3::from(pixel.0).into()))
        .collect()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn normals_colour_and_height_are_recovered_despite_shadows_and_highlights() {
    let folder = folder();
    let [files, lights] = photograph(folder.path());
    for lights in [lights, format!("--ball {},{},{}", BALL.x, BALL.y, BALL.z)] {
        succeed(
            folder.path(),
            &format!("normals {files} {lights} -o n.png --colour c.png --height h.png --curvature k.png"),
        );
        let degrees = mean(
            pixels(&folder.path().join("n.png"))
                .into_iter()
                .map(|(x, y, stored)| degrees_between(stored, normal(place(x, y)))),
        );
        println!("{degrees} degrees");
        assert!(degrees < 1.5, "{degrees}");
    }
    let colours = pixels(&folder.path().join("c.png"))
        .into_iter()
        .map(|(x, y, stored)| stored.distance(albedo(x, y).map(srgb)));
    assert!(mean(colours) < 0.02);
    let correlation = |file: &str, truth: &dyn Fn(DVec2) -> f64| {
        let pairs = Vec::from_iter(
            pixels(&folder.path().join(file))
                .into_iter()
                .filter(|pixel| pixel.1 < 90)
                .map(|(x, y, stored)| DVec2::new(stored.x, truth(place(x, y)))),
        );
        let middle = pairs.iter().sum::<DVec2>() / pairs.len() as f64;
        let sums: DVec3 =
            pairs.iter().map(|pair| pair - middle).map(|pair| (pair * pair).extend(pair.x * pair.y)).sum();
        sums.z / (sums.x * sums.y).sqrt()
    };
    let bulge = |at: DVec2| {
        [DVec2::X, DVec2::Y].map(|way| 2.0 * height(at) - height(at + way) - height(at - way)).iter().sum()
    };
    let [heights, bulges] = [correlation("h.png", &height), correlation("k.png", &bulge)];
    assert!(heights > 0.98 && bulges > 0.9, "{heights} {bulges}");
}

#[test]
fn what_cannot_be_solved_is_refused_with_its_cause() {
    let folder = folder();
    for (name, side) in [("a.png", 8), ("b.png", 8), ("c.png", 8), ("small.png", 4)] {
        image::RgbImage::from_pixel(side, 8, image::Rgb([90; 3])).save(folder.path().join(name)).unwrap();
    }
    let lights = "--light -1,0,1 --light 1,0,1";
    for (arguments, cause) in [
        (format!("c.png {lights} --light 0,0,1"), "one plane"),
        (format!("small.png {lights} --light 0,1,1"), "small.png: it is 4 x 8"),
        (format!("c.png {lights}"), "3 photographs and 2 lights"),
        (format!("c.png {lights} --light 0,1,-1"), "in front"),
        (lights.into(), "from 3"),
        ("c.png --ball 4,4,3".into(), "no highlight"),
    ] {
        refuse(folder.path(), &format!("normals a.png b.png {arguments} -o n.png"), cause);
    }
    assert!(!folder.path().join("n.png").exists());
}
