//! The report of a calibration.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use stickbreak_calibration::{Fit, FittedQuote};
use stickbreak_payoffs::OptionType;

use super::layout::{columns, rounded};
use super::{FORMAT, ResolvedJob, VERSION};
use crate::input::Node;

/// The result of [`Job::calibrate`](crate::Job::calibrate).
///
/// It displays as the fitted numbers and the errors by expiry, with the
/// [`warnings`](Self::warnings) below unless the format is `{:#}`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CalibrationReport {
    format: u32,
    version: String,
    job: ResolvedJob,
    fit: Record,
    #[serde(skip)]
    typed: Option<Fit>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Record {
    price_rmse: f64,
    volatility_rmse: f64,
    converged: bool,
    warnings: Vec<String>,
    quotes: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Row {
    expiry: f64,
    strike: f64,
    option: String,
    market_price: f64,
    model_price: f64,
    market_volatility: f64,
    model_volatility: f64,
}

impl Row {
    fn new(quote: &FittedQuote) -> Self {
        Self {
            expiry: quote.expiry,
            strike: quote.strike,
            option: if quote.option == OptionType::Call { "call" } else { "put" }.to_owned(),
            market_price: quote.market_price,
            model_price: quote.model_price,
            market_volatility: quote.market_volatility,
            model_volatility: quote.model_volatility,
        }
    }
}

impl CalibrationReport {
    /// `doubt` is about how the job was read.
    pub(crate) fn new(job: ResolvedJob, fit: Fit, doubt: Option<String>) -> Self {
        let record = Record {
            price_rmse: fit.price_rmse(),
            volatility_rmse: fit.volatility_rmse(),
            converged: fit.has_converged(),
            warnings: doubt
                .into_iter()
                .chain(fit.warnings().iter().map(ToString::to_string))
                .collect(),
            quotes: fit.quotes().iter().map(Row::new).collect(),
        };
        Self { format: FORMAT, version: VERSION.to_owned(), job, fit: record, typed: Some(fit) }
    }

    /// The resolved job, with the fitted `model` or `periods`.
    pub fn job(&self) -> &Value {
        self.job.value()
    }

    /// The fit as typed data, unless the report was read back from JSON.
    pub fn fit(&self) -> Option<&Fit> {
        self.typed.as_ref()
    }

    /// Whether the search ended where no small step fits better.
    pub fn converged(&self) -> bool {
        self.fit.converged
    }

    /// What the fit cannot know.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.fit.warnings.iter().map(String::as_str)
    }

    /// A header, and a row for each quote: `expiry` as it was given, `strike`, `option`,
    /// `market_price`, `model_price`, `market_volatility` and `model_volatility`.
    pub fn to_csv(&self) -> String {
        let header =
            "expiry,strike,option,market_price,model_price,market_volatility,model_volatility\n";
        let row = |(index, row): (usize, &Row)| {
            let numbers =
                [row.market_price, row.model_price, row.market_volatility, row.model_volatility];
            let numbers = numbers.map(|number| format!("{number:?}")).join(",");
            format!(
                "{},{:?},{},{numbers}\n",
                plain(self.expiry_as_given(index)),
                row.strike,
                row.option
            )
        };
        header.to_owned() + &self.fit.quotes.iter().enumerate().map(row).collect::<String>()
    }

    fn expiry_as_given(&self, quote: usize) -> &Value {
        &self.job()["quotes"][quote]["expiry"]
    }

    /// A line for each fitted model.
    fn show_models(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tree = self.job.tree();
        let of_periods =
            tree.get("periods").map_or(&[][..], Node::items).iter().filter_map(|period| {
                Some((
                    format!("until {}:", short(&period.get("until")?.to_value())),
                    period.get("model")?,
                ))
            });
        let models = tree.get("model").map(|model| ("model:".to_owned(), model));
        let rows = models.into_iter().chain(of_periods).map(|(label, model)| (label, words(model)));
        let rows: Vec<_> = rows.collect();
        let width = rows.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        rows.iter().try_for_each(|(label, words)| writeln!(f, "{label:width$} {words}"))
    }
}

/// A model's table, as in `nig sigma=0.1817 theta=-0.1414 kappa=1.095`.
fn words(table: &Node) -> String {
    let word = |(key, node): (&str, &Node)| match (key, node.to_value()) {
        ("drift" | "index", _) => None,
        ("kind", kind) => Some(plain(&kind)),
        ("parts", _) => Some(
            node.items()
                .iter()
                .map(|part| format!("({})", words(part)))
                .collect::<Vec<_>>()
                .join(" + "),
        ),
        (_, Value::Object(_)) => Some(format!("{key}=({})", words(node))),
        (_, value) => value.as_f64().map(|number| format!("{key}={}", rounded(number))),
    };
    table.entries().filter_map(word).collect::<Vec<_>>().join(" ")
}

/// A number or a word, with no quotation marks.
fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// A date, or a time to about four digits.
fn short(time: &Value) -> String {
    let trimmed = |text: String| match text.parse::<f64>() {
        Ok(number) => number.to_string(),
        Err(_) => text,
    };
    time.as_f64().map_or_else(|| plain(time), |time| trimmed(rounded(time)))
}

/// A row of the table: the errors of some quotes.
fn errors(label: String, rows: &[&Row]) -> [String; 5] {
    let rmse = |error: fn(&Row) -> f64| {
        let squares: f64 = rows.iter().map(|row| error(row) * error(row)).sum();
        (squares / rows.len() as f64).sqrt()
    };
    let in_volatility = |row: &Row| row.model_volatility - row.market_volatility;
    let worst =
        rows.iter().max_by(|a, b| in_volatility(a).abs().total_cmp(&in_volatility(b).abs()));
    [
        label,
        rows.len().to_string(),
        rounded(rmse(|row| row.model_price - row.market_price)),
        format!("{:.5}", rmse(in_volatility)),
        worst
            .map(|row| format!("{:+.5} at {}", in_volatility(row), row.strike))
            .unwrap_or_default(),
    ]
}

impl PartialEq for CalibrationReport {
    fn eq(&self, other: &Self) -> bool {
        (&self.version, &self.job, &self.fit) == (&other.version, &other.job, &other.fit)
    }
}

impl fmt::Display for CalibrationReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.show_models(f)?;
        writeln!(f)?;
        let quotes = &self.fit.quotes;
        let mut order: Vec<usize> = (0..quotes.len()).collect();
        order.sort_by(|&a, &b| quotes[a].expiry.total_cmp(&quotes[b].expiry));
        let row = |label, indices: &[usize]| {
            errors(label, &indices.iter().map(|&index| &quotes[index]).collect::<Vec<_>>())
        };
        let smiles = order.chunk_by(|&a, &b| quotes[a].expiry == quotes[b].expiry);
        let rows = smiles.map(|smile| row(short(self.expiry_as_given(smile[0])), smile));
        let header = ["expiry", "quotes", "price rmse", "volatility rmse", "worst volatility"];
        columns(f, header, rows.chain([row("all".to_owned(), &order)]))?;
        if f.alternate() {
            return Ok(());
        }
        self.warnings().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}
