//! The outlines of single words, through the same shaping and fonts as text in an SVG.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use kurbo::{Affine, BezPath, Point, Shape};
use skrifa::MetadataProvider;
use skrifa::string::StringId;
use usvg::Node;
use usvg::tiny_skia_path::PathSegment;

use super::font::Font;
use crate::base::message::{Outcome, Warnings, listed};
use crate::import::fonts::Fonts;
use crate::import::limits::SegmentBudget;

const FONT_SIZE_PX: f64 = 1024.0;
/// Each is searched for among the installed ones. Further fonts are read as the default.
const MAX_FONTS: usize = 256;
/// What shaping a new word counts in the budget, even if it draws nothing.
const SEGMENTS_PER_WORD: f64 = 20.0;

/// In cap heights, with y up from the baseline.
#[derive(Default)]
pub(super) struct Word {
    pub outline: BezPath,
    pub advance: f64,
}

struct Face {
    /// The SVG attributes that select it.
    attributes: String,
    cap_height_px: f64,
    words: HashMap<String, Rc<Word>>,
}

#[derive(Default)]
pub(super) struct Shaper {
    fonts: Fonts,
    faces: HashMap<Font, Face>,
    replaced: BTreeSet<String>,
    missing: BTreeSet<char>,
    budget: SegmentBudget,
}

impl Shaper {
    pub fn report(&self, warnings: &mut Warnings) {
        if !self.replaced.is_empty() {
            warnings.add(format!("fonts that are not installed were replaced: {}", listed(&self.replaced)));
        }
        if !self.missing.is_empty() {
            let characters = self.missing.iter().map(|&c| format!("{c} (U+{:04X})", u32::from(c)));
            warnings.add(format!("characters that no font could set were left out: {}", listed(characters)));
        }
    }

    pub fn spend(&mut self, segments: f64) -> Outcome<()> {
        self.budget.spend(segments, "text")
    }

    pub fn word(&mut self, font: &Font, text: &str) -> Outcome<Rc<Word>> {
        let fallback = Font::default();
        let font =
            if self.faces.len() < MAX_FONTS || self.faces.contains_key(font) { font } else { &fallback };
        let face = match self.faces.get_mut(font) {
            Some(face) => face,
            None => {
                let face = self.face(font);
                self.faces.entry(font.clone()).or_insert(face)
            }
        };
        if let Some(word) = face.words.get(text) {
            return Ok(word.clone());
        }
        self.budget.spend(SEGMENTS_PER_WORD + text.len() as f64, "text")?;
        let mut word = shape(text, &face.attributes, &self.fonts, &mut self.missing).unwrap_or_default();
        word.outline.apply_affine(Affine::scale(face.cap_height_px.recip()));
        word.advance /= face.cap_height_px;
        Ok(face.words.entry(text.into()).or_insert(Rc::new(word)).clone())
    }

    /// In cap heights. A space alone has no outline, so it cannot be measured alone.
    pub fn space(&mut self, font: &Font) -> Outcome<f64> {
        Ok(self.word(font, "H H")?.advance - 2.0 * self.word(font, "H")?.advance)
    }

    /// In cap heights below the baseline.
    pub fn descent(&mut self, font: &Font) -> Outcome<f64> {
        Ok(-self.word(font, "p")?.outline.bounding_box().y0)
    }

    fn face(&mut self, font: &Font) -> Face {
        let weight = if font.is_bold { "bold" } else { "normal" };
        let style = if font.is_italic { "italic" } else { "normal" };
        let select =
            |family: &str| format!("font-family='{family}' font-weight='{weight}' font-style='{style}'");
        let named = select(&format!("\"{}\"", font.name));
        let is_installed = !font.name.is_empty() && {
            let (probe, mut complaints) = (Fonts::default(), Warnings::default());
            tree(" ", &named, &probe);
            probe.report(&mut complaints);
            complaints.0.is_empty()
        };
        let attributes = if is_installed { named } else { select(font.generic_family()) };
        if !is_installed && !font.name.is_empty() {
            let family = family_of(&attributes, &self.fonts).unwrap_or_else(|| font.generic_family().into());
            self.replaced.insert(format!("{} by {family}", font.name));
        }
        let top_px = shape("H", &attributes, &self.fonts, &mut BTreeSet::new())
            .map_or(0.0, |it| it.outline.bounding_box().y1);
        // A font of symbols may have anything in the place of an H.
        let cap_height_px = if top_px > 0.3 * FONT_SIZE_PX { top_px } else { 0.7 * FONT_SIZE_PX };
        Face { attributes, cap_height_px, words: HashMap::new() }
    }
}

