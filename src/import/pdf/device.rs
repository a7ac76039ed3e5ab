//! Receives what hayro paints, and writes it as SVG.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use hayro_interpret::color::Color;
use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::hayro_syntax::object::{self, Dict};
use hayro_interpret::pattern::{Pattern, ShadingPattern, TilingPattern};
use hayro_interpret::{
    BlendMode, CacheKey, ClipPath, Device, DrawMode, DrawProps, FillRule, Image, ImageDrawProps, MaskType,
    Paint, SoftMask, StrokeProps,
};
use kurbo::{Affine, BezPath, Cap, Join, PathEl, Point, Rect, Shape, Size};

use super::expansion::{MAX_DEPTH, too_deep};
use super::markup::{Canvas, Clip, Markup, Style, matrix, placed, rule_name};
use super::shading::{self, Extent};
use crate::Progress;
use crate::base::files::{self, MAX_BYTES};
use crate::base::guard;
use crate::base::message::one_line;
use crate::import::limits::{self, MAX_ELEMENTS, MAX_NESTING};

/// A width of zero asks for the thinnest line that a device can draw.
const HAIRLINE_PT: f64 = 0.25;
/// The most copies of a pattern's cell, along each axis, that may overlap one tile.
const MAX_OVERLAP: f64 = 8.0;

/// The grey that a luminosity mask has for each luminosity.
type Greys = [u8; 256];

pub(super) struct Painter<'p> {
    pub markup: Markup,
    /// Why the work was stopped by [`guard::unwind`].
    pub refusal: Option<String>,
    pub warnings: BTreeSet<&'static str>,
    pub images: usize,
    /// Whether anything shows but a background.
    pub has_art: bool,
    /// The start of the page's text, without spaces.
    pub first_letters: String,
    progress: &'p Progress,
    elements: usize,
    depth: usize,
    /// Set within a mask.
    greys: Option<Rc<Greys>>,
    /// The ids of masks and cells by hayro's key for them, or `None` for an empty cell.
    drawn: HashMap<(u128, Option<Rc<Greys>>), Option<String>>,
}

impl<'p> Painter<'p> {
    pub fn new(page: Size, progress: &'p Progress) -> Self {
        Self {
            markup: Markup::new(page),
            refusal: None,
            warnings: BTreeSet::new(),
            images: 0,
            has_art: false,
            first_letters: String::new(),
            progress,
            elements: 0,
            depth: 0,
            greys: None,
            drawn: HashMap::new(),
        }
    }

    /// Counts a shape, clip, group or glyph, and leaves the interpreter past a limit.
    fn count(&mut self) {
        self.elements += 1;
        let Canvas { groups, layers, clips, .. } = &self.markup.canvas;
        self.refusal = if self.depth > MAX_DEPTH {
            Some(too_deep())
        } else if groups.len().max(layers.len()).max(clips.len()) > MAX_NESTING {
            Some(limits::too_deep("clips or layers"))
        } else if self.elements > MAX_ELEMENTS || self.progress.is_cancelled() {
            Some(format!(
                "the page passes the limit of {MAX_ELEMENTS} shapes and clips; simplify or split it"
            ))
        } else if self.markup.bytes > MAX_BYTES {
            Some(files::too_large("with its text and forms expanded, the page"))
        } else {
            return;
        };
        guard::unwind();
    }

    fn nested(&mut self, draw: impl FnOnce(&mut Self)) {
        self.depth += 1;
        self.count();
        draw(self);
        self.depth -= 1;
    }

    /// What `draw` paints on a canvas of its own.
    fn content(&mut self, extent: Rect, draw: impl FnOnce(&mut Self)) -> String {
        let outer = std::mem::replace(&mut self.markup.canvas, Canvas::new(extent));
        let had_art = self.has_art;
        self.nested(draw);
        self.has_art = had_art;
        std::mem::replace(&mut self.markup.canvas, outer).into_text()
    }

    fn hex(&self, mut rgb: [u8; 3]) -> String {
        if let Some(greys) = &self.greys {
            // The weights of ISO 32000, 11.5.3.
            let [red, green, blue] = rgb.map(usize::from);
            rgb = [greys[(30 * red + 59 * green + 11 * blue + 50) / 100]; 3];
        }
        format!("#{:02x}{:02x}{:02x}", rgb[0], rgb[1], rgb[2])
    }

