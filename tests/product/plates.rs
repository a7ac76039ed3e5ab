//! The page as a plate: its relief against closed forms and the decoder, and its shapes.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use graver::export::{Export, PlateShape, Solid};
use graver::kurbo::Point;
use graver::scene::{Engraving, Fills, Length, Scene};
use graver::{Error, Pattern, Profile, Progress, Setting};

use crate::drawings::{cracks, scene_of};
use crate::solids::{
    Triangle, crossings, is_watertight, normal, quantile, scatter, solid, triangles, volume,
};
use crate::support::{path, with};

/// With a millimetre to the px, and within 0.02 of them.
fn plate(scene: &Scene, change: impl FnOnce(&mut Export)) -> Solid {
    let plate = solid(scene, |export| {
        (export.plate_size, export.deviation) = (Some(Length::mm(100.0)), Some(Length::mm(0.02)));
        change(export)
    });
    assert!(is_watertight(&triangles(&plate)));
    plate
}

fn top(solid: &Solid) -> Vec<Triangle> {
    triangles(solid).into_iter().filter(|corners| corners.iter().all(|corner| corner.z > 0.0)).collect()
}

/// A V that is 5 px to its rim and 2.5 deep.
fn grooves(data: &str) -> Scene {
    with(&scene_of(100.0, &[path(data)], &[]), |scene| (scene.grid, scene.width) = (100, Length::px(5.0)))
}

#[test]
fn edges_lie_on_the_creases_so_few_triangles_give_true_walls() {
    let scene = with(&cracks(200.0), |scene| (scene.grid, scene.width) = (200, Length::px(5.0)));
    let segments = Engraving::new(scene.clone()).unwrap().network().strokes().to_vec();
    let top = top(&plate(&scene, |_| {}));
    assert!(top.len() < 12 * segments.len(), "{} triangles for {} segments", top.len(), segments.len());
    let (mut worst_mm, mut walls, mut tilted) = (0.0_f64, 0, 0);
    for (point, face) in scatter(&top, 20_000) {
        let at = Point::new(2.0 * point.x, 200.0 - 2.0 * point.y);
        let away = segments
            .iter()
            .map(|segment| at - segment.nearest(at))
            .min_by(|a, b| a.hypot2().total_cmp(&b.hypot2()))
            .unwrap();
        worst_mm = worst_mm.max((point.z - 2.0 - 0.25 * away.length().min(5.0)).abs());
        if away.length() < 5.0 {
            let truth = (DVec2::new(-away.x, away.y).normalize() * 0.5).extend(1.0);
            (walls, tilted) =
                (walls + 1, tilted + usize::from(normal(face).angle_between(truth).to_degrees() > 5.0));
        }
    }
    assert!(worst_mm < 0.02 && tilted < walls / 50, "{worst_mm} mm, {tilted} of {walls}");
}

#[test]
fn every_kind_of_cut_is_within_the_deviation_of_the_decoder() {
    let curves = with(
        &scene_of(100.0, &[path("M-9 20Q50 70 80 20M30 10L60 60")], &[path("M20 70H80Q50 110 20 70Z")]),
        |scene| (scene.grid, scene.width, scene.fills) = (100, Length::px(5.0), Fills::Raise),
    );
    let changes: [fn(&mut Scene); 7] = [
        |scene| scene.profile = Profile::Bead,
        |scene| scene.profile = Profile::StitchWelt,
        |scene| (scene.profile, scene.tile) = (Profile::Channel, true),
        |scene| (scene.profile, scene.shaping.taper) = (Profile::Ditch, Some(Length::px(30.0))),
        |scene| (scene.profile, scene.shaping.pattern) = (Profile::UGroove, Some(Pattern::Rope)),
        |scene| (scene.shaping.v_carve_degrees, scene.fills) = (Some(120.0), Fills::Sink),
        |scene| *scene = crate::layers::mixed(),
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let scene = with(&curves, change);
        let engraving = Engraving::new(with(&scene, |scene| scene.method = graver::Method::Exact)).unwrap();
        let (sampler, top) =
            (engraving.sampler(), top(&plate(&scene, |export| export.deviation = Some(Length::mm(0.1)))));
        let height = |at: DVec2| sampler.at(Point::new(at.x, 100.0 - at.y)).height_px;
        let corner = top.iter().flatten().find(|corner| corner.truncate() == DVec2::ZERO).unwrap();
        let level = corner.z - height(DVec2::splat(1e-4));
        let error = |(point, _): (DVec3, Triangle)| {
            // A steep wall may stand half of the deviation to one side.
            let around = (0..16)
                .map(|step| height(point.truncate() + 0.05 * DVec2::from_angle(f64::from(step) * PI / 8.0)));
            let (low, high) =
                around.fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)));
            let own = point.z - level;
            if (low..=high).contains(&own) { 0.0 } else { (own - height(point.truncate())).abs() }
        };
        let error = quantile(scatter(&top, 20_000).into_iter().map(error), 0.999);
        assert!(error < 0.1, "case {index}: {error}");
    }
}

