//! Cauchy integrals over a contour at many points, as one real matrix.
//!
//! Nodes and targets come in conjugate pairs. Let f and f′ be the values at a pair of nodes, and
//! A and B their coefficients at a target. At the conjugate target they are conj B and conj A. So
//! with s = f + f′, d = i(f - f′), P = (A + B)/2 and M = (A - B)/2, the two integrals are U ± iV,
//! where U = Σ Re P·s + Im M·d and V = Σ Im P·s - Re M·d. That halves the work.

use stickbreak_increments::Complex;
use stickbreak_random::{Kernel, LANES, Vector};

use super::contour::Contour;
use super::sheet::{Sheet, load, store};
use super::split::Split;

/// The map from a function f on a contour to ∫ f(w)/(w - t) dw at each target t.
///
/// It takes eight bytes for each node and target, which its user must cap.
#[derive(Clone, Debug)]
pub(crate) struct Cauchy {
    /// The nodes, rounded up to whole vectors.
    width: usize,
    /// For each pair of targets the row of U and then that of V, with s and d in turn.
    matrix: Vec<f64>,
}

impl Cauchy {
    /// For targets off the contour, which come in conjugate pairs as nodes do.
    pub(crate) fn new(contour: &Contour, targets: &[Complex]) -> Self {
        Self::from_coefficients(contour.nodes.len(), targets.len(), |node, target| {
            let gap = contour.nodes[node] - targets[target];
            contour.weights[node] * gap.conj() * (1.0 / gap.norm_sqr())
        })
    }

    /// `coefficient` is asked for every node, and the targets above the axis.
    fn from_coefficients(
        nodes: usize,
        targets: usize,
        coefficient: impl Fn(usize, usize) -> Complex,
    ) -> Self {
        let width = nodes.next_multiple_of(LANES);
        let mut matrix = vec![0.0; width * targets];
        for (pair, rows) in matrix.chunks_exact_mut(2 * width).enumerate() {
            let (even, odd) = rows.split_at_mut(width);
            for node in (0..nodes).step_by(2) {
                let (upper, lower) = (coefficient(node, 2 * pair), coefficient(node + 1, 2 * pair));
                let (mean, half_gap) = ((upper + lower) * 0.5, (upper - lower) * 0.5);
                even[node..node + 2].copy_from_slice(&[mean.re, half_gap.im]);
                odd[node..node + 2].copy_from_slice(&[mean.im, -half_gap.re]);
            }
        }
        Self { width, matrix }
    }

    /// The integrals of each column, at the first `targets` targets. The sheet may stop short of
    /// the contour's end, and is then 0 beyond.
    pub(crate) fn apply(&self, values: &Sheet, targets: usize) -> Sheet {
        let mut integrals = Sheet::zeros(targets, values.columns());
        Product { cauchy: self, values, integrals: &mut integrals }.dispatch();
        integrals
    }

    /// The integrals of one function with f(conj u) = conj f(u), at every target. That function
    /// too may stop short.
    pub(crate) fn apply_to_real(&self, values: &[Complex]) -> Vec<Complex> {
        let mut folded: Vec<f64> =
            values.iter().step_by(2).flat_map(|value| [2.0 * value.re, -2.0 * value.im]).collect();
        folded.resize(folded.len().next_multiple_of(LANES), 0.0);
        RealProduct { cauchy: self, folded: &folded }.dispatch()
    }
}

struct Product<'a> {
    cauchy: &'a Cauchy,
    values: &'a Sheet,
    integrals: &'a mut Sheet,
}

