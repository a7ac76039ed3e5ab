//! What both ways of reading an SVG need: its paths, centrelines and clips on the page.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use kurbo::{Affine, BezPath, PathEl, Point, Size};
use usvg::tiny_skia_path::PathSegment;
use usvg::{Group, Node};

use super::arcs::Arcs;
use super::letters::Letters;
use super::stroke;
use crate::base::message::{Outcome, Warnings, listed};
use crate::curves::{Area, Clip, Contents, FillRule, Frame};
use crate::import::limits::SegmentBudget;
use crate::import::{Hidden, check_colour};
use crate::{Colour, Progress};

/// A dot is a line this many tolerances long: a point to the eye, with a direction for the encoder.
const DOT_TOLERANCES: f64 = 10.0;

/// How to look at a tree.
pub(super) struct View {
    pub page: Size,
    pub page_from_root: Affine,
    pub hidden: Hidden,
    /// Only what lies within these is taken.
    pub layer_ids: Option<HashSet<String>>,
    pub colour: Option<Colour>,
    /// By a path's id: its width at each node, as a share of its stroke's.
    pub width_shares: HashMap<String, Vec<f32>>,
    pub arcs: Arcs,
    pub letters: Letters,
    /// Whether the first shape stands for the root's `background-color`.
    pub has_css_background: bool,
}

impl View {
    /// Whether the element with this id is one of the layers that are taken. The root's id is empty.
    pub fn picks(&self, id: &str) -> bool {
        self.layer_ids.as_ref().is_none_or(|ids| ids.contains(id))
    }
}

/// A clip path, its placement, and the clip around it.
type ClipKey = (*const usvg::ClipPath, [u64; 6], Option<*const Clip>);

pub(super) struct Geometry<'a> {
    pub view: &'a View,
    pub frame: Frame,
    pub budget: SegmentBudget,
    pub contents: Contents,
    /// Whether anything has the colour that is asked for.
    has_colour: bool,
    /// Plotting libraries put the same clip on each of thousands of paths. The outer clip is kept too, so that
    /// its address is not used again.
    clips: HashMap<ClipKey, (Arc<Clip>, Option<Arc<Clip>>)>,
    /// Each warning with the ids that it is about.
    ignored: BTreeMap<&'static str, BTreeSet<String>>,
}

impl<'a> Geometry<'a> {
    pub fn new(view: &'a View, progress: &Progress) -> Self {
        Self {
            view,
            frame: Frame::new(view.page, progress),
            budget: SegmentBudget::default(),
            contents: Contents::default(),
            has_colour: false,
            clips: HashMap::new(),
            ignored: BTreeMap::new(),
        }
    }

    pub fn ignore(&mut self, warning: &'static str, id: &str) {
        self.ignored.entry(warning).or_default().extend((!id.is_empty()).then(|| id.to_owned()));
    }

    /// Notes the colour of a path's stroke or fill, if it can show, and says whether it is read.
    /// A gradient counts as its first colour, and a pattern as black.
    pub fn takes(&mut self, paint: &usvg::Paint, on_page: &BezPath, is_fill: bool) -> bool {
        let first = match paint {
            usvg::Paint::Color(colour) => Some(*colour),
            usvg::Paint::LinearGradient(gradient) => gradient.stops().first().map(usvg::Stop::color),
            usvg::Paint::RadialGradient(gradient) => gradient.stops().first().map(usvg::Stop::color),
            usvg::Paint::Pattern(_) => None,
        };
        let colour = Colour(first.map_or([0; 3], |colour| [colour.red, colour.green, colour.blue]));
        let (page, bounds) = (self.view.page.to_rect(), on_page.control_box());
        let is_paper = is_fill && colour.is_like(Colour::WHITE);
        let is_background = is_fill && bounds.contains_rect(page.inset(-1e-3 * self.view.page.max_side()));
        // A lone line has a black fill unless it says otherwise.
        let is_empty = is_fill && on_page.subpaths().all(encloses_nothing);
        if bounds.overlaps(page) && !(is_paper || is_background || is_empty) {
            self.contents.add_colour(colour);
        }
        let is_asked = self.view.colour.is_none_or(|asked| asked.is_like(colour));
        self.has_colour |= is_asked;
        is_asked || is_paper
    }

    /// What the drawing holds. Adds the warnings, and refuses a colour that nothing has.
    pub fn finish(&mut self, warnings: &mut Warnings) -> Outcome<Contents> {
        for (&what, ids) in &self.ignored {
            warnings.add(if ids.is_empty() { what.to_owned() } else { format!("{what}: {}", listed(ids)) });
        }
        check_colour(self.view.colour, &self.contents, self.has_colour)
            .map(|()| std::mem::take(&mut self.contents))
    }

    /// The frame's tolerance in local units.
    pub fn tolerance(&self, page_from_local: Affine) -> f64 {
        self.frame.tolerance_px / page_from_local.spectral_norm()
    }