#[test]
fn shapes_have_their_areas() {
    // The groove takes 12.5 mm² for its 40 mm, and a cone at its ends.
    let (scene, groove) = (grooves("M30 50H70"), 500.0 + PI * 25.0 * 2.5 / 3.0);
    let area = |change: fn(&mut Export)| {
        let plate = plate(&scene, change);
        assert!(plate.warnings().is_empty() && crossings(&triangles(&plate)) == 0, "{:?}", plate.warnings());
        (volume(&triangles(&plate)) + groove) / 4.5
    };
    let areas = [
        (area(|_| {}), 1e4),
        (area(|export| export.plate.margin = Some(Length::mm(5.0))), 110.0 * 110.0),
        (area(|export| export.plate.corner_radius = Some(Length::mm(20.0))), 1e4 - (4.0 - PI) * 400.0),
        (area(|export| export.plate.shape = PlateShape::Disc), PI * 2500.0),
        (area(|export| export.plate.shape = PlateShape::Outline), 16.0 * 40.0 + PI * 64.0),
        // The lug has a radius of 10, and its centre lies 5 above the edge.
        (
            area(|export| export.plate.hole = Some(Length::mm(10.0))),
            1e4 + 200.0 * PI / 3.0 + 5.0 * 75_f64.sqrt() - 25.0 * PI,
        ),
    ];
    for (found, truth) in areas {
        assert!((found - truth).abs() < 4.0, "{found} for {truth}");
    }
    let apart = plate(&grooves("M10 10H20M80 80H90"), |export| export.plate.shape = PlateShape::Outline);
    assert!(apart.warnings()[0].contains("2 pieces"));
}

#[test]
fn a_mould_fits_its_plate_face_to_face() {
    let scene = grooves("M20 -9V60H70");
    let mould = plate(&scene, |export| (export.plate.mirror, export.plate.negative) = (true, true));
    let engraving = Engraving::new(scene).unwrap();
    let sampler = engraving.sampler();
    for (point, _) in scatter(&top(&mould), 2000) {
        let cast = sampler.at(Point::new(100.0 - point.x, 100.0 - point.y)).height_px;
        assert!((point.z - 2.0 + cast).abs() < 0.025, "{point}");
    }
}

#[test]
fn too_fine_a_deviation_is_refused_with_a_coarser_one() {
    let scene = with(&grooves("M0 10H100M0 30H100M0 50H100M0 70H100M0 90H100"), |scene| {
        (scene.profile, scene.shaping.pattern) = (Profile::Bead, Some(Pattern::Beads))
    });
    let (engraving, mut export) = (Engraving::new(scene).unwrap(), Export::default());
    export.deviation = Some(Length::mm(1e-4));
    let error = export.solid(&engraving, &Progress::default()).unwrap_err();
    assert_eq!(error.settings(), [Setting::Deviation]);
    let suggested: f64 =
        error.remedy().unwrap().split(' ').find_map(|word| word.strip_suffix("mm")?.parse().ok()).unwrap();
    assert!((2e-4..0.01).contains(&suggested), "{error}");

    let (progress, folder) = (Progress::default(), tempfile::tempdir().unwrap());
    progress.cancel();
    let cancelled = Export::default().save(
        &engraving,
        &graver::export::Device::Cpu,
        &folder.path().join("a.obj"),
        &progress,
    );
    assert!(matches!(cancelled, Err(Error::Cancelled)) && folder.path().read_dir().unwrap().count() == 0);
}
