//! The decoder for WebGL 2.

use super::embedded::Embedded;

const HEADER: &str = "\
#version 300 es
// Graver's decoder, from `graver shader --lang glsl-es`. Do not edit it.
//
// Defining GRAVER_NO_X turns off the switch GRAVER_X, and GRAVER_USE_X turns on one that is off. With
// GRAVER_OWN_BINDINGS it has no textures and no main, and you define the functions that it only declares.
precision highp float;
precision highp int;
";

pub(super) fn source(decoder: &Embedded) -> String {
    let Embedded { declarations, uniforms, loads, on_page, functions, example } = decoder;
    let heads = loads.iter().chain([on_page]).filter_map(|function| function.split_once(" {\n"));
    let (heads, loads) = (String::from_iter(heads.map(|(head, _)| format!("{head};\n"))), loads.concat());
    format!(
        "{HEADER}\n{declarations}\n#ifdef GRAVER_OWN_BINDINGS\nuniform GraverParams graver_params;\n{heads}\
         #else\n{uniforms}{loads}{on_page}#endif\n\n{functions}#ifndef GRAVER_OWN_BINDINGS\n{example}#endif\n"
    )
}
