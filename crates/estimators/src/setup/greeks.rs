//! A book's Greeks, as bumps. None is built before a request that needs it is asked for.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::sync::{Mutex, OnceLock, PoisonError};

use stickbreak_book::{Book, BookError, Greek, Input, TermStructure};

use crate::{Bumps, EstimateError, Problem, Setup};

#[derive(Debug)]
pub(super) struct Greeks {
    book: Book,
    classes: Vec<Class>,
    /// For each request, the places of its classes.
    of_requests: Vec<Vec<usize>>,
    /// By the input and the bits of its move. Classes share them, as a model may have built tables.
    structures: Mutex<BTreeMap<(Input, u64), TermStructure>>,
}

/// Requests that are moved together in one input.
#[derive(Debug)]
struct Class {
    input: Input,
    numbers: Vec<usize>,
    /// With the numbers that it holds: those whose values can be simulated.
    bumps: OnceLock<Result<(Bumps, Vec<usize>), EstimateError>>,
}

impl Greeks {
    /// `lives` has the place of each request's life.
    pub(super) fn new(book: &Book, lives: impl Iterator<Item = usize>) -> Self {
        let inputs: BTreeSet<_> = book.greeks().iter().map(Greek::input).collect();
        let (mut classes, mut of_requests, mut places) = (Vec::new(), Vec::new(), BTreeMap::new());
        for (number, (request, life)) in book.requests().iter().zip(lives).enumerate() {
            let mut own = Vec::new();
            for input in inputs.iter().filter(|input| book.depends_on(request, input)) {
                // What limits one request's steps is not to limit another's.
                let limit = match input {
                    Input::Spot => request.spot(),
                    Input::Time => Some(request.first_time()),
                    _ => None,
                };
                let is_quantile = request.payoff(book.structure());
                let is_quantile = is_quantile.is_ok_and(|it| it.profile().quantile.is_some());
                let key = (input, life, limit.map(f64::to_bits), is_quantile);
                let place = *places.entry(key).or_insert(classes.len());
                if place == classes.len() {
                    let (input, bumps) = (input.clone(), OnceLock::new());
                    classes.push(Class { input, numbers: Vec::new(), bumps });
                }
                classes[place].numbers.push(number);
                own.push(place);
            }
            of_requests.push(own);
        }
        Self { book: book.clone(), classes, of_requests, structures: Mutex::default() }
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
        problem.asked.names.extend(self.book.greeks().iter().map(Greek::name));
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
            let all = self.book.greeks().iter();
            let greeks: Vec<_> = all.filter(|greek| greek.input() == class.input).collect();
            let bumps = self.stepped(&self.book.only(&numbers), &class.input).map_err(|error| {
                let reason = match error {
                    EstimateError::Conflict { setting: "sensitivities", reason } => reason.into(),
                    error => error.to_string(),
                };
                EstimateError::Greek { name: greeks[0].name(), reason }
            })?;
            let ask = |bumps: Bumps, greek: &Greek| match greek {
                Greek::Gamma => bumps.second(&greek.name()),
                Greek::Theta => bumps.minus_first(&greek.name()),
                _ => bumps.first(&greek.name()),
            };
            Ok((greeks.into_iter().fold(bumps, ask), numbers))
        };
        class.bumps.get_or_init(build).as_ref().map_err(Clone::clone)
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
