//! Where results go.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;

/// Standard output, or a file that changes only at [`finish`](Self::finish).
#[derive(Debug)]
pub(crate) struct Output {
    name: String,
    sink: Sink,
}

#[derive(Debug)]
enum Sink {
    Standard(io::Stdout),
    /// A device or a named pipe, which must not be replaced.
    Special(File),
    /// A temporary file, and the file that it will replace. Dropping it deletes it.
    Draft(NamedTempFile, PathBuf),
    /// The reader has left, as `head` does. That is no error.
    Closed,
}

impl Output {
    /// Call this before the work, so that a bad path costs no time.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|&path| path != "-" && path != "/dev/stdout") else {
            return Ok(Self { name: "standard output".into(), sink: Sink::Standard(io::stdout()) });
        };
        let name = path.display().to_string();
        match Sink::file(path) {
            Ok(sink) => Ok(Self { name, sink }),
            Err(error) => Err(failure(&name, &error)),
        }
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        let written = match &mut self.sink {
            Sink::Standard(out) => out.write_all(bytes).and_then(|()| out.flush()),
            Sink::Special(file) => file.write_all(bytes),
            Sink::Draft(draft, _) => draft.as_file_mut().write_all(bytes),
            Sink::Closed => Ok(()),
        };
        match written {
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
        let Sink::Draft(draft, target) = self.sink else { return Ok(()) };
        // Some file systems report a full disk only when asked to sync.
        let synced = draft.as_file().sync_all();
        let replaced = synced.and_then(|()| Ok(draft.persist(target)?));
        replaced.map(drop).map_err(|error| failure(&self.name, &error))
    }
}

impl Sink {
    fn file(path: &Path) -> io::Result<Self> {
        // Opening changes nothing, and refuses a folder or a file that may not be written.
        let permissions = match OpenOptions::new().write(true).open(path) {
            Ok(file) if file.metadata()?.is_file() => Some(file.metadata()?.permissions()),
            Ok(file) => return Ok(Self::Special(file)),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // A link stays a link. The system has just followed these, so they do not loop.
        let mut target = std::path::absolute(path)?;
        while let Ok(next) = fs::read_link(&target) {
            target.pop();
            target.push(next);
        }
        // Made by hand to get the usual permissions, and not a temporary file's private ones.
        let draft = tempfile::Builder::new()
            .prefix(".stickbreak-")
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?;
        if let Some(permissions) = permissions {
            draft.as_file().set_permissions(permissions)?;
        }
        Ok(Self::Draft(draft, target))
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
