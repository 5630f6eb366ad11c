//! A function of a node and of a rate q, as a table on which arithmetic runs in vectors.

use stickbreak_increments::Complex;
use stickbreak_random::{Kernel, LANES, Real, Vector};

use super::split::Split;

/// Complex numbers, with a row for each node of a contour and a column for each q.
///
/// Columns are worked on [`LANES`] at a time, so a multiple of that wastes nothing.
#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    columns: usize,
    /// Row by row, and within a row block by block: [`LANES`] real parts, then as many imaginary.
    pub(super) parts: Vec<f64>,
}

/// The numbers in one block of a row.
const BLOCK: usize = 2 * LANES;

impl Sheet {
    /// A sheet of zeros, with at least one column.
    pub(crate) fn zeros(rows: usize, columns: usize) -> Self {
        Self { columns, parts: vec![0.0; rows * columns.div_ceil(LANES) * BLOCK] }
    }

    /// A sheet whose rows are all `row`.
    pub(crate) fn repeating(row: &[Complex], rows: usize) -> Self {
        Self { columns: row.len(), parts: split(row).repeat(rows) }
    }

    pub(crate) fn rows(&self) -> usize {
        self.parts.len() / self.stride()
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    /// The numbers in one row of `parts`.
    pub(super) fn stride(&self) -> usize {
        self.columns.div_ceil(LANES) * BLOCK
    }

    /// A copy of the first rows, or of all if there are fewer.
    pub(crate) fn head(&self, rows: usize) -> Self {
        let parts = self.parts[..rows.min(self.rows()) * self.stride()].to_vec();
        Self { columns: self.columns, parts }
    }

    /// A copy of these rows.
    pub(crate) fn slice(&self, rows: std::ops::Range<usize>) -> Self {
        let parts = self.parts[rows.start * self.stride()..rows.end * self.stride()].to_vec();
        Self { columns: self.columns, parts }
    }

    /// Adds the rows of a sheet with as many columns.
    pub(crate) fn append(&mut self, other: &Self) {
        self.parts.extend(&other.parts);
    }

    pub(crate) fn row(&self, row: usize) -> Vec<Complex> {
        join(&self.parts[row * self.stride()..][..self.stride()], self.columns)
    }

    /// The largest real or imaginary part in size. It is NaN if any is.
    pub(crate) fn largest(&self) -> f64 {
        // The bits of a size are in the order of its value, with NaN on top.
        f64::from_bits(self.parts.iter().map(|part| part.abs().to_bits()).max().unwrap_or(0))
    }

    /// exp(z) of every entry.
    pub(crate) fn exp(self) -> Self {
        self.update(Exp, Operand::None)
    }

    /// exp(-z) of every entry.
    pub(crate) fn exp_of_negative(self) -> Self {
        self.update(ExpOfNegative, Operand::None)
    }

    /// 1 - exp(-z) of every entry, without cancellation.
    pub(crate) fn one_minus_exp_of_negative(self) -> Self {
        self.update(OneMinusExpOfNegative, Operand::None)
    }

    /// The principal logarithm of every entry.
    pub(crate) fn ln(self) -> Self {
        self.update(Ln, Operand::None)
    }

    /// The sum, entry by entry.
    pub(crate) fn plus(self, other: Operand<'_>) -> Self {
        self.update(Plus, other)
    }

    /// Adds a sheet with the same columns. Rows that either lacks are 0.
    pub(crate) fn add(&mut self, other: &Self) {
        self.parts.resize(self.parts.len().max(other.parts.len()), 0.0);
        self.parts.iter_mut().zip(&other.parts).for_each(|(part, other)| *part += other);
    }

    /// The difference, entry by entry.
    pub(crate) fn minus(self, other: Operand<'_>) -> Self {
        self.update(Minus, other)
    }

    /// The product, entry by entry.
    pub(crate) fn times(self, other: Operand<'_>) -> Self {
        self.update(Times, other)
    }

    /// The quotient, entry by entry.
    pub(crate) fn over(self, other: Operand<'_>) -> Self {
        self.update(Over, other)
    }

    /// 1/z of every entry.
    pub(crate) fn recip(self) -> Self {
        self.update(Recip, Operand::None)
    }

    /// For each column, the sum of weight times entry, over the rows that have a weight.
    pub(crate) fn sum_rows(&self, weights: &[Complex]) -> Vec<Complex> {
        join(&SumRows { sheet: self, weights }.dispatch(), self.columns)
    }

    /// For each row, the sum of weight times entry over the columns.
    pub(crate) fn sum_columns(&self, weights: &[Complex]) -> Vec<Complex> {
        let term = |(entry, weight): (Complex, &Complex)| entry * weight;
        (0..self.rows()).map(|row| self.row(row).into_iter().zip(weights).map(term).sum()).collect()
    }

    fn update(mut self, operation: impl Operation, other: Operand<'_>) -> Self {
        Update { sheet: &mut self, operation, other }.dispatch();
        self
    }
}

/// The second operand of arithmetic on a sheet. It may have more rows than the sheet.
#[derive(Clone, Copy)]
pub(crate) enum Operand<'a> {
    /// Zero.
    None,
    /// One number for each row.
    Rows(&'a [Complex]),
    /// One number for each column.
    Columns(&'a [Complex]),
    /// One number for each entry.
    Entries(&'a Sheet),
}

/// One row in blocks. Spare lanes repeat the last column, so that they hold a valid number.
fn split(row: &[Complex]) -> Vec<f64> {
    let part = |index: usize| {
        let value = row[(index / BLOCK * LANES + index % LANES).min(row.len() - 1)];
        if index % BLOCK < LANES { value.re } else { value.im }
    };
    (0..row.len().div_ceil(LANES) * BLOCK).map(part).collect()
}

fn join(parts: &[f64], columns: usize) -> Vec<Complex> {
    let starts = (0..columns).map(|column| column / LANES * BLOCK + column % LANES);
    starts.map(|start| Complex::new(parts[start], parts[start + LANES])).collect()
}

#[inline(always)]
pub(super) fn load<V: Vector>(zero: V, parts: &[f64], start: usize) -> Split<V> {
    Split { re: zero.load(parts, start), im: zero.load(parts, start + LANES) }
}

#[inline(always)]
pub(super) fn store<V: Vector>(value: Split<V>, parts: &mut [f64], start: usize) {
    value.re.store(parts, start);
    value.im.store(parts, start + LANES);
}

trait Operation {
    fn apply<R: Real>(&self, entry: Split<R>, other: Split<R>) -> Split<R>;
}

macro_rules! operations {
    ($($name:ident: |$entry:ident, $other:pat_param| $value:expr;)*) => {$(
        struct $name;
        impl Operation for $name {
            #[inline(always)]
            fn apply<R: Real>(&self, $entry: Split<R>, $other: Split<R>) -> Split<R> {
                $value
            }
        }
    )*};
}

operations! {
    Exp: |entry, _| entry.exp();
    ExpOfNegative: |entry, zero| (zero - entry).exp();
    OneMinusExpOfNegative: |entry, zero| zero - (zero - entry).exp_m1();
    Ln: |entry, _| entry.ln();
    Recip: |entry, _| entry.recip();
    Plus: |entry, other| entry + other;
    Minus: |entry, other| entry - other;
    Times: |entry, other| entry * other;
    Over: |entry, other| entry * other.recip();
}

struct Update<'a, O> {
    sheet: &'a mut Sheet,
    operation: O,
    other: Operand<'a>,
}

impl<O: Operation> Kernel for Update<'_, O> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let stride = self.sheet.stride();
        let columns = if let Operand::Columns(row) = self.other { split(row) } else { Vec::new() };
        for (row, parts) in self.sheet.parts.chunks_exact_mut(stride).enumerate() {
            for start in (0..stride).step_by(BLOCK) {
                let other = match self.other {
                    Operand::None => Split { re: zero, im: zero },
                    Operand::Rows(values) => Split::splat(zero, values[row]),
                    Operand::Columns(_) => load(zero, &columns, start),
                    Operand::Entries(sheet) => load(zero, &sheet.parts, row * stride + start),
                };
                store(self.operation.apply(load(zero, parts, start), other), parts, start);
            }
        }
    }
}

