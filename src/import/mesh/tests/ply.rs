//! PLY in its three encodings.

use glam::{Vec2, Vec3};

use super::support::*;

pub const FORMATS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];

/// An L of area 3 as one concave face, among properties and elements that mean nothing to a mesh.
pub fn letter(format: &str, line_end: &str) -> Vec<u8> {
    let header = format!(
        "ply\nformat {format} 1.0\ncomment Größe\nelement camera 1\nproperty list uchar short path\n\
         element vertex 6\nproperty double x\nproperty short y\nproperty float z\nproperty uchar quality\n\
         property float nx\nproperty float ny\nproperty float nz\nproperty float s\nproperty float t\n\
         element face 1\nproperty list ushort int vertex_indices\nproperty char flags\nend_header\n"
    );
    let mut file = header.replace('\n', line_end).into_bytes();
    macro_rules! put {
        ($($number:expr),*) => {$(
            match format {
                "ascii" => file.extend(format!("{} ", $number).bytes()),
                "binary_big_endian" => file.extend($number.to_be_bytes()),
                _ => file.extend($number.to_le_bytes()),
            }
        )*};
    }
    // The first byte of a binary body is then a line feed.
    put!(b'\n');
    for step in 0..10i16 {
        put!(step);
    }
    for [x, y] in [[2, 1], [1, 1], [1, 2], [0, 2], [0, 0], [2i16, 0]] {
        put!(f64::from(x), y, -0.5f32, 200u8, 0f32, 0.6f32, 0.8f32, f32::from(x) / 2.0, f32::from(y) / 4.0);
    }
    put!(6u16, 0i32, 1i32, 2i32, 3i32, 4i32, 5i32, -1i8);
    file
}

#[test]
fn every_encoding_gives_the_same_polygon() {
    for (format, line_end) in
        FORMATS.into_iter().flat_map(|format| ["\n", "\r\n", "\r"].map(|end| (format, end)))
    {
        let model = read("a.ply", letter(format, line_end));
        assert_eq!((model.areas(), &*model.warnings), ([3.0; 2], ""), "{format}");
        model.assert_bounds([0.0, 0.0, -0.5], [2.0, 2.0, -0.5]);
        let primitive = &model.primitives[0];
        assert_eq!(primitive.normals, Some(vec![Vec3::new(0.0, 0.6, 0.8); 12]));
        let uvs = primitive
            .positions
            .iter()
            .map(|point| Vec2::new(point.x as f32 / 2.0, 1.0 - point.y as f32 / 4.0));
        assert_eq!(primitive.uvs, Some(uvs.collect()));
    }
}

fn square(faces_header: &str, faces: &str) -> String {
    format!(
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
         {faces_header}\nend_header\n0 0 0\n1. 0 0\n\n1 1 0\n0 1 .0\n{faces}\n"
    )
}

#[test]
fn strips_restart_at_minus_one() {
    let file = square("element tristrips 1\nproperty list int int vertex_indices", "8 0 1 3 2 -1 0 1 2");
    assert_eq!(read("a.ply", file).areas(), [1.5; 2]);
}

#[test]
fn faces_may_carry_uvs_and_choose_a_texture() {
    let header = "comment TextureFile other.png\ncomment TextureFile My scan.png\nelement face 1\n\
        property list uchar int vertex_index\nproperty list uchar float texcoord\nproperty int texnumber";
    let model =
        Folder::new().with("My scan.png", ramp()).read("a.ply", square(header, "3 0 1 2 6 0 0 1 0 1 0.25 1"));
    let primitive = &model.primitives[0];
    let top = primitive.positions.iter().position(|point| point.y == 1.0).unwrap();
    assert_eq!(primitive.uvs.as_ref().unwrap()[top], Vec2::new(1.0, 0.75));
    assert_near(model.texel(colour, [0.3, 0.4]), [0.3, 0.4, 1.0]);
}

#[test]
fn point_clouds_and_false_counts_are_refused() {
    let faces = |count: &str| format!("element face {count}\nproperty list uint int vertex_indices");
    assert_refused("a.ply", square("", ""), "no faces");
    assert_refused("a.ply", square(&faces("4000000000000"), "3 0 1 2"), "ends before");
    assert_refused("a.ply", square(&faces("1"), "4000000000 0 1 2"), "limit");
    assert_refused("a.ply", square(&faces("1"), "3 0 1 -2"), "not there");
    assert_refused("a.ply", square(&faces("1"), "").replace("vertex 4", "vertex 4000000000"), "limit");
    assert!(read("a.ply", square(&faces("1"), "3 0 1 2\n3 0 2 3")).warnings.contains("more than its header"));
}
