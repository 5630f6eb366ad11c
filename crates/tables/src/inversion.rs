//! Both tails of X_t about a centre c, by Fourier inversion along two rays.
//!
//! With φ(u) = exp(tψ(u) - cu) and y > 0,
//!
//! ```text
//! P(X_t > c + y) = (1/π) Im ∫ (φ(u) - 1) exp(-uy) du/u
//! ```
//!
//! along a ray from 0 that leans from the imaginary axis to the right, so that exp(-uy) decays
//! even when φ hardly does. The lower tail is the upper one of -X. In ln |u| the integrand is
//! analytic in a strip as wide as the lean, so the trapezoid rule converges geometrically. The
//! nodes in ln |u| and in ln y have one step, which makes the sums for all y one convolution.

use std::f64::consts::{FRAC_1_PI, FRAC_PI_2};

use stickbreak_increments::{Complex, Side, complex};
use stickbreak_random::{Formula, Kernel, LANES, Real, Vector, math};

use crate::TableError;
use crate::exponent::{DECAYED, Exponent};
use crate::spline::Axis;

/// exp(-uy) is 0 beyond |uy| = exp(this), at the leans in use.
pub(crate) const LN_KERNEL_END: f64 = 4.6;
/// And before |uy| = exp(this), these many terms of its Taylor series give it to 1e-13.
const LN_KERNEL_START: f64 = -6.8;
const TAYLOR_TERMS: usize = 4;
/// A ray may end where φ is below exp(-this) and starts to grow again. The true path of
/// integration would turn back towards the imaginary axis there.
const NEARLY_DECAYED: f64 = 16.0;

pub(crate) const SIDES: [Side; 2] = [Side::Down, Side::Up];

/// The exponent along both rays, ready for any time.
pub(crate) struct Rays {
    ln_distances: Axis,
    /// The real and the imaginary parts of u. The first nodes may lie below the lowest frequency.
    nodes: [Vec<f64>; 2],
    /// Those of ψ(∓u) at the nodes, for each of [`SIDES`].
    exponents: [[Vec<f64>; 2]; 2],
    /// exp(-uy) from [`LN_KERNEL_START`] on.
    kernel: Vec<Complex>,
    taylor: [TaylorTerm; TAYLOR_TERMS],
}

/// (-uy)^n/n! where the kernel starts, and the factor from one node to the node before.
struct TaylorTerm {
    coefficient: Complex,
    decay: f64,
}

impl Rays {
    /// Rays that lean by this angle, for the distances y whose logarithms are given.
    pub(crate) fn new(
        exponent: Exponent<'_>,
        lean: f64,
        ln_distances: Axis,
        ln_lowest_frequency: f64,
    ) -> Result<Self, TableError> {
        let step = ln_distances.step;
        let along = |ln_size: f64| complex::exp(Complex::new(ln_size, FRAC_PI_2 - lean));
        let products = Axis::covering(LN_KERNEL_START, LN_KERNEL_END, step, 0);

        // The last `len + taps - 1` nodes meet the kernel. Those before only enter running sums.
        let first_met = LN_KERNEL_START - ln_distances.last();
        let earlier = ((first_met - ln_lowest_frequency) / step).max(0.0) as usize;
        let len = earlier + ln_distances.len + products.len - 1;
        let ln_sizes = Axis { first: first_met - earlier as f64 * step, step, len };
        let nodes: Vec<Complex> = ln_sizes.nodes().map(along).collect();

        let mut exponents = [[vec![], vec![]], [vec![], vec![]]];
        for (parts, side) in exponents.iter_mut().zip(SIDES) {
            let values = nodes.iter().map(|&u| exponent.at(side.sign() * u));
            *parts = split(&values.collect::<Result<Vec<_>, _>>()?);
        }
        Ok(Self {
            ln_distances,
            nodes: split(&nodes),
            exponents,
            kernel: products.nodes().map(|ln_size| complex::exp(-along(ln_size))).collect(),
            taylor: std::array::from_fn(|order| TaylorTerm {
                coefficient: (1..=order).map(|n| -along(LN_KERNEL_START) / n as f64).product(),
                decay: libm::exp(-step * order as f64),
            }),
        })
    }

