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

pages!(architecture books bounds calibration capital dates errata estimators figures glossary hedging insurance jobs majorant method models payoffs performance periods python sensitivities tables transforms validation);
examples!(autocallable barrier certified cliquet levels own_payoff own_process ruin);
