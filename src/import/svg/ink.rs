//! An SVG as it is painted: strokes at their width, patterns, masks and opacity, and the ink that they leave.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Cap, Join, Rect, Shape as _};
use usvg::{BlendMode, LineCap, LineJoin};

use super::geometry::{Geometry, View, affine, fill_rule, is_in_range};
use crate::base::message::{Outcome, Warnings};
use crate::curves::ink::{Blend, Group, MaskKind, Node, Paint, Tone, ink};
use crate::curves::{Area, Artwork, Clip, FillRule, Shape, stroke_outline};
use crate::{Colour, Progress};

/// What a shape or a pattern's tile costs, in segments. A round one is about this many.
const SEGMENTS_A_SHAPE: f64 = 32.0;

pub(super) fn collect(
    tree: &usvg::Tree,
    view: &View,
    threshold: f64,
    warnings: &mut Warnings,
    progress: &Progress,
) -> Outcome<Artwork> {
    let mut walk = Walk(Geometry::new(view, progress));
    let context = Context {
        page_from_local: view.page_from_root,
        clip: None,
        is_picked: view.picks(""),
        is_text: false,
        is_content: false,
    };
    let mut picture = walk.group(tree.root(), context)?;
    // usvg paints a CSS background over the view box only, where a browser fills the page.
    if let Some(Node::Paint(paint)) = picture
        .first_mut()
        .filter(|_| view.has_css_background && view.layer_ids.is_none() && view.colour.is_none())
    {
        paint.path = view.page.to_rect().to_path(0.0);
    }
    let contents = walk.0.finish(warnings)?;
    let ink = ink(picture, view.page, threshold, &walk.0.frame)
        .ok_or("its shapes cross too often to find its ink; simplify them")?;
    if ink.is_all_paint && !ink.area.is_empty() {
        warnings.add("nothing differs enough from the paper, so all that is painted is ink");
    }
    Ok(Artwork {
        contents,
        ..Artwork::new(view.page, vec![Shape { area: Some(ink.area), ..Shape::default() }])
    })
}

/// What a node inherits from the groups around it.
#[derive(Clone)]
struct Context {
    page_from_local: Affine,
    clip: Option<Arc<Clip>>,
    is_picked: bool,
    is_text: bool,
    /// Within a mask or a pattern, where no colour is picked.
    is_content: bool,
}

struct Walk<'a>(Geometry<'a>);

