//! The front door, tested through the job format.
//!
//! Every test is seeded. A statistical comparison allows 4.5 standard errors, which a correct
//! estimator exceeds with probability 7e-6, or 2e-4 where the error rests on 24 scramblings. The
//! few hundred comparisons here would thus raise a false alarm on about one new seed in thirty.

mod advice;
mod books;
mod calendar;
mod calibration;
mod claims;
mod commas;
mod common;
mod contracts;
mod coverage;
mod dates;
mod engines;
mod expiries;
mod files;
mod functions;
mod identities;
mod known_values;
mod limits;
mod mutations;
mod periods;
mod rare_events;
mod refusals;
mod reports;
mod samples;
mod schedules;
mod sensitivities;
mod short_sticks;
mod spellings;
mod tabulated;
mod totals;
