//! Where a payoff's mean can bend sharply, before any path is drawn.
//!
//! A payoff breaks at levels, such as a strike, and looks at them at certain times. Its mean bends
//! where the peak of the law of X at such a time meets such a level, and the width of that peak
//! *blurs* the bend. So the mean is smooth while the gap between the two changes by less than
//! √(gap² + blur²), and so does the blur. A barrier that is watched from the start is the case of the time 0.

use std::collections::BTreeMap;

use stickbreak_core::Calendar;
use stickbreak_increments::{Complex, JumpMeasure, Process, Side};

use crate::Group;
use crate::entry::Entry;
use crate::paths::Paths;
use crate::rare::commonest_jump;

/// The share of a bend's distance that the longest step may cover.
pub(super) const MOST_STRAIN: f64 = 0.9;
/// The width of a process that states no law, or does not move: that of a share over some months.
const UNKNOWN_WIDTH: f64 = 0.1;
/// A peak has faded at the frequency u where |E exp(iuX)| is e⁻⁸, which for a normal law is 4/σ.
const FADED: f64 = 8.0;
/// A peak that has not faded after this many doublings of the frequency counts as a point.
const MOST_DOUBLINGS: u32 = 12;
/// Only the first dates of a barrier have bends of their own, since later peaks are wider.
const FIRST_DATES: usize = 8;
/// Many periods are thinned out to about this number.
const MOST_STRETCHES: usize = 16;

/// A level of X, and the time at which it is looked at, unless that is the start.
#[derive(Clone, Copy)]
struct Bend {
    level: f64,
    time: Option<f64>,
}

/// What must stay alike over a stencil.
pub(super) struct Shape {
    /// In the user's order.
    bends: Vec<Vec<Bend>>,
    has_variance: Vec<bool>,
}

/// The peak of the law of X at one time.
#[derive(Clone, Copy)]
struct Peak {
    centre: f64,
    blur: f64,
    /// At which it was found. A copy's is sought there too, so that their centres compare.
    frequency: f64,
}

/// The bends of a problem, to which those of its copies are compared.
pub(super) struct Bends {
    shape: Shape,
    /// By the bits of their times.
    peaks: BTreeMap<u64, Peak>,
    blur_at_start: f64,
}

/// How a copy compares for one payoff.
#[derive(Clone, Copy)]
pub(super) struct Likeness {
    /// It changes when the parameter passes a barrier, or the variance turns infinite.
    pub(super) kind: (usize, bool),
    /// Whether the mean is smooth all the way from the problem to the copy.
    pub(super) is_near: bool,
}

impl Shape {
    fn of(group: &Group<'_>) -> Self {
        let certain = group.certain.iter().map(|(entry, _)| entry);
        let mut entries: Vec<_> = group.simulated.values().chain(certain).collect();
        entries.sort_by_key(|entry| entry.place);
        let calendar = group.paths.calendar();
        Self {
            bends: entries.iter().map(|entry| bends_of(entry, &calendar)).collect(),
            has_variance: entries.iter().map(|entry| entry.infinite_variance.is_none()).collect(),
        }
    }
}

impl Bends {
    pub(super) fn of(group: &Group<'_>) -> Self {
        let (shape, paths) = (Shape::of(group), &group.paths);
        let (mut peaks, width) = (BTreeMap::new(), width(paths));
        for time in shape.bends.iter().flatten().filter_map(|bend| bend.time) {
            peaks.entry(time.to_bits()).or_insert_with(|| Peak::at(paths, time, width));
        }
        Self { shape, peaks, blur_at_start: blur_at_start(paths) }
    }

    pub(super) fn payoffs(&self) -> usize {
        self.shape.bends.len()
    }

    pub(super) fn kind(&self, payoff: usize) -> (usize, bool) {
        (self.shape.bends[payoff].len(), self.shape.has_variance[payoff])
    }

    /// For each payoff of a copy.
    pub(super) fn compare(&self, copy: &Group<'_>) -> Vec<Likeness> {
        let (shape, mut centres) = (Shape::of(copy), BTreeMap::new());
        let mut is_near = |(own, moved): (&Bend, &Bend)| {
            let (gap, blur, moved_gap) = match own.time.zip(moved.time) {
                None => (own.level, self.blur_at_start, moved.level),
                Some((time, moved_time)) => {
                    let Peak { centre, blur, frequency } = self.peaks[&time.to_bits()];
                    let moved_centre =
                        *centres.entry([time, moved_time].map(f64::to_bits)).or_insert_with(|| {
                            exponent(&copy.paths, moved_time, frequency).im / frequency
                        });
                    (own.level - centre, blur, moved.level - moved_centre)
                }
            };
            // A peak widens at most in proportion to its time.
            let widening = own.time.zip(moved.time).map_or(0.0, |(time, moved_time)| {
                if moved_time == time { 0.0 } else { blur * (moved_time / time - 1.0) }
            });
            libm::hypot(moved_gap - gap, widening) <= MOST_STRAIN * libm::hypot(gap, blur)
        };
        let likeness = |payoff: usize| {
            let kind = (shape.bends[payoff].len(), shape.has_variance[payoff]);
            let mut pairs = self.shape.bends[payoff].iter().zip(&shape.bends[payoff]);
            Likeness { kind, is_near: kind == self.kind(payoff) && pairs.all(&mut is_near) }
        };
        (0..self.payoffs().min(shape.bends.len())).map(likeness).collect()
    }
}