impl Walk<'_> {
    fn group(&mut self, group: &usvg::Group, mut context: Context) -> Outcome<Vec<Node>> {
        self.0.budget.spend(1.0, "groups")?;
        context.page_from_local *= affine(group.transform());
        if let Some(clip_path) = group.clip_path() {
            context.clip =
                self.0.clip(clip_path, context.page_from_local, context.clip.as_ref()).or(context.clip);
        }
        let mut children = Vec::new();
        for node in group.children() {
            let mut context = context.clone();
            context.is_picked |= !node.id().is_empty() && self.0.view.picks(node.id());
            match node {
                usvg::Node::Group(group) => children.extend(self.group(group, context)?),
                usvg::Node::Text(text) => children.extend(
                    self.group(self.0.view.letters.paths(text), Context { is_text: true, ..context })?,
                ),
                usvg::Node::Path(path) if path.is_visible() && context.is_picked => {
                    children.extend(self.path(path, &context)?)
                }
                usvg::Node::Path(_) => {}
                usvg::Node::Image(_) => self.0.ignore("bitmap glyphs give no curves and were left out", ""),
            }
        }
        if children.is_empty() {
            return Ok(children);
        }
        group.filters().iter().for_each(|filter| self.0.ignore("filters were ignored", filter.id()));
        let blend = blend(group.blend_mode());
        if blend.is_none() && group.blend_mode() != BlendMode::Normal {
            self.0.ignore("some blend modes were taken as normal", group.id());
        }
        let opacity = f64::from(group.opacity().get());
        if opacity == 1.0 && blend.is_none() && group.mask().is_none() && !group.isolate() {
            return Ok(children);
        }
        let mask = group.mask().map(|mask| self.mask(mask, context.page_from_local)).transpose()?;
        Ok(vec![Node::Group(Group { children, opacity, blend, mask })])
    }

    fn mask(&mut self, mask: &usvg::Mask, page_from_local: Affine) -> Outcome<(Box<Node>, MaskKind)> {
        let mut group = Group::of(self.within(mask.root(), rect(mask.rect()), page_from_local)?);
        group.mask = mask.mask().map(|outer| self.mask(outer, page_from_local)).transpose()?;
        let kind = match mask.kind() {
            usvg::MaskType::Luminance => MaskKind::Luminance,
            usvg::MaskType::Alpha => MaskKind::Alpha,
        };
        Ok((Node::Group(group).into(), kind))
    }

    /// The content of a mask or of a pattern's tile, clipped to its rectangle.
    fn within(&mut self, content: &usvg::Group, bounds: Rect, page_from_local: Affine) -> Outcome<Vec<Node>> {
        let (frame, border) = (&self.0.frame, page_from_local * bounds.to_path(0.0));
        if !is_in_range(&border) {
            return Ok(Vec::new());
        }
        let clip = Some(Clip::new(Area::unresolved(&border, frame), frame).into());
        self.group(
            content,
            Context { page_from_local, clip, is_picked: true, is_text: false, is_content: true },
        )
    }

    fn path(&mut self, path: &usvg::Path, context: &Context) -> Outcome<Vec<Node>> {
        let (local, page_from_local) = (self.0.local_path(path, context.is_text), context.page_from_local);
        let on_page = page_from_local * &local;
        let fill =
            path.fill().filter(|fill| context.is_content || self.0.takes(fill.paint(), &on_page, true));
        let stroke = path
            .stroke()
            .filter(|stroke| context.is_content || self.0.takes(stroke.paint(), &on_page, false));
        let fill = fill.map(|fill| (local.clone(), fill_rule(fill), fill.paint(), fill.opacity()));
        let mut stroked = None;
        if let Some(stroke) = stroke.filter(|_| is_in_range(&on_page)) {
            let centreline = self.0.centreline(&local, stroke, page_from_local)?;
            self.0.budget.spend(4.0 * centreline.elements().len() as f64, "strokes")?;
            // Fitting gets finer without end on a path that is far larger than the page.
            let tolerance =
                self.0.tolerance(page_from_local).max(1e-9 * local.control_box().size().max_side());
            stroked = Some((
                stroke_outline(&centreline, &style(stroke), tolerance),
                FillRule::NonZero,
                stroke.paint(),
                stroke.opacity(),
            ));
        }
        let is_fill_first = path.paint_order() == usvg::PaintOrder::FillAndStroke;
        let mut nodes = Vec::new();
        for (local, rule, paint, opacity) in
            if is_fill_first { [fill, stroked] } else { [stroked, fill] }.into_iter().flatten()
        {
            self.0.budget.spend(SEGMENTS_A_SHAPE.max(local.elements().len() as f64), "paths")?;
            let area =
                Paint { path: page_from_local * local, rule, clip: context.clip.clone(), tone: Tone::WHITE };
            if !is_in_range(&area.path) {
                self.0.ignore("paths with coordinates out of range were left out", path.id());
                continue;
            }
            let opacity = f64::from(opacity.get());
            let tone = match paint {
                // A colour that is asked for is ink, however pale.
                usvg::Paint::Color(it)
                    if self
                        .0
                        .view
                        .colour
                        .is_some_and(|asked| asked.is_like(Colour([it.red, it.green, it.blue])))
                        && !context.is_content =>
                {
                    Tone::of([0; 3], 1.0)
                }
                usvg::Paint::Color(colour) => tone(*colour, 1.0),
                usvg::Paint::LinearGradient(gradient) => mean_tone(gradient.stops()),
                usvg::Paint::RadialGradient(gradient) => mean_tone(gradient.stops()),
                usvg::Paint::Pattern(pattern) => {
                    let children = self.tiles(pattern, &area.path, page_from_local)?;
                    let mask = Some((Node::Paint(area).into(), MaskKind::Alpha));
                    nodes.push(Node::Group(Group { opacity, mask, ..Group::of(children) }));
                    continue;
                }
            };
            nodes.extend(
                (tone.alpha * opacity > 0.0)
                    .then(|| Node::Paint(Paint { tone: tone.times(opacity), ..area })),
            );
        }
        Ok(nodes)
    }

    /// The copies of a pattern's content that lie under `area` on the page.
    fn tiles(
        &mut self,
        pattern: &usvg::Pattern,
        area: &BezPath,
        page_from_local: Affine,
    ) -> Outcome<Vec<Node>> {
        let (tile, page_from_pattern) = (rect(pattern.rect()), page_from_local * affine(pattern.transform()));
        let on_page = area.control_box().intersect(self.0.view.page.to_rect());
        let bounds = page_from_pattern.inverse().transform_rect_bbox(on_page) - tile.origin().to_vec2();
        let Rect { x0, y0, x1, y1 } = Affine::scale_non_uniform(tile.width().recip(), tile.height().recip())
            .transform_rect_bbox(bounds)
            .expand();
        if on_page.is_zero_area() || !(x1 - x0 + y1 - y0).is_finite() {
            return Ok(Vec::new());
        }
        self.0.budget.spend(SEGMENTS_A_SHAPE * (x1 - x0) * (y1 - y0), "patterns")?;
        let mut nodes = Vec::new();
        for row in 0..(y1 - y0) as u32 {
            for column in 0..(x1 - x0) as u32 {
                let origin = (
                    tile.x0 + (x0 + f64::from(column)) * tile.width(),
                    tile.y0 + (y0 + f64::from(row)) * tile.height(),
                );
                nodes.extend(self.within(
                    pattern.root(),
                    tile.size().to_rect(),
                    page_from_pattern * Affine::translate(origin),
                )?);
            }
        }
        Ok(nodes)
    }
}

