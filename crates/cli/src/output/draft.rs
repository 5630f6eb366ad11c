//! A file that changes only once its new contents are whole.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

/// The drafts so far, for an exit that runs no destructors. The lock is held while a target changes.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes every draft, and calls `exit` at a moment when no target is half written.
pub(crate) fn discard_drafts_and(exit: impl FnOnce()) {
    let drafts = drafts();
    for path in drafts.iter() {
        // One that is finished has gone already.
        let _ = fs::remove_file(path);
    }
    exit();
}

/// The new contents of a file. Dropping it deletes it.
#[derive(Debug)]
pub(super) struct Draft {
    file: NamedTempFile,
    target: PathBuf,
    /// The file that is there now, open for writing.
    old: Option<File>,
    /// Whether the draft can take the old file's place, with no loss.
    may_rename: bool,
}

impl Draft {
    /// `target` is absolute, and is no link.
    pub(super) fn new(target: PathBuf, old: Option<File>) -> io::Result<Self> {
        let mut drafts = drafts();
        let (file, may_rename) = match (create_in(target.parent().unwrap_or(&target)), &old) {
            (Ok(file), None) => (file, true),
            (Ok(file), Some(old)) => {
                let is_alike = make_alike(file.as_file(), old)?;
                (file, is_alike)
            }
            // A file may be writable in a folder that is not.
            (Err(error), Some(_)) if error.kind() == io::ErrorKind::PermissionDenied => {
                (NamedTempFile::new()?, false)
            }
            (Err(error), _) => return Err(error),
        };
        drafts.push(file.path().to_owned());
        Ok(Self { file, target, old, may_rename })
    }

    pub(super) fn target(&self) -> &Path {
        &self.target
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.as_file_mut().write_all(bytes)
    }

    /// Gives the target the contents of the draft.
    pub(super) fn finish(self) -> io::Result<()> {
        let Self { mut file, target, old, may_rename } = self;
        // Some file systems report a full disk only when asked to sync.
        file.as_file().sync_all()?;
        // Windows may refuse to replace a file that is open.
        let existed = old.map(drop).is_some();
        let _no_exit = drafts();
        if may_rename {
            match file.persist(&target) {
                Ok(_) => return Ok(()),
                // A file that is mounted on its own, as in a container, can only be written.
                Err(failed) if existed => file = failed.file,
                Err(failed) => return Err(failed.error),
            }
        }
        overwrite(&mut File::options().write(true).open(target)?, file.as_file_mut())
    }
}

/// Made by hand to get the usual permissions, and not a temporary file's private ones.
fn create_in(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".stickbreak-").make_in(folder, |path| File::create_new(path))
}

/// Gives `draft` the owner and the permissions of `old`, and says whether it can then stand for it.
#[cfg(unix)]
fn make_alike(draft: &File, old: &File) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let old = old.metadata()?;
    let has_owner = fchown(draft, Some(old.uid()), Some(old.gid())).is_ok();
    draft.set_permissions(old.permissions())?;
    Ok(has_owner && old.nlink() == 1)
}

/// The standard library shows neither owners nor hard links here, so an old file is never renamed over.
#[cfg(not(unix))]
fn make_alike(_draft: &File, _old: &File) -> io::Result<bool> {
    Ok(false)
}

/// Copies in place. What lies beyond the old end goes first, so that a full disk spoils nothing.
fn overwrite(old: &mut File, draft: &mut File) -> io::Result<()> {
    let (old_len, new_len) = (old.metadata()?.len(), draft.metadata()?.len());
    let mut copy = |start: u64, len: u64| {
        draft.seek(SeekFrom::Start(start))?;
        old.seek(SeekFrom::Start(start))?;
        io::copy(&mut Read::take(&mut *draft, len), old)?;
        old.sync_all()
    };
    if let Err(error) = copy(old_len, new_len.saturating_sub(old_len)) {
        old.set_len(old_len)?;
        return Err(error);
    }
    copy(0, old_len)?;
    old.set_len(new_len)
}