fn tree(text: &str, attributes: &str, fonts: &Fonts) -> Option<usvg::Tree> {
    let is_drawable = |&c: &char| !(c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'));
    let text: String = text.chars().filter(is_drawable).map(|c| format!("&#{};", u32::from(c))).collect();
    let markup = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1'>\
         <text xml:space='preserve' font-size='{FONT_SIZE_PX}' {attributes}>{text}</text></svg>"
    );
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let document = usvg::roxmltree::Document::parse(&markup).ok()?;
    usvg::Tree::from_xmltree(
        &document,
        &usvg::Options::default(),
        &usvg::Resolvers { image_href, font: fonts },
    )
    .ok()
}

fn text_in(tree: &usvg::Tree) -> Option<&usvg::Text> {
    match tree.root().children().first()? {
        Node::Text(text) => Some(text),
        _ => None,
    }
}

fn glyphs(text: &usvg::Text) -> impl Iterator<Item = &usvg::layout::PositionedGlyph> {
    text.layouted().iter().flat_map(|span| &span.positioned_glyphs)
}

/// The name of the family that `attributes` select.
fn family_of(attributes: &str, fonts: &Fonts) -> Option<String> {
    let tree = tree("H", attributes, fonts)?;
    let data = tree.font(glyphs(text_in(&tree)?).next()?.font)?;
    let font = skrifa::FontRef::from_index(data.as_bytes(), 0).ok()?;
    Some(font.localized_strings(StringId::FAMILY_NAME).english_or_first()?.to_string())
}

/// In px. Characters that no font has leave a space in place of a box.
fn shape(text: &str, attributes: &str, fonts: &Fonts, all_missing: &mut BTreeSet<char>) -> Option<Word> {
    // usvg drops a text that has no outline at all, and with it the glyphs that tell why.
    let mut shaped = tree(text, attributes, fonts).filter(|tree| text_in(tree).is_some());
    if shaped.is_none() {
        all_missing.extend(text.chars().filter(|character| character.is_alphanumeric()));
    }
    let boxes = glyphs(text_in(shaped.as_ref()?)?).filter(|glyph| glyph.id.0 == 0);
    let missing: Vec<char> = boxes.flat_map(|glyph| glyph.text.chars()).collect();
    if !missing.is_empty() {
        shaped = tree(&text.replace(&missing[..], " "), attributes, fonts);
        all_missing.extend(missing);
    }
    let text = text_in(shaped.as_ref()?)?;
    let mut outline = BezPath::new();
    push_outlines(text.flattened(), Affine::FLIP_Y, &mut outline);
    Some(Word { outline, advance: text.bounding_box().right().into() })
}

fn push_outlines(group: &usvg::Group, word_from_parent: Affine, outline: &mut BezPath) {
    let usvg::Transform { sx, ky, kx, sy, tx, ty } = group.transform();
    let word_from_group = word_from_parent * Affine::new([sx, ky, kx, sy, tx, ty].map(f64::from));
    let point = |p: usvg::tiny_skia_path::Point| word_from_group * Point::new(p.x.into(), p.y.into());
    for node in group.children() {
        match node {
            Node::Group(group) => push_outlines(group, word_from_group, outline),
            Node::Path(path) => outline.extend(path.data().segments().map(|segment| match segment {
                PathSegment::MoveTo(p) => kurbo::PathEl::MoveTo(point(p)),
                PathSegment::LineTo(p) => kurbo::PathEl::LineTo(point(p)),
                PathSegment::QuadTo(a, p) => kurbo::PathEl::QuadTo(point(a), point(p)),
                PathSegment::CubicTo(a, b, p) => kurbo::PathEl::CurveTo(point(a), point(b), point(p)),
                PathSegment::Close => kurbo::PathEl::ClosePath,
            })),
            Node::Image(_) | Node::Text(_) => {}
        }
    }
}
