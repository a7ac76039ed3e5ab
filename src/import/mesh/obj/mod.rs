//! Wavefront OBJ, as loosely as programs write it.

mod mtl;
mod smoothing;
mod statements;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::path::Path;

use glam::{DVec3, Vec2, Vec3};

use super::scalar::parse_number;
use super::{
    Outcome, POINTS_AND_LINES, VERTEX_COLOURS, Warnings, check_triangles, check_vertices, damaged, polygon,
};
use crate::base::message::listed;
use crate::import::limits::MAX_ELEMENTS;
use crate::mesh::{Origin, Primitive};
use mtl::Libraries;
use smoothing::GroupNormals;
use statements::words;

/// Hints to renderers, and the details of free-form geometry, which is warned of once.
const IGNORED: [&str; 22] = [
    "bevel",
    "bmat",
    "c_interp",
    "con",
    "cstype",
    "ctech",
    "curv2",
    "d_interp",
    "deg",
    "end",
    "hole",
    "lod",
    "mg",
    "parm",
    "scrv",
    "shadow_obj",
    "sp",
    "stech",
    "step",
    "trace_obj",
    "trim",
    "vp",
];
const MAX_UNKNOWN_KEYWORDS: usize = 100;

pub(super) fn read(bytes: &[u8], folder: &Path, warnings: &mut Warnings) -> Outcome<Vec<Primitive>> {
    let (mut obj, mut libraries, mut unknown) = (Obj::default(), Libraries::new(folder), BTreeSet::new());
    statements::for_each(bytes, |line, keyword, rest| {
        let unreadable = || damaged(format!("line {line} cannot be read: {keyword} {}", listed([rest])));
        let mut numbers = words(rest).map(parse_number);
        // A normal or a UV that is no number is made up later.
        let mut number_or = |absent: f64| numbers.next().map_or(absent, |number| number.unwrap_or(f64::NAN));
        match keyword {
            "v" => {
                let mut coordinate = || numbers.next().flatten().ok_or_else(unreadable);
                obj.positions.push(DVec3::new(coordinate()?, coordinate()?, coordinate()?));
                obj.has_colours |= numbers.count() >= 3;
            }
            "vn" => obj.normals.push(DVec3::new(number_or(0.0), number_or(0.0), number_or(0.0)).as_vec3()),
            "vt" => obj.uvs.push(Vec2::new(number_or(0.0) as f32, 1.0 - number_or(0.0) as f32)),
            "f" | "fo" => obj.add_face(rest, unreadable, warnings)?,
            "s" => obj.state.smoothing_group = Some(smoothing_group(rest)),
            "o" | "g" => obj.state.object += 1,
            "usemtl" => obj.use_material(rest)?,
            "mtllib" => libraries.load(rest, warnings),
            "p" | "l" => warnings.add(POINTS_AND_LINES),
            "curv" | "surf" => {
                warnings.add("its free-form curves and surfaces are left out; export them as polygons")
            }
            _ if IGNORED.contains(&keyword) || unknown.len() >= MAX_UNKNOWN_KEYWORDS => {}
            _ => drop(unknown.insert(keyword.to_owned())),
        }
        check_vertices(obj.positions.len().max(obj.normals.len()).max(obj.uvs.len()))
    })?;
    if obj.has_colours {
        warnings.add(VERTEX_COLOURS);
    }
    if !unknown.is_empty() {
        warnings.add(format!("statements that are not understood are left out: {}", listed(unknown)));
    }

    let (mut primitives, mut by_material) = obj.primitives(warnings)?;
    let used =
        obj.materials.iter().filter_map(|(name, index)| Some((name.as_str(), by_material.remove(index)?)));
    let (names, users): (Vec<&str>, Vec<_>) = used.unzip();
    libraries.warn(&names, warnings);
    for (rank, (name, users)) in names.into_iter().zip(users).enumerate() {
        let uvs: Vec<Vec2> =
            users.iter().flat_map(|&index| &primitives[index].uvs).flatten().copied().collect();
        let material = libraries.material(name, &uvs, warnings);
        let origin = Origin { material: Some(rank), material_name: Some(name.into()), gltf: None };
        for index in users {
            (primitives[index].material, primitives[index].origin) = (material.clone(), origin.clone());
        }
    }
    Ok(primitives)
}

fn smoothing_group(rest: &str) -> u32 {
    match words(rest).next() {
        Some("on") => 1,
        word => word.and_then(|word| word.parse().ok()).unwrap_or(smoothing::FLAT),
    }
}

