//! glTF 2.0, as JSON or GLB.

use std::path::Path;

use base64::Engine;
use glam::{Affine2, DMat3, DMat4, Mat4, Vec2, Vec3, Vec4};
use gltf::image::Source;
use gltf::mesh::Mode;
use gltf::texture::WrappingMode;

use super::{Outcome, Textures, Warnings, check_triangles, damaged, read_beside};
use crate::base::message::listed;
use crate::base::text;
use crate::import::limits;
use crate::mesh::{OwnMaterial, Primitive, Wrap};

const SUPPORTED_EXTENSIONS: [&str; 1] = ["KHR_texture_transform"];

pub(super) fn read(bytes: &[u8], folder: &Path, warnings: &mut Warnings) -> Outcome<Vec<Primitive>> {
    let json = (!bytes.starts_with(b"glTF")).then(|| text::decode(bytes, None, warnings));
    let bytes = json.as_deref().map_or(bytes, |json| json.trim_start_matches('\u{feff}').as_bytes());
    refuse_unsupported_extensions(bytes)?;
    let gltf::Gltf { document, mut blob } = gltf::Gltf::from_slice(bytes).map_err(damaged)?;
    let buffer = |buffer: gltf::Buffer| match buffer.source() {
        gltf::buffer::Source::Bin => blob.take().ok_or_else(|| damaged("its binary chunk is missing")),
        gltf::buffer::Source::Uri(uri) => {
            read_uri(uri, folder).map_err(|cause| format!("its buffer {}: {cause}", listed([uri])))
        }
    };
    let buffers = document.buffers().map(buffer).collect::<Outcome<Vec<_>>>()?;
    let mut reader = Reader { buffers, folder, textures: Textures::default(), warnings };

    let scene = document.default_scene().or_else(|| document.scenes().next());
    let mut placed: Vec<(gltf::Mesh, DMat4)> = Vec::new();
    let mut waiting: Vec<_> =
        scene.iter().flat_map(gltf::Scene::nodes).map(|node| (node, DMat4::IDENTITY)).collect();
    for _ in 0..limits::MAX_ELEMENTS {
        let Some((node, parent)) = waiting.pop() else { break };
        let transform = parent * Mat4::from_cols_array_2d(&node.transform().matrix()).as_dmat4();
        placed.extend(node.mesh().map(|mesh| (mesh, transform)));
        waiting.extend(
            node.children()
                .take(limits::MAX_ELEMENTS.saturating_sub(waiting.len()))
                .map(|child| (child, transform)),
        );
    }
    if !waiting.is_empty() {
        return Err(damaged("its nodes contain themselves"));
    }
    if scene.is_none() {
        placed.extend(document.meshes().map(|mesh| (mesh, DMat4::IDENTITY)));
    }
    let (mut primitives, mut triangles) = (Vec::new(), 0);
    for (primitive, transform) in
        placed.iter().flat_map(|(mesh, transform)| mesh.primitives().map(|primitive| (primitive, *transform)))
    {
        for accessor in primitive.attributes().map(|attribute| attribute.1).chain(primitive.indices()) {
            check_triangles(accessor.count() / 3)?;
        }
        let read = reader
            .read_primitive(&primitive, transform)
            .ok_or_else(|| damaged("a primitive reads past its data"))?;
        triangles += read.positions.len() / 3;
        check_triangles(triangles)?;
        primitives.push(read);
    }
    Ok(primitives)
}

/// Looks at the bare JSON, since a file that needs an extension may not parse as a document without it.
fn refuse_unsupported_extensions(bytes: &[u8]) -> Outcome<()> {
    let json = if bytes.starts_with(b"glTF") {
        gltf::Glb::from_slice(bytes).map_err(damaged)?.json
    } else {
        bytes.into()
    };
    let root: gltf::json::Value = gltf::json::deserialize::from_slice(&json).map_err(damaged)?;
    let required =
        root["extensionsRequired"].as_array().into_iter().flatten().filter_map(|name| name.as_str());
    let unsupported: Vec<&str> = required.filter(|name| !SUPPORTED_EXTENSIONS.contains(name)).collect();
    if unsupported.is_empty() {
        return Ok(());
    }
    Err(format!("it requires {}, which is not supported; export it again without that", listed(unsupported)))
}

fn read_uri(uri: &str, folder: &Path) -> Outcome<Vec<u8>> {
    if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
        return base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT.decode(data).map_err(damaged);
    }
    read_beside(folder, &percent_encoding::percent_decode_str(uri).decode_utf8_lossy())
}

