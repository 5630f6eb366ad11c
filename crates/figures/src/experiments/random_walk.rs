//! Figure 3.1: n sticks against a random walk of 2ⁿ steps, for a normal tempered stable process.

use stickbreak_core::{Block, RandomWalk, Sampler, Triplet, Triplets};
use stickbreak_estimators::Problem;
use stickbreak_increments::{NormalTemperedStable, Process, Side};
use stickbreak_payoffs::{Barrier, Knock, Lookback, Market, OptionType, Payoff};
use stickbreak_random::Stream;

use super::average::Average;
use super::{Effort, Runner, solved};
use crate::paper::{self, BARRIER, LOOKBACK};
use crate::{FigureError, Point, Series};

const FIRST: u32 = 5;
const LAST_WALK: u32 = 15;
const LAST_STICK: u32 = 20;
const STICK_POINTS: usize = (LAST_STICK - FIRST + 1) as usize;

const ALPHA: f64 = 0.75;
const GAMMA: f64 = 0.1;
const LAMBDA: f64 = 4.0;
const SPOT: f64 = 2.0;
const LEVEL: f64 = 5.0;

struct Sizes {
    paths: u64,
    limit_paths: u64,
    /// The most increments for one n of the random walk.
    walk_work: u64,
}

impl Sizes {
    fn of(effort: Effort) -> Self {
        let (paths, limit_paths, walk_work) = match effort {
            Effort::Trial => (10_000, 2_000, 1 << 18),
            Effort::Standard => (4_000_000, 2_000_000, 1 << 26),
            Effort::Full => (paper::PATHS, paper::LIMIT_PATHS, 1 << 30),
        };
        Self { paths, limit_paths, walk_work }
    }

    fn walk_paths(&self, n: u32) -> u64 {
        self.paths.min(self.walk_work >> n)
    }
}

pub(super) fn run(runner: &mut Runner<'_>, effort: Effort) -> Result<Vec<Series>, FigureError> {
    let sizes = Sizes::of(effort);
    runner.compare_paths("Stick-breaking", sizes.paths, paper::PATHS);
    runner.compare_paths("The limits", sizes.limit_paths, paper::LIMIT_PATHS);
    if let Some(n) = (FIRST..=LAST_WALK).find(|&n| sizes.walk_paths(n) < paper::PATHS) {
        let (most, fewest) = (sizes.walk_paths(n), sizes.walk_paths(LAST_WALK));
        runner.shortfalls.push(format!(
            "The random walk: from {most} paths at n = {n} down to {fewest} at n = {LAST_WALK}, \
             where the paper has {}.",
            paper::PATHS
        ));
    }

    let market = Market::new(SPOT, 0.0, 0.0)?;
    let captioned = ("", GAMMA, LEVEL);
    // A guess at what was run: the caption's numbers, read in another way.
    let fitted = ("-fitted", GAMMA * libm::pow(LAMBDA, ALPHA), LEVEL * SPOT);
    let mut series = vec![];
    for (suffix, gamma, barrier) in [captioned, fitted] {
        let model = NormalTemperedStable::new(ALPHA, gamma, LAMBDA, 0.05, 1.0, 0.0)?;
        let model = model.with_drift(-0.05)?;
        let put = Lookback::new(&market, OptionType::Put);
        let call = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 3.0, barrier)?;
        let setting = Setting { model: &model, payoffs: [&put, &call], suffix };

        let walks = setting.walks(runner, &sizes)?;
        let sticks = setting.sticks(runner, sizes.paths)?;
        let problem = Problem::new(&model, &setting.payoffs, 1.0)?;
        let limits = runner.limits(&format!("limit{suffix}"), &problem, sizes.limit_paths)?;
        for (payoff, panel) in [LOOKBACK, BARRIER].into_iter().enumerate() {
            let named =
                |name, points: Vec<_>| Series::new(panel, format!("{name}{suffix}"), points);
            series.extend([
                named("random-walk", walks.iter().map(|both| both[payoff]).collect()),
                named("stick-breaking", sticks.iter().map(|both| both[payoff]).collect()),
                named("limit", [FIRST, LAST_STICK].map(|n| limits[payoff].at(n)).into()),
                named("transform", solved(&model, setting.payoffs[payoff])?.into()),
            ]);
        }
    }
    Ok(series)
}

