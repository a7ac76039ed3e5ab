//! The tracer against the networks from which its pictures were drawn.

mod command;
mod files;
mod measures;

use std::f32::consts::TAU;
use std::path::Path;

use fastrand::Rng;
use glam::Vec2;
use graver::generate::trace::{Graph, Lines, Options, Photograph, trace};
use graver::kurbo::ParamCurve;
use graver::{Error, Progress};
use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, GrayImage};

use crate::photographs::{Canvas, Line, asphalt, line, mud, plaster};
use measures::{Agreement, curves, degrees, junctions_found, points, vec2};

fn traced_with(image: impl Into<DynamicImage>, change: impl FnOnce(&mut Options)) -> Graph {
    let mut options = Options::default();
    change(&mut options);
    trace(&Photograph::from_image(image.into()), &options, &Progress::default()).unwrap()
}

fn traced(image: impl Into<DynamicImage>) -> Graph {
    traced_with(image, |_| ())
}

fn straight(width_px: f32, from: [f32; 2], to: [f32; 2]) -> Line {
    let (from, to) = (Vec2::from(from), Vec2::from(to));
    line(width_px, from.distance(to), |t| from.lerp(to, t))
}

/// Ink on paper, as a scanner gives it.
fn scan(width: i32, height: i32, lines: &[Line]) -> GrayImage {
    let mut canvas = Canvas::new(width, height, 0.93);
    canvas.draw(lines, |line, _| (line.width_px, 0.85));
    canvas.blur(1);
    canvas.add_noise(&mut Rng::with_seed(1), 0.01);
    canvas.to_image()
}

#[track_caller]
fn assert_close(graph: &Graph, lines: &[Line], case: &str) {
    let agreement = Agreement::new(graph, lines);
    assert!(agreement.is_close(), "{case}: {agreement:?}");
}

#[test]
fn centrelines_and_junctions_survive_noise_grain_blur_gaps_and_uneven_light() {
    let (mut found, mut drawn, mut reported, mut worst_px) = (0, 0, 0, 0.0_f32);
    for seed in 0..6 {
        let (canvas, truth) = plaster(512, 384, seed);
        let graph = traced(canvas.to_image());
        assert_close(&graph, &truth.lines, &format!("seed {seed}"));
        worst_px = worst_px.max(Agreement::new(&graph, &truth.lines).mean_px);
        found += junctions_found(&graph, &truth.junctions);
        drawn += truth.junctions.len();
        reported += graph.statistics().junctions;
    }
    println!("plaster: {worst_px:.2} px at worst; {found} of {drawn} junctions right, {reported} reported");
    assert!(100 * found >= 95 * drawn.max(reported));
}

#[test]
fn cracks_are_told_from_stones_stains_shadows_and_paint() {
    let score = |seed: u64| {
        let (canvas, lines) = asphalt(480, 320, seed);
        Agreement::new(&traced(canvas.to_image()), &lines).f1()
    };
    let scores: Vec<f32> = (0..8).map(score).collect();
    let mean = scores.iter().sum::<f32>() / scores.len() as f32;
    println!("asphalt: mean F1 {mean:.3} of {scores:.2?}");
    assert!(mean >= 0.8);
}

#[test]
fn the_manuals_picture_gives_the_cracks_that_it_was_drawn_from() {
    let (image, lines) = manuals_picture();
    let graph = traced(image);
    println!("mud: {:.3?}", Agreement::new(&graph, &lines));
    assert_close(&graph, &lines, "mud");
}

fn manuals_picture() -> (DynamicImage, Vec<Line>) {
    let (image, lines) = mud(720, 480, 3);
    (image.into(), lines)
}

#[test]
#[ignore = "writes docs/images/mud.jpg"]
fn draw_mud() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/images/mud.jpg");
    let mut bytes = Vec::new();
    manuals_picture().0.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, 85)).unwrap();
    assert!(bytes.len() < 150_000, "{} bytes", bytes.len());
    std::fs::write(path, bytes).unwrap();
}