    fn colour(&self, colour: &Color) -> (String, f32) {
        let [red, green, blue, alpha] = colour.to_rgba().to_rgba8();
        (self.hex([red, green, blue]), f32::from(alpha) / 255.0)
    }

    /// The paint and its opacity, or `None` if it paints nothing. A shading adds clips.
    fn paint(&mut self, props: &DrawProps, bounds: Rect, is_stroke: bool) -> Option<(String, f32)> {
        match &props.paint {
            Paint::Color(colour) => Some(self.colour(colour)),
            Paint::Pattern(pattern) => match &**pattern {
                Pattern::Shading(pattern) => Some((self.shading(pattern, bounds)?, pattern.opacity)),
                Pattern::Tiling(pattern) => {
                    let cell = self.cell(pattern, is_stroke)?;
                    let path_from_cell = props.transform.inverse()
                        * pattern.matrix
                        * Affine::translate(pattern.bbox.abs().origin().to_vec2());
                    let placement = format!("href='#{cell}' patternTransform='{}'", matrix(path_from_cell));
                    Some((
                        format!("url(#{})", self.markup.define("pattern", &placement, "")),
                        pattern.opacity,
                    ))
                }
            },
        }
    }

    fn shading(&mut self, pattern: &ShadingPattern, bounds: Rect) -> Option<String> {
        let mut areas = Vec::from_iter(pattern.shading.clip_path.clone());
        match shading::extent(pattern, bounds) {
            Extent::Everywhere => {}
            Extent::Within(area) => areas.push(area),
            Extent::Cone => drop(self.warnings.insert("cone-shaped gradients fill the whole of their shape")),
        }
        self.markup.canvas.clips.extend(areas.into_iter().map(|area| Clip::new(area, FillRule::NonZero)));
        let colour = shading::mean_colour(&pattern.shading);
        if colour.is_none() {
            self.warnings.insert("gradients that cannot be read were left out");
        }
        Some(self.hex(colour?))
    }

    /// The id of a pattern whose tile starts at the origin.
    fn cell(&mut self, pattern: &TilingPattern, is_stroke: bool) -> Option<String> {
        let key = (pattern.cache_key() ^ u128::from(is_stroke), self.greys.clone());
        if let Some(id) = self.drawn.get(&key) {
            return id.clone();
        }
        let (cell, step) =
            (pattern.bbox.abs(), Size::new(pattern.x_step.abs().into(), pattern.y_step.abs().into()));
        // An SVG tile cuts off its content, while a cell that is larger than its step overlaps the next.
        let copies =
            [cell.width() / step.width, cell.height() / step.height].map(|ratio| (ratio - 1e-3).ceil());
        if copies.iter().any(|&copies| copies > MAX_OVERLAP) {
            self.warnings.insert("patterns whose cells overlap many times were cut short");
        }
        let [columns, rows] = copies.map(|copies| copies.clamp(1.0, MAX_OVERLAP) as u32);
        let content = self.content(step.to_rect(), |painter| {
            for index in 0..columns * rows {
                let corner = cell.origin()
                    + (f64::from(index % columns) * step.width, f64::from(index / columns) * step.height);
                if pattern.interpret(painter, Affine::translate(-corner.to_vec2()), is_stroke).is_none() {
                    painter.warnings.insert("patterns that cannot be read were left out");
                }
            }
        });
        let attributes = format!("patternUnits='userSpaceOnUse' {}", placed(step.to_rect()));
        let id = (!content.is_empty()).then(|| self.markup.define("pattern", &attributes, &content));
        self.drawn.insert(key, id.clone());
        id
    }

