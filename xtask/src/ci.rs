//! The checks on the Rust code.

use crate::downstream::check_dependent;
use crate::shell::{Fallible, cargo, run, workspace};

pub(crate) fn check_everything() -> Fallible<()> {
    let steps: [&[&str]; 4] = [
        &["fmt", "--all", "--check"],
        &["clippy", "--locked", "--workspace", "--all-targets", "--", "--deny", "warnings"],
        &["test"],
        &["doc", "--no-deps", "--lib"],
    ];
    for step in steps {
        eprintln!("cargo {}", step.join(" "));
        run(cargo(step).current_dir(workspace()).env("RUSTDOCFLAGS", "--deny warnings"))?;
    }
    check_dependent()
}