#[test]
fn a_pen_drawing_keeps_its_ring_crossing_fork_corner_and_parallel_strokes() {
    for width_px in [1.5, 3.0, 6.0] {
        let lines = [
            line(width_px, 260.0, |t| Vec2::new(60.0, 60.0) + 40.0 * Vec2::from_angle(TAU * t)),
            straight(width_px, [130.0, 20.0], [210.0, 100.0]),
            straight(width_px, [130.0, 95.0], [210.0, 25.0]),
            straight(width_px, [235.0, 30.0], [305.0, 30.0]),
            straight(width_px, [270.0, 30.0], [262.0, 100.0]),
            straight(width_px, [25.0, 130.0], [35.0, 210.0]),
            straight(width_px, [35.0, 210.0], [105.0, 195.0]),
            line(width_px, 260.0, |t| Vec2::new(125.0 + 175.0 * t, 145.0 + 16.0 * (2.5 * TAU * t).sin())),
            straight(width_px, [135.0, 195.0], [300.0, 200.0]),
            straight(width_px, [135.0, 195.0 + 3.0 * width_px + 2.0], [300.0, 200.0 + 3.0 * width_px + 2.0]),
        ];
        let (graph, case) = (traced(scan(320, 240, &lines)), format!("a pen of {width_px} px"));
        assert_close(&graph, &lines, &case);
        assert_eq!(degrees(&graph), [[1; 15].as_slice(), &[2, 3, 4]].concat(), "{case}");
        let to_corner = graph.edges().iter().flat_map(points).map(|at| at.distance(Vec2::new(35.0, 210.0)));
        let miss_px = to_corner.fold(f32::MAX, f32::min);
        assert!(miss_px < 1.0, "{case}: {miss_px} px from the corner");
    }
}

#[test]
fn a_star_keeps_its_points_and_cross_hatching_its_every_mesh() {
    let tip = |index: u8| Vec2::splat(80.0) + 65.0 * Vec2::from_angle(0.4 * TAU * f32::from(index));
    let mut lines: Vec<Line> =
        (0..5).map(|index| straight(3.0, tip(index).into(), tip(index + 1).into())).collect();
    for offset in (0..7).map(|index| 16.0 * index as f32) {
        lines.push(straight(2.0, [175.0 + offset, 12.0], [185.0 + offset, 148.0]));
        lines.push(straight(2.0, [160.0, 34.0 + offset], [300.0, 29.0 + offset]));
    }
    let graph = traced(scan(320, 160, &lines));
    assert_close(&graph, &lines, "star and hatching");
    assert_eq!(degrees(&graph), [[1; 28].as_slice(), &[4; 5 + 49]].concat());
    for tip in (0..5).map(tip) {
        assert!(graph.edges().iter().flat_map(points).any(|at| at.distance(tip) < 2.0), "{tip}");
    }
}

#[test]
fn a_faint_zigzag_is_followed_from_where_it_is_plain() {
    let zigzag = |t: f32| Vec2::new(10.0 + 300.0 * t, 55.0 + 16.0 * ((22.0 * t).fract() - 0.5).abs());
    let lines = [line(2.0, 460.0, zigzag)];
    let mut canvas = Canvas::new(320, 120, 0.6);
    canvas.draw(&lines, |line, index| (line.width_px, if index < 100 { 0.6 } else { 0.24 }));
    canvas.add_noise(&mut Rng::with_seed(6), 0.06);
    let graph = traced(canvas.to_image());
    let agreement = Agreement::new(&graph, &lines);
    assert!(agreement.f1() > 0.9 && graph.edges().len() == 1, "{agreement:?}");
}

#[test]
fn a_faint_shortcut_across_a_bend_makes_no_loop() {
    let lines = [straight(3.0, [15.0, 20.0], [80.0, 90.0]), straight(3.0, [80.0, 90.0], [145.0, 20.0])];
    let mut canvas = Canvas::new(160, 120, 0.6);
    canvas.draw(&lines, |line, _| (line.width_px, 0.4));
    canvas.draw(&[straight(3.0, [67.0, 74.0], [93.0, 74.0])], |line, _| (line.width_px, 0.2));
    canvas.add_noise(&mut Rng::with_seed(9), 0.02);
    assert_eq!(degrees(&traced(canvas.to_image())), [1, 1]);
}

#[test]
fn a_line_with_a_highlight_down_its_middle_is_one_line() {
    let [lines, highlight] = [13.0, 4.0].map(|width_px| [straight(width_px, [-9.0, 40.0], [409.0, 75.0])]);
    let [mut canvas, mut gloss] = [0.6, 1.0].map(|value| Canvas::new(400, 120, value));
    canvas.draw(&lines, |line, _| (line.width_px, 0.25));
    gloss.draw(&highlight, |line, _| (line.width_px, 0.22));
    canvas.change(|at, value| value / gloss.at(at));
    canvas.blur(2);
    canvas.add_noise(&mut Rng::with_seed(7), 0.01);
    let graph = traced(canvas.to_image());
    let agreement = Agreement::new(&graph, &lines);
    assert!(agreement.mean_px < 0.5 && graph.edges().len() == 1, "{agreement:?}");
}

