//! MTL libraries: the colours and textures of an OBJ file.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use glam::{Affine2, Vec2, Vec3, Vec4};
use image::RgbaImage;

use super::statements::{self, words};
use crate::base::files::MAX_BYTES;
use crate::base::message::{Warnings, listed};
use crate::import::limits::MAX_ELEMENTS;
use crate::import::mesh::alignment::{self, Texture};
use crate::import::mesh::scalar::parse_number;
use crate::import::mesh::textures::Textures;
use crate::import::mesh::{EMISSION, TRANSPARENCY, read_beside};
use crate::mesh::{OwnMaterial, Wrap, texels};

const MAX_LIBRARIES: usize = 256;
const READ_MAPS: [&str; 6] = ["map_kd", "norm", "map_bump", "bump", "map_pr", "map_pm"];

/// The statements of one material by keyword, and the folder of its library.
struct Definition {
    statements: HashMap<String, String>,
    folder: PathBuf,
}

pub(super) struct Libraries<'a> {
    folder: &'a Path,
    tried: BTreeSet<String>,
    definitions: HashMap<String, Definition>,
    textures: Textures,
    byte_count: usize,
    statement_count: usize,
}

impl<'a> Libraries<'a> {
    pub fn new(folder: &'a Path) -> Self {
        let (tried, definitions, textures) = Default::default();
        Self { folder, tried, definitions, textures, byte_count: 0, statement_count: 0 }
    }

    /// `names` are several files, or one with spaces in its name.
    pub fn load(&mut self, names: &str, warnings: &mut Warnings) {
        let names = names.trim_matches('"');
        if self.tried.contains(names) {
            return;
        }
        if self.tried.len() >= MAX_LIBRARIES || self.byte_count > MAX_BYTES {
            return warnings.add("it names too many material libraries, and the later ones are left out");
        }
        self.tried.insert(names.to_owned());
        let cause = match read_beside(self.folder, names) {
            Ok(bytes) => return self.parse(names, &bytes, warnings),
            Err(cause) => cause,
        };
        let is_library = |word: &&str| word.trim_matches('"').to_ascii_lowercase().ends_with(".mtl");
        if words(names).next() != Some(names) && words(names).all(|word| is_library(&word)) {
            return words(names).for_each(|name| self.load(name, warnings));
        }
        warnings.add(format!("the materials in {} are left out: {cause}", listed([names])));
    }

    fn parse(&mut self, name: &str, bytes: &[u8], warnings: &mut Warnings) {
        self.byte_count += bytes.len();
        let folder = self.folder.join(name.replace('\\', "/")).with_file_name("");
        let mut current = String::new();
        let parsed = statements::for_each(bytes, |_, keyword, rest| {
            self.statement_count += 1;
            if self.statement_count > MAX_ELEMENTS {
                return Err(format!("materials past the limit of {MAX_ELEMENTS} statements are left out"));
            }
            if keyword == "newmtl" {
                current = rest.to_owned();
                let definition = Definition { statements: HashMap::new(), folder: folder.clone() };
                self.definitions.insert(current.clone(), definition);
            } else if let Some(definition) = self.definitions.get_mut(&current) {
                definition.statements.insert(keyword.to_owned(), rest.to_owned());
            }
            Ok(())
        });
        parsed.unwrap_or_else(|warning| warnings.add(warning));
    }

    /// Names what the materials in use lack or lose.
    pub fn warn(&self, used: &[&str], warnings: &mut Warnings) {
        let missing = listed(used.iter().filter(|&&name| !self.definitions.contains_key(name)));
        if !missing.is_empty() && !self.definitions.is_empty() {
            warnings.add(format!("its libraries lack the materials {missing}"));
        }
        let keywords =
            used.iter().filter_map(|&name| self.definitions.get(name)).flat_map(|own| own.statements.keys());
        // The ambient map nearly always repeats the diffuse one.
        let is_lost = |keyword: &&String| {
            (keyword.starts_with("map_") || ["disp", "decal", "refl"].contains(&keyword.as_str()))
                && !READ_MAPS.contains(&keyword.as_str())
                && *keyword != "map_ka"
        };
        let lost: BTreeSet<_> = keywords.filter(is_lost).collect();
        if !lost.is_empty() {
            warnings.add(format!("its materials are shown without {}", listed(lost)));
        }
    }

