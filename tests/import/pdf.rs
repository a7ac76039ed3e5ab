//! PDF pages, written here operator by operator.

use std::io::Write;

use graver::import::{Drawing, Interpretation, Options};
use graver::kurbo::{Affine, Shape, Size};

use crate::support::{
    assert_refused, assert_traces, bounds, curves, layers, length, loops, open, open_as, path,
};

/// A file whose pages have the entries and contents in `pages`. `objects` are numbered from 3.
fn document(pages: &[(&str, &str)], objects: &[Vec<u8>]) -> Vec<u8> {
    let first = 3 + objects.len();
    let kids: String = (0..pages.len()).map(|index| format!("{} 0 R ", first + 2 * index)).collect();
    let tree = format!("<</Type/Pages/MediaBox[0 0 75 150]/Count {}/Kids[{kids}]>>", pages.len());
    let mut all = [&[b"<</Type/Catalog/Pages 2 0 R>>".into(), tree.into()], objects].concat();
    for (entries, content) in pages {
        all.push(format!("<</Type/Page/Parent 2 0 R/Contents {} 0 R{entries}>>", all.len() + 2).into());
        all.push(stream("", content));
    }
    let (mut file, mut table) = (b"%PDF-1.7\n".to_vec(), String::new());
    for (number, object) in (1..).zip(&all) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    let (size, start) = (all.len() + 1, file.len());
    let trailer = format!("trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{start}\n%%EOF\n");
    file.extend(format!("xref\n0 {size}\n0000000000 65535 f \n{table}{trailer}").bytes());
    file
}

fn stream(entries: &str, content: impl AsRef<[u8]>) -> Vec<u8> {
    let start = format!("<<{entries}/Length {}>>\nstream\n", content.as_ref().len());
    [start.as_bytes(), content.as_ref(), b"\nendstream"].concat()
}

fn read(entries: &str, content: &str, objects: &[Vec<u8>]) -> graver::Result<Drawing> {
    open("art.pdf", document(&[(entries, content)], objects), &Options::default())
}

/// From the page of [`document`], 75 by 150 pt, to px.
fn on_page(data: &str) -> graver::kurbo::BezPath {
    Affine::new([4.0 / 3.0, 0.0, 0.0, -4.0 / 3.0, 0.0, 200.0]) * path(data)
}

fn filled_pt2(drawing: &Drawing) -> f64 {
    loops(&drawing.network.filled_area(false).unwrap()).area().abs() * 9.0 / 16.0
}

#[test]
fn a_page_has_its_true_size_and_a_stroked_fill_gives_each_curve_once() {
    let file = document(&[("", "10 10 m 60 10 l 60 80 30 90 10 40 c b")], &[]);
    let drawing = open("logo.AI", file, &Options::default()).unwrap();
    assert_eq!((drawing.network.page(), &drawing.warnings[..]), (Size::new(100.0, 200.0), &[][..]));
    assert_traces(&curves(&drawing.network), &on_page("M10 10H60C60 80 30 90 10 40Z"), 1e-3);
}

#[test]
fn the_crop_box_cuts_and_rotation_and_the_unit_apply() {
    let drawing =
        read("/CropBox[15 30 45 90]/Rotate 90/UserUnit 2", "0 45 m 75 45 l S 21 60 m 21 75 l S", &[])
            .unwrap();
    assert_eq!(drawing.network.page(), Size::new(160.0, 80.0));
    // A clockwise turn takes the bottom left corner to the top left.
    assert_traces(drawing.network.strokes(), &path("M40 0V80M80 16H120"), 1e-3);
}

#[test]
fn clips_and_dashes_apply_and_a_hairline_shows() {
    let drawing =
        read("", "q 0 0 28 150 re W n [6 4] 2 d 0 w 0 30 m 75 30 l S Q [3 0] 0 d 0 9 m 9 9 l S", &[])
            .unwrap();
    assert_traces(drawing.network.strokes(), &on_page("M0 30H4M8 30H14M18 30H24M0 9H9"), 1e-3);
}

#[test]
fn paper_white_in_cmyk_or_as_no_tint_of_a_spot_colour_is_a_hole() {
    let tint = "<</FunctionType 2/Domain[0 1]/N 1/C0[0 0 0 0]/C1[0 1 1 0]>>";
    let resources = format!("/Resources<</ColorSpace<</S[/Separation/Red/DeviceCMYK{tint}]>>>>");
    let content = "/S cs 1 scn 10 10 50 50 re f 0 scn 15 15 10 10 re f 0 0 0 0 k 30 30 20 20 re f";
    assert!((filled_pt2(&read(&resources, content, &[]).unwrap()) - 2000.0).abs() < 0.01);
}

#[test]
fn a_gradient_fills_only_as_far_as_it_extends() {
    let area = |geometry: &str| {
        let ramp = "/ColorSpace/DeviceGray/Function<</FunctionType 2/Domain[0 1]/N 1/C0[0]/C1[.5]>>";
        filled_pt2(&read(&format!("/Resources<</Shading<</G<<{geometry}{ramp}>>>>>>"), "/G sh", &[]).unwrap())
    };
    assert!((area("/ShadingType 2/Coords[0 20 0 50]") - 75.0 * 30.0).abs() < 0.01);
    assert!((area("/ShadingType 2/Coords[0 20 0 50]/Extend[true false]") - 75.0 * 50.0).abs() < 0.01);
    assert!((area("/ShadingType 3/Coords[35 50 10 37 50 30]") - 800.0 * std::f64::consts::PI).abs() < 0.05);
}

