//! The jobs of `docs/jobs`, copied to `jobs` and built in: an installed command has no checkout.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Example {
    /// The up-and-out call of the paper's Figure 3.3
    Barrier,
    /// A grid of strikes and barriers
    Book,
    /// A daily-monitored barrier with its Greeks
    Hedge,
    /// A double barrier under a term structure
    Corridor,
    /// Option quotes for calibrate, and a dated book to solve under the fit
    Smile,
    /// Lookback and hindsight options under variance gamma
    Lookback,
    /// An insurer's probability of ruin
    Ruin,
    /// Ruin and capital from a list of claims
    Capital,
    /// A queue's workload
    Queue,
    /// An interval that rests on proof alone
    Certified,
    /// The multilevel method, on the paper's ladder
    Multilevel,
}

impl Example {
    pub(crate) fn text(self) -> &'static str {
        match self {
            Self::Barrier => include_str!("../jobs/barrier.toml"),
            Self::Book => include_str!("../jobs/book.toml"),
            Self::Hedge => include_str!("../jobs/hedge.toml"),
            Self::Corridor => include_str!("../jobs/corridor.toml"),
            Self::Smile => include_str!("../jobs/smile.toml"),
            Self::Lookback => include_str!("../jobs/lookback.toml"),
            Self::Ruin => include_str!("../jobs/ruin.toml"),
            Self::Capital => include_str!("../jobs/capital.toml"),
            Self::Queue => include_str!("../jobs/queue.toml"),
            Self::Certified => include_str!("../jobs/certified.toml"),
            Self::Multilevel => include_str!("../jobs/multilevel.toml"),
        }
    }
}
