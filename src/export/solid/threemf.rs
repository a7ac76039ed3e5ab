//! 3MF: one object, whose inlays are parts of their own.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::DeflateEncoder;
use glam::DAffine3;
use quick_xml::escape::escape;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use crate::base::atomic::{write_atomically, write_error};
use crate::base::colour::srgb_from_linear;
use crate::base::message::one_line;
use crate::carve::{Solid, Triangles};
use crate::engraving::Engraving;
use crate::export::looks::{Look, Looks};
use crate::{Colour, Result};

const UNITS_MM: [(&str, f64); 6] = [
    ("micron", 1e-3),
    ("millimeter", 1.0),
    ("centimeter", 10.0),
    ("inch", 25.4),
    ("foot", 304.8),
    ("meter", 1e3),
];
const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Target="/3D/3dmodel.model" Id="model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;

type Contents<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

pub(super) fn save(solid: &Solid, engraving: &Engraving, path: &Path) -> Result<()> {
    let (looks, name) =
        (Looks::new(solid, engraving), path.file_stem().unwrap_or_default().to_string_lossy());
    let (body, inlays) =
        solid.parts.as_ref().map_or((&solid.levels[0].triangles, &[][..]), |parts| (&parts.0, &parts.1));
    let inlays = inlays.iter().zip(looks.inlays()).filter(|(inlay, _)| !inlay.faces.is_empty());
    let parts = Vec::from_iter([(body, &looks.all[0])].into_iter().chain(inlays));
    let entries: [(&str, Contents); 3] = [
        ("[Content_Types].xml", &|out| write!(out, "{CONTENT_TYPES}")),
        ("_rels/.rels", &|out| write!(out, "{RELATIONSHIPS}")),
        ("3D/3dmodel.model", &|out| write_model(out, &name, solid, &parts)),
    ];
    write_atomically(path, |file| write_package(file, &entries).map_err(|cause| write_error(path, cause)))
}

fn write_package(file: &mut dyn Write, entries: &[(&str, Contents)]) -> io::Result<()> {
    let mut archive = ZipArchiveWriter::new(file);
    for &(name, contents) in entries {
        let (mut entry, config) = archive
            .new_file(name)
            .compression_method(CompressionMethod::DEFLATE)
            .start()
            .map_err(io::Error::other)?;
        let mut out = BufWriter::new(config.wrap(DeflateEncoder::new(&mut entry, Compression::fast())));
        writeln!(out, "{DECLARATION}")?;
        contents(&mut out)?;
        let (encoder, descriptor) =
            out.into_inner().map_err(|error| error.into_error())?.finish().map_err(io::Error::other)?;
        encoder.finish()?;
        entry.finish(descriptor).map_err(io::Error::other)?;
    }
    archive.finish().map(drop).map_err(io::Error::other)
}

/// The materials have the id 1, and the parts those from 2.
fn write_model(
    out: &mut dyn Write,
    name: &str,
    solid: &Solid,
    parts: &[(&Triangles, &Look)],
) -> io::Result<()> {
    let own_unit = UNITS_MM.into_iter().find(|unit| (unit.1 / solid.mm_per_unit - 1.0).abs() < 1e-6);
    let (unit, scale) = own_unit.map_or(("millimeter", solid.mm_per_unit), |unit| (unit.0, 1.0));
    let placed: DAffine3 = DAffine3::from_scale(glam::DVec3::splat(scale)) * solid.z_up();
    let text = |text: &str| escape(one_line(text)).into_owned();
    writeln!(
        out,
        r#"<model unit="{unit}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">"#
    )?;
    writeln!(out, r#"<metadata name="Application">Graver {}</metadata>"#, env!("CARGO_PKG_VERSION"))?;
    writeln!(out, r#"<resources><basematerials id="1">"#)?;
    for (_, look) in parts {
        let linear = look.finish.colour.truncate().to_array();
        let colour = Colour(linear.map(|linear| (255.0 * srgb_from_linear(linear)).round() as u8));
        writeln!(out, r#"<base name="{}" displaycolor="{colour}"/>"#, text(&look.name))?;
    }
    writeln!(out, "</basematerials>")?;
    for (index, (triangles, look)) in parts.iter().enumerate() {
        let (id, name) = (index + 2, text(if index == 0 { name } else { &look.name }));
        writeln!(
            out,
            r#"<object id="{id}" name="{name}" type="model" pid="1" pindex="{index}"><mesh><vertices>"#
        )?;
        for point in triangles.positions.iter().map(|&point| placed.transform_point3(point)) {
            let [x, y, z] = point.to_array().map(super::Coordinate);
            writeln!(out, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#)?;
        }
        writeln!(out, "</vertices><triangles>")?;
        triangles
            .faces
            .iter()
            .try_for_each(|[a, b, c]| writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#))?;
        writeln!(out, "</triangles></mesh></object>")?;
    }
    let mut built = 2;
    if parts.len() > 1 {
        built += parts.len();
        writeln!(out, r#"<object id="{built}" name="{}" type="model"><components>"#, text(name))?;
        (2..built).try_for_each(|id| writeln!(out, r#"<component objectid="{id}"/>"#))?;
        writeln!(out, "</components></object>")?;
    }
    writeln!(out, r#"</resources><build><item objectid="{built}"/></build></model>"#)
}