/// What earlier statements say about a face.
#[derive(Clone, Copy, Default)]
struct State {
    /// Counts `o` and `g` statements.
    object: u32,
    material: Option<u32>,
    smoothing_group: Option<u32>,
}

/// Indices from zero. They are checked at the end, since a face may come before its vertices.
struct Corner {
    position: u32,
    uv: Option<u32>,
    normal: Option<u32>,
}

#[derive(Default)]
struct Obj {
    positions: Vec<DVec3>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    has_colours: bool,
    corners: Vec<Corner>,
    faces: Vec<(Range<usize>, State)>,
    materials: BTreeMap<String, u32>,
    state: State,
}

/// For each material, the indices of its primitives.
type Users = HashMap<u32, Vec<usize>>;

impl Obj {
    fn use_material(&mut self, name: &str) -> Outcome<()> {
        let count = self.materials.len();
        if count > MAX_ELEMENTS {
            return Err(format!("it passes the limit of {MAX_ELEMENTS} materials; merge them"));
        }
        self.state.material = Some(*self.materials.entry(name.to_owned()).or_insert(count as u32));
        Ok(())
    }

    fn add_face(
        &mut self,
        rest: &str,
        unreadable: impl Fn() -> String,
        warnings: &mut Warnings,
    ) -> Outcome<()> {
        let first = self.corners.len();
        for word in words(rest) {
            let mut fields = word.split('/');
            // Indices count from one, or back from the latest. Some exporters write 0 for none.
            let mut index = |count: usize| {
                let number: i64 = fields.next()?.parse().ok()?;
                u32::try_from(if number < 0 { count as i64 + number } else { number - 1 }).ok()
            };
            let position = index(self.positions.len()).ok_or_else(&unreadable)?;
            self.corners.push(Corner {
                position,
                uv: index(self.uvs.len()),
                normal: index(self.normals.len()),
            });
            check_triangles(self.corners.len().saturating_sub(2 * self.faces.len() + 2))?;
        }
        if self.corners.len() < first + 3 {
            self.corners.truncate(first);
            warnings.add(POINTS_AND_LINES);
        } else {
            self.faces.push((first..self.corners.len(), self.state));
        }
        Ok(())
    }

    fn points(&self, corners: &[Corner]) -> Outcome<Vec<DVec3>> {
        let points = corners.iter().map(|corner| self.positions.get(corner.position as usize).copied());
        points.collect::<Option<_>>().ok_or_else(|| damaged("a face names a vertex that is not there"))
    }

    fn normal(&self, corner: &Corner) -> Option<Vec3> {
        self.normals.get(corner.normal? as usize).copied()
    }

    /// One for each object and material. Faces without UVs are kept apart, to be given a projection.
    fn primitives(&self, warnings: &mut Warnings) -> Outcome<(Vec<Primitive>, Users)> {
        let mut group_normals = GroupNormals::default();
        for (range, state) in &self.faces {
            let corners = &self.corners[range.clone()];
            if let Some(group) = state.smoothing_group
                && corners.iter().any(|corner| self.normal(corner).is_none())
            {
                group_normals.add(group, &self.points(corners)?);
            }
        }
        let (mut primitives, mut index_of, mut users) = (Vec::new(), HashMap::new(), Users::new());
        for (range, state) in &self.faces {
            let corners = &self.corners[range.clone()];
            let points = self.points(corners)?;
            let uvs: Option<Vec<Vec2>> =
                corners.iter().map(|corner| self.uvs.get(corner.uv? as usize).copied()).collect();
            let index = *index_of.entry((state.object, state.material, uvs.is_some())).or_insert_with(|| {
                if let Some(material) = state.material {
                    users.entry(material).or_default().push(primitives.len());
                }
                primitives.push(Primitive::default());
                primitives.len() - 1
            });
            let (primitive, face_normal) = (&mut primitives[index], polygon::normal(&points));
            for rank in polygon::triangulate(&points, warnings) {
                let smoothed = || Some(group_normals.at(state.smoothing_group?, points[rank], face_normal));
                let normal = self.normal(&corners[rank]).or_else(smoothed).unwrap_or_default();
                primitive.push_corner(points[rank], normal, uvs.as_ref().map(|uvs| uvs[rank]));
            }
        }
        Ok((primitives, users))
    }
}
