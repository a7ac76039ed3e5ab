//! The dialects of OBJ and MTL.

use glam::{Vec3, Vec4};

use super::support::*;

const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
const FACE: &str = "f 1/1 2/2 3/3 4/4\n";

fn dressed(statements: &str, image: Vec<u8>) -> Model {
    let folder = Folder::new().with("a.mtl", format!("newmtl m\n{statements}")).with("old oak.png", image);
    folder.read("a.obj", format!("mtllib a.mtl\n{SQUARE}usemtl m\n{FACE}"))
}

#[test]
fn loose_dialects_give_the_same_square() {
    for (text, warning) in [
        ("v 0 0 0 1 0 0 1\nv 1 0 0 1 0 0 1\nv 1 1 0 1 0 0\nv 0 1 0 255 0 0 255\nf 1 2 3 4", "vertex colours"),
        ("v 0 0 0 1\nv 1. .0 +0\nv\t1e0\t1 0 # top\nv 0 1,0 0,0\nf 1 2 3 4#the last", ""),
        ("# C:\\models\\\nv 0 0 0\nv 1 \\ \r\n0 0\nv 1 1 0\nf -3 -2 -1\nv 0 1 0\nf 1 -2 -1\n\0\u{1a}", ""),
        ("f 1// 2// 3// 4//\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\ng\no\ns\nusemtl\nvp 0.5\nmg off", ""),
        (&format!("{SQUARE}vt 0.5\nvn -1.#IND -nan(ind) 1.#QNAN\nfo 1/0/1 2/5/1 3/9/7 4/1/0"), ""),
        (&format!("{SQUARE}{FACE}l 1 2\nf 1 2\np 1"), "points and lines"),
        (&format!("{SQUARE}{FACE}cstype bezier\ndeg 3\ncurv 0 1 1 2 3 4\nend"), "free-form"),
        (&format!("{SQUARE}{FACE}crease 1 2"), "not understood are left out: crease"),
    ] {
        let model = read("a.obj", text);
        assert_eq!(model.areas(), [1.0; 2], "{text}");
        assert!(
            model.warnings.contains(warning) && model.warnings.is_empty() == warning.is_empty(),
            "{text}"
        );
    }
    assert_refused("a.obj", "v 0 0 0\n\nv 1 x 0", "line 3");
}

/// The normals, on each side, where a floor that faces +z meets a wall that faces +x.
fn normals_at_the_fold(floor: &str, wall: &str) -> [Vec3; 2] {
    let text = format!("{SQUARE}v 1 0 -1\nv 1 1 -1\nvn 0 0.6 0.8\n{floor}\n{wall}\nf 2 5 6 3");
    let mesh = Folder::new().open("a.obj", text).unwrap();
    let vertices = mesh.indices.iter().map(|&index| mesh.vertices[index as usize]);
    let fold = mesh.file.from_mesh.inverse().transform_point3(Vec3::X.into()).as_vec3();
    let at_fold: Vec<_> = vertices.filter(|vertex| vertex.position.abs_diff_eq(fold, 1e-5)).collect();
    [at_fold[0].normal, at_fold[at_fold.len() - 1].normal]
}

#[test]
fn faces_without_normals_follow_their_smoothing_groups() {
    let between = Vec3::new(1.0, 0.0, 1.0).normalize();
    for (floor, wall, expected) in [
        ("f 1 2 3 4", "", [Vec3::Z, Vec3::X]),
        ("f 1//1 2//1 3//1 4//1", "", [Vec3::new(0.0, 0.6, 0.8), Vec3::X]),
        ("s 1\nf 1 2 3\nf 1 3 4", "usemtl other", [between; 2]),
        ("s 1\nf 1 2 3 4", "s 2", [Vec3::Z, Vec3::X]),
        ("s off\nf 1 2 3 4", "", [Vec3::Z, Vec3::X]),
    ] {
        for (found, expected) in normals_at_the_fold(floor, wall).into_iter().zip(expected) {
            assert_near(found, expected.into());
        }
    }
}

#[test]
fn a_face_without_uvs_neither_borrows_nor_spoils_those_of_others() {
    let model = read("a.obj", format!("{SQUARE}f 1/1 2/2 3/3\nf 1 3 4\nf 1/1 3/3 4/4"));
    let uv_counts: Vec<_> = model.primitives.iter().map(|own| own.uvs.as_ref().map(Vec::len)).collect();
    assert_eq!(uv_counts, [Some(6), None]);
}

#[test]
fn libraries_materials_and_textures_are_found_under_loose_names() {
    let folder = Folder::new()
        .with("my parts/Old Oak.mtl", "newmtl Material #25\n\tKD 0.5\n\tmap_Kd -blendu on maps\\GRAIN 2.PNG")
        .with("my parts/maps/grain 2.png", ramp())
        .with("one.mtl", "newmtl a\nKd spectral sun.rfl\nNs")
        .with("two.mtl", "newmtl b\nKd 0.5 # grey");
    let model =
        folder.read("a.obj", format!("mtllib my parts/old oak.mtl\n{SQUARE}usemtl Material #25\n{FACE}"));
    assert_near(model.texel(colour, [0.3, 0.4]), [0.3, 0.4, 1.0]);
    let model =
        folder.read("a.obj", format!("mtllib one.mtl two.mtl\n{SQUARE}usemtl b\n{FACE}usemtl c\n{FACE}"));
    assert_eq!(
        (model.material().colour, &*model.warnings),
        (Vec3::splat(0.5), "its libraries lack the materials c")
    );
}

#[test]
fn texture_options_apply_with_v_up() {
    // The mesh's UV (0.3, 0.4) is (0.3, 0.6) in the file.
    for (options, place) in [
        ("-s 4 3 1", [0.2, 0.2]),
        ("-o 0.1 -0.2 -mm 0 1 -s 2", [0.7, 0.6]),
        ("-clamp on -imfchan r -s 4 1", [1.0, 0.4]),
    ] {
        let model = dressed(&format!("map_Kd {options} old oak.png\nmap_Pr old oak.png"), ramp());
        assert_near(model.texel(colour, [0.3, 0.4]), [place[0], place[1], 1.0]);
        assert_near(model.texel(finish, [0.3, 0.4]), [1.0, 0.3, 1.0]);
    }
}

#[test]
fn a_bump_map_is_used_only_if_it_holds_normals() {
    for statement in
        ["bump -bm 0.25 old oak.png", "map_Bump old oak.png -bm 0.25", "norm -bm 0.25 old oak.png"]
    {
        let model = dressed(statement, ramp());
        assert_eq!((normal(model.material()).is_some(), model.material().normal_scale), (true, 0.25));
    }
    for tint in [Vec4::new(0.0, 0.0, 0.01, 0.0), Vec4::new(0.1, 0.0, -0.1, 0.0)] {
        for low in [0.1, 0.5] {
            let model =
                dressed("bump old oak.png", png(|at| Vec4::splat(low + 0.4 * at.x).with_w(1.0) + tint));
            assert!(normal(model.material()).is_none() && model.warnings.contains("heights"));
        }
    }
}
