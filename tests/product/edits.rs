//! Drawing, erasing and growth, which encode only what they touch.

use graver::Method;
use graver::curves::Segment;
use graver::export::{Bake, BakedMap, Device};
use graver::gpu::Renderer;
use graver::kurbo::{Line, ParamCurveArclen, Point, QuadBez, Vec2};
use graver::scene::{Engraving, Fills, Length, Scene, Stroke};

use crate::drawings::{cracks, scene_of, waves};
use crate::support::{GPU, path, render, rms_difference, with};

const SIDE: f64 = 200.0;

fn edit_at_random(scene: &mut Scene, engraving: &Engraving, random: &mut fastrand::Rng) {
    let mut step = |length: f64| length * Vec2::new(random.f64() - 0.5, random.f64() - 0.5);
    let (anywhere, bend, on) =
        (Point::new(0.5 * SIDE, 0.5 * SIDE) + step(1.1 * SIDE), step(40.0), step(60.0));
    // Many strokes carry on from the end of a curve that is there already.
    let curves = engraving.network().strokes();
    let start =
        random.choice(curves).filter(|_| random.bool()).map_or(anywhere, |segment| segment.to_quad().p2);
    match random.u32(..8) {
        0 => scene.edits.growth = (2.0 * random.f64()).min(1.0),
        1 => drop(scene.edits.drawn.pop()),
        2 | 3 => scene.edits.erase(engraving.source_network(), start, 4.0),
        4 => scene.edits.drawn.push(Stroke::new(vec![Segment::Line(Line::new(start, start + on))])),
        _ => scene.edits.drawn.push(Stroke::new(vec![Segment::Quad(QuadBez::new(
            start,
            start + bend,
            start + on,
        ))])),
    }
}

#[test]
fn after_any_edits_the_map_decodes_as_a_fresh_one() {
    let badge = with(&scene_of(SIDE, &[path("M5 5L190 60")], &[path("M40 40H150V120H40Z")]), |scene| {
        scene.fills = Fills::Raise
    });
    let tiled = with(&cracks(SIDE), |scene| scene.tile = true);
    let (exact, classic) = (
        with(&waves(SIDE), |scene| scene.method = Method::Exact),
        with(&waves(SIDE), |scene| scene.method = Method::Classic),
    );
    for (seed, scene) in (0..).zip([cracks(SIDE), waves(SIDE), badge, tiled, exact, classic]) {
        let (mut scene, mut random) = (
            with(&scene, |scene| (scene.grid, scene.width) = (180, Length::px(3.0))),
            fastrand::Rng::with_seed(seed),
        );
        let mut engraving = Engraving::new(scene.clone()).unwrap();
        let bake = Bake::new(BakedMap::Normal, engraving.network().page().to_rect(), 250);
        let normals = |engraving: &Engraving| bake.to_image(engraving, &Device::Cpu).unwrap();
        let (untouched, mut in_place) = (normals(&engraving), 0);
        for step in 0..18 {
            edit_at_random(&mut scene, &engraving, &mut random);
            let before = std::ptr::from_ref(engraving.map());
            engraving.update(scene.clone()).unwrap();
            in_place += usize::from(std::ptr::eq(before, engraving.map()));
            if step % 3 == 2 {
                let fresh = Engraving::new(scene.clone()).unwrap();
                assert!(normals(&engraving) == normals(&fresh), "seed {seed}, step {step}");
                let counts = |engraving: &Engraving| engraving.map().statistics();
                assert_eq!(
                    (counts(&engraving).cut_cells, counts(&engraving).list_cells),
                    (counts(&fresh).cut_cells, counts(&fresh).list_cells)
                );
            }
        }
        assert!(normals(&engraving) != untouched);
        assert!(
            in_place > 12 || scene.method == Method::Classic,
            "seed {seed} was edited in place {in_place} times"
        );
    }
}

#[test]
fn the_gpu_catches_up_on_edits() {
    let (mut scene, mut random) = (
        with(&cracks(SIDE), |scene| (scene.grid, scene.width) = (300, Length::px(3.0))),
        fastrand::Rng::with_seed(9),
    );
    let (mut engraving, mut renderer) = (Engraving::new(scene.clone()).unwrap(), Renderer::new(&GPU));
    let first = renderer.picture(&engraving, [160; 2], 1).unwrap();
    for step in 0..24 {
        edit_at_random(&mut scene, &engraving, &mut random);
        engraving.update(scene.clone()).unwrap();
        if step % 4 != 0 {
            renderer.picture(&engraving, [160; 2], 1).unwrap();
        }
    }
    let last = renderer.picture(&engraving, [160; 2], 1).unwrap();
    assert!(last == render(&scene, 160, 1) && rms_difference(&first, &last) > 2.0);
}

#[test]
fn growth_adds_curves_in_order_and_the_eraser_takes_whole_paths() {
    let mut scene = scene_of(100.0, &[path("M10 10H50V30"), path("M10 80H50")], &[]);
    let mut engraving = Engraving::new(scene.clone()).unwrap();
    for (growth, end) in [(0.2, (30.0, 10.0)), (0.5, (50.0, 20.0)), (0.9, (40.0, 80.0))] {
        let grown = engraving.updated(with(&scene, |scene| scene.edits.growth = growth)).unwrap();
        let quads: Vec<QuadBez> = grown.network().strokes().iter().map(|segment| segment.to_quad()).collect();
        assert!((quads.iter().map(|quad| quad.arclen(1e-9)).sum::<f64>() - 100.0 * growth).abs() < 1e-6);
        assert!(quads.last().unwrap().p2.distance(end.into()) < 1e-6);
    }
    scene.edits.erase(engraving.source_network(), Point::new(52.0, 25.0), 3.0);
    engraving.update(scene).unwrap();
    assert_eq!(engraving.network().strokes(), [Segment::Line(Line::new((10.0, 80.0), (50.0, 80.0)))]);
}