#[test]
fn text_gives_outlines_and_a_font_that_is_not_embedded_is_named() {
    let set = |font: &str, text: &str| {
        let resources = format!("/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/{font}>>>>>>");
        read(&resources, &format!("BT /F 60 Tf 9 30 Td ({text}) Tj ET"), &[])
    };
    let drawing = set("Helvetica", "H").unwrap();
    let letter = bounds(drawing.network.outlines());
    // Helvetica's capitals are 0.718 em high.
    assert!((letter.y1 - 160.0).abs() < 0.1 && (letter.height() - 0.718 * 80.0).abs() < 1.5, "{letter}");
    assert_eq!(drawing.warnings, [""; 0]);
    assert!(set("Unheard", "H").unwrap().warnings[0].contains("Unheard"));
    assert_refused(set("Helvetica", "This file was saved without PDF Content."), "PDF Compatible");
}

#[test]
fn one_page_is_read_and_the_others_are_mentioned() {
    let file = document(&[("", "0 9 m 30 9 l S"), ("", "0 9 m 60 9 l S")], &[]);
    let page = |number| {
        let mut interpretation = Interpretation::default();
        interpretation.page = number;
        open_as("two.pdf", &file, &Options::default(), &interpretation)
    };
    let second = page(2).unwrap();
    assert!((length(second.network.strokes()) - 80.0).abs() < 1e-3);
    assert!(second.warnings[0].contains("page 2 of 2"));
    assert_refused(page(3), "from 1 to 2");
}

#[test]
fn layers_are_picked_by_name_even_if_they_overlap_a_clip() {
    let content = "/OC /A BDC q 0 0 30 150 re W n 0 9 m 60 9 l S EMC 0 20 m 60 20 l S Q";
    let group = b"<</Type/OCG/Name(Cut & fold)>>".to_vec();
    let file = document(&[("/Resources<</Properties<</A 3 0 R>>>>", content)], &[group]);
    let drawing = open("art.pdf", &file, &layers(&["Cut & fold"])).unwrap();
    assert_traces(drawing.network.strokes(), &on_page("M0 9H30"), 1e-3);
    assert_refused(open("art.pdf", &file, &layers(&["Score"])), "choose from Cut & fold");
}

#[test]
fn images_and_missing_parts_are_named_and_a_bitmap_alone_is_refused() {
    let resources = "/Resources<</XObject<</I 3 0 R>>>>";
    let image = [stream("/Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray", "x")];
    let warnings = read(resources, "/I Do /Lost Do 0 9 m 9 9 l S", &image).unwrap().warnings;
    assert!(matches!(&warnings[..], [lost, image] if lost.contains("missing") && image.contains("images")));
    assert_refused(read(resources, "1 g 0 0 75 150 re f /I Do", &image), "graver trace");
}

#[test]
fn files_that_cannot_be_read_say_why() {
    let refused = |bytes: &[u8], cause| assert_refused(open("art.ai", bytes, &Options::default()), cause);
    let file = document(&[("", "0 9 m 9 9 l S")], &[]);
    refused(&file[..200], "cut short");
    refused(b"%!PS-Adobe-3.0\n%%Creator: Adobe Illustrator(R) 8.0\n", "PostScript");
    refused(b"<html>", "not a PDF");
    refused(b"%PDF-1.4\nnothing\n%%EOF", "damaged");
    let key = "ab".repeat(32);
    let lock = format!("/ID[<01><01>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{key}>/U<{key}>>>/Root");
    refused(String::from_utf8(file).unwrap().replace("/Root", &lock).as_bytes(), "encrypted");
}

#[test]
fn forms_that_grow_without_bound_are_refused() {
    let uses = |number: usize| format!("/Resources<</XObject<</X {number} 0 R>>>>");
    let form =
        |inner, content: &str| stream(&format!("/Subtype/Form/BBox[0 0 75 150]{}", uses(inner)), content);
    let twice = "0 9 m 9 9 l S /X Do /X Do";
    assert!(read(&uses(3), "/X Do", &[form(3, twice)]).unwrap().warnings[0].contains("damaged"));
    let chain: Vec<_> = (4..64).map(|inner| form(inner, "/X Do")).collect();
    assert_refused(read(&uses(3), "/X Do", &chain), "48 levels");
    let doubling: Vec<_> = (4..44).map(|inner| form(inner, twice)).chain([form(0, "")]).collect();
    assert_refused(read(&uses(3), "/X Do", &doubling), "forms repeated");
}