    fn mask(&mut self, mask: &SoftMask) -> String {
        let key = (mask.cache_key(), None);
        if let Some(Some(id)) = self.drawn.get(&key) {
            return id.clone();
        }
        let unchanged: Greys = std::array::from_fn(|grey| grey as u8);
        let mut greys = unchanged;
        if let Some(transfer) = mask.transfer_function() {
            transfer.apply_to(&mut greys);
        }
        let is_alpha = mask.mask_type() == MaskType::Alpha;
        if is_alpha && greys != unchanged {
            self.warnings.insert("the transfer functions of alpha masks were ignored");
        }
        let outer_greys = self.greys.replace(Rc::new(greys));
        let region = placed(self.markup.canvas.extent);
        let mut content = self.content(self.markup.canvas.extent, |painter| mask.interpret(painter));
        let backdrop = self.colour(&mask.background_color()).0;
        if !is_alpha && backdrop != "#000000" {
            content = format!("<rect {region} fill='{backdrop}'/>{content}");
        }
        self.greys = outer_greys;
        let kind = if is_alpha { "alpha" } else { "luminance" };
        let id = self.markup.define(
            "mask",
            &format!("maskUnits='userSpaceOnUse' mask-type='{kind}' {region}"),
            &content,
        );
        self.drawn.insert(key, Some(id.clone()));
        id
    }

    /// The attributes of a group that is composited so, or `None` if it needs none.
    fn compositing(&mut self, opacity: f32, mask: Option<&SoftMask>, blend: BlendMode) -> Option<String> {
        let mut attributes = String::new();
        if opacity < 1.0 {
            attributes += &format!(" opacity='{opacity}'");
        }
        if let Some(mask) = mask {
            attributes += &format!(" mask='url(#{})'", self.mask(mask));
        }
        if blend != BlendMode::Normal {
            // `ColorDodge` is `color-dodge` in CSS.
            let name = format!("{blend:?}")
                .replace("Dodge", "-dodge")
                .replace("Burn", "-burn")
                .replace("dLight", "d-light")
                .replace("tLight", "t-light");
            attributes += &format!(" style='mix-blend-mode:{}'", name.to_lowercase());
        }
        Some(attributes).filter(|attributes| !attributes.is_empty())
    }

    fn fill(&mut self, path: &BezPath, props: &DrawProps, rule: FillRule) {
        let bounds = props.transform.transform_rect_bbox(path.control_box());
        let style = |paint, opacity| {
            Style::Fill(format!("fill='{paint}' fill-opacity='{opacity}' fill-rule='{}'", rule_name(rule)))
        };
        let is_background = matches!(props.paint, Paint::Color(_))
            && path.elements().len() <= 6
            && bounds.inset(1.0).contains_rect(self.markup.canvas.extent);
        self.has_art |= self.shape(path, props, bounds, false, style) && !is_background;
    }

    fn stroke(&mut self, path: &BezPath, props: &DrawProps, stroke: &StrokeProps) {
        let scale = props.transform.spectral_norm();
        let width =
            if stroke.line_width == 0.0 { HAIRLINE_PT / scale } else { stroke.line_width.abs().into() };
        let reach = 0.5 * width * scale * f64::from(stroke.miter_limit).max(1.5);
        let bounds = props.transform.transform_rect_bbox(path.control_box()).inset(reach);
        let style = |paint, opacity| {
            Style::Stroke(format!("stroke='{paint}' stroke-opacity='{opacity}' {}", pen(stroke, width)))
        };
        self.has_art |= self.shape(path, props, bounds, true, style);
    }

    /// Returns whether the shape may show.
    fn shape(
        &mut self,
        path: &BezPath,
        props: &DrawProps,
        bounds: Rect,
        is_stroke: bool,
        style: impl FnOnce(String, f32) -> Style,
    ) -> bool {
        self.count();
        if path.is_empty() || !props.transform.inverse().is_finite() {
            return false;
        }
        let clips = self.markup.canvas.clips.len();
        let shows = self.paint(props, bounds, is_stroke).is_some_and(|(paint, opacity)| {
            let group = self.compositing(1.0, props.soft_mask.as_ref(), props.blend_mode);
            self.markup.canvas.groups.push(group.map(Rc::from));
            let shows =
                opacity > 0.0 && self.markup.add(path, props.transform, bounds, style(paint, opacity));
            self.markup.canvas.groups.pop();
            shows
        });
        self.markup.canvas.clips.truncate(clips);
        shows
    }
}

