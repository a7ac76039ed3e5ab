//! 3MF packages.

use std::io::Write;

use glam::Vec3;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use super::support::*;

pub fn package(root: &[u8], others: &[(&str, &str)]) -> Vec<u8> {
    let relationships = "<Relationships><Relationship Target='/3D/Main%20part.model' Id='r' \
        Type='http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel'/></Relationships>";
    let mut bytes = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bytes);
    let others = others.iter().map(|&(name, text)| (name, text.as_bytes()));
    for (name, text) in
        others.chain([("_rels/.rels", relationships.as_bytes()), ("3D/main part.model", root)])
    {
        let (mut entry, config) =
            archive.new_file(name).compression_method(CompressionMethod::DEFLATE).start().unwrap();
        let mut writer =
            config.wrap(flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::fast()));
        writer.write_all(text).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

pub fn model(unit: &str, resources: &str, build: &str) -> String {
    format!(
        "<?xml version='1.0'?><model unit='{unit}' xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' \
         xmlns:q='http://schemas.microsoft.com/3dmanufacturing/production/2015/06' requiredextensions='q'>\
         <resources>{resources}</resources><build>{build}</build></model>"
    )
}

/// `last_face` holds attributes for the last triangle.
pub fn tetrahedron(attributes: &str, last_face: &str) -> String {
    let vertices = TETRAHEDRON.map(|[x, y, z]| format!("<vertex x='{x}' y='{y}' z='{z}'/>")).concat();
    let faces = TETRAHEDRON_FACES.map(|[a, b, c]| format!("<triangle v1='{a}' v2='{b}' v3='{c}'")).join("/>");
    format!(
        "<object {attributes}><mesh><vertices>{vertices}</vertices>\
         <triangles>{faces} {last_face}/></triangles></mesh></object>"
    )
}

fn plain(resources: &str, build: &str) -> Vec<u8> {
    package(model("millimeter", resources, build).as_bytes(), &[])
}

#[test]
fn the_build_stands_upright_in_millimetres() {
    let resources = tetrahedron("id='1'", "") + &tetrahedron("id='2'", "");
    let file = package(model("inch", &resources, "<item objectid='2'/>").as_bytes(), &[]);
    let model = read("a.3mf", file);
    model.assert_bounds([0.0, 0.0, -50.8], [25.4, 76.2, 0.0]);
    assert!((model.volume() / 25.4f64.powi(3) - 1.0).abs() < 1e-9 && model.warnings.is_empty());
}

#[test]
fn components_nest_mirror_and_come_from_other_parts() {
    let other =
        model("millimeter", &(tetrahedron("id='1'", "") + &tetrahedron("id='2' type='other'", "")), "");
    let assembly = "<object id='1'><components>\
        <component q:path='/3D/Objects/a.model' objectid='1' transform='-1 0 0 0 1 0 0 0 1 10 0 0'/>\
        <component q:path='/3D/Objects/a.model' objectid='2'/></components></object>";
    // A quarter turn takes x to y.
    let root = model("millimeter", assembly, "<item objectid='1' transform='0 1 0 -1 0 0 0 0 1 0 0 5'/>");
    let model = read("a.3mf", package(root.as_bytes(), &[("3D/Objects/a.model", &other)]));
    model.assert_bounds([-2.0, 5.0, -10.0], [0.0, 8.0, -9.0]);
    assert!((model.volume() - 1.0).abs() < 1e-9 && model.warnings.contains("modifiers"));
}

pub const COLOURS: &str = "<basematerials id='5'><base name='a' displaycolor='#000000'/>\
    <base name='b' displaycolor='#FF8000FF'/></basematerials>\
    <m:colorgroup id='6' xmlns:m='m'><m:color color='#0000ff'/></m:colorgroup>";

#[test]
fn triangles_take_their_own_colour_or_that_of_their_object() {
    let resources = COLOURS.to_owned() + &tetrahedron("id='1' pid='5' pindex='1'", "pid='6' p1='0'");
    let model = read("a.3mf", plain(&resources, "<item objectid='1'/>"));
    let [blue, orange] = &model.primitives[..] else { panic!("there are two colours") };
    assert_eq!((blue.positions.len(), blue.material.as_ref().unwrap().colour), (3, Vec3::Z));
    assert_near(orange.material.as_ref().unwrap().colour, [1.0, 0.216, 0.0]);
}

#[test]
fn an_empty_build_shows_the_objects() {
    let model = read("a.3mf", plain(&tetrahedron("id='1'", ""), ""));
    assert!(model.volume() == 1.0 && model.warnings.contains("build is empty"));
}

#[test]
fn cycles_and_broken_packages_are_refused() {
    let item = "<item objectid='1'/>";
    let cycle = "<object id='1'><components><component objectid='1'/></components></object>";
    assert_refused("a.3mf", plain(cycle, item), "contain themselves");
    assert_refused("a.3mf", plain("", item), "no object 1");
    assert_refused("a.3mf", plain("", "<item objectid='1' q:path='/gone.model'/>"), "gone.model");
    assert_refused("a.3mf", plain(&"<a>".repeat(1000), item), "nest");
    assert_refused("a.3mf", &plain(cycle, item)[..200], "ZIP");
}
