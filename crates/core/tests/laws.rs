//! The triplet against known laws. Each comparison allows five standard errors, which is a
//! false-alarm level of 6e-7.

use std::f64::consts::PI;

use rand::{Rng, RngExt};
use stickbreak_core::{Block, RandomWalk, Sampler, Triplet, Triplets};
use stickbreak_increments::*;

const PATHS: usize = 1 << 18;

fn collect(mut fill: impl FnMut(&mut Triplets, usize)) -> Vec<Triplet> {
    let (mut all, mut triplets) = (Vec::new(), Triplets::new());
    while all.len() < PATHS {
        fill(&mut triplets, all.len());
        all.extend(triplets.iter());
    }
    all
}

fn in_blocks(sampler: Sampler, side: Side, mut stream: Stream, coarse: u32) -> Vec<Triplet> {
    let mut block = Block::new();
    collect(|triplets, done| {
        stream.seek(done as u64 / 16);
        sampler.fill(&mut block, (PATHS - done) as u64, &mut stream);
        block.coarsen(coarse);
        block.triplets(side, triplets);
    })
}

fn every_way(sampler: Sampler, side: Side) -> [Vec<Triplet>; 4] {
    let mut rng = Stream::new(1);
    [
        (0..PATHS / 4).map(|_| sampler.faces(&mut rng).triplet(side)).collect(),
        in_blocks(sampler, side, Stream::new(2), u32::MAX),
        in_blocks(sampler.keeping_conditional_laws(), side, Stream::new(3), u32::MAX),
        in_blocks(sampler, side, Stream::new(4).with_sobol_points(&[5]), u32::MAX),
    ]
}

#[track_caller]
fn assert_mean(paths: &[Triplet], f: impl Fn(&Triplet) -> f64, expected: f64) {
    let n = paths.len() as f64;
    let mean = paths.iter().map(&f).sum::<f64>() / n;
    let error = (paths.iter().map(|p| (f(p) - mean).powi(2)).sum::<f64>()).sqrt() / n;
    assert!((mean - expected).abs() <= 5.0 * error, "{mean} ± {error} against {expected}");
}

/// Given the time τ, the rise and the fall of a standard Brownian motion are independent Rayleigh
/// variables with scales √τ and √(T - τ), and τ has the arcsine law. So three transforms are
/// independent uniforms. A drift is removed by Girsanov's weight.
#[test]
fn the_brownian_triplet_has_its_joint_law() {
    let (sigma, drift, horizon) = (0.7, 0.2, 2.0);
    let process = Brownian::new(sigma).unwrap().with_drift(drift).unwrap();
    let sticks = Sampler::new(&process, horizon, 40).unwrap();
    for (sampler, side) in [
        (sticks, Side::Up),
        (sticks, Side::Down),
        (sticks.exact().unwrap(), Side::Up),
        (sticks.exact().unwrap(), Side::Down),
    ] {
        for paths in every_way(sampler, side) {
            for cell in 0..27 {
                let weighted = |p: &Triplet| {
                    let rayleigh =
                        |size: f64, time: f64| (-size * size / (2.0 * sigma * sigma * time)).exp();
                    let uniforms = [
                        2.0 / PI * (p.time / horizon).sqrt().asin(),
                        rayleigh(p.extremum, p.time),
                        rayleigh(p.extremum - p.position, horizon - p.time),
                    ];
                    let inside =
                        uniforms.map(|u| (3.0 * u) as u32) == [cell % 3, cell / 3 % 3, cell / 9];
                    f64::from(inside)
                        * (drift * (drift * horizon / 2.0 - p.position) / (sigma * sigma)).exp()
                };
                assert_mean(&paths, weighted, 1.0 / 27.0);
            }
        }
    }
}

/// E ℓ_k^q = (1 + q)^-k, and so E sup χ_n = c (2 - (2/3)^n) with c = 1/√(2π).
#[test]
fn coarsened_blocks_have_the_law_of_fewer_sticks() {
    let process = Brownian::new(1.0).unwrap();
    for coarse in [0, 1, 3] {
        let sampler = Sampler::new(&process, 1.0, 9).unwrap().with_coarse_level(coarse);
        for stream in [Stream::new(1), Stream::new(2).with_sobol_points(&[3])] {
            let expected = (2.0 - (2.0f64 / 3.0).powi(coarse as i32)) / (2.0 * PI).sqrt();
            assert_mean(&in_blocks(sampler, Side::Up, stream, coarse), |p| p.extremum, expected);
        }
    }
}

#[test]
fn a_uniform_horizon_averages_over_time() {
    let process = Brownian::new(1.0).unwrap();
    let sticks = Sampler::new(&process, 4.0, 30).unwrap().with_uniform_horizon();
    for paths in [sticks, sticks.exact().unwrap()].into_iter().flat_map(|s| every_way(s, Side::Up))
    {
        assert_mean(&paths, |p| p.extremum, 4.0 / 3.0 * (2.0 / PI).sqrt());
    }
}

