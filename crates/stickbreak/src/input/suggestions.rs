//! What someone may have meant by a name that is not allowed.

use super::spelling::{letters, same_name};

/// A slip changes at most one letter in this many.
const LETTERS_PER_SLIP: usize = 3;
/// A shorter start of a name says too little.
const SHORTEST_START: usize = 3;
/// No name is longer, and comparing takes time.
const LONGEST_NAME: usize = 60;

/// The keys of thousands of periods would bury a message.
const MOST_LISTED: usize = 60;

/// Our name, and other words for the same thing.
const SYNONYMS: &[(&str, &[&str])] = &[
    ("horizon", &["t", "maturity", "expiry"]),
    ("expiry", &["maturity", "expiration"]),
    ("quantity", &["qty", "units", "notional"]),
    ("kind", &["type"]),
    ("name", &["label", "id"]),
    ("spot", &["s0"]),
    ("rate", &["r", "interest"]),
    ("strike", &["k"]),
    ("sigma", &["vol", "volatility"]),
    ("brownian", &["black-scholes", "gbm", "wiener"]),
    ("nig", &["normal-inverse-gaussian"]),
    ("variance-gamma", &["vg"]),
    ("normal", &["gaussian"]),
    ("supremum", &["max", "maximum"]),
    ("infimum", &["min", "minimum"]),
    ("maximum", &["sup", "supremum"]),
    ("minimum", &["inf", "infimum"]),
    ("crossing-probability", &["ruin", "ruin-probability"]),
    ("passage-time", &["ruin-time", "time-of-ruin"]),
    ("overshoot", &["deficit"]),
    ("expected-shortfall", &["cvar", "tvar"]),
    ("max-drawdown", &["maximum-drawdown", "maximal-drawdown", "drawdown-max", "mdd"]),
    ("touch", &["one-touch", "no-touch"]),
    ("monte-carlo", &["mc"]),
    ("quasi-monte-carlo", &["qmc", "sobol"]),
    ("multilevel", &["mlmc"]),
];

/// The names, and then a word on `given` if there is one to say.
pub(super) fn alternatives(given: &str, names: &[&str]) -> String {
    let mut list = names[..names.len().min(MOST_LISTED)].join(", ");
    if names.len() > MOST_LISTED {
        list += &format!(" and {} more", names.len() - MOST_LISTED);
    }
    match meant(given, names) {
        Some(name) if names.len() > 1 => format!("{list} (the nearest is \"{name}\")"),
        _ => list,
    }
}

/// The name for which `given` is another word, or a slip.
pub(super) fn meant<'a>(given: &str, names: &[&'a str]) -> Option<&'a str> {
    let is_given = |word: &&str| same_name(word, given);
    let synonym =
        SYNONYMS.iter().find(|(name, words)| names.contains(name) && words.iter().any(is_given));
    synonym.map(|(name, _)| *name).or_else(|| close_in_spelling(given, names))
}

/// The name of which `given` is a slip, or else the only one that it starts.
fn close_in_spelling<'a>(given: &str, names: &[&'a str]) -> Option<&'a str> {
    let given: String = letters(given).take(LONGEST_NAME).collect();
    let spelled = || names.iter().map(|&name| (name, letters(name).collect::<String>()));
    let slips = spelled().filter_map(|(name, letters)| {
        let slips = strsim::damerau_levenshtein(&given, &letters);
        (slips * LETTERS_PER_SLIP <= given.len().min(letters.len())).then_some((slips, name))
    });
    slips.min_by_key(|(slips, _)| *slips).map(|(_, name)| name).or_else(|| {
        let mut started = spelled().filter(|(_, letters)| letters.starts_with(&given));
        let (name, _) = started.next()?;
        (given.len() >= SHORTEST_START && started.next().is_none()).then_some(name)
    })
}
