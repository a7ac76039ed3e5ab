//! DXF text. The default font differs between machines, so the checks rest on the letter H: it stands on
//! the baseline, is as tall as the text, and has equal room on either side.

use graver::import::Options;
use graver::kurbo::{Affine, Rect};

use crate::dxf_sheet::*;
use crate::support::*;

fn ink(entities: &str) -> Rect {
    bounds(&Sheet::of(entities).outlines)
}

/// The room that an H of height 1 takes, and its ink.
fn letter() -> (f64, Rect) {
    let one = ink("0 TEXT 40 10 1 H");
    ((one.x0 + one.x1) / 10.0, one.scale_from_origin(0.1))
}

/// The ink of `count` letters of height 4 from `x` on the baseline `y`.
fn letters(count: u8, x: f64, y: f64) -> Rect {
    let (advance, one) = letter();
    Rect::new(x + 4.0 * one.x0, y, x + 4.0 * (one.x1 + advance * f64::from(count - 1)), y + 4.0)
}

#[track_caller]
fn assert_near(found: Rect, expected: Rect) {
    let gaps =
        [found.x0 - expected.x0, found.y0 - expected.y0, found.x1 - expected.x1, found.y1 - expected.y1];
    assert!(gaps.iter().all(|gap| gap.abs() < 0.03), "{found:?}, not {expected:?}");
}

#[track_caller]
fn assert_same(one: &str, other: &str) {
    let [one, other] = [one, other].map(|entities| Sheet::of(entities).outlines);
    assert_near(bounds(&one), bounds(&other));
    assert!((length(&one) - length(&other)).abs() < 0.03);
}

#[test]
fn text_is_turned_stretched_slanted_and_mirrored() {
    let plain = letters(2, 0.0, 0.0);
    for (values, transform) in [
        ("", Affine::IDENTITY),
        ("50 90", Affine::new([0.0, 1.0, -1.0, 0.0, 0.0, 0.0])),
        ("41 2", Affine::scale_non_uniform(2.0, 1.0)),
        ("51 45 41 2", Affine::new([2.0, 0.0, 1.0, 1.0, 0.0, 0.0])),
        ("71 2", Affine::FLIP_X),
        ("71 4", Affine::FLIP_Y),
        ("230 -1", Affine::FLIP_X),
    ] {
        assert_near(ink(&format!("0 TEXT 40 4 1 HH {values}")), transform.transform_rect_bbox(plain));
    }
}

#[test]
fn text_is_aligned_on_its_second_point() {
    let width = 8.0 * letter().0;
    let aligned = |values: &str| ink(&format!("0 TEXT 10 -10 20 5 11 20 21 5 40 4 1 HH {values}"));
    for (values, x, y) in [
        ("", -10.0, 5.0),
        ("72 1", 20.0 - width / 2.0, 5.0),
        ("72 2 73 3", 20.0 - width, 1.0),
        ("73 2", 20.0, 3.0),
        ("72 4", 20.0 - width / 2.0, 3.0),
    ] {
        assert_near(aligned(values), letters(2, x, y));
    }
    assert!(ink("0 TEXT 40 4 73 1 11 0 1 p").y0.abs() < 1e-3);
    for (values, stretch) in [("72 3", 30.0 / width), ("72 5", 1.0)] {
        let fitted = Affine::translate((-10.0, 5.0)) * Affine::scale_non_uniform(30.0 / width, stretch);
        assert_near(aligned(values), fitted.transform_rect_bbox(letters(2, 0.0, 0.0)));
    }
}

#[test]
fn mtext_hangs_from_its_attachment_point() {
    let (width, height) = (8.0 * letter().0, 4.0 + 20.0 / 3.0);
    for attachment in 0..9 {
        let (x, top) = (-width * f64::from(attachment % 3) / 2.0, height * f64::from(attachment / 3) / 2.0);
        let expected = letters(2, x, top - 4.0).union(letters(2, x, top - height));
        for column in [0, 30] {
            assert_near(ink(&format!(r"0 MTEXT 40 4 41 {column} 71 {} 1 HH\PHH", attachment + 1)), expected);
        }
    }
    assert_same("0 MTEXT 40 4 71 7 10 3 11 0 21 2 50 10 1 HL", "0 TEXT 40 4 10 3 50 90 1 HL");
    assert_same("0 MTEXT 40 4 71 7 50 30 1 HL", "0 TEXT 40 4 50 30 1 HL");
}

