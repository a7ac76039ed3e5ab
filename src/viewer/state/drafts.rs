//! The settings in the Generate tab: one draft for each generator.

use kurbo::Size;

use crate::generate::Recipe;
use crate::generate::field::{FieldKind, FieldRecipe};
use crate::generate::recipe::Look;
use crate::generate::streamlines::Guide;
use crate::generate::surface::MaskRecipe;

pub struct Draft {
    pub recipe: Recipe,
    /// The index of the preset that was chosen last.
    pub preset: usize,
}

pub struct Drafts {
    /// In the order of the tab.
    pub all: Vec<Draft>,
    pub selected: usize,
    pub seed: u32,
    /// Whether the generators that can cover the model do, and what they keep off.
    pub is_on_model: bool,
    pub mask: MaskRecipe,
}

impl Default for Drafts {
    fn default() -> Self {
        let mut recipes = Recipe::all();
        recipes.sort_by_key(|recipe| recipe.about().tab_position);
        let draft = |recipe: Recipe| {
            let preset = recipe.about().first_preset;
            Draft {
                recipe: recipe.presets().into_iter().nth(preset).map_or(recipe, |preset| preset.recipe),
                preset,
            }
        };
        Self {
            all: recipes.into_iter().map(draft).collect(),
            selected: 0,
            seed: 0,
            is_on_model: false,
            mask: MaskRecipe::default(),
        }
    }
}

impl Drafts {
    pub fn recipe(&self) -> &Recipe {
        &self.all[self.selected].recipe
    }

    pub fn recipe_mut(&mut self) -> &mut Recipe {
        &mut self.all[self.selected].recipe
    }

    /// Whether the selected generator traces a photograph.
    pub fn is_tracer(&self) -> bool {
        self.recipe().photograph().is_some()
    }

    pub fn can_run(&self) -> bool {
        self.recipe().photograph().is_none_or(|path| !path.as_os_str().is_empty())
    }

    /// Selects the generator of `recipe`, and gives it these settings.
    pub fn load(&mut self, recipe: Recipe, seed: u32) {
        (self.selected, self.seed) = (self.index_of(&recipe), seed);
        *self.recipe_mut() = recipe;
    }

    /// `None` is for a page.
    pub fn load_mask(&mut self, mask: Option<&MaskRecipe>) {
        self.is_on_model = mask.is_some();
        mask.into_iter().for_each(|mask| self.mask.clone_from(mask));
    }

    /// `None` if the selected generator is to fill a page.
    pub fn model_mask(&self) -> Option<&MaskRecipe> {
        (self.is_on_model && self.recipe().about().grows_on_model).then_some(&self.mask)
    }

    /// Replaces a field that is only for a page if the generator is on the model, and the other way round.
    pub fn suit_field(&mut self) {
        let is_on_model = self.model_mask().is_some();
        if let Some(field) = self.recipe().field().filter(|field| !field.kind.can_lie_on(is_on_model)) {
            let kind = if is_on_model { FieldKind::Curvature } else { FieldKind::default() };
            self.set_field(Some(FieldRecipe { symmetry: field.symmetry, ..kind.into() }));
        }
    }

    pub fn choose_preset(&mut self, index: usize) {
        if let Some(preset) = self.recipe().presets().into_iter().nth(index) {
            self.all[self.selected] = Draft { recipe: preset.recipe, preset: index };
        }
    }

    /// The look of the preset that was chosen last for the generator of `recipe`.
    pub fn preset_look(&self, recipe: &Recipe) -> Option<Look> {
        recipe.presets().into_iter().nth(self.all[self.index_of(recipe)].preset)?.look
    }

    pub fn set_field(&mut self, field: Option<FieldRecipe>) {
        let fibres = self.all.iter().find_map(|draft| match &draft.recipe {
            Recipe::Fibres(model) => Some(Guide::from((**model).clone())),
            _ => None,
        });
        match (self.recipe_mut(), field, fibres) {
            // Streamlines with no field follow the fibres that the Fibres panel describes.
            (Recipe::Streamlines(recipe), None, Some(fibres)) => recipe.guide = fibres,
            (recipe, field, _) => recipe.set_field(field),
        }
    }

    /// The page that the field is drawn on.
    pub fn field_page(&self, scene_page: Size) -> Size {
        self.recipe().field_page().unwrap_or(scene_page)
    }

    fn index_of(&self, recipe: &Recipe) -> usize {
        let index = self.all.iter().position(|draft| draft.recipe.is_same_generator(recipe));
        index.expect("every generator has a draft")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Material;

    #[test]
    fn presets_name_real_materials_and_keep_the_tiling() {
        for Draft { mut recipe, .. } in Drafts::default().all {
            recipe.tile_mut().into_iter().for_each(|tile| *tile = true);
            for preset in recipe.presets() {
                assert!(
                    preset.look.is_none_or(|look| look.material.parse::<Material>().is_ok()),
                    "{}",
                    preset.name
                );
                assert_eq!(preset.recipe.tiles(), recipe.tiles(), "{}", preset.name);
            }
        }
    }
}