fn rect(rect: usvg::NonZeroRect) -> Rect {
    Rect::new(rect.left().into(), rect.top().into(), rect.right().into(), rect.bottom().into())
}

fn style(stroke: &usvg::Stroke) -> kurbo::Stroke {
    let join = match stroke.linejoin() {
        LineJoin::Miter | LineJoin::MiterClip => Join::Miter,
        LineJoin::Round => Join::Round,
        LineJoin::Bevel => Join::Bevel,
    };
    let cap = match stroke.linecap() {
        LineCap::Butt => Cap::Butt,
        LineCap::Round => Cap::Round,
        LineCap::Square => Cap::Square,
    };
    kurbo::Stroke::new(stroke.width().get().into())
        .with_join(join)
        .with_caps(cap)
        .with_miter_limit(stroke.miterlimit().get().into())
}

/// The modes that mean the same for a luma as for a channel.
fn blend(mode: BlendMode) -> Option<Blend> {
    Some(match mode {
        BlendMode::Multiply => |top, under| top * under,
        BlendMode::Screen => |top, under| top + under - top * under,
        BlendMode::Darken => f64::min,
        BlendMode::Lighten => f64::max,
        BlendMode::Difference => |top, under| (top - under).abs(),
        _ => return None,
    })
}

fn tone(colour: usvg::Color, alpha: f64) -> Tone {
    Tone::of([colour.red, colour.green, colour.blue], alpha)
}

/// The mean along a gradient from offset 0 to 1. Colour and opacity are interpolated apart, as SVG has it.
fn mean_tone(stops: &[usvg::Stop]) -> Tone {
    let stop = |stop: &usvg::Stop| {
        [stop.offset().get().into(), tone(stop.color(), 1.0).luma, stop.opacity().get().into()]
    };
    let padded =
        |end: Option<&usvg::Stop>, offset: f64| end.map(stop).map(|[_, luma, alpha]| [offset, luma, alpha]);
    let knots: Vec<[f64; 3]> = padded(stops.first(), 0.0)
        .into_iter()
        .chain(stops.iter().map(stop))
        .chain(padded(stops.last(), 1.0))
        .collect();
    let mut mean = Tone::default();
    for &[[from, luma_0, alpha_0], [to, luma_1, alpha_1]] in knots.array_windows() {
        // The integral of the product of two linear functions.
        mean.luma +=
            (to - from) * (luma_0 * (2.0 * alpha_0 + alpha_1) + luma_1 * (alpha_0 + 2.0 * alpha_1)) / 6.0;
        mean.alpha += (to - from) * 0.5 * (alpha_0 + alpha_1);
    }
    // The sum may miss 1 by rounding, and an opaque paint hides what is under it.
    if knots.iter().all(|knot| knot[2] == 1.0) { Tone { alpha: 1.0, ..mean } } else { mean }
}
