//! What a file is asked for, and which files suit that.

use std::path::PathBuf;

use super::exports::ExportKind;
use crate::base::files::{FileKind, has_extension};

/// The formats that are offered for a normal map or a flow map.
const VECTOR_MAP_EXTENSIONS: &[&str] = &["png", "jpg", "jpeg", "exr"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Whatever its extension says it is.
    Open,
    /// A drawing for a new layer.
    Layer,
    Model,
    BaseNormal,
    Environment,
    Field,
    /// For the image control with this label, in the panel of the draft with this index.
    GeneratorImage {
        draft: usize,
        label: &'static str,
        title: &'static str,
    },
    LoadProfile,
    SaveProfile,
    SaveScene,
    Screenshot,
    /// With the name to suggest.
    Export(ExportKind, &'static str),
}

/// What a file dialog shows.
pub struct Prompt {
    pub title: &'static str,
    pub extensions: Vec<&'static str>,
    /// The name to suggest, if the file is to be written.
    pub file_name: Option<&'static str>,
}

impl Purpose {
    pub fn prompt(self) -> Prompt {
        use FileKind::*;
        let open = |title, kinds: &[FileKind], others: &[&'static str]| {
            let extensions = kinds.iter().flat_map(|kind| kind.extensions()).chain(others).copied().collect();
            Prompt { title, extensions, file_name: None }
        };
        let save = |title, name: &'static str| Prompt {
            title,
            extensions: name.rsplit('.').take(1).collect(),
            file_name: Some(name),
        };
        match self {
            Self::Open => open(
                "Open a drawing, photograph, scene or model",
                &[Drawing, Toml, FeatureMap, Model, Photograph],
                &[],
            ),
            Self::Layer => open("Add a drawing as a layer", &[Drawing], &[]),
            Self::Model => open("Open a model", &[Model], &[]),
            Self::BaseNormal => open("Open a normal map", &[], VECTOR_MAP_EXTENSIONS),
            Self::Environment => open("Open an environment", &[Environment], &[]),
            Self::Field => open("Open a drawing or a flow map", &[Drawing], VECTOR_MAP_EXTENSIONS),
            Self::GeneratorImage { title, .. } => open(title, &[Photograph], &[]),
            Self::LoadProfile => open("Open a profile", &[Toml], &[]),
            Self::SaveProfile => save("Save the profile", "profile.toml"),
            Self::SaveScene => save("Save the scene", "scene.toml"),
            Self::Screenshot => save("Save a screenshot", "screenshot.png"),
            Self::Export(kind, name) => save(kind.name().trim_end_matches('…'), name),
        }
    }

    /// Completes the path of a file to write: adds the suggested name to a folder, or a missing extension.
    pub fn completed(self, path: PathBuf) -> PathBuf {
        let Prompt { extensions, file_name, .. } = self.prompt();
        match file_name {
            Some(name) if path.to_string_lossy().ends_with(std::path::is_separator) => path.join(name),
            Some(_) if !has_extension(&path, &extensions) => path.with_added_extension(extensions[0]),
            _ => path,
        }
    }
}
