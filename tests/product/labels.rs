//! Pages that lie on a model as labels, true widths, and maps in a model's own UVs.

use std::fs;

use glam::DVec2;
use graver::export::{Bake, BakedMap, ModelBake};
use graver::kurbo::Rect;
use graver::scene::{Engraving, Length, Model, Place, Scene, Source};
use image::Rgb32FImage;

use crate::command::folder;
use crate::drawings::scene_of;
use crate::models::{MIRRORED, SQUARE, UPRIGHT, assert_same, letter, on};
use crate::support::{degrees_between, normal_of, path, refuse, run, samples, succeed, with};

const UNIT_SQUARE: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);

pub fn as_label(scene: &Scene, percent: f64) -> Scene {
    with(scene, |scene| {
        (scene.placement.place, scene.placement.page_size) =
            (Some(Place::Front), Some(Length::percent(percent)))
    })
}

/// The first set's map, and the warnings.
fn bake_on_model(scene: &Scene, map: BakedMap, padding: u32) -> (Rgb32FImage, String) {
    let engraving = Engraving::new(scene.clone()).unwrap();
    let model = ModelBake::new(&engraving, padding).unwrap();
    (model.to_image(0, &Bake::new(map, UNIT_SQUARE, 64)).unwrap(), model.warnings().concat())
}

#[test]
fn a_label_reads_forward_whatever_the_uvs() {
    let folder = folder();
    let torn = "vt 0 0\nvt .3 0\nvt .3 .1\nvt .9 .9\nvt .5 .5\nvt .9 .4\nf 1/1 2/2 3/3\nf 1/4 3/5 4/6";
    for faces in [MIRRORED, torn, "f 1 2 3 4"] {
        let scene = on(folder.path(), "a.obj", format!("{SQUARE}{faces}"));
        assert_same(&as_label(&scene, 100.0), &letter(), true);
        assert_same(&as_label(&scene, 60.0), &letter(), false);
    }
}

/// A sheet of 4 by 2 mm under a square page, with a slanting V-groove 0.2 mm to its rim and 0.1 mm deep.
fn stretched(folder: &std::path::Path, faces: &str) -> Scene {
    let model = on(folder, "wide.obj", format!("v -2 -1 0\nv 2 -1 0\nv 2 1 0\nv -2 1 0\n{faces}")).model;
    with(&scene_of(100.0, &[path("M20 -100L80 200")], &[]), |scene| {
        (scene.model, scene.width, scene.grid, scene.antialias) = (model, Length::mm(0.2), 64, false);
        scene.placement.true_width = Some(true);
    })
}

#[test]
fn a_true_width_is_lit_like_the_groove_that_was_drawn_stretched() {
    let folder = folder();
    let svg = "<svg xmlns='http://www.w3.org/2000/svg' width='200' height='100'>\
        <path d='M40 -100L160 200' stroke='black'/></svg>";
    fs::write(folder.path().join("wide.svg"), svg).unwrap();
    let drawn = with(&Scene::new(Source::File(folder.path().join("wide.svg"))), |scene| {
        (scene.width, scene.grid, scene.antialias) = (Length::px(10.0), 64, false)
    });
    let scene = stretched(folder.path(), UPRIGHT);
    assert_same(&scene, &drawn, true);
    let plain = with(&scene, |scene| (scene.placement.true_width, scene.width) = (None, Length::px(10.0)));
    assert_same(&plain, &drawn, false);
}

#[test]
fn baked_heights_and_normals_are_true_in_the_models_own_frames() {
    let folder = folder();
    // The label is 4 mm square, so its line runs through the middle and leans by a fifth. The UVs are turned.
    let turned = "vt 0 1\nvt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3 4/4";
    let label = as_label(&stretched(folder.path(), turned), 100.0);
    let own_uvs = |uv: DVec2| (uv - 0.5) * DVec2::new(4.0, 2.0);
    let turned_uvs = |uv: DVec2| DVec2::new(4.0, -2.0) * (DVec2::new(uv.y, uv.x) - 0.5);
    // From a UV to mm with y down, the line's normal there, and the same along u and v.
    let check = |scene: &Scene, mm_at: &dyn Fn(DVec2) -> DVec2, across: DVec2, in_frame: DVec2| {
        let [heights, normals] =
            [BakedMap::Height, BakedMap::Normal].map(|map| bake_on_model(scene, map, 0).0);
        for ((uv, height), (_, normal)) in samples(&heights, UNIT_SQUARE).zip(samples(&normals, UNIT_SQUARE))
        {
            let distance = mm_at(uv).dot(across.normalize()) / 0.2;
            assert!((height.x - 0.5 * distance.abs().min(1.0)).abs() < 2e-3, "{height} at {uv}");
            let slope = if distance.abs() < 1.0 { 0.5 * distance.signum() } else { 0.0 };
            let is_on_crease = (distance - distance.round()).abs() < 0.01;
            assert!(
                is_on_crease || degrees_between(normal, normal_of(slope * in_frame.normalize())) < 0.5,
                "{normal} at {uv}"
            );
        }
    };
    check(&label, &turned_uvs, DVec2::new(1.0, -0.2), DVec2::new(0.2, 1.0));
    check(&stretched(folder.path(), UPRIGHT), &own_uvs, DVec2::new(1.0, -0.4), DVec2::new(1.0, -0.4));
}

