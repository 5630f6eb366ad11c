//! A payoff as a function of x, the logarithm of a price: a sum of (cash + shares·eˣ)·1{x > level}.

use stickbreak_increments::{Complex, Side};
use stickbreak_payoffs::OptionType;
use stickbreak_payoffs::terms::{OptionTerms, Payout, Style};

use super::grid::Grid;
use super::law::{Law, Term};
use super::plan::Corridor;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Piece {
    /// It may be -∞.
    pub(super) level: f64,
    /// The cash and the shares, which belong to the poles 0 and 1.
    pub(super) amounts: [f64; 2],
}

impl Piece {
    /// What the cash and the shares are worth at x.
    pub(super) fn worth_at(self, x: f64) -> [f64; 2] {
        let [cash, shares] = self.amounts;
        [cash, if shares == 0.0 { 0.0 } else { shares * libm::exp(x) }]
    }

    /// ∫ exp(-u(x - level)) times the piece, over x.
    pub(super) fn transform(self, grid: &Grid) -> Vec<Complex> {
        let ([cash, shares], [of_cash, of_shares]) = (self.worth_at(self.level), &grid.units);
        of_cash.iter().zip(of_shares).map(|(a, b)| a * cash + b * shares).collect()
    }
}

/// No two have the same level.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Pieces(pub(super) Vec<Piece>);

impl Pieces {
    /// The payout, where x = 0 is the price `reference`.
    pub(super) fn of(payout: Payout, reference: f64) -> Self {
        let mut pieces = Self::default();
        match payout {
            Payout::Cash(amount) => pieces.add(f64::NEG_INFINITY, [amount, 0.0], 1.0),
            Payout::Option(OptionTerms { option, style, strike }) => {
                let sign = if option == OptionType::Call { 1.0 } else { -1.0 };
                let amounts = match style {
                    Style::Linear => [-sign * strike, sign * reference],
                    Style::Digital => [1.0, 0.0],
                    Style::Asset => [0.0, reference],
                };
                pieces.add(libm::log(strike / reference), amounts, sign);
                pieces.add(f64::NEG_INFINITY, amounts, f64::from(option == OptionType::Put));
            }
        }
        pieces
    }

    pub(super) fn add(&mut self, level: f64, amounts: [f64; 2], factor: f64) {
        let [cash, shares] = amounts.map(|amount| amount * factor);
        match self.0.iter_mut().find(|piece| piece.level == level) {
            Some(same) => same.amounts = [same.amounts[0] + cash, same.amounts[1] + shares],
            None => self.0.push(Piece { level, amounts: [cash, shares] }),
        }
        self.0.retain(|piece| piece.amounts != [0.0; 2] && piece.level < f64::INFINITY);
    }

    #[must_use]
    pub(super) fn plus(mut self, other: &Self, factor: f64) -> Self {
        other.0.iter().for_each(|piece| self.add(piece.level, piece.amounts, factor));
        self
    }

    #[must_use]
    pub(super) fn times(&self, factor: f64) -> Self {
        Self::default().plus(self, factor)
    }

    /// The same within the corridor, and its cash beyond.
    pub(super) fn within(&self, Corridor { levels: [lower, upper], cash }: Corridor) -> Self {
        let mut pieces = Self::default();
        for piece in self.0.iter().filter(|piece| piece.level < upper) {
            pieces.add(piece.level.max(lower), piece.amounts, 1.0);
            pieces.add(upper, piece.amounts, -1.0);
        }
        if lower > f64::NEG_INFINITY {
            pieces.add(f64::NEG_INFINITY, [cash[0], 0.0], 1.0);
            pieces.add(lower, [cash[0], 0.0], -1.0);
        }
        pieces.add(upper, [cash[1], 0.0], 1.0);
        pieces
    }

    pub(super) fn value_at(&self, x: f64) -> f64 {
        self.0.iter().filter(|piece| piece.level < x).flat_map(|piece| piece.worth_at(x)).sum()
    }

    pub(super) fn levels(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|piece| piece.level)
    }

    /// The payoff as a function of -x, to be carried back in time.
    pub(super) fn to_law(&self, grid: &Grid) -> Law {
        let mut law = Law::default();
        for piece in &self.0 {
            law.add(if piece.level.is_finite() {
                Term::new(grid, -piece.level, piece.transform(grid))
            } else {
                Term::far(grid, Side::Up, piece.amounts)
            });
        }
        law
    }
}