#[test]
fn a_stream_is_measured_through_every_filter_and_before_the_file_is_opened() {
    let deflate = |part: &[u8], count: usize| {
        let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(2));
        (0..count).for_each(|_| packer.write_all(part).unwrap());
        packer.finish().unwrap()
    };
    let lzw = |data: &[u8]| {
        weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8).encode(data).unwrap()
    };
    let ascii85 = |data: &[u8]| {
        let digits = |bytes: &[u8]| {
            let word = (0..4).fold(0, |word, at| word << 8 | u32::from(*bytes.get(at).unwrap_or(&0)));
            [4, 3, 2, 1, 0].map(|place| b'!' + (word / 85_u32.pow(place) % 85) as u8)
        };
        data.chunks(4).flat_map(digits).chain(*b"~>").collect::<Vec<u8>>()
    };
    let draw = |filters: &str, data: &[u8]| {
        let form = stream(&format!("/Subtype/Form/BBox[0 0 99 99]/Filter[{filters}]"), data);
        read("/Resources<</XObject<</X 3 0 R>>>>", "/X Do", &[form])
    };
    let (line, bomb) = (deflate(b"0 9 m 9 9 l S", 1), deflate(&vec![b' '; 1 << 20], 257));
    let chain = "/ASCII85Decode/LZWDecode/FlateDecode";
    assert_eq!(draw(chain, &ascii85(&lzw(&line))).unwrap().warnings, [""; 0]);
    assert_refused(draw(chain, &ascii85(&lzw(&bomb))), "unpacked");
    assert_refused(draw("/FlateDecode", &bomb[2..]), "unpacked");
    assert_refused(draw("/FlateDecode/RunLengthDecode", &deflate(&[129; 1 << 14], 257)), "unpacked");
    // With nothing else in the file, only a check before it is opened can give this cause.
    let objects = stream("/Type/ObjStm/N 1/First 4/Filter/FlateDecode", &bomb);
    let file = [b"%PDF-1.7\n1 0 obj\n", &objects[..], b"\nendobj\n%%EOF"].concat();
    assert_refused(open("art.pdf", file, &Options::default()), "unpacked");
}

#[test]
fn masks_and_patterns_shape_the_ink() {
    let cell = stream(
        "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 9 9]/XStep 10/YStep 15/Resources<<>>",
        "1 1 4 6 re f",
    );
    let group = "/Subtype/Form/BBox[0 0 75 150]/Group<</S/Transparency/CS/DeviceGray>>";
    let objects = [cell, stream(group, "1 g 0 0 40 60 re f 0 g 0 0 20 30 re f")];
    let resources = "/Resources<</Pattern<</P 3 0 R>>/ExtGState<<\
        /Luma<</SMask<</S/Luminosity/G 4 0 R>>>>/Alpha<</SMask<</S/Alpha/G 4 0 R>>>>>>>>";
    let mut interpretation = Interpretation::default();
    interpretation.ink = true;
    for (state, expected_pt2) in [
        ("/Luma gs", 30.0 * 45.0 - 10.0 * 15.0),
        ("/Alpha gs", 30.0 * 45.0),
        // Whole cells: 5 by 6, and under the mask 3 by 3 less one.
        ("/Pattern cs /P scn", 30.0 * 24.0),
        ("/Luma gs /Pattern cs /P scn", 8.0 * 24.0),
    ] {
        let file = document(&[(resources, &format!("{state} 10 15 50 90 re f"))], &objects);
        let area_pt2 = filled_pt2(&open_as("art.pdf", file, &Options::default(), &interpretation).unwrap());
        assert!((area_pt2 - expected_pt2).abs() < 0.01, "{state}: {area_pt2}");
    }
}

#[test]
fn a_form_is_placed_and_cut_to_its_box() {
    let form = stream("/Subtype/Form/BBox[0 0 10 10]/Matrix[2 0 0 2 0 0]", "0 5 m 50 5 l S");
    let drawing =
        read("/Resources<</XObject<</X 3 0 R>>>>", "/X Do 1 0 0 1 30 60 cm /X Do", &[form]).unwrap();
    assert_traces(drawing.network.strokes(), &on_page("M0 10H20M30 70H50"), 1e-3);
}

#[test]
fn a_damaged_file_gives_curves_or_a_refusal_of_one_line() {
    let cell = "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 9 9]/XStep 5/YStep 7/Resources<<>>";
    let mask = "/Subtype/Form/BBox[0 0 75 150]/Group<</S/Transparency/CS/DeviceGray>>";
    let resources = "/Resources<</Pattern<</P 3 0 R>>/ExtGState<</M<</SMask<</S/Luminosity/G 4 0 R>>>>>>>>";
    let content = "q 5 5 60 90 re W n /M gs /Pattern cs /P scn [2 3] 1 d 9 9 m 70 9 70 70 9 99 c B Q";
    let file = document(
        &[(resources, content)],
        &[stream(cell, "0 0 4 4 re f"), stream(mask, "1 g 0 0 50 50 re f")],
    );
    open("art.pdf", &file, &Options::default()).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut damaged = file.clone();
        for _ in 0..3 {
            damaged[random.usize(..file.len())] = *random.choice(b"0123456789-./<[ ").unwrap();
        }
        if let refusal @ Err(_) = open("art.pdf", &damaged, &Options::default()) {
            assert_refused(refusal, "art.pdf");
        }
    }
}
