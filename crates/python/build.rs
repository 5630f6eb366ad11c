//! Fingerprints the Rust sources, so that Dask can refuse a worker built from other ones.
//!
//! A commit's hash would not do: a source distribution has none, and a checkout may be edited.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// The crates that the package neither links nor ships.
const UNUSED: [&str; 2] = ["cli", "figures"];

/// The constants of the 64-bit FNV-1a hash. The standard library's hash may change with Rust.
const FNV_OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x0100_0000_01b3;

fn main() -> io::Result<()> {
    let mut hash = FNV_OFFSET;
    for folder in sorted_entries(Path::new(".."))? {
        let sources = folder.join("src");
        if sources.is_dir() && !UNUSED.iter().any(|name| folder.ends_with(name)) {
            println!("cargo::rerun-if-changed={}", sources.display());
            add_sources(&sources, &mut hash)?;
        }
    }
    println!("cargo::rustc-env=STICKBREAK_SOURCES={hash:016x}");
    Ok(())
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn add_sources(folder: &Path, hash: &mut u64) -> io::Result<()> {
    for path in sorted_entries(folder)? {
        if path.is_dir() {
            add_sources(&path, hash)?;
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            // Line endings change no result.
            for byte in fs::read(path)?.into_iter().filter(|&byte| byte != b'\r') {
                *hash = (*hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME);
            }
        }
    }
    Ok(())
}
