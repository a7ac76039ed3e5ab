//! Fields against their closed forms.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::fs;

use graver::generate::field::{Field, FieldKind, FieldRecipe, Symmetry};
use graver::kurbo::{Point, Size, Vec2};
use image::{Rgb, Rgb32FImage, RgbImage};

const PAGE: Size = Size::new(400.0, 200.0);

fn field(text: &str, tile: bool) -> Field {
    Field::new(&text.parse().unwrap(), PAGE, tile).unwrap()
}

fn refusal(recipe: impl Into<FieldRecipe>) -> String {
    Field::new(&recipe.into(), PAGE, false).unwrap_err().to_string()
}

fn probes() -> impl Iterator<Item = Point> {
    let mut random = fastrand::Rng::with_seed(0);
    (0..300).map(move |_| Point::new(PAGE.width * random.f64(), PAGE.height * random.f64()))
}

/// From `one` to the nearest of the `ways` directions that count as `other`.
fn radians_between(one: Vec2, other: Vec2, ways: f64) -> f64 {
    let (angle, period) = (other.atan2() - one.atan2(), TAU / ways);
    angle - period * (angle / period).round()
}

#[test]
fn formulas_point_the_way_that_they_say() {
    let mut turned: FieldRecipe = "radial:0.25,0.5".parse().unwrap();
    turned.rotate_degrees = 90.0;
    for point in probes() {
        let (away, aside) = (point - Point::new(200.0, 100.0), point - Point::new(100.0, 100.0));
        for (field, truth) in [
            (field("uniform:30", false), Vec2::new(3_f64.sqrt(), 1.0)),
            (field("radial", false), away),
            (field("Circular", false), Vec2::new(-away.y, away.x)),
            (field("turn:180", false), Vec2::from_angle(point.x / 400.0 * TAU / 2.0)),
            (field("sink:0.25,0.5", false), -aside),
            (field("saddle", false), Vec2::new(away.x, -away.y)),
            (field("source:0.25,0.5 + sink", false), aside / aside.hypot2() - away / away.hypot2()),
            (Field::new(&turned, PAGE, false).unwrap(), Vec2::new(-aside.y, aside.x)),
        ] {
            assert!((field.direction(point).unwrap() - truth.normalize()).hypot() < 1e-9, "{field:?}");
            assert_eq!((field.symmetry(), field.distance(point)), (Symmetry::Directed, 0.0));
        }
    }
}

#[test]
fn each_pole_keeps_its_index_among_others() {
    let field = field("source:0.1,0.5+saddle:0.3,0.5+vortex:0.5,0.5+loop:0.7,0.5+delta:0.9,0.5", false);
    assert_eq!(field.symmetry(), Symmetry::Unsigned);
    for (x, index) in [(40.0, 1.0), (120.0, -1.0), (200.0, 1.0), (280.0, 0.5), (360.0, -0.5)] {
        let at = |step: u32| {
            field.direction(Point::new(x, 100.0) + Vec2::from_angle(f64::from(step) * TAU / 50.0))
        };
        let turns: f64 =
            (0..50).map(|step| radians_between(at(step).unwrap(), at(step + 1).unwrap(), 2.0) / TAU).sum();
        assert!((turns - index).abs() < 1e-9, "{turns} turns at {x}");
        assert_eq!(field.direction(Point::new(x, 100.0)), None);
    }
}

#[test]
fn a_drawing_gives_its_tangents_and_its_distance() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ring.svg");
    // Half the page's size, so that it is stretched.
    let ring = r#"<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100">
        <path d="M25 50A25 25 0 0 0 75 50A25 25 0 0 0 25 50" fill="none" stroke="black"/></svg>"#;
    fs::write(&path, ring).unwrap();
    let [plain, tiled] = [false, true].map(|tile| field(path.to_str().unwrap(), tile));
    assert_eq!(plain.symmetry(), Symmetry::Unsigned);
    for point in probes() {
        let away = point - Point::new(100.0, 100.0);
        let from_ring = |away: Vec2| (away.hypot() - 50.0).abs();
        assert!((plain.distance(point) - from_ring(away)).abs() < 0.05);
        let wrapped = from_ring(away).min(from_ring(away - Vec2::new(400.0, 0.0)));
        assert!((tiled.distance(point) - wrapped).abs() < 0.05);
        if from_ring(away) < 25.0 {
            let error = radians_between(plain.direction(point).unwrap(), away.turn_90(), 2.0).to_degrees();
            assert!(error.abs() < 1.0, "{error} degrees at {point}");
        }
    }
}

#[test]
fn combed_strokes_keep_their_sense_and_blend_between() {
    let field = field("combed:380,20 20,20; 20,195 60,155", false);
    let degrees = |x, y| field.direction(Point::new(x, y)).unwrap().atan2().to_degrees();
    assert!(degrees(200.0, 20.0).abs() > 177.0 && (degrees(40.0, 175.0) + 45.0).abs() < 3.0);
    let way: Vec<Vec2> = (20..175).map(|y| field.direction(Point::new(40.0, y.into())).unwrap()).collect();
    assert!(way.windows(2).all(|pair| radians_between(pair[0], pair[1], 1.0).abs() < 0.1));
}