impl Kernel for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Cauchy { width, matrix } = self.cauchy;
        let (stride, nodes) = (self.values.stride(), self.values.rows());
        // One block of columns at a time, packed so that it stays in the cache.
        let (mut re, mut im) = (vec![0.0; nodes * LANES], vec![0.0; nodes * LANES]);
        for start in (0..stride).step_by(2 * LANES) {
            for (pair, parts) in self.values.parts.chunks_exact(2 * stride).enumerate() {
                let (upper, lower) = (load(zero, parts, start), load(zero, parts, stride + start));
                let (sum, gap) = (upper + lower, upper - lower);
                sum.re.store(&mut re, 2 * pair * LANES);
                sum.im.store(&mut im, 2 * pair * LANES);
                (-gap.im).store(&mut re, (2 * pair + 1) * LANES);
                gap.re.store(&mut im, (2 * pair + 1) * LANES);
            }
            let outputs = self.integrals.parts.chunks_exact_mut(2 * stride);
            for (parts, rows) in outputs.zip(matrix.chunks_exact(2 * width)) {
                let rows = rows.split_at(*width);
                let (even_re, odd_re) = combine(zero, rows, &re);
                let (even_im, odd_im) = combine(zero, rows, &im);
                store(Split { re: even_re - odd_im, im: even_im + odd_re }, parts, start);
                store(Split { re: even_re + odd_im, im: even_im - odd_re }, parts, stride + start);
            }
        }
    }
}

/// Two weighted sums of the same vectors.
#[inline(always)]
fn combine<V: Vector>(zero: V, (even, odd): (&[f64], &[f64]), vectors: &[f64]) -> (V, V) {
    let mut sums = (zero, zero);
    for ((lanes, &even), &odd) in vectors.chunks_exact(LANES).zip(even).zip(odd) {
        let vector = zero.load(lanes, 0);
        sums = (sums.0 + vector * even, sums.1 + vector * odd);
    }
    sums
}

struct RealProduct<'a> {
    cauchy: &'a Cauchy,
    folded: &'a [f64],
}

impl Kernel for RealProduct<'_> {
    type Output = Vec<Complex>;

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> Vec<Complex> {
        let Cauchy { width, matrix } = self.cauchy;
        let mut integrals = Vec::with_capacity(matrix.len() / width);
        for rows in matrix.chunks_exact(2 * width) {
            let (even, odd) = rows.split_at(*width);
            let rows = even.chunks_exact(LANES).zip(odd.chunks_exact(LANES));
            let (mut re, mut im) = (zero, zero);
            for (lanes, (even, odd)) in self.folded.chunks_exact(LANES).zip(rows) {
                let vector = zero.load(lanes, 0);
                re = re + vector * zero.load(even, 0);
                im = im + vector * zero.load(odd, 0);
            }
            let integral = Complex::new(re.sum(), im.sum());
            integrals.extend([integral, integral.conj()]);
        }
        integrals
    }
}

#[cfg(test)]
mod tests {
    use stickbreak_increments::complex;

    use super::super::band::Band;
    use super::super::sheet::Operand;
    use super::*;

    fn contour(inner: f64, outer: f64) -> Contour {
        let band = Band { inner, outer, angle: 1.0 };
        let (curve, step) = (band.middle(), band.step(12.0) / 2.0);
        let ys = (0..curve.count(step, 1e14) / 2).map(|index| ((index as f64 + 0.5) * step, step));
        curve.rule(&Vec::from_iter(ys))
    }

    fn assert_close(found: Complex, right: Complex) {
        assert!(complex::abs(found - right) < 1e-10, "{found} is not {right}");
    }

    /// A pole to the right of the contour gives back the function, on the left.
    #[test]
    fn integrals_reproduce_a_function_that_is_analytic_to_the_left() {
        let (right, left) = (contour(0.0, 1.0), contour(0.0, -1.0));
        let poles: Vec<Complex> = (0..19).map(|k| Complex::new(5.0, f64::from(k) / 10.0)).collect();
        let values =
            Sheet::repeating(&poles, right.nodes.len()).minus(Operand::Rows(&right.nodes)).recip();
        let integrals = Cauchy::new(&right, &left.nodes).apply(&values, 40);
        for (row, target) in left.nodes[..40].iter().enumerate() {
            for (found, pole) in integrals.row(row).into_iter().zip(&poles) {
                assert_close(found, 1.0 / (pole - target));
            }
        }
    }

    #[test]
    fn so_do_those_of_one_real_function() {
        let (right, left) = (contour(0.0, 1.0), contour(0.0, -1.0));
        let values = right.sample(|u| 1.0 / (5.0 - u));
        let integrals = Cauchy::new(&right, &left.nodes).apply_to_real(&values);
        for (found, target) in integrals.into_iter().zip(left.nodes) {
            assert_close(found, 1.0 / (5.0 - target));
        }
    }
}
