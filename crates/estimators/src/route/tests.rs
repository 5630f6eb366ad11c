//! Why payoffs share paths, or do not. The horizon is 1.

use stickbreak_core::{Period, Triplet};
use stickbreak_increments::{Brownian, Nig, Process, Side};
use stickbreak_payoffs::{
    Crossing, European, Extremum, Market, OptionType, PeriodFunction, Profile, Quantile, Watched,
};

use super::*;

const SUPREMUM: &dyn Payoff = &Extremum(Side::Up);

fn crossing(level: f64) -> Watched {
    Crossing::new(Side::Up, level).unwrap().into()
}

fn window(from: f64, until: f64) -> Watched {
    crossing(1.0).within(from, until).unwrap()
}

/// Equal periods, whose processes are `changes` + 1 different objects.
fn parts(payoffs: &[&dyn Payoff], [count, changes]: [usize; 2], fixed: Fixed) -> Vec<Part> {
    let processes = vec![Brownian::new(1.0).unwrap(); changes + 1];
    let period = |place: usize| Period {
        until: (place + 1) as f64 / count as f64,
        process: &processes[place.min(changes)] as &dyn Process,
    };
    let mut asked = Description::new((0..count).map(period).collect());
    asked.lives.insert(0, Life::continuous(1.0));
    payoffs.iter().enumerate().for_each(|(number, &payoff)| asked.ask(number, payoff, 0));
    route(&asked, fixed).unwrap()
}

fn numbers(parts: &[Part]) -> Vec<Vec<usize>> {
    parts.iter().map(|part| part.items.iter().map(|item| item.number).collect()).collect()
}

fn shared(payoffs: &[&dyn Payoff]) -> Vec<Vec<usize>> {
    numbers(&parts(payoffs, [1, 0], Fixed::Error))
}

#[test]
fn a_window_does_not_cut_the_paths_of_payoffs_that_one_link_serves() {
    let infimum = Extremum(Side::Down);
    assert_eq!(shared(&[SUPREMUM, &window(0.2, 0.5), &infimum]), [vec![0, 2], vec![1]]);
}

#[test]
fn equal_windows_share_their_links_and_others_would_add_to_them() {
    let higher = crossing(2.0).within(0.0, 0.5).unwrap();
    assert_eq!(shared(&[&window(0.0, 0.5), &window(0.5, 1.0), &higher]), [vec![0, 2], vec![1]]);
}

#[test]
fn among_many_periods_a_few_more_cuts_cost_nothing() {
    let (early, late, short) = (window(0.0, 0.953), window(0.017, 1.0), window(0.0, 0.1));
    let found = parts(&[&early, &short, &late, SUPREMUM], [100, 99], Fixed::Error);
    assert_eq!(numbers(&found), [vec![0, 2, 3], vec![1]]);
}

#[test]
fn two_barriers_split_their_time_finely_so_one_barrier_keeps_away() {
    let double = |lower| crossing(1.0).with_opposite_barrier(lower).unwrap();
    assert_eq!(shared(&[&double(-1.0), &crossing(1.0), &double(-2.0)]), [vec![0, 2], vec![1]]);
}

#[test]
fn each_quantile_has_a_search_of_its_own() {
    let median = Quantile::new(Side::Up, 0.5).unwrap();
    assert_eq!(shared(&[&median, SUPREMUM, &median]), [[0], [1], [2]]);
}

#[test]
fn where_sticks_are_counted_for_each_link_all_means_keep_the_same_links() {
    let median = Quantile::new(Side::Up, 0.5).unwrap();
    let found = parts(&[SUPREMUM, &median, &window(0.2, 0.5)], [2, 0], Fixed::Sticks);
    assert_eq!(numbers(&found), [vec![0, 2], vec![1]]);
}

#[test]
fn periods_that_change_nothing_stay_only_for_a_function_that_may_read_them() {
    let own = PeriodFunction::new(Profile::default(), &[0.5], |halves| halves[1].extremum).unwrap();
    let found = parts(&[SUPREMUM, &own], [2, 0], Fixed::Error);
    assert_eq!([found[0].periods, found[1].periods], [Periods::Merged, Periods::AsWritten]);
}

#[test]
fn a_payoff_that_wants_other_techniques_keeps_away_unless_none_is_chosen_by_cost() {
    let call = European::new(&Market::new(1.0, 0.0, 0.0).unwrap(), OptionType::Call, 1.0).unwrap();
    let payoffs = [SUPREMUM, &call, &|path: Triplet| path.time];
    let under_nig = |fixed| {
        let process = &Nig::new(0.2, 0.0, 1.0).unwrap();
        let mut asked = Description::new(vec![Period { until: 1.0, process }]);
        asked.lives.insert(0, Life::continuous(1.0));
        payoffs.iter().enumerate().for_each(|(number, &payoff)| asked.ask(number, payoff, 0));
        numbers(&route(&asked, fixed).unwrap())
    };
    assert_eq!(under_nig(Fixed::Error), [[0], [1], [2]]);
    assert_eq!(under_nig(Fixed::ErrorOfPlainPaths), [vec![0, 2], vec![1]]);
    assert_eq!(under_nig(Fixed::Paths), [[0, 1, 2]]);
    assert_eq!(shared(&payoffs), [[0, 1, 2]], "the bridge serves all alike");
}

#[test]
fn a_fixed_number_of_plain_paths_serves_all_so_that_their_results_add_up() {
    let payoffs = [SUPREMUM, &window(0.2, 0.5), &window(0.6, 0.7)];
    assert_eq!(numbers(&parts(&payoffs, [1, 0], Fixed::PlainPaths)), [[0, 1, 2]]);
    assert_eq!(numbers(&parts(&payoffs, [1, 0], Fixed::Paths)), [vec![0], vec![1, 2]]);
}
