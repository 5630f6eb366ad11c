//! What a path stands for.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, is_separator};

use super::draft::Draft;

#[derive(Debug)]
pub(super) enum Sink {
    StandardOutput,
    StandardError,
    /// A device, a named pipe or a file that the caller has opened, which must not be replaced.
    Direct(File),
    Draft(Draft),
    /// The reader has left, as `head` does. That is no error.
    Closed,
}

impl Sink {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        if let Some(stream) = standard_stream(path) {
            return Ok(stream);
        }
        // Opening changes nothing, and refuses a folder or a file that may not be written.
        let old = match File::options().write(true).open(path) {
            Ok(file) if file.metadata()?.is_file() => Some(file),
            Ok(file) => return Ok(Self::Direct(file)),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // A link stays a link. The system has just followed these, so they do not loop.
        let mut target = path.to_owned();
        loop {
            if names_a_folder(&target) {
                return Err(io::Error::new(ErrorKind::IsADirectory, "it names a folder"));
            }
            let whole = std::path::absolute(&target)?;
            let folder = whole.parent().unwrap_or(&whole);
            // Some folders have no canonical name, such as those of a virtual drive on Windows.
            let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
            if lists_descriptors(&folder) {
                return Ok(Self::Direct(File::options().append(true).open(path)?));
            }
            target = folder.join(whole.file_name().unwrap_or_default());
            match fs::read_link(&target) {
                Ok(next) => target = folder.join(next),
                Err(_) => return Ok(Self::Draft(Draft::new(target, old)?)),
            }
        }
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::StandardOutput => {
                io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
            }
            Self::StandardError => io::stderr().write_all(bytes),
            Self::Direct(file) => file.write_all(bytes),
            Self::Draft(draft) => draft.write(bytes),
            Self::Closed => Ok(()),
        }
    }
}

/// `Path` itself overlooks a final slash or dot.
fn names_a_folder(path: &Path) -> bool {
    matches!(path.to_string_lossy().rsplit(is_separator).next(), Some("" | "." | ".."))
}

fn lists_descriptors(folder: &Path) -> bool {
    folder == "/dev/fd" || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// The stream that already goes to this file, by whatever name.
#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<Sink> {
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::MetadataExt;

    let file = fs::metadata(path).ok()?;
    let goes_there = |stream: BorrowedFd<'_>| {
        let stream = stream.try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
        stream.is_ok_and(|stream| stream.dev() == file.dev() && stream.ino() == file.ino())
    };
    if goes_there(io::stdout().as_fd()) {
        Some(Sink::StandardOutput)
    } else {
        goes_there(io::stderr().as_fd()).then_some(Sink::StandardError)
    }
}

#[cfg(not(unix))]
fn standard_stream(path: &Path) -> Option<Sink> {
    [("/dev/stdout", Sink::StandardOutput), ("/dev/stderr", Sink::StandardError)]
        .into_iter()
        .find_map(|(name, stream)| (path == name).then_some(stream))
}
