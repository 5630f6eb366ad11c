//! European options against closed forms, series and quadrature.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use approx::assert_relative_eq;
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use stickbreak_book::{Book, Curve, Family, Greek, Model, Request, TermStructure};
use stickbreak_increments::{
    Brownian, CompoundPoisson, Gamma, Jumps, Merton, Process, Side, Stable, Sum, VarianceGamma,
};
use stickbreak_payoffs::terms::{OptionTerms, Style};
use stickbreak_payoffs::{Market, OptionType, Terms};
use stickbreak_transforms::{Solution, SolveError, Solver, Surface};

const SPOT: f64 = 100.0;
const RATE: f64 = 0.05;
const STYLES: [Style; 3] = [Style::Linear, Style::Digital, Style::Asset];
const OPTIONS: [OptionType; 2] = [OptionType::Call, OptionType::Put];

fn market() -> Market {
    Market::new(SPOT, RATE, 0.0).unwrap()
}

fn flat(process: impl Process + 'static) -> TermStructure {
    TermStructure::new(Model::of_process(process)).with_rates_of(&market()).unwrap()
}

fn every_kind(strikes: impl IntoIterator<Item = f64>) -> Vec<OptionTerms> {
    let kinds =
        |strike| OPTIONS.map(|option| STYLES.map(|style| OptionTerms { option, style, strike }));
    strikes.into_iter().flat_map(kinds).flatten().collect()
}

fn solve(
    structure: TermStructure,
    expiry: f64,
    options: &[OptionTerms],
    greeks: &[Greek],
) -> Vec<Result<Solution, SolveError>> {
    let request = |&option| Request::of_terms(Terms::European { market: market(), option }, expiry);
    let book = Book::new(structure, options.iter().map(request)).with_greeks(greeks.to_vec());
    Solver::new().run(&book).unwrap()
}

fn normal_tail(z: f64) -> f64 {
    libm::erfc(z * FRAC_1_SQRT_2) / 2.0
}

/// The mean payoff, if X is normal.
fn under_normal(terms: OptionTerms, mean: f64, deviation: f64) -> f64 {
    let sign = if terms.option == OptionType::Call { 1.0 } else { -1.0 };
    let z = ((terms.strike / SPOT).ln() - mean) / deviation;
    let cash = normal_tail(sign * z);
    let asset =
        SPOT * (mean + deviation * deviation / 2.0).exp() * normal_tail(sign * (z - deviation));
    match terms.style {
        Style::Linear => sign * (asset - terms.strike * cash),
        Style::Digital => cash,
        Style::Asset => asset,
    }
}

/// Σ P(N = n)·term(n), for a Poisson number N with this mean.
fn over_counts(mean: f64, term: impl Fn(f64) -> f64) -> f64 {
    let chance = |n: f64| (n * mean.ln() - mean - libm::lgamma(n + 1.0)).exp();
    let counts = (0..(mean + 12.0 * mean.sqrt() + 60.0) as u32).map(f64::from);
    counts.filter(|&n| chance(n) > 0.0).map(|n| chance(n) * term(n)).sum()
}

#[test]
fn black_scholes_keeps_its_digits_thirty_deviations_out() {
    for (sigma, expiry) in [(0.2, 1e-5), (0.01, 1.0 / 365.0), (0.2, 1.0), (0.4, 16.0)] {
        let (mean, deviation) = ((RATE - sigma * sigma / 2.0) * expiry, sigma * f64::sqrt(expiry));
        let distances = [-30.0, -8.0, -1.0, 0.0, 0.3, 4.0, 30.0];
        let options = every_kind(distances.map(|z| SPOT * (mean + z * deviation).exp()));
        let structure = flat(Brownian::new(sigma).unwrap().risk_neutral(RATE).unwrap());
        let solved = solve(structure, expiry, &options, &[Greek::Delta, Greek::Gamma]);
        for (&terms, solution) in options.iter().zip(solved) {
            let (solution, discount) = (solution.unwrap(), (-RATE * expiry).exp());
            let value = discount * under_normal(terms, mean, deviation);
            assert_relative_eq!(solution.value, value, max_relative = 1e-7, epsilon = 0.0);
            assert!(solution.error < 1e-7 * value, "{terms:?}: {solution}");

            let z = ((terms.strike / SPOT).ln() - mean) / deviation;
            let density = discount * (-z * z / 2.0).exp() / (TAU.sqrt() * deviation * SPOT);
            let greek = |name: &str| solution.sensitivities[name].value;
            let sign = if terms.option == OptionType::Call { 1.0 } else { -1.0 };
            if terms.style == Style::Digital {
                assert_relative_eq!(
                    greek("delta"),
                    sign * density,
                    max_relative = 1e-7,
                    epsilon = 0.0
                );
                let gamma = sign * density * (z / deviation - 1.0) / SPOT;
                assert_relative_eq!(greek("gamma"), gamma, max_relative = 1e-6, epsilon = 0.0);
            } else if terms.style == Style::Linear {
                let delta = sign * normal_tail(sign * (z - deviation));
                assert_relative_eq!(greek("delta"), delta, max_relative = 1e-7, epsilon = 0.0);
                let gamma = density * terms.strike / SPOT;
                assert_relative_eq!(greek("gamma"), gamma, max_relative = 1e-7, epsilon = 1e-16);
            }
        }
    }
}

