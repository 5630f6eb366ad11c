//! The command line. Doc comments here are the help text.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use stickbreak::limits::MAX_STICKS;
use stickbreak::{SimdLevel, parse_count};

use crate::examples::Example;

const AFTER_HELP: &str = "\
Example:
  stickbreak example > job.toml    # a commented job to start from
  stickbreak estimate job.toml     # prices its up-and-out call at 1.7846
  stickbreak solve job.toml        # the same by a transform, with no paths
  stickbreak estimate job.toml --csv --plot prices.png > prices.csv
  stickbreak sample job.toml --paths 1e6 --sticks 20 > paths.csv

Exit status:
  0 done, 1 a write failed, 2 bad input, 3 not converged (the result so far is printed),
  4 the engines disagree";

/// The position, supremum and time of the supremum of a Lévy process, by stick-breaking
#[derive(Debug, Parser)]
#[command(name = "stickbreak", version, after_help = AFTER_HELP)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Estimate the mean of each payoff of a job, by simulation
    Estimate(Valuing),
    /// Value each payoff by a transform where one meets its target, and simulate the rest
    Solve(Valuing),
    /// Run both engines, and say whether they agree
    Check(Tabling),
    /// Fit the model to the job's quotes of European options; solve and estimate run the report
    Calibrate(Valuing),
    /// Write draws as CSV: the position, an extremum and its time
    Sample(Sampling),
    /// Show the indices, rates and constants, and a proven bias bound for each number of sticks
    Bounds {
        #[command(flatten)]
        report: Reporting,
        /// The order of the moment that the constants bound [default: 1]
        #[arg(long, allow_negative_numbers = true)]
        p: Option<f64>,
        /// The order at which small jumps are integrated [default: the best]
        #[arg(long, value_name = "B", allow_negative_numbers = true)]
        beta_plus: Option<f64>,
    },
    /// Show the mean, variance, kurtosis and cost of each level, and their rates of decay
    Levels {
        #[command(flatten)]
        report: Reporting,
        #[command(flatten)]
        run: Running,
        /// Draw the levels too, in a file that ends in .svg or .png
        #[arg(long, value_name = "FILE")]
        plot: Option<PathBuf>,
    },
    /// Print a commented job to start from
    Example {
        /// Which job
        #[arg(default_value = "barrier", ignore_case = true)]
        name: Example,
        /// Write to this file, whole or not at all
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
}

#[derive(Debug, Args)]
pub(crate) struct Files {
    /// A job in TOML or JSON, a report to run again, or - for standard input
    pub(crate) job: PathBuf,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Reporting {
    #[command(flatten)]
    pub(crate) files: Files,
    /// Print the report as JSON, in place of a table
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Tabling {
    #[command(flatten)]
    pub(crate) report: Reporting,
    #[command(flatten)]
    pub(crate) run: Running,
    /// Print a row of CSV for each payoff or quote, in place of a table
    #[arg(long, conflicts_with = "json")]
    pub(crate) csv: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Valuing {
    #[command(flatten)]
    pub(crate) table: Tabling,
    /// Draw the values against the key that varies, or a fit's smiles, in a file that ends in .svg or .png
    #[arg(long, value_name = "FILE")]
    pub(crate) plot: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Sampling {
    #[command(flatten)]
    pub(crate) files: Files,
    /// How many rows to write, such as 1000 or 1e6
    #[arg(long, value_name = "N", value_parser = parse_count, allow_negative_numbers = true)]
    pub(crate) paths: u64,
    /// The sticks on each path [default: the job's, or else 40, or on dates as many as it takes]
    #[arg(long, value_name = "n", value_parser = sticks, allow_negative_numbers = true)]
    pub(crate) sticks: Option<u32>,
    /// Which extremum. The two are no joint draw, even with one seed, so do not join their rows
    #[arg(long, default_value = "supremum", ignore_case = true)]
    pub(crate) side: Extremum,
    #[command(flatten)]
    pub(crate) run: Running,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Extremum {
    Supremum,
    Infimum,
}

#[derive(Debug, Args)]
pub(crate) struct Running {
    /// Use this seed in place of the job's
    #[arg(long, value_name = "N", value_parser = parse_count, allow_negative_numbers = true)]
    pub(crate) seed: Option<u64>,
    /// Use no instructions above portable, neon, avx2 or avx512; results do not change
    #[arg(long, value_name = "LEVEL", value_parser = simd_level)]
    pub(crate) simd: Option<SimdLevel>,
    /// How many threads to use; results do not change [default: one for each core]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub(crate) threads: Option<usize>,
}

fn sticks(text: &str) -> Result<u32, String> {
    let count = parse_count(text).ok().and_then(|count| u32::try_from(count).ok());
    let count = count.filter(|&count| count <= MAX_STICKS);
    count.ok_or_else(|| format!("it must be a whole number from 0 to {MAX_STICKS}"))
}

fn simd_level(text: &str) -> Result<SimdLevel, String> {
    let levels = SimdLevel::available();
    let names: Vec<_> = levels.iter().map(SimdLevel::to_string).collect();
    let index = names.iter().position(|name| name.eq_ignore_ascii_case(&text.replace('-', "")));
    index.map(|index| levels[index]).ok_or_else(|| format!("this CPU has {}", names.join(", ")))
}
