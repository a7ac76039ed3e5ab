//! Layers in scene files, feature maps and drawings.

use std::fs;

use graver::export::{Bake, BakedMap, Device};
use graver::scene::{Clip, Engraving, Fills, Length, Material, Place, Scene, Source, TextPath};
use graver::{Blend, MapFormat, Pattern, Profile, Split};

use crate::layers::mixed;
use crate::support::{fixture, largest_difference, refuse, succeed, with};

fn normals(engraving: &Engraving) -> image::Rgb32FImage {
    Bake::new(BakedMap::Normal, engraving.page().to_rect(), 96).to_image(engraving, &Device::Cpu).unwrap()
}

#[test]
fn a_version_2_scene_opens_whole_and_is_saved_whole() {
    let scene = Scene::open(&fixture("scene-2.toml")).unwrap();
    let [star, plate, rope, text] = &scene.layers()[..] else { panic!() };
    let [shaping, rope_shaping] = [star, rope].map(|layer| layer.cut.shaping);
    assert!(shaping.auto_width && shaping.stroke_widths && shaping.taper == Some(Length::percent(10.0)));
    assert_eq!(
        (star.source.to_string(), &star.cut.profile, star.edits.drawn[0].to_string()),
        ("star".into(), &Profile::UGroove, "M20,20 L200,60; 2 30".into())
    );
    assert_eq!(
        (plate.cut.fills, plate.cut.shaping.v_carve_degrees, plate.edits.shapes.len()),
        (Fills::Sink, Some(120.0), 1)
    );
    assert_eq!(
        (plate.options.material, plate.options.placement.scale, plate.options.placement.turn_degrees),
        (Some(Material::Gold), 0.8, 15.0)
    );
    assert_eq!(
        (&rope.options.clip, rope.options.blend, rope.cut.profile.height(0.0)),
        (&Some(Clip::Outside("plate".into())), Blend::Highest, 1.0)
    );
    assert_eq!(
        (rope_shaping.pattern, rope_shaping.pitch, rope_shaping.amount),
        (Some(Pattern::Rope), Some(Length::px(40.0)), 0.75)
    );
    assert_eq!(
        (text.options.is_visible, text.options.placement.place, &text.options.text_path),
        (false, Some(Place::Back), &Some(TextPath::Circle(Length::px(-150.0))))
    );
    assert_eq!(scene.height_range, Some(Length::px(12.0)));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    let named = with(&scene, |scene| scene.layer_options.name = Some("\"\n[[layer]] 図".into()));
    named.save(&path).unwrap();
    assert_eq!(Scene::open(&path).unwrap(), named);
}

#[test]
fn a_faulty_layer_is_named_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.toml");
    let start = "version = 2\n[drawing]\nexample = 'star'\n[[layer]]\nname = 'a'\n";
    for (rest, cause) in [
        (
            "[[layer]]\nname = 'b'\nwithin = 'c'".to_owned(),
            "line 8: layer 2 (\"b\"): there is no layer called \"c\"",
        ),
        (
            "outside = 'b'\n[[layer]]\nname = 'b'\nwithin = 'a'".into(),
            "line 6: layer 1 (\"a\"): its clips lead round in a circle",
        ),
        ("within = 'a'".into(), "line 6: layer 1 (\"a\"): its clips lead round"),
        (
            "within = 'b'\n[[layer]]\nname = 'b'\n[[layer]]\nname = 'b'".into(),
            "line 6: layer 1 (\"a\"): two layers are called",
        ),
        ("pattern = 'beads'\npitch = 0".into(), "line 7: layer 1 (\"a\"): the pitch is 0px"),
        ("\nfile = 'gone.svg'".into(), "line 7: layer 1 (\"a\"): there is no file gone.svg"),
        ("[[layer]]\n".repeat(40), "line 37: layer 33 (\"star\"): a scene holds up to 32 layers"),
        ("blend = 'darken'".into(), "line 6: layer 1 (\"a\"): there is no blend called"),
        ("[[layer]]\nwidht = 3".into(), "line 7: layer 2: unknown field `widht`"),
        ("drawn = ['M0 0L1 1; 2']".into(), "line 6: layer 1 (\"a\"): a drawn curve's widths"),
    ] {
        fs::write(&path, format!("{start}{rest}")).unwrap();
        let message = Scene::open(&path).unwrap_err().to_string();
        assert!(message.contains("s.toml") && message.contains(cause), "{message}");
    }
    fs::write(folder.path().join("empty.svg"), "").unwrap();
    fs::write(&path, format!("{start}file = 'empty.svg'")).unwrap();
    refuse(folder.path(), "info s.toml", "empty.svg, for layer 1 (\"a\"): the file is empty");
    refuse(folder.path(), "info --example star --pattern rope --pitch 0", "--pitch above zero");
}

