//! What layers, varying widths and patterns cost in a frame.

use graver::Pattern;
use graver::curves::{Network, Segment};
use graver::gpu::Gpu;
use graver::scene::{Aim, Engraving, Example, Layer, Length, Scene, Source, Stroke};

use super::frames::{ROUNDS, frame};
use super::{DRAWINGS, Target, encoding, medians, print_row};

/// The same curves in four columns and two rows, each block a layer.
fn side_by_side(scene: &Scene, network: &Network) -> Scene {
    let block = |segment: &Segment| {
        let at = segment.to_quad().p1;
        (at.x / 128.0).clamp(0.0, 3.0) as usize + 4 * usize::from(at.y > 256.0)
    };
    let layer = |index: usize| {
        let strokes = network.strokes().iter().copied().filter(|segment| block(segment) == index).collect();
        Layer::new(Source::Network(Network::from_strokes(network.page(), strokes).into()))
    };
    let mut layered = scene.clone();
    layered.set_layers((0..8).map(layer).collect(), 0);
    layered.change_layers(|layer| layer.cut = scene.cut());
    layered
}

/// The same curves, each from a half to one and a half times as wide.
fn with_widths(scene: &Scene, network: &Network) -> Scene {
    let (mut random, width_px) =
        (fastrand::Rng::with_seed(1), 2.0 * scene.width.to_px(network.page()) as f32);
    let stroke = |path: &[Segment]| {
        let widths = vec![width_px * (0.5 + random.f32()); path.len() + 1];
        Stroke::new(path.into()).with_widths(widths).unwrap()
    };
    let mut varied = scene.clone();
    (varied.source, varied.shaping.stroke_widths) = (Source::Blank(network.page()), true);
    varied.edits.drawn =
        network.strokes().chunk_by(|one, next| one.to_quad().p2 == next.to_quad().p0).map(stroke).collect();
    varied
}

pub fn targets(gpu: &Gpu) {
    for (name, drawing) in DRAWINGS {
        let plain = Engraving::new(drawing(512.0)).unwrap();
        let (scene, network) = (plain.scene(), plain.network());
        let (widths, mut beaded) = (with_widths(scene, network), scene.clone());
        let mut tapered = widths.clone();
        (tapered.shaping.taper, beaded.shaping.pattern) = (Some(Length::percent(15.0)), Some(Pattern::Beads));
        let cases = [
            ("eight layers, against one", side_by_side(scene, network), Target::AtMost(1.3)),
            ("stroke widths, against one width", widths.clone(), Target::AtMost(1.3)),
            ("the same with tapers", tapered, Target::AtMost(1.3)),
            ("beads, against a plain cut", beaded, Target::None),
        ];
        // The close-up is of a curve, and not of bare surface.
        let on_curve = network.strokes()[network.strokes().len() / 2].to_quad().p0;
        for (view, zoom, pitch) in [("zoom 1", 1.0, 0.0), ("zoom 16", 16.0, 0.0), ("grazing", 1.0, -70.0)] {
            let aimed = |scene: &Scene| {
                frame(gpu, scene, |scene| {
                    (scene.camera.zoom, scene.camera.orbit_degrees) = (zoom, [0.0, pitch]);
                    scene.camera.aim =
                        if zoom > 1.0 { Aim::Page([on_curve.x, on_curve.y]) } else { Aim::Object };
                })
            };
            let times = medians(
                ROUNDS,
                [scene].into_iter().chain(cases.iter().map(|case| &case.1)).map(aimed).collect(),
            );
            for ((what, _, target), time) in cases.iter().zip(&times[1..]) {
                print_row(what, &format!("{name}, {view}"), [*time, times[0]], "ms", *target);
            }
        }
        let swept = Engraving::new(widths).unwrap();
        let times = medians(7, vec![encoding::encoding(&swept), encoding::encoding(&plain)]);
        print_row(
            "encoding stroke widths, against one width",
            name,
            [times[0], times[1]],
            "ms",
            Target::None,
        );
    }
    let examples = [Example::Coin, Example::Leather, Example::Hull, Example::Inscription];
    let times = medians(
        7,
        [Example::Lettering]
            .iter()
            .chain(&examples)
            .map(|example| frame(gpu, &super::support::without_depth(*example), |_| {}))
            .collect(),
    );
    for (example, time) in examples.iter().zip(&times[1..]) {
        print_row(
            "a layered example, against `lettering`",
            example.name(),
            [*time, times[0]],
            "ms",
            Target::None,
        );
    }
}
