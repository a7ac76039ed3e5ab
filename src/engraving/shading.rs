//! The finish of each layer, at the size of its cut.

use super::Engraving;
use crate::map::stack::Stack;
use crate::scene::material::Inlay;

/// What rendering and baking both lay into a layer's cuts and areas.
#[derive(Clone, Copy)]
pub(crate) struct LayerFinish {
    /// `None` leaves the finish as it is.
    pub inlay: Option<Inlay>,
    /// Of the inlay or the wire, as a share of the width.
    pub reach: f32,
}

impl Engraving {
    /// For each layer of one of its stacks.
    pub(crate) fn finishes(&self, stack: &Stack) -> Vec<LayerFinish> {
        let scene = &self.scene;
        let finish = |index: usize| {
            let layer = &self.layers[index];
            let (page, own) =
                (&self.pages[layer.page], layer.layer.options.material.map(|material| material.appearance()));
            let reach = scene.inlay.map_or(1.0, |inlay| {
                (layer.on_page(inlay, page).to_px(page.size) / layer.cut.width_px).min(1.0) as f32
            });
            match own.filter(|own| !own.keeps_own_finish) {
                Some(own) if own.inlay.is_none() => {
                    LayerFinish { inlay: Some(Inlay { finish: own.surface, fade: 0.0 }), reach: 1.0 }
                }
                own => LayerFinish { inlay: own.unwrap_or(scene.material.appearance()).inlay, reach },
            }
        };
        stack.layers.iter().map(|layer| finish(layer.index)).collect()
    }
}