#[test]
fn periods_and_curves_add_their_exponents() {
    let model = |sigma| Model::new(Family::brownian(), &[sigma]).unwrap().risk_neutral().unwrap();
    let interest = Curve::of_zero_rates(&[(0.25, 0.01), (1.0, 0.04)]).unwrap();
    let structure = TermStructure::of_periods([(0.5, model(0.1)), (2.0, model(0.3))])
        .with_rates(interest, Curve::flat(0.02).unwrap());
    let options = every_kind([0.0, 70.0, 100.0, 150.0]);
    let variance: f64 = 0.5 * (0.1 * 0.1 + 0.3 * 0.3);
    for (&terms, solution) in options.iter().zip(solve(structure, 1.0, &options, &[])) {
        let value = f64::exp(-0.04) * under_normal(terms, 0.02 - variance / 2.0, variance.sqrt());
        assert_relative_eq!(solution.unwrap().value, value, max_relative = 1e-11);
    }
}

/// Merton's series, at the edges too: no Brownian part, and very many jumps of nearly one size.
#[test]
fn random_jump_diffusions_are_within_their_errors() {
    let mut rng = SmallRng::seed_from_u64(1);
    let (mut tried, mut refused) = (0, 0);
    for model in 0..100 {
        let mut between = |low: f64, high: f64| low * (high / low).powf(rng.random());
        let sigma = if model % 4 == 0 { 0.0 } else { between(0.005, 0.5) };
        let (expiry, intensity) = (between(0.003, 5.0), between(0.05, 50.0));
        let (size, std) = (between(0.01, 0.3) * [1.0, -1.0, -1.0][model % 3], between(0.003, 0.3));
        let process = Merton::new(sigma, intensity, size, std).unwrap().risk_neutral(RATE).unwrap();
        let shift = process.drift() * expiry;
        let width = (expiry * (sigma * sigma + intensity * (size * size + std * std))).sqrt();
        let levels = [-3.0 * width, -0.4 * width, shift + 1e-4, 0.5 * width, 3.0 * width];
        let options = every_kind(levels.map(|level| SPOT * level.exp()));
        for (&terms, solution) in options.iter().zip(solve(flat(process), expiry, &options, &[])) {
            tried += 1;
            let Ok(solution) = solution else {
                refused += 1;
                continue;
            };
            let given = |n: f64| {
                under_normal(
                    terms,
                    shift + n * size,
                    (sigma * sigma * expiry + n * std * std).sqrt(),
                )
            };
            let value = (-RATE * expiry).exp() * over_counts(intensity * expiry, given);
            // Far out, the series cancels to about 10 digits. It ends where chances are 1e-30.
            let allowed = solution.error + 1e-10 * value + 1e-25;
            let case = format!("{sigma} {intensity} {size} {std} at {expiry}, {terms:?}");
            assert!((solution.value - value).abs() <= allowed, "{case}: {solution} for {value}");
            assert!(solution.error <= 1e-7 * value.max(1.0), "{case}: {solution}");
        }
    }
    assert!(refused < tried / 50, "{refused} of {tried} were refused");
}

/// The references integrate Black's formula over the gamma clock.
#[test]
fn variance_gamma_has_its_greeks_beside_the_point_where_the_drift_leads() {
    for (expiry, style, strike, [value, delta, gamma]) in [
        (0.05, Style::Linear, 100.95, [0.440_314_443_5, 0.360_924, 0.920_75]),
        (0.05, Style::Linear, 100.85, [0.485_019_989, 0.533_366, 0.748_66]),
        (0.1, Style::Digital, 102.0, [0.327_091_376_5, 0.259_634, 0.504_73]),
    ] {
        let process = VarianceGamma::new(0.12, -0.14, 0.2).unwrap().risk_neutral(RATE).unwrap();
        let option = OptionTerms { option: OptionType::Call, style, strike };
        let solved = solve(flat(process), expiry, &[option], &[Greek::Delta, Greek::Gamma]);
        let solution = solved[0].as_ref().unwrap();
        assert_relative_eq!(solution.value, value, max_relative = 1e-7);
        assert_relative_eq!(solution.sensitivities["delta"].value, delta, max_relative = 1e-5);
        assert_relative_eq!(solution.sensitivities["gamma"].value, gamma, max_relative = 1e-4);
    }
}

