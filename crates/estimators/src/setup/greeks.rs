//! A book's Greeks, as bumps. None is built before a request that needs it is asked for.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::sync::{Mutex, OnceLock, PoisonError};

use stickbreak_book::{Book, BookError, Greek, Input, TermStructure};

use crate::{Bumps, EstimateError, Problem, Setup};

#[derive(Debug)]
pub(super) struct Greeks {
    book: Book,
    names: Vec<String>,
    classes: Vec<Class>,
    /// For each request, the places of its classes.
    of_requests: Vec<Vec<usize>>,
    /// By the input and the bits of its move. Classes share them, as a model may have built tables.
    structures: Mutex<BTreeMap<(Input, u64), TermStructure>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    Input(Input),
    Overnight,
}

/// Requests that are moved together in one way.
#[derive(Debug)]
struct Class {
    moved: Move,
    numbers: Vec<usize>,
    /// With the numbers that it holds: those whose values can be simulated.
    bumps: OnceLock<Result<(Bumps, Vec<usize>), EstimateError>>,
}

impl Greeks {
    /// `lives` has the place of each request's life.
    pub(super) fn new(book: &Book, lives: impl Iterator<Item = usize>) -> Self {
        let mut moves: BTreeSet<_> =
            book.greeks().iter().map(Greek::input).map(Move::Input).collect();
        let mut names: Vec<_> = book.greeks().iter().map(Greek::name).collect();
        if let Ok(Some(_)) = book.only(&[]).overnight() {
            moves.insert(Move::Overnight);
            names.push(Book::OVERNIGHT.to_owned());
        }
        let (mut classes, mut of_requests, mut places) = (Vec::new(), Vec::new(), BTreeMap::new());
        for (number, (request, life)) in book.requests().iter().zip(lives).enumerate() {
            let mut own = Vec::new();
            let matters = |moved: &&Move| match moved {
                Move::Input(input) => book.depends_on(request, input),
                Move::Overnight => book.depends_on(request, &Input::Time),
            };
            for moved in moves.iter().filter(matters) {
                // What limits one request's steps is not to limit another's.
                let limit = match moved {
                    Move::Input(Input::Spot) => request.spot(),
                    Move::Input(Input::Time) => Some(request.first_time()),
                    _ => None,
                };
                let is_quantile = request.payoff(book.structure());
                let is_quantile = is_quantile.is_ok_and(|it| it.profile().quantile.is_some());
                let key = (moved, life, limit.map(f64::to_bits), is_quantile);
                let place = *places.entry(key).or_insert(classes.len());
                if place == classes.len() {
                    let (moved, bumps) = (moved.clone(), OnceLock::new());
                    classes.push(Class { moved, numbers: Vec::new(), bumps });
                }
                classes[place].numbers.push(number);
                own.push(place);
            }
            of_requests.push(own);
        }
        Self { book: book.clone(), names, classes, of_requests, structures: Mutex::default() }
    }

    /// Gives a problem of some of the book's requests their Greeks. `accepts` says whether the
    /// value of a request can be simulated.
    pub(super) fn add_to<'a>(
        &'a self,
        problem: &mut Problem<'a>,
        accepts: impl Fn(usize) -> bool,
    ) -> Result<(), EstimateError> {
        let numbers = problem.asked.requests.keys();
        let places: BTreeSet<_> = numbers.flat_map(|&number| self.classes_of(number)).collect();
        for &place in places {
            let (bumps, numbers) = self.bumps(&self.classes[place], &accepts)?;
            problem.add_bumps(bumps, numbers)?;
        }
        problem.asked.names.extend(self.names.iter().cloned());
        Ok(())
    }

    pub(super) fn refusal(
        &self,
        number: usize,
        accepts: impl Fn(usize) -> bool,
    ) -> Option<EstimateError> {
        let mut places = self.classes_of(number).iter();
        places.find_map(|&place| self.bumps(&self.classes[place], &accepts).err())
    }

    fn classes_of(&self, number: usize) -> &[usize] {
        self.of_requests.get(number).map_or(&[], Vec::as_slice)
    }

    fn bumps<'a>(
        &self,
        class: &'a Class,
        accepts: &impl Fn(usize) -> bool,
    ) -> Result<&'a (Bumps, Vec<usize>), EstimateError> {
        let build = || {
            let numbers: Vec<_> = class.numbers.iter().copied().filter(|&it| accepts(it)).collect();
            let book = self.book.only(&numbers);
            let bumps = match &class.moved {
                Move::Input(input) => self.of_input(&book, input),
                Move::Overnight => {
                    overnight(&book).map_err(|error| named(Book::OVERNIGHT.into(), error))
                }
            };
            Ok((bumps?, numbers))
        };
        class.bumps.get_or_init(build).as_ref().map_err(Clone::clone)
    }

    /// Every Greek in this input, for one class's book.
    fn of_input(&self, book: &Book, input: &Input) -> Result<Bumps, EstimateError> {
        let greeks: Vec<_> = book.greeks().iter().filter(|greek| greek.input() == *input).collect();
        let bumps = self.stepped(book, input).map_err(|error| named(greeks[0].name(), error))?;
        let ask = |bumps: Bumps, greek: &Greek| match greek {
            Greek::Gamma => bumps.second(&greek.name()),
            Greek::Theta => bumps.minus_first(&greek.name()),
            _ => bumps.first(&greek.name()),
        };
        Ok(greeks.into_iter().fold(bumps, ask))
    }

    /// The copies of one class's book, with steps that suit the input.
    fn stepped(&self, book: &Book, input: &Input) -> Result<Bumps, EstimateError> {
        let (structure, first) = (book.structure(), &book.requests()[0]);
        let value = match input {
            Input::Spot => first.spot(),
            Input::Time => Some(first.expiry()),
            Input::Scale => Some(1.0),
            Input::Key { period, name } => structure.model(*period).and_then(|it| it.value(name)),
            _ => None,
        };
        // A curve has no one value, and moves from 0.
        let value = value.unwrap_or(0.0);
        let build = |at: f64| -> Result<Setup, Box<dyn Error>> {
            Ok(Setup::of_book(&self.moved(book, input, at - value)?)?)
        };
        match input {
            Input::Spot => Bumps::of_spot(value, build),
            Input::Time => Bumps::new(value, value, build),
            Input::Rate | Input::Dividend => Bumps::of_rate(value, build),
            _ if input.is_drift() => Bumps::of_drift(value, build),
            _ => Bumps::new(value, structure.scale(input).unwrap_or(1.0), build),
        }
    }

    fn moved(&self, book: &Book, input: &Input, by: f64) -> Result<Book, BookError> {
        if matches!(input, Input::Spot | Input::Time) {
            return book.moved(input, by);
        }
        let key = (input.clone(), by.to_bits());
        let mut known = self.structures.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(&key) {
            known.insert(key.clone(), book.only(&[]).moved(input, by)?.structure().clone());
        }
        Ok(Book::new(known[&key].clone(), book.requests().iter().cloned()))
    }
}

fn overnight(book: &Book) -> Result<Bumps, EstimateError> {
    let today = Book::new(book.structure().clone(), book.requests().iter().cloned());
    let later = book.overnight()?.unwrap_or_else(|| today.clone());
    Bumps::of_change(Book::OVERNIGHT, &Setup::of_book(&today)?, Setup::of_book(&later)?)
}

/// Why the sensitivity of this name cannot be had.
fn named(name: String, error: EstimateError) -> EstimateError {
    let reason = match error {
        EstimateError::Conflict { setting: "sensitivities", reason } => reason.into(),
        error => error.to_string(),
    };
    EstimateError::Greek { name, reason }
}
