//! Where the files that a job names come from.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

/// A way to the files of data that a job names. See [`Job::parse_with_files`].
///
/// [`Job::parse_with_files`]: crate::Job::parse_with_files
pub trait Files {
    /// The contents at `path`, which is as the job spells it.
    ///
    /// # Errors
    ///
    /// If there are none, or the job may not have them.
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>>;
}

/// The files on this machine, with relative paths taken from one folder.
///
/// A job can name any file that the program may read, and an error quotes from it. For jobs from
/// strangers, implement [`Files`] yourself.
#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// An empty path is the current folder.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }
}

impl Files for Folder {
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(File::open(self.0.join(path))?))
    }
}
