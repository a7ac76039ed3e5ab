//! One number for each pixel.

use rayon::prelude::*;

pub(super) struct Plane {
    pub width: usize,
    pub height: usize,
    pub values: Vec<f32>,
}

impl Plane {
    pub fn from_fn(width: usize, height: usize, value: impl Fn(usize, usize) -> f32 + Sync) -> Self {
        let mut values = vec![0.0; width * height];
        values.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            row.iter_mut().enumerate().for_each(|(x, stored)| *stored = value(x, y));
        });
        Self { width, height, values }
    }

    /// The means of `value` over a grid of `width` by `height`, in cells of about `factor` a side.
    pub fn reduced(
        width: usize,
        height: usize,
        factor: f64,
        value: impl Fn(usize, usize) -> f32 + Sync,
    ) -> Self {
        if factor <= 1.0 {
            return Self::from_fn(width, height, value);
        }
        let [columns, rows] = [width, height].map(|side| (side as f64 / factor).ceil() as usize);
        Self::from_fn(columns, rows, |column, row| {
            let of_row =
                |y| shares(column, columns, width).map(|(x, share)| share * value(x, y)).sum::<f32>();
            shares(row, rows, height).map(|(y, share)| share * of_row(y)).sum()
        })
    }

    pub fn at(&self, x: usize, y: usize) -> f32 {
        self.values[y * self.width + x]
    }

    /// The indices of the pixels within `radius` along both axes.
    pub fn around(&self, x: usize, y: usize, radius: usize) -> impl Iterator<Item = usize> {
        let span =
            move |centre: usize, size: usize| centre.saturating_sub(radius)..size.min(centre + radius + 1);
        span(y, self.height)
            .flat_map(move |row| span(x, self.width).map(move |column| row * self.width + column))
    }
}

/// The pixels under one of `cells` that span `pixels`, each with the share of the cell that it covers.
fn shares(cell: usize, cells: usize, pixels: usize) -> impl Iterator<Item = (usize, f32)> {
    // In units of 1 / cells of a pixel.
    let (start, end) = (cell * pixels, (cell + 1) * pixels);
    let overlap = move |pixel: usize| end.min((pixel + 1) * cells) - start.max(pixel * cells);
    (start / cells..end.div_ceil(cells)).map(move |pixel| (pixel, overlap(pixel) as f32 / pixels as f32))
}
