//! What each command does.

use std::fmt::Display;
use std::fs::File;
use std::io;
use std::path::Path;

use serde::Serialize;
use stickbreak::{Executor, Folder, Job, JobError, Report, Threads, read_bytes};

use crate::arguments::{Command, Reporting, Running, Tabling, Valuing};
use crate::failure::{Failure, Status};
use crate::output::Output;
use crate::plot::Plot;
use crate::sample::sample;
use crate::tell;
use crate::watch::Watch;

pub(crate) fn run(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Estimate(arguments) => value(&arguments, Job::estimate),
        Command::Solve(arguments) => value(&arguments, Job::solve),
        Command::Check(arguments) => check(&arguments),
        Command::Calibrate(arguments) => calibrate(&arguments),
        Command::Sample(arguments) => sample(&arguments),
        Command::Bounds { report, p, beta_plus } => bounds(&report, p, beta_plus),
        Command::Levels { report, run, plot } => levels(&report, &run, plot.as_deref()),
        Command::Example { name, output } => {
            Output::open(output.as_deref())?.finish(name.text().as_bytes())?;
            Ok(Status::Done)
        }
    }
}

fn value(
    Valuing { table: Tabling { report: to, run, csv }, plot }: &Valuing,
    command: fn(&Job, &mut dyn Executor) -> Result<Report, JobError>,
) -> Result<Status, Failure> {
    let job = prepare(&to.files.job, run)?;
    let output = Output::open(to.files.output.as_deref())?;
    let plot = plot.as_deref().map(|path| Plot::open(path, &output)).transpose()?;
    let report = command(&job, &mut threads(run)?).map_err(refusal(&to.files.job))?;
    let text = if *csv { report.to_csv() } else { text(&report, to)? };
    let printed = output.finish_or_show(&text);
    warn(report.warnings());
    let drawn = plot.map_or(Ok(()), |plot| plot.draw_estimates(&report));
    printed.and(drawn).map(|()| Status::done_if(report.converged()))
}

fn check(Tabling { report: to, run, csv }: &Tabling) -> Result<Status, Failure> {
    let job = prepare(&to.files.job, run)?;
    let output = Output::open(to.files.output.as_deref())?;
    let report = job.check(&mut threads(run)?).map_err(refusal(&to.files.job))?;

    let printed = output.finish_or_show(&if *csv { report.to_csv() } else { text(&report, to)? });
    warn(report.warnings());
    printed.map(|()| {
        if report.agrees() { Status::done_if(report.converged()) } else { Status::Disagreed }
    })
}

fn calibrate(
    Valuing { table: Tabling { report: to, run, csv }, plot }: &Valuing,
) -> Result<Status, Failure> {
    let job = prepare(&to.files.job, run)?;
    let output = Output::open(to.files.output.as_deref())?;
    let plot = plot.as_deref().map(|path| Plot::open(path, &output)).transpose()?;
    let report = job.calibrate(&mut threads(run)?).map_err(refusal(&to.files.job))?;

    let printed = output.finish_or_show(&if *csv { report.to_csv() } else { text(&report, to)? });
    warn(report.warnings());
    let drawn = plot.map_or(Ok(()), |plot| plot.draw_smiles(&report));
    printed.and(drawn).map(|()| Status::done_if(report.converged()))
}

fn bounds(to: &Reporting, p: Option<f64>, beta_plus: Option<f64>) -> Result<Status, Failure> {
    let job = read(&to.files.job)?;
    let output = Output::open(to.files.output.as_deref())?;
    let report = job.bounds(p, beta_plus).map_err(refusal(&to.files.job))?;
    output.finish_or_show(&text(&report, to)?)?;
    Ok(Status::Done)
}

fn levels(to: &Reporting, run: &Running, plot: Option<&Path>) -> Result<Status, Failure> {
    let job = prepare(&to.files.job, run)?;
    let output = Output::open(to.files.output.as_deref())?;
    let plot = plot.map(|path| Plot::open(path, &output)).transpose()?;
    let report = job.levels(&mut threads(run)?).map_err(refusal(&to.files.job))?;
    let printed = output.finish_or_show(&text(&report, to)?);
    let converged = report.diagnostics().converged;
    if !converged {
        tell("warning: max_increments or Ctrl-C ended the run, so some levels have fewer paths");
    }
    let drawn = plot.map_or(Ok(()), |plot| plot.draw_levels(&report));
    printed.and(drawn).map(|()| Status::done_if(converged))
}

fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    for warning in warnings {
        tell(format_args!("warning: {warning}"));
    }
}

fn read(path: &Path) -> Result<Job, Failure> {
    let bytes =
        if path == "-" { read_bytes(io::stdin()) } else { File::open(path).and_then(read_bytes) };
    let bytes = bytes
        .map_err(|error| Failure::bad_input(format_args!("cannot read {}: {error}", name(path))))?;
    let folder = Folder::new(path.parent().unwrap_or(path));
    let job = Job::parse_with_files(&bytes, &folder).map_err(refusal(path))?;
    warn(job.warnings());
    Ok(job)
}

/// Reads a job that is to draw paths.
pub(crate) fn prepare(path: &Path, run: &Running) -> Result<Job, Failure> {
    if let Some(level) = run.simd {
        level.set_as_limit();
    }
    let job = read(path)?;
    let seed = run.seed.unwrap_or(job.seed());
    Ok(job.with_seed(seed))
}

fn name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

pub(crate) fn refusal(path: &Path) -> impl Fn(JobError) -> Failure {
    move |error| {
        let separator = if error.line().is_some() { "," } else { ":" };
        Failure::bad_input(format_args!("{}{separator} {error}", name(path)))
    }
}

fn threads(run: &Running) -> Result<Threads<'static>, Failure> {
    let threads = run.threads.map_or_else(|| Ok(Threads::new()), Threads::with_count);
    let threads = threads.map_err(Failure::bad_input)?;
    let mut watch = Watch::start(true);
    let threads = threads.forewarned(|forecast| tell(format_args!("note: {forecast}")));
    Ok(threads.watched(move |progress| watch.proceed(progress.done, progress.expected)))
}

/// A report as JSON, or else as a table.
fn text(report: &(impl Display + Serialize), to: &Reporting) -> Result<String, Failure> {
    if to.json {
        Ok(serde_json::to_string_pretty(report).map_err(Failure::system)? + "\n")
    } else {
        // The alternate form leaves the warnings to standard error.
        Ok(format!("{report:#}\n"))
    }
}
