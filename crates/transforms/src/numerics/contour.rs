//! Hyperbolas, on which the trapezoid rule converges geometrically.

use std::f64::consts::TAU;

use stickbreak_increments::Complex;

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
    #[allow(dead_code)]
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

    /// Those nodes. Check their [`count`](Self::count) first.
    pub(crate) fn contour(self, step: f64, reach: f64) -> Contour {
        let ys = (0..self.count(step, reach) / 2).map(|index| (index as f64 + 0.5) * step);
        let pair = |(node, slope): (Complex, Complex)| {
            [(node, slope * step), (node.conj(), slope.conj() * step)]
        };
        let (nodes, weights) = self.points(ys).flat_map(pair).unzip();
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
