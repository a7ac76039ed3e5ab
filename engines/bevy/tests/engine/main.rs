//! The material and the loader, in the real engine.

mod baked;
mod studio;

use std::fs;
use std::path::{Path, PathBuf};

use baked::{assert_alike, assert_flat, graver};
use bevy::core_pipeline::prepass::{DeferredPrepass, DepthPrepass, NormalPrepass};
use bevy::material::OpaqueRendererMethod;
use bevy::math::Affine2;
use bevy::mesh::{UvChannel, VertexAttributeValues};
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use bevy_graver::Relief;
use bevy_graver::graver::image::RgbaImage;
use bevy_graver::graver::scene::{Engraving, Example};
use studio::{PIXELS, Studio, square_mesh};
use tempfile::TempDir;

/// Curves, a crossing, corners and an area, with no symmetry. Two of them cross at 30, 40.
const DRAWING: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">
    <path d="M8 18 52 62M12 52Q30 40 48 28T92 20M10 90C20 55 40 99 55 75" fill="none" stroke="black"/>
    <path d="M62 45H90L84 88Q66 80 62 45Z"/></svg>"#;
const OTHER_DRAWING: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">
    <path d="M5 9H90L10 30 95 55 8 70 70 94" fill="none" stroke="black"/></svg>"#;
const SCENE: &str = "version = 2
drawing.file = 'art/drawing.svg'
relief = { profile = 'ridge', width = 3, fills = 'raise' }
encoding.grid = 128";
const LAYERS: &str = "version = 2
drawing.file = 'art/drawing.svg'
encoding = { grid = 64, tile = true }
layer = [{ width = 3, fills = 'sink' }, { file = 'art/other.svg', width = 4, taper = 30, blend = 'lowest' }]";

fn write_assets() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_owned();
    fs::create_dir(path.join("art")).unwrap();
    for (name, text) in [
        ("art/drawing.svg", DRAWING),
        ("art/other.svg", OTHER_DRAWING),
        ("scene.toml", SCENE),
        ("layers.toml", LAYERS),
    ] {
        fs::write(path.join(name), text).unwrap();
    }
    graver(&path, "encode scene.toml --format 1 -o scene.gvm");
    graver(&path, "encode layers.toml -o layers.gvm");
    (folder, path)
}

fn set_up() -> (TempDir, PathBuf, Studio) {
    let (kept, folder) = write_assets();
    let studio = Studio::new(&folder);
    (kept, folder, studio)
}

/// The whole page, and a 64th of its width round the crossing. The page lies on the square as `flip` turns it.
fn check_near_and_far(studio: &mut Studio, folder: &Path, name: &str, input: &str, flip: Vec2) {
    for (zoom, middle_px) in [(1.0, Vec2::splat(50.0)), (64.0, vec2(30.2, 39.7))] {
        let (low, high) = (middle_px - 50.0 / zoom, middle_px + 50.0 / zoom);
        let page =
            baked::normals(folder, &format!("{input} --region {},{},{},{}", low.x, low.y, high.x, high.y));
        let along = |index: u32, flip: f32| if flip < 0.0 { PIXELS - 1 - index } else { index };
        let expected = (0..PIXELS * PIXELS).map(|index| {
            page[(along(index / PIXELS, flip.y) * PIXELS + along(index % PIXELS, flip.x)) as usize]
                * flip.extend(1.0)
        });
        studio.look((middle_px / 100.0 - 0.5) * vec2(1.0, -1.0) * flip, 1.0 / zoom, Vec3::Z);
        assert_alike(&format!("{name} at {zoom}x"), &studio.normals(), &Vec::from_iter(expected));
    }
    studio.look(Vec2::ZERO, 1.0, Vec3::Z);
}

fn flipped_uvs(flip: Vec2) -> Vec<Vec2> {
    let mesh = square_mesh();
    let Some(VertexAttributeValues::Float32x2(uvs)) = mesh.attribute(Mesh::ATTRIBUTE_UV_0) else {
        unreachable!()
    };
    uvs.iter().map(|&uv| (Vec2::from(uv) - 0.5) * flip + 0.5).collect()
}

#[test]
fn every_kind_of_asset_matches_its_bake() {
    let (_kept, folder, mut studio) = set_up();
    for input in ["art/drawing.svg", "scene.toml", "scene.gvm", "layers.toml", "layers.gvm"] {
        studio.load(input).unwrap();
        check_near_and_far(&mut studio, &folder, input, input, Vec2::ONE);
    }
}

