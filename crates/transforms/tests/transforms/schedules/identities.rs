//! Values that must agree, although they take different ways through the method.

use stickbreak_book::{Book, Curve, Family, Model, Monitoring, Request, TermStructure};
use stickbreak_increments::Side;
use stickbreak_payoffs::OptionType::{Call, Put};
use stickbreak_payoffs::*;
use stickbreak_transforms::Solver;

use super::{SPOT, market, model, solve};

type Numbers = [[f64; 2]; 3];

const NIG: [f64; 3] = [0.18, -0.13, 1.28];
const VARIANCE_GAMMA: [f64; 3] = [0.12, -0.14, 0.17];

fn with_curves(structure: TermStructure) -> TermStructure {
    let rates = Curve::of_zero_rates(&[(0.3, 0.02), (1.0, 0.05)]).unwrap();
    structure.with_rates(rates, Curve::flat(0.01).unwrap())
}

fn two_periods(late: Model) -> TermStructure {
    with_curves(TermStructure::of_periods([(0.45, model(Family::nig(), &NIG)), (1.0, late)]))
}

fn call(knock: Knock, barrier: f64) -> Barrier {
    Barrier::new(&market(), Call, knock, SPOT, barrier).unwrap()
}

fn on(monitoring: &Monitoring, payoffs: &[&dyn Payoff]) -> Vec<Request> {
    let request = |payoff: &&dyn Payoff| Request::of_terms(payoff.terms().unwrap(), 1.0);
    payoffs.iter().map(|payoff| request(payoff).with_monitoring(monitoring.clone())).collect()
}

/// The signed sum of the values, and of each Greek, is 0 within errors that are small.
#[track_caller]
fn assert_cancel(parts: &[(f64, Numbers)]) {
    for order in 0..3 {
        let sum: f64 = parts.iter().map(|(sign, numbers)| sign * numbers[order][0]).sum();
        let error: f64 = parts.iter().map(|(_, numbers)| numbers[order][1]).sum();
        assert!(sum.abs() <= error && error < 1e-4, "{sum} ± {error} in {parts:?}");
    }
}

fn to_five_digits() -> Solver {
    Solver::new().error(1e-5)
}

/// One period is solved by another method.
#[test]
fn splitting_a_model_into_periods_changes_nothing() {
    let flat = |structure: TermStructure| {
        structure.with_rates(Curve::flat(0.05).unwrap(), Curve::flat(0.01).unwrap())
    };
    let whole = flat(TermStructure::new(model(Family::nig(), &NIG)));
    // Nothing must take the periods for one.
    let other = model(Family::nig(), &NIG.map(f64::next_up));
    let split = flat(TermStructure::of_periods([(0.37, other), (1.0, model(Family::nig(), &NIG))]));

    let rebate = call(Knock::DownAndOut, 90.0).with_rebate(2.0, RebateAt::Hit).unwrap();
    let touch = Touch::new(&market(), Side::Up, 115.0, Pays::Hit).unwrap();
    let first =
        Watched::from(touch).with_opposite_barrier(85.0).unwrap().if_first(Side::Down).unwrap();
    let seasoned = Lookback::new(&market(), Call).with_running_extremum(95.0).unwrap();
    let hindsight = Hindsight::new(&market(), Put, Side::Up, 112.0).unwrap();
    let quantile = Quantile::new(Side::Down, 0.1).unwrap();
    let payoffs: [&dyn Payoff; _] = [
        &rebate,
        &first,
        &Lookback::new(&market(), Put),
        &seasoned,
        &hindsight,
        &Extremum(Side::Down),
        &Drawdown,
        &quantile,
    ];
    for monitoring in [Monitoring::Continuous, Monitoring::Count(12), Monitoring::Count(500)] {
        let [whole, split] =
            [&whole, &split].map(|own| solve(to_five_digits(), own, &on(&monitoring, &payoffs)));
        whole
            .into_iter()
            .zip(split)
            .for_each(|(whole, split)| assert_cancel(&[(1.0, whole), (-1.0, split)]));
    }
}

#[test]
fn in_plus_out_is_the_european_option() {
    let structure = two_periods(model(Family::variance_gamma(), &VARIANCE_GAMMA));
    let [knock_in, knock_out] = [Knock::UpAndIn, Knock::UpAndOut].map(|knock| {
        let stepping = Watched::from(call(knock, 110.0)).with_barrier_after(0.6, 120.0).unwrap();
        stepping.with_opposite_barrier(85.0).unwrap().within(0.2, 0.9).unwrap()
    });
    let european = European::new(&market(), Call, SPOT).unwrap();
    let found = solve(
        to_five_digits(),
        &structure,
        &on(&Monitoring::Count(52), &[&knock_in, &knock_out, &european]),
    );
    assert_cancel(&[(1.0, found[0]), (1.0, found[1]), (-1.0, found[2])]);
}

