//! The command line: what it writes, and how it refuses.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::support::{graver, run};

pub const DRAWING: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100"><title>Caf&#233;</title>
<path d="M20 20Q100 140 180 20M20 80H180" fill="none" stroke="black"/><rect x="80" y="10" width="40" height="30"/></svg>"#;

pub fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.svg"), DRAWING).unwrap();
    folder
}

fn made(folder: &Path, arguments: &str) -> image::DynamicImage {
    let output = run(folder, &format!("{arguments} -o out.png"));
    assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    image::open(folder.join("out.png")).unwrap()
}

#[test]
fn bakes_have_the_size_depth_and_convention_asked_for() {
    let folder = folder();
    let normals = made(folder.path(), "bake a.svg --size 120 --width 4");
    assert_eq!((normals.width(), normals.height(), normals.color()), (120, 60, image::ColorType::Rgb16));
    let flipped = made(folder.path(), "bake a.svg --size 120 --width 4 --green directx").into_rgb16();
    for (one, other) in normals.into_rgb16().pixels().zip(flipped.pixels()) {
        assert!((one[0], one[2]) == (other[0], other[2]) && one[1].abs_diff(u16::MAX - other[1]) <= 1);
    }
    assert!(flipped.pixels().any(|pixel| pixel[1] > 45000));
    let inside = made(
        folder.path(),
        "bake a.svg --map inside --bits 8 --size 40x50 --region 60,0,140,50 --samples 4 --device cpu",
    );
    assert_eq!((inside.width(), inside.height(), inside.color()), (40, 50, image::ColorType::L8));
    assert_eq!(inside.into_luma8().iter().filter(|&&value| value > 127).count(), 20 * 30);
}

#[test]
fn a_bake_in_several_tiles_equals_its_parts() {
    let folder = folder();
    let whole =
        made(folder.path(), "bake a.svg --map height --size 2400x300 --width 9 --device cpu").into_luma16();
    let part = made(
        folder.path(),
        "bake a.svg --map height --size 600x150 --region 150,50,200,100 --width 9 --device cpu",
    )
    .into_luma16();
    assert!(
        part.enumerate_pixels().all(|(x, y, pixel)| pixel[0].abs_diff(whole[(x + 1800, y + 150)][0]) <= 2)
    );
    assert!(part.iter().any(|&value| value < 5000));
}

#[test]
fn info_and_frames_report_json() {
    let folder = folder();
    let json = |arguments: &str| {
        serde_json::from_slice::<serde_json::Value>(&run(folder.path(), arguments).stdout).unwrap()
    };
    let info = json("info a.svg --grid 100 --json");
    assert_eq!(
        (&info["page"], &info["grid"], &info["segments"]),
        (&serde_json::json!([200.0, 100.0]), &serde_json::json!([100, 50]), &6.into())
    );
    let cells = ["plain", "cut", "list"].map(|kind| info["cells"][kind].as_u64().unwrap());
    assert!(cells.iter().sum::<u64>() == 5000 && cells.iter().all(|&count| count > 0));
    assert!(info["gpu_bytes"].as_u64().unwrap() > 5000 * 12 && info["encode_ms"].as_f64().unwrap() > 0.0);
    assert!(json("info a.svg --method classic --json")["straightened_segments"].is_u64());
    let frames = json("render a.svg --size 64 --frames 3 --json");
    assert!(frames["frame_ms"].as_f64().unwrap() > 0.0 && frames["adapter"].is_string());
}

#[test]
fn text_is_raised_unless_told_otherwise() {
    let folder = folder();
    let extremes = |flags: &str| {
        let heights = made(
            folder.path(),
            &format!("bake --text Hi --map height --size 100 --bits 8 --device cpu{flags}"),
        )
        .into_luma8();
        (heights.iter().min().copied().unwrap(), heights.iter().max().copied().unwrap())
    };
    assert_eq!((extremes(""), extremes(" --fills sink")), ((128, 255), (0, 128)));
}

