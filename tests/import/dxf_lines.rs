//! DXF line types, clips, dimensions, units and layers that do not plot.

use std::f64::consts::PI;

use graver::Setting;
use graver::import::{Drawing, Interpretation, Options, Unit};

use crate::dxf_geometry::{assert_draws, dxf};
use crate::dxf_sheet::*;
use crate::support::*;

fn open_chosen(file: &str, choose: impl FnOnce(&mut Interpretation)) -> graver::Result<Drawing> {
    let mut interpretation = Interpretation::default();
    choose(&mut interpretation);
    open_as("a.dxf", file, &Options::default(), &interpretation)
}

fn dashed(entities: &str) -> Sheet {
    Sheet::read(&sheet_file(DASHED, "", entities))
}

#[test]
fn dashes_start_and_end_a_line() {
    let tables = format!("{DASHED} 0 LAYER 2 Hidden 6 DASHED");
    let blocks = "0 BLOCK 2 B 0 LINE 6 ByBlock 11 5 0 ENDBLK 0 BLOCK 2 C 0 LINE 11 10 0 ENDBLK";
    for entity in [
        "0 LINE 6 dashed 11 10",
        "0 LINE 8 Hidden 6 BYLAYER 11 10",
        "0 LWPOLYLINE 8 Hidden 10 0 10 10",
        "0 INSERT 2 B 6 Dashed 41 2 42 2",
        "0 INSERT 2 C 8 Hidden",
    ] {
        let sheet = Sheet::read(&sheet_file(&tables, blocks, entity));
        assert_traces(&sheet.strokes, &path("M0 0H1.5M2.5 0H4.5M5.5 0H7.5M8.5 0H10"), 1e-6);
    }
    let scaled = sheet_file(DASHED, "", "0 LINE 6 Dashed 48 0.5 11 12")
        .replace("$INSUNITS", "$LTSCALE\n40\n4\n9\n$INSUNITS");
    assert_traces(&Sheet::read(&scaled).strokes, &path("M0 0H2M4 0H8M10 0H12"), 1e-6);
}

#[test]
fn patterns_fit_circles_polylines_and_widths() {
    dashed("0 CIRCLE 6 Dashed 40 10").assert_measures(0.0, 20.0 * PI * 2.0 / 3.0);
    let short_sides = square(0.0, 0.0, 1.5);
    dashed(&format!("{short_sides} 6 Dashed")).assert_measures(2.25, 0.0);
    dashed(&format!("{} 6 Dashed", short_sides.replace("70 1", "70 129"))).assert_measures(0.0, 4.0);
    dashed("0 LWPOLYLINE 6 Dashed 43 2 10 0 10 9").assert_measures(12.0, 0.0);
    let dots = Sheet::read(&sheet_file("0 LTYPE 2 Dot 49 0 49 -2", "", "0 LINE 6 Dot 11 10"));
    assert!(dots.strokes.len() == 6 && length(&dots.strokes) < 0.02);
}

#[test]
fn countless_dashes_are_a_continuous_line() {
    let sheet = dashed("0 LINE 6 Dashed 48 1e-9 11 10");
    sheet.assert_measures(0.0, 10.0);
    assert_eq!(sheet.warnings, ["line types with too many dashes are drawn continuous: Dashed"]);
}

#[test]
fn a_clip_cuts_its_block_and_the_page_fits_what_is_left() {
    let file = dxf(
        "",
        "0 BLOCK 2 B 0 LINE 10 -500 11 500 0 LINE 10 1 11 1 21 1 0 CIRCLE 10 5 20 3 40 1 0 ENDBLK",
        "0 INSERT 360 A1 2 B",
    );
    assert_draws(clipped(&file, "10 0 20 -9 10 4 20 9"), &Options::default(), &path("M0 0H4M1 0V1"));
    let switched_off =
        open("a.dxf", clipped(&file, "10 0 20 -9 10 4 20 9 71 0"), &Options::default()).unwrap();
    assert!((switched_off.network.page().width - 1100.0 * 96.0).abs() < 1e-6);
}