#[test]
fn a_format_2_map_opens_as_it_was_written() {
    // At this tolerance no corner is rounded.
    let scenes = [
        with(&mixed(), |scene| scene.tolerance_degrees = 0.01),
        Scene::open(&fixture("scene-2.toml")).unwrap(),
    ];
    for engraving in scenes.map(|scene| Engraving::new(scene).unwrap()) {
        let (mut bytes, mut again) = (Vec::new(), Vec::new());
        engraving.write_gvm(&mut bytes).unwrap();
        let opened = Engraving::from_gvm(&bytes, "a.gvm").unwrap();
        opened.write_gvm(&mut again).unwrap();
        assert!(
            bytes[8] == 2 && bytes == again && engraving.write_gvm_as(MapFormat::V1, Vec::new()).is_err()
        );
        assert_eq!(largest_difference(&normals(&opened), &normals(&engraving)), 0.0);
        assert!(opened.warnings().is_empty(), "{:?}", opened.warnings());
    }
    let (narrow, mut bytes) = (Engraving::new(mixed()).unwrap(), Vec::new());
    narrow.write_gvm(&mut bytes).unwrap();
    assert!(
        largest_difference(&normals(&Engraving::from_gvm(&bytes, "a.gvm").unwrap()), &normals(&narrow))
            < 5e-4
    );
    let stored = Engraving::new(Scene::for_input(&fixture("map-2.gvm")).unwrap()).unwrap();
    let fresh = Engraving::new(Scene::open(&fixture("scene-2.toml")).unwrap()).unwrap();
    assert!(largest_difference(&normals(&stored), &normals(&fresh)) < 0.02);
}

#[test]
fn encode_writes_format_1_wherever_that_holds_the_scene() {
    let folder = tempfile::tempdir().unwrap();
    let version = |flags: &str| {
        succeed(folder.path(), &format!("encode --example star --grid 32 -o a.gvm{flags}"));
        fs::read(folder.path().join("a.gvm")).unwrap()[8]
    };
    assert_eq!(["", " --width auto", " --format 2", " --taper 9"].map(version), [1, 1, 2, 2]);
    let shader = succeed(folder.path(), "shader --for a.gvm");
    assert!(
        ["GRAVER_SWEEPS: bool = true", "GRAVER_LAYERS: bool = false", "along: f32, //"]
            .iter()
            .all(|text| shader.contains(text))
    );
    for (flags, switch) in [("", "GRAVER_FORMAT_2"), (" --format 2", "GRAVER_FORMAT_1")] {
        version(flags);
        assert!(succeed(folder.path(), "shader --for a.gvm").contains(&format!("{switch}: bool = false")));
    }
    refuse(folder.path(), "encode --example star --taper 9 --format 1 -o a.gvm", "use --format 2");
}

#[test]
fn a_drawing_splits_into_layers_that_lie_where_its_parts_did() {
    let folder = tempfile::tempdir().unwrap();
    let svg = "<svg xmlns='http://www.w3.org/2000/svg' width='100' height='100'><rect width='100' height='100' fill='white'/>\
        <g id='Cut'><path d='M10 10H60' stroke='red'/></g><g id='Score'><path d='M20 40H90V80z' fill='#00f'/></g></svg>";
    let line = |layer: &str, colour: &str, y: u32| {
        format!("0\nLINE\n8\n{layer}\n{colour}10\n{y}\n20\n{y}\n11\n90\n21\n{y}\n")
    };
    let dxf = format!(
        "0\nSECTION\n2\nENTITIES\n{}{}0\nENDSEC\n0\nEOF\n",
        line("Cut", "62\n1\n", 10),
        line("Score", "420\n255\n", 50)
    );
    for (name, text) in [("a.svg", svg), ("a.dxf", &dxf)] {
        fs::write(folder.path().join(name), text).unwrap();
        let whole = Engraving::new(Scene::new(Source::File(folder.path().join(name)))).unwrap();
        for (split, names) in [(Split::Layers, ["Cut", "Score"]), (Split::Colours, ["#ff0000", "#0000ff"])] {
            let parts = whole.updated(whole.scene_split_by(split).unwrap()).unwrap();
            assert_eq!(Vec::from_iter(parts.scene().layers().iter().map(|layer| layer.name())), names);
            assert_eq!(parts.network().strokes().len() + parts.network().outlines().len(), 1);
            assert!(largest_difference(&normals(&parts), &normals(&whole)) < 0.01, "{name} by {split}");
        }
        refuse(folder.path(), &format!("info {name} --colour green"), "among #ff0000, #0000ff");
    }
    succeed(folder.path(), "export a.svg --split colours -o b.svg");
    assert!(succeed(folder.path(), "info b.svg").contains("[\"#ff0000\", \"#0000ff\"]"));
}