    /// A stroke's dashed centreline, in local units.
    pub fn centreline(
        &mut self,
        local: &BezPath,
        stroke: &usvg::Stroke,
        page_from_local: Affine,
    ) -> Outcome<BezPath> {
        stroke::centreline(local, stroke, DOT_TOLERANCES * self.tolerance(page_from_local), &mut self.budget)
    }

    pub fn local_path(&self, path: &usvg::Path, is_text: bool) -> BezPath {
        let point = |p: usvg::tiny_skia_path::Point| Point::new(p.x.into(), p.y.into());
        let mut local = BezPath::new();
        for segment in path.data().segments() {
            match segment {
                PathSegment::MoveTo(p) => local.move_to(point(p)),
                PathSegment::LineTo(p) => local.line_to(point(p)),
                PathSegment::QuadTo(a, p) => local.quad_to(point(a), point(p)),
                PathSegment::CubicTo(a, b, p) => local.curve_to(point(a), point(b), point(p)),
                PathSegment::Close => local.close_path(),
            }
        }
        if is_text { local } else { self.view.arcs.restore(&local) }
    }

    /// What `clip_path` leaves of the `outer` clip, or `None` if that cannot be resolved.
    pub fn clip(
        &mut self,
        clip_path: &usvg::ClipPath,
        page_from_local: Affine,
        outer: Option<&Arc<Clip>>,
    ) -> Option<Arc<Clip>> {
        let placement = page_from_local.as_coeffs().map(f64::to_bits);
        let key = (std::ptr::from_ref(clip_path), placement, outer.map(Arc::as_ptr));
        if !self.clips.contains_key(&key) {
            let area = self.clip_area(clip_path, page_from_local).and_then(|area| match outer {
                Some(outer) => outer.apply(&area, &self.frame),
                None => Some(area),
            });
            match area {
                Some(area) => {
                    drop(self.clips.insert(key, (Arc::new(Clip::new(area, &self.frame)), outer.cloned())))
                }
                None => self.ignore("clip paths too tangled to resolve were ignored", clip_path.id()),
            }
        }
        self.clips.get(&key).map(|(clip, _)| clip.clone())
    }

    fn clip_area(&self, clip_path: &usvg::ClipPath, page_from_local: Affine) -> Option<Area> {
        let area =
            self.covered_by(clip_path.root(), page_from_local * affine(clip_path.transform()), false)?;
        self.within(area, clip_path.clip_path(), page_from_local)
    }

    /// The union of the shapes in a `group` of a clip path.
    fn covered_by(&self, group: &Group, page_from_parent: Affine, is_text: bool) -> Option<Area> {
        let page_from_local = page_from_parent * affine(group.transform());
        let area_of = |node: &Node| match node {
            Node::Group(group) => self.covered_by(group, page_from_local, is_text),
            Node::Text(text) => self.covered_by(self.view.letters.paths(text), page_from_local, true),
            Node::Path(path) => {
                let on_page = Some(page_from_local * self.local_path(path, is_text)).filter(is_in_range)?;
                Area::painted_by(&on_page, path.fill().map_or(FillRule::NonZero, fill_rule), &self.frame)
            }
            Node::Image(_) => Some(Area::default()),
        };
        let areas = group.children().iter().map(area_of).collect::<Option<_>>()?;
        self.within(Area::union(areas, &self.frame)?, group.clip_path(), page_from_local)
    }

    fn within(
        &self,
        area: Area,
        clip_path: Option<&usvg::ClipPath>,
        page_from_local: Affine,
    ) -> Option<Area> {
        match clip_path {
            Some(clip_path) => area.intersection(&self.clip_area(clip_path, page_from_local)?, &self.frame),
            None => Some(area),
        }
    }
}

/// Whether a renderer, which works in single precision, could place `path`.
pub(super) fn is_in_range(path: &BezPath) -> bool {
    let limit = f64::from(f32::MAX);
    path.is_finite() && kurbo::Rect::new(-limit, -limit, limit, limit).contains_rect(path.control_box())
}

pub(super) fn affine(transform: usvg::Transform) -> Affine {
    let usvg::Transform { sx, ky, kx, sy, tx, ty } = transform;
    Affine::new([sx, ky, kx, sy, tx, ty].map(f64::from))
}

pub(super) fn fill_rule(fill: &usvg::Fill) -> FillRule {
    match fill.rule() {
        usvg::FillRule::NonZero => FillRule::NonZero,
        usvg::FillRule::EvenOdd => FillRule::EvenOdd,
    }
}

fn encloses_nothing(subpath: &[PathEl]) -> bool {
    use PathEl::{ClosePath, LineTo};
    matches!(subpath, [_] | [_, LineTo(_) | ClosePath] | [_, LineTo(_), ClosePath])
        || BezPath::from_vec(subpath.into()).control_box().is_zero_area()
}
