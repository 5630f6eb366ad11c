//! The project's chores, as `cargo xtask COMMAND`. Each only runs other programs.

mod arm;
mod ci;
mod cross;
mod dist;
mod downstream;
mod semver;
mod shell;

use std::process::ExitCode;

use shell::{Fallible, cargo, run};

const USAGE: &str = "\
usage: cargo xtask COMMAND [ARGUMENTS]

  reproduce-figures   the paper's figures; see `reproduce-figures --help`
  bench [TABLE...]    the speed tables, or all of them; an unknown name lists the names
  ci                  format, clippy, tests and docs, with warnings denied, and downstream
  downstream          build and run a program that depends on the library, unoptimised
  semver COMMIT       check that the public API has only grown; needs cargo-semver-checks
  arm [JOB...]        build for 64-bit Arm, and compare its bytes under qemu with this machine's
  cross               type-check the command for Windows and macOS
  dist                package the crates, and install and use them outside the checkout";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let result = match arguments.split_first().map(|(command, rest)| (command.as_str(), rest)) {
        Some(("reproduce-figures", rest)) => {
            run_optimised("stickbreak-figures", "reproduce-figures", rest)
        }
        Some(("bench", rest)) => run_optimised("stickbreak-benches", "tables", rest),
        Some(("ci", [])) => ci::check_everything(),
        Some(("downstream", [])) => downstream::check_dependent(),
        Some(("semver", [commit])) => semver::check_against(commit),
        Some(("arm", jobs)) => arm::compare(jobs),
        Some(("cross", [])) => cross::check_targets(),
        Some(("dist", [])) => dist::check_packages(),
        Some(("help" | "--help" | "-h", _)) => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run_optimised(package: &str, binary: &str, arguments: &[String]) -> Fallible<()> {
    run(cargo(&["run", "--release", "--package", package, "--bin", binary, "--"]).args(arguments))
}
