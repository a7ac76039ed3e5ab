//! Solves a sparse, symmetric, positive definite system: an AMD ordering, then QDLDL's factorisation.

use glam::DVec2;

/// `(row, column, value)`. It stands for its mirror image too, and entries at one place add up.
pub(crate) type Entry = (u32, u32, f64);

/// Compressed columns.
struct Matrix {
    starts: Vec<usize>,
    rows: Vec<usize>,
    values: Vec<f64>,
}

impl Matrix {
    /// The upper triangle, with each index at its `rank`.
    fn upper(size: usize, entries: &[Entry], rank: impl Fn(u32) -> usize) -> Self {
        let place = |&(row, column, _): &Entry| (rank(row).min(rank(column)), rank(row).max(rank(column)));
        // A counting sort by column leaves only a few entries to sort in each.
        let mut ends = vec![0; size + 1];
        entries.iter().for_each(|entry| ends[place(entry).1 + 1] += 1);
        (0..size).for_each(|column| ends[column + 1] += ends[column]);
        let mut sorted = vec![(0, 0.0); entries.len()];
        for entry in entries {
            let (row, column) = place(entry);
            sorted[ends[column]] = (row, entry.2);
            ends[column] += 1;
        }
        let (mut matrix, mut start) = (Self { starts: vec![0], rows: Vec::new(), values: Vec::new() }, 0);
        for &end in &ends[..size] {
            let column = &mut sorted[std::mem::replace(&mut start, end)..end];
            column.sort_unstable_by_key(|entry| entry.0);
            for same in column.chunk_by(|one, other| one.0 == other.0) {
                matrix.rows.push(same[0].0);
                matrix.values.push(same.iter().map(|entry| entry.1).sum());
            }
            matrix.starts.push(matrix.rows.len());
        }
        matrix
    }
}

pub(crate) struct Cholesky {
    /// Where each unknown comes in the order of elimination.
    ranks: Vec<usize>,
    lower: Matrix,
    inverse_diagonal: Vec<f64>,
}

impl Cholesky {
    /// `None` if the matrix is not positive definite.
    pub fn new(size: usize, entries: &[Entry]) -> Option<Self> {
        let Matrix { starts, rows, .. } = Matrix::upper(size, entries, |index| index as usize);
        let (_, ranks, _) = amd::order(size, &starts, &rows, &amd::Control::default()).ok()?;
        let Matrix { starts, rows, values } = Matrix::upper(size, entries, |index| ranks[index as usize]);
        let (mut work, mut counts, mut tree) = (vec![0; 3 * size], vec![0; size], vec![None; size]);
        let count = ldl::etree(size, &starts, &rows, &mut work, &mut counts, &mut tree).ok()?;
        let mut lower = Matrix { starts: vec![0; size + 1], rows: vec![0; count], values: vec![0.0; count] };
        let [mut diagonal, mut inverse_diagonal, mut floats] = [(); 3].map(|()| vec![0.0; size]);
        let positive_pivots = ldl::factor(
            size,
            &starts,
            &rows,
            &values,
            &mut lower.starts,
            &mut lower.rows,
            &mut lower.values,
            &mut diagonal,
            &mut inverse_diagonal,
            &counts,
            &tree,
            &mut vec![ldl::Marker::Unused; size],
            &mut work,
            &mut floats,
        );
        (positive_pivots == Ok(size)).then_some(Self { ranks, lower, inverse_diagonal })
    }

    /// Solves for x and y apart.
    pub fn solve(&self, right_side: &[DVec2]) -> Vec<DVec2> {
        let (size, Matrix { starts, rows, values }) = (self.ranks.len(), &self.lower);
        let along = |axis: usize| {
            let mut ordered = vec![0.0; size];
            self.ranks.iter().zip(right_side).for_each(|(&rank, value)| ordered[rank] = value[axis]);
            ldl::solve(size, starts, rows, values, &self.inverse_diagonal, &mut ordered);
            ordered
        };
        let (x, y) = rayon::join(|| along(0), || along(1));
        self.ranks.iter().map(|&rank| DVec2::new(x[rank], y[rank])).collect()
    }
}
