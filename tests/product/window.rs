//! The viewer in its real window.

use crate::command::DRAWING;
use crate::desktop::Desktop;
use crate::support::{rms_difference, run};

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
    assert!(run(desktop.path(), &format!("render a.svg --width 4 --size {}x{} -o a.png", size.0, size.1)).status.success());
    let rendered = image::open(desktop.path().join("a.png")).unwrap().into_rgb8();
    let first = desktop.picture_when("the picture that render draws", |shown| rms_difference(shown, &rendered) < 1.0);

    desktop.hold("Depth", &[[0.62, 0.5], [0.4, 0.5], [0.2, 0.5]]);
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
    desktop.picture_when("the picture to come back", |shown| shown.dimensions() == close.dimensions() && rms_difference(shown, &close) < 1.0);
    assert!(desktop.viewer.as_mut().unwrap().0.try_wait().unwrap().is_none());
}
