//! Draws again the text that usvg draws wrong: single-line fonts, whose strokes it fills, and
//! characters that it found no glyph for, which it shows as boxes.

use std::collections::HashMap;

use kurbo::{Affine, BezPath};
use skrifa::{GlyphId, MetadataProvider, Tag};
use usvg::layout::{PositionedGlyph, Span};
use usvg::{FontKey, FontOpticalSizing, Group, Node, Opacity, Paint, Text, Tree};

use super::source;
use crate::import::fonts::{Fonts, single_line};

/// How wide a single line is, unless its text has a stroke. That of a light face.
const LINE_WIDTH_EM: f32 = 0.05;

/// The texts of one tree that were drawn again, by their address.
#[derive(Default)]
pub(super) struct Letters(HashMap<usize, Tree>);

impl Letters {
    pub fn of(tree: &Tree, fonts: &Fonts) -> Self {
        let mut letters = Self::default();
        letters.add(tree.root(), &mut Glyphs { fonts, drawn: HashMap::new() });
        letters
    }

    /// Takes the place of [`Text::flattened`].
    pub fn paths<'a>(&'a self, text: &'a Text) -> &'a Group {
        self.0.get(&address(text)).map_or(text.flattened(), Tree::root)
    }

    fn add(&mut self, group: &Group, glyphs: &mut Glyphs) {
        for node in group.children() {
            match node {
                Node::Group(group) => self.add(group, glyphs),
                Node::Text(text) if !self.0.contains_key(&address(text)) => {
                    let is_wrong = |glyph: &PositionedGlyph| {
                        is_box(glyph) || glyphs.fonts.single_line(glyph.font).is_some()
                    };
                    if text.layouted().iter().flat_map(|span| &span.positioned_glyphs).any(is_wrong) {
                        self.0.extend(redraw(text, glyphs).map(|tree| (address(text), tree)));
                    }
                }
                _ => {}
            }
            node.subroots(|root| self.add(root, glyphs));
        }
    }
}

pub(super) fn is_box(glyph: &PositionedGlyph) -> bool {
    glyph.id.0 == 0
}

fn address(text: &Text) -> usize {
    std::ptr::from_ref(text).addr()
}

fn redraw(text: &Text, glyphs: &mut Glyphs) -> Option<Tree> {
    let mut markup = format!("<svg xmlns='{}' width='1' height='1'>", source::SVG);
    for span in text.layouted().iter().filter(|span| span.visible) {
        let (mut outlines, mut lines) = (BezPath::new(), BezPath::new());
        for glyph in &span.positioned_glyphs {
            let paths =
                if glyphs.fonts.single_line(glyph.font).is_some() { &mut lines } else { &mut outlines };
            if is_box(glyph) {
                glyphs.fonts.note_unshaped(&glyph.text);
            } else {
                paths.extend(glyphs.placed(glyph, span).unwrap_or_default());
            }
        }
        for rule in [&span.underline, &span.overline, &span.line_through].into_iter().flatten() {
            let corners = rule.data().points().iter().map(|point| (f64::from(point.x), f64::from(point.y)));
            for [a, b, c, d] in corners.collect::<Vec<_>>().as_chunks().0 {
                outlines.move_to(*a);
                [b, c, d].into_iter().for_each(|&corner| outlines.line_to(corner));
                outlines.close_path();
            }
        }
        let fill = span.fill.as_ref().map_or("none".into(), |fill| colour(fill.paint(), fill.opacity()));
        let stroke = span.stroke.as_ref().filter(|stroke| stroke.opacity().get() > 0.0);
        let stroke = stroke.map(|stroke| (colour(stroke.paint(), stroke.opacity()), stroke.width().get()));
        let (paint, width) = stroke.clone().unwrap_or(("none".into(), 0.0));
        markup += &format!(
            "<path d='{}' fill='{fill}' stroke='{paint}' stroke-width='{width}'/>",
            outlines.to_svg()
        );
        let (paint, width) = stroke.unwrap_or((fill, LINE_WIDTH_EM * span.font_size.get()));
        markup += &format!(
            "<path d='{}' fill='none' stroke='{paint}' stroke-width='{width}' stroke-linecap='round' \
             stroke-linejoin='round'/>",
            lines.to_svg()
        );
    }
    Tree::from_str(&(markup + "</svg>"), &usvg::Options::default(), &usvg::Resolvers::default()).ok()
}

/// A gradient counts as its first colour, and a pattern as black.
fn colour(paint: &Paint, opacity: Opacity) -> String {
    let first = |stops: &[usvg::Stop]| stops.first().map(usvg::Stop::color);
    let colour = match paint {
        Paint::Color(colour) => Some(*colour),
        Paint::LinearGradient(gradient) => first(gradient.stops()),
        Paint::RadialGradient(gradient) => first(gradient.stops()),
        Paint::Pattern(_) => None,
    };
    let usvg::Color { red, green, blue } = colour.unwrap_or(usvg::Color::black());
    format!("rgba({red},{green},{blue},{})", opacity.get())
}

struct Glyphs<'a> {
    fonts: &'a Fonts,
    /// In the font's units, by font, glyph and normalised coordinates.
    drawn: HashMap<(FontKey, u32, Vec<i16>), Option<BezPath>>,
}

impl Glyphs<'_> {
    /// The outline or the strokes of `glyph`, in the coordinates of its text.
    fn placed(&mut self, glyph: &PositionedGlyph, span: &Span) -> Option<BezPath> {
        let single_line = self.fonts.single_line(glyph.font);
        self.fonts.read(glyph.font, |font| {
            let optical_size = (span.font_optical_sizing == FontOpticalSizing::Auto)
                .then(|| (*b"opsz", span.font_size.get()));
            let settings =
                optical_size.into_iter().chain(span.variations.iter().map(|it| (it.tag, it.value)));
            let location = font.axes().location(settings.map(|(tag, value)| (Tag::new(&tag), value)));
            let key = (glyph.font, glyph.id.0, location.coords().iter().map(|it| it.to_bits()).collect());
            let drawn = self.drawn.entry(key).or_insert_with(|| {
                let outline = single_line::outline(&font, GlyphId::new(glyph.id.0), (&location).into())?;
                let strokes = single_line.map(|kind| kind.strokes(&outline, glyph.text.chars().next()));
                Some(Affine::scale(single_line::units_per_em(&font)) * strokes.unwrap_or(outline))
            });
            let usvg::Transform { sx, ky, kx, sy, tx, ty } = glyph.outline_transform();
            Some(Affine::new([sx, ky, kx, sy, tx, ty].map(f64::from)) * drawn.as_ref()?)
        })
    }
}
