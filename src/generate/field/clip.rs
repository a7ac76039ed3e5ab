//! Clips curves to the page. Parts beyond it are dropped, or wrap to the far side if the page tiles.

use kurbo::common::solve_quadratic;
use kurbo::{Line, ParamCurve, Point, QuadBez, Vec2};

use super::Domain;
use crate::curves::{Segment, paths};

impl Domain {
    /// The parts of one curve on the page, each as a connected run.
    pub fn clip(self, curve: &[Segment]) -> Vec<Segment> {
        let page = self.page;
        let mut parts: Vec<Segment> = Vec::new();
        for &segment in curve {
            let (quad, mut from) = (segment.to_quad(), 0.0);
            for to in edge_crossings(quad, self).into_iter().chain([1.0]) {
                let part = quad.subsegment(std::mem::replace(&mut from, to)..to);
                let middle = part.eval(0.5);
                if self.contains(middle) {
                    let shift = Vec2::new(
                        (middle.x / page.width).floor() * page.width,
                        (middle.y / page.height).floor() * page.height,
                    );
                    let confined = |point: Point| {
                        Point::new(point.x.clamp(0.0, page.width), point.y.clamp(0.0, page.height))
                    };
                    let (start, end) = (confined(part.p0 - shift), confined(part.p2 - shift));
                    parts.push(match segment {
                        Segment::Line(_) => Segment::Line(Line::new(start, end)),
                        Segment::Quad(_) => Segment::Quad(QuadBez::new(start, part.p1 - shift, end)),
                    });
                }
            }
        }
        // Paths are found by exact equality of ends, which clipping and shifting have broken. Restore it.
        for index in 0..parts.len() {
            let before = parts[(index + parts.len() - 1) % parts.len()].to_quad().p2;
            let (Segment::Line(Line { p0: start, .. }) | Segment::Quad(QuadBez { p0: start, .. })) =
                &mut parts[index];
            if start.distance(before) < 1e-10 * page.max_side() {
                *start = before;
            }
        }
        // A loop that an edge has cut should not be broken at its seed as well.
        let first_path_len = paths(&parts).next().map_or(0, <[Segment]>::len);
        parts.rotate_left(first_path_len);
        parts
    }
}

/// The parameters, ascending, at which `quad` crosses an edge of the page or of a copy.
fn edge_crossings(quad: QuadBez, domain: Domain) -> Vec<f64> {
    let QuadBez { p0, p1, p2 } = quad;
    let mut crossings = Vec::new();
    for ([a, b, c], side) in
        [([p0.x, p1.x, p2.x], domain.page.width), ([p0.y, p1.y, p2.y], domain.page.height)]
    {
        for edge in (a.min(b).min(c) / side).ceil() as i64..=(a.max(b).max(c) / side).floor() as i64 {
            let roots = solve_quadratic(a - edge as f64 * side, 2.0 * (b - a), a - 2.0 * b + c);
            crossings.extend(roots.into_iter().filter(|t| (1e-9..1.0 - 1e-9).contains(t)));
        }
    }
    crossings.sort_by(f64::total_cmp);
    crossings.dedup_by(|one, other| (*one - *other).abs() < 1e-9);
    crossings
}
