//! Scene and profile files.

use std::fs;

use graver::import::Hidden;
use graver::scene::{
    Aim, Example, Fills, Green, Length, Material, Model, Projection, Scene, Source, ToneMap, View,
};
use graver::{Method, Profile, ProfilePoint};

use crate::support::{fixture, run, with};

fn stored_profile() -> Profile {
    let points = [(0.0, -1.0, true), (0.5, -0.25, false), (1.0, 0.0, false)];
    Profile::Custom(
        points.map(|(t, height, corner)| ProfilePoint { t, height, corner }).to_vec().try_into().unwrap(),
    )
}

#[test]
fn version_1_files_open_whole() {
    assert_eq!(Profile::open(&fixture("profile-1.toml")).unwrap(), stored_profile());
    let mut scene = Scene::new(Source::File(fixture("art/logo.svg")));
    (scene.import.layers, scene.import.hidden) = (vec!["Cut".into()], Hidden::Keep);
    (scene.edits.growth, scene.edits.erased, scene.edits.drawn) =
        (0.5, vec![[4.0, 5.5]], vec!["M1 2L30 40Q50 60 70 20".parse().unwrap()]);
    (scene.profile, scene.width, scene.depth) =
        (stored_profile(), "0.5mm".parse().unwrap(), Some(Length::px(-2.0)));
    (scene.core, scene.fills) = (Some(Length::percent(0.25)), Fills::Sink);
    (scene.base_normal, scene.base_green) = (Some(fixture("../bumps.png")), Green::DirectX);
    (scene.method, scene.grid, scene.reach, scene.tile) = (Method::Exact, 300, Some(Length::px(9.0)), true);
    (scene.tolerance_degrees, scene.smoothing, scene.antialias) = (0.25, 3, false);
    (scene.model, scene.projection) = (Model::File(fixture("vase.glb")), Projection::Cylindrical);
    (scene.placement.offset, scene.placement.turn_degrees) = ([Length::percent(1.0), Length::px(-2.0)], 30.0);
    (scene.placement.scale, scene.placement.repeat) = (0.5, true);
    (scene.material, scene.inlay, scene.darkening) = (Material::Patina, Some(Length::px(1.0)), 0.75);
    (scene.light_degrees, scene.environment) = ([10.0, 20.0], Some(fixture("sky.hdr")));
    (scene.exposure_stops, scene.tone_map, scene.view) = (-1.5, ToneMap::Neutral, View::Normal);
    (scene.camera.orbit_degrees, scene.camera.zoom, scene.camera.aim) =
        ([15.0, -25.0], 3.0, Aim::Page([12.0, 34.0]));
    assert_eq!(Scene::open(&fixture("scene-1.toml")).unwrap(), scene);
}

#[test]
fn what_is_saved_comes_back_and_text_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    let mut full = Scene::open(&fixture("scene-1.toml")).unwrap();
    let text = "\"\"\" '''\n[relief]\r\nwidth = 0 \\ \u{7} 図".to_owned();
    (full.source, full.model, full.base_normal, full.environment) =
        (Source::Text { text, font: Some("A 'B'".into()) }, Model::Torus, None, None);
    full.camera.aim = Aim::Point([0.1, 1.0 / 3.0, -1e-17]);
    for scene in Example::ALL
        .iter()
        .map(|example| example.scene())
        .chain([full, Scene::new(Source::Blank((30.0, 20.0).into()))])
    {
        scene.save(&path).unwrap();
        assert_eq!(Scene::open(&path).unwrap(), scene);
    }
    Profile::Ogee.save(&path).unwrap();
    assert_eq!(Profile::open(&path).unwrap().points(), Profile::Ogee.points());
}

#[test]
fn a_scene_moves_with_its_files_and_flags_override_it() {
    let folder = tempfile::tempdir().unwrap();
    let (old, new) = (folder.path().join("old"), folder.path().join("new"));
    fs::create_dir_all(old.join("scenes")).unwrap();
    fs::write(old.join("a.svg"), crate::command::DRAWING).unwrap();
    with(&Scene::new(Source::File(old.join("a.svg"))), |scene| {
        (scene.profile, scene.width) = (stored_profile(), Length::px(7.0))
    })
    .save(&old.join("scenes/s.TOML"))
    .unwrap();
    fs::rename(&old, &new).unwrap();
    fs::copy(fixture("profile-1.toml"), new.join("p.toml")).unwrap();
    let baked = |arguments: &str| {
        assert!(
            run(&new, &format!("bake {arguments} --size 64 --device cpu -o out.png")).status.success(),
            "{arguments}"
        );
        fs::read(new.join("out.png")).unwrap()
    };
    assert_eq!(baked("scenes/s.TOML"), baked("a.svg --profile p.toml --width 7"));
    assert_eq!(baked("scenes/s.TOML --profile bead"), baked("a.svg --profile bead --width 7"));
    assert_ne!(baked("scenes/s.TOML"), baked("a.svg --width 7"));
}

#[test]
fn a_faulty_file_is_refused_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.toml");
    let start = "version = 1\n[drawing]\nexample = 'star'\n";
    for (text, cause) in [
        (format!("{start}[relief]\nwidht = 3"), "line 5: unknown field `widht`"),
        (format!("{start}[reliefs]"), "line 4: unknown field `reliefs`"),
        (format!("{start}[relief]\n\nprofile = 'wavy'"), "line 6: there is no profile called"),
        (
            format!("{start}[relief]\npoints = [{{ t = 0.5, height = 1 }}, {{ t = 1, height = 0 }}]"),
            "line 5: a profile's points are out of order",
        ),
        (format!("{start}drawn = ['M0 0C1 1 2 2 3 3']"), "line 4: a drawn curve"),
        (format!("{start}[relief]\nwidth = 0"), "width above zero"),
        (format!("{start}text = 'two'"), "exactly one of"),
        ("# New.\nversion = 3\nwings = true".into(), "line 2: the scene is of version 3"),
        ("[drawing]\nexample = 'star'".into(), "no version"),
        (start[..30].into(), "line 3"),
    ] {
        fs::write(&path, text).unwrap();
        let message = Scene::open(&path).unwrap_err().to_string();
        assert!(
            message.contains("s.toml") && message.contains(cause) && !message.contains('\n'),
            "{message}"
        );
    }
}
