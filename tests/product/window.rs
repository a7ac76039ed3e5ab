//! The viewer in its real window.

use graver::scene::{Length, Place, Scene};

use crate::command::DRAWING;
use crate::desktop::Desktop;
use crate::models::{MIRRORED, SQUARE};
use crate::solids::{block, write_stl};
use crate::support::{fixture, rms_difference, run, succeed};

fn open(arguments: &str) -> Desktop {
    let mut desktop = Desktop::new();
    std::fs::write(desktop.path().join("a.svg"), DRAWING).unwrap();
    desktop.start(arguments);
    desktop
}

#[test]
fn sliders_change_the_picture_as_they_are_dragged_and_encode_only_past_the_reach() {
    let desktop = open("a.svg --width 4");
    let size = desktop.picture().dimensions();
    let new_work = "--parallax on --shadows on --studio jeweller";
    assert!(
        run(
            desktop.path(),
            &format!("render a.svg --width 4 {new_work} --size {}x{} -o a.png", size.0, size.1)
        )
        .status
        .success()
    );
    let rendered = image::open(desktop.path().join("a.png")).unwrap().into_rgb8();
    let first =
        desktop.picture_when("the picture that render draws", |shown| rms_difference(shown, &rendered) < 1.0);

    desktop.press_and_move("Depth", &[[0.62, 0.5], [0.4, 0.5], [0.2, 0.5]]);
    desktop.picture_when("the depth to show", |shown| rms_difference(shown, &first) > 5.0);
    desktop.act("mouseup 1");
    let turned_over = desktop.picture();
    desktop.drag("Width", &[[0.66, 0.5], [0.5, 0.5]]);
    let narrow = desktop.picture_when("the width to show", |shown| rms_difference(shown, &turned_over) > 2.0);
    assert_eq!(desktop.count("encoded"), 0);

    desktop.drag("Width", &[[0.5, 0.5], [0.98, 0.5]]);
    desktop.wait_until("the new map", || desktop.count("encoded") > 0);
    desktop.picture_when("the wide groove", |shown| rms_difference(shown, &narrow) > 5.0);
}

#[test]
fn it_draws_only_when_something_changed_and_survives_any_size() {
    let mut desktop = open("a.svg --grid 64");
    let (frames, pictures) = (desktop.count("frame"), desktop.count("picture"));
    desktop.settle();
    assert_eq!(desktop.count("frame"), frames);
    desktop.act("mousemove 700 300");
    assert_eq!(desktop.count("picture"), pictures);

    let whole = desktop.picture();
    desktop.act("click --repeat 10 --delay 5 4");
    let close = desktop.picture_when("the zoom", |shown| rms_difference(shown, &whole) > 5.0);
    for size in ["1 1", "17000 40", "3000 2000"] {
        desktop.xdotool(&format!("search --name Graver windowsize --sync {size}"));
        desktop.settle();
    }
    desktop.xdotool("search --name Graver windowunmap --sync windowsize 1280 800 windowmap --sync");
    desktop.wait_until("the old size", || desktop.point("Viewport", [1.0, 0.0]).x == 1280.0);
    desktop.picture_when("the picture to come back", |shown| {
        shown.dimensions() == close.dimensions() && rms_difference(shown, &close) < 1.0
    });
    assert!(desktop.viewer.as_mut().unwrap().0.try_wait().unwrap().is_none());
}