#[test]
fn heavy_and_one_sided_tails_have_their_closed_forms() {
    let check = |structure: TermStructure, levels: &[f64], above: fn(f64) -> f64| {
        let digital = |level: &f64| OptionTerms {
            option: OptionType::Call,
            style: Style::Digital,
            strike: SPOT * level.exp(),
        };
        let options: Vec<_> = levels.iter().map(digital).collect();
        for (&level, solution) in levels.iter().zip(solve(structure, 1.0, &options, &[])) {
            let value = solution.unwrap().value * RATE.exp();
            assert_relative_eq!(value, above(level), max_relative = 1e-9, epsilon = 0.0);
        }
    };
    let cauchy = Stable::new(1.0, 0.0, 0.1).unwrap();
    check(flat(cauchy), &[-20.0, -0.1, 0.0, 0.03, 50.0], |x| 0.5 - (x / 0.1).atan() / PI);
    let levy = Stable::new(0.5, 1.0, 0.1).unwrap();
    check(flat(levy), &[-1.0, 0.01, 0.5, 50.0], |x| libm::erf((0.05 / x.max(0.0)).sqrt()));
    let exponential = Gamma::new(1.0, 10.0).unwrap();
    check(flat(exponential), &[-1.0, 1e-6, 0.1, 30.0], |x| (-10.0 * x.max(0.0)).exp());
}

#[test]
fn listed_jumps_need_a_brownian_part() {
    let jumps = || CompoundPoisson::new(2.0, Jumps::empirical(&[-0.2, 0.1]).unwrap()).unwrap();
    let options = every_kind([60.0, 101.0, 140.0]);
    let blurred = Sum::new().plus(Brownian::new(0.1).unwrap()).plus(jumps());
    for (&terms, solution) in options.iter().zip(solve(flat(blurred), 1.0, &options, &[])) {
        let given = |falls: f64, rises: f64| under_normal(terms, 0.1 * rises - 0.2 * falls, 0.1);
        let value = over_counts(1.0, |falls| over_counts(1.0, |rises| given(falls, rises)));
        assert_relative_eq!(solution.unwrap().value, value * (-RATE).exp(), max_relative = 1e-10);
    }
    for solution in solve(flat(jumps()), 1.0, &options, &[]) {
        assert!(solution.unwrap_err().to_string().contains("a few sizes"));
    }
}

#[test]
fn a_digital_at_an_atom_and_a_call_with_no_mean_are_refused() {
    let call = |style| [OptionTerms { option: OptionType::Call, style, strike: SPOT }];
    let jumps = || flat(Merton::new(0.0, 1.0, 0.0, 0.1).unwrap());
    let at_atom = solve(jumps(), 1.0, &call(Style::Digital), &[]).remove(0);
    assert!(at_atom.unwrap_err().to_string().contains("atom"));
    assert!(solve(jumps(), 1.0, &call(Style::Linear), &[])[0].is_ok());

    let heavy = flat(Stable::new(1.5, 0.0, 0.1).unwrap());
    let unbounded = solve(heavy, 1.0, &call(Style::Linear), &[]).remove(0);
    assert!(unbounded.unwrap_err().to_string().contains("no finite mean"));
}

#[test]
fn a_surface_has_blacks_prices_and_their_changes() {
    let laws = [0.2, 0.3, 0.3 + 1e-7]
        .map(|sigma| Brownian::new(sigma).unwrap().risk_neutral(0.0).unwrap());
    let mut surface = Surface::new(laws.iter().map(|law| law.characteristics().unwrap()).collect());
    for times in [[0.01, 0.001], [0.5, 2.0]] {
        surface.set_expiry(times.to_vec());
        let deviation = f64::sqrt(0.04 * times[0] + 0.09 * times[1]);
        for (side, option, z) in
            [(Side::Down, OptionType::Put, -9.0), (Side::Up, OptionType::Call, 0.5)]
        {
            let mut price = surface.price(side, z * deviation).unwrap();
            let terms =
                OptionTerms { option, style: Style::Linear, strike: SPOT * (z * deviation).exp() };
            let value = under_normal(terms, -deviation * deviation / 2.0, deviation) / SPOT;
            assert_relative_eq!(price.value(), value, max_relative = 1e-7, epsilon = 0.0);
            let vega = (-(z - deviation / 2.0).powi(2) / 2.0).exp() / TAU.sqrt();
            let change = vega * 0.3 * 1e-7 / deviation;
            assert_relative_eq!(price.change(1, 2), change, max_relative = 1e-5, epsilon = 0.0);
        }
    }
}
