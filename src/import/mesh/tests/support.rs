//! Ways to write models and to measure what is read.

use std::fs;
use std::path::Path;

use base64::Engine;
use glam::{DVec3, Vec2, Vec3, Vec4};
use image::RgbaImage;
use serde_json::{Value, json};

use crate::Progress;
use crate::base::message::Warnings;
use crate::import::mesh;
use crate::mesh::{Mesh, OwnMaterial, Primitive, Projection, texels};

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    /// As the reader gives it, in the file's own coordinates.
    pub fn read(&self, name: &str, contents: impl AsRef<[u8]>) -> Model {
        let (reader, mut warnings) = (mesh::reader_for(Path::new(name)).unwrap(), Warnings::default());
        let primitives = reader(contents.as_ref(), self.0.path(), &mut warnings).unwrap().primitives;
        Model { primitives, warnings: warnings.0.join("\n") }
    }

    pub fn open(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<Mesh, String> {
        let path = self.0.path().join(name);
        fs::write(&path, contents).unwrap();
        let opened = mesh::open(&path, Projection::Auto, Some((1.0, 1.0).into()), &Progress::default());
        opened.map(|(mesh, _)| mesh).map_err(|error| error.to_string())
    }
}

pub fn read(name: &str, contents: impl AsRef<[u8]>) -> Model {
    Folder::new().read(name, contents)
}

#[track_caller]
pub fn assert_refused(name: &str, contents: impl AsRef<[u8]>, cause: &str) {
    let message = Folder::new().open(name, contents).map(|_| ()).unwrap_err();
    assert!(message.contains(name) && message.contains(cause) && message.contains("; "), "{message}");
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/models").join(name)).unwrap()
}

pub struct Model {
    pub primitives: Vec<Primitive>,
    pub warnings: String,
}

impl Model {
    pub fn positions(&self) -> Vec<DVec3> {
        self.primitives.iter().flat_map(|primitive| primitive.positions.clone()).collect()
    }

    #[track_caller]
    pub fn assert_bounds(&self, low: [f64; 3], high: [f64; 3]) {
        let found = [DVec3::min, DVec3::max].map(|pick| self.positions().into_iter().reduce(pick).unwrap());
        assert!(
            found[0].abs_diff_eq(low.into(), 1e-4) && found[1].abs_diff_eq(high.into(), 1e-4),
            "{found:?}"
        );
    }

    /// Negative if a closed model is inside out.
    pub fn volume(&self) -> f64 {
        self.positions().as_chunks().0.iter().map(|&[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
    }

    /// The area that faces +z, and the area of all triangles.
    pub fn areas(&self) -> [f64; 2] {
        let positions = self.positions();
        let halves = || positions.as_chunks().0.iter().map(|&[a, b, c]| (b - a).cross(c - a) / 2.0);
        [halves().map(|half| half.z).sum(), halves().map(DVec3::length).sum()]
    }

    pub fn material(&self) -> &OwnMaterial {
        self.primitives[0].material.as_ref().unwrap()
    }

    /// What one of the material's images shows at a UV of the mesh.
    pub fn texel(&self, image: fn(&OwnMaterial) -> Option<&RgbaImage>, uv: [f32; 2]) -> Vec3 {
        let own = self.material();
        texels::sample(image(own).unwrap(), own.wrap, own.texture_from_uv.transform_point2(uv.into()))
            .truncate()
    }
}

pub fn colour(own: &OwnMaterial) -> Option<&RgbaImage> {
    own.colour_image.as_deref()
}

pub fn normal(own: &OwnMaterial) -> Option<&RgbaImage> {
    own.normal_image.as_deref()
}

pub fn finish(own: &OwnMaterial) -> Option<&RgbaImage> {
    own.finish_image.as_deref()
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: [f32; 3]) {
    assert!(found.abs_diff_eq(expected.into(), 0.02), "{found} is not {expected:?}");
}

pub fn png(texel: impl Fn(Vec2) -> Vec4) -> Vec<u8> {
    let pixel = |x, y| image::Rgba(texels::to_bytes(texel((Vec2::new(x as f32, y as f32) + 0.5) / 64.0)));
    let mut bytes = std::io::Cursor::new(Vec::new());
    RgbaImage::from_fn(64, 64, pixel).write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// Red and green are the place in the image, so a texel tells where it was sampled.
pub fn ramp() -> Vec<u8> {
    png(|at| at.extend(1.0).extend(1.0))
}

/// Its volume is 1, and its far corners lie on the axes at 1, 2 and 3.
pub const TETRAHEDRON: [[f32; 3]; 4] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]];
pub const TETRAHEDRON_FACES: [[u8; 3]; 4] = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];

pub fn data_uri(bytes: &[u8]) -> String {
    format!(
        "data:application/octet-stream;base64,{}",
        base64::engine::general_purpose::STANDARD.encode(bytes)
    )
}

/// A glTF document of one node with one primitive.
pub struct Gltf(pub Value);

impl Gltf {
    pub fn new(positions: &[[f32; 3]], indices: &[u8]) -> Self {
        let mut gltf = Self(json!({
            "asset": { "version": "2.0" }, "buffers": [], "bufferViews": [], "accessors": [],
            "meshes": [{ "primitives": [{ "attributes": {} }] }],
            "nodes": [{ "mesh": 0 }], "scenes": [{ "nodes": [0] }],
        }));
        gltf.attribute("POSITION", positions);
        gltf.primitive()["indices"] = gltf.accessor(indices, 5121, "SCALAR", indices.len());
        gltf
    }

    pub fn tetrahedron() -> Self {
        Self::new(&TETRAHEDRON, TETRAHEDRON_FACES.as_flattened())
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.0["meshes"][0]["primitives"][0]
    }

    pub fn attribute<const N: usize>(&mut self, name: &str, values: &[[f32; N]]) {
        self.primitive()["attributes"][name] = self.floats(values);
    }

    pub fn floats<const N: usize>(&mut self, values: &[[f32; N]]) -> Value {
        let bytes: Vec<u8> = values.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect();
        self.accessor(&bytes, 5126, &if N == 16 { "MAT4".into() } else { format!("VEC{N}") }, values.len())
    }

    pub fn accessor(&mut self, bytes: &[u8], component: u32, shape: &str, count: usize) -> Value {
        let view = self.view(bytes);
        self.push(
            "accessors",
            json!({ "bufferView": view, "componentType": component, "type": shape, "count": count }),
        )
    }

    pub fn view(&mut self, bytes: &[u8]) -> Value {
        let buffer = self.push("buffers", json!({ "byteLength": bytes.len(), "uri": data_uri(bytes) }));
        self.push("bufferViews", json!({ "buffer": buffer, "byteLength": bytes.len() }))
    }

    pub fn push(&mut self, list: &str, item: Value) -> Value {
        let list = self.0[list].as_array_mut().unwrap();
        list.push(item);
        (list.len() - 1).into()
    }

    pub fn read(&self) -> Model {
        read("a.gltf", self.0.to_string())
    }
}