#[test]
fn edges_report_their_width_and_strength() {
    let lines = [(3.0, 30.0), (6.0, 80.0), (10.0, 130.0)]
        .map(|(width_px, y)| straight(width_px, [20.0, y], [220.0, y + 9.0]));
    let mut canvas = Canvas::new(240, 170, 0.8);
    canvas.draw(&lines, |line, _| (line.width_px, if line.width_px == 6.0 { 0.3 } else { 0.8 }));
    let mut edges = traced(canvas.to_image()).edges().to_vec();
    edges.sort_by(|one, other| points(one)[0].y.total_cmp(&points(other)[0].y));
    assert_eq!(edges.len(), 3);
    for (edge, line) in edges.iter().zip(&lines) {
        assert!((edge.width_px - f64::from(line.width_px)).abs() < 1.0, "{} px", edge.width_px);
    }
    assert!(edges[1].strength < 0.6 * edges[0].strength.min(edges[2].strength));
}

#[test]
fn the_border_and_the_edges_of_objects_are_not_lines() {
    let lines = [straight(3.0, [20.0, 200.0], [300.0, 215.0])];
    for (ground, object, noise) in [(0.7, 0.2, 0.02), (0.35, 0.9, 0.02), (0.9, 0.1, 0.0), (0.45, 0.8, 0.06)] {
        let mut canvas = Canvas::new(320, 240, ground);
        canvas.change(|at, value| {
            let in_disc = at.distance(Vec2::new(85.0, 90.0)) < 55.0;
            let in_square =
                Vec2::from_angle(0.3).rotate(at - Vec2::new(235.0, 95.0)).abs().max_element() < 45.0;
            let in_frame = at.min(Vec2::new(320.0, 240.0) - at).min_element() < 3.0;
            if in_frame {
                0.05
            } else if in_disc || in_square {
                object
            } else {
                value
            }
        });
        canvas.draw(&lines, |line, _| (line.width_px, 0.5));
        canvas.blur(2);
        canvas.add_noise(&mut Rng::with_seed(2), noise);
        let graph = traced(canvas.to_image());
        assert_close(&graph, &lines, &format!("{object} on {ground}"));
        assert_eq!(graph.edges().len(), 1);
    }
}

#[test]
fn the_ringing_along_an_edge_is_no_line() {
    let mut canvas = Canvas::new(240, 160, 0.0);
    canvas.change(|at, _| match at.y + 0.2 * at.x {
        ..60.0 => 0.05,
        60.0..64.0 => 0.66,
        64.0..67.0 => 0.55,
        _ => 0.6,
    });
    canvas.blur(1);
    canvas.add_noise(&mut Rng::with_seed(8), 0.01);
    assert_eq!(traced_with(canvas.to_image(), |options| options.lines = Lines::Dark).edges().len(), 0);
}

#[test]
fn grain_and_gradients_alone_give_no_lines() {
    let random = &mut Rng::with_seed(3);
    let [mut grainy, mut ramp] = [0.5; 2].map(|value| Canvas::new(320, 240, value));
    grainy.mottle(random, 2.5, |grain| 1.0 + 0.2 * grain);
    grainy.add_noise(random, 0.04);
    ramp.change(|at, _| 0.3 + at.dot(Vec2::new(3e-4, 1e-4)));
    for (name, canvas) in [("grain", grainy), ("ramp", ramp)] {
        assert_eq!(traced(canvas.to_image()).edges().len(), 0, "{name}");
    }
}

#[test]
fn bright_lines_are_recognised_and_either_kind_can_be_asked_for() {
    let (mut canvas, truth) = plaster(256, 192, 7);
    canvas.change(|_, value| 1.0 - value);
    let graph = traced(canvas.to_image());
    assert_eq!(graph.lines(), Lines::Bright);
    assert_close(&graph, &truth.lines, "inverted");

    let [dark, bright] = [40.0, 100.0].map(|y| [straight(3.0, [15.0, y], [185.0, y + 12.0])]);
    let mut canvas = Canvas::new(200, 150, 0.5);
    canvas.draw(&bright, |line, _| (line.width_px, 0.5));
    canvas.change(|_, value| 1.0 - value);
    canvas.draw(&dark, |line, _| (line.width_px, 0.5));
    for (kind, lines) in [(Lines::Dark, dark), (Lines::Bright, bright)] {
        assert_close(&traced_with(canvas.to_image(), |options| options.lines = kind), &lines, kind.name());
    }
}