    /// `uvs` are those of the corners that the material covers.
    pub fn material(&mut self, name: &str, uvs: &[Vec2], warnings: &mut Warnings) -> Option<OwnMaterial> {
        let Definition { statements, folder } = self.definitions.get(name)?;
        let numbers = |keyword: &str| -> Vec<f32> {
            let words = statements.get(keyword).into_iter().flat_map(|rest| words(rest));
            words.map_while(finite_number).take(3).collect()
        };
        let number = |keyword: &str| numbers(keyword).first().copied();
        let map = |keyword: &str| {
            statements.get(keyword).map(|rest| Map::parse(rest)).filter(|map| !map.file.is_empty())
        };
        let mut open = |map: &Option<Map>, warnings: &mut Warnings| {
            let map = map.as_ref()?;
            let bytes = || read_beside(folder, map.file).or_else(|_| read_beside(self.folder, map.file));
            // Libraries in other folders may use the same names.
            let name = folder.strip_prefix(self.folder).unwrap_or(folder).join(map.file);
            let image = self.textures.get(&name.to_string_lossy(), bytes, warnings)?;
            Some(Texture::new(image, [map.wrap; 2], map.texture_from_uv()))
        };
        let normal_map = ["norm", "map_bump", "bump"].into_iter().find_map(map);
        let mut normal = open(&normal_map, warnings);
        if normal.take_if(|texture| !is_normal_map(&texture.image)).is_some() {
            warnings.add("bump maps that hold heights are left out; convert them to normal maps");
        }
        let [colour, roughness, metalness] =
            ["map_kd", "map_pr", "map_pm"].map(|keyword| open(&map(keyword), warnings));
        let ([colour_image, normal_image, roughness_image, metalness_image], wrap, texture_from_uv) =
            alignment::align([colour, normal, roughness, metalness], uvs, &mut self.textures, warnings);

        if numbers("ke").iter().any(|&value| value > 0.0) {
            warnings.add(EMISSION);
        }
        if number("d").is_some_and(|opacity| opacity < 1.0) {
            warnings.add(TRANSPARENCY);
        }
        let finish = [&roughness_image, &metalness_image];
        let finish_texel = |uv| {
            let grey =
                finish.map(|image| image.as_ref().map_or(1.0, |image| texels::sample(image, wrap, uv).x));
            Vec4::new(1.0, grey[0], grey[1], 1.0)
        };
        let finish_size =
            finish.into_iter().flatten().map(|image| texels::size(image)).reduce(glam::UVec2::max);
        let phong_roughness = number("ns").map(|exponent| (2.0 / (exponent.max(0.0) + 2.0)).powf(0.25));
        Some(OwnMaterial {
            colour: match numbers("kd")[..] {
                // Exporters write a placeholder colour beside a texture.
                _ if colour_image.is_some() => Vec3::ONE,
                [red, green, blue] => Vec3::new(red, green, blue),
                [grey] => Vec3::splat(grey),
                _ => Vec3::ONE,
            },
            metalness: if metalness_image.is_some() { 1.0 } else { number("pm").unwrap_or(0.0) },
            roughness: if roughness_image.is_some() {
                1.0
            } else {
                number("pr").or(phong_roughness).unwrap_or(0.4)
            },
            normal_scale: normal_map.map_or(1.0, |map| map.bump_multiplier),
            finish_image: finish_size.and_then(|size| self.textures.derive(size, finish_texel, warnings)),
            colour_image,
            normal_image,
            wrap,
            texture_from_uv,
            ..OwnMaterial::default()
        })
    }
}

fn finite_number(word: &str) -> Option<f32> {
    parse_number(word).map(|number| number as f32).filter(|number| number.is_finite())
}

/// A texture statement, such as `-s 2 2 1 -clamp on old oak.png`.
struct Map<'a> {
    file: &'a str,
    scale: Vec2,
    offset: Vec2,
    bump_multiplier: f32,
    wrap: Wrap,
}

impl<'a> Map<'a> {
    fn parse(mut rest: &'a str) -> Self {
        let mut map =
            Self { file: "", scale: Vec2::ONE, offset: Vec2::ZERO, bump_multiplier: 1.0, wrap: Wrap::Repeat };
        // The last word is never taken, since it must be part of the name.
        let next = |rest: &'a str| {
            rest.split_once(char::is_whitespace).map(|(word, after)| (word, after.trim_start()))
        };
        while let Some((option, mut after)) = next(rest).filter(|(word, _)| word.starts_with('-')) {
            let max_values = match option {
                "-s" | "-o" | "-t" => 3,
                "-mm" => 2,
                _ => 1,
            };
            let mut values = Vec::new();
            while let Some((word, later)) = next(after)
                && values.len() < max_values
                && (max_values == 1 || finite_number(word).is_some())
            {
                values.push(word);
                after = later;
            }
            let number = |rank: usize, default| {
                values.get(rank).and_then(|word| finite_number(word)).unwrap_or(default)
            };
            match option {
                "-s" => map.scale = Vec2::new(number(0, 1.0), number(1, 1.0)),
                "-o" => map.offset = Vec2::new(number(0, 0.0), number(1, 0.0)),
                "-bm" => map.bump_multiplier = number(0, 1.0),
                "-clamp" if values == ["on"] => map.wrap = Wrap::Clamp,
                _ => {}
            }
            rest = after;
        }
        // Some exporters put this one option after the name.
        if let Some((file, multiplier)) = rest.rsplit_once(" -bm ") {
            (rest, map.bump_multiplier) = (file, finite_number(multiplier.trim()).unwrap_or(1.0));
        }
        Self { file: rest.trim_matches(['"', ' ']), ..map }
    }

    /// The options have v up.
    fn texture_from_uv(&self) -> Affine2 {
        let shift = Vec2::new(self.offset.x, 1.0 - self.scale.y - self.offset.y);
        Affine2::from_scale_angle_translation(self.scale, 0.0, shift)
    }
}

/// Bump statements hold normal maps as often as height maps, which may be tinted or have a JPEG's colour noise.
/// Only normals point outwards on the whole, which makes an image blue.
fn is_normal_map(image: &RgbaImage) -> bool {
    let sample = image.pixels().step_by((image.pixels().len() / 65536) | 1);
    // Bakers leave the space between islands black.
    let used = sample.filter(|pixel| pixel.0[..3] != [0; 3]);
    let sum: Vec4 = used.map(|pixel| (2.0 * texels::from_bytes(pixel.0) - 1.0).with_w(1.0)).sum();
    sum.z - sum.x.abs().max(sum.y.abs()) > 0.25 * sum.w
}
