//! Walks usvg's tree and lists what it paints, in page px.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use kurbo::{Affine, BezPath, Point, Size};
use usvg::tiny_skia_path::PathSegment;
use usvg::{Group, Node, Paint};

use super::arcs::Arcs;
use super::letters::Letters;
use super::stroke;
use crate::Progress;
use crate::base::message::{Outcome, Warnings, listed};
use crate::curves::{Area, Artwork, Clip, Fill, FillRule, Frame, Shape};
use crate::import::Hidden;
use crate::import::limits::SegmentBudget;

/// A dot is a line this many tolerances long: a point to the eye, with a direction for the encoder.
const DOT_TOLERANCES: f64 = 10.0;

/// How to look at a tree.
pub(super) struct View {
    pub page: Size,
    pub page_from_root: Affine,
    pub hidden: Hidden,
    /// Only what lies within these is taken.
    pub layer_ids: Option<HashSet<String>>,
    pub arcs: Arcs,
    pub letters: Letters,
    /// Whether the first shape stands for the root's `background-color`.
    pub has_css_background: bool,
}

pub(super) fn collect(
    tree: &usvg::Tree,
    view: &View,
    warnings: &mut Warnings,
    progress: &Progress,
) -> Outcome<Artwork> {
    let mut walk = Walk {
        view,
        frame: Frame::new(view.page, progress),
        shapes: Vec::new(),
        budget: SegmentBudget::default(),
        clips: HashMap::new(),
        ignored: BTreeMap::new(),
    };
    let context = Context {
        page_from_local: view.page_from_root,
        clip: None,
        hides_from: 0,
        is_picked: view.layer_ids.as_ref().is_none_or(|ids| ids.contains("")),
        is_text: false,
    };
    walk.group(tree.root(), context)?;
    // usvg paints a CSS background over the view box only, where a browser fills the page.
    if view.has_css_background
        && let Some(Shape { fill: Some(fill), .. }) =
            walk.shapes.first_mut().filter(|_| view.layer_ids.is_none())
    {
        fill.path = kurbo::Shape::to_path(&view.page.to_rect(), 0.0);
    }
    for (what, ids) in walk.ignored {
        warnings.add(if ids.is_empty() { what.to_owned() } else { format!("{what}: {}", listed(ids)) });
    }
    Ok(Artwork { page: view.page, shapes: walk.shapes, has_background: true })
}

/// What a node inherits from the groups around it.
#[derive(Clone)]
struct Context {
    page_from_local: Affine,
    clip: Option<Arc<Clip>>,
    /// The first shape of the innermost see-through group, whose fills hide only each other.
    hides_from: usize,
    is_picked: bool,
    is_text: bool,
}

/// A clip path, its placement, and the clip around it.
type ClipKey = (*const usvg::ClipPath, [u64; 6], Option<*const Clip>);

struct Walk<'a> {
    view: &'a View,
    frame: Frame,
    shapes: Vec<Shape>,
    budget: SegmentBudget,
    /// Plotting libraries put the same clip on each of thousands of paths.
    clips: HashMap<ClipKey, Arc<Clip>>,
    /// Each warning with the ids that it is about.
    ignored: BTreeMap<&'static str, BTreeSet<String>>,
}

