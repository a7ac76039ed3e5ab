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
mod filtering;
mod materials;
mod models;
mod relief;
mod scenes;
mod support;
mod twin;
mod window;
