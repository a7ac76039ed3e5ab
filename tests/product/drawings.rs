//! Seeded drawings for the tests and the benchmarks. A larger page has more curves at the same density.

use std::f64::consts::TAU;
use std::sync::Arc;

use graver::curves::Network;
use graver::kurbo::{BezPath, Point, Size, Vec2};
use graver::scene::{Scene, Source};

pub fn scene_of(side: f64, strokes: &[BezPath], fills: &[BezPath]) -> Scene {
    Scene::new(Source::Network(Arc::new(Network::from_paths(Size::new(side, side), strokes, fills).unwrap())))
}

/// On 512 px: twelve sine waves across, crossed by five down, each of twelve cubics.
pub fn waves(side: f64) -> Scene {
    let steps = (side / 42.67).round();
    let (step, mut paths) = ((side - 32.0) / steps, Vec::new());
    for (count, is_upright) in [(steps, false), ((side / 102.4).round(), true)] {
        for index in 0..count as u32 {
            let level = 36.0 + (side - 72.0) * f64::from(index) / (count - 1.0);
            let turned = |along: f64, across: f64| {
                if is_upright { Vec2::new(across, along) } else { Vec2::new(along, across) }
            };
            let at = |along: f64| {
                let (sin, cos) = (TAU * along / 260.0 + 0.4 * f64::from(index)).sin_cos();
                (
                    turned(along, level + 11.0 * sin).to_point(),
                    turned(1.0, 11.0 * TAU / 260.0 * cos) * step / 3.0,
                )
            };
            let mut path = BezPath::new();
            path.move_to(at(16.0).0);
            for start in (0..steps as u32).map(|index| 16.0 + f64::from(index) * step) {
                let ((from, leaving), (to, arriving)) = (at(start), at(start + step));
                path.curve_to(from + leaving, to - arriving, to);
            }
            paths.push(path);
        }
    }
    scene_of(side, &paths, &[])
}

/// On 512 px: the 660 or so edges of a Voronoi diagram, about 22 px long.
pub fn cracks(side: f64) -> Scene {
    let mut random = fastrand::Rng::with_seed(5);
    let sites: Vec<Point> = (0..(side * side / 1090.0) as usize)
        .map(|_| Point::new(side * random.f64(), side * random.f64()))
        .collect();
    let mut paths = Vec::new();
    for (index, &one) in sites.iter().enumerate() {
        for &other in sites[..index].iter().filter(|other| other.distance(one) < 150.0) {
            let (middle, along) = (one.midpoint(other), (other - one).turn_90());
            // Clip the bisector to where no third site is nearer.
            let (mut low, mut high) = (-1e4_f64, 1e4_f64);
            for &third in sites.iter().filter(|&&third| third != one && third != other) {
                let (rate, room) = (along.dot(third - one), (one.midpoint(third) - middle).dot(third - one));
                (low, high) =
                    if rate > 0.0 { (low, high.min(room / rate)) } else { (low.max(room / rate), high) };
            }
            // Rounded as a file would be, so that edges share their ends exactly.
            let ends = [low, high].map(|t| (((middle.to_vec2() + t * along) * 1e3).round() / 1e3).to_point());
            if low < high
                && ends.iter().all(|end| (0.0..side).contains(&end.x) && (0.0..side).contains(&end.y))
            {
                let mut path = BezPath::new();
                path.move_to(ends[0]);
                path.line_to(ends[1]);
                paths.push(path);
            }
        }
    }
    scene_of(side, &paths, &[])
}