fn bends_of(entry: &Entry<'_>, calendar: &Calendar) -> Vec<Bend> {
    let (profile, horizon) = (&entry.profile, calendar.horizon());
    let at_start = profile.extremum_breaks.iter().map(|reach| profile.side.sign() * reach);
    let (mut barriers, mut window, mut times) =
        (Vec::from_iter(at_start.clone()), [0.0, horizon], Vec::new());
    if let Some((corridor, watched)) = entry.corridor().and_then(|of| Some((of, of.window()?))) {
        let nearest = [Side::Up, Side::Down].map(|to| Some(to.sign() * corridor.distance(to)?));
        barriers = nearest.into_iter().flatten().chain(corridor.ends_of_miss()).collect();
        window = watched;
        let cuts = entry.periods.iter().flat_map(|periods| periods.cuts());
        times.extend(cuts.filter(|&cut| cut > 0.0).reduce(f64::min));
    }
    if !calendar.is_continuous() {
        times = calendar.dates_from(window[0]).take(FIRST_DATES).collect();
    }
    times.push(window[1]);

    let mut bends: Vec<_> = at_start.map(|level| Bend { level, time: None }).collect();
    for level in barriers {
        bends.extend(times.iter().map(|&time| Bend { level, time: Some(time) }));
    }
    bends.extend(profile.position_breaks.iter().map(|&level| Bend { level, time: Some(horizon) }));
    bends.retain(|bend| bend.level.is_finite());
    if bends.is_empty() {
        // An extremum bends at least where the drift turns.
        bends.push(Bend { level: 0.0, time: Some(horizon) });
    }
    bends
}

impl Peak {
    fn at(paths: &Paths<'_>, time: f64, width: f64) -> Self {
        let mut frequency = (2.0 * FADED).sqrt() / width;
        let mut found = exponent(paths, time, frequency);
        for _ in 0..MOST_DOUBLINGS {
            if -found.re >= FADED {
                break;
            }
            frequency *= 2.0;
            found = exponent(paths, time, frequency);
        }
        // As for a normal law, whose exponent is iu·mean - u²σ²/2.
        let blur = (-2.0 * found.re).max(0.0).sqrt() / frequency;
        Self { centre: found.im / frequency, blur, frequency }
    }
}

/// ln E exp(iuX) at `time`. Without a formula, the drift and the Brownian part stand for it.
fn exponent(paths: &Paths<'_>, time: f64, u: f64) -> Complex {
    let of_process = |process: &dyn Process| {
        let law = process.characteristics()?;
        law.complex_exponent(Complex::new(0.0, u)).filter(|found| found.is_finite()).or_else(|| {
            let triplet = law.triplet()?;
            Some(Complex::new(-0.5 * (triplet.sigma * u) * (triplet.sigma * u), triplet.drift * u))
        })
    };
    let Some(chain) = paths.chain() else {
        return of_process(paths.first_process()).unwrap_or_default() * time;
    };
    let periods = chain.schedule.periods();
    let begun = periods.len().min(periods.partition_point(|period| period.until < time) + 1);
    let (mut sum, mut from) = (Complex::default(), 0.0);
    for stretch in periods[..begun].chunks(begun.div_ceil(MOST_STRETCHES)) {
        let until = stretch[stretch.len() - 1].until.min(time);
        sum += of_process(stretch[stretch.len() / 2].process).unwrap_or_default() * (until - from);
        from = until;
    }
    sum
}

/// The distance from a barrier within which a mean is smooth right up to it. On dates only later
/// bends limit that. Otherwise it takes Brownian motion: other means go like a power of the distance.
fn blur_at_start(paths: &Paths<'_>) -> f64 {
    if !paths.calendar().is_continuous() {
        return f64::INFINITY;
    }
    let triplet = paths.first_process().characteristics().and_then(|law| law.triplet());
    match triplet.filter(|triplet| triplet.jumps.iter().all(JumpMeasure::is_finite)) {
        Some(triplet) => {
            let variance = triplet.sigma * triplet.sigma;
            (variance * paths.horizon).sqrt().min(variance / triplet.drift.abs())
        }
        None => 0.0,
    }
}

/// The width of the bulk of the law of X_T. Where large jumps make most of the variance, it is far
/// below the standard deviation. The correction for kurtosis is exact for NIG over a short time.
pub(super) fn width(paths: &Paths<'_>) -> f64 {
    let triplet = paths.law().and_then(|law| law.triplet());
    let of_diffusion = triplet.map_or(0.0, |triplet| triplet.sigma.abs() * paths.horizon.sqrt());
    let of_whole = match paths.cumulant(2).zip(paths.cumulant(4)) {
        Some((variance, fourth)) => variance / (variance + fourth / (3.0 * variance)).sqrt(),
        None => commonest_jump(paths),
    };
    let width = of_diffusion.max(of_whole);
    if width > 0.0 { width } else { UNKNOWN_WIDTH }
}