#[test]
fn a_flow_map_has_green_up() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("flow.png");
    // Outwards from the middle.
    RgbImage::from_fn(64, 32, |x, y| Rgb([2 + 4 * x as u8, 190 - 4 * y as u8, 0])).save(&path).unwrap();
    let field = field(path.to_str().unwrap(), false);
    for point in probes().filter(|point| PAGE.to_rect().inset(-4.0).contains(*point)) {
        let away = point - Point::new(200.0, 100.0);
        assert!(
            away.hypot() < 30.0 || radians_between(field.direction(point).unwrap(), away, 1.0).abs() < 0.05
        );
    }
}

#[test]
fn a_tiled_field_repeats_and_has_no_seam() {
    for text in
        ["circular:0.4,0.3", "turn:120", "loop:0.4,0.4+delta:0.6,0.7", "combed:9,9 90,60; 300,150 390,140"]
    {
        let (plain, tiled) = (field(text, false), field(text, true));
        let jump = |field: &Field, one: Point, other: Point| {
            radians_between(field.direction(one).unwrap(), field.direction(other).unwrap(), 2.0).abs()
        };
        let seam = |field: &Field| {
            let sides =
                probes().map(|Point { y, .. }| jump(field, Point::new(1e-6, y), Point::new(400.0 - 1e-6, y)));
            let ends =
                probes().map(|Point { x, .. }| jump(field, Point::new(x, 1e-6), Point::new(x, 200.0 - 1e-6)));
            sides.chain(ends).fold(0.0, f64::max)
        };
        assert!(seam(&tiled) < 1e-3 && seam(&plain) > 0.1, "{text}");
        assert!(probes().all(|point| jump(&tiled, point, point + Vec2::new(-800.0, 200.0)) < 1e-5), "{text}");
    }
}

#[test]
fn recipes_are_stored_as_their_text_or_as_a_table() {
    type File = BTreeMap<String, FieldRecipe>;
    for text in [
        "uniform:-12.5",
        "turn:90",
        "circular:0.5,0.25",
        "loop:0.5,0.4 + delta:0.7,0.8",
        "fibres:a b+c.svg",
        "flow-map:C:/flow.png",
        "combed:0,0 1.5,2; 3,4 5,6 7,8",
    ] {
        let mut file = File::from([("field".into(), text.parse().unwrap())]);
        assert_eq!(toml::to_string(&file).unwrap(), format!("field = \"{text}\"\n"));
        let field = file.get_mut("field").unwrap();
        (field.rotate_degrees, field.symmetry, field.smoothing_px) = (30.0, Some(Symmetry::Cross), Some(2.0));
        let stored =
            format!("[field]\nkind = \"{text}\"\nrotate = 30.0\nsymmetry = \"cross\"\nsmoothing = 2.0\n");
        assert_eq!(toml::to_string(&file).unwrap(), stored);
        assert_eq!(toml::from_str::<File>(&stored).unwrap(), file);
    }
    let misread = |text: &str| toml::from_str::<File>(text).unwrap_err().to_string();
    assert!(misread("field = 'swirl'").contains("is not a field"));
    assert!(misread("field = { kind = 'radial', turn = 3 }").contains("unknown field `turn`"));
}

#[test]
fn fields_without_a_direction_are_refused_with_the_cause() {
    for text in
        ["", "swirl", "uniform:nan", "radial:1", "circular:inf,0", "source+", "fibres:", "combed:1,2 3"]
    {
        assert!(text.parse::<FieldRecipe>().unwrap_err().to_string().contains("is not a field"), "{text}");
    }
    for text in ["source+sink", "combed:", "combed:5,5 5,5"] {
        assert!(refusal(text.parse::<FieldKind>().unwrap()).contains("zero everywhere"), "{text}");
    }
    assert!(refusal(FieldKind::Radial([1e300, 0.0])).contains("zero everywhere"));
    assert!("circular:350,350".parse::<FieldKind>().unwrap_err().to_string().contains("shares of the page"));
    assert!(refusal(FieldKind::Uniform(f64::NAN)).contains("not finite"));
    assert!(
        refusal(FieldKind::Combed(vec![vec![Point::ZERO, Point::new(f64::NAN, 0.0)]])).contains("not finite")
    );
    let mut lowered: FieldRecipe = "loop".parse().unwrap();
    lowered.symmetry = Some(Symmetry::Directed);
    assert!(refusal(lowered).contains("cannot be directed"));
    assert!(Field::new(&FieldRecipe::default(), Size::new(0.0, 1.0), false).is_err());

    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    RgbImage::from_pixel(4, 4, Rgb([128, 127, 255])).save(file("still.png")).unwrap();
    RgbImage::new(4, 4).save(file("black.png")).unwrap();
    image::GrayImage::new(4, 4).save(file("grey.png")).unwrap();
    Rgb32FImage::from_fn(4, 4, |x, _| Rgb([if x == 2 { f32::NAN } else { 1.0 }; 3]))
        .save(file("nan.exr"))
        .unwrap();
    for (name, cause) in [
        ("still.png", "zero everywhere"),
        ("black.png", "zero everywhere"),
        ("grey.png", "it is grey"),
        ("nan.exr", "pixel 2, 0 is not finite"),
        ("missing.png", "no such file"),
    ] {
        let message = refusal(FieldKind::FlowMap(file(name)));
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
}
