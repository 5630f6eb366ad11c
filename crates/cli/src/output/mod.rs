//! Where results go.

mod draft;
mod sink;

use std::io::{self, ErrorKind};
use std::path::Path;

pub(crate) use self::draft::discard_drafts_and;
use self::sink::Sink;
use crate::failure::Failure;

/// Standard output, or a file that changes only at [`finish`](Self::finish).
#[derive(Debug)]
pub(crate) struct Output {
    name: String,
    sink: Sink,
}

impl Output {
    /// Call this before the work, so that a bad path costs no time.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|&path| path != "-") else {
            return Ok(Self { name: "standard output".into(), sink: Sink::StandardOutput });
        };
        let name = path.display().to_string();
        match Sink::open(path) {
            Ok(sink) => Ok(Self { name, sink }),
            Err(error) => Err(failure(&name, &error)),
        }
    }

    /// The file that will be replaced, if any.
    pub(crate) fn target(&self) -> Option<&Path> {
        if let Sink::Draft(draft) = &self.sink { Some(draft.target()) } else { None }
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        match self.sink.write(bytes) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.sink = Sink::Closed,
            Err(error) => return Err(failure(&self.name, &error)),
            Ok(()) => {}
        }
        Ok(())
    }

    pub(crate) fn is_closed(&self) -> bool {
        matches!(self.sink, Sink::Closed)
    }

    /// Writes the last bytes, and puts a file in its place.
    pub(crate) fn finish(mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.write(bytes)?;
        let Sink::Draft(draft) = self.sink else { return Ok(()) };
        draft.finish().map_err(|error| failure(&self.name, &error))
    }

    /// The same for a result that took work: if it cannot be written, it is shown elsewhere.
    pub(crate) fn finish_or_show(self, text: &str) -> Result<(), Failure> {
        let mut spare = match self.sink {
            Sink::StandardOutput => Sink::StandardError,
            _ => Sink::StandardOutput,
        };
        self.finish(text.as_bytes()).inspect_err(|_| drop(spare.write(text.as_bytes())))
    }
}

fn failure(name: &str, error: &io::Error) -> Failure {
    let message = format!("cannot write {name}: {error}");
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::IsADirectory | ErrorKind::NotADirectory => {
            Failure::bad_input(message)
        }
        _ => Failure::system(message),
    }
}