#[test]
fn the_line_width_reaches_lines_too_wide_for_the_default() {
    let lines = [straight(44.0, [-20.0, 110.0], [340.0, 130.0])];
    let precision = |line_width| {
        let graph = traced_with(scan(320, 240, &lines), |options| options.line_width = line_width);
        Agreement::new(&graph, &lines).precision
    };
    assert!(precision(Some([30.0, 60.0])) > 0.97 && precision(Some([1.0, 4.0])) < 0.1);
}

#[test]
fn more_sensitivity_finds_fainter_lines() {
    let lines: Vec<Line> = (1..=8)
        .map(|row| straight(3.0, [10.0, 30.0 * row as f32], [190.0, 30.0 * row as f32 + 8.0]))
        .collect();
    let mut canvas = Canvas::new(200, 280, 0.6);
    canvas.draw(&lines, |line, _| (line.width_px, 0.015 * (line.points[0].y / 90.0).exp()));
    canvas.add_noise(&mut Rng::with_seed(4), 0.04);
    let recalls = [0.0, 0.5, 1.0].map(|sensitivity| {
        Agreement::new(&traced_with(canvas.to_image(), |options| options.sensitivity = sensitivity), &lines)
            .recall
    });
    assert!(recalls[0] > 0.1 && recalls.windows(2).all(|pair| pair[1] > pair[0] + 0.1), "{recalls:?}");
}

#[test]
fn curves_meet_exactly_at_nodes_and_cross_nowhere() {
    let rough = traced_with(asphalt(240, 160, 1).0.to_image(), |options| options.sensitivity = 1.0);
    for graph in [traced(plaster(256, 192, 8).0.to_image()), rough] {
        let mut arms = vec![0; graph.nodes().len()];
        for edge in graph.edges() {
            let mut pen = graph.nodes()[edge.nodes[0]].position;
            for curve in curves(edge) {
                assert_eq!(curve.start(), pen);
                pen = curve.end();
            }
            assert_eq!(pen, graph.nodes()[edge.nodes[1]].position);
            edge.nodes.into_iter().for_each(|node| arms[node] += 1);
        }
        assert!(arms.contains(&3) && graph.nodes().iter().map(|node| node.degree).eq(arms));
        let runs: Vec<Vec<Vec2>> = graph.edges().iter().map(points).collect();
        let steps: Vec<[Vec2; 2]> = runs.iter().flat_map(|run| run.array_windows().copied()).collect();
        let parts =
            |[a, b]: [Vec2; 2], [c, d]: [Vec2; 2]| (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0;
        for (index, &one) in steps.iter().enumerate() {
            let crosses = |&other: &[Vec2; 2]| {
                one[0].distance_squared(other[0]) < 16.0 && parts(one, other) && parts(other, one)
            };
            assert!(!steps[..index].iter().any(crosses), "at {}", one[0]);
        }
        assert!(graph.nodes().iter().all(|node| vec2(node.position).min_element() >= 0.0));
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let image = plaster(300, 280, 9).0.to_image();
    let [one, five] = [1, 5].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| traced(image.clone()))
    });
    assert!(one.edges().len() > 10 && one == five);
}

#[test]
fn tiny_and_narrow_pictures_stay_on_their_page_under_any_options() {
    let mut random = Rng::with_seed(5);
    for (width, height) in [(0, 0), (1, 1), (2, 3), (1, 90), (90, 2), (7, 7), (33, 31), (300, 5)] {
        let image = GrayImage::from_fn(width, height, |_, _| [255 * random.u8(..2)].into());
        for line_width in [None, Some([1e-9, 1e-9]), Some([1.0, 1e300]), Some([1e300, 1e300])] {
            let graph = traced_with(image.clone(), |options| {
                (options.line_width, options.sensitivity) = (line_width, 1.0);
            });
            let page = Vec2::new(width as f32, height as f32);
            assert_eq!(vec2(graph.page().to_vec2().to_point()), page);
            assert!(graph.edges().iter().flat_map(points).all(|at| at.clamp(Vec2::ZERO, page) == at));
        }
    }
}

#[test]
fn progress_runs_to_its_end_and_can_be_cancelled() {
    let (photograph, progress) =
        (Photograph::from_image(plaster(128, 128, 0).0.to_image().into()), Progress::default());
    trace(&photograph, &Options::default(), &progress).unwrap();
    assert_eq!(progress.share(), Some(1.0));
    progress.cancel();
    assert!(matches!(trace(&photograph, &Options::default(), &progress), Err(Error::Cancelled)));
}
