//! The command `sample`: draws on every thread, and rows in their order.

use std::io::{self, IsTerminal};
use std::iter;

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;
use stickbreak::increments::Allowed;
use stickbreak::limits::MAX_THREADS;
use stickbreak::{Samples, Side};

use crate::arguments::{Extremum, Sampling};
use crate::commands::{prepare, refusal};
use crate::failure::{Failure, Status};
use crate::output::Output;
use crate::tell;
use crate::watch::Watch;

/// Threads idle at the end of a batch, and a batch is held in memory as text.
const PIECES_PER_THREAD: usize = 4;

pub(crate) fn sample(arguments: &Sampling) -> Result<Status, Failure> {
    let Sampling { files, paths, sticks, side, run } = arguments;
    let job = prepare(&files.job, run)?;
    let (side, header) = match side {
        Extremum::Supremum => (Side::Up, "position,supremum,time\n"),
        Extremum::Infimum => (Side::Down, "position,infimum,time\n"),
    };
    let sticks = sticks.unwrap_or(job.sticks_for_samples());
    let mut samples = job.samples(*paths, sticks).map_err(refusal(&files.job))?.side(side);
    if let Some(threads) = run.threads {
        start_threads(threads)?;
    }
    let mut output = Output::open(files.output.as_deref())?;
    // A bar would garble rows that go to the same terminal.
    let mut watch = Watch::start(files.output.is_some() || !io::stdout().is_terminal());

    output.write(header.as_bytes())?;
    let batch_size = PIECES_PER_THREAD * rayon::current_num_threads();
    while samples.remaining() > 0 && !output.is_closed() {
        let done = paths - samples.remaining();
        if !watch.proceed(done, *paths) {
            drop(watch);
            let file = if output.target().is_some() { ", so no file was replaced" } else { "" };
            tell(format_args!("warning: interrupted after {done} of {paths} paths{file}"));
            return Ok(Status::Unfinished);
        }
        let batch: Vec<_> = iter::from_fn(|| samples.next_piece()).take(batch_size).collect();
        for text in batch.into_par_iter().map(rows).collect::<Vec<_>>() {
            output.write(&text)?;
        }
    }
    output.finish(b"")?;
    Ok(Status::Done)
}

fn start_threads(threads: usize) -> Result<(), Failure> {
    let allowed = Allowed::between(1.0, MAX_THREADS as f64);
    allowed.check("threads", threads as f64).map_err(Failure::bad_input)?;
    ThreadPoolBuilder::new().num_threads(threads).build_global().map_err(Failure::system)
}

fn rows(mut piece: Samples<'_>) -> Vec<u8> {
    let (mut csv, mut digits) = (Vec::new(), zmij::Buffer::new());
    while let Some(block) = piece.next_block() {
        for path in block.iter() {
            for (x, end) in [(path.position, b','), (path.extremum, b','), (path.time, b'\n')] {
                csv.extend_from_slice(digits.format(x).as_bytes());
                csv.push(end);
            }
        }
    }
    csv
}
