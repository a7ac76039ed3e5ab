//! Ways to make drawings and to compare curves.

use graver::curves::{Network, Segment};
use graver::import::{self, Drawing, Interpretation, Options};
use graver::kurbo::{BezPath, ParamCurve, ParamCurveArclen, ParamCurveNearest, Point, Rect, Size};

pub const PAGE: Size = Size::new(100.0, 100.0);

/// `body` on a page of 100 px. The class `s` strokes without filling.
pub fn svg(body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='100' height='100'>\n\
         <style>.s {{ fill: none; stroke: black }}</style>\n{body}\n</svg>"
    )
}

pub fn read_with(body: &str, options: &Options) -> graver::Result<Drawing> {
    import::read_svg(svg(body).as_bytes(), "test.svg", options)
}

pub fn read(body: &str) -> Drawing {
    read_with(body, &Options::default()).unwrap()
}

pub fn open(name: &str, bytes: impl AsRef<[u8]>, options: &Options) -> graver::Result<Drawing> {
    open_as(name, bytes, options, &Interpretation::default())
}

pub fn open_as(
    name: &str,
    bytes: impl AsRef<[u8]>,
    options: &Options,
    interpretation: &Interpretation,
) -> graver::Result<Drawing> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    import::open_drawing_as(&folder.path().join(name), options, interpretation, &graver::Progress::default())
}

pub fn layers(names: &[&str]) -> Options {
    Options { layers: names.iter().map(|&name| name.into()).collect(), ..Options::default() }
}

pub fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

pub fn curves(network: &Network) -> Vec<Segment> {
    [network.strokes(), network.outlines()].concat()
}

pub fn length(segments: &[Segment]) -> f64 {
    segments.iter().map(|segment| segment.to_quad().arclen(1e-9)).sum()
}

pub fn distance(segments: &[Segment], point: Point) -> f64 {
    segments.iter().map(|segment| segment.nearest(point).distance(point)).fold(f64::INFINITY, f64::min)
}

pub fn distance_to_path(path: &BezPath, point: Point) -> f64 {
    path.segments().map(|curve| curve.nearest(point, 1e-9).distance_sq).fold(f64::INFINITY, f64::min).sqrt()
}

pub fn points_along(curve: impl ParamCurve) -> impl Iterator<Item = Point> {
    (0..=8).map(move |step| curve.eval(f64::from(step) / 8.0))
}

pub fn points_on(segments: &[Segment]) -> impl Iterator<Item = Point> {
    segments.iter().flat_map(|segment| points_along(segment.to_quad()))
}

pub fn random_point(random: &mut fastrand::Rng) -> Point {
    Point::new(100.0 * random.f64(), 100.0 * random.f64())
}

/// `segments` and `expected` are the same set of points, and no part is given twice.
#[track_caller]
pub fn assert_traces(segments: &[Segment], expected: &BezPath, tolerance_px: f64) {
    for point in points_on(segments) {
        assert!(distance_to_path(expected, point) < tolerance_px, "a curve strays to {point}");
    }
    for point in expected.segments().flat_map(points_along) {
        assert!(distance(segments, point) < tolerance_px, "no curve passes {point}");
    }
    let expected_length: f64 = expected.segments().map(|curve| curve.arclen(1e-9)).sum();
    let length = length(segments);
    assert!((length - expected_length).abs() < 20.0 * tolerance_px, "{length} long, not {expected_length}");
}

/// Joins `segments` into loops, and fails unless each closes exactly.
#[track_caller]
pub fn loops(segments: &[Segment]) -> BezPath {
    let (mut path, mut start) = (BezPath::new(), None);
    for quad in segments.iter().map(|segment| segment.to_quad()) {
        match start {
            None => path.move_to(*start.insert(quad.p0)),
            Some(_) => assert_eq!(path.current_position(), Some(quad.p0), "a loop has a gap"),
        }
        path.quad_to(quad.p1, quad.p2);
        start = start.filter(|&start| start != quad.p2);
    }
    assert_eq!(start, None, "the last loop is open");
    path
}

pub fn bounds(segments: &[Segment]) -> Rect {
    points_on(segments).map(|point| Rect::from_points(point, point)).reduce(|a, b| a.union(b)).unwrap()
}

/// `result` is a refusal of one line that names `cause` and goes on to a remedy.
#[track_caller]
pub fn assert_refused(result: graver::Result<Drawing>, cause: &str) {
    let error = result.map(|drawing| drawing.warnings).expect_err(cause);
    let message = error.to_string();
    assert!(matches!(error, graver::Error::Read { .. }), "{message}");
    assert!(message.contains(cause) && message.contains("; ") && !message.contains('\n'), "{message}");
}
