//! How often a model jumps, and how far: a rough table of each part of its Lévy measure.

use stickbreak_increments::{JumpMeasure, Side};

/// The table spans this many doublings on each side of the measure's own scale.
const DOUBLINGS: i32 = 40;
/// Gauss and Legendre's three nodes on [0, 1], with their weights.
const QUADRATURE: [(f64, f64); 3] =
    [(0.112_701_665_379_258, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_742, 5.0 / 18.0)];
/// No run has enough paths to care about a jump that is rarer than this.
const NEGLIGIBLE: f64 = 1e-18;

/// The jumps of one part of a Lévy measure, over the horizon.
pub(super) struct JumpKind {
    pub(super) side: Side,
    /// The size beyond which jumps make most of this kind's variance.
    pub(super) large: f64,
    /// The mean number of jumps on a path that are larger than that.
    pub(super) large_per_path: f64,
    /// From the largest down, each at least twice as frequent as the one before.
    pub(super) sizes: Vec<JumpSize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct JumpSize {
    pub(super) size: f64,
    /// The mean number of jumps on a path that are about this large or larger.
    pub(super) per_path: f64,
}

/// A size, and the mean number of jumps on a path that it stands for.
struct Node {
    size: f64,
    mass: f64,
}

impl JumpKind {
    /// One kind for each density, and one for all the single sizes on a side, such as a list's.
    pub(super) fn all(measures: &[JumpMeasure], horizon: f64) -> Vec<Self> {
        let (atoms, densities): (Vec<_>, Vec<_>) =
            measures.iter().partition(|measure| measure.atom().is_some());
        let of_density =
            |measure: &JumpMeasure| Self::new(measure.side(), &nodes(measure, horizon));
        let mut kinds: Vec<_> = densities.into_iter().filter_map(of_density).collect();
        for side in [Side::Up, Side::Down] {
            let sizes = atoms
                .iter()
                .filter(|measure| measure.side() == side)
                .filter_map(|measure| measure.atom());
            let mut nodes: Vec<_> =
                sizes.map(|(size, intensity)| Node { size, mass: intensity * horizon }).collect();
            nodes.sort_by(|a, b| a.size.total_cmp(&b.size));
            kinds.extend(Self::new(side, &nodes));
        }
        kinds
    }

    fn new(side: Side, nodes: &[Node]) -> Option<Self> {
        let moment = |order: f64| -> f64 {
            nodes.iter().map(|node| node.mass * libm::pow(node.size, order)).sum()
        };
        // The variance comes from jumps around √(m₄/m₂), as `Moments::outlier_size` has it.
        let large = (moment(4.0) / moment(2.0)).sqrt() / 2.0;
        let large_per_path =
            nodes.iter().filter(|node| node.size > large).map(|node| node.mass).sum();

        let mut sizes: Vec<JumpSize> = Vec::new();
        let mut per_path = 0.0;
        for node in nodes.iter().rev() {
            per_path += node.mass;
            let enough = sizes.last().map_or(NEGLIGIBLE, |larger| 2.0 * larger.per_path);
            if per_path >= enough {
                sizes.push(JumpSize { size: node.size, per_path });
            }
            if per_path >= 1.0 {
                break;
            }
        }
        large.is_finite().then_some(Self { side, large, large_per_path, sizes })
    }
}

/// A density as point masses, by rising size.
fn nodes(measure: &JumpMeasure, horizon: f64) -> Vec<Node> {
    let landmarks = measure.landmarks().iter().copied();
    let unit = landmarks.clone().next().unwrap_or(1.0);
    let doublings = (-DOUBLINGS..=DOUBLINGS).map(|step| libm::ldexp(unit, step));
    let mut ln_edges: Vec<_> = doublings.chain(landmarks).map(libm::log).collect();
    ln_edges.sort_by(f64::total_cmp);

    let mut nodes = Vec::new();
    for &[start, end] in ln_edges.array_windows() {
        for (place, weight) in QUADRATURE {
            let ln_size = start + place * (end - start);
            let size = libm::exp(ln_size);
            let density_of_ln = libm::exp(measure.ln_weight(size) - measure.index() * ln_size);
            let mass = horizon * density_of_ln * weight * (end - start);
            if mass > 0.0 && mass.is_finite() {
                nodes.push(Node { size, mass });
            }
        }
    }
    nodes
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use stickbreak_increments::{CompoundPoisson, Jumps, Process};

    use super::*;

    /// Exponential jumps of mean 3 have √(m₄/m₂) = 3√12, and the tail exp(-x/3).
    #[test]
    fn exponential_jumps_have_their_size_and_their_tail() {
        let process = CompoundPoisson::new(0.01, Jumps::exponential(3.0).unwrap()).unwrap();
        let triplet = process.characteristics().unwrap().triplet().unwrap();
        let kind = JumpKind::all(&triplet.jumps, 0.1).remove(0);
        assert_relative_eq!(kind.large, 1.5 * 12f64.sqrt(), max_relative = 0.01);
        assert_relative_eq!(
            kind.large_per_path,
            1e-3 * (-kind.large / 3.0).exp(),
            max_relative = 0.3
        );
        for JumpSize { size, per_path } in kind.sizes {
            let ratio = per_path / (1e-3 * (-size / 3.0).exp());
            assert!((0.9..10.0).contains(&ratio), "{size}: {ratio}");
        }
    }
}
