//! Fits a Lévy model to quotes of European options.
//!
//! A [`Calibration`] takes a family of models, a market and some [`Quote`]s. It tries several
//! starts that suit the quotes, and makes the sum of the squared errors least. The [`Fit`] has the
//! risk-neutral model, or one for each period between two expiries, and a [`Warning`] for whatever
//! the quotes leave open. The same quotes give the same bits on every machine.
//!
//! ```
//! use stickbreak_book::{Curve, Family};
//! use stickbreak_calibration::{Calibration, Quote};
//!
//! let smile = [(80.0, 0.262), (90.0, 0.219), (100.0, 0.180), (110.0, 0.158), (120.0, 0.163)];
//! let quotes = smile.map(|(strike, volatility)| Quote::volatility(0.5, strike, volatility));
//! let rates = [Curve::flat(0.05)?, Curve::flat(0.0)?];
//! let fit = Calibration::new(Family::nig(), 100.0, rates, quotes).run()?;
//!
//! assert!(fit.volatility_rmse() < 0.002 && fit.warnings().is_empty());
//! assert!(fit.models()[0].value("theta").unwrap() < 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Fit::structure`] goes into a book, which either engine prices. Any family will do whose
//! members state their exponent at complex arguments, so your own too.

mod black;
mod calibration;
mod error;
mod fit;
mod least_squares;
mod objective;
mod quote;
mod space;
mod starts;
mod threads;
mod warning;

pub use calibration::{Calibration, Errors};
pub use error::CalibrationError;
pub use fit::{Fit, FittedQuote};
pub use quote::Quote;
pub use warning::Warning;
