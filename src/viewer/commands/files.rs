//! What happens to a file that was chosen or dropped.

use std::path::PathBuf;

use super::{document, generate, label, layers, source};
use crate::base::files::FileKind;
use crate::export::{self, Device};
use crate::generate::field::FieldKind;
use crate::gpu::Renderer;
use crate::scene::{Model, Scene, Source};
use crate::viewer::state::file_purpose::Purpose;
use crate::viewer::state::{Leave, State, Tab};
use crate::viewer::task::Job;
use crate::{Profile, Result};

const SCREENSHOT_SAMPLES: u32 = 4;

pub fn use_file(state: &mut State, purpose: Purpose, path: PathBuf) -> Result<()> {
    let (scene, saved) = (&mut state.live.scene, format!("Saved {}", path.display()));
    match (purpose, FileKind::of(&path)) {
        (Purpose::Model, _) | (Purpose::Open, Some(FileKind::Model)) => {
            label::set_model(state, Model::File(path))
        }
        (Purpose::Environment, _) | (Purpose::Open, Some(FileKind::Environment)) => {
            scene.environment = Some(path)
        }
        (Purpose::Layer, _) => layers::add_drawing(state, path)?,
        (Purpose::BaseNormal, _) => scene.base_normal = Some(path),
        (Purpose::Open, Some(FileKind::Photograph)) => {
            state.recent.add(&path);
            state.tab = Tab::Generate;
            generate::trace(&mut state.generation, path);
        }
        (Purpose::GeneratorImage { draft, label, .. }, _) => {
            generate::set_image(&mut state.generation, draft, label, path)?;
        }
        (Purpose::Field, kind) => {
            let is_drawing = kind == Some(FileKind::Drawing);
            let field = if is_drawing { FieldKind::Drawing(path) } else { FieldKind::FlowMap(path) };
            generate::apply(state, generate::GenerateCommand::SetField(Some(field.into())));
        }
        (Purpose::LoadProfile, _) => scene.profile = Profile::open(&path)?,
        (Purpose::Open, Some(FileKind::Toml)) => match Profile::open(&path) {
            Ok(profile) => scene.profile = profile,
            Err(_) => document::request_leave(state, Leave::OpenScene(path)),
        },
        (Purpose::Open, Some(FileKind::FeatureMap)) => {
            // A feature map has its own cut, so only the material is kept.
            *scene = Scene { material: scene.material, ..Scene::for_input(&path)?.with_depth() };
            state.recent.add(&path);
        }
        (Purpose::Open, _) => {
            state.recent.add(&path);
            state.generation.cancel();
            source::replace(&mut state.live, Source::File(path));
        }
        (Purpose::SaveProfile, _) => state.status.report(scene.profile.save(&path).map(|()| saved)),
        (Purpose::SaveScene, _) => {
            scene.save(&path)?;
            state.recent.add(&path);
            state.document.mark_saved(scene, path);
            state.status.report(Ok(saved));
        }
        (Purpose::Screenshot, _) => {
            let (gpu, engraving, size) =
                (state.gpu.clone(), state.live.engraving.clone(), state.picture_size.into());
            state.writes.push(Job::start(&state.context, "Saving", move |_| {
                let picture = Renderer::new(&gpu).picture(&engraving, size, SCREENSHOT_SAMPLES)?;
                export::save_picture(&picture, &path).map(|()| saved)
            }));
        }
        (Purpose::Export(kind, _), _) => {
            let (mut engraving, scene) = (state.live.engraving.clone(), scene.clone());
            let (options, device) = (state.export_options, Device::Gpu(state.gpu.clone()));
            state.writes.push(Job::start(&state.context, "Exporting", move |progress| {
                // The engraving may not include the last edit yet.
                engraving.update_with_progress(scene, progress)?;
                options.save(kind, &engraving, &device, &path, progress)
            }));
        }
    }
    Ok(())
}