    /// P(X_time < c - y) for each distance y, and then P(X_time > c + y), where c = drift·time.
    pub(crate) fn tails(&self, time: f64, drift: f64) -> Vec<f64> {
        let mut tails = Vec::with_capacity(2 * self.ln_distances.len);
        for (exponents, side) in self.exponents.iter().zip(SIDES) {
            let integrand = self.integrand(exponents, time, side.sign() * drift);
            tails.extend(self.integrals(integrand).iter().rev());
        }
        tails
    }

    /// φ(u) - 1 at each node.
    fn integrand(&self, exponents: &[Vec<f64>; 2], time: f64, drift: f64) -> [Vec<f64>; 2] {
        let [levels, phases] = [0, 1].map(|part| {
            let pairs = exponents[part].iter().zip(&self.nodes[part]);
            pairs.map(|(exponent, u)| time * (exponent - drift * u)).collect::<Vec<_>>()
        });
        let has_ended =
            |pair: &[f64]| pair[0] < -DECAYED || (pair[0] < -NEARLY_DECAYED && pair[1] > pair[0]);
        let end = levels.windows(2).position(has_ended).unwrap_or(levels.len());

        let (mut re, mut im) = (vec![-1.0; levels.len()], vec![0.0; levels.len()]);
        ExpM1.map([&levels[..end], &phases[..end]], [&mut re[..end], &mut im[..end]]);
        [re, im]
    }

    /// The tail at each distance, the longest first.
    fn integrals(&self, [mut re, mut im]: [Vec<f64>; 2]) -> Vec<f64> {
        let Axis { step, len, .. } = self.ln_distances;
        let earlier = re.len() + 1 - len - self.kernel.len();

        // The nodes before the kernel starts: each Taylor term is a running sum that decays.
        let mut powers = [Complex::ZERO; TAYLOR_TERMS];
        let mut sums = Vec::with_capacity(len + LANES);
        for (index, (&re, &im)) in re.iter().zip(&im).enumerate().take(earlier + len) {
            if index >= earlier {
                sums.push(
                    powers
                        .iter()
                        .zip(&self.taylor)
                        .map(|(power, term)| (power * term.coefficient).im)
                        .sum(),
                );
            }
            for (power, term) in powers.iter_mut().zip(&self.taylor) {
                *power = (*power + Complex::new(re, im)) * term.decay;
            }
        }

        let padding = len.next_multiple_of(LANES) - len;
        for values in [&mut sums, &mut re, &mut im] {
            values.resize(values.len() + padding, 0.0);
        }
        Convolve { kernel: &self.kernel, re: &re[earlier..], im: &im[earlier..], sums: &mut sums }
            .dispatch();
        sums.truncate(len);
        sums.iter_mut().for_each(|sum| *sum *= step * FRAC_1_PI);
        sums
    }
}

fn split(values: &[Complex]) -> [Vec<f64>; 2] {
    [values.iter().map(|z| z.re).collect(), values.iter().map(|z| z.im).collect()]
}

/// exp(z) - 1, from and to real and imaginary parts.
struct ExpM1;

impl Formula<2, 2> for ExpM1 {
    #[inline(always)]
    fn apply<R: Real>(&self, [level, phase]: [R; 2]) -> [R; 2] {
        let turns = phase * FRAC_1_PI;
        let half_sine = math::sin_pi(turns * 0.5);
        let growth = math::exp_m1(level);
        let size = growth + 1.0;
        [growth - size * half_sine * half_sine * 2.0, size * math::sin_pi(turns)]
    }
}

/// Adds Im Σ kernel[k]·integrand[j + k] to each sum j.
struct Convolve<'a> {
    kernel: &'a [Complex],
    re: &'a [f64],
    im: &'a [f64],
    sums: &'a mut [f64],
}

impl Kernel for Convolve<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        for start in (0..self.sums.len()).step_by(LANES) {
            let mut sum = zero.load(self.sums, start);
            let windows = self.re[start..].windows(LANES).zip(self.im[start..].windows(LANES));
            for (tap, (re, im)) in self.kernel.iter().zip(windows) {
                sum = sum + (zero.load(re, 0) * tap.im + zero.load(im, 0) * tap.re);
            }
            sum.store(self.sums, start);
        }
    }
}