#[test]
fn the_page_follows_mirrored_uvs_with_or_without_tangents() {
    let (_kept, folder, mut studio) = set_up();
    studio.load("scene.gvm").unwrap();
    let mirror = vec2(-1.0, 1.0);
    let mirrored = square_mesh().with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, flipped_uvs(mirror));
    for (name, mesh, flip) in [
        ("mirrored", mirrored.clone().with_generated_tangents().unwrap(), mirror),
        ("no tangents", square_mesh(), Vec2::ONE),
        ("mirrored with no tangents", mirrored, mirror),
    ] {
        studio.set_mesh(mesh);
        check_near_and_far(&mut studio, &folder, name, "scene.gvm", flip);
    }

    let flip = vec2(1.0, -1.0);
    studio.change(|material| material.extension.uv_channel = UvChannel::Uv1);
    assert_flat(&studio.normals());
    studio.set_mesh(square_mesh().with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, flipped_uvs(flip)));
    check_near_and_far(&mut studio, &folder, "second UVs", "scene.gvm", flip);

    // The mesh has the page turned and too large, and the material undoes that.
    let uv_from_page = Affine2::from_scale_angle_translation(Vec2::splat(0.5), 0.7, vec2(0.3, 0.1));
    let uvs = Vec::from_iter(flipped_uvs(Vec2::ONE).into_iter().map(|uv| uv_from_page.transform_point2(uv)));
    let turned = square_mesh().with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs);
    studio.set_mesh(turned.with_generated_tangents().unwrap());
    studio.change(|material| {
        (material.extension.uv_channel, material.extension.page_from_uv) =
            (UvChannel::Uv0, uv_from_page.inverse())
    });
    check_near_and_far(&mut studio, &folder, "turned", "scene.gvm", Vec2::ONE);
}

#[test]
fn the_base_materials_colour_and_normal_map_stay() {
    let (_kept, folder, mut studio) = set_up();
    let plain = studio.colours();
    studio.load("art/drawing.svg").unwrap();
    let darkened = studio.colours();
    studio.change(|material| material.extension.darkening = 0.0);
    let (bright, heights) = (studio.colours(), baked::map(&folder, "art/drawing.svg --map height"));
    let lost = darkened.iter().zip(&bright).map(|(dark, bright)| 1.0 - dark.x / bright.x);
    let errors = lost.zip(heights).map(|(lost, height)| (lost - 0.4 * (1.0 - 2.0 * height.x)).abs());
    assert!(errors.fold(0.0, f32::max) < 0.01);
    assert!(bright[0].distance(plain[0]) < 1e-3);

    let tilt = [170, 100, 240, 255];
    RgbaImage::from_pixel(4, 4, tilt.into()).save(folder.join("tilt.png")).unwrap();
    let image = Image::new_fill(
        Extent3d::default(),
        TextureDimension::D2,
        &tilt,
        TextureFormat::Rgba8Unorm,
        default(),
    );
    let image = studio.app.world_mut().add_asset(image);
    studio.change(|material| material.base.normal_map_texture = Some(image));
    studio.load("scene.gvm").unwrap();
    assert_alike(
        "normal map",
        &studio.normals(),
        &baked::normals(&folder, "scene.gvm --base-normal tilt.png"),
    );
}

#[test]
fn slopes_too_fine_to_see_widen_the_highlight() {
    let (_kept, _, mut studio) = set_up();
    // The whole page takes a quarter of a pixel, and repeats. The lamps lie outside a mirror's highlight.
    studio.change(|material| {
        (material.base.metallic, material.base.perceptual_roughness) = (1.0, 0.1);
        material.extension.page_from_uv = Affine2::from_scale(Vec2::splat(2.0 * PIXELS as f32));
    });
    let mirror = studio.colours()[0];
    let mut scene = Example::Rosette.scene();
    (scene.tile, scene.grid) = (true, 64);
    let relief = studio.app.world_mut().add_asset(Relief::new(&Engraving::new(scene).unwrap()).unwrap());
    studio.change(|material| material.extension.relief = relief);
    let rough = studio.colours()[0];
    assert!(rough.min_element() > 20.0 * mirror.max_element(), "{rough} against {mirror}");
}

#[test]
fn it_shows_after_a_normal_prepass() {
    let (_kept, folder, mut studio) = set_up();
    studio.app.world_mut().entity_mut(studio.camera).insert((DepthPrepass, NormalPrepass));
    studio.load("scene.gvm").unwrap();
    assert_alike("normal prepass", &studio.normals(), &baked::normals(&folder, "scene.gvm"));
}

