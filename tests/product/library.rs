//! What a program that embeds the library relies on.

use std::sync::Arc;

use glam::{DVec2, Vec3};
use graver::curves::Network;
use graver::kurbo::{BezPath, Circle, Point, Shape, Size};
use graver::scene::{Engraving, Example, Fills, Length, Material, Model, Scene, Source};
use graver::{Cut, Error, Progress, Setting, Settings, encode};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::drawings::scene_of;
use crate::support::{normal_of, path, with};

const CENTRE: Point = Point::new(32.0, 32.0);

fn cut(width_px: f64, depth_px: f64) -> Cut {
    let mut cut = Cut::default();
    (cut.width, cut.depth) = (Length::px(width_px), Some(Length::px(depth_px)));
    cut
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_map_alone_gives_the_closed_form_of_a_ring(
        radius in 10.0..20.0_f64,
        width in 2.0..6.0_f64,
        steepness in -1.0..1.0_f64,
        points in prop::collection::vec((0.0..64.0, 0.0..64.0).prop_map(Point::from), 200),
    ) {
        let ring = Network::from_paths(Size::new(64.0, 64.0), &[Circle::new(CENTRE, radius).to_path(1e-6)], &[]).unwrap();
        let mut settings = Settings::new(6.0);
        settings.grid = 64;
        let map = encode(&ring, &settings).unwrap();
        let sampler = map.sampler(&cut(width, steepness * width)).unwrap();
        // The encoder bounds the gradient's angle, and the distance by that angle over half a texel.
        let radians = settings.tolerance_degrees.to_radians();
        for point in points {
            let (outward, sample) = (point - CENTRE, sampler.at(point));
            let signed_px = outward.length() - radius;
            prop_assert!((sample.height_px - steepness * (signed_px.abs().min(width) - width)).abs() <= 0.5 * radians);
            prop_assert!((sample.distance_px - signed_px.abs().min(width)).abs() <= 0.5 * radians);
            if signed_px.abs().min((signed_px.abs() - width).abs()) > 0.5 * radians {
                let slope = DVec2::new(outward.x, outward.y).normalize() * steepness * signed_px.signum() * f64::from(signed_px.abs() < width);
                prop_assert!(Vec3::from(sample.normal).as_dvec3().distance(normal_of(slope)) <= radians);
            }
        }
    }

    #[test]
    fn a_stored_map_with_any_byte_changed_is_refused(place in any::<prop::sample::Index>(), flipped in 1..=255_u8) {
        let mut bytes = std::fs::read(crate::support::fixture("map-1.gvm")).unwrap();
        *place.get_mut(&mut bytes) ^= flipped;
        let is_refused = matches!(Engraving::from_gvm(&bytes, "map"), Err(Error::Read { .. }));
        prop_assert!(is_refused);
    }
}

#[test]
fn an_engraving_is_sampled_inside_areas_off_its_page_and_on_its_copies() {
    let scene = with(&scene_of(64.0, &[], &[path("M10 10H50V50H10Z")]), |scene| {
        scene.set_cut(cut(4.0, 3.0));
        scene.fills = Fills::Sink;
    });
    let at = |scene: &Scene, x: f64| {
        let sample = Engraving::new(scene.clone()).unwrap().sampler().at(Point::new(x, 30.0));
        (sample.height_px, sample.inside)
    };
    assert_eq!(
        [30.0, 5.0, 94.0, f64::NAN].map(|x| at(&scene, x)),
        [(-3.0, true), (0.0, false), (0.0, false), (0.0, false)]
    );
    assert_eq!(at(&with(&scene, |scene| scene.placement.repeat = true), 94.0), (-3.0, true));
}

#[test]
fn a_map_gives_its_texels_and_refuses_a_cut_past_its_reach() {
    let engraving = Engraving::new(Example::Lettering.scene()).unwrap();
    let (map, mut file) = (engraving.map(), Vec::new());
    engraving.write_gvm(&mut file).unwrap();
    let texels = map.texels();
    assert_eq!(texels.size, map.grid().map(|cells| cells + 1));
    assert_eq!(texels.corners[0].len(), 8 * (texels.size[0] * texels.size[1]) as usize);
    let chunk = file.windows(4).position(|tag| tag == b"COR0").unwrap();
    assert!(file[chunk + 16..].starts_with(texels.corners[0]));

    let error = map.sampler(&cut(1.01 * map.reach_px(), 1.0)).err().unwrap();
    assert!(matches!(error, Error::Invalid(_)));
    assert_eq!(error.settings(), [Setting::Width, Setting::Reach]);
    assert_eq!(error.remedy(), Some("use a smaller `width` or a larger `reach`"));
}

#[test]
fn rewording_leaves_a_files_name_alone() {
    let error = Error::Read { name: "`grid`.svg".into(), cause: "it is large; lower `grid`".into() };
    assert_eq!(error.worded(Setting::flag), "cannot read `grid`.svg: it is large; lower --grid");
}

#[test]
fn each_stage_is_kept_until_its_own_inputs_change() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("star.svg");
    std::fs::write(&file, Example::Star.svg()).unwrap();
    let mut engraving = Engraving::new(Scene::new(Source::File(file.clone()))).unwrap();
    // From here on, reading the source again would fail.
    std::fs::remove_file(file).unwrap();
    // Whether nothing is made, and whether the map is kept.
    let mut assert_keeps = |change: fn(&mut Scene), expected: (bool, bool)| {
        let (before, scene) = (engraving.clone(), with(engraving.scene(), change));
        let serves = engraving.serves(&scene);
        engraving.update(scene).unwrap();
        assert_eq!((serves, std::ptr::eq(before.map(), engraving.map())), expected);
    };
    assert_keeps(|scene| (scene.material, scene.placement.scale) = (Material::Wire, 2.0), (true, true));
    assert_keeps(|scene| scene.width = Length::percent(2.0), (true, true));
    assert_keeps(|scene| scene.width = Length::percent(2.1), (false, false));
    assert_keeps(|scene| scene.model = Model::Torus, (false, true));
    assert_keeps(|scene| scene.grid = 100, (false, false));
    assert_keeps(|scene| scene.edits.growth = 0.5, (false, false));

    let before = engraving.scene().clone();
    assert!(engraving.update(with(&before, |scene| scene.import.layers = vec!["a".into()])).is_err());
    assert_eq!(*engraving.scene(), before);
}

#[test]
fn cancelling_stops_a_union_that_would_pass_its_budget() {
    // Each bar crosses all those that run the other way.
    let bar = |index: u32| {
        let at = f64::from(index / 2);
        let data = if index.is_multiple_of(2) {
            format!("M{at} 0h0.4l1 900h-0.4Z")
        } else {
            format!("M0 {at}v0.4l900 1v-0.4Z")
        };
        path(&data)
    };
    let bars: Vec<BezPath> = (0..1800).map(bar).collect();
    let network = Arc::new(Network::from_paths(Size::new(900.0, 900.0), &[], &bars).unwrap());
    let mut settings = Settings::new(1.0);
    settings.areas = true;
    let progress = Progress::default();
    progress.cancel();
    assert!(matches!(graver::encode_with_progress(&network, &settings, &progress), Err(Error::Cancelled)));
    let scene = Scene::new(Source::Network(network));
    assert!(matches!(Engraving::with_progress(scene, &progress), Err(Error::Cancelled)));
}
