//! A scene's file, whether it is saved, and its undo history.

use std::path::PathBuf;

use crate::scene::Scene;

const MAX_UNDO_STEPS: usize = 500;

pub struct Document {
    pub path: Option<PathBuf>,
    /// The scene as it was opened or last saved; `None` for recovered work, which has not been saved.
    saved: Option<Scene>,
    /// Oldest first. `states[current]` is the scene as of the last finished edit.
    states: Vec<Scene>,
    current: usize,
}

/// `scene` with the camera, the view and the selection of `now`. Changing those is not an edit, so undo leaves them alone.
fn with_camera_of(scene: &Scene, now: &Scene) -> Scene {
    let mut scene = Scene { camera: now.camera, view: now.view, ..scene.clone() };
    scene.select(now.selected());
    scene
}

impl Document {
    pub fn new(scene: &Scene, path: Option<PathBuf>, is_saved: bool) -> Self {
        Self { path, saved: is_saved.then(|| scene.clone()), states: vec![scene.clone()], current: 0 }
    }

    pub fn is_unsaved(&self, scene: &Scene) -> bool {
        self.saved.as_ref().is_none_or(|saved| with_camera_of(saved, scene) != *scene)
    }

    pub fn mark_saved(&mut self, scene: &Scene, path: PathBuf) {
        (self.saved, self.path) = (Some(scene.clone()), Some(path));
    }

    /// Makes one undo step of all that has changed since the last.
    pub fn finish_edit(&mut self, scene: &Scene) {
        if with_camera_of(&self.states[self.current], scene) != *scene {
            self.states.truncate(self.current + 1);
            self.states.drain(..self.states.len().saturating_sub(MAX_UNDO_STEPS));
            self.current = self.states.len();
            self.states.push(scene.clone());
        }
    }

    /// Whether there is a step back (-1) or forward (1).
    pub fn can_step(&self, step: isize) -> bool {
        self.current.checked_add_signed(step).is_some_and(|index| index < self.states.len())
    }

    /// Undoes (-1) or redoes (1).
    pub fn step(&mut self, scene: &mut Scene, step: isize) {
        self.finish_edit(scene);
        if self.can_step(step) {
            self.current = self.current.saturating_add_signed(step);
            let state = &self.states[self.current];
            // A camera that suits one mesh may be inside another.
            *scene = if state.model == scene.model { with_camera_of(state, scene) } else { state.clone() };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Example;

    #[test]
    fn undo_and_redo_walk_the_edits_and_leave_the_camera() {
        let mut scene = Example::Star.scene();
        let mut document = Document::new(&scene, None, true);
        scene.camera.zoom = 9.0;
        document.finish_edit(&scene);
        assert!(!document.is_unsaved(&scene) && !document.can_step(-1));
        for grid in [100, 200] {
            scene.grid = grid;
            document.finish_edit(&scene);
        }
        scene.grid = 300;
        for (step, grid) in [(-1, 200), (-1, 100), (1, 200), (-1, 100), (-1, 512), (-1, 512)] {
            document.step(&mut scene, step);
            assert_eq!(
                (scene.grid, scene.camera.zoom, document.is_unsaved(&scene)),
                (grid, 9.0, grid != 512)
            );
        }
        scene.tile = true;
        document.step(&mut scene, 1);
        assert!(scene.tile && scene.grid == 512, "a new edit ends what could be redone");
    }
}
