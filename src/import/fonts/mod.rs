//! Chooses fonts for text, and notes what they lack.

mod catalogue;
pub(super) mod single_line;

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use skrifa::{FontRef, MetadataProvider, Tag};
use usvg::fontdb::{Stretch, Style, Weight};
use usvg::{Font, FontData, FontFamily, FontKey, FontResolver};

use crate::base::files::{self, FileKind};
use crate::base::message::{Outcome, Warnings, listed};
use catalogue::{BUILT_IN, Found, INSTALLED};
use single_line::SingleLine;

const SERIF: &[&str] = &["Times New Roman", "Liberation Serif", "Noto Serif", "DejaVu Serif"];
const SANS_SERIF: &[&str] = &["Arial", "Helvetica", "Liberation Sans", "Noto Sans", "DejaVu Sans"];
const MONOSPACE: &[&str] = &["Courier New", "Menlo", "Liberation Mono", "DejaVu Sans Mono"];

const CHOSEN: FontKey = FontKey(u64::MAX);
/// More than fit one line are counted and not named.
const MAX_NAMED_CHARACTERS: usize = 200;

/// Serves the fonts of one drawing.
#[derive(Default)]
pub(super) struct Fonts {
    /// Takes the place of every family, at these coordinates if it is a named instance.
    chosen: Option<(FontData, Vec<(Tag, f32)>)>,
    missing: Mutex<Missing>,
    loaded: Memo<FontKey, Option<FontData>>,
    single_lines: Memo<FontKey, Option<SingleLine>>,
    traits: Memo<(String, bool), Traits>,
    is_installed: Memo<char, bool>,
}

#[derive(Default)]
struct Missing {
    families: BTreeSet<String>,
    characters: BTreeSet<char>,
    /// Those that a font has, but that the shaper failed to take from it.
    unshaped: BTreeSet<char>,
}

/// What a face asks of the text that is set in it.
#[derive(Clone)]
pub(super) struct Traits {
    /// As `font-variation-settings` has them, each followed by a comma.
    pub variation_settings: String,
    pub is_single_line: bool,
}

impl Fonts {
    /// Sets all text in the font file, or else the installed family, face or instance, called `name`.
    pub fn only(name: &str) -> Outcome<Self> {
        let path = Path::new(name);
        let is_file = path.is_file() || FileKind::of(path) == Some(FileKind::Font);
        let chosen = if is_file { (read_font_file(path)?, Vec::new()) } else { installed_font(name)? };
        Ok(Self { chosen: Some(chosen), ..Self::default() })
    }

    pub fn has_choice(&self) -> bool {
        self.chosen.is_some()
    }

    /// Whether some font has `character`, or it needs none. If not, it is noted as missing.
    pub fn can_set(&self, character: char) -> bool {
        let can_set = character.is_ascii_graphic()
            || character.is_ascii_whitespace()
            || is_invisible(character)
            || (self.has_choice() && self.has(CHOSEN, character))
            || self.is_installed.get(character, || INSTALLED.any_has_outline(character));
        if !can_set && !character.is_whitespace() && !character.is_control() {
            locked(&self.missing).characters.insert(character);
        }
        can_set
    }

    /// Tells whether a character must come from another font than the chosen one, or else the sans serif.
    pub fn fallback_test(&self) -> impl Fn(char) -> bool {
        let key = self.find(&[FontFamily::SansSerif], Weight::NORMAL, Stretch::Normal, Style::Normal).key;
        move |character| !is_invisible(character) && !self.has(key, character) && self.can_set(character)
    }

    fn has(&self, key: FontKey, character: char) -> bool {
        self.read(key, |font| font.charmap().map(character)).is_some()
    }

    /// Those of the face that the CSS list `families` gives.
    pub fn traits(&self, families: &str, is_italic: bool) -> Traits {
        self.traits.get((families.to_owned(), is_italic), || {
            let families = svgtypes::parse_font_families(families).unwrap_or_default();
            let style = if is_italic { Style::Italic } else { Style::Normal };
            let Found { key, mut coordinates } = self.find(&families, Weight::NORMAL, Stretch::Normal, style);
            // A variable font may have a slant in place of italics.
            let slant = |font: FontRef| font.axes().get_by_tag(Tag::new(b"slnt"));
            let is_upright = |font: &FontRef| font.attributes().style == skrifa::attribute::Style::Normal;
            if is_italic
                && let Some(axis) = self.read(key, |font| Some(font).filter(is_upright).and_then(slant))
            {
                coordinates.push((axis.tag(), axis.min_value()));
            }
            Traits {
                variation_settings: coordinates
                    .iter()
                    .map(|(tag, value)| format!("'{tag}' {value},"))
                    .collect(),
                is_single_line: self.single_line(key).is_some(),
            }
        })
    }

    pub fn single_line(&self, key: FontKey) -> Option<SingleLine> {
        self.single_lines.get(key, || self.read(key, |font| SingleLine::of(&font)))
    }

    pub fn read<T>(&self, key: FontKey, read: impl FnOnce(FontRef) -> Option<T>) -> Option<T> {
        let data = self.load(key)?;
        read(FontRef::from_index(data.as_bytes(), data.index).ok()?)
    }

    /// Notes `text` that the shaper gave a box for.
    pub fn note_unshaped(&self, text: &str) {
        locked(&self.missing)
            .unshaped
            .extend(text.chars().filter(|&c| !c.is_whitespace() && !is_invisible(c)));
    }