struct Setting<'a> {
    model: &'a dyn Process,
    payoffs: [&'a dyn Payoff; 2],
    suffix: &'a str,
}

impl Setting<'_> {
    /// Every n comes from the same paths.
    fn sticks(&self, runner: &mut Runner<'_>, paths: u64) -> Result<Vec<[Point; 2]>, FigureError> {
        let sampler = Sampler::new(self.model, 1.0, LAST_STICK)?;
        let draw = |mut left: u64, stream: &mut Stream, sums: &mut [Average; 2 * STICK_POINTS]| {
            let (mut block, mut triplets) = (Block::new(), Triplets::new());
            while left > 0 {
                left -= sampler.fill(&mut block, left, stream) as u64;
                for (index, sums) in sums.chunks_mut(2).enumerate().rev() {
                    block.coarsen(FIRST + index as u32);
                    block.triplets(Side::Up, &mut triplets);
                    self.add(&triplets, sums);
                }
            }
        };
        let step = format!("stick-breaking{}", self.suffix);
        let sums = runner.averages(&step, paths, LAST_STICK.into(), draw);
        Ok(sums
            .chunks(2)
            .zip(FIRST..)
            .map(|(both, n)| [both[0].point(n), both[1].point(n)])
            .collect())
    }

    /// A plain average at the first n, and then the mean change from each n to the next. Plain
    /// averages would need hours to show the curve at n = 15.
    fn walks(
        &self,
        runner: &mut Runner<'_>,
        sizes: &Sizes,
    ) -> Result<Vec<[Point; 2]>, FigureError> {
        let step = |n| format!("random-walk{}, n = {n}", self.suffix);
        let walk = RandomWalk::new(self.model, 1.0, 1 << FIRST)?;
        let draw = |mut left: u64, stream: &mut Stream, sums: &mut [Average; 2]| {
            let mut triplets = Triplets::new();
            while left > 0 {
                left -= walk.fill(Side::Up, &mut triplets, left, stream) as u64;
                self.add(&triplets, sums);
            }
        };
        let first = runner.averages(&step(FIRST), sizes.walk_paths(FIRST), 1 << FIRST, draw);
        let mut latest = first.map(|sum| sum.point(FIRST));
        let mut points = vec![latest];
        for n in FIRST + 1..=LAST_WALK {
            let draw =
                |paths, stream: &mut Stream, sums: &mut _| self.refine(n, paths, stream, sums);
            let changes = runner.averages(&step(n), sizes.walk_paths(n), 1 << n, draw);
            for (point, change) in latest.iter_mut().zip(changes.map(|sum| sum.point(n))) {
                let std_error =
                    point.std_error.zip(change.std_error).map(|(a, b)| libm::hypot(a, b));
                *point = Point { x: change.x, y: point.y + change.y, std_error, ..*point };
            }
            points.push(latest);
        }
        Ok(points)
    }

    /// Adds how much each payoff changes when a walk of 2ⁿ steps is seen at every step, and not at
    /// every second one.
    fn refine(&self, n: u32, paths: u64, stream: &mut Stream, sums: &mut [Average; 2]) {
        const CHUNK: usize = 1 << 9;
        let steps = 1usize << n;
        let times = vec![1.0 / steps as f64; CHUNK.min(steps)];
        let mut increments = times.clone();
        for _ in 0..paths {
            let (mut position, mut odd, mut even) = (0.0, 0.0, 0.0);
            for _ in 0..steps / times.len() {
                self.model.sample_slice(&times, &mut increments, stream);
                for [first, second] in increments.as_chunks().0 {
                    odd = f64::max(odd, position + first);
                    position += first + second;
                    even = f64::max(even, position);
                }
            }
            // Neither payoff looks at the time.
            let [fine, coarse] =
                [odd.max(even), even].map(|extremum| Triplet { position, extremum, time: 0.0 });
            for (payoff, sum) in self.payoffs.iter().zip(&mut *sums) {
                sum.add([payoff.value(fine) - payoff.value(coarse)]);
            }
        }
    }

    fn add(&self, triplets: &Triplets, sums: &mut [Average]) {
        let values = &mut [0.0; Block::MAX_PATHS][..triplets.len()];
        for (payoff, sum) in self.payoffs.iter().zip(sums) {
            payoff.values(triplets, values);
            sum.add(values.iter().copied());
        }
    }
}
