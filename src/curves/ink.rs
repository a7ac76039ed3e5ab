//! Ink: the area of a picture that looks unlike its paper.
//!
//! Every painted shape is an operand of one overlay. Each face of that is shaded as a renderer would shade a
//! pixel in it, from the shapes that cover the face, so the ink's edge lies exactly on the shapes' curves.

use std::sync::Arc;

use kurbo::{BezPath, Size};
use rayon::prelude::*;

use super::clip::Clip;
use super::overlay::{self, Operand};
use super::{Area, FillRule, Frame, tidy, weld};

/// The tag of each operand that covers a face, with its winding number there.
type Windings = [(usize, i32)];

/// A luma and an opacity, from 0 to 1. Luma is linear in sRGB values, so it composites as each channel does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tone {
    /// Times the opacity.
    pub luma: f64,
    pub alpha: f64,
}

impl Tone {
    pub const WHITE: Self = Self { luma: 1.0, alpha: 1.0 };

    /// With the weights of Rec. 709.
    pub fn of(srgb: [u8; 3], alpha: f64) -> Self {
        let [red, green, blue] = srgb.map(|channel| f64::from(channel) / 255.0);
        Self { luma: alpha * (0.2126 * red + 0.7152 * green + 0.0722 * blue), alpha }
    }

    pub fn times(self, opacity: f64) -> Self {
        Self { luma: opacity * self.luma, alpha: opacity * self.alpha }
    }

    /// Source-over, with `blend` where both are painted (Compositing and Blending Level 1, section 6).
    fn over(self, under: Self, blend: Option<Blend>) -> Self {
        let both = self.alpha * under.alpha;
        let mixed = match blend {
            Some(blend) if both > 0.0 => both * blend(self.luma / self.alpha, under.luma / under.alpha),
            _ => self.luma * under.alpha,
        };
        Self {
            luma: self.luma * (1.0 - under.alpha) + under.luma * (1.0 - self.alpha) + mixed,
            alpha: self.alpha + under.alpha - both,
        }
    }
}

/// A blend mode, from the luma on top and the one under it.
pub(crate) type Blend = fn(f64, f64) -> f64;

/// An area of one tone, in page px.
pub(crate) struct Paint {
    pub path: BezPath,
    pub rule: FillRule,
    pub clip: Option<Arc<Clip>>,
    pub tone: Tone,
}

/// Part of a picture.
pub(crate) enum Node {
    Paint(Paint),
    Group(Group<Node>),
}

/// Nodes that are composited together before they are laid on what is under them.
pub(crate) struct Group<N> {
    pub children: Vec<N>,
    pub opacity: f64,
    pub blend: Option<Blend>,
    pub mask: Option<(Box<N>, MaskKind)>,
}

