//! A scene's list of layers, one of which is held in its own fields.

use super::{Clip, Layer, Placement, Scene, Source};
use crate::map::stack::MAX_LAYERS;
use crate::{Error, Result};

impl Scene {
    /// The most layers that a scene may have.
    pub const MAX_LAYERS: usize = MAX_LAYERS;

    /// The layers, from the bottom up. There is at least one.
    pub fn layers(&self) -> Vec<Layer> {
        [&self.below[..], &[self.layer()], &self.above].concat()
    }

    /// The selected layer.
    pub fn layer(&self) -> Layer {
        Layer {
            source: self.source.clone(),
            import: self.import.clone(),
            interpretation: self.interpretation,
            edits: self.edits.clone(),
            cut: self.cut(),
            options: self.layer_options.clone(),
        }
    }

    /// Replaces the selected layer.
    pub fn set_layer(&mut self, layer: Layer) {
        let cut;
        Layer {
            source: self.source,
            import: self.import,
            interpretation: self.interpretation,
            edits: self.edits,
            cut,
            options: self.layer_options,
        } = layer;
        self.set_cut(cut);
    }

    /// The index of the layer that the scene's own fields hold: the first, unless another was selected.
    pub fn selected(&self) -> usize {
        self.below.len()
    }

    /// Puts the layer with this index in the scene's own fields, or the last if there is none. The picture stays.
    pub fn select(&mut self, index: usize) {
        if index != self.selected() {
            self.set_layers(self.layers(), index);
        }
    }

    /// Replaces all layers, unless there are none, and selects one.
    pub fn set_layers(&mut self, mut layers: Vec<Layer>, selected: usize) {
        let above = layers.split_off(layers.len().min(selected.saturating_add(1)));
        if let Some(layer) = layers.pop() {
            self.set_layer(layer);
            (self.below, self.above) = (layers, above);
        }
    }

    /// Puts a layer on top of the others and selects it.
    pub fn add_layer(&mut self, layer: Layer) {
        self.set_layers([self.layers(), vec![layer]].concat(), usize::MAX);
    }

    /// Changes every layer.
    pub fn change_layers(&mut self, change: impl FnMut(&mut Layer)) {
        let mut layers = self.layers();
        layers.iter_mut().for_each(change);
        self.set_layers(layers, self.selected());
    }

    /// Makes the clips by the layer called `old` use the one called `new`, or removes them.
    pub(crate) fn redirect_clips(&mut self, old: &str, new: Option<&str>) {
        self.change_layers(|layer| {
            let redirected = |clip: Clip| match clip {
                Clip::Within(_) => new.map(|new| Clip::Within(new.into())),
                Clip::Outside(_) => new.map(|new| Clip::Outside(new.into())),
            };
            if let Some(clip) = layer.options.clip.take_if(|clip| clip.name() == old) {
                layer.options.clip = redirected(clip);
            }
        });
    }

    /// How the selected layer's page lies on the model: the layer's own placement if it is a label, or the scene's.
    pub(crate) fn label_placement_mut(&mut self) -> &mut Placement {
        let own = &mut self.layer_options.placement;
        if own.place.is_some() { own } else { &mut self.placement }
    }

    /// What gives that page.
    pub(crate) fn label_source(&self) -> &Source {
        let giver = self
            .page_layer
            .as_deref()
            .or(self.below.iter().find(|layer| !layer.source.covers_model()))
            .filter(|_| self.layer_options.placement.place.is_none());
        giver.map_or(&self.source, |layer| &layer.source)
    }

    /// Whether it has more than a lone layer with a page of its own.
    pub(crate) fn is_layered(&self) -> bool {
        !(self.below.is_empty() && self.above.is_empty() && self.page_layer.is_none())
    }
}

/// The layers whose areas clip the one with this `index`, directly or by clipping those, each with its clip.
pub(crate) fn clips_of(layers: &[Layer], index: usize) -> Result<Vec<(usize, &Clip)>> {
    let (mut clips, mut clipped) = (Vec::new(), index);
    while let Some(clip) = &layers[clipped].options.clip {
        let (name, setting) = (clip.name(), clip.setting());
        let mut named = (0..layers.len()).filter(|&other| layers[other].name() == name);
        clipped = match (named.next(), named.next()) {
            (Some(other), None) if other != index && clips.len() < layers.len() => other,
            (None, _) => {
                let names = crate::base::message::listed(layers.iter().map(Layer::name));
                return Err(Error::Invalid(format!(
                    "there is no layer called {name:?}; give {setting} one of {names}"
                )));
            }
            (_, Some(_)) => {
                return Err(Error::Invalid(format!(
                    "two layers are called {name:?}; rename one, so that {setting} names the other"
                )));
            }
            _ => {
                let own = layers[index].options.clip.as_ref().map_or(setting, Clip::setting);
                return Err(Error::Invalid(format!(
                    "its clips lead round in a circle, back to {name:?}; remove its {own}, or another of them"
                )));
            }
        };
        clips.push((clipped, clip));
    }
    Ok(clips)
}

/// The first fault among `layers`, with the index of the one that has it.
pub(super) fn fault(layers: &[Layer]) -> Option<(usize, Error)> {
    if layers.len() > MAX_LAYERS {
        let cause = format!(
            "a scene holds up to {MAX_LAYERS} layers, and this has {}; join or remove some",
            layers.len()
        );
        return Some((MAX_LAYERS, Error::Invalid(cause)));
    }
    // A name that is wrong is reported where it stands, and not on a layer whose clips lead to it.
    let is_known = |clip: &Clip| layers.iter().filter(|layer| layer.name() == clip.name()).count() == 1;
    let unknown = layers.iter().position(|layer| !layer.options.clip.as_ref().is_none_or(is_known));
    let own = |index: usize| Some((index, layers[index].check().and(clips_of(layers, index)).err()?));
    unknown.into_iter().chain(0..layers.len()).find_map(own)
}

/// How messages name a layer.
pub(crate) fn layer_title(index: usize, layer: &Layer) -> String {
    format!("layer {} ({:?})", index + 1, layer.name())
}