#[test]
fn islands_are_padded_and_unusable_uvs_are_named() {
    let folder = folder();
    let island = "vt .25 .25\nvt .75 .25\nvt .75 .75\nvt .25 .75\nf 1/1 2/2 3/3 4/4";
    let scene = as_label(&stretched(folder.path(), island), 100.0);
    // The island starts at row 16, and the groove leaves it there.
    let is_cut = |padding: u32, row: u32| {
        let (heights, warnings) = bake_on_model(&scene, BakedMap::Height, padding);
        assert_eq!(warnings, "");
        (0..64).any(|x| heights[(x, row)][0] < 0.3)
    };
    assert_eq!([is_cut(0, 16), is_cut(0, 14), is_cut(6, 11), is_cut(6, 8)], [true, false, true, false]);

    let stacked = "vt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3\nf 1/1 3/2 4/3";
    for (faces, cause) in [(stacked, "overlap"), ("f 1 2 3 4", "no usable UVs")] {
        let (heights, warnings) =
            bake_on_model(&as_label(&stretched(folder.path(), faces), 100.0), BakedMap::Height, 0);
        assert!(warnings.contains(cause) && heights.iter().any(|&height| height < 0.1), "{warnings}");
    }
}

#[test]
fn each_material_gets_its_own_maps() {
    let folder = folder();
    fs::write(folder.path().join("a.mtl"), "newmtl oak\nKd 1 0 0\nnewmtl tin/lid\nKd 0 0 1").unwrap();
    let faces = "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl oak\nf 1/1 2/2 3/3\nusemtl tin/lid\nf 1/1 3/3 4/4";
    fs::write(folder.path().join("a.obj"), format!("mtllib a.mtl\n{SQUARE}{faces}")).unwrap();
    succeed(
        folder.path(),
        "bake a.svg --grid 32 --mesh a.obj --place front --space model --map colour --size 16 -o m.png",
    );
    for (name, colour) in [("m_oak.png", [255, 0, 0]), ("m_tin_lid.png", [0, 0, 255])] {
        assert_eq!(image::open(folder.path().join(name)).unwrap().into_rgb8()[(0, 15)].0, colour);
    }
}

#[test]
fn a_new_label_goes_on_the_broadest_side_and_shrinks_to_fit() {
    let folder = folder();
    // A strip that faces +X, and has no front.
    let strip = on(folder.path(), "a.obj", "v 0 -1 5\nv 0 -1 -5\nv 0 1 -5\nv 0 1 5\nf 1 2 3 4");
    let mut engraving =
        Engraving::new(with(&strip, |scene| scene.placement.place = Some(Place::Front))).unwrap();
    assert!(engraving.warnings().concat().contains("of the page fits"));
    let scene = engraving.scene_with_label_in_view();
    assert_eq!(
        (scene.camera.orbit_degrees, scene.placement.place),
        ([90.0, 0.0], Some(Place::Point([0.0; 3])))
    );
    assert_eq!(scene.placement.page_size, Some(Length::mm(1.75)));
    let text = Source::Text { text: "A".into(), font: None };
    with(&scene, |scene| scene.source = text).save(&folder.path().join("a.toml")).unwrap();
    assert_eq!(Scene::open(&folder.path().join("a.toml")).unwrap().placement, scene.placement);
    engraving.update(scene).unwrap();
    assert_eq!(engraving.warnings(), [""; 0]);
    let on_ball = with(&letter(), |scene| scene.model = Model::Sphere);
    assert_eq!(Engraving::new(on_ball.clone()).unwrap().scene_with_label_in_view(), on_ball);
}

#[test]
fn a_label_that_cannot_lie_as_asked_says_why() {
    let folder = folder();
    fs::write(folder.path().join("a.obj"), format!("{SQUARE}{UPRIGHT}")).unwrap();
    let render = |flags: &str| format!("render a.svg --grid 16 --size 8 -o a.png --mesh a.obj {flags}");
    for (flags, cause) in [
        ("--place front --up 0,0,0", "--up other than zero"),
        ("--place nan,0,0", "--place"),
        ("--place middle", "X,Y,Z"),
        ("--place front --page-size 0mm", "--page-size above zero"),
        ("--place front --page-size 9999mm", "--model-unit"),
    ] {
        refuse(folder.path(), &render(flags), cause);
    }
    for (flags, note) in [
        ("--place front --up 0,0,1", "along the surface's normal"),
        ("--place 0,0,1e30 --page-size 8mm", "of the page fits"),
        ("--page-size 1mm", "does nothing without --place"),
        ("--rotate 5", "--place front"),
    ] {
        let output = run(folder.path(), &render(flags));
        assert!(
            output.status.success() && String::from_utf8_lossy(&output.stderr).contains(note),
            "{output:?}"
        );
    }
}
