//! What each command does.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use serde::Serialize;
use stickbreak::limits::MAX_BYTES;
use stickbreak::{Job, JobError, Threads};

use crate::arguments::{Command, Drawing, Files, Reporting, Running};
use crate::failure::{Failure, Status};
use crate::output::Output;
use crate::plot::Plot;
use crate::tell;
use crate::watch::Watch;

/// With these, the sticks leave about e^-40 of the horizon.
const SAMPLE_STICKS: u32 = 40;
/// CSV goes out in pieces of about this many bytes.
const PIECE: usize = 1 << 16;

pub(crate) fn run(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Estimate { report, run } => estimate(&report, &run),
        Command::Sample { files, paths, sticks, draws } => sample(&files, paths, sticks, &draws),
        Command::Bounds { report, p, beta_plus } => bounds(&report, p, beta_plus),
        Command::Levels { report, run, plot } => levels(&report, &run, plot.as_deref()),
        Command::Example { name, output } => {
            Output::open(output.as_deref())?.finish(name.text().as_bytes())?;
            Ok(Status::Done)
        }
    }
}

fn estimate(to: &Reporting, run: &Running) -> Result<Status, Failure> {
    let job = prepare(&to.files.job, &run.draws)?;
    let output = Output::open(to.files.output.as_deref())?;
    let report = job.estimate(&mut threads(run)?).map_err(refusal(&to.files.job))?;
    print(output, &report, to.json)?;
    for warning in report.warnings() {
        tell(format_args!("warning: {warning}"));
    }
    Ok(Status::done_if(report.converged()))
}

fn bounds(to: &Reporting, p: Option<f64>, beta_plus: Option<f64>) -> Result<Status, Failure> {
    let job = read(&to.files.job)?;
    let report = job.bounds(p, beta_plus).map_err(refusal(&to.files.job))?;
    print(Output::open(to.files.output.as_deref())?, &report, to.json)?;
    Ok(Status::Done)
}

fn levels(to: &Reporting, run: &Running, plot: Option<&Path>) -> Result<Status, Failure> {
    let job = prepare(&to.files.job, &run.draws)?;
    let output = Output::open(to.files.output.as_deref())?;
    let plot = plot.map(Plot::open).transpose()?;
    let report = job.levels(&mut threads(run)?).map_err(refusal(&to.files.job))?;
    print(output, &report, to.json)?;
    if let Some(plot) = plot {
        plot.draw(report.diagnostics())?;
    }
    let converged = report.diagnostics().converged;
    if !converged {
        tell("warning: max_increments or Ctrl-C ended the run, so some levels have fewer paths");
    }
    Ok(Status::done_if(converged))
}

fn sample(
    files: &Files,
    paths: u64,
    sticks: Option<u32>,
    draws: &Drawing,
) -> Result<Status, Failure> {
    let job = prepare(&files.job, draws)?;
    let sticks = sticks.or(job.sticks()).unwrap_or(SAMPLE_STICKS);
    let mut samples = job.samples(paths, sticks).map_err(refusal(&files.job))?;
    let mut output = Output::open(files.output.as_deref())?;
    // A bar would garble rows that go to the same terminal.
    let mut watch = Watch::start(files.output.is_some() || !io::stdout().is_terminal());

    let (mut csv, mut digits) = (b"position,supremum,time\n".to_vec(), zmij::Buffer::new());
    let mut done = 0;
    while let Some(block) = samples.next_block().filter(|_| !output.is_closed()) {
        for path in block.iter() {
            for (x, end) in [(path.position, b','), (path.extremum, b','), (path.time, b'\n')] {
                csv.extend_from_slice(digits.format(x).as_bytes());
                csv.push(end);
            }
        }
        done += block.len() as u64;
        let stops = !watch.proceed(done, paths) && done < paths;
        if stops || csv.len() >= PIECE {
            output.write(&csv)?;
            csv.clear();
        }
        if stops {
            drop(watch);
            let file = if files.output.is_some() { ", so no file was replaced" } else { "" };
            tell(format_args!("warning: interrupted after {done} of {paths} paths{file}"));
            return Ok(Status::Unfinished);
        }
    }
    output.finish(&csv)?;
    Ok(Status::Done)
}

fn read(path: &Path) -> Result<Job, Failure> {
    // One byte more than the limit is enough for a refusal, even of a stream with no end.
    let (mut bytes, most) = (Vec::new(), MAX_BYTES as u64 + 1);
    let read = if path == "-" {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    };
    read.map_err(|error| Failure::bad_input(format_args!("cannot read {}: {error}", name(path))))?;
    Job::parse(&bytes).map_err(refusal(path))
}

/// Reads a job that is to draw paths.
fn prepare(path: &Path, draws: &Drawing) -> Result<Job, Failure> {
    if let Some(level) = draws.simd {
        level.set_as_limit();
    }
    let job = read(path)?;
    let seed = draws.seed.unwrap_or(job.seed());
    Ok(job.with_seed(seed))
}

fn name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

fn refusal(path: &Path) -> impl Fn(JobError) -> Failure {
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

fn print(output: Output, report: &(impl Display + Serialize), json: bool) -> Result<(), Failure> {
    let text = if json {
        serde_json::to_string_pretty(report).map_err(Failure::system)?
    } else {
        // The alternate form leaves the warnings to standard error.
        format!("{report:#}")
    };
    output.finish((text + "\n").as_bytes())
}
