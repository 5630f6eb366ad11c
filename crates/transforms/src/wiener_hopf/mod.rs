//! One law up to the expiry, watched continuously or on equal dates.
//!
//! At an exponential horizon of rate q, the extrema and the passages of a Lévy process follow from
//! its Wiener–Hopf [`factors`]. Those are Cauchy integrals along two hyperbolas, the [`nodes`], after
//! Boyarchenko and Levendorskiĭ (arXiv 2207.02858 and 2211.07765). A few dozen complex q then give
//! the value at the expiry. Each kind of payoff is a [`Question`].

mod barriers;
mod drawdown;
pub(crate) mod exits;
pub(crate) mod factors;
pub(crate) mod nodes;
mod obstacle;
mod order;
mod quantile;
mod question;
mod records;
pub(crate) mod sides;
mod statistics;
mod tilt;
pub(crate) mod watch;

use std::collections::BTreeMap;

use stickbreak_book::Monitoring;
use stickbreak_increments::Complex;
use stickbreak_payoffs::Terms;

use self::barriers::Barriers;
use self::drawdown::{DrawdownChance, MeanDrawdown};
use self::factors::Factors;
use self::nodes::{Demands, Nodes};
pub(crate) use self::obstacle::Obstacle;
use self::quantile::Quantile;
use self::question::{Question, Work};
use self::records::Record;
use self::sides::SIDES;
use self::statistics::{Extremum, ExtremumTime, Passage};
use self::tilt::Tilt;
use self::watch::Watch;
use crate::case::Case;
use crate::european::{Options, Position};
use crate::method::{self, Answer, Asked, Fit, Method, Precision, Reason};

/// The method. The cases of one expiry and one count of dates are a batch.
pub(crate) struct WienerHopf;

impl Method for WienerHopf {
    fn fit(&self, case: &Case<'_>) -> Fit {
        let (Some(watch), Some(question)) = (watch(case), question(&case.terms)) else {
            return Fit::Other;
        };
        if watch.is_for_ever() && case.spot().is_some() {
            return Fit::Refused("a contract needs an expiry".to_owned());
        }
        match question.refusal(&watch) {
            Some(reason) => Fit::Refused(reason.to_owned()),
            None => Fit::Batch(vec![case.expiry.to_bits(), watch.dates.unwrap_or(0) as u64]),
        }
    }

    fn prepare(
        &self,
        cases: &[Case<'_>],
        precision: Precision,
    ) -> Result<Box<dyn method::Nodes>, Reason> {
        let watch = cases.first().and_then(watch).ok_or(MOVED_AWAY)?;
        // Most cases have no tilt and share their nodes. A rare passage has its own.
        let mut tilts = BTreeMap::new();
        let mut groups: BTreeMap<_, (Demands, Vec<usize>)> = BTreeMap::new();
        for (place, case) in cases.iter().enumerate() {
            let question = question(&case.terms).ok_or(MOVED_AWAY)?;
            let distances = question.needed_passage(&watch);
            let tilt = *tilts
                .entry(SIDES.map(|side| distances[side].to_bits()))
                .or_insert_with(|| Tilt::for_passage(&watch, distances));
            let (demands, places) = groups
                .entry(tilt.ln_bound.to_bits())
                .or_insert_with(|| (Demands::none(tilt), Vec::new()));
            question.demand(&watch, demands);
            places.push(place);
        }
        let group = |(demands, places): (Demands, Vec<usize>)| Group {
            nodes: Nodes::new(&watch, &demands, precision),
            places,
        };
        Ok(Box::new(Prepared { groups: groups.into_values().map(group).collect(), precision }))
    }
    fn follows_rare_values(&self) -> bool {
        true
    }
}

const MOVED_AWAY: &str = "a sensitivity's step makes it another kind of problem";

/// How the case's one law is watched, if it is of this method's kind.
pub(crate) fn watch<'a>(case: &Case<'a>) -> Option<Watch<'a>> {
    let dates = match case.monitoring {
        Monitoring::Continuous => None,
        Monitoring::Count(count) => Some(usize::try_from(count).ok()?),
        _ => return None,
    };
    let mut stretches = case.stretches();
    let law = stretches.next()?.law();
    let is_plain = stretches.len() == 0 && !case.terms.has_times();
    (is_plain && law.complex_exponent(Complex::I).is_some()).then_some(Watch {
        law,
        horizon: case.expiry,
        dates,
    })
}

fn question(terms: &Terms) -> Option<Box<dyn Question + '_>> {
    Some(match *terms {
        Terms::Barriers(ref terms) => Box::new(Barriers::new(terms)),
        Terms::Lookback { record } => Box::new(Record::lookback(record)),
        Terms::Hindsight { record, option, strike } => {
            Box::new(Record::hindsight(record, option, strike))
        }
        Terms::Extremum { side } => Box::new(Extremum::of(side)),
        Terms::Drawdown => Box::new(Extremum::DRAWDOWN),
        Terms::ExtremumTime { side } => Box::new(ExtremumTime(side)),
        Terms::Quantile { side, probability } => Box::new(Quantile::new(side, probability)),
        Terms::Shortfall { side, probability } => {
            Box::new(Quantile::new(side, probability).beyond())
        }
        Terms::PassageTime { side, level } => Box::new(Passage::time(side, level)?),
        Terms::Overshoot { side, level } => Box::new(Passage::overshoot(side, level)?),
        Terms::MaxDrawdown { side } => Box::new(MeanDrawdown(side)),
        Terms::MaxDrawdownAbove { side, level } => Box::new(DrawdownChance { side, depth: level }),
        _ => return None,
    })
}

struct Prepared {
    groups: Vec<Group>,
    precision: Precision,
}

/// The cases that share their nodes, by their places in the batch.
struct Group {
    nodes: Result<Nodes, Obstacle>,
    places: Vec<usize>,
}

impl method::Nodes for Prepared {
    fn evaluate(&self, cases: &[Case<'_>], asked: Asked<'_>) -> Vec<Result<Answer, Reason>> {
        let mut answers = vec![Err(Reason::new()); cases.len()];
        let Some(watch) = cases.first().and_then(watch) else {
            return vec![Err(MOVED_AWAY.to_owned()); cases.len()];
        };
        let position = Position::after(cases[0].stretches());
        let mut options = Options::new(&position, self.precision);
        for Group { nodes, places } in &self.groups {
            let nodes = if asked.stop.is_set() { &Err(Obstacle::Interrupted) } else { nodes };
            let nodes = nodes.as_ref().map_err(|&obstacle| obstacle);
            let factors = match nodes.and_then(|nodes| Factors::new(watch, nodes)) {
                Ok(factors) => factors,
                Err(obstacle) => {
                    places.iter().for_each(|&place| answers[place] = Err(obstacle.into()));
                    continue;
                }
            };
            let mut questions: Vec<_> =
                places.iter().map(|&place| (place, question(&cases[place].terms))).collect();
            // Those with the same barriers follow each other, and share the paths that leave.
            questions.sort_by_cached_key(|(_, question)| {
                question.as_ref().map(|own| SIDES.map(|side| own.barriers()[side].to_bits()))
            });
            let mut work = Work::new(&factors, &mut options, asked);
            for (place, question) in questions {
                let question = question.ok_or_else(|| MOVED_AWAY.to_owned());
                answers[place] =
                    question.and_then(|question| work.answer(&*question, &cases[place]));
            }
        }
        answers
    }
}