struct SumRows<'a> {
    sheet: &'a Sheet,
    weights: &'a [Complex],
}

impl Kernel for SumRows<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> Vec<f64> {
        let stride = self.sheet.stride();
        let mut sums = vec![0.0; stride];
        for start in (0..stride).step_by(BLOCK) {
            let mut sum = Split { re: zero, im: zero };
            for (parts, &weight) in self.sheet.parts.chunks_exact(stride).zip(self.weights) {
                sum = sum + load(zero, parts, start) * Split::splat(zero, weight);
            }
            store(sum, &mut sums, start);
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use stickbreak_increments::complex;

    use super::*;

    #[test]
    fn functions_agree_with_the_scalar_ones_all_around_the_plane() {
        let point = |k: i32| complex::exp(Complex::new(f64::from(k) / 25.0 - 12.0, k.into()));
        let points: Vec<Complex> = (0..400).map(point).collect();
        let sheet = Sheet::repeating(&points, 1);
        let check = |found: Sheet, right: fn(Complex) -> Complex| {
            for (found, &z) in found.row(0).into_iter().zip(&points) {
                let allowed = 1e-15 * (1.0 + complex::abs(z)) * complex::abs(right(z));
                assert!(complex::abs(found - right(z)) <= allowed, "{z}: {found}");
            }
        };
        check(sheet.clone().exp(), complex::exp);
        check(sheet.clone().ln(), complex::ln);
        check(sheet.clone().recip(), |z| 1.0 / z);
        check(sheet.one_minus_exp_of_negative(), |z| -complex::exp_m1(-z));
    }
}
