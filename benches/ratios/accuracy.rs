//! The error of baked normals, against f64 brute force.

use graver::Method;
use graver::export::Device;
use graver::gpu::Gpu;

use super::DRAWINGS;
use super::normal_error::{Errors, groove, measure};
use super::support::with;

pub fn table(gpu: &Gpu) {
    println!(
        "\n| method | mean | 99th percentile | pixels past 5° | seam |\n| --- | --- | --- | --- | --- |"
    );
    let device = Device::Gpu(gpu.clone());
    for method in [Method::Hybrid, Method::Exact, Method::Classic, Method::NormalMap] {
        let scenes =
            DRAWINGS.map(|(_, drawing)| with(&groove(drawing(256.0)), |scene| scene.method = method));
        let errors: Vec<Errors> = scenes
            .iter()
            .flat_map(|scene| [1.0, 16.0, 256.0].map(|zoom| measure(scene, &device, zoom, 0)))
            .collect();
        let worst = |figure: fn(&Errors) -> f64| errors.iter().map(figure).fold(0.0, f64::max);
        println!(
            "| `{method}` | {:.2}° | {:.2}° | {:.2}% | {:.2}° |",
            worst(|errors| errors.mean),
            worst(|errors| errors.p99),
            worst(|errors| errors.percent_past_5),
            worst(|errors| errors.seam)
        );
    }
}
