use crate::OptionType;

/// An option that pays if the price is strictly beyond its strike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OptionTerms {
    /// A call pays above the strike, and a put below.
    pub option: OptionType,
    /// What it then pays.
    pub style: Style,
    /// The strike, as a price. It may be 0.
    pub strike: f64,
}

/// What an option pays if the price is beyond its strike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Style {
    /// The distance between the two.
    Linear,
    /// One unit of cash.
    Digital,
    /// The price itself.
    Asset,
}