    pub fn report(&self, warnings: &mut Warnings) {
        let Missing { families, characters, unshaped } = &*locked(&self.missing);
        if !families.is_empty() {
            warnings.add(format!("fonts that are not installed were replaced: {}", listed(families)));
        }
        if !characters.is_empty() {
            warnings.add(format!("no installed font has an outline for {}", named(characters)));
        }
        if !unshaped.is_empty() {
            warnings
                .add(format!("characters that need a font of their own were left out: {}", named(unshaped)));
        }
    }

    /// The first of `families` that is installed, or else a stand-in.
    fn find(&self, families: &[FontFamily], weight: Weight, stretch: Stretch, style: Style) -> Found {
        if let Some((_, coordinates)) = &self.chosen {
            return Found { key: CHOSEN, coordinates: coordinates.clone() };
        }
        let named = |name: &str| INSTALLED.find(name, weight, stretch, style);
        families.iter().find_map(|family| by_family(family, named)).unwrap_or_else(|| {
            // The parser passes its default family on as a name.
            let is_serif = |name: &str| name == "serif" || name.starts_with("Times");
            let is_sans = matches!(families.first(), Some(FontFamily::Named(name)) if !is_serif(name));
            first_of(if is_sans { SANS_SERIF } else { SERIF }, named)
        })
    }
}

fn by_family(family: &FontFamily, named: impl Fn(&str) -> Option<Found>) -> Option<Found> {
    match family {
        FontFamily::Named(name) => named(name),
        FontFamily::Serif => Some(first_of(SERIF, named)),
        FontFamily::Monospace => Some(first_of(MONOSPACE, named)),
        FontFamily::SansSerif | FontFamily::Cursive | FontFamily::Fantasy => {
            Some(first_of(SANS_SERIF, named))
        }
    }
}

fn first_of(names: &[&str], named: impl Fn(&str) -> Option<Found>) -> Found {
    names.iter().find_map(|name| named(name)).unwrap_or(BUILT_IN.into())
}

/// Whether the shaper hides `character` in a font that lacks it: joiners, marks of direction and the like.
pub(super) fn is_invisible(character: char) -> bool {
    matches!(
        u32::from(character),
        0xAD | 0x34F | 0x61C | 0x180B..=0x180E | 0x200B..=0x200F | 0x202A..=0x202E | 0x2060..=0x206F
            | 0xFE00..=0xFE0F | 0xFEFF | 0xE0000..=0xE0FFF
    )
}

fn named(characters: &BTreeSet<char>) -> String {
    let names =
        characters.iter().take(MAX_NAMED_CHARACTERS).map(|&c| format!("{c} (U+{:04X})", u32::from(c)));
    let names = names.collect::<Vec<_>>().join(", ");
    match characters.len().saturating_sub(MAX_NAMED_CHARACTERS) {
        0 => names,
        more => format!("{names} and {more} more"),
    }
}

fn read_font_file(path: &Path) -> Outcome<FontData> {
    let bytes = files::read_file(path)?;
    let has_outlines = |font: FontRef| font.outline_glyphs().format().is_some();
    if FontRef::from_index(&bytes, 0).is_ok_and(has_outlines) {
        return Ok(FontData::new(bytes, 0));
    }
    Err("it is not a whole TrueType or OpenType font with outlines; give a .ttf, .otf or .ttc file".into())
}

fn installed_font(name: &str) -> Outcome<(FontData, Vec<(Tag, f32)>)> {
    let family = match &*name.to_lowercase() {
        "serif" => FontFamily::Serif,
        "sans-serif" => FontFamily::SansSerif,
        "monospace" => FontFamily::Monospace,
        _ => FontFamily::Named(name.into()),
    };
    let found = by_family(&family, |name| INSTALLED.find_regular(name));
    found.and_then(|found| Some((INSTALLED.load(found.key)?, found.coordinates))).ok_or_else(|| {
        format!("it is not installed; give a font file or one of {}", listed(INSTALLED.families()))
    })
}

impl FontResolver for Fonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        let is_unknown = |family: &FontFamily| matches!(family, FontFamily::Named(name) if INSTALLED.find_regular(name).is_none());
        if let Some(FontFamily::Named(wanted)) = font.families().first()
            && !self.has_choice()
            && wanted != "serif"
            && font.families().iter().all(is_unknown)
        {
            locked(&self.missing).families.insert(wanted.clone());
        }
        Some(
            self.find(font.families(), Weight(font.weight()), font.stretch().into(), font.style().into()).key,
        )
    }

    fn select_fallback(&self, character: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        let faces = INSTALLED.by_likeness(Weight(font.weight()), font.stretch().into(), font.style().into());
        faces.into_iter().find(|key| !used.contains(key) && INSTALLED.has_outline(*key, character))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        match &self.chosen {
            Some((data, _)) if key == CHOSEN => Some(data.clone()),
            _ => self.loaded.get(key, || INSTALLED.load(key)),
        }
    }
}

/// Answers that are worked out once. usvg asks for a resolver that threads can share.
struct Memo<K, V>(Mutex<HashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    fn get(&self, key: K, work: impl FnOnce() -> V) -> V {
        locked(&self.0).entry(key).or_insert_with(work).clone()
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