struct Reader<'a> {
    buffers: Vec<Vec<u8>>,
    folder: &'a Path,
    textures: Textures,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    fn read_primitive(&mut self, primitive: &gltf::Primitive, transform: DMat4) -> Option<Primitive> {
        let material = primitive.material();
        let first_texture =
            material.pbr_metallic_roughness().base_color_texture().map(|info| info.tex_coord());
        let uv_set =
            first_texture.or(material.normal_texture().map(|normal| normal.tex_coord())).unwrap_or(0);
        let material = material.index().map(|_| self.material(&material, uv_set));
        let reader = primitive.reader(|buffer| self.buffers.get(buffer.index()).map(Vec::as_slice));
        let positions: Vec<[f32; 3]> = reader.read_positions()?.collect();
        let order: Vec<u32> = match primitive.indices() {
            Some(_) => reader.read_indices()?.into_u32().collect(),
            None => (0..positions.len() as u32).collect(),
        };
        let corners: Vec<u32> = match primitive.mode() {
            Mode::Triangles => order.as_chunks::<3>().0.concat(),
            Mode::TriangleFan => {
                order.windows(2).skip(1).flat_map(|side| [order[0], side[0], side[1]]).collect()
            }
            Mode::TriangleStrip => (order.windows(3).enumerate())
                .flat_map(|(at, run)| [run[0], run[1 + at % 2], run[2 - at % 2]])
                .collect(),
            _ => {
                self.warnings.add("its points and lines are left out");
                Vec::new()
            }
        };
        let linear = DMat3::from_mat4(transform);
        let (for_normals, handedness) = (linear.inverse().transpose(), linear.determinant().signum() as f32);
        let turned = |matrix: DMat3, vector: Vec3| (matrix * vector.as_dvec3()).normalize_or_zero().as_vec3();
        let tangent = |tangent: Vec4| turned(linear, tangent.truncate()).extend(handedness * tangent.w);
        // Without normals the specification asks for flat faces and ignores the tangents.
        let tangents = reader.read_normals().and(reader.read_tangents());
        Some(Primitive {
            positions: expand(
                positions.into_iter().map(|point| transform.transform_point3(Vec3::from(point).as_dvec3())),
                &corners,
            )?,
            normals: reader.read_normals().and_then(|normals| {
                expand(normals.map(|normal| turned(for_normals, normal.into())), &corners)
            }),
            uvs: reader
                .read_tex_coords(uv_set)
                .and_then(|uvs| expand(uvs.into_f32().map(Vec2::from), &corners)),
            tangents: tangents.and_then(|tangents| expand(tangents.map(Vec4::from).map(tangent), &corners)),
            material,
        })
    }

    fn material(&mut self, material: &gltf::Material, uv_set: u32) -> OwnMaterial {
        let pbr = material.pbr_metallic_roughness();
        let (colour, finish, normal) =
            (pbr.base_color_texture(), pbr.metallic_roughness_texture(), material.normal_texture());
        let [colour_use, finish_use] =
            [&colour, &finish].map(|info| info.as_ref().map(|info| (info.texture(), info.tex_coord())));
        let uses =
            [colour_use, normal.as_ref().map(|normal| (normal.texture(), normal.tex_coord())), finish_use];
        let wrap = |mode: WrappingMode| match mode {
            WrappingMode::Repeat => Wrap::Repeat,
            WrappingMode::MirroredRepeat => Wrap::Mirror,
            WrappingMode::ClampToEdge => Wrap::Clamp,
        };
        let sampler = uses.iter().flatten().next().map(|(texture, _)| texture.sampler());
        let wrap =
            sampler.map_or([Wrap::Repeat; 2], |sampler| [sampler.wrap_s(), sampler.wrap_t()].map(wrap));
        let [colour_image, normal_image, finish_image] = uses.map(|used| {
            let (texture, set) = used?;
            if set != uv_set {
                self.warnings.add("textures on a second set of UVs are left out");
                return None;
            }
            let image = texture.source();
            let name = match image.source() {
                Source::Uri { uri, .. } if !uri.starts_with("data:") => uri.to_owned(),
                _ => format!("number {}", image.index()),
            };
            let bytes = || match image.source() {
                Source::Uri { uri, .. } => read_uri(uri, self.folder),
                Source::View { view, .. } => {
                    let bytes =
                        self.buffers[view.buffer().index()].get(view.offset()..view.offset() + view.length());
                    bytes.map(Vec::from).ok_or_else(|| damaged("it lies past the end of its buffer"))
                }
            };
            self.textures.get(&name, bytes, self.warnings)
        });
        let transform = colour.or(finish).and_then(|info| info.texture_transform());
        OwnMaterial {
            colour: Vec4::from(pbr.base_color_factor()).truncate(),
            metalness: pbr.metallic_factor(),
            roughness: pbr.roughness_factor(),
            normal_scale: normal.map_or(1.0, |normal| normal.scale()),
            alpha_cutoff: (material.alpha_mode() == gltf::material::AlphaMode::Mask)
                .then(|| material.alpha_cutoff().unwrap_or(0.5).max(0.0)),
            is_glass: material.transmission().is_some_and(|light| light.transmission_factor() > 0.5),
            colour_image,
            normal_image,
            finish_image,
            wrap,
            texture_from_uv: transform.map_or(Affine2::IDENTITY, |transform| {
                Affine2::from_scale_angle_translation(
                    transform.scale().into(),
                    -transform.rotation(),
                    transform.offset().into(),
                )
            }),
        }
    }
}

/// A value for each corner, or `None` if one is past the end.
fn expand<T: Copy>(values: impl Iterator<Item = T>, corners: &[u32]) -> Option<Vec<T>> {
    let values: Vec<T> = values.collect();
    corners.iter().map(|&corner| values.get(corner as usize).copied()).collect()
}