impl<'a> Device<'a> for Painter<'_> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let path = without_nudges(path);
        if let DrawMode::Fill(rule) | DrawMode::FillAndStroke(rule, _) = mode {
            self.fill(&path, &props, *rule);
        }
        if let DrawMode::Stroke(stroke) | DrawMode::FillAndStroke(_, stroke) = mode {
            self.stroke(&path, &props, stroke);
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        if matches!(mode, DrawMode::Invisible) {
            return;
        }
        let mut outlines = BezPath::new();
        for glyph in run.glyphs() {
            self.count();
            if self.first_letters.len() < 200
                && let Some(BfString::Char(letter @ '!'..)) = glyph.as_unicode()
            {
                self.first_letters.push(letter);
            }
            match &**glyph {
                Glyph::Outline(shape) => outlines.extend(glyph.transform() * shape.outline()),
                Glyph::Type3(program) => {
                    self.nested(|painter| {
                        program.interpret(painter, props.transform, glyph.transform(), &props.paint)
                    });
                }
            }
        }
        self.draw_path(&outlines, props, mode);
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        self.count();
        if self.greys.is_none() {
            self.images += 1;
            return;
        }
        // Leaving it out would hide all that the mask is for.
        self.warnings.insert("bitmaps in masks hide nothing");
        let pixels = Rect::new(0.0, 0.0, image.width().into(), image.height().into());
        let bounds = props.transform.transform_rect_bbox(pixels);
        self.markup.add(&pixels.to_path(0.0), props.transform, bounds, Style::Fill("fill='#fff'".into()));
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.count();
        self.markup.canvas.clips.push(Clip::new(clip.path.clone(), clip.fill));
    }

    fn pop_clip(&mut self) {
        self.markup.canvas.clips.pop();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend: BlendMode) {
        self.count();
        // The number keeps a group apart from an equal one before it.
        let group = self
            .compositing(opacity, mask.as_ref(), blend)
            .map(|it| format!("data-group='{}'{it}", self.elements));
        self.markup.canvas.groups.push(group.map(Rc::from));
    }

    fn pop_transparency_group(&mut self) {
        self.markup.canvas.groups.pop();
    }

    fn begin_marked_content(&mut self, tag: &[u8], properties: Option<&Dict<'_>>) {
        let name = match tag {
            b"OC" => properties.and_then(|group| group.get::<object::String>(b"Name")),
            // Illustrator's own mark.
            b"Layer" => properties.and_then(|layer| layer.get::<object::String>(b"Title")),
            _ => None,
        };
        let decode = |name: object::String| {
            one_line(encoding_rs::WINDOWS_1252.decode(name.as_bytes()).0.trim_end_matches('\0'))
        };
        self.markup.canvas.layers.push(name.map(decode).map(Rc::from));
    }

    fn end_marked_content(&mut self) {
        self.markup.canvas.layers.pop();
    }
}

/// The attributes of a stroke, apart from its paint.
fn pen(stroke: &StrokeProps, width: f64) -> String {
    /// What hayro makes of a dash or gap of no length.
    const EMPTY_DASH: f32 = 0.01;
    let cap = match stroke.line_cap {
        Cap::Butt => "butt",
        Cap::Round => "round",
        Cap::Square => "square",
    };
    let join = match stroke.line_join {
        Join::Miter => "miter",
        Join::Round => "round",
        Join::Bevel => "bevel",
    };
    let mut attributes = format!(
        "stroke-width='{}' stroke-linecap='{cap}' stroke-linejoin='{join}' stroke-miterlimit='{}'",
        width as f32,
        stroke.miter_limit.max(1.0)
    );
    if !stroke.dash_array.is_empty() {
        let lengths = stroke.dash_array.iter().map(|&length| if length == EMPTY_DASH { 0.0 } else { length });
        let lengths = lengths.map(|length| length.to_string()).collect::<Vec<_>>().join(" ");
        attributes += &format!(" stroke-dasharray='{lengths}' stroke-dashoffset='{}'", stroke.dash_offset);
    }
    attributes
}

/// hayro moves the end of a line of no length to the right, which would put a false join in a stroke.
fn without_nudges(path: &BezPath) -> BezPath {
    const NUDGE: f64 = 0.0001;
    let mut last = Point::ZERO;
    let restore = |step: PathEl| match step {
        PathEl::LineTo(to) if to == last + (NUDGE, 0.0) => PathEl::LineTo(last),
        _ => {
            last = step.end_point().unwrap_or(last);
            step
        }
    };
    path.iter().map(restore).collect()
}
