//! DXF files: forms, layers, units, faults and limits.

use dxf::entities::{Entity, EntityType, Line};
use dxf::enums::AcadVersion;
use graver::import::{Drawing, Options};

use crate::dxf_geometry::{assert_draws, dxf};
use crate::support::*;

const LINE: &str = "0 LINE 11 2.5 21 1";

fn read_dxf(file: impl AsRef<[u8]>) -> graver::Result<Drawing> {
    open("part.DXF", file, &Options::default())
}

/// One line, as the `dxf` crate writes it.
pub fn written(version: AcadVersion, is_binary: bool) -> Vec<u8> {
    let mut drawing = dxf::Drawing::new();
    drawing.header.version = version;
    drawing.header.default_drawing_units = dxf::enums::Units::Inches;
    let line = Line::new(dxf::Point::origin(), dxf::Point::new(2.5, 1.0, 0.0));
    drawing.add_entity(Entity::new(EntityType::Line(line)));
    let mut bytes = Vec::new();
    if is_binary { drawing.save_binary(&mut bytes) } else { drawing.save(&mut bytes) }.unwrap();
    bytes
}

#[test]
fn text_and_binary_files_agree() {
    for is_binary in [false, true] {
        assert_draws(written(AcadVersion::R2013, is_binary), &Options::default(), &path("M0 0L2.5 1"));
    }
    let [text, binary] =
        [false, true].map(|is_binary| read_dxf(written(AcadVersion::R12, is_binary)).unwrap());
    assert_eq!(text.network.strokes(), binary.network.strokes());
}

#[test]
fn line_ends_encodings_and_decimal_commas_change_nothing() {
    let clean = dxf("", "", "0 LINE 8 Слой 11 2.5 21 1");
    let legacy = clean.replace("$INSUNITS", "$DWGCODEPAGE\n3\nANSI_1251\n9\n$INSUNITS");
    for file in [
        clean.replace('\n', " \r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace("2.5", "2,5").into_bytes(),
        clean.replace('й', "\\U+0439").into_bytes(),
        format!("\u{FEFF}999\nmade by hand\n{clean}\x1a").into_bytes(),
        format!("\u{FEFF}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1251.encode(&legacy).0.into_owned(),
    ] {
        assert_draws(file, &layers(&["слой"]), &path("M0 0L2.5 1"));
    }
}

#[test]
fn layers_that_are_off_or_frozen_show_only_when_picked() {
    let file = dxf(
        "0 LAYER 2 On 62 7 0 LAYER 2 Off 62 -7 0 LAYER 2 Frozen 70 1 62 7",
        "0 BLOCK 2 B 0 LINE 8 0 11 1 0 LINE 8 On 20 1 11 2 21 1 0 ENDBLK",
        "0 LINE 8 ON 21 9 0 LINE 8 Off 11 9 0 LINE 8 On 60 1 11 5 21 5 \
         0 INSERT 8 Off 2 B 10 1 20 2 0 INSERT 8 Frozen 2 B 10 1 20 6",
    );
    assert_draws(&file, &Options::default(), &path("M0 0V9M1 3H3"));
    assert_draws(&file, &layers(&["Off"]), &path("M0 0H9M1 2H2M1 3H3"));
    assert_refused(open("a.dxf", &file, &layers(&["Top"])), "no layer \"Top\"; choose from 0, Frozen");
}

#[test]
fn units_scale_the_page() {
    let file = |units: &str| dxf("", "", "0 LINE 11 254").replace("70\n1\n", &format!("70\n{units}\n"));
    for (units, width_px, warnings) in [("4", 1056.0, 0), ("5", 10_560.0, 0), ("0", 1056.0, 1)] {
        let drawing = read_dxf(file(units)).unwrap();
        assert!((drawing.network.page().width - width_px).abs() < 1e-6);
        assert_eq!(drawing.warnings.len(), warnings);
    }
}

#[test]
fn skipped_entities_are_counted() {
    let drawing =
        read_dxf(dxf("", "", &format!("{LINE} 0 HATCH 0 MTEXT 0 HATCH 0 CIRCLE 67 1 40 99"))).unwrap();
    assert_eq!(drawing.warnings, ["entities were left out: 2 HATCH, 1 MTEXT, 1 in paper space"]);
}

#[test]
fn faults_and_limits_are_refused_with_their_cause() {
    for whole in [dxf("", "", LINE).into_bytes(), written(AcadVersion::R2013, true)] {
        assert_refused(read_dxf(&whole[..whole.len() / 2]), "cut short");
    }
    assert_refused(read_dxf(svg("")), "not a DXF");
    assert_refused(read_dxf("AC1032\0\0"), "DWG");
    assert_refused(read_dxf(dxf("", "", "0 LINE 11 wide")), "line 36 holds \"wide\"");
    assert_refused(read_dxf(dxf("", "", "0 TEXT")), "no curves (entities were left out: 1 TEXT)");
    assert_refused(read_dxf(dxf("", "", "0 LINE 11 1e300")), "rescale");
    assert_refused(read_dxf(dxf("", "0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A")), "inserts itself");
    let block = format!("0 BLOCK 2 A {LINE} 0 ENDBLK");
    assert_refused(read_dxf(dxf("", &block, "0 INSERT 2 A 70 30000 71 30000")), "limit of 8000000 segments");
    let chain: String = (0..300).map(|i| format!("0 BLOCK 2 B{i} 0 INSERT 2 B{} 0 ENDBLK ", i + 1)).collect();
    assert_refused(read_dxf(dxf("", &chain, "0 INSERT 2 B0")), "limit of 256 levels");
}
