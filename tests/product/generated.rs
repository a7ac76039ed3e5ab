//! The viewer's Generate tab, and what scenes keep of its work.

use std::fs;

use glam::{DVec3, Vec2};
use graver::export::{BakedMap, Device};
use graver::kurbo::{Point, Rect};
use graver::scene::{Engraving, Length, Scene, Source};
use image::{GrayImage, Luma, Rgb, RgbImage};

use crate::desktop::Desktop;
use crate::support::{bake, degrees_between, fixture, refuse, rms_difference, samples, succeed};

#[test]
fn stored_results_show_without_the_files_that_made_them() {
    let scene = Scene::open(&fixture("scene-grown-1.toml")).unwrap();
    let region = Rect::new(40.0, 5.0, 90.0, 45.0);
    for (at, distance) in samples(&bake(&scene, BakedMap::Distance, region, 20, &Device::Cpu), region) {
        assert!((distance.x - ((at.y - 25.0).abs() / 5.0).min(1.0)).abs() < 1e-4, "{at}");
    }
    let between = Rect::new(40.0, 35.0, 90.0, 45.0);
    for (_, normal) in samples(&bake(&scene, BakedMap::Normal, between, 10, &Device::Cpu), between) {
        assert!(degrees_between(normal, DVec3::new(0.6, 0.0, 0.8)) < 0.5, "{normal}");
    }
    let traced = Engraving::new(Scene::open(&fixture("scene-traced-1.toml")).unwrap()).unwrap();
    assert_eq!((traced.network().page().width, traced.network().strokes().len()), (64.0, 2));
}

#[test]
fn recipes_are_saved_whole_with_their_paths_relative() {
    for name in ["scene-grown-1.toml", "scene-traced-1.toml"] {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = ["first.toml", "second.toml"].map(|name| folder.path().join(name));
        fs::copy(fixture(name), &first).unwrap();
        Scene::open(&first).unwrap().save(&second).unwrap();
        let [first, second] =
            [first, second].map(|path| fs::read_to_string(path).unwrap().parse::<toml::Table>().unwrap());
        for key in ["generated", "grain"] {
            assert_eq!(first.get(key), second.get(key), "{name}");
        }
    }
}

#[test]
fn what_a_result_was_made_from_is_not_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("art")).unwrap();
    fs::copy(fixture("scene-grown-1.toml"), folder.path().join("s.toml")).unwrap();
    for (command, name) in [("export", "art/flow.svg"), ("bake", "art/bark.png")] {
        fs::write(folder.path().join(name), "precious").unwrap();
        refuse(folder.path(), &format!("{command} s.toml -o {name} --device cpu"), "an input too");
    }
}

#[test]
fn a_damaged_result_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let whole = fs::read_to_string(fixture("scene-grown-1.toml")).unwrap();
    for (sound, damaged, cause) in [
        ("png = \"", "png = \"!", "not base64"),
        ("png = \"iVBO", "png = \"AAAA", "grain"),
        ("[100.0, 50.0]\ncurves", "[0.0, nan]\ncurves", "no area"),
        ("M0,25 L100,25", "M0,25 L100", "not path data"),
        ("[relief]", "[drawing]\nexample = 'star'\n[relief]", "exactly one"),
    ] {
        fs::write(folder.path().join("s.toml"), whole.replace(sound, damaged)).unwrap();
        refuse(folder.path(), "info s.toml", cause);
    }
}

/// Does something that starts a run, and waits for its result.
fn generate(desktop: &Desktop, start: impl FnOnce()) {
    let before = desktop.count("generated");
    start();
    desktop.wait_until("the result", || desktop.count("generated") > before);
    desktop.settle();
}

fn save_as(desktop: &Desktop, name: &str) -> Engraving {
    for action in ["key ctrl+shift+s", &format!("type {name}"), "key Return"] {
        desktop.act(action);
    }
    Engraving::new(Scene::open(&desktop.path().join(name)).unwrap()).unwrap()
}

