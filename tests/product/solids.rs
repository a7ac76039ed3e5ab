//! Independent measures of solids, and closed shapes to carve.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::path::Path;

use glam::{DVec3, Vec3};
use graver::Progress;
use graver::export::{Export, Solid};
use graver::scene::{Engraving, Model, Scene};

pub type Triangle = [DVec3; 3];

pub fn solid(scene: &Scene, change: impl FnOnce(&mut Export)) -> Solid {
    let mut export = Export::default();
    export.carve = true;
    change(&mut export);
    export.solid(&Engraving::new(scene.clone()).unwrap(), &Progress::default()).unwrap()
}

/// Rounded to f32, as a file holds them.
pub fn triangles(solid: &Solid) -> Vec<Triangle> {
    let point = |index: u32| DVec3::from(solid.positions()[index as usize]).as_vec3().as_dvec3();
    solid.triangles().iter().map(|corners| corners.map(point)).collect()
}

pub fn read_stl(file: &Path) -> Vec<Triangle> {
    let mut file = std::fs::File::open(file).unwrap();
    let reader = stl_io::create_stl_reader(&mut file).unwrap();
    reader.map(|triangle| triangle.unwrap().vertices.map(|vertex| Vec3::from(vertex.0).as_dvec3())).collect()
}

pub fn write_stl(file: &Path, triangles: &[Triangle]) -> Model {
    let vertices = |corners: &Triangle| corners.map(|corner| stl_io::Vertex::new(corner.as_vec3().into()));
    let triangles = triangles.iter().map(|corners| stl_io::Triangle {
        normal: stl_io::Normal::new([0.0; 3]),
        vertices: vertices(corners),
    });
    stl_io::write_stl(&mut std::fs::File::create(file).unwrap(), triangles).unwrap();
    Model::File(file.into())
}

pub fn key(point: DVec3) -> [u32; 3] {
    (point.as_vec3() + 0.0).to_array().map(f32::to_bits)
}

/// Whether each edge is run along exactly once each way.
pub fn is_closed<T: Copy + Eq + std::hash::Hash>(faces: impl IntoIterator<Item = [T; 3]>) -> bool {
    let mut edges = HashMap::new();
    for [a, b, c] in faces {
        [(a, b), (b, c), (c, a)].into_iter().for_each(|edge| *edges.entry(edge).or_insert(0) += 1);
    }
    edges.iter().all(|(&(from, to), &count)| count == 1 && from != to && edges.contains_key(&(to, from)))
}

pub fn is_watertight(triangles: &[Triangle]) -> bool {
    is_closed(triangles.iter().map(|corners| corners.map(key)))
}

pub fn volume(triangles: &[Triangle]) -> f64 {
    triangles.iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum()
}

/// Twice as long as the area is large.
pub fn normal([a, b, c]: Triangle) -> DVec3 {
    (b - a).cross(c - a)
}

/// How many times an edge passes through a face, by signed volumes.
pub fn crossings(triangles: &[Triangle]) -> usize {
    let side = |a: DVec3, b: DVec3, c: DVec3, d: DVec3| normal([a, b, c]).dot(d - a);
    let pierces = |[p, q, r]: Triangle, face @ [a, b, c]: Triangle| {
        [(p, q), (q, r), (r, p)].into_iter().any(|(from, to)| {
            let turns = DVec3::from([(a, b), (b, c), (c, a)].map(|(start, end)| side(from, to, start, end)));
            let ends = [from, to].map(|end| side(a, b, c, end) / normal(face).length());
            // Neighbours in one plane are parted by f32's rounding.
            !face.contains(&from)
                && !face.contains(&to)
                && ends[0].min(ends[1]) < -1e-5
                && ends[0].max(ends[1]) > 1e-5
                && (turns.min_element() > 0.0 || turns.max_element() < 0.0)
        })
    };
    let mut boxes =
        Vec::from_iter(triangles.iter().map(|&face @ [a, b, c]| (a.min(b).min(c), a.max(b).max(c), face)));
    boxes.sort_by(|one, other| one.0.x.total_cmp(&other.0.x));
    let with_later = |(index, &(low, high, face)): (usize, &(DVec3, DVec3, Triangle))| {
        let near = boxes[index + 1..].iter().take_while(|other| other.0.x <= high.x);
        let near = near.filter(|other| {
            other.0.y <= high.y && other.1.y >= low.y && other.0.z <= high.z && other.1.z >= low.z
        });
        near.filter(|other| pierces(face, other.2) || pierces(other.2, face)).count()
    };
    boxes.iter().enumerate().map(with_later).sum()
}

/// Points spread evenly by area, each with its triangle.
pub fn scatter(triangles: &[Triangle], count: usize) -> Vec<(DVec3, Triangle)> {
    let (mut random, total) =
        (fastrand::Rng::with_seed(1), triangles.iter().map(|&face| normal(face).length()).sum::<f64>());
    let mut points = Vec::new();
    for &face @ [a, b, c] in triangles {
        for _ in 0..(count as f64 * normal(face).length() / total + random.f64()) as usize {
            points.push((a.lerp(b.lerp(c, random.f64()), random.f64().sqrt()), face));
        }
    }
    points
}

/// The value that this share of `values` do not pass.
pub fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share) as usize]
}

/// A closed surface round Z through rings of `sides` points. `radius` takes the angle and the ring's height.
pub fn lathed(sides: u32, heights: &[f64], radius: impl Fn(f64, f64) -> f64) -> Vec<Triangle> {
    let point = |step: u32, z: f64| {
        let angle = TAU * (f64::from(step % sides) + 0.5) / f64::from(sides);
        (glam::DVec2::from_angle(angle) * radius(angle, z)).extend(z).as_vec3().as_dvec3()
    };
    let (bottom, top, mut faces) = (heights[0], heights[heights.len() - 1], Vec::new());
    for step in 0..sides {
        faces.push([DVec3::Z * bottom, point(step + 1, bottom), point(step, bottom)]);
        faces.push([DVec3::Z * top, point(step, top), point(step + 1, top)]);
        for &[low, high] in heights.array_windows() {
            faces.push([point(step, low), point(step + 1, low), point(step + 1, high)]);
            faces.push([point(step, low), point(step + 1, high), point(step, high)]);
        }
    }
    faces
}

/// A box round the origin.
pub fn block(size: DVec3) -> Vec<Triangle> {
    let cube = lathed(4, &[-0.5, 0.5], |_, _| 0.5_f64.sqrt());
    cube.into_iter().map(|corners| corners.map(|corner| corner * size)).collect()
}

#[test]
fn the_measures_see_holes_and_crossings() {
    let one = block(DVec3::new(2.0, 3.0, 4.0));
    let both = [one.clone(), one.iter().map(|corners| corners.map(|corner| corner + 0.3)).collect()].concat();
    assert!(is_watertight(&one) && !is_watertight(&one[1..]));
    assert!(crossings(&one) == 0 && crossings(&both) > 0);
    assert!((volume(&one) - 24.0).abs() < 1e-9);
}
