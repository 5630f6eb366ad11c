//! Adaptive Gauss-Kronrod quadrature against one jump measure, in s = ln(size).
//!
//! In s a power of the size is an exponential, so panels can widen geometrically, and what lies
//! beyond the last panel has a closed form. That keeps integrals accurate where they nearly diverge.

use std::sync::Arc;

use libm::{exp, log};
use stickbreak_increments::JumpMeasure;

use crate::error::{BoundError, Result};
use crate::memo::Memo;

/// The non-negative nodes of the 15-point Kronrod rule, each with its Kronrod and Gauss weights.
const RULE: [(f64, f64, f64); 8] = [
    (0.991_455_371_120_812_6, 0.022_935_322_010_529_22, 0.0),
    (0.949_107_912_342_758_5, 0.063_092_092_629_978_55, 0.129_484_966_168_869_7),
    (0.864_864_423_359_769_1, 0.104_790_010_322_250_2, 0.0),
    (0.741_531_185_599_394_4, 0.140_653_259_715_525_9, 0.279_705_391_489_276_7),
    (0.586_087_235_467_691_1, 0.169_004_726_639_267_9, 0.0),
    (0.405_845_151_377_397_2, 0.190_350_578_064_785_4, 0.381_830_050_505_118_9),
    (0.207_784_955_007_898_5, 0.204_432_940_075_298_9, 0.0),
    (0.0, 0.209_482_141_084_727_8, 0.417_959_183_673_469_4),
];
const NODES: usize = 15;
/// The largest |s| at which a density is evaluated.
const REACH: f64 = 600.0;
/// On the error of the Gauss rule. The Kronrod rule, whose value is used, is far closer.
const TOLERANCE: f64 = 1e-9;
/// Rounding can keep a very narrow peak from [`TOLERANCE`]. Beyond this the integral is refused.
const WORST_ERROR: f64 = 1e-5;
const MOST_SPLITS: usize = 400;
/// Below this a value loses digits to underflow, and has no relative accuracy to ask for.
const NEGLIGIBLE: f64 = 1e-300;

/// The two ranges of jump sizes that the cutoff separates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sizes {
    /// Below 1.
    Small,
    /// From 1 on.
    Large,
}

#[derive(Clone, Copy)]
struct Node {
    ln_size: f64,
    size: f64,
    ln_weight: f64,
}

struct Panel {
    from: f64,
    to: f64,
    value: f64,
    error: f64,
}

/// A measure, with the values of its density that have been needed so far.
#[derive(Debug)]
pub(crate) struct Quadrature {
    pub(crate) measure: JumpMeasure,
    edges: Memo<Sizes, Arc<[f64]>>,
    nodes: Memo<(u64, u64), Arc<[Node; NODES]>>,
}

impl Quadrature {
    pub(crate) fn new(measure: JumpMeasure) -> Self {
        Self { measure, edges: Memo::default(), nodes: Memo::default() }
    }

    /// The integral of x^power·exp(ln_factor(x)), which must be finite. It is ∞ on overflow.
    pub(crate) fn integrate(
        &self,
        sizes: Sizes,
        power: f64,
        ln_factor: impl Fn(f64) -> f64,
    ) -> Result<f64> {
        if let Some((size, intensity)) = self.measure.atom() {
            let inside = (size < 1.0) == (sizes == Sizes::Small) && intensity > 0.0;
            let ln_value = log(intensity) + power * log(size) + ln_factor(size);
            return Ok(if inside { exp(ln_value) } else { 0.0 });
        }
        let slope = power - self.measure.index();
        let ln_rest = |node: &Node| node.ln_weight + ln_factor(node.size);
        let panel =
            |from, to| self.panel(from, to, |node| exp(slope * node.ln_size + ln_rest(node)));
        let edges = self.edges.get(sizes, || self.first_edges(sizes));
        let (end, outward) =
            if sizes == Sizes::Small { (edges[0], -1.0) } else { (edges[edges.len() - 1], 1.0) };
        let beyond = self.beyond(end, outward, slope, ln_rest)?;

        let mut panels: Vec<_> = edges.windows(2).map(|edge| panel(edge[0], edge[1])).collect();
        let mut splits = 0;
        loop {
            let total = beyond + panels.iter().map(|panel| panel.value).sum::<f64>();
            let error: f64 = panels.iter().map(|panel| panel.error).sum();
            if total == f64::INFINITY || error <= TOLERANCE * total + NEGLIGIBLE {
                return Ok(total);
            }
            if total.is_nan() || splits == MOST_SPLITS {
                let close = error <= WORST_ERROR * total;
                return if close { Ok(total) } else { Err(BoundError::Quadrature) };
            }
            let larger = |a: usize, b: usize| if panels[b].error > panels[a].error { b } else { a };
            let worst = (0..panels.len()).fold(0, larger);
            let Panel { from, to, .. } = panels[worst];
            panels[worst] = panel(from, from.midpoint(to));
            panels.push(panel(from.midpoint(to), to));
            splits += 1;
        }
    }

