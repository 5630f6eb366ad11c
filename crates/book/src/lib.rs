//! What is asked of a Lévy model, as plain data that says nothing of who answers it.
//!
//! A [`Book`] has three parts. Its [`TermStructure`] says which [`Model`] and which rates hold
//! when. Each [`Request`] is a payoff with its own expiry and [`Monitoring`]. Its [`Greek`]s are
//! the derivatives that are wanted of every request. `stickbreak-estimators` simulates a book, and
//! `stickbreak-transforms` solves it.
//!
//! ```
//! use stickbreak_book::{Book, Curve, Family, Greek, Model, Monitoring, Request, TermStructure};
//! use stickbreak_payoffs::{Barrier, Knock, Market, OptionType};
//!
//! let model = Model::new(Family::nig(), &[0.18, -0.13, 1.28])?.risk_neutral()?;
//! let rates = Curve::of_zero_rates(&[(0.25, 0.03), (1.0, 0.04)])?;
//! let structure = TermStructure::new(model).with_rates(rates, Curve::flat(0.01)?);
//!
//! let market = Market::new(100.0, 0.0, 0.0)?;
//! let call = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 115.0)?;
//! let daily = Request::new(call, 0.5).with_monitoring(Monitoring::Count(126));
//! let book = Book::new(structure, [daily]).with_greeks([Greek::Delta, Greek::key("kappa")]);
//!
//! // Each forward rate has a risk-neutral drift of its own.
//! assert_eq!(book.structure().stretches_until(0.5)?.len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A model is a member of a [`Family`], which names its numbers. So a book can be
//! [moved](Book::moved) in any of them, which is all that a Greek or a calibration needs.

mod book;
mod curve;
mod dates;
mod error;
mod family;
mod greek;
mod model;
mod monitoring;
mod request;
mod structure;

pub use book::Book;
pub use curve::Curve;
pub use dates::{Date, DayCount, TradingCalendar};
pub use error::BookError;
pub use family::{Family, Parameter};
pub use greek::{Greek, Input};
pub use model::{Drift, Model};
pub use monitoring::Monitoring;
pub use request::{Request, Valuation};
pub use structure::{Stretch, TermStructure};
