//! SVG files as people save them: encodings, warnings, faults and limits.

use std::io::Write;

use graver::import::{self, Drawing, Options};

use crate::support::*;

const RULE: &str = "<path class='s' d='M5 40H95'/>";

fn read_bytes(bytes: impl AsRef<[u8]>) -> graver::Result<Drawing> {
    import::read_svg(bytes.as_ref(), "test.svg", &Options::default())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_encoding_reads_like_the_clean_file() {
    let clean = svg(&format!("<g id='Слой'>{RULE}</g>"));
    let declared = |name: &str| format!("<?xml version='1.0' encoding='{name}'?>\n{clean}");
    let marked = format!("\u{FEFF}{}", declared("UTF-16"));
    let with_entity = format!("<!DOCTYPE svg [<!ENTITY end '95'>]>{}", clean.replace("H95", "H&end;"));
    for (name, bytes) in [
        ("mark.svg", marked.clone().into_bytes()),
        ("little.svg", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("big unmarked.svg", clean.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("wide.svg", marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
        ("cyrillic.svg", encoding_rs::WINDOWS_1251.encode(&declared("windows-1251")).0.into_owned()),
        ("padded.SVG", format!("\n {}\0", declared("UTF-8")).replace('\n', "\r\n").into_bytes()),
        ("entity.svg", with_entity.into_bytes()),
        ("packed.SvgZ", gzip(clean.as_bytes())),
    ] {
        let drawing = open(name, bytes, &layers(&["Слой"])).unwrap();
        assert_eq!(drawing.network.strokes(), read(RULE).network.strokes(), "{name}");
        assert_eq!(drawing.warnings, [""; 0], "{name}");
    }
}

#[test]
fn bytes_of_unknown_encoding_are_read_with_a_warning() {
    let clean = svg(&format!("<g id='Café'>{RULE}</g>"));
    let western = encoding_rs::WINDOWS_1252.encode(&clean).0.into_owned();
    let stray = [b"<!-- \xA9 -->", clean.as_bytes()].concat();
    for (bytes, named) in [(western, "Windows-1252"), (stray, "replaced")] {
        assert!(open("a.svg", bytes, &layers(&["Café"])).unwrap().warnings[0].contains(named));
    }
}

#[test]
fn an_undeclared_xlink_prefix_is_understood() {
    let drawing = read("<defs><path id='a' class='s' d='M5 40H95'/></defs><use xlink:href='#a'/>");
    assert_eq!(drawing.network.strokes(), read(RULE).network.strokes());
}

#[test]
fn what_cannot_become_curves_gets_one_warning() {
    for (body, named) in [
        ("<image href='photo.png' width='9' height='9'/>", "photo.png"),
        ("<image href='data:image/png;base64,AAAA' width='9' height='9'/>", "embedded image/png"),
        ("<filter id='blur'><feGaussianBlur/></filter><circle r='9' filter='url(#blur)'/>", "blur"),
        ("<mask id='fade'><circle r='5' fill='white'/></mask><circle r='9' mask='url(#fade)'/>", "fade"),
        ("<text y='20' font-family='No Such Family'>Hi</text>", "No Such Family"),
        ("<foreignObject width='9' height='9'/>", "foreignObject"),
    ] {
        let warnings = read(&format!("{RULE}{body}{body}")).warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(named), "{warnings:?}");
    }
    assert!(read("<path class='s' d='M0 -20H90'/>").warnings[0].contains("off the page"));
}

#[test]
fn files_that_a_drawing_points_to_add_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.svg");
    std::fs::write(&other, svg("<circle id='a' r='30'/>")).unwrap();
    let other = other.display();
    let drawing =
        read(&format!("{RULE}<image href='{other}' width='99' height='99'/><use href='{other}#a'/>"));
    assert_eq!(curves(&drawing.network), read(RULE).network.strokes());
    assert_eq!(drawing.warnings.len(), 2);
}

#[test]
fn faults_are_refused_with_their_cause() {
    let (whole, options) = (svg(RULE), Options::default());
    let folder = tempfile::tempdir().unwrap();
    assert_refused(
        import::open_drawing(&folder.path().join("gone.svg"), &options),
        "gone.svg: there is no such",
    );
    assert_refused(open("a.cdr", &whole, &options), ".cdr files are not supported");
    assert_refused(read_bytes(" \n"), "test.svg: the file is empty");
    for end in [10, whole.len() / 2, whole.len() - 12, whole.len() - 1] {
        assert_refused(read_bytes(&whole[..end]), "cut short");
    }
    assert_refused(read_bytes(&gzip(whole.as_bytes())[..40]), "cut short");
    assert_refused(read_bytes(svg("<g></a>")), "3:4");
    assert_refused(read_bytes("<html><p>Not found</p></html>"), "not an SVG");
    assert_refused(read_bytes(whole.replace("width='100'", "width='0'")), "no size");
    assert_refused(read_bytes(svg("<g/>")), "no curves");
    assert_refused(read_bytes(svg("<image href='scan.jpg' width='9' height='9'/>")), "scan.jpg");
}

#[test]
fn expansion_past_a_limit_is_refused() {
    let doubling = |levels: u32, seed: &str| {
        let level = |i: u32| format!("<g id='g{}'><use href='#g{i}'/><use href='#g{i}'/></g>", i + 1);
        svg(&format!("<g id='g0'>{seed}</g>{}", (0..levels).map(level).collect::<String>()))
    };
    let long_path = format!("<path class='s' d='M0 0{}'/>", "h1v1".repeat(25_000));
    assert_refused(read_bytes(doubling(40, RULE)), "limit of 1000000 elements");
    assert_refused(read_bytes(doubling(14, &long_path)), "limit of 256 MiB");
    assert_refused(read_bytes(svg(&("<g>".repeat(9999) + &"</g>".repeat(9999)))), "limit of 256 levels");
    assert_refused(read_bytes(svg("<path class='s' d='M0 0H99' stroke-dasharray='1e-7'/>")), "dashes");
    let entities =
        format!("<!DOCTYPE svg [<!ENTITY a '{}'>]>{}", "x".repeat(99_999), svg(&"&a;".repeat(9999)));
    assert_refused(read_bytes(entities), "entities");
    let zigzag = "h1v1".repeat(50);
    let marker = |i: u32| {
        format!("<marker id='m{i}'><path d='M0 0{zigzag}' style='marker: url(#m{})'/></marker>", i + 1)
    };
    let markers: String = (0..6).map(marker).collect();
    assert_refused(
        read_bytes(svg(&format!("{markers}<path d='M0 0{zigzag}' marker-mid='url(#m0)'/>"))),
        "markers",
    );
}
