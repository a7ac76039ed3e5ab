//! Lays a patch of a surface in the plane, for a label or for an island of an atlas.

mod facet;
mod relax;
mod unfold;

pub(super) use facet::Facet;
pub(super) use relax::{Flattening, nearest_turn};
pub(super) use unfold::{Bounds, Patch};
