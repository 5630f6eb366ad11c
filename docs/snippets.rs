//! Runs the Rust in the README, the manual and the examples, as doctests.
#![cfg(doctest)]

macro_rules! pages {
    ($($page:ident)*) => {$(
        #[doc = include_str!(concat!(stringify!($page), ".md"))]
        mod $page {}
    )*};
}

macro_rules! examples {
    ($($example:ident)*) => {$(
        #[doc = concat!("```\n", include_str!(concat!("../crates/stickbreak/examples/", stringify!($example), ".rs")), "```")]
        mod $example {}
    )*};
}

#[doc = include_str!("../README.md")]
mod readme {}

pages!(books calibration capital hedging insurance jobs models payoffs schedules sensitivities);
examples!(autocallable barrier certified cliquet levels own_payoff own_process ruin);