#[test]
fn a_profile_and_a_stroke_are_edited_undone_saved_and_reopened() {
    let mut desktop = open("a.svg --width 4 --grid 128");
    let first = desktop.picture();
    desktop.drag("Editor", &[[0.7, 0.5], [0.62, 0.25]]);
    desktop.drag("Point 0", &[[0.5, 0.5], [0.5, -4.0]]);
    let reshaped = desktop.picture_when("the new profile", |shown| rms_difference(shown, &first) > 2.0);

    desktop.click("Freehand");
    // All within one frame, and with a corner that a stroke through the ends alone would lack.
    let [from, corner, to] = [[0.1, 0.4], [0.2, 0.55], [0.3, 0.35]]
        .map(|share| desktop.point("Viewport", share))
        .map(|at| format!("mousemove {} {}", at.x, at.y));
    desktop.act(&format!("{from} mousedown 1 {corner} {to} mouseup 1"));
    let drawn = desktop.picture_when("the stroke", |shown| rms_difference(shown, &reshaped) > 1.0);
    assert_eq!(desktop.count("encoded"), 0, "a stroke needs no whole encoding");
    for (keys, expected) in
        [("ctrl+z", &reshaped), ("ctrl+z ctrl+z", &first), ("ctrl+shift+z ctrl+shift+z ctrl+shift+z", &drawn)]
    {
        desktop.act(&format!("key {keys}"));
        desktop.picture_when(keys, |shown| rms_difference(shown, expected) < 0.2);
    }

    desktop.act("key ctrl+q");
    desktop.click("Save");
    desktop.act("type work");
    desktop.xdotool("key Return");
    assert!(desktop.has_ended_well());
    let scene = Scene::open(&desktop.path().join("work.toml")).unwrap();
    assert_eq!((scene.profile.points().len(), scene.edits.drawn.len()), (3, 1));
    assert_eq!(scene.edits.drawn[0].segments().len(), 2);
    desktop.start("work.toml");
    desktop.picture_when("the saved picture", |shown| rms_difference(shown, &drawn) < 0.2);

    desktop.act("key e");
    desktop.drag("Viewport", &[[0.12, 0.52], [0.18, 0.45]]);
    desktop.picture_when("the stroke to be erased", |shown| rms_difference(shown, &drawn) > 1.0);
}

#[test]
fn a_label_is_placed_moved_turned_sized_and_undone() {
    let desktop = open("--text Hi --grid 64");
    std::fs::write(desktop.path().join("a.obj"), format!("{SQUARE}{MIRRORED}")).unwrap();
    let enter = |desktop: &Desktop, text: &str| {
        [&format!("type {text}"), "key Return"].into_iter().for_each(|action| desktop.act(action))
    };
    desktop.act("key ctrl+o");
    enter(&desktop, "a.obj");
    desktop.point("Turn handle", [0.5; 2]);
    desktop.act("key ctrl+s");
    enter(&desktop, "work.toml");
    let saved = |desktop: &Desktop| {
        desktop.act("key ctrl+s");
        Scene::open(&desktop.path().join("work.toml")).unwrap()
    };
    let first = saved(&desktop).placement;
    assert_eq!(first.place, Some(Place::Point([0.0; 3])));

    // The square is 2 mm wide and as high as the picture, so the drag is 0.4 mm down wherever it starts.
    desktop.drag("Viewport", &[[0.52, 0.45], [0.52, 0.55], [0.52, 0.65]]);
    let Some(Place::Point([x, y, _])) = saved(&desktop).placement.place else { panic!() };
    assert!(x.abs() < 0.01 && (y + 0.4).abs() < 0.01, "{x} {y}");
    desktop.act("key ctrl+z");
    assert_eq!(saved(&desktop).placement, first);

    let centre = desktop.point("Viewport", [0.5; 2]);
    let pull = |desktop: &Desktop, handle: &str, change: fn(glam::Vec2) -> glam::Vec2| {
        let from = desktop.point(handle, [0.5; 2]);
        let to = (centre + change(from - centre)).round();
        desktop.act(&format!(
            "mousemove {} {} mousedown 1 mousemove {} {} mouseup 1",
            from.x, from.y, to.x, to.y
        ));
    };
    pull(&desktop, "Size handle 3", |arm| 0.5 * arm);
    pull(&desktop, "Turn handle", glam::Vec2::perp);
    let (now, px) =
        (saved(&desktop).placement, |size: Option<Length>| size.unwrap().to_px((0.0, 0.0).into()));
    assert!(
        now.turn_degrees == 90.0 && (px(now.text_size) / px(first.text_size) - 0.5).abs() < 0.02,
        "{now:?}"
    );

    desktop.click("Width number");
    enter(&desktop, "0.001in");
    ["Drawing", "Text"].into_iter().for_each(|control| desktop.click(control));
    desktop.act("type ll");
    let scene = saved(&desktop);
    assert_eq!((scene.width.to_string().as_str(), scene.placement), ("0.001in", now));

    desktop.click("Line");
    desktop.drag("Viewport", &[[0.2, 0.1], [0.3, 0.1]]);
    assert_eq!(desktop.count("note Only the page takes strokes"), 1);
}