#[test]
fn the_same_drawing_saved_another_way_bakes_the_same() {
    let folder = folder();
    let clean = made(folder.path(), "bake a.svg --size 64 --device cpu");
    let windows = DRAWING.replace('\n', "\r\n").replace("&#233;", "é");
    let utf16: Vec<u8> =
        "\u{feff}".encode_utf16().chain(windows.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{windows}")
        .chars()
        .map(|letter| letter as u8)
        .collect();
    fs::create_dir(folder.path().join("Ärger#1%20")).unwrap();
    for bytes in [utf16, latin1, format!("\u{feff}{windows}").into_bytes()] {
        fs::write(folder.path().join("Ärger#1%20/図.SVG"), bytes).unwrap();
        assert!(made(folder.path(), "bake Ärger#1%20/図.SVG --size 64 --device cpu") == clean);
    }
}

#[test]
fn bad_input_gets_one_line_and_leaves_the_output_alone() {
    let folder = folder();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("empty.svg", "");
    write("cut.svg", &DRAWING[..150]);
    write("blank.svg", r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>"#);
    write("out.png", "precious");
    for (arguments, status, cause) in [
        ("bake missing.svg", 1, "missing.svg: there is no such file"),
        ("bake empty.svg", 1, "empty.svg: the file is empty"),
        ("render cut.svg", 1, "cut.svg"),
        ("bake blank.svg", 1, "no curves"),
        ("bake a.svg --width 0", 2, "--width above zero"),
        ("bake a.svg --width -1mm", 2, "--width above zero"),
        ("bake a.svg --width nan", 2, "not a finite length"),
        ("bake a.svg --width 1e30", 2, "smaller --width"),
        ("bake a.svg --grid 0", 2, "--grid from 1"),
        ("bake a.svg --grid 100000", 2, "--grid from 1"),
        ("bake a.svg --size 0", 2, "--size from 1"),
        ("bake a.svg --size 1000000", 2, "--size from 1"),
        ("bake a.svg --region 5,5,5,9", 2, "region is empty"),
        ("bake a.svg --samples 0", 2, "--samples from 1"),
        ("bake a.svg --profile wavy", 2, "v-groove, u-groove"),
        ("bake a.svg --base-normal a.svg", 1, "cannot read a.svg"),
        ("bake a.svg --base-normal out.png", 1, "it is an input too"),
        ("render a.svg --size 100000", 1, "--size from 1"),
        ("render a.svg --zoom 0", 2, "--zoom from"),
        ("render a.svg --mesh missing.obj", 1, "missing.obj"),
    ] {
        let output = run(folder.path(), &format!("{arguments} -o out.png"));
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(message.lines().count() == 1 && message.contains(cause), "{arguments}: {message}");
        assert_eq!(output.status.code(), Some(status), "{arguments}");
        assert_eq!(fs::read(folder.path().join("out.png")).unwrap(), b"precious");
    }
    for (name, cause) in [("nowhere/out.png", "folder does not exist"), ("out.tga", ".png")] {
        assert!(
            String::from_utf8(run(folder.path(), &format!("bake a.svg --size 8 -o {name}")).stderr)
                .unwrap()
                .contains(cause)
        );
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 5, "no temporary file stays behind");
}

#[test]
fn with_no_adapter_or_display_it_says_so_and_the_cpu_still_bakes() {
    let folder = folder();
    let without_adapter = |arguments: &str| {
        graver(folder.path()).env("WGPU_BACKEND", "noop").args(arguments.split(' ')).output().unwrap()
    };
    for (arguments, cause) in [
        ("render a.svg -o out.png", "no graphics adapter"),
        ("bake a.svg --device gpu -o out.png", "--device cpu"),
        ("a.svg", "no display"),
    ] {
        let output = without_adapter(arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1) && message.lines().count() == 1 && message.contains(cause),
            "{arguments}: {message}"
        );
        assert!(!folder.path().join("out.png").exists());
    }
    assert!(without_adapter("bake a.svg --size 32 -o out.png").status.success());
}
