//! What becomes of the extensions that a file declares.

use super::schema::Root;
use crate::base::message::{Outcome, Warnings, listed};

/// Those that change the shape, and are read.
const READ: [&str; 6] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "KHR_draco_mesh_compression",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
];

/// Vendors name extensions by their subject. These subjects change the look, and are not read.
const LOOK: [&str; 7] = ["light", "environment", "technique", "shader", "blend", "outline", "variants"];

/// Materials and textures warn for themselves, and the other subjects do not show in a still model.
const HARMLESS: [&str; 20] = [
    "material",
    "texture",
    "anim",
    "articulation",
    "audio",
    "behavior",
    "camera",
    "colli",
    "features",
    "hoverability",
    "interactivity",
    "lod",
    "manifold",
    "metadata",
    "physics",
    "restart",
    "selectability",
    "spring",
    "vrm",
    "xmp",
];

/// Refuses a file that requires an extension which may change its shape and is not read.
pub(super) fn check(root: &Root, warnings: &mut Warnings) -> Outcome<()> {
    let is_about = |name: &str, subjects: &[&str]| {
        name.to_ascii_lowercase()
            .split('_')
            .any(|word| subjects.iter().any(|subject| word.starts_with(subject)))
    };
    let is_unknown = |name: &&String| {
        !READ.contains(&name.as_str()) && !is_about(name, &LOOK) && !is_about(name, &HARMLESS)
    };
    let unknown = listed(root.extensions_required.iter().filter(is_unknown));
    if !unknown.is_empty() {
        return Err(format!("it requires {unknown}, which is not supported; export it again without that"));
    }
    let declared = root.extensions_used.iter().chain(&root.extensions_required);
    let unseen: std::collections::BTreeSet<_> = declared.filter(|name| is_about(name, &LOOK)).collect();
    if !unseen.is_empty() {
        warnings.add(format!("it is shown without {}", listed(unseen)));
    }
    Ok(())
}
