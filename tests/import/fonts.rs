//! Single-line and variable fonts, missing characters, and text that runs right to left.

use graver::import::{self, Drawing};
use graver::kurbo::{Affine, Shape};

use crate::font_files::{Contour, font};
use crate::support::*;

const BAR: &[Contour] = &[&[(100, 0), (100, 700), (200, 700), (200, 0)]];
const STEM: Contour = &[(300, 700), (300, 0)];

/// With open strokes, as far as the format allows.
const OPEN: &[(char, &[Contour])] = &[
    ('I', &[STEM]),
    ('N', &[&[(100, 0), (100, 700), (500, 0), (500, 700)]]),
    ('O', &[&[(300, 0), (500, 350), (300, 700), (100, 350)]]),
    ('V', &[&[(100, 700), (300, 0), (500, 700)]]),
];
const DOUBLED_BACK: &[(char, &[Contour])] = &[
    ('I', &[STEM]),
    ('N', &[&[(100, 0), (100, 700), (500, 0), (500, 700), (500, 0), (100, 700)]]),
    ('O', &[&[(300, 0), (500, 350), (300, 700), (100, 350)]]),
    ('V', &[&[(100, 700), (300, 0), (500, 700), (400, 350), (300, 0)]]),
];

fn set_in(letters: &[(char, &[Contour])], text: &str) -> graver::Result<Drawing> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("face.ttf");
    std::fs::write(&file, font("Sample", letters, false)).unwrap();
    import::set_text(text, file.to_str())
}

#[test]
fn single_line_fonts_give_each_stroke_once() {
    for letters in [OPEN, DOUBLED_BACK] {
        for (text, strokes) in [
            ("NOVI", "M0 70V0L40 70V0 M80 70L100 35L80 0L60 35Z M120 0L140 70L160 0 M200 0V70"),
            ("I", "M0 0V70"),
        ] {
            let network = set_in(letters, text).unwrap().network;
            assert!(!network.has_fills());
            let placed = Affine::translate(bounds(network.strokes()).origin().to_vec2()) * path(strokes);
            assert_traces(network.strokes(), &placed, 1e-3);
        }
    }
}

#[test]
fn a_ring_of_two_open_halves_gets_no_chord() {
    let halves: &[Contour] = &[&[(300, 0), (100, 350), (300, 700)], &[(300, 700), (500, 350), (300, 0)]];
    let network = set_in(&[('I', &[STEM]), ('O', halves)], "O").unwrap().network;
    assert!((length(network.strokes()) - 4.0 * 20f64.hypot(35.0)).abs() < 1e-3);
}

#[test]
fn only_the_characters_that_a_font_lacks_come_from_another() {
    let drawing = set_in(OPEN, "I I-\nI").unwrap();
    assert_eq!(drawing.warnings, [""; 0]);
    assert!((length(drawing.network.strokes()) - 210.0).abs() < 1e-3);
    assert_eq!(loops(drawing.network.outlines()).subpaths().count(), 1);
    // The line stays centred: the hyphen's advance pushes the first stem further left than the second is right.
    let mut stems: Vec<_> = drawing.network.strokes().iter().map(|stem| stem.to_quad().p0.x).collect();
    stems.sort_by(f64::total_cmp);
    let hyphen_advance = (stems[1] - stems[0]) - (stems[2] - stems[1]);
    assert!((20.0..45.0).contains(&hyphen_advance), "{stems:?}");
}

#[test]
fn missing_characters_leave_no_box_and_are_all_named() {
    let missing: String = ('\u{10FF00}'..'\u{10FF14}').collect();
    let drawing = set_in(&[('I', BAR)], &format!("I{missing}I")).unwrap();
    assert!((loops(drawing.network.outlines()).area().abs() - 1400.0).abs() < 1e-2);
    assert!(missing.chars().all(|c| drawing.warnings[0].contains(&format!("U+{:X}", u32::from(c)))));
    assert_refused(set_in(&[('I', BAR)], "\u{10FF00}"), "U+10FF00");

    let in_svg = read("<text y='50' font-family='Ubuntu'>H\u{10FF00}\u{10FF01}H</text>");
    assert_eq!(loops(in_svg.network.outlines()).subpaths().count(), 2);
    assert!(in_svg.warnings[0].contains("U+10FF00") && in_svg.warnings[0].contains("U+10FF01"));
}

/// The right-hand texts are in visual order, worked out by the rules of UAX 9.
#[test]
fn direction_orders_runs_and_turns_the_anchor() {
    for (logical, visual) in [
        ("<text x='90' direction='rtl'> Hi! </text>", "<text x='90' text-anchor='end'>!Hi</text>"),
        ("<g style='direction:rtl;text-anchor:end'><text x='9'>1 + 2</text></g>", "<text x='9'>2 + 1</text>"),
        (
            "<text direction='rtl'>\n<tspan x='90'>Hi!</tspan>\n<tspan x='90' dy='20'>(Ho.</tspan>\n</text>",
            "<text text-anchor='end'><tspan x='90'>!Hi</tspan><tspan x='90' dy='20'>.Ho)</tspan></text>",
        ),
        (
            "<text>H<tspan direction='rtl' unicode-bidi='bidi-override'>iM</tspan>N</text>",
            "<text>HMiN</text>",
        ),
        (
            "<defs><text id='t' x='90'>Hi!</text></defs><use href='#t' direction='rtl'/>",
            "<text x='90' text-anchor='end'>!Hi</text>",
        ),
    ] {
        let set = |text| {
            let style = "font-family:Ubuntu;font-kerning:none;transform:translateY(40px)";
            curves(&read(&format!("<g style='{style}'>{text}</g>")).network)
        };
        let (found, expected) = (set(logical), set(visual));
        assert!((length(&found) - length(&expected)).abs() < 1e-2, "{logical}");
        assert!(points_on(&found).all(|point| distance(&expected, point) < 1e-3), "{logical}");
    }
}

/// Only fontconfig lets a test choose what is installed, and only for a new process.
#[cfg(all(feature = "cli", target_os = "linux"))]
#[test]
fn installed_fonts_give_their_instances_and_single_lines() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    write("variable.ttf", &font("Sample Variable", &[('I', BAR)], true));
    write("stick.ttf", &font("Stick", OPEN, false));
    write(
        "fonts.conf",
        format!("<fontconfig><dir>{}</dir></fontconfig>", folder.path().display()).as_bytes(),
    );
    let length_px = |arguments: &[&str]| {
        let mut graver = std::process::Command::new(env!("CARGO_BIN_EXE_graver"));
        graver.current_dir(folder.path()).env("FONTCONFIG_FILE", folder.path().join("fonts.conf"));
        let output = graver.arg("export").args(arguments).args(["-o", "curves.svg"]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let exported = import::open_drawing(&folder.path().join("curves.svg"), &Default::default());
        length(&curves(&exported.unwrap().network)).round()
    };
    // The bar is 70 px tall, and from 10 to 20 px wide.
    assert_eq!(length_px(&["--text", "I", "--font", "Sample"]), 160.0);
    assert_eq!(length_px(&["--text", "I", "--font", "sample heavy"]), 180.0);
    for (style, expected_px) in [
        ("font-family:Sample;font-weight:650", 170.0),
        ("font-family:SampleVariable-Heavy", 180.0),
        ("font-family:Stick", 70.0),
    ] {
        write("text.svg", svg(&format!("<text y='80' font-size='100' style='{style}'>I</text>")).as_bytes());
        assert_eq!(length_px(&["text.svg"]), expected_px, "{style}");
    }
}
