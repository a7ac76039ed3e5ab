//! The same drawing, stored in each way that cameras and editors store it.

use graver::Progress;
use graver::generate::trace::{Graph, Options, Photograph, trace};
use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, GrayImage, ImageBuffer, ImageEncoder, Luma, Rgba, RgbaImage, imageops};

use super::{assert_close, scan, straight};
use crate::photographs::Line;

/// An F, which no turn or mirror maps onto itself.
fn drawing() -> (GrayImage, [Line; 3]) {
    let lines = [
        straight(3.0, [25.0, 15.0], [28.0, 82.0]),
        straight(3.0, [25.0, 15.0], [110.0, 20.0]),
        straight(3.0, [26.5, 48.5], [80.0, 52.0]),
    ];
    (scan(128, 96, &lines), lines)
}

fn traced_file(name: &str, write: impl FnOnce(&std::path::Path)) -> Graph {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    write(&path);
    trace(&Photograph::open(&path).unwrap(), &Options::default(), &Progress::default()).unwrap()
}

#[test]
fn every_format_depth_and_kind_of_transparency_gives_the_same_lines() {
    let (grey, lines) = drawing();
    let (plain, ink) = (DynamicImage::from(grey.clone()), |x, y| 237_u8.saturating_sub(grey[(x, y)][0]));
    // All of it lies within one step of 8 bits.
    let faint = ImageBuffer::from_fn(128, 96, |x, y| Luma([32_780 + u16::from(grey[(x, y)][0]) * 9 / 10]));
    let cut_out = |value| RgbaImage::from_fn(128, 96, |x, y| Rgba([value, value, value, ink(x, y)]));
    let coloured = |[red, green, blue]: [bool; 3]| {
        let pixel =
            |x, y| [red, green, blue].map(|is_kept| if is_kept { 237 } else { grey[(x, y)][0] }).into();
        DynamicImage::ImageRgb8(ImageBuffer::from_fn(128, 96, pixel))
    };
    let cases: [(&str, DynamicImage); 13] = [
        ("grey.png", plain.clone()),
        ("grey.jpg", plain.clone()),
        ("colour.jpg", plain.to_rgb8().into()),
        ("colour.webp", plain.to_rgb8().into()),
        ("grey.tif", plain.clone()),
        ("deep.tiff", plain.to_rgb16().into()),
        ("faint.png", faint.into()),
        ("black-ink.png", cut_out(0).into()),
        ("grey-alpha.png", DynamicImage::from(cut_out(0)).to_luma_alpha16().into()),
        ("white-ink.webp", cut_out(255).into()),
        ("red-ink.png", coloured([true, false, false])),
        ("green-ink.png", coloured([false, true, false])),
        ("blue-ink.png", coloured([false, false, true])),
    ];
    for (name, image) in cases {
        assert_close(&traced_file(name, |path| image.save(path).unwrap()), &lines, name);
    }
}

#[test]
fn a_photograph_is_turned_as_its_exif_data_say() {
    let (upright, lines) = drawing();
    let stored = [
        (3, imageops::rotate180(&upright)),
        (6, imageops::rotate270(&upright)),
        (8, imageops::rotate90(&upright)),
    ];
    for (orientation, image) in stored {
        let graph = traced_file("turned.jpg", |path| {
            // A little-endian TIFF header, and one entry: tag 0x112, one short.
            let exif = [b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0".as_slice(), &[orientation], &[0; 7]];
            let mut encoder = JpegEncoder::new_with_quality(std::fs::File::create(path).unwrap(), 90);
            encoder.set_exif_metadata(exif.concat()).unwrap();
            image.write_with_encoder(encoder).unwrap();
        });
        assert_eq!(graph.page(), (128.0, 96.0).into());
        assert_close(&graph, &lines, &format!("orientation {orientation}"));
    }
}
