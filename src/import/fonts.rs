//! Finds fonts for text: the installed ones, and a built-in one for machines that have none.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use skrifa::MetadataProvider;
use usvg::fontdb::{Database, FaceInfo, Family, Query, Source, Stretch, Style, Weight};
use usvg::{Font, FontData, FontFamily, FontKey, FontResolver};

use crate::base::files::{self, FileKind};
use crate::base::message::{Outcome, Warnings, listed};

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
const CHOSEN: FontKey = FontKey(u64::MAX);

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

    fn find_regular(&self, name: &str) -> Option<FontKey> {
        self.find(name, Weight::NORMAL, Stretch::Normal, Style::Normal)
    }

    fn first_of(&self, families: &[&str]) -> FontKey {
        families.iter().find_map(|name| self.find_regular(name)).unwrap_or(BUILT_IN)
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let face = self.faces.get(usize::try_from(key.0).ok()?)?;
        self.database.with_face_data(face.id, |data, index| FontData::new(data.to_vec(), index))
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
    /// Takes the place of every family.
    chosen: Option<FontData>,
    missing: Mutex<Missing>,
}

#[derive(Default)]
struct Missing {
    families: BTreeSet<String>,
    characters: BTreeSet<char>,
}

impl Fonts {
    /// Sets all text in the font file, or else the installed family or face, called `name`.
    pub fn only(name: &str) -> Outcome<Self> {
        let path = Path::new(name);
        let is_file = path.is_file() || FileKind::of(path) == Some(FileKind::Font);
        let chosen = if is_file { read_font_file(path)? } else { installed_font(name)? };
        Ok(Self { chosen: Some(chosen), ..Self::default() })
    }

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

fn read_font_file(path: &Path) -> Outcome<FontData> {
    let bytes = files::read_file(path)?;
    let has_outlines = |font: skrifa::FontRef| font.outline_glyphs().format().is_some();
    if skrifa::FontRef::from_index(&bytes, 0).is_ok_and(has_outlines) {
        return Ok(FontData::new(bytes, 0));
    }
    Err("it is not a whole TrueType or OpenType font with outlines; give a .ttf, .otf or .ttc file".into())
}

fn installed_font(name: &str) -> Outcome<FontData> {
    let key = match &*name.to_lowercase() {
        "serif" => Some(INSTALLED.first_of(SERIF)),
        "sans-serif" => Some(INSTALLED.first_of(SANS_SERIF)),
        "monospace" => Some(INSTALLED.first_of(MONOSPACE)),
        _ => INSTALLED.find_regular(name),
    };
    key.and_then(|key| INSTALLED.load(key)).ok_or_else(|| {
        let families = INSTALLED.faces.iter().filter_map(|face| face.families.first());
        let families: BTreeSet<_> = families.map(|(family, _)| family).collect();
        format!("it is not installed; give a font file or one of {}", listed(families))
    })
}

impl FontResolver for Fonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        if self.chosen.is_some() {
            return Some(CHOSEN);
        }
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
        if key == CHOSEN { self.chosen.clone() } else { INSTALLED.load(key) }
    }
}