#[test]
fn a_clip_follows_its_matrix_and_its_insert() {
    let block = "0 BLOCK 2 B 0 SOLID 10 0 20 0 11 900 21 0 12 0 22 900 13 900 23 900 0 ENDBLK";
    let file = sheet_file("", block, "0 INSERT 360 A1 2 B 10 20 41 2 42 2 50 90");
    // The clip was drawn when the block stood at x = 100.
    let matrices = [1, 0, 0, -100, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0]
        .map(|it| format!(" 40 {it}"));
    let triangle = format!("10 96 20 1 10 104 20 1 10 96 20 9 72 1 40 7 {}", matrices.concat());
    let sheet = Sheet::read(&clipped(&file, &triangle));
    assert_traces(&sheet.outlines, &path("M18 0V8L10 0Z"), 1e-3);
    sheet.assert_measures(32.0, 0.0);
}

#[test]
fn dimensions_and_leaders_enclose_nothing() {
    let block = format!("0 BLOCK 2 *D1 {} 0 POINT 8 Defpoints 0 ENDBLK", square(0.0, 0.0, 2.0));
    let sheet = Sheet::read(&sheet_file("", &block, "0 DIMENSION 2 *D1 10 9 20 9 70 33 71 5"));
    assert_traces(&sheet.strokes, &path("M0 0H2V2H0Z"), 1e-6);
    assert!(sheet.warnings.is_empty());
    let leader = Sheet::read(&sheet_file(
        "0 DIMSTYLE 2 Big 40 2 41 3",
        "",
        "0 LEADER 3 Big 10 0 20 0 10 10 20 0 10 13 20 4",
    ));
    leader.assert_measures(6.0, 15.0);
    Sheet::of("0 LEADER 10 0 20 0 10 10 20 0 1000 DSTYLE 1070 41 1040 3").assert_measures(1.5, 10.0);
}

#[test]
fn weights_of_one_sign_cancel() {
    let spline =
        |weights: &str| format!("0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 {weights} 10 0 10 2 20 4 10 4");
    assert_traces(&Sheet::of(&spline("41 -2 41 -2 41 -2")).strokes, &path("M0 0Q2 4 4 0"), 1e-3);
    assert!(Sheet::of(&spline("41 1 41 -1 41 1")).warnings[0].contains("weights"));
}

#[test]
fn an_implausible_size_names_the_unit_setting() {
    let in_metres = dxf("", "", "0 LINE 11 100").replace("70\n1\n", "70\n6\n");
    let warnings = open_chosen(&in_metres, |_| ()).unwrap().warnings;
    assert!(warnings[0].contains("100 m long") && Setting::named_in(&warnings[0]) == [Setting::Unit]);
    for (unit, mm) in [
        (Unit::Millimetre, 1.0),
        (Unit::Centimetre, 10.0),
        (Unit::Metre, 1e3),
        (Unit::Inch, 25.4),
        (Unit::Foot, 304.8),
    ] {
        let drawing = open_chosen(&in_metres, |it| it.unit = Some(unit)).unwrap();
        assert!(
            (drawing.network.page().width * 25.4 / 96.0 - 110.0 * mm).abs() < 1e-6
                && drawing.warnings.is_empty()
        );
    }
}

#[test]
fn layers_that_do_not_plot_are_named_or_left_out() {
    let tables = "0 LAYER 2 Guides 290 0 0 LAYER 2 Unused 290 0 0 LAYER 2 Cut 290 1";
    let file = dxf(tables, "", "0 LINE 8 Cut 11 10 0 LINE 8 guides 11 100 0 LINE 8 DEFPOINTS 11 -50");
    let all = open_chosen(&file, |_| ()).unwrap();
    assert!(
        all.warnings[0].contains(": DEFPOINTS, Guides;")
            && Setting::named_in(&all.warnings[0]) == [Setting::PlottedOnly]
    );
    let plotted = open_chosen(&file, |it| it.plotted_only = true).unwrap();
    assert!((plotted.network.page().width - 11.0 * 96.0).abs() < 1e-6 && plotted.warnings.is_empty());
    assert_refused(
        open_chosen(&file.replace("\n8\nCut", "\n8\nGuides"), |it| it.plotted_only = true),
        "left out the layers",
    );
}