#[test]
fn the_drawing_reloads_when_saved_and_a_half_written_one_keeps_the_picture() {
    let desktop = open("a.svg --width 4 --grid 128");
    let (first, file) = (desktop.picture(), desktop.path().join("a.svg"));
    std::fs::write(&file, &DRAWING[..120]).unwrap();
    desktop.wait_until("the complaint", || desktop.count("failure") > 0);
    desktop.settle();
    assert!(desktop.picture() == first);

    std::fs::write(file.with_extension("tmp"), DRAWING.replace("H180", "L180 50")).unwrap();
    std::fs::rename(file.with_extension("tmp"), &file).unwrap();
    desktop.picture_when("the renamed file", |shown| rms_difference(shown, &first) > 2.0);
    std::fs::write(&file, DRAWING).unwrap();
    desktop.picture_when("the rewritten file", |shown| *shown == first);
}

#[test]
fn work_is_offered_back_after_an_abrupt_end() {
    let mut desktop = open("a.svg --width 4 --grid 128");
    let first = desktop.picture();
    desktop.click("Line");
    desktop.drag("Viewport", &[[0.1, 0.35], [0.9, 0.65]]);
    let drawn = desktop.picture_when("the line", |shown| rms_difference(shown, &first) > 2.0);

    desktop.start("--example star --grid 32");
    desktop.click("Recover");
    desktop.picture_when("the recovered work", |shown| rms_difference(shown, &drawn) < 0.2);
    desktop.act("key ctrl+q");
    let glam::Vec2 { x, y } = desktop.point("Don't save", [0.5, 0.5]);
    desktop.xdotool(&format!("mousemove {x} {y} click 1"));
    assert!(desktop.has_ended_well());
    assert_eq!(std::fs::read_dir(desktop.path().join("graver/unsaved")).unwrap().count(), 0);
}

#[test]
fn the_export_menu_writes_what_the_command_does() {
    let desktop = open("a.svg --width 4 --grid 64");
    let export = |name: &str| {
        let notes = desktop.count("note Saved");
        desktop.act(&format!("type {name}"));
        desktop.act("key Return");
        desktop.wait_until(name, || desktop.count("note Saved") > notes);
        std::fs::read(desktop.path().join(name)).unwrap()
    };
    ["Export", "One map…", "DirectX (Y-)", "Size", "512", "Export…"]
        .into_iter()
        .for_each(|control| desktop.click(control));
    let normals = export("menu.png");
    ["Export", "Feature map (.gvm)…"].into_iter().for_each(|control| desktop.click(control));
    let map = export("menu.gvm");
    ["Export", "Model with maps (.glb)…", "Live", "Export…"]
        .into_iter()
        .for_each(|control| desktop.click(control));
    assert!(export("menu.glb").windows(4).any(|bytes| bytes == b"\x89GVM"));
    succeed(desktop.path(), "bake a.svg --width 4 --grid 64 --size 512 --green directx -o command.png");
    succeed(desktop.path(), "encode a.svg --width 4 --grid 64 -o command.gvm");
    assert!(
        [normals, map]
            == ["command.png", "command.gvm"].map(|name| std::fs::read(desktop.path().join(name)).unwrap())
    );
}