impl Walk<'_> {
    fn ignore(&mut self, warning: &'static str, id: &str) {
        self.ignored.entry(warning).or_default().extend((!id.is_empty()).then(|| id.to_owned()));
    }

    fn group(&mut self, group: &Group, mut context: Context) -> Outcome<()> {
        context.page_from_local *= affine(group.transform());
        if group.opacity().get() == 0.0 {
            return Ok(());
        }
        if let Some(clip_path) = group.clip_path() {
            context.clip = self.clip(clip_path, &context).or(context.clip);
        }
        let first_shape = self.shapes.len();
        let has_effects = group.mask().is_some() || !group.filters().is_empty();
        if has_effects || group.opacity().get() < 1.0 || group.blend_mode() != usvg::BlendMode::Normal {
            context.hides_from = first_shape;
        }
        for node in group.children() {
            let mut context = context.clone();
            context.is_picked |= self.view.layer_ids.as_ref().is_some_and(|ids| ids.contains(node.id()));
            match node {
                Node::Group(group) => self.group(group, context)?,
                Node::Text(text) => {
                    self.group(self.view.letters.paths(text), Context { is_text: true, ..context })?
                }
                Node::Path(path) if path.is_visible() && context.is_picked => self.path(path, &context)?,
                Node::Path(_) => {}
                Node::Image(_) => self.ignore("bitmap glyphs give no curves and were left out", ""),
            }
        }
        if self.shapes.len() > first_shape {
            if let Some(mask) = group.mask() {
                self.ignore("masks were ignored, so what they hide is kept", mask.id());
            }
            for filter in group.filters() {
                self.ignore("filters were ignored", filter.id());
            }
        }
        Ok(())
    }

    fn path(&mut self, path: &usvg::Path, context: &Context) -> Outcome<()> {
        let local = self.local_path(path, context.is_text);
        self.budget.spend(local.elements().len() as f64, "paths")?;
        let mut shape = Shape { clip: context.clip.clone(), ..Shape::default() };
        if let Some(stroke) = path.stroke().filter(|it| opacity_range(it.paint(), it.opacity()).1 > 0.0) {
            let dot_length =
                DOT_TOLERANCES * self.frame.tolerance_px / context.page_from_local.spectral_norm();
            shape.stroke =
                context.page_from_local * stroke::centreline(&local, stroke, dot_length, &mut self.budget)?;
        }
        let on_page = context.page_from_local * local;
        if !(is_in_range(&on_page) && is_in_range(&shape.stroke)) {
            self.ignore("paths with coordinates out of range were left out", path.id());
            return Ok(());
        }
        if let Some(fill) = path.fill().filter(|it| opacity_range(it.paint(), it.opacity()).1 > 0.0) {
            let is_opaque = opacity_range(fill.paint(), fill.opacity()).0 == 1.0;
            let colour = match fill.paint() {
                Paint::Color(colour) if is_opaque => Some([colour.red, colour.green, colour.blue]),
                Paint::Pattern(pattern) => {
                    self.ignore("pattern fills give only their outline", pattern.id());
                    None
                }
                _ => None,
            };
            let hides_from = (is_opaque && self.view.hidden == Hidden::Remove).then_some(context.hides_from);
            if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
                self.shapes.push(Shape {
                    clip: context.clip.clone(),
                    ..Shape::stroked(std::mem::take(&mut shape.stroke))
                });
            }
            shape.fill = Some(Fill { path: on_page, rule: fill_rule(fill), colour, hides_from });
        }
        self.shapes.push(shape);
        Ok(())
    }

    fn local_path(&self, path: &usvg::Path, is_text: bool) -> BezPath {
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

    /// What `clip_path` leaves of the context's clip, or `None` if that cannot be resolved.
    fn clip(&mut self, clip_path: &usvg::ClipPath, context: &Context) -> Option<Arc<Clip>> {
        let placement = context.page_from_local.as_coeffs().map(f64::to_bits);
        let key = (std::ptr::from_ref(clip_path), placement, context.clip.as_ref().map(Arc::as_ptr));
        if !self.clips.contains_key(&key) {
            let area =
                self.clip_area(clip_path, context.page_from_local).and_then(|area| match &context.clip {
                    Some(outer) => outer.apply(&area, &self.frame),
                    None => Some(area),
                });
            match area {
                Some(area) => drop(self.clips.insert(key, Arc::new(Clip::new(area, &self.frame)))),
                None => self.ignore("clip paths too tangled to resolve were ignored", clip_path.id()),
            }
        }
        self.clips.get(&key).cloned()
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
fn is_in_range(path: &BezPath) -> bool {
    let limit = f64::from(f32::MAX);
    path.is_finite() && kurbo::Rect::new(-limit, -limit, limit, limit).contains_rect(path.control_box())
}

fn affine(transform: usvg::Transform) -> Affine {
    let usvg::Transform { sx, ky, kx, sy, tx, ty } = transform;
    Affine::new([sx, ky, kx, sy, tx, ty].map(f64::from))
}

fn fill_rule(fill: &usvg::Fill) -> FillRule {
    match fill.rule() {
        usvg::FillRule::NonZero => FillRule::NonZero,
        usvg::FillRule::EvenOdd => FillRule::EvenOdd,
    }
}

/// The least and the greatest opacity of a paint.
fn opacity_range(paint: &Paint, opacity: usvg::Opacity) -> (f32, f32) {
    let of_stops = |stops: &[usvg::Stop]| {
        let opacities = stops.iter().map(|stop| stop.opacity().get());
        (opacities.clone().fold(1.0, f32::min), opacities.fold(0.0, f32::max))
    };
    let (least, greatest) = match paint {
        Paint::Color(_) => (1.0, 1.0),
        Paint::LinearGradient(gradient) => of_stops(gradient.stops()),
        Paint::RadialGradient(gradient) => of_stops(gradient.stops()),
        Paint::Pattern(_) => (0.0, 1.0),
    };
    (least * opacity.get(), greatest * opacity.get())
}
