//! SVG text, written shape by shape.
//!
//! In a PDF, groups, layers and clips begin and end in any order. So each has its own stack here, and
//! their elements are opened only when a shape needs them.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use hayro_interpret::FillRule;
use kurbo::{Affine, BezPath, PathEl, Rect, Shape, Size};

use crate::base::svg::PathData;

/// Programs round the clips that are meant to be the page or a shape's own box.
const CLIP_SLACK_PT: f64 = 1e-3;

pub(super) struct Clip {
    path: BezPath,
    rule: FillRule,
    bounds: Rect,
    is_rectangle: bool,
    /// The attributes of its `g` element, once a shape has needed them.
    attributes: Option<Rc<str>>,
}

impl Clip {
    pub fn new(path: BezPath, rule: FillRule) -> Self {
        let bounds = path.control_box();
        let is_rectangle = path.elements().len() <= 6
            && path.elements().iter().all(|step| !matches!(step, PathEl::QuadTo(..) | PathEl::CurveTo(..)))
            && path.subpaths().count() == 1
            && (path.area().abs() - bounds.area()).abs() <= 1e-9 * bounds.area();
        Self { path, rule, bounds, is_rectangle, attributes: None }
    }
}

/// The content of the page, a mask or a pattern's cell.
pub(super) struct Canvas {
    pub extent: Rect,
    /// The attributes of each group's `g` element, or `None` if it needs no element.
    pub groups: Vec<Option<Rc<str>>>,
    /// For each open stretch of marked content, the name if it is a layer.
    pub layers: Vec<Option<Rc<str>>>,
    pub clips: Vec<Clip>,
    text: String,
    /// The attributes of the `g` elements that are open in `text`.
    open: Vec<Rc<str>>,
    /// The geometry of the last element, if it is a fill that a stroke may join.
    last_fill: Option<String>,
}

impl Canvas {
    pub fn new(extent: Rect) -> Self {
        let (groups, layers, clips, open) = Default::default();
        Self { extent, groups, layers, clips, text: String::new(), open, last_fill: None }
    }

    pub fn into_text(self) -> String {
        self.text + &"</g>".repeat(self.open.len())
    }

    fn open_groups(&mut self, wanted: Vec<Rc<str>>) {
        if wanted != self.open {
            let shared = self.open.iter().zip(&wanted).take_while(|(open, wanted)| open == wanted).count();
            self.text += &"</g>".repeat(self.open.len() - shared);
            self.text.extend(wanted[shared..].iter().flat_map(|attributes| ["<g ", attributes, ">"]));
            (self.open, self.last_fill) = (wanted, None);
        }
    }
}

/// The attributes that paint a shape.
pub(super) enum Style {
    Fill(String),
    Stroke(String),
}

pub(super) struct Markup {
    pub canvas: Canvas,
    definitions: String,
    /// By the element's text, as programs repeat the same clip for each of thousands of paths.
    ids: HashMap<String, usize>,
    layer_names: BTreeSet<Rc<str>>,
    /// Written so far on all canvases.
    pub bytes: usize,
}

impl Markup {
    pub fn new(page: Size) -> Self {
        let mut canvas = Canvas::new(page.to_rect());
        canvas.clips.push(Clip::new(page.to_rect().to_path(0.0), FillRule::NonZero));
        let (definitions, ids, layer_names) = Default::default();
        Self { canvas, definitions, ids, layer_names, bytes: 0 }
    }

    /// The layers that hold a shape.
    pub fn layer_names(&self) -> impl Iterator<Item = &str> {
        self.layer_names.iter().map(|name| &**name)
    }

    /// Defines an element unless an equal one is defined, and returns its id.
    pub fn define(&mut self, tag: &str, attributes: &str, content: &str) -> String {
        let next = self.ids.len() + 1;
        let number = *self.ids.entry(format!("{tag} {attributes}>{content}")).or_insert(next);
        if number == next {
            let element = format!("<{tag} id='{tag}{number}' {attributes}>{content}</{tag}>\n");
            self.bytes += element.len();
            self.definitions += &element;
        }
        format!("{tag}{number}")
    }

    /// Adds a shape that paints nothing outside `bounds`. Returns whether it may show.
    pub fn add(&mut self, path: &BezPath, canvas_from_path: Affine, bounds: Rect, style: Style) -> bool {
        if !self.canvas.clips.iter().all(|clip| clip.bounds.overlaps(bounds)) {
            return false;
        }
        let mut wanted: Vec<Rc<str>> = self.canvas.groups.iter().flatten().cloned().collect();
        for name in self.canvas.layers.iter().flatten() {
            self.layer_names.insert(name.clone());
            let escaped = name.replace('&', "&amp;").replace('<', "&lt;").replace('\'', "&apos;");
            wanted.push(format!("data-name='{escaped}'").into());
        }
        let mut clips = std::mem::take(&mut self.canvas.clips);
        // Every form has a rectangular clip, and few of them cut anything.
        let cuts =
            |clip: &&mut Clip| !(clip.is_rectangle && clip.bounds.inset(CLIP_SLACK_PT).contains_rect(bounds));
        wanted.extend(clips.iter_mut().filter(cuts).map(|clip| self.attributes_of(clip)));
        self.canvas.clips = clips;

        let (canvas, geometry) =
            (&mut self.canvas, format!("d='{}' transform='{}'", PathData(path), matrix(canvas_from_path)));
        let bytes_before = canvas.text.len();
        canvas.open_groups(wanted);
        match (&style, canvas.last_fill.take()) {
            // As one element, a stroked fill gives each curve once.
            (Style::Stroke(_), Some(filled)) if filled == geometry => {
                canvas.text.truncate(canvas.text.len() - "/>\n".len());
            }
            (Style::Stroke(_), _) => canvas.text.extend(["<path fill='none' ", &geometry]),
            (Style::Fill(_), _) => {
                canvas.text.extend(["<path ", &geometry]);
                canvas.last_fill = Some(geometry);
            }
        }
        let (Style::Fill(attributes) | Style::Stroke(attributes)) = &style;
        canvas.text.extend([" ", attributes, "/>\n"]);
        self.bytes += canvas.text.len() - bytes_before;
        true
    }

    fn attributes_of(&mut self, clip: &mut Clip) -> Rc<str> {
        let define = || {
            let shape = format!("<path d='{}' clip-rule='{}'/>", PathData(&clip.path), rule_name(clip.rule));
            format!("clip-path='url(#{})'", self.define("clipPath", "", &shape)).into()
        };
        clip.attributes.get_or_insert_with(define).clone()
    }

    pub fn into_document(self, pt_per_unit: f64) -> String {
        let Size { width, height } = self.canvas.extent.size();
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{}pt' height='{}pt' viewBox='0 0 {width} {height}'>\n\
             <defs>{}</defs>\n{}</svg>",
            width * pt_per_unit,
            height * pt_per_unit,
            self.definitions,
            self.canvas.into_text()
        )
    }
}

pub(super) fn rule_name(rule: FillRule) -> &'static str {
    match rule {
        FillRule::NonZero => "nonzero",
        FillRule::EvenOdd => "evenodd",
    }
}

pub(super) fn matrix(transform: Affine) -> String {
    format!("matrix({})", transform.as_coeffs().map(|value| (value as f32).to_string()).join(" "))
}

pub(super) fn placed(rect: Rect) -> String {
    format!("x='{}' y='{}' width='{}' height='{}'", rect.x0, rect.y0, rect.width(), rect.height())
}