/// Many strikes share a law that is carried forwards, and many spots a payoff that goes backwards.
#[test]
fn a_contract_is_worth_the_same_among_other_strikes_and_other_spots() {
    let late =
        [model(Family::brownian(), &[0.25]), model(Family::variance_gamma(), &VARIANCE_GAMMA)];
    for (late, monitoring) in late.into_iter().zip([Monitoring::Continuous, Monitoring::Count(52)])
    {
        let structure = two_periods(late);
        let put = |strike| {
            let put = Barrier::new(&market(), Put, Knock::DownAndOut, strike, 85.0).unwrap();
            on(&monitoring, &[&put.with_rebate(1.0, RebateAt::Hit).unwrap()]).remove(0)
        };
        let strikes = [105.0, 80.0, 85.0, 90.0, 120.0].map(put);
        let spots = [86.0, 130.0, SPOT].map(|spot| put(105.0).at_spot(spot).unwrap());
        let [strikes, spots] =
            [&strikes[..], &spots].map(|own| solve(to_five_digits(), &structure, own));
        assert_cancel(&[(1.0, strikes[0]), (-1.0, spots[2])]);
    }
}

/// Dates that are not quite equal are taken one by one, and equal ones as a run.
#[test]
fn ten_thousand_listed_dates_stay_stable() {
    const COUNT: u32 = 10_000;
    let date = |number| (f64::from(number) - 1e-7 * f64::from(number % 2)) / f64::from(COUNT);
    let structure = two_periods(model(Family::nig(), &[0.16, -0.25, 0.25]));
    let [listed, equal] =
        [Monitoring::Dates((1..=COUNT).map(date).collect()), Monitoring::Count(COUNT.into())].map(
            |dates| {
                solve(to_five_digits(), &structure, &on(&dates, &[&call(Knock::UpAndOut, 120.0)]))
            },
        );
    assert_cancel(&[(1.0, listed[0]), (-1.0, equal[0])]);
}

/// A lookback goes forwards under the weight of its record, and a hindsight option backwards.
#[test]
fn a_late_lookback_is_its_record_less_the_last_price() {
    let late =
        [model(Family::brownian(), &[0.25]), model(Family::variance_gamma(), &VARIANCE_GAMMA)];
    for (late, monitoring) in late.into_iter().zip([Monitoring::Continuous, Monitoring::Count(52)])
    {
        let structure = two_periods(late);
        for (option, side) in [(Put, Side::Up), (Call, Side::Down)] {
            let lookback = Lookback::new(&market(), option).within(0.2, 1.0).unwrap();
            let record =
                Hindsight::new(&market(), Call, side, 0.0).unwrap().within(0.2, 1.0).unwrap();
            let last = European::new(&market(), Call, 0.0).unwrap();
            let found =
                solve(to_five_digits(), &structure, &on(&monitoring, &[&lookback, &record, &last]));
            assert_cancel(&[(side.sign(), found[0]), (-1.0, found[1]), (1.0, found[2])]);
        }
    }
}

#[test]
fn at_a_kink_the_greeks_take_in_both_sides() {
    let structure = two_periods(model(Family::brownian(), &[0.25]));
    let option = Hindsight::new(&market(), Call, Side::Up, SPOT).unwrap();
    let at = |spot| on(&Monitoring::Count(12), &[&option]).remove(0).at_spot(spot).unwrap();
    let found = solve(to_five_digits(), &structure, &[SPOT, SPOT - 1e-6, SPOT + 1e-6].map(at));
    let [[delta, error], [below, _], [above, _]] = [0, 1, 2].map(|place| found[place][1]);
    assert!(above - below > 0.05 && error < above - below, "{found:?}");
    assert!(delta - error < below + 1e-6 && above - 1e-6 < delta + error, "{found:?}");
}

/// With no jump, the premiums take X exactly to the level on the fifth date.
#[test]
fn an_atom_on_a_barrier_is_no_confident_number() {
    let claims =
        Model::new(Family::compound_poisson(Family::exponential_jumps()), &[5.0, 2.0]).unwrap();
    let structure =
        TermStructure::new(claims.with_drift(stickbreak_book::Drift::Fixed(-12.0)).unwrap());
    let request = |level| {
        Request::new(Crossing::new(Side::Down, level).unwrap(), 0.5)
            .with_monitoring(Monitoring::Count(6))
    };
    let book = Book::new(structure, [-5.0, -5.0 - 1e-4, -5.0 + 1e-4].map(request));
    let found = Solver::new().error(1e-4).threads(1).run(&book).unwrap();
    let [on_level, below, above] = [0, 1, 2].map(|place| found[place].clone().unwrap());
    assert!(below.converged && above.converged && above.value - below.value > 0.01, "{found:?}");
    assert!(
        !on_level.converged && (on_level.value - below.value).abs() <= on_level.error,
        "{found:?}"
    );
}

#[test]
fn what_cannot_be_done_is_refused_with_the_reason() {
    let reason = |late, monitoring| {
        let book = Book::new(two_periods(late), on(&monitoring, &[&call(Knock::UpAndOut, 120.0)]));
        Solver::new().threads(1).run(&book).unwrap().remove(0).unwrap_err().to_string()
    };
    let variance_gamma = || model(Family::variance_gamma(), &VARIANCE_GAMMA);
    assert!(reason(variance_gamma(), Monitoring::Continuous).contains("drift"));
    assert!(reason(variance_gamma(), Monitoring::Count(1 << 39)).contains("date by date"));
}
