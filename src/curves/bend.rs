//! Lays lettering along a path.

use kurbo::{
    Affine, BezPath, ParamCurve, ParamCurveArclen, ParamCurveDeriv, PathEl, Point, QuadBez, Rect, Shape,
    Size, Vec2,
};

use super::{Network, Segment};
use crate::Result;

/// Lengths along the path need be no more exact than this.
const ACCURACY_PX: f64 = 1e-6;
/// A group of outlines wider than this many ems is a word of a joined script, which bends. A letter stays rigid.
const WIDEST_LETTER_EMS: f64 = 1.3;
/// Such a word is bent in pieces of at most this many ems.
const PIECE_EMS: f64 = 0.02;

/// A path by its arc length. It carries on straight past its ends.
struct Ruler {
    /// Each with the length before it and its own.
    quads: Vec<(QuadBez, f64, f64)>,
    length_px: f64,
}

impl Ruler {
    fn new(path: &[Segment]) -> Self {
        let mut ruler = Self { quads: Vec::new(), length_px: 0.0 };
        for quad in path.iter().map(|segment| segment.to_quad()) {
            let length_px = quad.arclen(ACCURACY_PX);
            ruler.quads.extend((length_px > 0.0).then_some((quad, ruler.length_px, length_px)));
            ruler.length_px += length_px;
        }
        ruler
    }

    /// From axes that run along the path and to its right, at `from_middle_px` past its middle, to the page.
    fn frame(&self, from_middle_px: f64) -> Affine {
        let along_px = 0.5 * self.length_px + from_middle_px;
        let index = self.quads.partition_point(|quad| quad.1 <= along_px).saturating_sub(1);
        let Some(&(quad, before_px, length_px)) = self.quads.get(index) else { return Affine::IDENTITY };
        let within_px = (along_px - before_px).clamp(0.0, length_px);
        let t = quad.inv_arclen(within_px, ACCURACY_PX);
        Affine::translate(quad.eval(t).to_vec2())
            * Affine::rotate(quad.deriv().eval(t.clamp(1e-9, 1.0 - 1e-9)).to_vec2().atan2())
            * Affine::translate((along_px - before_px - within_px, 0.0))
    }
}

/// The box around the ink of `text`.
pub(crate) fn ink_box(text: &Network) -> Rect {
    text.fills()
        .map(|(boundary, _)| boundary.bounding_box())
        .reduce(|one, other| one.union(other))
        .unwrap_or_default()
}

/// The areas of `text` on `page`, `scale` times as large, with the middle of their ink on the middle of `path`.
/// `em_px` is the font's size before that.
pub(crate) fn along(text: &Network, em_px: f64, scale: f64, path: &[Segment], page: Size) -> Result<Network> {
    let centred = Affine::scale(scale) * Affine::translate(-ink_box(text).center().to_vec2());
    let loops = text
        .fills()
        .flat_map(|(boundary, _)| boundary.subpaths())
        .map(|it| centred * BezPath::from_vec(it.to_vec()));
    let mut loops: Vec<(Rect, BezPath)> = loops.map(|outline| (outline.bounding_box(), outline)).collect();
    loops.sort_by(|one, other| other.0.width().total_cmp(&one.0.width()));
    let (ruler, em_px, mut letters, mut bent) =
        (Ruler::new(path), scale * em_px, Vec::<Rect>::new(), BezPath::new());
    for (bounds, outline) in loops {
        // Counters, dots and accents go with the wider outline that they lie within, above or below.
        let reach = |letter: &&Rect| letter.inflate(0.0, 0.3 * em_px).contains(bounds.center());
        let letter = letters.iter().find(reach).copied().unwrap_or(bounds);
        letters.extend((letter == bounds).then_some(bounds));
        if letter.width() <= WIDEST_LETTER_EMS * em_px {
            bent.extend(
                ruler.frame(letter.center().x) * Affine::translate((-letter.center().x, 0.0)) * outline,
            );
            continue;
        }
        let bend = |point: Point| ruler.frame(point.x) * Point::new(0.0, point.y);
        for (index, segment) in outline.segments().enumerate() {
            let cubic = segment.to_cubic();
            let count = (cubic.bounding_box().width() / (PIECE_EMS * em_px)).ceil().max(1.0);
            bent.extend((index == 0).then(|| PathEl::MoveTo(bend(cubic.p0))));
            for piece in (0..count as u32)
                .map(|step| cubic.subsegment(f64::from(step) / count..f64::from(step + 1) / count))
            {
                bent.curve_to(bend(piece.p1), bend(piece.p2), bend(piece.p3));
            }
        }
        bent.close_path();
    }
    Network::from_paths(page, &[], &[bent])
}

/// A whole turn whose middle is at the top, clockwise, or for a negative radius at the bottom, anticlockwise.
pub(crate) fn circle(centre: Point, radius_px: f64) -> Vec<Segment> {
    /// Each is then true to three millionths of the radius.
    const PIECES: u32 = 48;
    let step = std::f64::consts::TAU / f64::from(PIECES);
    let point = |steps: f64, scale: f64| {
        let Vec2 { x, y } = Vec2::from_angle(steps % f64::from(PIECES) * step) * scale;
        centre + Vec2::new(-y * radius_px.abs(), x * radius_px)
    };
    let piece = |at: f64| {
        QuadBez::new(point(at, 1.0), point(at + 0.5, (0.5 * step).cos().recip()), point(at + 1.0, 1.0))
    };
    (0..PIECES).map(|at| Segment::Quad(piece(at.into()))).collect()
}
