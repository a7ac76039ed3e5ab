//! The readers of models, checked against closed forms.

mod compressed;
mod gltf_looks;
mod gltf_shapes;
mod mutations;
mod obj;
mod ply;
mod support;
mod threemf;
