//! Runs the paper's experiments, and writes the pictures, the points and a report.

use std::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};
use stickbreak_figures::{
    Effort, Figure, ImageFormat, Outcome, Reproduction, figure_picture, points_csv, report,
    reproduce, verdicts,
};

/// Computes the paper's figures again, and compares them with its published points.
///
/// The exit status is 1 if a panel that should agree does not, and 2 after an error.
#[derive(Parser)]
#[command(name = "reproduce-figures")]
struct Arguments {
    /// The directory for the pictures, points.csv and report.md
    #[arg(long, value_name = "DIR", default_value = "target/figures")]
    out: PathBuf,
    /// One figure only: sticks, majorant, 3.1, 3.2 or 3.3
    #[arg(long, value_name = "FIGURE", value_parser = figure_named)]
    only: Option<Figure>,
    /// The seed, which fixes the output at any number of threads
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Use the paper's sample sizes, wherever a panel then takes under ten minutes
    #[arg(long)]
    full: bool,
}

fn figure_named(name: &str) -> Result<Figure, String> {
    let figure = Figure::ALL.into_iter().find(|figure| figure.name() == name);
    figure.ok_or_else(|| format!("the figures are {}", Figure::ALL.map(Figure::name).join(", ")))
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(failed) if failed.is_empty() => ExitCode::SUCCESS,
        Ok(failed) => {
            eprintln!("error: these panels should agree, and do not: {}", failed.join(", "));
            ExitCode::FAILURE
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Returns the panels that fail.
fn run(arguments: &Arguments) -> Result<Vec<&'static str>, Box<dyn Error>> {
    let out = &arguments.out;
    // Find out now, and not after minutes of work.
    std::fs::create_dir_all(out)
        .and_then(|()| tempfile::tempfile_in(out))
        .map_err(|error| format!("cannot write in {}: {error}", out.display()))?;

    let (mut figures, mut failed) = (vec![], vec![]);
    for figure in arguments.only.map_or(Figure::ALL.to_vec(), |figure| vec![figure]) {
        let data = compute(figure, arguments)?;
        for format in [ImageFormat::Svg, ImageFormat::Png] {
            write(out, &figure.file_name(format), &figure_picture(&data, format)?)?;
        }
        for verdict in verdicts(&data) {
            say(format!("{:<24} {}", verdict.panel, verdict.outcome()));
            failed.extend((verdict.outcome() == Outcome::Fails).then_some(verdict.panel));
        }
        data.shortfalls.iter().for_each(|shortfall| say(format!("  Fewer samples. {shortfall}")));
        figures.push(data);
    }
    write(out, "points.csv", points_csv(&figures).as_bytes())?;
    write(out, "report.md", report(&figures, arguments.seed).as_bytes())?;
    say(format!("The report is {}", out.join("report.md").display()));
    Ok(failed)
}

/// Shows a bar on a terminal, and elsewhere a line for each step.
fn compute(figure: Figure, arguments: &Arguments) -> Result<Reproduction, Box<dyn Error>> {
    const TICKS: u64 = 1000;
    let style = ProgressStyle::with_template("{prefix} {elapsed:>3} [{bar:24}] {wide_msg}")?;
    let bar = ProgressBar::new(TICKS).with_style(style.progress_chars("=> "));
    bar.set_prefix(format!("figure {figure}"));
    let effort = if arguments.full { Effort::Full } else { Effort::Standard };
    let data = reproduce(figure, effort, arguments.seed, &mut |progress| {
        if bar.message() != progress.step {
            bar.set_message(progress.step.to_owned());
            if bar.is_hidden() {
                let _ = writeln!(io::stderr(), "figure {figure}: {}", progress.step);
            }
        }
        bar.set_position((progress.done * TICKS as f64) as u64);
    });
    bar.finish_and_clear();
    Ok(data?)
}

/// The files matter more than the summary, so a closed pipe does not stop the run.
fn say(line: String) {
    let _ = writeln!(io::stdout(), "{line}");
}

/// Replaces a file in one step, so that an interrupted run never leaves half of one.
fn write(directory: &Path, name: &str, bytes: &[u8]) -> Result<(), String> {
    let path = directory.join(name);
    let attempt = || -> io::Result<()> {
        // A temporary file would otherwise be private to its owner.
        let mut file =
            tempfile::Builder::new().make_in(directory, |path| std::fs::File::create_new(path))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(&path)?;
        Ok(())
    };
    attempt().map_err(|error| format!("cannot write {}: {error}", path.display()))
}
