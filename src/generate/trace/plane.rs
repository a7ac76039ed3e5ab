//! A single-channel image. The first pixel's centre is (0.5, 0.5), and reads outside clamp to the edge.

use glam::Vec2;
use multiversion::multiversion;
use rayon::prelude::*;

#[derive(Clone)]
pub(super) struct Plane {
    pub width: usize,
    pub height: usize,
    pub values: Vec<f32>,
}

impl Plane {
    /// `fill` gets each row's number and the row, all zero.
    pub fn from_rows(width: usize, height: usize, fill: impl Fn(usize, &mut [f32]) + Sync) -> Self {
        let mut values = zeros(width * height);
        for_each_row(&mut values, width, &fill);
        Self { width, height, values }
    }

    pub fn change(&mut self, change: impl Fn(f32) -> f32 + Sync) {
        for_each_row(&mut self.values, self.width, &|_, row| {
            row.iter_mut().for_each(|value| *value = change(*value));
        });
    }

    /// Combines pixel by pixel with a plane of the same size.
    pub fn combine(&mut self, other: &Self, combine: impl Fn(f32, f32) -> f32) {
        self.values.iter_mut().zip(&other.values).for_each(|(value, &other)| *value = combine(*value, other));
    }

    pub fn mean(&self) -> f32 {
        (self.values.iter().map(|&value| f64::from(value)).sum::<f64>() / self.values.len() as f64) as f32
    }

    pub fn row(&self, y: isize) -> &[f32] {
        &self.values[y.clamp(0, self.height as isize - 1) as usize * self.width..][..self.width]
    }

    /// Fills `out` from row `y`, starting at column `x`.
    pub fn copy_row(&self, x: isize, y: isize, out: &mut [f32]) {
        let row = self.row(y);
        let before = ((-x).max(0) as usize).min(out.len());
        let rest = &row[(x.max(0) as usize).min(self.width)..];
        let within = rest.len().min(out.len() - before);
        out[..before].fill(row[0]);
        out[before..before + within].copy_from_slice(&rest[..within]);
        out[before + within..].fill(row[self.width - 1]);
    }

    /// The index in `values` of the pixel nearest to a point.
    pub fn index(&self, at: Vec2) -> usize {
        (at.y as usize).min(self.height - 1) * self.width + (at.x as usize).min(self.width - 1)
    }

    /// Bilinear interpolation.
    pub fn sample(&self, at: Vec2) -> f32 {
        let (left, right, across) = neighbours(at.x, self.width);
        let (top, bottom, down) = neighbours(at.y, self.height);
        let along = |y: usize| {
            let (one, other) = (self.values[y * self.width + left], self.values[y * self.width + right]);
            one + across * (other - one)
        };
        let upper = along(top);
        upper + down * (along(bottom) - upper)
    }

    /// Row `y` of this plane enlarged `factor` times, bilinearly.
    pub fn enlarge_row(&self, y: usize, factor: usize, out: &mut [f32]) {
        self.enlarge_span(0, y, factor, out);
    }

    /// The same, from the enlarged plane's column `start`.
    pub fn enlarge_span(&self, start: usize, y: usize, factor: usize, out: &mut [f32]) {
        let shrink = 1.0 / factor as f32;
        let (top, bottom, down) = neighbours((y as f32 + 0.5) * shrink, self.height);
        let columns = [start, start + out.len()].map(|x| neighbours((x as f32 + 0.5) * shrink, self.width));
        let (first, last) = (columns[0].0, columns[1].1);
        let rows = self.row(top as isize)[first..=last].iter().zip(&self.row(bottom as isize)[first..]);
        let mixed: Vec<f32> = rows.map(|(upper, lower)| upper + down * (lower - upper)).collect();
        for (x, value) in (start as u32..).zip(out) {
            let (left, right, across) = neighbours((x as f32 + 0.5) * shrink, self.width);
            *value = mixed[left - first] + across * (mixed[right - first] - mixed[left - first]);
        }
    }