#[test]
fn mtext_wraps_and_spaces_its_lines() {
    assert_same("0 MTEXT 40 4 41 12 1 HH_HH_H", r"0 MTEXT 40 4 1 HH\PHH\PH");
    assert_same(r"0 MTEXT 40 4 41 12 1 HH\~HH", "0 MTEXT 40 4 3 HH_ 1 HH");
    for (values, depth) in
        [(r"44 1.5 1 H\PH", 14.0), (r"1 H\P\H6;H", 14.0), (r"73 2 1 H\P\H6;H", 4.0 + 20.0 / 3.0)]
    {
        assert!((ink(&format!("0 MTEXT 40 4 {values}")).y0 + depth).abs() < 1e-3, "{values}");
    }
    assert_near(ink(r"0 MTEXT 40 4 41 30 1 \pxqr;H"), letters(1, 30.0 - 4.0 * letter().0, -4.0));
}

#[test]
fn codes_change_the_format_and_are_not_drawn() {
    let line = |values: &str| format!("0 TEXT 40 4 {values}");
    let paragraph = |string: &str| format!("0 MTEXT 40 4 71 7 1 {string}");
    assert_same(&paragraph(r"\A1;{\C1;\c255;H}\H2x;\H0.5x;H"), &line("1 HH"));
    assert_same(&paragraph(r"{\H9;}\W2;\Q30;H"), &line("41 2 51 30 1 H"));
    assert_same(&paragraph(r"\{\\\U+007D"), &line(r"1 {\}"));
    assert_same(&line(r"1 %%d%%P%%%%%072\U+00E9"), &line("1 °±%Hé"));
    assert_same(&paragraph(r"\LH\lH"), &line("1 %%uH%%UH"));
    assert!(ink(&line("1 %%uH")).y0 < -0.5);
    let stack = ink(&paragraph(r"\SH/H;"));
    assert!(stack.height() > 8.0 && stack.width() < 4.1 * letter().0);
}

#[test]
fn attributes_show_their_values_where_they_stand() {
    let block = "0 BLOCK 2 B 0 ATTDEF 2 TAG 40 9 1 unseen 0 ENDBLK";
    let shown = |attributes: &str| {
        let file = sheet_file("", block, &format!("0 INSERT 2 B 10 7 41 3 66 1 {attributes} 0 SEQEND"));
        bounds(&Sheet::read(&file).outlines)
    };
    assert_near(
        shown("0 ATTRIB 70 1 40 9 1 unseen 0 ATTRIB 11 2 21 4 40 4 73 1 74 3 1 H"),
        letters(1, 2.0, 0.0),
    );
    assert_near(
        shown(r"0 ATTRIB 40 4 1 unseen 101 Embedded_Object 10 2 40 4 71 1 1 HH"),
        letters(2, 2.0, -4.0),
    );
}

#[test]
fn a_style_picks_an_installed_font_or_names_its_substitute() {
    let styled =
        |style: &str| Sheet::read(&sheet_file(&format!("0 STYLE 2 S {style}"), "", "0 TEXT 7 s 40 4 1 H"));
    // This one is built in.
    assert!(styled("3 Ubuntu-Light.ttf").warnings.is_empty());
    assert!(styled("3 u.ttf 1001 ACAD 1000 Ubuntu").warnings.is_empty());
    let replaced = styled(r"3 C:\Fonts\romans.shx");
    assert!(replaced.warnings[0].contains("replaced: romans.shx by "), "{:?}", replaced.warnings);
    assert_near(bounds(&replaced.outlines), letters(1, 0.0, 0.0));
    let missing = Sheet::of("0 TEXT 40 4 1 H\u{10FFFD}");
    assert!(missing.warnings[0].contains("U+10FFFD"));
    assert_near(bounds(&missing.outlines), letters(1, 0.0, 0.0));
}

#[test]
fn lettering_is_raised_alone_and_sunk_in_a_plate() {
    let area = Sheet::of("0 TEXT 40 10 1 H").raised;
    let area = graver::kurbo::Shape::area(&area).abs();
    assert!(area > 10.0);
    Sheet::of(&format!("0 TEXT 40 10 1 H {}", square(-5.0, -5.0, 20.0))).assert_measures(400.0 - area, 0.0);
}

#[test]
fn repeated_text_counts_towards_the_limit() {
    let block = format!("0 BLOCK 2 B 0 TEXT 1 {} 0 ENDBLK", "S".repeat(20));
    let file = sheet_file("", &block, "0 INSERT 2 B 70 1000 71 1000");
    assert_refused(open("a.dxf", file, &Options::default()), "limit of 8000000 segments");
}
