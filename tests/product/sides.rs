//! Which side of a filled outline a point is on, against a winding number.

use graver::curves::{Network, Segment};
use graver::export::{Bake, BakedMap, Device};
use graver::kurbo::{BezPath, ParamCurve, Point, Rect, Vec2};
use graver::scene::{Engraving, Fills, Length, Scene, Source};

use crate::drawings::scene_of;
use crate::support::{devices, fixture, samples, with};

/// A shape like a letter's bowl: its points are rounded to an eighth, so each joint is almost smooth.
fn blob(centre: Point, random: &mut fastrand::Rng) -> BezPath {
    let count = random.usize(8..20);
    let control = |index: usize| {
        let turns = (index as f64 + 0.6 * random.f64() - 0.3) / count as f64;
        centre + (25.0 + 35.0 * random.f64()) * Vec2::from_angle(std::f64::consts::TAU * turns)
    };
    let controls: Vec<Point> = (0..count).map(control).collect();
    let round = |point: Point| ((8.0 * point.to_vec2()).round() / 8.0).to_point();
    let ends: Vec<Point> = (0..count)
        .map(|at| round(controls[at].lerp(controls[(at + 1) % count], 0.3 + 0.4 * random.f64())))
        .collect();
    let mut path = BezPath::new();
    path.move_to(ends[count - 1]);
    controls.iter().zip(ends).for_each(|(&control, end)| path.quad_to(round(control), end));
    path
}

/// Where the outlines cross the line at `y`, each with its direction.
fn crossings(outlines: &[Segment], y: f64) -> Vec<(f64, i32)> {
    let mut found = Vec::new();
    for quad in outlines.iter().map(|segment| segment.to_quad()) {
        let (b, a) = (quad.p1.y - quad.p0.y, quad.p0.y - 2.0 * quad.p1.y + quad.p2.y);
        let turn = if a == 0.0 { 1.0 } else { (-b / a).clamp(0.0, 1.0) };
        for (mut from, mut to) in [(0.0, turn), (turn, 1.0)] {
            let starts_above = quad.eval(from).y <= y;
            if starts_above != (quad.eval(to).y <= y) {
                for _ in 0..50 {
                    let middle = 0.5 * (from + to);
                    if (quad.eval(middle).y <= y) == starts_above { from = middle } else { to = middle }
                }
                found.push((quad.eval(from).x, if starts_above { 1 } else { -1 }));
            }
        }
    }
    found
}

/// The pixels of `region` that are on the wrong side. The encoder may move a curve by 0.002 texel.
fn wrong_pixels(engraving: &Engraving, region: Rect, size: u32, device: &Device) -> Vec<Point> {
    let (image, outlines) = (
        Bake::new(BakedMap::Inside, region, size).to_image(engraving, device).unwrap(),
        engraving.network().outlines(),
    );
    let slack_px = 0.005 * engraving.map().page().max_side() / f64::from(engraving.scene().grid);
    let pixels: Vec<_> = samples(&image, region).collect();
    let mut wrong = Vec::new();
    for row in pixels.chunks(image.width() as usize) {
        let crossings = crossings(outlines, row[0].0.y);
        let is_inside = |x: f64| {
            crossings.iter().filter(|crossing| crossing.0 < x).map(|crossing| crossing.1).sum::<i32>() != 0
        };
        wrong.extend(
            row.iter()
                .filter(|(at, value)| (value.x > 0.5) != is_inside(at.x))
                .map(|(at, _)| Point::new(at.x, at.y)),
        );
    }
    wrong.retain(|&point| outlines.iter().all(|segment| segment.nearest(point).distance(point) > slack_px));
    wrong
}

/// The joints that turn by a tenth of a degree to three degrees, with the normal there.
fn nearly_smooth_joints(network: &Network) -> Vec<(Point, Vec2)> {
    let joint = |pair: &[Segment]| {
        let [one, next] = [pair[0], pair[1]].map(Segment::to_quad);
        let [arriving, leaving] = [one.p2 - one.p1, next.p1 - next.p0].map(Vec2::normalize);
        let is_nearly_smooth = one.p2 == next.p0
            && arriving.dot(leaving) > 0.0
            && (0.002..0.05).contains(&arriving.cross(leaving).abs());
        is_nearly_smooth.then(|| (one.p2, (arriving + leaving).normalize().turn_90()))
    };
    network.outlines().windows(2).filter_map(joint).collect()
}

fn assert_sides_are_right(scene: Scene) {
    let engraving =
        Engraving::new(with(&scene, |scene| (scene.fills, scene.antialias) = (Fills::Raise, false))).unwrap();
    let (page, joints) = (engraving.map().page(), nearly_smooth_joints(engraving.network()));
    let texel_px = page.max_side() / f64::from(scene.grid);
    assert!(joints.len() >= 4);
    for device in devices() {
        assert_eq!(wrong_pixels(&engraving, page.to_rect(), 1024, &device), []);
        // Each bake on an adapter compiles its shader again.
        let count = if matches!(device, Device::Cpu) { 40 } else { 2 };
        for (&(joint, normal), texels) in
            joints.iter().take(count).flat_map(|joint| [-2.0, -0.05, 0.05, 2.0].map(|texels| (joint, texels)))
        {
            let region = Rect::from_center_size(
                joint + texels * texel_px * normal,
                (0.02 * texel_px, 0.02 * texel_px),
            );
            assert_eq!(wrong_pixels(&engraving, region, 32, &device), [], "{texels} texels from {joint}");
        }
    }
}

#[test]
fn random_shapes_with_nearly_smooth_joints_have_no_wrong_pixel() {
    let mut random = fastrand::Rng::with_seed(3);
    let blobs: Vec<BezPath> = (0..16)
        .map(|at| blob(Point::new(f64::from(at % 4 * 128 + 64), f64::from(at / 4 * 128 + 64)), &mut random))
        .collect();
    assert_sides_are_right(scene_of(512.0, &[], &blobs));
}

#[test]
fn a_whole_font_has_no_wrong_pixel() {
    let folder = tempfile::tempdir().unwrap();
    let font = folder.path().join("face.ttf");
    std::fs::write(&font, epaint_default_fonts::UBUNTU_LIGHT).unwrap();
    let characters: Vec<char> = ('!'..='~').chain('À'..='ÿ').collect();
    let lines: Vec<String> =
        characters.chunks(16).map(|line| line.iter().flat_map(|&letter| [letter, ' ']).collect()).collect();
    let scene = Scene::new(Source::Text { text: lines.join("\n"), font: font.to_str().map(String::from) });
    assert_sides_are_right(with(&scene, |scene| scene.width = Length::px(4.0)));
}

#[test]
fn a_map_from_the_first_release_has_no_wrong_pixel() {
    let scene = Scene::for_input(&fixture("map-1-areas.gvm")).unwrap();
    assert!(Engraving::new(scene.clone()).unwrap().encode_time().is_zero());
    assert_sides_are_right(scene);
}
