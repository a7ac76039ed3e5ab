//! `graver trace`

use std::fs;

use graver::kurbo::{BezPath, ParamCurve, Point};
use graver::scene::{Engraving, Length, Scene, Source};
use image::GrayImage;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{scan, straight};
use crate::photographs::Canvas;
use crate::support::{refuse, run, succeed};

/// Holds `fork.png`: three arms of 50 px from (80, 60), with 95, 115 and 150 degrees between them.
fn folder() -> TempDir {
    let arms = [10_f32, 105.0, 220.0].map(|degrees| {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        straight(3.0, [80.0, 60.0], [80.0 + 50.0 * cosine, 60.0 + 50.0 * sine])
    });
    let folder = tempfile::tempdir().unwrap();
    scan(160, 120, &arms).save(folder.path().join("fork.png")).unwrap();
    folder
}

#[test]
fn the_svg_the_overlay_and_the_report_describe_the_picture() {
    let folder = folder();
    let printed = succeed(folder.path(), "trace fork.png -o fork.svg --overlay over.png --json");
    let report: Value = serde_json::from_str(&printed).unwrap();
    let expected = json!({
        "page": [160.0, 120.0], "lines": "dark", "nodes": 4, "edges": 3, "junctions": 1, "degrees": {"1": 3, "3": 1}
    });
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&report[key], value, "{key}"));
    assert!((report["length"].as_f64().unwrap() - 150.0).abs() < 6.0, "{report}");
    let counts = report["junction_angles"]["counts"].as_array().unwrap();
    let bins: Vec<usize> = (0..counts.len()).filter(|&bin| counts[bin] != 0).collect();
    assert!(matches!(bins[..], [9, 11, 14 | 15]), "{bins:?}");

    let svg = fs::read_to_string(folder.path().join("fork.svg")).unwrap();
    assert!(svg.contains(r#"viewBox="0 0 160 120""#) && svg.contains(r#"fill="none""#));
    let ends = |data: &str| {
        let curves: Vec<_> = BezPath::from_svg(data.split('"').next().unwrap()).unwrap().segments().collect();
        [curves[0].start(), curves[curves.len() - 1].end()]
    };
    let ends = svg.split(" d=\"").skip(1).flat_map(ends);
    let inner: Vec<Point> = ends.filter(|end| end.distance(Point::new(80.0, 60.0)) < 1.0).collect();
    assert!(inner.len() == 3 && inner.iter().all(|&end| end == inner[0]), "{inner:?}");

    let [photograph, overlay] =
        ["fork.png", "over.png"].map(|name| image::open(folder.path().join(name)).unwrap().into_rgb8());
    let ([red, _, blue], paper) = (overlay[(108, 65)].0, (140, 20));
    assert!(blue > 150 && red < 60 && overlay[paper] == photograph[paper]);
}

#[test]
fn a_blank_picture_says_that_it_has_no_lines() {
    let folder = tempfile::tempdir().unwrap();
    for value in [0, 255] {
        GrayImage::from_pixel(64, 48, [value].into()).save(folder.path().join("blank.png")).unwrap();
        let output = run(folder.path(), "trace blank.png -o blank.svg --json");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && said.contains("found no lines in blank.png"), "{output:?}");
        assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["edges"], 0);
    }
}

#[test]
fn bad_files_and_options_are_refused_by_name() {
    let folder = folder();
    let whole = fs::read(folder.path().join("fork.png")).unwrap();
    for (name, bytes) in [("empty.jpg", &[][..]), ("words.tif", b"no picture"), ("cut.png", &whole[..200])] {
        fs::write(folder.path().join(name), bytes).unwrap();
        refuse(folder.path(), &format!("trace {name} -o out.svg"), &format!("cannot read {name}"));
    }
    for (arguments, cause) in [
        ("missing.png -o out.svg", "missing.png: there is no such file"),
        ("fork.png -o out.pdf", "end the name with .svg"),
        ("fork.png -o nowhere/out.svg", "nowhere"),
        ("fork.png -o out.svg --overlay fork.png", "fork.png"),
        ("fork.png -o out.svg --overlay over.gif", "end the name with .png"),
        ("fork.png -o out.svg --sensitivity 2", "from 0 to 1"),
        ("fork.png -o out.svg --sensitivity NaN", "from 0 to 1"),
        ("fork.png -o out.svg --line-width 5,2", "the smaller first"),
        ("fork.png -o out.svg --line-width 5", "2 numbers"),
        ("fork.png -o out.svg --lines pale", "auto, dark, bright"),
    ] {
        refuse(folder.path(), &format!("trace {arguments}"), cause);
    }
    assert!(!folder.path().join("out.svg").exists());
    assert_eq!(fs::read(folder.path().join("fork.png")).unwrap(), whole);
}

#[test]
fn a_traced_line_keeps_its_width_along_its_length() {
    let (folder, mut canvas) = (tempfile::tempdir().unwrap(), Canvas::new(400, 300, 0.93));
    let width_px = |x: f32| 2.5 + x / 70.0;
    canvas.draw(&[straight(4.0, [20.0, 150.0], [380.0, 150.0])], |line, at| {
        (width_px(line.points[at].x), 0.85)
    });
    canvas.blur(1);
    canvas.to_image().save(folder.path().join("wedge.png")).unwrap();
    succeed(folder.path(), "trace wedge.png -o wedge.svg");

    let mut scene = Scene::new(Source::File(folder.path().join("wedge.svg")));
    (scene.shaping.stroke_widths, scene.width, scene.depth) = (true, Length::px(1.0), Some(Length::px(1.0)));
    let engraving = Engraving::new(scene).unwrap();
    for x in [100.0, 200.0, 300.0] {
        // These walls rise at 45 degrees, so the groove is as deep as its radius.
        let heights = (0..200)
            .map(|step| engraving.sampler().at(Point::new(x, 145.0 + 0.05 * f64::from(step))).height_px);
        let cut_px = -2.0 * heights.fold(0.0, f64::min) as f32;
        assert!((cut_px / width_px(x as f32) - 1.0).abs() < 0.2, "{cut_px} at {x}");
    }
}