/// Spitzer's identity: the mean maximum of a walk is Σ E max(S_k, 0)/k.
#[test]
fn the_random_walk_obeys_spitzers_identity() {
    let process = Brownian::new(1.0).unwrap();
    let walk = RandomWalk::new(&process, 8.0, 8).unwrap();
    let expected: f64 = (1..=8).map(|k| 1.0 / (2.0 * PI * f64::from(k)).sqrt()).sum();
    let mut stream = Stream::new(1);
    let singly: Vec<_> = (0..PATHS).map(|_| walk.triplet(Side::Up, &mut stream)).collect();
    assert_mean(&singly, |p| p.extremum, expected);
    let together = collect(|triplets, _| _ = walk.fill(Side::Down, triplets, 200, &mut stream));
    assert_mean(&together, |p| p.extremum, -expected);
    assert_mean(&together, |p| p.time, 4.0);
}

#[test]
fn a_process_with_only_a_scalar_sampler_works() {
    struct Cauchy;
    impl Process for Cauchy {
        fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
            t * (1.0 + (PI * (rng.random::<f64>() - 0.5)).tan())
        }
    }
    for paths in every_way(Sampler::new(&Cauchy, 1.0, 12).unwrap(), Side::Up) {
        assert_mean(&paths, |p| p.time, 0.75);
    }
}

#[test]
fn sticks_of_length_zero_change_nothing() {
    let process = Nig::new(0.2, 0.0, 1.0).unwrap();
    let (mut block, mut deep, mut shallow) = (Block::new(), Triplets::new(), Triplets::new());
    Sampler::new(&process, 1.0, 2000).unwrap().fill(&mut block, 32, &mut Stream::new(1));
    block.triplets(Side::Up, &mut deep);
    block.coarsen(100);
    block.triplets(Side::Up, &mut shallow);
    assert!(deep.iter().zip(shallow.iter()).all(|(a, b)| (a.extremum - b.extremum).abs() < 1e-20));
    assert!(Sampler::new(&process, 1.0, 10_001).is_err());
}

/// Three steps of -1, 0, 1 … have ties everywhere. Their law is summed over every walk, but for a
/// chance of 1e-12.
#[test]
fn on_dates_the_triplet_has_the_law_of_the_walk_with_its_ties() {
    let jumps = CompoundPoisson::new(1.0, Jumps::normal(1.0, 0.0).unwrap()).unwrap();
    let process = jumps.with_drift(-1.0).unwrap();
    let steps: Vec<_> = (0..15)
        .scan((-1.0f64).exp(), |chance, count| {
            let step = (f64::from(count) - 1.0, *chance);
            *chance /= f64::from(count + 1);
            Some(step)
        })
        .collect();
    let sampler = Sampler::new(&process, 3.0, 0).unwrap().on_dates(3).unwrap().exact().unwrap();
    for side in [Side::Up, Side::Down] {
        let mut walks = vec![(Triplet::default(), 1.0)];
        for date in [1.0, 2.0, 3.0] {
            let advance = |&(path, chance): &(Triplet, f64)| {
                steps.iter().map(move |&(step, step_chance)| {
                    let position = path.position + step;
                    let record = Triplet { position, extremum: position, time: date };
                    let is_record = side.sign() * (position - path.extremum) > 0.0;
                    (
                        if is_record { record } else { Triplet { position, ..path } },
                        chance * step_chance,
                    )
                })
            };
            walks = walks.iter().flat_map(advance).collect();
        }
        let mut law = std::collections::BTreeMap::new();
        let cell = |path: &Triplet| [path.position, path.extremum, path.time].map(|x| x as i32);
        walks.iter().for_each(|(path, chance)| *law.entry(cell(path)).or_insert(0.0) += chance);
        law.retain(|_, chance| *chance > 0.005);
        assert!(law.len() > 10);
        for paths in every_way(sampler, side) {
            for (wanted, &chance) in &law {
                assert_mean(&paths, |path| f64::from(cell(path) == *wanted), chance);
            }
        }
    }
}

#[test]
fn on_dates_the_triplet_has_the_law_of_the_brute_force_walk() {
    let process = Nig::new(0.4, -0.2, 0.7).unwrap().with_drift(0.1).unwrap();
    for dates in [1, 2, 7, 40] {
        let (walk, mut stream) = (RandomWalk::new(&process, 2.0, dates).unwrap(), Stream::new(9));
        let walked = collect(|triplets, _| {
            walk.fill(Side::Up, triplets, 256, &mut stream);
        });
        let sampler = Sampler::new(&process, 2.0, 100).unwrap().on_dates(dates.into()).unwrap();
        for paths in every_way(sampler, Side::Up) {
            for cell in 0..8 {
                let is_in = |p: &Triplet| {
                    [p.position > 0.1, p.extremum > 0.2, p.time > 1.01]
                        == [4, 2, 1].map(|bit| cell & bit > 0)
                };
                let share = |paths: &[Triplet]| {
                    paths.iter().filter(|p| is_in(p)).count() as f64 / paths.len() as f64
                };
                let (found, expected) = (share(&paths), share(&walked));
                let variance = expected * (1.0 / paths.len() as f64 + 1.0 / walked.len() as f64);
                assert!(
                    (found - expected).abs() <= 5.0 * variance.sqrt(),
                    "{dates} dates, cell {cell}"
                );
            }
        }
    }
}
