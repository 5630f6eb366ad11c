//! The law of X_T, cut at barriers and strikes: the work that the contracts of a grid share.

use std::collections::BTreeMap;

use stickbreak_core::{Block, Conditional, Limits, Marginals, Remains};
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Real, math};

use crate::free_face::Column;
use crate::lognormal::Normal;
use crate::vanilla::Vanilla;

const ZEROS: Column = [0.0; Block::MAX_PATHS];
/// The barriers and strikes that are kept for one block. They take 3 MB at most.
const MOST_KEPT: usize = 256;

/// A block's paths, with X_T left to integrate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SmoothedPaths<'a> {
    /// Over the normal parts of all faces.
    Normals(Conditional<'a>),
    /// Over the tabulated law of the longest face.
    Tables(Marginals<'a>),
}

/// What [`Payoff::shared_values`](crate::Payoff::shared_values) has worked out on one block.
///
/// On a smoothed path, a barrier is hit if X_T passes a threshold. So a barrier option is worth a
/// difference of two *cuts* of the law of X_T, one at that threshold and one at the strike. A grid
/// of 50 strikes by 20 barriers needs 70 cuts, and not 2,000.
///
/// Use a new one for each block, and after a block is coarsened.
#[derive(Debug, Default)]
pub struct Cuts {
    /// For the supremum and for the infimum.
    laws: [Option<Box<Law>>; 2],
    kept: BTreeMap<Place, Vec<Cut>>,
}

/// Where a law is cut. Numbers are kept as their bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Barrier { law: usize, distance: u64 },
    Strike { law: usize, log_strike: u64, pays_above: bool },
}

/// The law of X_T on each path, and its mean of exp(X_T).
#[derive(Debug)]
struct Law {
    shape: Shape,
    mean_exps: Column,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a law is boxed as a whole")]
enum Shape {
    Normal { means: Column, deviations: Column },
    FreeFace(Remains),
}

/// On each path a value of X_T, and there the [`Tails`](crate::lognormal::Tails) of its law.
#[derive(Debug)]
pub(crate) struct Cut {
    pub(crate) positions: Column,
    pub(crate) plain: Column,
    pub(crate) weighted: Column,
}

/// The cuts that one contract needs.
pub(crate) struct ContractCuts<'a> {
    pub(crate) mean_exps: &'a Column,
    /// X_T hits the level beyond these. There are two if the path has a mirror image.
    pub(crate) thresholds: &'a [Cut],
    pub(crate) strike: Option<&'a Cut>,
}

impl Cuts {
    /// The cuts of the first `len` paths for a level at `distance`, which is -∞ if it is hit
    /// already. Tables must have partial moments.
    pub(crate) fn of_contract(
        &mut self,
        paths: SmoothedPaths<'_>,
        len: usize,
        (side, distance): (Side, f64),
        option: Option<Vanilla>,
    ) -> ContractCuts<'_> {
        // Strikes go first, since they cost less to cut again.
        while self.kept.len() > MOST_KEPT {
            self.kept.pop_last();
        }
        let index = usize::from(side == Side::Down);
        let law = self.laws[index].get_or_insert_with(|| Box::new(Law::new(paths, len, side)));

        let barrier = Place::Barrier { law: index, distance: distance.to_bits() };
        self.kept.entry(barrier).or_insert_with(|| {
            let thresholds = law.thresholds(paths, side, distance).into_iter();
            thresholds.map(|positions| law.cut(paths, len, positions, side)).collect()
        });
        let strike = option.map(|option| {
            let (log_strike, paying_side) = (option.log_strike, option.paying_side());
            let pays_above = paying_side == Side::Up;
            let strike = Place::Strike { law: index, log_strike: log_strike.to_bits(), pays_above };
            let cut = || vec![law.cut(paths, len, [log_strike; Block::MAX_PATHS], paying_side)];
            self.kept.entry(strike).or_insert_with(cut);
            strike
        });
        ContractCuts {
            mean_exps: &law.mean_exps,
            thresholds: &self.kept[&barrier],
            strike: strike.map(|strike| &self.kept[&strike][0]),
        }
    }
}

