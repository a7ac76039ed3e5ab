//! Graver as its users meet it: the library, the command and the real window. All need an adapter.

mod accuracy;
mod bakes;
mod command;
mod desktop;
mod drawings;
mod edits;
mod embedding;
mod exports;
mod feature_maps;
mod fibres;
mod fields;
mod filtering;
mod generated;
mod grain;
mod materials;
mod models;
mod photographs;
mod relief;
mod scenes;
mod streamlines;
mod support;
mod trace;
mod twin;
mod window;
