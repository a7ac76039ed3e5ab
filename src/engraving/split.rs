//! Makes a layer of each part of a drawing.

use super::Engraving;
use crate::scene::{Layer, Scene};
use crate::{Error, Result, Setting};

/// What tells the parts of a drawing apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// Its own layers.
    Layers,
    /// The colours of its strokes and fills.
    Colours,
}

named_choices!(Split, "way to split", { Layers => "layers", Colours => "colours" });

impl Engraving {
    /// The scene with a layer for each part of the selected layer's drawing, in place of that layer.
    ///
    /// # Errors
    /// If the drawing has fewer than two parts, or more than the scene has room for.
    pub fn scene_split_by(&self, split: Split) -> Result<Scene> {
        let (mut scene, drawing) = (self.scene.clone(), self.source_network());
        let (whole, mut layers, selected) = (scene.layer(), scene.layers(), scene.selected());
        let part = |name: String, change: &dyn Fn(&mut Layer)| {
            let mut part = whole.clone();
            part.options.name = Some(name);
            change(&mut part);
            part
        };
        let mut parts: Vec<Layer> = match split {
            Split::Layers => {
                let is_read =
                    |name: &&String| whole.import.layers.is_empty() || whole.import.layers.contains(name);
                let names = drawing.layer_names().iter().filter(is_read);
                names
                    .map(|name| part(name.clone(), &|part| part.import.layers = vec![name.clone()]))
                    .collect()
            }
            Split::Colours => {
                let colours = drawing.colours().iter().filter(|_| whole.interpretation.colour.is_none());
                colours
                    .map(|&colour| {
                        part(colour.to_string(), &|part| part.interpretation.colour = Some(colour))
                    })
                    .collect()
            }
        };
        let room = Scene::MAX_LAYERS + 1 - layers.len();
        if !(2..=room).contains(&parts.len()) {
            let count =
                if parts.len() < 2 { "fewer than two".to_owned() } else { format!("more than {room}") };
            return Err(Error::Invalid(format!(
                "{} has {count} {split} to split it by; leave out {}, or use the other way",
                whole.source,
                Setting::Split
            )));
        }
        // What was drawn by hand stays once, with the first part.
        for Layer { edits, .. } in &mut parts[1..] {
            (edits.drawn, edits.shapes) = Default::default();
        }
        let first_name = parts[0].name();
        layers.splice(selected..=selected, parts);
        scene.set_layers(layers, selected);
        scene.redirect_clips(&whole.name(), Some(&first_name));
        Ok(scene)
    }
}
