//! The Cholesky factorisation A = L L^T of a small symmetric matrix.

/// L, which is lower triangular.
#[derive(Clone, Debug, Default)]
pub struct Cholesky {
    size: usize,
    /// Row by row, with zeros above the diagonal.
    factor: Vec<f64>,
}

impl Cholesky {
    /// Reads A from `entry(row, column)`, on and below the diagonal. Rounding can take all of a small pivot, so the
    /// square of each is held at `least_pivot(row)` or more.
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> f64, least_pivot: impl Fn(usize) -> f64) -> Self {
        let mut factor = vec![0.0; size * size];
        for row in 0..size {
            for column in 0..=row {
                let earlier: f64 =
                    (0..column).map(|k| factor[row * size + k] * factor[column * size + k]).sum();
                let rest = entry(row, column) - earlier;
                factor[row * size + column] = if row == column {
                    rest.max(least_pivot(row)).sqrt()
                } else {
                    rest / factor[column * size + column]
                };
            }
        }
        Self { size, factor }
    }

    /// A whole row of L.
    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.factor[row * self.size..][..self.size]
    }

    /// Turns b into L^-1 b, and returns its squared length, which is b.A^-1.b.
    #[inline]
    pub fn whiten(&self, b: &mut [f64]) -> f64 {
        for index in 0..self.size {
            let row = self.row(index);
            let earlier: f64 = row[..index].iter().zip(&*b).map(|(entry, solved)| entry * solved).sum();
            b[index] = (b[index] - earlier) / row[index];
        }
        b.iter().map(|value| value * value).sum()
    }

    /// L^-1, row by row.
    pub fn inverse(&self) -> Vec<f64> {
        let (size, mut inverse) = (self.size, vec![0.0; self.factor.len()]);
        for index in 0..size {
            let row = self.row(index);
            for column in 0..=index {
                let earlier: f64 = (column..index).map(|k| row[k] * inverse[k * size + column]).sum();
                inverse[index * size + column] = (f64::from(index == column) - earlier) / row[index];
            }
        }
        inverse
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pascals_matrix_has_the_binomial_coefficients_as_its_factor() {
        let pascal = [[1.0, 1.0, 1.0], [1.0, 2.0, 3.0], [1.0, 3.0, 6.0]];
        let found = Cholesky::new(3, |row, column| 4.0 * pascal[row][column], |_| 0.0);
        assert_eq!([0, 1, 2].map(|row| found.row(row)), [[2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [2.0, 4.0, 2.0]]);
        assert_eq!(found.inverse(), [0.5, 0.0, 0.0, -0.5, 0.5, 0.0, 0.5, -1.0, 0.5]);
        assert_eq!(found.whiten(&mut [2.0, 0.0, 0.0]), 3.0);
    }

    #[test]
    fn a_singular_matrix_gets_the_least_pivot() {
        assert_eq!(Cholesky::new(2, |_, _| 1.0, |_| 0.25).row(1), [1.0, 0.5]);
    }
}