    fn node(&self, ln_size: f64) -> Node {
        let size = exp(ln_size);
        Node { ln_size, size, ln_weight: self.measure.ln_weight(size) }
    }

    fn panel(&self, from: f64, to: f64, integrand: impl Fn(&Node) -> f64) -> Panel {
        let (centre, radius) = (from.midpoint(to), (to - from) / 2.0);
        let nodes = self.nodes.get((from.to_bits(), to.to_bits()), || {
            let offset =
                |i: usize| RULE[i / 2].0 * if i.is_multiple_of(2) { radius } else { -radius };
            Arc::new(std::array::from_fn(|i| self.node(centre + offset(i))))
        });
        let (mut kronrod, mut gauss) = (0.0, 0.0);
        for (i, node) in nodes.iter().enumerate() {
            let value = integrand(node);
            kronrod += RULE[i / 2].1 * value;
            gauss += RULE[i / 2].2 * value;
        }
        Panel { from, to, value: radius * kronrod, error: radius * (kronrod - gauss).abs() }
    }

    /// The integral from `end` outward, where the integrand has become a power of the size.
    fn beyond(
        &self,
        end: f64,
        outward: f64,
        slope: f64,
        ln_rest: impl Fn(&Node) -> f64,
    ) -> Result<f64> {
        let at_end = ln_rest(&self.node(end));
        let value = exp(slope * end + at_end);
        if value == 0.0 || value == f64::INFINITY {
            return Ok(value);
        }
        // The known slope stays out of the difference, where rounding would swamp a small one.
        let step = if end.abs() == REACH { 64.0 } else { 1.0 };
        let decay = (ln_rest(&self.node(end - outward * step)) - at_end) / step - outward * slope;
        if decay > 0.0 { Ok(value / decay) } else { Err(BoundError::Quadrature) }
    }

    /// Panels that start narrow at size 1 and at each landmark, and widen away from them.
    fn first_edges(&self, sizes: Sizes) -> Arc<[f64]> {
        let mut marks: Vec<f64> = self.measure.landmarks().iter().map(|&x| log(x)).collect();
        marks.push(0.0);
        let (low, high) =
            if sizes == Sizes::Small { (-REACH, 0.0) } else { (0.0, self.upper_end(&marks)) };
        marks.retain(|mark| (low..=high).contains(mark));
        marks.sort_by(f64::total_cmp);
        let mut edges = vec![low, high];
        for (i, &mark) in marks.iter().enumerate() {
            let below = marks[..i].last().map_or(low, |other| other.midpoint(mark));
            let above = marks.get(i + 1).map_or(high, |other| other.midpoint(mark));
            edges.push(mark);
            for (direction, room) in [(-1.0, mark - below), (1.0, above - mark)] {
                let mut distance = self.first_width(mark, direction);
                while distance < room {
                    edges.push(mark + direction * distance);
                    distance *= 3.0;
                }
            }
        }
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        edges.into()
    }

    /// An exponential tail ends early: further out, exp(rate·x) would cancel all digits of it.
    fn upper_end(&self, marks: &[f64]) -> f64 {
        let rate = self.measure.tail().exponential_limit();
        if rate > 0.0 && rate.is_finite() {
            marks.iter().fold(14.0 - log(rate), |end, mark| end.max(mark + 4.0)).min(REACH)
        } else {
            REACH
        }
    }

    /// A width over which the density changes so little that the nodes cannot step over its mass.
    fn first_width(&self, mark: f64, direction: f64) -> f64 {
        let ln_weight = |distance: f64| self.node(mark + direction * distance).ln_weight;
        let near = ln_weight(1e-13);
        let mut width = 1.0;
        while width > 1e-12 && near > -2000.0 && (ln_weight(width) - near).abs() > 20.0 {
            width /= 3.0;
        }
        width
    }
}