#[test]
fn a_solid_is_shown_before_it_is_saved() {
    let desktop = open("a.svg --width 4 --grid 64 --mesh disc");
    ["Export", "Carved solid or plate…"].into_iter().for_each(|control| desktop.click(control));
    desktop.wait_until("the carved disc", || desktop.count("solid 53.6 × 53.6 × 2.7 mm") == 1);
    ["Wireframe", "Carve the model"].into_iter().for_each(|control| desktop.click(control));
    desktop.wait_until("the plate", || desktop.count("solid 100.0 × 50.0 ×") == 1);
    ["Carve the model", "Export…"].into_iter().for_each(|control| desktop.click(control));
    ["type menu.stl", "key Return"].into_iter().for_each(|action| desktop.act(action));
    desktop.wait_until("the file", || desktop.count("note Saved") == 1);
    succeed(desktop.path(), "export a.svg --width 4 --grid 64 --mesh disc --carve -o command.stl");
    let [menu, command] =
        ["menu.stl", "command.stl"].map(|name| std::fs::read(desktop.path().join(name)).unwrap());
    let shown = format!("solid 53.6 × 53.6 × 2.7 mm, {} triangles", (menu.len() - 84) / 50);
    assert!(menu == command && desktop.count(&shown) > 0);
}

#[test]
fn errors_and_warnings_name_the_viewers_own_controls() {
    let mut desktop = Desktop::new();
    std::fs::copy(fixture("scene-grown-1.toml"), desktop.path().join("grown.toml")).unwrap();
    let flat = "version = 1\n[drawing]\nexample = 'star'\n[relief]\nwidth = 0";
    std::fs::write(desktop.path().join("flat.toml"), flat).unwrap();
    desktop.start("grown.toml --grid 32");
    ["key ctrl+o", "type flat.toml", "key Return"].into_iter().for_each(|action| desktop.act(action));
    let error = "failure cannot read flat.toml: the width is 0px, but a cut needs a width above zero; use a finite Width";
    desktop.wait_until(error, || desktop.count(error) == 1);

    ["Export", "Feature map (.gvm)…"].into_iter().for_each(|control| desktop.click(control));
    ["type a.gvm", "key Return"].into_iter().for_each(|action| desktop.act(action));
    let warning =
        "note Saved a.gvm; a feature map holds no base normal or grain; bake that alone with Grown 0";
    desktop.wait_until(warning, || desktop.count(warning) == 1);
}

#[test]
fn typing_adds_a_layer_and_layers_are_drawn_on_picked_reordered_and_undone() {
    let desktop = open("a.svg --width 4 --grid 64");
    desktop.act("key ctrl+s");
    ["type work.toml", "key Return"].into_iter().for_each(|action| desktop.act(action));
    let names = |desktop: &Desktop| {
        desktop.act("key ctrl+s");
        Vec::from_iter(
            Scene::open(&desktop.path().join("work.toml")).unwrap().layers().iter().map(|layer| layer.name()),
        )
    };
    desktop.click("Line");
    desktop.drag("Viewport", &[[0.1, 0.4], [0.3, 0.4]]);
    ["Drawing", "Text"].into_iter().for_each(|control| desktop.click(control));
    desktop.act("type Hi");
    ["Add", "Circle"].into_iter().for_each(|control| desktop.click(control));
    let before = desktop.picture();
    desktop.drag("Viewport", &[[0.8, 0.6], [0.87, 0.6]]);
    let drawn = desktop.picture_when("the circle", |shown| rms_difference(shown, &before) > 0.5);
    assert_eq!(names(&desktop), ["a.svg", "text", "drawn"]);

    desktop.click("Show layer 3");
    desktop.picture_when("the circle to go", |shown| rms_difference(shown, &before) < 0.2);
    ["key ctrl+z", "key o"].into_iter().for_each(|action| desktop.act(action));
    desktop.picture_when("it to come back", |shown| rms_difference(shown, &drawn) < 0.2);

    // A click on the line selects the first layer.
    let on_line = desktop.point("Viewport", [0.2, 0.4]);
    desktop.act(&format!("mousemove {} {} click 1", on_line.x, on_line.y));
    ["Raise", "Duplicate", "Layer", "Name"].into_iter().for_each(|control| desktop.click(control));
    ["key ctrl+a", "type copy", "key Return"].into_iter().for_each(|action| desktop.act(action));
    assert_eq!(names(&desktop), ["text", "a.svg", "copy", "drawn"]);
    desktop.click("Delete");
    assert_eq!(names(&desktop), ["text", "a.svg", "drawn"]);
    desktop.picture_when("the page to stay", |shown| rms_difference(shown, &drawn) < 1.0);
    desktop.act("key ctrl+z ctrl+z ctrl+z ctrl+z");
    assert_eq!(names(&desktop), ["a.svg", "text", "drawn"]);
    let layers = Scene::open(&desktop.path().join("work.toml")).unwrap().layers();
    assert_eq!((layers[0].edits.drawn.len(), layers[2].edits.shapes.len()), (1, 1));
}

