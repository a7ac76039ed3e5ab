//! Set text, in the built-in font so that no test depends on what is installed.

use graver::import::{self, Drawing};
use graver::kurbo::{BezPath, Shape};

use crate::support::*;

fn set(text: &str) -> Drawing {
    let folder = tempfile::tempdir().unwrap();
    let font = folder.path().join("face.ttf");
    std::fs::write(&font, epaint_default_fonts::UBUNTU_LIGHT).unwrap();
    import::set_text(text, font.to_str()).unwrap()
}

fn filled(text: &str) -> BezPath {
    loops(&set(text).network.filled_area(false).unwrap())
}

fn ink_width_px(text: &str) -> f64 {
    filled(text).bounding_box().width()
}

#[test]
fn letters_are_fills_with_their_counters_on_a_page_that_fits() {
    let network = set("B<&").network;
    assert!(network.has_fills() && network.strokes().is_empty());
    let ink = bounds(network.outlines());
    let page = ink.inset(0.05 * ink.width());
    assert!(
        page.origin().to_vec2().length() < 0.1 && (page.size() - network.page()).to_vec2().length() < 0.1
    );
    assert_eq!(filled("B").subpaths().filter(|contour| contour.area() < 0.0).count(), 2);
}

#[test]
fn overlapping_glyphs_leave_no_line_inside() {
    let network = set("___").network;
    assert_eq!(loops(network.outlines()).subpaths().count(), 1);
}

#[test]
fn pairs_are_kerned_and_accents_composed() {
    assert!(ink_width_px("HAVH") < ink_width_px("HAH") + ink_width_px("HVH") - ink_width_px("HH") - 1.0);
    assert!((filled("e\u{301}").area() - filled("é").area()).abs() < 1e-2);
}

#[test]
fn lines_are_stacked_and_blank_ones_kept() {
    let height_px = |text| filled(text).bounding_box().height();
    assert!((height_px("H\r\nH") - height_px("H") - 125.0).abs() < 1e-3);
    assert!((height_px("H\n\nH") - height_px("H") - 250.0).abs() < 1e-3);
}

#[test]
fn other_scripts_are_set_and_missing_characters_named() {
    let drawing = set("Ωж");
    assert_eq!(drawing.warnings, [""; 0]);
    assert!(set("a\u{10FFFD}").warnings[0].contains("U+10FFFD"));
}

#[test]
fn text_needs_no_installed_font() {
    assert!(import::set_text("Hi", None).unwrap().network.has_fills());
    assert!(import::set_text("Hi", Some("ubuntu")).unwrap().network.has_fills());
    assert!(!read("<text x='9' y='50'>Hi</text>").network.outlines().is_empty());
}

#[test]
fn blank_text_and_bad_fonts_are_refused() {
    assert_refused(import::set_text(" \n", None), "nothing to draw");
    assert_refused(import::set_text("Hi", Some("No Such Family")), "No Such Family: it is not installed");
    let folder = tempfile::tempdir().unwrap();
    let font = folder.path().join("face.otf");
    assert_refused(import::set_text("Hi", font.to_str()), "no such file");
    std::fs::write(&font, &epaint_default_fonts::UBUNTU_LIGHT[..500]).unwrap();
    assert_refused(import::set_text("Hi", font.to_str()), "not a whole TrueType");
}
