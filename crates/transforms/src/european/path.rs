//! The upper half of a contour, with the exponents at its nodes. The lower half is its mirror image.

use libm::log;
use stickbreak_increments::Complex;

use super::integrand::Integrand;
use super::mixture::Mixture;
use crate::numerics::contour::Hyperbola;

/// A hyperbola at multiples of a step. Nodes and exponents are computed when first asked for.
pub(super) struct Path {
    integrand: Integrand,
    curve: Hyperbola,
    step: f64,
    pub(super) nodes: Vec<Complex>,
    /// The integrand's factor times du/(2πi), doubled for the mirror image.
    pub(super) weights: Vec<Complex>,
    /// ln |weight|.
    pub(super) ln_weights: Vec<f64>,
    /// ψ at the nodes, for each law.
    by_law: Vec<Vec<Complex>>,
    /// Ψ at the nodes, for the present times.
    pub(super) exponents: Vec<Complex>,
}

impl Path {
    pub(super) fn new(integrand: Integrand, curve: Hyperbola, step: f64) -> Self {
        Self {
            integrand,
            curve,
            step,
            nodes: Vec::new(),
            weights: Vec::new(),
            ln_weights: Vec::new(),
            by_law: Vec::new(),
            exponents: Vec::new(),
        }
    }

    /// How many nodes it takes to pass this height.
    pub(super) fn count_to(&self, height: f64) -> usize {
        self.curve.count(self.step, height) / 2 + 1
    }

    /// Makes `exponents` hold Ψ at the first `count` nodes, unless it does.
    pub(super) fn prepare(&mut self, mixture: &Mixture<'_>, count: usize) {
        if self.exponents.len() == count {
            return;
        }
        self.add_nodes(count);
        let mut exponents = vec![Complex::ZERO; count];
        for (law, time) in mixture.parts() {
            self.sample(mixture, law, count);
            for (total, value) in exponents.iter_mut().zip(&self.by_law[law]) {
                *total += time * value;
            }
        }
        self.exponents = exponents;
    }

    /// Re Σ term·(ψ of one law - ψ of another), over the first nodes.
    pub(super) fn change(
        &mut self,
        mixture: &Mixture<'_>,
        terms: &[Complex],
        laws: [usize; 2],
    ) -> f64 {
        for law in laws {
            self.sample(mixture, law, terms.len());
        }
        let [from, to] = laws.map(|law| &self.by_law[law]);
        let changes = from.iter().zip(to).map(|(from, to)| to - from);
        terms.iter().zip(changes).map(|(term, change)| (term * change).re).sum()
    }

    fn sample(&mut self, mixture: &Mixture<'_>, law: usize, count: usize) {
        self.by_law.resize(mixture.laws.len(), Vec::new());
        let values = &mut self.by_law[law];
        let missing = self.nodes[..count].iter().skip(values.len());
        values.extend(missing.map(|&u| mixture.of_law(law, u)));
    }

    fn add_nodes(&mut self, count: usize) {
        let step = self.step;
        let ys = (self.nodes.len()..count).map(|index| index as f64 * step);
        for (mut u, slope) in self.curve.points(ys) {
            let mut images = 2.0;
            if self.nodes.is_empty() {
                // It is its own image, and lies just above the real axis, which may be a cut.
                (images, u.im) = (1.0, 1e-30 * self.curve.scale);
            }
            let weight = self.integrand.at(u) * slope * (images * step);
            self.nodes.push(u);
            self.weights.push(weight);
            self.ln_weights.push(log(weight.l1_norm()));
        }
    }
}
