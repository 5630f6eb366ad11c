//! Hyperbolas, on which the trapezoid rule converges geometrically.

use std::f64::consts::TAU;

use stickbreak_increments::Complex;

/// A thinned step has doubled after this share of the way from the onset to the reach, and its
/// excess grows by e over the second share. Then it keeps about the digits that are needed there.
const DOUBLING: f64 = 0.28;
const PACE: f64 = 0.06;

/// The curve u(y) = center + i·scale·sinh(y - i·lean). It leans right if `lean` is positive, which
/// is the angle of its ends from the vertical.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hyperbola {
    pub(crate) center: f64,
    pub(crate) scale: f64,
    pub(crate) lean: f64,
}

impl Hyperbola {
    /// Where it crosses the real axis.
    pub(crate) fn crossing(self) -> f64 {
        self.center + self.scale * libm::sin(self.lean)
    }

    /// u(y), and its derivative over 2πi, at each y.
    pub(crate) fn points(
        self,
        ys: impl Iterator<Item = f64>,
    ) -> impl Iterator<Item = (Complex, Complex)> {
        let (sine, cosine) = libm::sincos(self.lean);
        let (across, up) = (self.scale * sine, self.scale * cosine);
        ys.map(move |y| {
            let growth = libm::exp(y);
            let (cosh, sinh) = ((growth + 1.0 / growth) / 2.0, (growth - 1.0 / growth) / 2.0);
            let point = Complex::new(self.center + across * cosh, up * sinh);
            (point, Complex::new(up * cosh, -across * sinh) / TAU)
        })
    }

    /// The number of nodes at this step in y, out to the distance `reach` from the center.
    pub(crate) fn count(self, step: f64, reach: f64) -> usize {
        ((libm::asinh(reach / self.scale) / step).ceil().max(1.0) as usize).saturating_mul(2)
    }

    /// About half as many, for integrands that fall like 1/|u|² beyond the distance `onset`.
    ///
    /// What is smaller needs fewer digits, so the step grows from there to the reach: y is
    /// t + c·sinh(t/s), with equal steps in t.
    pub(crate) fn thinned(self, step: f64, onset: f64, reach: f64) -> Contour {
        let [first, last] = [onset, reach].map(|distance| libm::asinh(distance / self.scale));
        let pace = PACE * (last - first);
        let doubling = first + DOUBLING * (last - first);
        let place = |index: u32| {
            let t = (f64::from(index) + 0.5) * step;
            let [ahead, behind] = [t, -t].map(|t| libm::exp((t - doubling) / pace));
            (t + pace * (ahead - behind), step * (1.0 + ahead + behind))
        };
        self.rule(&(0..).map(place).take_while(|&(y, dy)| y - dy / 2.0 < last).collect::<Vec<_>>())
    }

    /// The rule with these values of y above 0, each with its share of the line.
    pub(super) fn rule(self, places: &[(f64, f64)]) -> Contour {
        let pair = |((node, slope), &(_, dy)): ((Complex, Complex), &(f64, f64))| {
            [(node, slope * dy), (node.conj(), slope.conj() * dy)]
        };
        let points = self.points(places.iter().map(|&(y, _)| y));
        let (nodes, weights) = points.zip(places).flat_map(pair).unzip();
        Contour { nodes, weights }
    }
}

/// A rule of quadrature: ∫ f(u) du is the sum of weight·f(node).
///
/// Nodes come in pairs, one above the real axis and then its conjugate, from the axis outwards.
/// So the first nodes are a rule too, for a function that dies sooner. None is on the axis.
#[derive(Clone, Debug)]
pub(crate) struct Contour {
    pub(crate) nodes: Vec<Complex>,
    pub(crate) weights: Vec<Complex>,
}

impl Contour {
    /// A function with f(conj u) = conj f(u), such as an exponent, at every node. It is called on
    /// those above the axis.
    pub(crate) fn sample(&self, function: impl Fn(Complex) -> Complex) -> Vec<Complex> {
        let upper = self.nodes.iter().step_by(2).map(|&node| function(node));
        upper.flat_map(|value| [value, value.conj()]).collect()
    }
}
