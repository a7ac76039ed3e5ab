//! The layers that are of another material.

use glam::DVec3;

use super::relief::CellRelief;
use crate::engraving::Engraving;
use crate::map::stack::Stack;
use crate::scene::material::Finish;

#[derive(Clone, Debug)]
pub(crate) struct InlaidLayer {
    pub name: String,
    pub finish: Finish,
    /// In the stack.
    index: usize,
}

impl InlaidLayer {
    /// Those whose finish has an edge. A patina has none.
    pub(super) fn all(engraving: &Engraving, stack: &Stack) -> Vec<Self> {
        let layer = |(index, inlay): (usize, Option<crate::scene::material::Inlay>)| {
            let layer = &engraving.layers()[stack.layers[index].index].layer;
            let name = if engraving.scene().is_layered() { layer.name() } else { "inlay".into() };
            inlay.filter(|inlay| inlay.fade == 0.0).map(|inlay| Self { name, finish: inlay.finish, index })
        };
        engraving
            .finishes(stack)
            .into_iter()
            .map(|finish| finish.inlay)
            .enumerate()
            .filter_map(layer)
            .collect()
    }

    /// What the layer adds to the height.
    pub(super) fn rise(&self, cell: &CellRelief, point: DVec3) -> f64 {
        cell.height(point) - cell.height_without(point, 1 << self.index)
    }
}
