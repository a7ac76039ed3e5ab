//! The installed fonts, and a built-in one for machines that have none.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock, OnceLock};

use skrifa::string::StringId;
use skrifa::{FontRef, MetadataProvider, Tag};
use usvg::fontdb::{Database, FaceInfo, Family, Query, Source, Stretch, Style, Weight};
use usvg::{FontData, FontKey};

/// Searched on first use, so that drawings without text do not wait for it.
pub(super) static INSTALLED: LazyLock<Catalogue> = LazyLock::new(|| {
    let mut database = Database::new();
    database.load_font_source(Source::Binary(Arc::new(epaint_default_fonts::UBUNTU_LIGHT)));
    database.load_system_fonts();
    let mut faces: Vec<_> = database.faces().cloned().map(Face::new).collect();
    // The order of a folder's files differs between machines, and would decide fallbacks.
    faces[1..].sort_by(|a, b| a.info.post_script_name.cmp(&b.info.post_script_name));
    Catalogue { database, faces }
});
pub(super) const BUILT_IN: FontKey = FontKey(0);

/// A face's key is its index in `faces`.
pub(super) struct Catalogue {
    database: Database,
    faces: Vec<Face>,
}

struct Face {
    info: FaceInfo,
    /// As [`letters`] has it.
    post_script_name: String,
    /// The same for its families, each also without a suffix such as "Variable".
    stems: Vec<String>,
    /// The sorted code points that it has outlines for.
    coverage: OnceLock<Vec<u32>>,
}

impl Face {
    fn new(info: FaceInfo) -> Self {
        let mut stems = Vec::new();
        for family in info.families.iter().map(|(family, _)| letters(family)) {
            stems.extend(
                ["variable", "var", "vf"].iter().find_map(|it| family.strip_suffix(it)).map(String::from),
            );
            stems.push(family);
        }
        Self { post_script_name: letters(&info.post_script_name), stems, coverage: OnceLock::new(), info }
    }
}

/// A face, and for a named instance of a variable font its place on each axis.
#[derive(Clone)]
pub(super) struct Found {
    pub key: FontKey,
    pub coordinates: Vec<(Tag, f32)>,
}

impl From<FontKey> for Found {
    fn from(key: FontKey) -> Self {
        Self { key, coordinates: Vec::new() }
    }
}

/// What tells names apart, however a program spaces them.
fn letters(name: &str) -> String {
    name.replace([' ', '-', '_'], "").to_lowercase()
}

impl Catalogue {
    fn keyed(&self) -> impl Iterator<Item = (FontKey, &Face)> {
        (0..).map(FontKey).zip(&self.faces)
    }

    fn read<T>(&self, face: &Face, read: impl FnOnce(FontRef) -> Option<T>) -> Option<T> {
        self.database
            .with_face_data(face.info.id, |data, index| read(FontRef::from_index(data, index).ok()?))?
    }

    /// The nearest style of the family `name`. Or else the face with that PostScript name, which is
    /// what Illustrator writes, or the instance of a variable font that is called so.
    pub fn find(&self, name: &str, weight: Weight, stretch: Stretch, style: Style) -> Option<Found> {
        let nearest = |family: &str| self.nearest_style(family, weight, stretch, style).map(Found::from);
        let mut families = self.faces.iter().flat_map(|face| &face.info.families);
        if let Some((family, _)) = families.find(|(family, _)| family.eq_ignore_ascii_case(name)) {
            return nearest(family);
        }
        let name = letters(name);
        let instance = |(key, face)| Some(Found { key, coordinates: self.instance(face, &name)? });
        if let Some((key, face)) = self.keyed().find(|(_, face)| face.post_script_name == name) {
            return Some(instance((key, face)).unwrap_or(key.into()));
        }
        if let Some(face) = self.faces.iter().find(|face| face.stems.contains(&name)) {
            return nearest(&face.info.families.first()?.0);
        }
        self.keyed()
            .filter(|(_, face)| face.stems.iter().any(|stem| name.starts_with(stem)))
            .find_map(instance)
    }

    pub fn find_regular(&self, name: &str) -> Option<Found> {
        self.find(name, Weight::NORMAL, Stretch::Normal, Style::Normal)
    }

    fn nearest_style(&self, family: &str, weight: Weight, stretch: Stretch, style: Style) -> Option<FontKey> {
        let id = self.database.query(&Query { families: &[Family::Name(family)], weight, stretch, style })?;
        let (key, nearest) = self.keyed().find(|(_, face)| face.info.id == id)?;
        // The database knows only the default weight of a variable font.
        let reaches_weight = |face: &Face| {
            let axis = self.read(face, |font| font.axes().get_by_tag(Tag::new(b"wght")));
            axis.is_some_and(|axis| (axis.min_value()..=axis.max_value()).contains(&weight.0.into()))
        };
        if nearest.info.weight == weight || reaches_weight(nearest) {
            return Some(key);
        }
        let is_alike = |info: &FaceInfo| {
            (&info.families, info.style, info.stretch)
                == (&nearest.info.families, nearest.info.style, nearest.info.stretch)
        };
        Some(
            self.keyed()
                .find(|(_, face)| is_alike(&face.info) && reaches_weight(face))
                .map_or(key, |found| found.0),
        )
    }

    /// The coordinates of the instance of `face` whose full or PostScript name has the letters `name`.
    fn instance(&self, face: &Face, name: &str) -> Option<Vec<(Tag, f32)>> {
        self.read(face, |font| {
            let string =
                |id: StringId| Some(letters(&font.localized_strings(id).english_or_first()?.to_string()));
            let instance = font.named_instances().iter().find(|instance| {
                let style = string(instance.subfamily_name_id());
                face.stems.iter().any(|stem| style.is_some() && name.strip_prefix(stem) == style.as_deref())
                    || instance.postscript_name_id().and_then(string).is_some_and(|own| own == name)
            })?;
            Some(font.axes().iter().map(|axis| axis.tag()).zip(instance.user_coords()).collect())
        })
    }

    pub fn load(&self, key: FontKey) -> Option<FontData> {
        let face = self.faces.get(usize::try_from(key.0).ok()?)?;
        self.database.with_face_data(face.info.id, |data, index| FontData::new(data.to_vec(), index))
    }

    pub fn families(&self) -> BTreeSet<&String> {
        self.faces.iter().filter_map(|face| face.info.families.first()).map(|(family, _)| family).collect()
    }

    /// All faces, those most like this style first.
    pub fn by_likeness(&self, weight: Weight, stretch: Stretch, style: Style) -> Vec<FontKey> {
        let mut faces: Vec<_> = self.keyed().collect();
        faces.sort_by_key(|(_, Face { info, .. })| {
            (info.style != style, info.stretch != stretch, info.weight.0.abs_diff(weight.0), info.monospaced)
        });
        faces.into_iter().map(|(key, _)| key).collect()
    }

    pub fn has_outline(&self, key: FontKey, character: char) -> bool {
        let face = &self.faces[key.0 as usize];
        let coverage = face.coverage.get_or_init(|| {
            let mapped = |font: FontRef| {
                font.outline_glyphs().format()?;
                Some(font.charmap().mappings().map(|(code, _)| code).take(char::MAX as usize).collect())
            };
            let mut codes: Vec<u32> = self.read(face, mapped).unwrap_or_default();
            codes.sort_unstable();
            codes
        });
        coverage.binary_search(&character.into()).is_ok()
    }

    pub fn any_has_outline(&self, character: char) -> bool {
        self.keyed().any(|(key, _)| self.has_outline(key, character))
    }
}
