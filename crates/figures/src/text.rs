//! The table of points and the report.

use crate::paper::CREDIT;
use crate::{Check, FALSE_ALARM, Figure, ImageFormat, Reproduction, Verdict, verdicts};

/// Our points as CSV, with the columns `panel,series,x,y,std_error`.
///
/// The last is empty for a count of samples, a cost or a transform. The illustrations are left out.
pub fn points_csv(figures: &[Reproduction]) -> String {
    let mut csv = String::from("panel,series,x,y,std_error\n");
    let experiments = figures.iter().filter(|data| !data.figure.is_illustration());
    for series in experiments.flat_map(|data| &data.series) {
        for point in &series.points {
            let std_error = point.std_error.map_or_else(String::new, |error| error.to_string());
            csv +=
                &format!("{},{},{},{},{std_error}\n", series.panel, series.name, point.x, point.y);
        }
    }
    csv
}

/// A report in Markdown on figures that were run with `seed`, with every verdict. It links each
/// PNG by its [file name](Figure::file_name).
pub fn report(figures: &[Reproduction], seed: u64) -> String {
    let mut paragraphs = vec![
        "# The paper's figures, reproduced".to_owned(),
        format!("The paper is {CREDIT}. Our seed is {seed}."),
        format!(
            "A distance is the largest gap in a series. Its standard errors (s.e.) count the \
             paper's sample as well as ours. If both sample the same thing, a check in standard \
             errors exceeds its limit with a probability of at most {FALSE_ALARM}, given normal errors."
        ),
    ];
    for data in figures {
        let (figure, picture) = (data.figure, data.figure.file_name(ImageFormat::Png));
        paragraphs.push(format!("## {}", figure.title()));
        paragraphs.push(format!("![{}]({picture})", figure.title()));
        paragraphs.push(explanation(figure).into());
        paragraphs.extend(verdicts(data).iter().map(table));
        if !data.shortfalls.is_empty() {
            let list = data.shortfalls.join("\n- ");
            paragraphs.push(format!("With fewer samples than the paper:\n\n- {list}"));
        }
    }
    paragraphs.join("\n\n") + "\n"
}

fn table(verdict: &Verdict) -> String {
    let rows: Vec<_> = verdict.checks.iter().map(row).collect();
    let head = "| check | distance | limit | result |\n|---|---|---|---|";
    format!("**`{}`: {}**\n\n{head}\n{}", verdict.panel, verdict.outcome(), rows.join("\n"))
}

fn row(check: &Check) -> String {
    let Check { subject, distance, limit, .. } = check;
    let sizes = if check.in_standard_errors {
        format!("{distance:.1} s.e. | {limit:.1} s.e.")
    } else {
        format!("{distance:.4} | {limit}")
    };
    format!("| {subject} | {sizes} | {} |", check.outcome())
}

fn explanation(figure: Figure) -> &'static str {
    match figure {
        Figure::Sticks => "One draw. Each stick takes a uniform share of the time that is left.",
        Figure::Majorant => {
            "One path of the process of Figure 3.2. Each face is picked from those that are left, \
             with a chance in proportion to its length."
        }
        Figure::RandomWalk => {
            "The parameters in the caption do not give the paper's plot. The fitted ones are a \
             guess at what was run: γλ^α in place of γ, and a barrier of M·S₀. Neither set is \
             required to agree with the paper, but our limits must agree with the transforms."
        }
        Figure::Intervals => {
            "Our certified interval takes its bias from `stickbreak-bounds`, and its sampling error \
             from the empirical Bernstein inequality. The paper's has a smaller constant than its \
             own formula gives, and Chebyshev's inequality. So the ends of the intervals are drawn, \
             but not compared."
        }
        Figure::Multilevel => {
            "The paper does not state its unit of cost, so samples and cost are compared by their \
             slopes, with a margin (±) for what another unit would change. Ours is one increment. \
             Nor does it state the paths at each level: we take the 10⁷ that its last level implies."
        }
    }
}
