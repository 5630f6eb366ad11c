//! Theorem 1 along single paths, exactly and not only up to rounding.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stickbreak_core::{Block, Sampler, Triplet, Triplets};
use stickbreak_increments::*;

fn models() -> [Box<dyn Process>; 4] {
    [
        Box::new(Nig::new(0.2, -0.1, 1.0).unwrap().with_drift(0.1).unwrap()),
        Box::new(VarianceGamma::new(0.2, 0.0, 100.0).unwrap()),
        Box::new(Stable::new(0.3, 0.5, 1.0).unwrap()),
        Box::new(Merton::new(0.0, 2.0, 0.1, 0.2).unwrap().with_drift(-0.1).unwrap()),
    ]
}

fn refines(coarse: Triplet, fine: Triplet, side: Side) -> bool {
    let s = side.sign();
    coarse.position == fine.position
        && s * coarse.extremum <= s * fine.extremum
        && s * coarse.extremum >= (s * coarse.position).max(0.0)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn more_sticks_keep_the_position_and_move_the_extremum_outwards(
        seed: u64, model in 0..4usize, sticks in 1..60u32, horizon in 0.0..100.0, paths in 1..300u64, up: bool,
    ) {
        let (process, side) = (&models()[model], if up { Side::Up } else { Side::Down });
        let (sampler, mut stream) = (Sampler::new(process, horizon, sticks).unwrap(), Stream::new(seed));

        let faces = sampler.faces(&mut stream);
        let levels = faces.levels(side);
        prop_assert!(levels.windows(2).all(|pair| refines(pair[0], pair[1], side)));
        prop_assert_eq!(faces.coupled_pair(side), Some((levels[sticks as usize - 1], levels[sticks as usize])));
        let majorant = faces.concave_majorant();
        prop_assert!((majorant.iter().map(|face| face.length).sum::<f64>() - horizon).abs() < 1e-12);
        prop_assert!(majorant.is_sorted_by(|a, b| a.increment / a.length >= b.increment / b.length));

        let (mut block, mut fine, mut coarse) = (Block::new(), Triplets::new(), Triplets::new());
        prop_assert_eq!(sampler.fill(&mut block, paths, &mut stream) as u64, paths.min(256));
        for level in (0..sticks).rev() {
            block.triplets(side, &mut fine);
            block.coarsen(level);
            block.triplets(side, &mut coarse);
            prop_assert!(coarse.iter().zip(fine.iter()).all(|(coarse, fine)| refines(coarse, fine, side)));
        }
    }

    #[test]
    fn a_path_passes_a_level_exactly_if_it_ends_beyond_the_threshold(
        seed: u64, model in prop_oneof![Just(0usize), Just(1), Just(3)], sticks in 0..30u32, distance in 1e-9..0.5, up: bool,
    ) {
        let (process, side) = (&models()[model], if up { Side::Up } else { Side::Down });
        let (mut block, mut triplets) = (Block::new(), Triplets::new());
        Sampler::new(process, 1.0, sticks).unwrap().keeping_conditional_laws().fill(&mut block, 256, &mut Stream::new(seed));
        block.triplets(side, &mut triplets);
        let [thresholds, _] = block.conditional().unwrap().passage_thresholds(side, distance);
        for (path, threshold) in triplets.iter().zip(thresholds) {
            prop_assert_eq!(side.sign() * path.extremum > distance, side.sign() * (path.position - threshold) > 0.0);
        }
    }
}

/// With no drift and no skew, the mirror image of a path is its reflection about 0.
#[test]
fn the_second_threshold_is_that_of_the_mirror_image() {
    let (process, mut block) = (Nig::new(0.2, 0.0, 0.5).unwrap(), Block::new());
    let sampler = Sampler::new(&process, 1.0, 8).unwrap().keeping_conditional_laws();
    sampler.fill(&mut block, 256, &mut Stream::new(1));
    let [drawn, mirrored] = block.conditional().unwrap().passage_thresholds(Side::Up, 0.1);
    let [below, _] = block.conditional().unwrap().passage_thresholds(Side::Down, 0.1);
    assert_eq!(mirrored, below.map(|threshold| -threshold));
    assert_ne!(mirrored, drawn);
}
