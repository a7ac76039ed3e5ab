//! The materials and textures of glTF files.

use glam::{Vec2, Vec4};
use image::codecs::webp::WebPEncoder;
use serde_json::{Value, json};

use super::support::*;

const CORNERS: [[f32; 2]; 4] = [[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]];

/// A square under `material`, whose textures are `images`.
pub fn square(images: &[Vec<u8>], material: Value) -> Gltf {
    let mut gltf = Gltf::new(&CORNERS.map(|[u, v]| [u, 1.0 - v, 0.0]), &[0, 1, 2, 0, 2, 3]);
    gltf.attribute("TEXCOORD_0", &CORNERS);
    gltf.0["images"] = images.iter().map(|bytes| json!({ "uri": data_uri(bytes) })).collect();
    gltf.0["textures"] = (0..images.len()).map(|index| json!({ "source": index })).collect();
    gltf.0["materials"] = json!([material]);
    gltf.primitive()["material"] = 0.into();
    gltf
}

fn transformed(transform: Value) -> Value {
    json!({ "index": 0, "extensions": { "KHR_texture_transform": transform } })
}

pub fn colour_and_normal(colour: Value, normal: Value) -> Gltf {
    square(
        &[ramp()],
        json!({ "pbrMetallicRoughness": { "baseColorTexture": colour }, "normalTexture": normal }),
    )
}

#[test]
fn each_texture_keeps_its_own_transform() {
    let tiled = || transformed(json!({ "scale": [4, 4] }));
    let alone = square(&[ramp()], json!({ "normalTexture": tiled() })).read();
    assert_near(alone.texel(normal, [0.3, 0.4]), [0.2, 0.6, 1.0]);

    let (sine, cosine) = 0.5f32.sin_cos();
    let turned = transformed(json!({ "scale": [0.5, 0.5], "rotation": 0.5, "offset": [0.1, 0.3] }));
    let turned_place = [0.1 + 0.15 * cosine + 0.2 * sine, 0.3 - 0.15 * sine + 0.2 * cosine, 1.0];
    for (other, place) in [(json!({ "index": 0 }), [0.3, 0.4, 1.0]), (turned, turned_place)] {
        let model = colour_and_normal(tiled(), other).read();
        assert_near(model.texel(colour, [0.3, 0.4]), [0.2, 0.6, 1.0]);
        assert_near(model.texel(normal, [0.3, 0.4]), place);
        assert_eq!(model.warnings, "");
    }
}

#[test]
fn each_texture_keeps_its_own_wrapping() {
    let mut gltf = colour_and_normal(json!({ "index": 0 }), json!({ "index": 1 }));
    gltf.attribute("TEXCOORD_0", &CORNERS.map(|uv| uv.map(|value| 2.0 * value)));
    gltf.0["samplers"] = json!([{ "wrapS": 33071, "wrapT": 33648 }]);
    gltf.push("textures", json!({ "source": 0, "sampler": 0 }));
    let model = gltf.read();
    assert_near(model.texel(colour, [1.3, 1.4]), [0.3, 0.4, 1.0]);
    assert_near(model.texel(normal, [1.3, 1.4]), [1.0, 0.6, 1.0]);
}

#[test]
fn a_texture_on_a_second_set_of_uvs_stays_in_its_place() {
    let second = || json!({ "index": 0, "texCoord": 1 });
    let pbr = json!({ "baseColorTexture": { "index": 0 }, "metallicRoughnessTexture": second() });
    let mut gltf = square(&[ramp()], json!({ "pbrMetallicRoughness": pbr, "normalTexture": second() }));
    gltf.attribute("TEXCOORD_1", &CORNERS.map(|[u, v]| [v, 1.0 - u]));
    let model = gltf.read();
    assert_near(model.texel(finish, [0.2, 0.4]), [0.4, 0.8, 1.0]);
    assert_near(model.texel(finish, [0.9, 0.7]), [0.7, 0.1, 1.0]);
    // The second set's u runs down the first, and its green points to the right.
    assert_near(model.texel(normal, [0.2, 0.4]), [0.8, 0.6, 1.0]);

    gltf.attribute("TEXCOORD_0", &[CORNERS[0], CORNERS[1], CORNERS[2], CORNERS[1]]);
    let folded = gltf.read();
    assert!(folded.warnings.contains("overlaps") && finish(folded.material()).is_none());
    assert_near(folded.texel(colour, [0.9, 0.7]), [0.9, 0.7, 1.0]);
}

