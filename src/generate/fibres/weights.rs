//! How a fibre's position weights its potentials: the density and the alignment.

use kurbo::{BezPath, Point, Shape, Vec2};

use super::fibre::Fibre;
use super::{Alignment, Model, PX_PER_UNIT};
use crate::Result;
use crate::generate::field::{Field, Symmetry};

/// W0 and a point's part of W, where nothing is aligned.
const FREE: [f64; 2] = [1.0, 0.5];

/// The nodes of the midpoint rule along a fibre of the greatest length.
const NODES: f64 = 8.0;

pub(super) struct Weights<'a> {
    model: &'a Model,
    guide: Option<Guide<'a>>,
}

struct Guide<'a> {
    alignment: &'a Alignment,
    field: Field,
    region_px: Option<BezPath>,
}

impl<'a> Weights<'a> {
    pub fn new(model: &'a Model) -> Result<Self> {
        let guide = model.alignment.as_ref().map(|alignment| Guide::new(model, alignment)).transpose()?;
        Ok(Self { model, guide })
    }

    /// The fibre with its pair weight, and its zero-order potential (Parilov 2009, equation 3.69).
    pub fn weigh(&self, fibre: Fibre) -> (Fibre, f64) {
        let Model { beta, domain, tile, .. } = *self.model;
        if self.guide.is_none() && self.model.density.is_empty() {
            return (fibre, beta * fibre.length);
        }
        let nodes = (NODES * fibre.length / self.model.fibre_length[1]).ceil().max(1.0);
        let (mut zero_order, mut pair_weight) = (0.0, 0.0);
        for node in 0..nodes as usize {
            let mut at = fibre.at(fibre.length * (node as f64 + 0.5) / nodes);
            if tile {
                at = Point::new(at.x.rem_euclid(domain[0]), at.y.rem_euclid(domain[1]));
            }
            let at_px = (at.to_vec2() * PX_PER_UNIT).to_point();
            let [own, paired] =
                self.guide.as_ref().map_or(FREE, |guide| guide.weights(at_px, fibre.direction));
            zero_order += own * density(&self.model.density, at.x / domain[0], at.y / domain[1]);
            pair_weight += paired;
        }
        (Fibre { pair_weight: pair_weight / nodes, ..fibre }, beta * fibre.length * zero_order / nodes)
    }
}

/// h0 of equation 3.40, at shares of the page's width and height.
fn density(rows: &[Vec<f64>], right: f64, down: f64) -> f64 {
    fn interpolate(count: usize, share: f64, value: impl Fn(usize) -> f64) -> f64 {
        let place = share.clamp(0.0, 1.0) * (count - 1) as f64;
        let before = value(place as usize);
        before + place.fract() * (value(place.ceil() as usize) - before)
    }
    if rows.is_empty() {
        return 1.0;
    }
    interpolate(rows.len(), down, |row| interpolate(rows[row].len(), right, |column| rows[row][column]))
}

impl<'a> Guide<'a> {
    fn new(model: &Model, alignment: &'a Alignment) -> Result<Self> {
        let field = Field::new(&alignment.field, model.page(), model.tile)?;
        let region_px = alignment.region_px.split_first().map(|(&[x, y], corners)| {
            let mut polygon = BezPath::new();
            polygon.move_to((x, y));
            corners.iter().for_each(|&[x, y]| polygon.line_to((x, y)));
            polygon.close_path();
            polygon
        });
        Ok(Self { alignment, field, region_px })
    }

    /// Section 3.7.5. A soft constraint blends from the free weights to the hard ones. That matches Table 3.9
    /// except for asm1, whose W0 there fades to 0.5 and thins out the free fibres. Each point contributes its
    /// own share of W, so a pair across a region's border is half weighted.
    fn weights(&self, at_px: Point, direction: Vec2) -> [f64; 2] {
        if self.region_px.as_ref().is_some_and(|region| !region.contains(at_px)) {
            return FREE;
        }
        let influence =
            self.alignment.within_px.map_or(1.0, |within| 1.0 - self.field.distance(at_px) / within);
        if influence <= 0.0 {
            return FREE;
        }
        let Some(wanted) = self.field.direction(at_px) else { return FREE };
        let mut cosine = wanted.dot(direction).abs();
        if self.field.symmetry() == Symmetry::Cross {
            cosine = cosine.max(wanted.cross(direction).abs());
        }
        let hard = self.alignment.weights(self.alignment.weight.of(cosine.min(1.0)));
        [0, 1].map(|index| FREE[index] + influence * (hard[index] - FREE[index]))
    }
}