impl<N> Group<N> {
    pub fn of(children: Vec<N>) -> Self {
        Self { children, opacity: 1.0, blend: None, mask: None }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum MaskKind {
    Luminance,
    Alpha,
}

/// The ink of a picture.
pub(crate) struct Ink {
    pub area: Area,
    /// Nothing differs from the paper, so `area` is all that is painted.
    pub is_all_paint: bool,
}

/// What lies `threshold` or more in luma from the paper, which is white under whatever covers the page.
/// `None` if the shapes are too tangled to resolve.
pub(crate) fn ink(picture: Vec<Node>, page: Size, threshold: f64, frame: &Frame) -> Option<Ink> {
    let mut paints = Vec::new();
    let mut tones = Vec::new();
    let root =
        Shader { end: usize::MAX, group: Some(index(Group::of(picture), true, &mut paints, &mut tones)) };
    let resolve = |Tagged { paint, tag, hides_earlier }: Tagged| {
        let area = Area::painted_by(&paint.path, paint.rule, frame)?;
        let area = paint.clip.map_or(Some(area.clone()), |clip| clip.apply(&area, frame))?;
        Some((area.covers_page(page, frame), Operand { boundary: area.boundary, tag, hides_earlier }))
    };
    let resolved: Vec<(bool, Operand)> = paints.into_par_iter().map(resolve).collect::<Option<_>>()?;

    // What covers the page is taken to go on for ever, so that the page's edge is no edge of the ink.
    let mut everywhere: Vec<usize> =
        resolved.iter().filter(|(covers, _)| *covers).map(|(_, operand)| operand.tag).collect();
    everywhere.dedup();
    let first_shown = resolved
        .iter()
        .rfind(|(covers, operand)| *covers && operand.hides_earlier)
        .map(|(_, operand)| operand.tag);
    let is_shown = |operand: &Operand| {
        everywhere.binary_search(&operand.tag).is_err() && Some(operand.tag) > first_shown
    };
    let mut operands: Vec<Operand> =
        resolved.into_iter().map(|(_, operand)| operand).filter(is_shown).collect();
    weld::weld(&mut operands, frame);
    let shade = |windings: &Windings, tones: &[Tone]| {
        let mut tags: Vec<usize> =
            windings.iter().map(|&(tag, _)| tag).chain(everywhere.iter().copied()).collect();
        tags.sort_unstable();
        root.shade(&tags, tones)
    };
    let select = |is_inside: &(dyn Fn(&Windings) -> bool + Sync)| {
        let boundary = overlay::boundary(operands.clone(), frame, is_inside)?;
        Some(Area { boundary: tidy::without_slivers(&boundary, weld::GAP_TOLERANCES * frame.tolerance_px) })
    };
    let luma = |windings: &Windings| shade(windings, &tones).over(Tone::WHITE, None).luma;
    let paper = luma(&[]);
    let area = select(&|windings| (luma(windings) - paper).abs() >= threshold)?;
    if !area.is_empty() {
        return Some(Ink { area, is_all_paint: false });
    }
    // With the background made clear, whatever has any opacity is paint.
    let mut tones = tones.clone();
    root.clear_content(&everywhere, &mut tones);
    let bare = shade(&[], &tones).alpha;
    Some(Ink { area: select(&|windings| shade(windings, &tones).alpha != bare)?, is_all_paint: true })
}

struct Tagged {
    paint: Paint,
    tag: usize,
    hides_earlier: bool,
}

/// A node with its paints replaced by tags, which count up through the picture.
struct Shader {
    /// The first tag after its own.
    end: usize,
    /// `None` for paints of one tag.
    group: Option<Group<Shader>>,
}

/// Moves a group's paints into `paints`, and gives each tag its tone in `tones`.
fn index(
    group: Group<Node>,
    is_root: bool,
    paints: &mut Vec<Tagged>,
    tones: &mut Vec<Tone>,
) -> Group<Shader> {
    let mut add = |nodes: Vec<Node>| {
        let mut shaders: Vec<Shader> = Vec::new();
        for node in nodes {
            let group = match node {
                Node::Group(group) => Some(index(group, false, paints, tones)),
                Node::Paint(paint) => {
                    let is_opaque = paint.tone.alpha == 1.0;
                    // Opaque neighbours of one tone look the same however many overlap, and share a tag.
                    if is_opaque
                        && tones.last() == Some(&paint.tone)
                        && shaders.last().is_some_and(|last| last.group.is_none())
                    {
                        shaders.pop();
                    } else {
                        tones.push(paint.tone);
                    }
                    paints.push(Tagged { paint, tag: tones.len() - 1, hides_earlier: is_opaque && is_root });
                    None
                }
            };
            shaders.push(Shader { end: tones.len(), group });
        }
        shaders
    };
    let children = add(group.children);
    let mask = group.mask.and_then(|(mask, kind)| Some((add(vec![*mask]).pop()?.into(), kind)));
    Group { children, opacity: group.opacity, blend: group.blend, mask }
}

impl Shader {
    /// The tone where the paints with these ascending `tags`, all its own, cover.
    fn shade(&self, mut tags: &[usize], tones: &[Tone]) -> Tone {
        let Some(group) = &self.group else { return tones[self.end - 1] };
        let mut tone = Tone::default();
        while let Some(child) = tags
            .first()
            .and_then(|&tag| group.children.get(group.children.partition_point(|child| child.end <= tag)))
        {
            let own;
            (own, tags) = tags.split_at(tags.partition_point(|&tag| tag < child.end));
            tone = child.shade(own, tones).over(tone, child.group.as_ref().and_then(|group| group.blend));
        }
        // The tags that are left are the mask's.
        let masked = group.mask.as_ref().map_or(1.0, |(mask, kind)| match kind {
            _ if tags.is_empty() => 0.0,
            MaskKind::Luminance => mask.shade(tags, tones).luma,
            MaskKind::Alpha => mask.shade(tags, tones).alpha,
        });
        tone.times(group.opacity * masked)
    }

    /// Makes the paints with these `tags` clear, unless they are in a mask or under one.
    fn clear_content(&self, tags: &[usize], tones: &mut [Tone]) {
        match &self.group {
            None if tags.binary_search(&(self.end - 1)).is_ok() => tones[self.end - 1] = Tone::default(),
            Some(group) if group.mask.is_none() => {
                group.children.iter().for_each(|child| child.clear_content(tags, tones))
            }
            _ => {}
        }
    }
}
