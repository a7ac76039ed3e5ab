//! Files that other programs have packed. `tests/fixtures/models/README.md` says what they hold.

use glam::{Vec2, Vec3};

use super::support::*;
use crate::import::mesh::ktx2;
use crate::mesh::texels;

pub const SADDLES: [&str; 5] = [
    "saddle-draco.glb",
    "saddle-draco-sequential.glb",
    "saddle-quantised.glb",
    "saddle-meshopt-ext.glb",
    "saddle-meshopt-khr.glb",
];
pub const TEXTURES: [&str; 2] = ["quarters-etc1s.ktx2", "quarters-uastc.ktx2"];
const QUARTERS: [([f32; 2], Vec3); 4] =
    [([0.25, 0.25], Vec3::X), ([0.75, 0.25], Vec3::Y), ([0.25, 0.75], Vec3::Z), ([0.75, 0.75], Vec3::ONE)];

#[test]
fn a_packed_saddle_has_its_shape_normals_uvs_and_texture() {
    for name in SADDLES {
        let model = read(name, fixture(name));
        assert_eq!((model.positions().len(), &*model.warnings), (3 * 32, ""), "{name}");
        assert!((model.areas()[0] - 4.0).abs() < 1e-3, "{name}");
        let primitive = &model.primitives[0];
        for (corner, point) in primitive.positions.iter().enumerate() {
            let Vec3 { x, y, z } = point.as_vec3();
            assert!((z - x * y / 2.0).abs() < 1e-3, "{name}");
            assert_near(
                primitive.normals.as_ref().unwrap()[corner],
                Vec3::new(-y, -x, 2.0).normalize().into(),
            );
            let uv = primitive.uvs.as_ref().unwrap()[corner];
            assert!(uv.abs_diff_eq(Vec2::new(1.0 + x, 1.0 - y) / 2.0, 1e-3), "{name}: {uv}");
        }
        for (uv, expected) in QUARTERS {
            assert_near(model.texel(colour, uv), expected.into());
        }
    }
}

#[test]
fn both_kinds_of_ktx2_are_upright_and_in_colour() {
    for name in TEXTURES {
        let image = ktx2::decode(&fixture(name)).unwrap();
        assert_eq!(image.dimensions(), (16, 16));
        for (uv, expected) in QUARTERS {
            let found = texels::from_bytes(image[((16.0 * uv[0]) as u32, (16.0 * uv[1]) as u32)].0);
            assert!(found.abs_diff_eq(expected.extend(1.0), 0.05), "{name}: {found}");
        }
    }
}