#[test]
fn the_page_lies_on_the_uvs_of_the_colour() {
    let mut gltf = colour_and_normal(transformed(json!({ "texCoord": 1 })), Value::Null);
    gltf.attribute("TEXCOORD_1", &[[0.25, 0.5]; 4]);
    assert_eq!(gltf.read().primitives[0].uvs, Some(vec![Vec2::new(0.25, 0.5); 6]));
}

#[test]
fn specular_glossiness_becomes_metallic_roughness() {
    let with = |images: &[Vec<u8>], factors: Value| {
        square(images, json!({ "extensions": { "KHR_materials_pbrSpecularGlossiness": factors } })).read()
    };
    let gold = with(
        &[],
        json!({ "diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0.77, 0.34], "glossinessFactor": 0.75 }),
    );
    assert!(gold.material().colour.abs_diff_eq([1.0, 0.77, 0.34].into(), 0.04));
    assert_eq!((gold.material().metalness, gold.material().roughness), (1.0, 0.25));

    let painted = with(&[ramp()], json!({ "diffuseTexture": { "index": 0 } }));
    assert_near(painted.material().colour * painted.texel(colour, [0.3, 0.4]), [0.3, 0.4, 1.0]);
    assert_eq!(painted.material().metalness, 0.0);

    // Matt red paint on the left, and polished silver on the right.
    let halves =
        |left: [f32; 4], right: [f32; 4]| png(|at| Vec4::from(if at.x < 0.5 { left } else { right }));
    let images =
        [halves([0.8, 0.0, 0.0, 1.0], [0.0, 0.0, 0.0, 1.0]), halves([0.22, 0.22, 0.22, 0.2], [0.95; 4])];
    let mixed = with(
        &images,
        json!({ "diffuseTexture": { "index": 0 }, "specularGlossinessTexture": { "index": 1 } }),
    );
    assert_near(mixed.texel(colour, [0.25, 0.5]), [0.8, 0.0, 0.0]);
    assert_near(mixed.texel(finish, [0.25, 0.5]), [1.0, 0.8, 0.0]);
    assert_near(mixed.texel(colour, [0.75, 0.5]), [0.95; 3]);
    assert_near(mixed.texel(finish, [0.75, 0.5]), [1.0, 0.05, 1.0]);
}

#[test]
fn webp_and_ktx2_textures_need_no_fallback() {
    let (mut webp, red) = (Vec::new(), image::RgbImage::from_pixel(2, 2, image::Rgb([255, 0, 0])));
    red.write_with_encoder(WebPEncoder::new_lossless(&mut webp)).unwrap();
    for (extension, bytes) in
        [("EXT_texture_webp", webp), ("KHR_texture_basisu", fixture("quarters-uastc.ktx2"))]
    {
        let mut gltf =
            square(&[bytes], json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }));
        gltf.0["textures"] = json!([{ "extensions": { extension: { "source": 0 } } }]);
        gltf.0["extensionsRequired"] = json!([extension]);
        assert_near(gltf.read().texel(colour, [0.25, 0.25]), [1.0, 0.0, 0.0]);
    }
}

#[test]
fn what_a_material_loses_is_named() {
    let mut gltf = square(
        &[],
        json!({
            "emissiveFactor": [1, 0, 0], "alphaMode": "BLEND", "normalTexture": { "index": 0 },
            "extensions": { "KHR_materials_sheen": { "sheenRoughnessFactor": 1 } },
        }),
    );
    gltf.push("textures", json!({ "extensions": { "EXT_texture_avif": { "source": 0 } } }));
    let warnings = gltf.read().warnings;
    for loss in ["emission", "opaque", "KHR_materials_sheen", "texture is left out"] {
        assert!(warnings.contains(loss), "{warnings}");
    }
}