    /// Gaussian blur.
    pub fn blurred(&self, sigma: f32) -> Self {
        let radius = (3.0 * sigma).ceil() as isize;
        let bell = |offset: isize| (-0.5 * (offset as f32 / sigma).powi(2)).exp();
        let total: f32 = (-radius..=radius).map(bell).sum();
        let weights: Vec<f32> = (-radius..=radius).map(|offset| bell(offset) / total).collect();
        Self::from_rows(self.width, self.height, |y, row| {
            let (margin, width) = (radius as usize, self.width);
            let mut padded = vec![0.0; width + 2 * margin];
            for (offset, &weight) in (-radius..).zip(&weights) {
                add_scaled(&mut padded[margin..margin + width], self.row(y as isize + offset), weight);
            }
            let (first, last) = (padded[margin], padded[margin + width - 1]);
            padded[..margin].fill(first);
            padded[margin + width..].fill(last);
            for (offset, &weight) in weights.iter().enumerate() {
                add_scaled(row, &padded[offset..], weight);
            }
        })
    }

    /// 2 x 2 mean pooling.
    pub fn halved(&self) -> Self {
        self.pooled(|[a, b, c, d]| 0.25 * (a + b + c + d))
    }

    /// 2 x 2 max pooling.
    pub fn max_pooled(&self) -> Self {
        self.pooled(|[a, b, c, d]| a.max(b).max(c.max(d)))
    }

    /// A 3 x 3 maximum filter.
    pub fn dilated(&self) -> Self {
        Self::from_rows(self.width, self.height, |y, row| {
            let [above, here, below] = [-1, 0, 1].map(|step| self.row(y as isize + step));
            let columns: Vec<f32> = (0..self.width).map(|x| above[x].max(here[x]).max(below[x])).collect();
            for (x, value) in row.iter_mut().enumerate() {
                *value =
                    columns[x.saturating_sub(1)].max(columns[x]).max(columns[(x + 1).min(self.width - 1)]);
            }
        })
    }

    fn pooled(&self, pool: impl Fn([f32; 4]) -> f32 + Sync) -> Self {
        Self::from_rows(self.width.div_ceil(2), self.height.div_ceil(2), |y, row| {
            let (upper, lower) = (self.row(2 * y as isize), self.row(2 * y as isize + 1));
            for (x, value) in row.iter_mut().enumerate() {
                let (left, right) = (2 * x, (2 * x + 1).min(self.width - 1));
                *value = pool([upper[left], upper[right], lower[left], lower[right]]);
            }
        })
    }
}

/// Writes the zeros. Lazily zeroed pages would fault on the first read and again on the first write, and the
/// second fault stalls every thread.
pub(super) fn zeros<T: Clone + Default + Send>(count: usize) -> Vec<T> {
    rayon::iter::repeat_n(T::default(), count).with_min_len(1 << 16).collect()
}

// Not generic, so that rayon's machinery is compiled once.
fn for_each_row(values: &mut [f32], width: usize, work: &(dyn Fn(usize, &mut [f32]) + Sync)) {
    values.par_chunks_mut(width).enumerate().for_each(|(y, row)| work(y, row));
}

/// The pixels on either side of a coordinate, and the second one's weight.
#[inline]
fn neighbours(coordinate: f32, count: usize) -> (usize, usize, f32) {
    let from_centre = (coordinate - 0.5).max(0.0);
    let first = (from_centre as u32 as usize).min(count - 1);
    (first, (first + 1).min(count - 1), from_centre - first as u32 as f32)
}

#[multiversion(targets("x86_64+avx2"))]
fn add_scaled(sums: &mut [f32], values: &[f32], weight: f32) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += weight * value;
    }
}

/// The value with a `share` of the others below it, or zero if there are none. Reorders them.
pub(super) fn quantile(values: &mut [f32], share: f32) -> f32 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by(((share * values.len() as f32) as usize).min(last), f32::total_cmp).1
}
