//! Walks usvg's tree and lists what it paints, in page px.

use std::sync::Arc;

use kurbo::Affine;
use usvg::{Group, Node, Paint};

use super::geometry::{Geometry, View, affine, fill_rule, is_in_range};
use crate::Progress;
use crate::base::message::{Outcome, Warnings};
use crate::curves::{Artwork, Clip, Fill, Nib, Shape};
use crate::import::Hidden;

/// A stroke wider than this share of the page was drawn for its width, and not as a line.
const WIDE_STROKE_SHARE: f64 = 0.01;

pub(super) fn collect(
    tree: &usvg::Tree,
    view: &View,
    warnings: &mut Warnings,
    progress: &Progress,
) -> Outcome<Artwork> {
    let mut walk = Walk { geometry: Geometry::new(view, progress), shapes: Vec::new() };
    let context = Context {
        page_from_local: view.page_from_root,
        clip: None,
        hides_from: 0,
        is_picked: view.picks(""),
        is_text: false,
    };
    walk.group(tree.root(), context)?;
    // usvg paints a CSS background over the view box only, where a browser fills the page.
    if view.has_css_background
        && let Some(Shape { fill: Some(fill), .. }) =
            walk.shapes.first_mut().filter(|_| view.layer_ids.is_none() && view.colour.is_none())
    {
        fill.path = kurbo::Shape::to_path(&view.page.to_rect(), 0.0);
    }
    let contents = walk.geometry.finish(warnings)?;
    Ok(Artwork { page: view.page, shapes: walk.shapes, has_background: true, contents })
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

struct Walk<'a> {
    geometry: Geometry<'a>,
    shapes: Vec<Shape>,
}

impl Walk<'_> {
    fn group(&mut self, group: &Group, mut context: Context) -> Outcome<()> {
        context.page_from_local *= affine(group.transform());
        if group.opacity().get() == 0.0 {
            return Ok(());
        }
        if let Some(clip_path) = group.clip_path() {
            context.clip = self
                .geometry
                .clip(clip_path, context.page_from_local, context.clip.as_ref())
                .or(context.clip);
        }
        let first_shape = self.shapes.len();
        let has_effects = group.mask().is_some() || !group.filters().is_empty();
        if has_effects || group.opacity().get() < 1.0 || group.blend_mode() != usvg::BlendMode::Normal {
            context.hides_from = first_shape;
        }
        for node in group.children() {
            let mut context = context.clone();
            context.is_picked |= !node.id().is_empty() && self.geometry.view.picks(node.id());
            match node {
                Node::Group(group) => self.group(group, context)?,
                Node::Text(text) => {
                    self.group(self.geometry.view.letters.paths(text), Context { is_text: true, ..context })?
                }
                Node::Path(path) if path.is_visible() && context.is_picked => self.path(path, &context)?,
                Node::Path(_) => {}
                Node::Image(_) => self.geometry.ignore("bitmap glyphs give no curves and were left out", ""),
            }
        }
        if self.shapes.len() > first_shape {
            if let Some(mask) = group.mask() {
                self.geometry.ignore("masks were ignored, so what they hide is kept", mask.id());
                self.shapes[first_shape].needs_ink = true;
            }
            for filter in group.filters() {
                self.geometry.ignore("filters were ignored", filter.id());
            }
        }
        Ok(())
    }

    fn path(&mut self, path: &usvg::Path, context: &Context) -> Outcome<()> {
        let local = self.geometry.local_path(path, context.is_text);
        self.geometry.budget.spend(local.elements().len() as f64, "paths")?;
        let on_page = context.page_from_local * &local;
        let mut shape = Shape { clip: context.clip.clone(), ..Shape::default() };
        let stroke = path.stroke().filter(|it| opacity_range(it.paint(), it.opacity()).1 > 0.0);
        if let Some(stroke) = stroke.filter(|stroke| self.geometry.takes(stroke.paint(), &on_page, false)) {
            shape.stroke = context.page_from_local
                * self.geometry.centreline(&local, stroke, context.page_from_local)?;
            let width_px = f64::from(stroke.width().get()) * context.page_from_local.spectral_norm();
            shape.needs_ink = width_px > WIDE_STROKE_SHARE * self.geometry.view.page.max_side();
        }
        if !(is_in_range(&on_page) && is_in_range(&shape.stroke)) {
            self.geometry.ignore("paths with coordinates out of range were left out", path.id());
            return Ok(());
        }
        if let Some(stroke) = stroke {
            let radius =
                0.5 * stroke.width().get() * context.page_from_local.determinant().abs().sqrt() as f32;
            let nodes = || on_page.iter().filter_map(|element| element.end_point());
            shape.nib = match self.geometry.view.width_shares.get(path.id()) {
                Some(shares) if shares.len() == nodes().count() => {
                    Nib::varying(nodes().zip(shares.iter().map(|share| share * radius)))
                }
                _ => Nib::Even(radius),
            };
        }
        let fill = path.fill().filter(|it| opacity_range(it.paint(), it.opacity()).1 > 0.0);
        if let Some(fill) = fill.filter(|fill| self.geometry.takes(fill.paint(), &on_page, true)) {
            let is_opaque = opacity_range(fill.paint(), fill.opacity()).0 == 1.0;
            let colour = match fill.paint() {
                Paint::Color(colour) if is_opaque => Some([colour.red, colour.green, colour.blue]),
                Paint::Pattern(pattern) => {
                    self.geometry.ignore("pattern fills give only their outline", pattern.id());
                    shape.needs_ink = true;
                    None
                }
                _ => None,
            };
            let hides_from =
                (is_opaque && self.geometry.view.hidden == Hidden::Remove).then_some(context.hides_from);
            if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
                self.shapes.push(Shape {
                    clip: context.clip.clone(),
                    nib: std::mem::take(&mut shape.nib),
                    ..Shape::stroked(std::mem::take(&mut shape.stroke))
                });
            }
            shape.fill = Some(Fill { path: on_page, rule: fill_rule(fill), colour, hides_from });
        }
        self.shapes.push(shape);
        Ok(())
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