impl Law {
    fn new(paths: SmoothedPaths<'_>, len: usize, side: Side) -> Self {
        let mut ln_mean_exps = ZEROS;
        let shape = match paths {
            SmoothedPaths::Normals(paths) => {
                let [means, deviations] = paths.position_law();
                for path in 0..len {
                    ln_mean_exps[path] = means[path] + deviations[path] * deviations[path] * 0.5;
                }
                Shape::Normal { means, deviations }
            }
            SmoothedPaths::Tables(paths) => {
                let (rest, rate) =
                    (paths.without_longest(side, Limits::NONE), paths.laws().growth_rate());
                for (path, ln_mean_exp) in ln_mean_exps[..len].iter_mut().enumerate() {
                    *ln_mean_exp = rest.positions[path] + rest.lengths[path] * rate;
                }
                Shape::FreeFace(rest)
            }
        };
        let mut mean_exps = ZEROS;
        Exp.map([&ln_mean_exps[..len]], [&mut mean_exps[..len]]);
        Self { shape, mean_exps }
    }

    /// The values of X_T beyond which the extremum on `side` is more than `distance` from 0.
    fn thresholds(&self, paths: SmoothedPaths<'_>, side: Side, distance: f64) -> Vec<Column> {
        let anywhere = -side.sign() * f64::INFINITY;
        match (&self.shape, paths) {
            (Shape::FreeFace(rest), _) => {
                let threshold = |path: usize| match distance - rest.extrema[path].abs() {
                    room if room >= 0.0 => rest.positions[path] + side.sign() * room,
                    _ => anywhere,
                };
                vec![std::array::from_fn(threshold)]
            }
            (_, SmoothedPaths::Normals(paths)) if distance >= 0.0 => {
                paths.passage_thresholds(side, distance).into()
            }
            _ => vec![[anywhere; Block::MAX_PATHS]],
        }
    }

    /// An atom exactly at a position does not count as `beyond` it.
    fn cut(&self, paths: SmoothedPaths<'_>, len: usize, positions: Column, beyond: Side) -> Cut {
        let mut cut = Cut { positions, plain: ZEROS, weighted: ZEROS };
        let (plain, weighted) = (&mut cut.plain[..len], &mut cut.weighted[..len]);
        match (&self.shape, paths) {
            (Shape::Normal { means, deviations }, _) => {
                let inputs = [means, deviations, &positions].map(|column| &column[..len]);
                NormalTails { beyond }.map(inputs, [plain, weighted]);
            }
            (Shape::FreeFace(rest), SmoothedPaths::Tables(paths)) => {
                let moments = paths.laws().partial_moments().expect("the payoff checks for them");
                let moves: Column =
                    std::array::from_fn(|path| positions[path] - rest.positions[path]);
                paths.laws().table().distribution(&rest.lengths[..len], &moves[..len], plain);
                moments.shares(&rest.lengths[..len], &moves[..len], weighted);
                weighted.iter_mut().zip(&self.mean_exps).for_each(|(share, whole)| *share *= whole);
            }
            (Shape::FreeFace(_), SmoothedPaths::Normals(_)) => unreachable!("cuts serve one block"),
        }
        cut
    }
}

struct Exp;

impl Formula<1, 1> for Exp {
    #[inline(always)]
    fn apply<R: Real>(&self, [x]: [R; 1]) -> [R; 1] {
        [math::exp(x)]
    }
}

/// From a normal's mean and deviation and a point, to its tails there.
struct NormalTails {
    beyond: Side,
}

impl Formula<3, 2> for NormalTails {
    #[inline(always)]
    fn apply<R: Real>(&self, [mean, deviation, position]: [R; 3]) -> [R; 2] {
        let tails = Normal { mean, deviation }.tails_strictly(position, self.beyond);
        [tails.plain, tails.weighted]
    }
}
