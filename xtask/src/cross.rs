//! Type-checks the command for Windows and macOS, whose code differs from Linux's. Nothing is
//! linked or run.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::shell::{Fallible, cargo, read, run, workspace};

const TARGETS: [&str; 2] = ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"];

pub(crate) fn check_targets() -> Fallible<()> {
    let compiler = env::var_os("CROSS_RUSTC").unwrap_or_else(|| "rustc".into());
    for target in TARGETS {
        let mut question = Command::new(&compiler);
        let library = read(question.args(["--print", "target-libdir", "--target", target]))?;
        if !Path::new(library.trim()).is_dir() {
            return Err(format!(
                "the compiler has no standard library for {target}: run `rustup target add \
                 {target}`, or set CROSS_RUSTC to a rustc that has one, such as conda-forge's \
                 `rust` with `rust-std-{target}`"
            )
            .into());
        }
        let mut check = cargo(&["check", "--locked", "--package", "stickbreak-cli", "--tests"]);
        // Another compiler has a folder of its own, or the two would rebuild each other's macros.
        check.args(["--target", target, "--target-dir", "target/cross"]);
        run(check.env("RUSTC", &compiler).current_dir(workspace()))?;
    }
    Ok(())
}
