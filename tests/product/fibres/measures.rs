//! Statistics of lines in page px, by brute force.

use graver::generate::fibres::Preset;
use graver::kurbo::{Line, ParamCurve, Point, Vec2};

/// From 0 to 90.
pub fn degrees_between(line: &Line, direction: Vec2) -> f64 {
    let along = line.p1 - line.p0;
    along.cross(direction).abs().atan2(along.dot(direction).abs()).to_degrees()
}

pub fn length_share(lines: &[Line], counts: impl Fn(&Line) -> bool) -> f64 {
    let counted: f64 = lines.iter().filter(|line| counts(line)).map(|line| line.length()).sum();
    counted / lines.iter().map(|line| line.length()).sum::<f64>()
}

/// Of the pairs of points 10 to 25 px apart, one on `these` and one on `those`, the share whose lines
/// are at an angle that `counts`. Pieces in one straight line are one fibre, and no pair.
pub fn pair_share(these: &[Line], those: &[Line], counts: impl Fn(f64) -> bool) -> f64 {
    let nodes = |line: &Line| -> Vec<Point> {
        let count = (line.length() / 3.0).ceil();
        (0..count as u32).map(|node| line.eval((f64::from(node) + 0.5) / count)).collect()
    };
    let those: Vec<_> =
        those.iter().map(|line| (line, line.midpoint(), line.length(), nodes(line))).collect();
    let (mut counted, mut all) = (0.0, 0.0);
    for one in these {
        let (middle, length, points) = (one.midpoint(), one.length(), nodes(one));
        for (other, other_middle, other_length, other_points) in &those {
            let is_in_line = |end: Point| (one.p1 - one.p0).cross(end - one.p0).abs() < 0.1 * length;
            if middle.distance(*other_middle) > 25.0 + (length + other_length) / 2.0
                || (is_in_line(other.p0) && is_in_line(other.p1))
            {
                continue;
            }
            let distances = points.iter().flat_map(|p| other_points.iter().map(|q| p.distance(*q)));
            let near = distances.filter(|distance| (10.0..25.0).contains(distance)).count();
            let pairs = near as f64 * length * other_length / (points.len() * other_points.len()) as f64;
            all += pairs;
            if counts(degrees_between(one, other.p1 - other.p0)) {
                counted += pairs;
            }
        }
    }
    counted / all
}

/// [`pair_share`] within a small system of a preset.
pub fn near_pair_share(preset: Preset, counts: impl Fn(f64) -> bool) -> f64 {
    let fibres = super::small(preset, |_| ());
    pair_share(fibres.lines(), fibres.lines(), counts)
}

pub fn loose_ends(lines: &[Line]) -> impl Iterator<Item = Point> {
    let ends = || lines.iter().flat_map(|line| [line.p0, line.p1]);
    ends().filter(move |&end| ends().filter(|&other| other == end).count() == 1)
}

/// Pairs that pass through each other's interior, or are the same line.
pub fn crossings(lines: &[Line]) -> usize {
    let parts = |one: &Line, other: &Line| {
        let side = |point: Point| (one.p1 - one.p0).cross(point - one.p0);
        side(other.p0) * side(other.p1) < 0.0
    };
    let pairs = lines
        .iter()
        .enumerate()
        .flat_map(|(index, one)| lines[..index].iter().map(move |other| (one, other)));
    pairs
        .filter(|&(one, other)| {
            (parts(one, other) && parts(other, one)) || one == other || *one == other.reversed()
        })
        .count()
}
