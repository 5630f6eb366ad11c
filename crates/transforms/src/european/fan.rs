//! The contours through one crossing, and the choice of one of them for a strike.
//!
//! A look up the vertical line shows how high the integrand matters, and where the drift alone
//! leads. A contour leans right for a strike above that point and left for one below, so that
//! exp(-uk) decays even where exp(Ψ) hardly does. If the sum along it cannot be trusted, the next
//! contour leans less and has more nodes.

use std::f64::consts::TAU;

use stickbreak_increments::Side;

use super::crossing::Crossing;
use super::integrand::Integrand;
use super::mixture::{Mixture, Shape};
use super::path::Path;
use super::sum::{DEEPEST, Sum};
use crate::numerics::contour::Hyperbola;

/// The first lean. At twice this, a Brownian part still decays.
const LEAN: f64 = 0.35;
/// Each further contour has half the lean, and divides the step by this, which also adds digits.
const REFINEMENT: f64 = 2.6;
/// How many leans are tried on each side.
const LEANS: usize = 7;
const MOST_NODES: usize = 40_000;
/// The step in ln height on the vertical line. Its ratio of heights is no simple fraction, so
/// that a periodic exponent shows its swings.
const LINE_STEP: f64 = 0.5;
/// The line ends this many widths up, where rounding has taken all of the phase of exp(-uk).
const HIGHEST: f64 = 1e17;
/// On the line the integrand must fall exp(this) further than on a contour.
const LN_LINE_MARGIN: f64 = 3.0;
/// A decay that comes back to this share of itself shows jumps of nearly one size.
const REVIVAL: f64 = 0.9;

/// What the vertical line shows.
#[derive(Clone, Copy)]
struct Outlook {
    /// The height beyond which the integrand is negligible.
    reach: f64,
    /// The level at which the phase of the integrand is at rest up there.
    centre: f64,
}

/// An integral along one contour of a fan.
pub(super) struct Integral {
    pub(super) sum: Sum,
    contour: usize,
}

pub(super) struct Fan {
    pub(super) integrand: Integrand,
    pub(super) crossing: Crossing,
    /// The error aimed at is exp(-this) of the integrand's size.
    depth: f64,
    shape: Shape,
    line: Path,
    /// By lean, the widest first, and in each pair the left one first.
    contours: Vec<Path>,
    outlook: Option<Outlook>,
}

impl Fan {
    pub(super) fn new(integrand: Integrand, crossing: Crossing, depth: f64, shape: Shape) -> Self {
        let Crossing { at, width } = crossing;
        // Turning such a curve by its lean, to either side, moves its crossing by at most `width`.
        let curve = |lean: f64| {
            let scale = width / libm::sin(lean.abs());
            match shape {
                Shape::Leaning => Hyperbola { center: at - width.copysign(lean), scale, lean },
                Shape::Upright => Hyperbola { center: at, scale, lean: 0.0 },
            }
        };
        let mut contours = Vec::with_capacity(2 * LEANS);
        let (mut lean, mut step) = (LEAN, TAU * LEAN / depth);
        for _ in 0..LEANS {
            contours.extend([-lean, lean].map(|lean| Path::new(integrand, curve(lean), step)));
            (lean, step) = (lean / 2.0, step / REFINEMENT);
        }
        let line =
            Path::new(integrand, Hyperbola { center: at, scale: width, lean: 0.0 }, LINE_STEP);
        Self { integrand, crossing, depth, shape, line, contours, outlook: None }
    }

    /// Forgets all that depends on how long each law holds.
    pub(super) fn forget_times(&mut self) {
        self.outlook = None;
        for path in self.contours.iter_mut().chain([&mut self.line]) {
            path.exponents.clear();
        }
    }

    /// The integral for a strike at this level, if it converges on some contour.
    pub(super) fn integral(&mut self, mixture: &Mixture<'_>, level: f64) -> Option<Integral> {
        let outlook = self.outlook.unwrap_or_else(|| self.look_up_the_line(mixture));
        self.outlook = Some(outlook);
        // Nothing damps the swings of exp(-uk) on an upright contour, so exp(Ψ) must soon die.
        if self.shape == Shape::Upright && outlook.reach > MOST_NODES as f64 * self.crossing.width {
            return None;
        }
        let side = if level > outlook.centre { Side::Up } else { Side::Down };
        for contour in (usize::from(side == Side::Up)..2 * LEANS).step_by(2) {
            let path = &mut self.contours[contour];
            let count = path.count_to(outlook.reach);
            if count > MOST_NODES {
                break;
            }
            path.prepare(mixture, count);
            if let Some(sum) = Sum::along(path, level, self.depth) {
                return Some(Integral { sum, contour });
            }
        }
        None
    }

    /// The first-order change of an integral, for each unit of time in which the second law
    /// replaces the first.
    pub(super) fn change(
        &mut self,
        mixture: &Mixture<'_>,
        integral: &Integral,
        laws: [usize; 2],
    ) -> f64 {
        self.contours[integral.contour].change(mixture, &integral.sum.terms, laws)
    }

    fn look_up_the_line(&mut self, mixture: &Mixture<'_>) -> Outlook {
        let line = &mut self.line;
        let count = line.count_to(HIGHEST * self.crossing.width.max(1.0));
        line.prepare(mixture, count);
        let size = |index: usize| line.exponents[index].re + line.ln_weights[index];
        let negligible = (0..count).map(size).fold(f64::MIN, f64::max)
            - self.depth.min(DEEPEST)
            - LN_LINE_MARGIN;
        let decay = |index: usize| line.exponents[0].re - line.exponents[index].re;
        let revives = |index| decay(index - 1) > 1.0 && decay(index) < REVIVAL * decay(index - 1);
        let last = (1..count).rfind(|&index| size(index) > negligible || revives(index));
        // One step more finds it negligible, and another allows for the lean.
        let last = last.unwrap_or(0);
        let reach = line.nodes[(last + 2).min(count - 1)].im;
        Outlook { reach, centre: line.exponents[last].im / line.nodes[last].im }
    }
}
