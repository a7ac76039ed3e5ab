//! Finds fonts for text: the installed ones, and a built-in one for machines that have none.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use skrifa::MetadataProvider;
use usvg::fontdb::{Database, FaceInfo, Family, Query, Source, Stretch, Style, Weight};
use usvg::{Font, FontData, FontFamily, FontKey, FontResolver};

use super::{Warnings, listed};

const SERIF: &[&str] = &["Times New Roman", "Liberation Serif", "Noto Serif", "DejaVu Serif"];
const SANS_SERIF: &[&str] = &["Arial", "Helvetica", "Liberation Sans", "Noto Sans", "DejaVu Sans"];
const MONOSPACE: &[&str] = &["Courier New", "Menlo", "Liberation Mono", "DejaVu Sans Mono"];

/// Searched on first use, so that drawings without text do not wait for it.
static INSTALLED: LazyLock<Catalogue> = LazyLock::new(|| {
    let mut database = Database::new();
    database.load_font_source(Source::Binary(Arc::new(epaint_default_fonts::UBUNTU_LIGHT)));
    database.load_system_fonts();
    let mut faces: Vec<_> = database.faces().cloned().collect();
    // The order of a folder's files differs between machines, and would decide fallbacks.
    faces[1..].sort_by(|a, b| a.post_script_name.cmp(&b.post_script_name));
    Catalogue { database, faces }
});
const BUILT_IN: FontKey = FontKey(0);

/// A face's key is its index in `faces`.
struct Catalogue {
    database: Database,
    faces: Vec<FaceInfo>,
}

impl Catalogue {
    fn keyed(&self) -> impl Iterator<Item = (FontKey, &FaceInfo)> {
        (0..).map(FontKey).zip(&self.faces)
    }

    /// The nearest style of the family `name`, or else the face with that PostScript name, which
    /// is what Illustrator writes.
    fn find(&self, name: &str, weight: Weight, stretch: Stretch, style: Style) -> Option<FontKey> {
        let mut families = self.faces.iter().flat_map(|face| &face.families);
        let found = match families.find(|(family, _)| family.eq_ignore_ascii_case(name)) {
            Some((family, _)) => {
                let id = self.database.query(&Query {
                    families: &[Family::Name(family)],
                    weight,
                    stretch,
                    style,
                })?;
                self.keyed().find(|(_, face)| face.id == id)
            }
            None => {
                let letters = |name: &str| name.replace([' ', '-'], "").to_lowercase();
                self.keyed().find(|(_, face)| letters(&face.post_script_name) == letters(name))
            }
        };
        found.map(|(key, _)| key)
    }

    fn has_outline(&self, face: &FaceInfo, character: char) -> bool {
        let look_up = |data: &[u8], index| {
            let font = skrifa::FontRef::from_index(data, index).ok()?;
            font.outline_glyphs().get(font.charmap().map(character)?).map(drop)
        };
        self.database.with_face_data(face.id, look_up).flatten().is_some()
    }
}

/// Serves the fonts of one drawing and notes what it lacks.
#[derive(Default)]
pub(super) struct Fonts {
    missing: Mutex<Missing>,
}

#[derive(Default)]
struct Missing {
    families: BTreeSet<String>,
    characters: BTreeSet<char>,
}

impl Fonts {
    pub fn report(&self, warnings: &mut Warnings) {
        let missing = self.missing();
        if !missing.families.is_empty() {
            warnings
                .add(format!("fonts that are not installed were replaced: {}", listed(&missing.families)));
        }
        if !missing.characters.is_empty() {
            let characters = missing.characters.iter().map(|&c| format!("{c} (U+{:04X})", u32::from(c)));
            warnings.add(format!("no installed font has an outline for {}", listed(characters)));
        }
    }

    fn missing(&self) -> std::sync::MutexGuard<'_, Missing> {
        self.missing.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl FontResolver for Fonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        let named = |name: &str| {
            INSTALLED.find(name, Weight(font.weight()), font.stretch().into(), font.style().into())
        };
        let generic = |names: &[&str]| names.iter().find_map(|name| named(name)).unwrap_or(BUILT_IN);
        let found = font.families().iter().find_map(|family| match family {
            FontFamily::Named(name) => named(name),
            FontFamily::Serif => Some(generic(SERIF)),
            FontFamily::Monospace => Some(generic(MONOSPACE)),
            FontFamily::SansSerif | FontFamily::Cursive | FontFamily::Fantasy => Some(generic(SANS_SERIF)),
        });
        found.or_else(|| {
            let Some(FontFamily::Named(wanted)) = font.families().first() else { return None };
            // The parser passes its default family on as a name.
            if wanted != "serif" {
                self.missing().families.insert(wanted.clone());
            }
            Some(generic(if wanted == "serif" || wanted.starts_with("Times") { SERIF } else { SANS_SERIF }))
        })
    }

    fn select_fallback(&self, character: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        if self.missing().characters.contains(&character) {
            return None;
        }
        let mut faces: Vec<_> = INSTALLED.keyed().filter(|(key, _)| !used.contains(key)).collect();
        faces.sort_by_key(|(_, face)| {
            let differs = (face.style != font.style().into(), face.stretch != font.stretch().into());
            (differs, face.weight.0.abs_diff(font.weight()), face.monospaced)
        });
        let found = faces.into_iter().find(|(_, face)| INSTALLED.has_outline(face, character));
        if found.is_none() {
            self.missing().characters.insert(character);
        }
        found.map(|(key, _)| key)
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let face = INSTALLED.faces.get(usize::try_from(key.0).ok()?)?;
        INSTALLED.database.with_face_data(face.id, |data, index| FontData::new(data.to_vec(), index))
    }
}
