//! Graver as its users meet it: the library, the command and the real window. All need an adapter.

mod accuracy;
mod command;
mod desktop;
mod drawings;
mod filtering;
mod models;
mod relief;
mod support;
mod twin;
mod window;
