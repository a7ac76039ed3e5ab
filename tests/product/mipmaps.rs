//! DDS files, decoded again and compared with closed forms.

use std::fs::File;
use std::path::Path;

use dds::{ColorFormat, Decoder, Format, ImageViewMut};
use glam::Vec4;

use crate::support::{refuse, succeed};

/// V-grooves down a page of 64 px, 8 px to the rim. Their walls cover half of it, with a slope of 0.5.
const GROOVES: &str = "<svg xmlns='http://www.w3.org/2000/svg' width='64' height='64'>\
    <path d='M16 -20V90M48 -20V90' stroke='black'/></svg>";
const CUT: &str = "a.svg --width 8 --depth 4 --grid 64 --material gold";

/// Its format, and each level's width and pixels.
fn open(path: &Path) -> (Format, Vec<(usize, Vec<Vec4>)>) {
    let (mut decoder, mut levels) = (Decoder::new(File::open(path).unwrap()).unwrap(), Vec::new());
    while let Some(size) = decoder.surface_info().map(|surface| surface.size()) {
        let mut pixels = vec![Vec4::ZERO; size.pixels() as usize];
        let view = ImageViewMut::new(bytemuck::cast_slice_mut(&mut pixels), size, ColorFormat::RGBA_F32);
        decoder.read_surface(view.unwrap()).unwrap();
        levels.push((size.width as usize, pixels));
    }
    (decoder.format(), levels)
}

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.svg"), GROOVES).unwrap();
    folder
}

#[test]
fn roughness_takes_up_the_slopes_that_each_level_loses() {
    let folder = folder();
    let cosine = 1.25_f32.sqrt().recip();
    // Half of the page is level, and the two walls' tilts cancel.
    let variance = 1.0 - (0.5 + 0.5 * cosine).powi(2);
    // Sides that are no power of two, and pixels that are wider than a groove.
    for (flags, levels) in [("--size 64", 7), ("--size 100x36", 7), ("--size 2x2", 2)] {
        succeed(folder.path(), &format!("bake {CUT} {flags} --map normal,roughness,orm,mask -o a.dds"));
        succeed(folder.path(), &format!("bake {CUT} {flags} --map roughness -o a.png"));
        let own = image::open(folder.path().join("a.png")).unwrap().into_rgb32f()[(0, 0)][0];
        let expected = (own.powi(4) + variance).powf(0.25);
        assert!(expected > own + 0.1);
        let [normal, roughness, orm, mask] = ["normal", "roughness", "orm", "mask"]
            .map(|map| open(&folder.path().join(format!("a_{map}.dds"))));
        assert_eq!([normal.0, roughness.0, orm.0], [Format::BC5_UNORM, Format::BC4_UNORM, Format::BC7_UNORM]);
        assert_eq!(normal.1.len(), levels);
        let [flat, rough, packed, smooth] =
            [&normal, &roughness, &orm, &mask].map(|map| map.1[levels - 1].1[0]);
        assert!((flat.x - 0.5).abs() < 0.01 && (flat.y - 0.5).abs() < 0.01, "{flags}: {flat}");
        for found in [rough.x, packed.y, 1.0 - smooth.w] {
            assert!((found - expected).abs() < 0.015, "{flags}: {found} against {expected}");
        }
        if flags == "--size 64" {
            // At 4 px a pixel, each lies on one facet, and has lost nothing.
            let on_wall = 0.5 + 0.25 * cosine;
            assert!(
                (normal.1[2].1[2].x - on_wall).abs() < 0.01
                    && (normal.1[0].1[20].x + on_wall - 1.0).abs() < 0.01
            );
            assert!(roughness.1[2].1.iter().all(|pixel| (pixel.x - own).abs() < 0.01));
        }
    }
}

#[test]
fn a_set_has_whole_blocks_and_a_model_has_levels_too() {
    let folder = folder();
    succeed(folder.path(), &format!("bake {CUT} --size 30 --preset godot --format dds -o set/"));
    let [albedo, height] =
        ["albedo", "height"].map(|map| open(&folder.path().join(format!("set/a_{map}.dds"))));
    assert_eq!((albedo.1[0].0, height.0), (32, Format::R16_UNORM));
    // The mean height is a quarter of the depth below the surface, which is white for Godot.
    assert!((height.1[5].1[0].x - 0.875).abs() < 1e-3);
    succeed(
        folder.path(),
        &format!("bake {CUT} --size 64 --mesh torus --space model --map roughness -o b.dds"),
    );
    let levels = open(&folder.path().join("b.dds")).1;
    assert!(levels[6].1[0].x > levels[0].1.iter().map(|pixel| pixel.x).fold(1.0, f32::min) + 0.1);
    refuse(folder.path(), "bake a.svg -o a.ktx2", ".dds");
}
