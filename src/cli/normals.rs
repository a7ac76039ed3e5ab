//! `graver normals`

use std::path::PathBuf;

use graver::export::check_output;
use graver::generate::command::list;
use graver::generate::normals::{Map, Photographs};
use graver::{Result, require_extension};

#[derive(clap::Args)]
pub struct Arguments {
    /// Three or more, from one place and each under another light
    #[arg(value_name = "PHOTO", required = true)]
    photographs: Vec<PathBuf>,
    /// Toward each one's light in turn, with +X right, +Y up and +Z toward the camera
    #[arg(long, value_name = "X,Y,Z", value_parser = list::<f64, 3>, allow_hyphen_values = true, required_unless_present = "ball")]
    light: Vec<[f64; 3]>,
    /// Read the lights from a mirror ball with this centre and radius, in pixels
    #[arg(long, value_name = "X,Y,R", value_parser = list::<f64, 3>, conflicts_with = "light")]
    ball: Option<[f64; 3]>,
    /// The normal map to write, as a PNG
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Also write the colour without its shading
    #[arg(long, value_name = "FILE")]
    colour: Option<PathBuf>,
    /// Also write the height
    #[arg(long, value_name = "FILE")]
    height: Option<PathBuf>,
    /// Also write the curvature, for graver trace
    #[arg(long, value_name = "FILE")]
    curvature: Option<PathBuf>,
}

pub fn run(
    Arguments { photographs, light, ball, output, colour, height, curvature }: Arguments,
) -> Result<()> {
    let outputs = [
        (Map::Normal, Some(output)),
        (Map::Colour, colour),
        (Map::Height, height),
        (Map::Curvature, curvature),
    ];
    let outputs = Vec::from_iter(outputs.into_iter().filter_map(|(map, path)| Some((map, path?))));
    outputs
        .iter()
        .try_for_each(|(_, path)| require_extension(path, &["png"]).and(check_output(path, &photographs)))?;
    let photographs = Photographs::open(&photographs)?;
    let lights = ball.map_or(Ok(light), |ball| photographs.lights_from_ball(ball))?;
    let measured = super::progress::with_bar("Solving", |progress| photographs.solve(&lights, progress))?;
    outputs.iter().try_for_each(|(map, path)| measured.save(*map, path))
}