#[test]
fn curves_follow_the_comb_over_grain_and_the_scene_keeps_what_is_shown() {
    let mut desktop = Desktop::new();
    let scene =
        "version = 1\n[drawing]\nblank = [350, 350]\ndrawn = ['M10,10 L10,30']\n[encoding]\ngrid = 32";
    fs::write(desktop.path().join("drawn.toml"), scene).unwrap();
    desktop.start("drawn.toml");
    desktop.click("Generate");
    desktop.click("Streamlines");
    generate(&desktop, || desktop.click("Dunes"));
    // The wheel brings the panel's end into view, and later its start.
    desktop.act("click --repeat 6 --delay 20 5");
    desktop.click("Show and comb");
    generate(&desktop, || desktop.drag("Page", &[[0.5, 0.2], [0.5, 0.8]]));
    desktop.click("Show and comb");
    desktop.act("click --repeat 9 --delay 20 4");
    let bare = desktop.picture();
    desktop.click("Grain");
    generate(&desktop, || desktop.click("Brushed"));
    let grained = desktop.picture_when("the grain", |shown| rms_difference(shown, &bare) > 0.1);

    let mut saved = save_as(&desktop, "grown.toml");
    assert_eq!(saved.scene().edits.drawn, ["M10,10 L10,30".parse().unwrap()]);
    saved.select(1);
    let chords = saved.network().strokes().iter().map(|segment| segment.to_quad().p2 - segment.to_quad().p0);
    let (across, down) = chords.fold((0.0, 0.0), |(x, y), chord| (x + chord.x.abs(), y + chord.y.abs()));
    assert!(down > 2.0 * across, "the preset runs across, and the comb down: {across}, {down}");
    let (width, height) = grained.dimensions();
    succeed(desktop.path(), &format!("render grown.toml --size {width}x{height} -o grown.png"));
    let rendered = image::open(desktop.path().join("grown.png")).unwrap().into_rgb8();
    assert!(rms_difference(&rendered, &grained) < 0.5 * rms_difference(&rendered, &bare));
    desktop.act("key ctrl+z");
    desktop.picture_when("the grain to go", |shown| *shown == bare);
}

#[test]
fn a_long_run_is_seen_growing_and_can_be_cancelled() {
    let mut desktop = Desktop::new();
    let scene = "version = 1\n[encoding]\ngrid = 32\n[generated.recipe.fibres]\nsteps = 99_000_000\n\
        [generated.result]\npage = [700, 700]\ncurves = ['M0,0 L700,700']";
    fs::write(desktop.path().join("long.toml"), scene).unwrap();
    desktop.start("long.toml");
    let before = desktop.picture();
    desktop.click("Generate");
    let press = |control: &str| {
        let Vec2 { x, y } = desktop.point(control, [0.5, 0.5]);
        desktop.xdotool(&format!("mousemove {x} {y} click 1"));
    };
    press("Grow");
    let is_fibre = |&&Rgb([red, _, blue]): &&Rgb<u8>| red > 150 && blue < red - 70;
    desktop.wait_until("fibres", || desktop.picture().pixels().filter(is_fibre).count() > 2000);
    press("Cancel");
    desktop.picture_when("the scene as it was", |shown| *shown == before);
    assert_eq!(desktop.count("generated"), 0);
}

#[test]
fn a_photograph_is_traced_and_a_normal_map_is_not() {
    let mut desktop = Desktop::new();
    let from_centre = |point: Point| point.distance((100.0, 80.0).into());
    let ring = GrayImage::from_fn(200, 160, |x, y| {
        let off_px = from_centre(Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)) - 50.0;
        Luma([(200.0 - 150.0 * (-off_px * off_px / 4.0).exp()) as u8])
    });
    ring.save(desktop.path().join("ring.png")).unwrap();
    RgbImage::from_pixel(40, 40, Rgb([135, 120, 250])).save(desktop.path().join("normals.png")).unwrap();
    desktop.start("ring.png --width 3");
    desktop.wait_until("the trace", || desktop.count("generated") == 1);
    generate(&desktop, || desktop.drag("Sensitivity", &[[0.5, 0.5], [0.3, 0.5]]));
    generate(&desktop, || {
        ["key ctrl+o", "type normals.png", "key Return"].into_iter().for_each(|action| desktop.act(action))
    });

    fs::remove_file(desktop.path().join("ring.png")).unwrap();
    let saved = save_as(&desktop, "traced.toml");
    let (scene, strokes) = (saved.scene(), saved.network().strokes());
    assert!(matches!(scene.source, Source::Generated(_)) && scene.base_normal.is_some());
    assert_eq!(scene.width, Length::px(3.0));
    assert!(strokes.len() > 3);
    assert!(strokes.iter().all(|segment| (from_centre(segment.to_quad().p0) - 50.0).abs() < 0.5));
}
