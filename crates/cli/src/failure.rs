//! How the command ends.

use std::fmt::Display;
use std::process::ExitCode;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Status {
    Done = 0,
    /// The system failed, as when a disk is full.
    Failed = 1,
    BadInput = 2,
    /// A result has not converged, or the run was interrupted.
    Unfinished = 3,
    /// The two engines give different values.
    Disagreed = 4,
}

impl Status {
    pub(crate) fn done_if(finished: bool) -> Self {
        if finished { Self::Done } else { Self::Unfinished }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) status: Status,
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn bad_input(message: impl Display) -> Self {
        Self { status: Status::BadInput, message: message.to_string() }
    }

    pub(crate) fn system(message: impl Display) -> Self {
        Self { status: Status::Failed, message: message.to_string() }
    }
}
