//! What each format holds of a carved model.

use std::fs;
use std::io::Read;
use std::path::Path;

use glam::{DVec2, DVec3, Vec2, Vec3};
use serde_json::json;

use crate::command::folder;
use crate::exports::glb_json;
use crate::models::{data_uri, gltf_square};
use crate::solids::{
    Triangle, block, is_closed, is_watertight, key, normal, read_stl, scatter, volume, write_stl,
};
use crate::support::{refuse, run, succeed};

const HEAD: &str =
    "<svg xmlns='http://www.w3.org/2000/svg' width='100' height='100' fill='none' stroke='black'>";
/// A page of 40 mm on a block of 60, with a V that is 2 mm to its rim and 1 mm deep.
const CARVE: &str =
    "--carve --mesh block.stl --place 0,0,30 --up 0,1,0 --page-size 40mm --width 2mm --grid 100";

/// A ring with a radius of 12 mm.
fn ring() -> tempfile::TempDir {
    let folder = folder();
    fs::write(folder.path().join("ring.svg"), format!("{HEAD}<circle cx='50' cy='50' r='30'/></svg>"))
        .unwrap();
    write_stl(&folder.path().join("block.stl"), &block(DVec3::splat(60.0)));
    folder
}

fn stderr(folder: &Path, arguments: &str) -> String {
    let output = run(folder, arguments);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// A triangle and its normals.
type Shaded = (Triangle, [DVec3; 3]);

/// For each mesh, its triangles in millimetres with Z up.
fn read_glb(file: &Path) -> (gltf::Gltf, Vec<Vec<Shaded>>) {
    let glb = gltf::Gltf::from_slice(&fs::read(file).unwrap()).unwrap();
    let z_up = |[x, y, z]: [f32; 3]| Vec3::new(x, -z, y).as_dvec3();
    let faces = |primitive: gltf::Primitive| {
        let reader = primitive.reader(|_| glb.blob.as_deref());
        let (points, normals) = (
            Vec::from_iter(reader.read_positions().unwrap()),
            Vec::from_iter(reader.read_normals().unwrap()),
        );
        let indices = Vec::from_iter(reader.read_indices().unwrap().into_u32().map(|index| index as usize));
        Vec::from_iter(
            indices
                .as_chunks()
                .0
                .iter()
                .map(|face| (face.map(|at| 1e3 * z_up(points[at])), face.map(|at| z_up(normals[at])))),
        )
    };
    let meshes = glb.meshes().map(|mesh| mesh.primitives().flat_map(faces).collect()).collect();
    (glb, meshes)
}

#[test]
fn a_glb_has_exact_normals_split_at_creases_and_levels_within_their_errors() {
    let folder = ring();
    succeed(folder.path(), &format!("export ring.svg {CARVE} --lods 2 -o a.glb"));
    let (glb, levels) = read_glb(&folder.path().join("a.glb"));
    let from_ring = |point: DVec3| point.truncate().length() - 12.0;
    for (face, normals) in
        levels[0].iter().filter(|(face, _)| face.iter().any(|corner| corner.z > 0.0 && corner.z < 29.9))
    {
        let side = from_ring(face.iter().sum::<DVec3>() / 3.0).signum();
        for (corner, normal) in face.iter().zip(normals) {
            let truth = (-0.5 * side * corner.truncate().normalize()).extend(1.0);
            assert!(normal.angle_between(truth).to_degrees() < 0.2, "{normal} at {corner}");
        }
    }
    let json = glb_json(&folder.path().join("a.glb"));
    assert_eq!(json["nodes"][0]["extensions"]["MSFT_lod"]["ids"], json!([1, 2]));
    assert_eq!(glb.default_scene().unwrap().nodes().count(), 1);
    let mut last_count = usize::MAX;
    for (level, stated_mm) in [0.02, 0.08, 0.32].into_iter().enumerate() {
        let triangles = Vec::from_iter(levels[level].iter().map(|face| face.0));
        assert!((json["nodes"][level]["extras"]["deviation_mm"].as_f64().unwrap() - stated_mm).abs() < 1e-6);
        let top = scatter(&triangles, 200_000).into_iter().filter(|(_, face)| normal(*face).z > 0.0);
        let worst = top
            .map(|(point, _)| (point.z - 29.0 - 0.5 * from_ring(point).abs().min(2.0)).abs())
            .fold(0.0, f64::max);
        assert!(worst < stated_mm && worst > 0.25 * stated_mm, "level {level}: {worst}");
        assert!(
            is_watertight(&triangles)
                && 4 * triangles.len() / 3 < std::mem::replace(&mut last_count, triangles.len())
        );
    }
}

/// The model's text, and the volume of each of its meshes, which are all closed.
fn read_3mf(file: &Path) -> (String, Vec<f64>) {
    let archive = rawzip::ZipArchive::from_slice(fs::read(file).unwrap()).unwrap();
    let mut entries = archive.entries();
    let last =
        std::iter::from_fn(|| entries.next_entry().unwrap().map(|entry| entry.wayfinder())).last().unwrap();
    let mut text = String::new();
    flate2::read::DeflateDecoder::new(archive.get_entry(last).unwrap().data())
        .read_to_string(&mut text)
        .unwrap();
    let mesh_volume = |mesh: &str| {
        let rows = |tag: &str| {
            let values = |line: &str| {
                DVec3::from_slice(&Vec::from_iter(line.split('"').filter_map(|value| value.parse().ok())))
            };
            Vec::from_iter(mesh.lines().filter(|line| line.starts_with(tag)).map(values))
        };
        let (points, faces) = (
            rows("<vertex "),
            Vec::from_iter(rows("<triangle ").iter().map(|face| face.as_usizevec3().to_array())),
        );
        assert!(is_closed(faces.iter().copied()));
        volume(&Vec::from_iter(faces.iter().map(|face| face.map(|corner| points[corner]))))
    };
    let volumes = text.split("<mesh>").skip(1).map(mesh_volume).collect();
    (text, volumes)
}

#[test]
fn a_3mf_has_its_unit_and_inlays_that_fill_their_cuts() {
    let (folder, ring_mm3) = (ring(), 2.0 * std::f64::consts::TAU * 12.0);
    for (profile, body_mm3) in [("v-groove", 216e3 - ring_mm3), ("ridge", 216e3)] {
        succeed(
            folder.path(),
            &format!("export ring.svg {CARVE} --profile {profile} --material enamel -o a&b.3mf"),
        );
        let (text, volumes) = read_3mf(&folder.path().join("a&b.3mf"));
        assert!(
            text.contains(r#"unit="millimeter""#)
                && text.contains("a&amp;b")
                && text.matches("<component ").count() == 2
        );
        assert!(DVec2::from_slice(&volumes).abs_diff_eq(DVec2::new(body_mm3, ring_mm3), 1.0), "{volumes:?}");
    }
    succeed(folder.path(), "render ring.svg --mesh a&b.3mf --size 16 -o a.png");
    succeed(
        folder.path(),
        &format!("export ring.svg {} --model-unit in -o a.3mf", CARVE.replace("mm", "in")),
    );
    let (text, volumes) = read_3mf(&folder.path().join("a.3mf"));
    assert!(
        text.contains(r#"unit="inch""#) && volumes.len() == 1 && (volumes[0] - 216e3 + ring_mm3).abs() < 1.0
    );
}

#[test]
fn an_obj_or_glb_keeps_uvs_materials_and_textures() {
    let folder = ring();
    let at = |name: &str| folder.path().join(name);
    let quads = "mtllib in.mtl\nv 0 0 0\nv 50.123456789 0 0\nv 50.123456789 50 0\nv 0 50 0\nv 0 90 0\nvt 0 0\nvt .5 0\nvt .5 .25\nvt 0 .25\nvt 0 .45\n\
        usemtl wood\nf 1/1 2/2 3/3 4/4\nusemtl paint\nf 4/4 3/3 5/5\n";
    fs::write(at("in.obj"), quads).unwrap();
    fs::write(at("in.mtl"), "newmtl wood\nmap_Kd wood.png\nnewmtl paint\nKd 1 0 0\n").unwrap();
    let wood = image::RgbaImage::from_fn(2, 2, |x, y| image::Rgba([100 * x as u8, 100 * y as u8, 9, 255]));
    wood.save(at("wood.png")).unwrap();
    let export = "export ring.svg --carve --mesh in.obj --place 25,40,0 --page-size 40mm --grid 100 -o";
    assert!(stderr(folder.path(), &format!("{export} out.obj")).contains("5 open edges"));
    let (text, library) =
        (fs::read_to_string(at("out.obj")).unwrap(), fs::read_to_string(at("out.mtl")).unwrap());
    assert!(
        text.contains("v 50.123456789 50 0\n")
            && text.contains("usemtl wood")
            && library.contains("newmtl paint\nKd 1 0 0")
    );
    assert_eq!(
        image::open(at(library.split_once("map_Kd ").unwrap().1.lines().next().unwrap()))
            .unwrap()
            .into_rgba8(),
        wood
    );
    let rows = |tag: &str| {
        Vec::from_iter(
            text.lines()
                .filter_map(|line| line.strip_prefix(tag))
                .map(|rest| rest.split([' ', '/']).map(|it| it.parse::<f32>().unwrap()).collect::<Vec<_>>()),
        )
    };
    let (points, uvs, faces) = (rows("v "), rows("vt "), rows("f "));
    for corner in faces.iter().flat_map(|face| face.chunks(3)) {
        let [point, uv] =
            [&points[corner[0] as usize - 1], &uvs[corner[1] as usize - 1]].map(|row| Vec2::from_slice(row));
        assert!(
            faces.len() > 100 && uv.abs_diff_eq(point * Vec2::new(0.5 / 50.123456, 0.005), 1e-6),
            "{uv} at {point}"
        );
    }
    refuse(folder.path(), &format!("{export} in.obj"), "it is an input too");

    succeed(folder.path(), &format!("{export} out.glb"));
    let (glb, _) = read_glb(&at("out.glb"));
    let materials = Vec::from_iter(
        glb.materials()
            .map(|it| (it.name().unwrap(), it.pbr_metallic_roughness().base_color_texture().is_some())),
    );
    assert_eq!(materials, [("wood", true), ("paint", false)]);
}

#[test]
fn a_gltf_keeps_even_the_materials_that_are_not_shown() {
    let (folder, mut png) = (ring(), Vec::new());
    image::RgbImage::new(1, 1)
        .write_to(&mut std::io::Cursor::new(&mut png), image::ImageFormat::Png)
        .unwrap();
    let glowing = json!({ "emissiveTexture": { "index": 0 }, "extensions": { "KHR_materials_clearcoat": { "clearcoatFactor": 0.5 } } });
    let model = gltf_square(|document| {
        (document["images"], document["textures"]) =
            (json!([{ "uri": data_uri(&png) }]), json!([{ "source": 0 }]));
        (document["materials"], document["extensionsUsed"]) =
            (json!([glowing]), json!(["KHR_materials_clearcoat", "KHR_lights_punctual"]));
        document["materials"][0]["occlusionTexture"] = json!({ "index": 0, "texCoord": 1 });
        (0..2).for_each(|part| document["meshes"][0]["primitives"][part]["material"] = json!(0));
    });
    fs::write(folder.path().join("in.gltf"), model).unwrap();
    let notes = stderr(folder.path(), "export ring.svg --carve --mesh in.gltf --grid 64 -o out.glb");
    let written = glb_json(&folder.path().join("out.glb"));
    assert!(notes.contains("one set of UVs") && written["images"][0]["bufferView"].is_number(), "{notes}");
    assert_eq!(
        (&written["materials"], &written["extensionsUsed"]),
        (&json!([glowing]), &json!(["KHR_materials_clearcoat"]))
    );
}

#[test]
fn the_command_says_what_it_does_not_use() {
    let folder = ring();
    let notes = stderr(
        folder.path(),
        "export ring.svg --mesh block.stl --grid 64 --device cpu --size 64 -o plate.stl",
    );
    assert!(notes.contains("the mesh is not used") && notes.contains("--carve"), "{notes}");
    assert!(
        stderr(folder.path(), &format!("export ring.svg {CARVE} --hole 3mm --lods 1 -o a.stl"))
            .contains("no plate")
    );
    assert_eq!(stderr(folder.path(), &format!("export ring.svg {CARVE} -o b.stl")), "");
    let [one, other] = ["a.stl", "b.stl"]
        .map(|name| Vec::from_iter(read_stl(&folder.path().join(name)).iter().map(|face| face.map(key))));
    assert!(one == other, "the result repeats");
    refuse(folder.path(), "export ring.svg --hole -1mm -o a.stl", "--hole");
    refuse(folder.path(), "export ring.svg --carve --lods 9 -o a.glb", "--lods");
}

#[test]
fn a_flat_wall_keeps_its_normal_into_its_corners() {
    let folder = folder();
    succeed(folder.path(), "export --text I --plate-size 40mm -o letter.obj");
    let text = fs::read_to_string(folder.path().join("letter.obj")).unwrap();
    let rows = |key: &'static str| text.lines().filter_map(move |line| line.strip_prefix(key));
    let vector = |row: &str| DVec3::from_slice(&Vec::from_iter(row.split(' ').map(|it| it.parse().unwrap())));
    let [points, normals] = ["v ", "vn "].map(|key| Vec::from_iter(rows(key).map(vector)));
    assert!(rows("f ").count() > 20);
    for face in rows("f ") {
        let indices = Vec::from_iter(face.split([' ', '/']).map(|it| it.parse::<usize>().unwrap() - 1));
        let flat = normal([0, 3, 6].map(|at| points[indices[at]]));
        let degrees = [2, 5, 8].map(|at| normals[indices[at]].angle_between(flat).to_degrees());
        assert!(degrees.iter().all(|&degrees| degrees < 6.0), "{degrees:?}");
    }
}