#[test]
#[ignore = "it crashes the lavapipe of Mesa 22.3, and passes on that of 26.2"]
fn it_shows_in_deferred_rendering() {
    let (_kept, folder, mut studio) = set_up();
    studio.app.world_mut().entity_mut(studio.camera).insert((DepthPrepass, DeferredPrepass));
    studio.change(|material| material.base.opaque_render_method = OpaqueRendererMethod::Deferred);
    studio.load("scene.gvm").unwrap();
    assert_alike("deferred", &studio.normals(), &baked::normals(&folder, "scene.gvm"));
}

#[test]
fn parallax_shows_what_a_slanted_ray_meets() {
    let (_kept, folder, mut studio) = set_up();
    studio.load("scene.gvm").unwrap();
    studio.change(|material| material.extension.parallax = true);
    studio.look(vec2(-0.2, 0.1), 0.1, vec3(1.0, 0.0, 1.0));
    let baked = baked::normals(&folder, "scene.gvm --region 25,35,35,45 --seen-from 1,0,1");
    // A traced pixel is foreshortened on a wall and a baked one is not, so they filter a crease differently.
    let is_smooth = |at: usize| baked[at - 1].distance(baked[at + 1]) < 0.02;
    let smooth = |normals: &[Vec3]| {
        Vec::from_iter((1..baked.len() - 1).filter(|&at| is_smooth(at)).map(|at| normals[at]))
    };
    assert_alike("parallax", &smooth(&studio.normals()), &smooth(&baked));
}

#[test]
fn saved_files_reload_and_a_bad_save_keeps_the_last_relief() {
    let (_kept, folder, mut studio) = set_up();
    let check = |studio: &mut Studio, name: &str, input: &str| {
        assert_alike(name, &studio.normals(), &baked::normals(&folder, input));
    };
    studio.load("scene.toml").unwrap();
    check(&mut studio, "before", "scene.toml");
    studio.save(&folder.join("scene.toml"), SCENE.replace("ridge", "u-groove")).unwrap();
    check(&mut studio, "scene saved", "scene.toml");
    studio.save(&folder.join("art/drawing.svg"), OTHER_DRAWING).unwrap();
    check(&mut studio, "its drawing saved", "scene.toml");

    let last = studio.normals();
    let error = studio.save(&folder.join("art/drawing.svg"), &DRAWING[..99]).unwrap_err();
    assert!(error.contains("drawing.svg"), "{error}");
    assert_eq!(studio.normals(), last);
    studio.save(&folder.join("art/drawing.svg"), DRAWING).unwrap();
    check(&mut studio, "mended", "scene.toml");

    studio.load("art/other.svg").unwrap();
    studio.save(&folder.join("art/other.svg"), DRAWING).unwrap();
    check(&mut studio, "drawing saved", "art/drawing.svg");
}

#[test]
fn bad_files_give_a_load_error_and_the_plain_material() {
    let (_kept, folder) = write_assets();
    let whole = fs::read(folder.join("scene.gvm")).unwrap();
    let with_byte = |at: usize, byte: u8| [&whole[..at], &[byte], &whole[at + 1..]].concat();
    let bad = [
        ("short.gvm", whole[..whole.len() / 2].to_vec(), "truncated"),
        ("corrupt.gvm", with_byte(999, !whole[999]), "corrupt"),
        ("newer.gvm", with_byte(8, 99), "version 99"),
        ("empty.svg", Vec::new(), "empty"),
        ("typo.toml", SCENE.replace("width", "wide").into(), "wide"),
        ("orphan.toml", SCENE.replace("art/", "gone/").into(), "gone/drawing.svg"),
    ];
    bad.iter().for_each(|(name, contents, _)| fs::write(folder.join(name), contents).unwrap());
    let mut studio = Studio::new(&folder);
    studio.load("scene.gvm").unwrap();
    for (name, _, cause) in bad {
        let error = studio.load(name).unwrap_err();
        assert!(error.contains(name) && error.contains(cause), "{error}");
        assert_flat(&studio.normals());
    }
    assert!(studio.load("missing.gvm").unwrap_err().contains("missing.gvm"));
    assert_flat(&studio.normals());

    studio.load("short.gvm").unwrap_err();
    studio.save(&folder.join("short.gvm"), &whole).unwrap();
    assert_alike("mended", &studio.normals(), &baked::normals(&folder, "scene.gvm"));
}