#[test]
fn a_plain_picture_comes_first_and_keys_in_a_burst_keep_their_order() {
    let mut desktop = open("a.svg --grid 64");
    assert_eq!(desktop.count("plain picture"), 1);
    let lit = desktop.picture();
    // Stopped, the viewer gets all keys in one frame. The path's letters are shortcuts too.
    let burst = |desktop: &Desktop, keys: &str| {
        let signal = |name: &str| {
            let id = desktop.viewer.as_ref().unwrap().0.id();
            assert!(
                std::process::Command::new("sh")
                    .args(["-c", &format!("kill -{name} {id}")])
                    .status()
                    .unwrap()
                    .success()
            );
        };
        signal("STOP");
        desktop.xdotool(&format!("key --delay 0 {keys}"));
        signal("CONT");
    };
    burst(&desktop, "4 2 1 ctrl+s");
    desktop.point("Path", [0.0; 2]);
    desktop.settle();
    burst(&desktop, "ctrl+a c o r e period t o m l Return");
    desktop.wait_until("the scene", || desktop.path().join("core.toml").exists());
    desktop.picture_when("the lit view", |shown| rms_difference(shown, &lit) < 1.0);

    let mut caches =
        std::fs::read_dir(desktop.path().join("graver")).unwrap().map(|entry| entry.unwrap().path());
    let cache = caches.find(|path| path.to_string_lossy().contains("pipeline_cache")).unwrap();
    std::fs::write(&cache, "damaged").unwrap();
    desktop.start("a.svg --grid 64");
    assert!(std::fs::read(cache).unwrap().len() > 16);
}

#[test]
fn cracks_grow_on_a_model_are_masked_drawn_on_and_grown_again_when_it_changes() {
    let mut desktop = Desktop::new();
    let write_block = |desktop: &Desktop, height| {
        write_stl(&desktop.path().join("a.stl"), &block(glam::DVec3::new(30.0, 30.0, height)))
    };
    write_block(&desktop, 30.0);
    desktop.start("a.stl --parallax off --shadows off");
    let bare = desktop.picture();
    ["Generate", "Cracks"].into_iter().for_each(|control| desktop.click(control));
    desktop.picture_when("the cracks", |shown| rms_difference(shown, &bare) > 5.0);
    ["key ctrl+s", "type work.toml", "key Return"].into_iter().for_each(|action| desktop.act(action));
    let saved = |desktop: &Desktop| {
        desktop.settle();
        desktop.act("key ctrl+s");
        let text = std::fs::read_to_string(desktop.path().join("work.toml")).unwrap();
        text.parse::<toml::Table>().unwrap()
    };
    let grown = |scene: &toml::Table| scene["generated"]["result"]["model-curves"].as_array().unwrap().len();
    let whole = grown(&saved(&desktop));

    desktop.click("Paint a mask");
    desktop.drag("Viewport", &[[0.42, 0.5], [0.5, 0.5], [0.58, 0.5]]);
    desktop.wait_until("the masked cracks", || desktop.count("generated") == 2);
    assert!((whole / 2..whole).contains(&grown(&saved(&desktop))));

    ["Paint a mask", "Line"].into_iter().for_each(|control| desktop.click(control));
    desktop.drag("Viewport", &[[0.42, 0.5], [0.5, 0.5], [0.58, 0.5]]);
    let before = saved(&desktop);
    assert_eq!(before["drawing"]["drawn-on-model"].as_array().unwrap().len(), 1);

    write_block(&desktop, 20.0);
    desktop.click("Grow again");
    desktop.wait_until("the new cracks", || desktop.count("generated") == 3);
    let after = saved(&desktop);
    assert!(grown(&after) < grown(&before) && after["drawing"] == before["drawing"]);
}
