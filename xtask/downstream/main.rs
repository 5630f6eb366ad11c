//! Someone else's program: unoptimised, and with serde_json's `arbitrary_precision`.

use serde_json::json;
use stickbreak::{BoundsReport, EstimateError, Executor, Job, LevelsReport, Problem, Report};
use stickbreak::{Tally, Task};

/// A quarter of the main thread's stack on Windows.
const STACK: usize = 256 << 10;

const MODELS: [&str; 6] = [
    r#""kind": "brownian", "sigma": 0.2"#,
    r#""kind": "nig", "sigma": 0.2, "theta": -0.1, "kappa": 1.3"#,
    r#""kind": "cgmy", "c": 0.5, "g": 5.5, "m": 8.5, "y": 0.7"#,
    r#""kind": "cgmy", "c": 0.5, "g": 5.5, "m": 8.5, "y": 1.3"#,
    r#""kind": "kou", "sigma": 0.2, "intensity": 90, "p_up": 0.4, "eta_up": 50, "eta_down": 50"#,
    r#""kind": "stable", "alpha": 1.5, "beta": -1, "scale": 0.1"#,
];

/// Runs every task on the calling thread, whose stack is the one under test.
struct Here;

impl Executor for Here {
    fn batch_size(&self) -> usize {
        1
    }

    fn execute(&mut self, problem: &Problem, tasks: &[Task]) -> Result<Vec<Tally>, EstimateError> {
        tasks.iter().map(|task| problem.execute(task)).collect()
    }
}

fn main() {
    assert_eq!(json!({ "b": 1, "a": 2 }).to_string(), r#"{"a":2,"b":1}"#);
    let table: toml::Table = "b = 1\na = 2".parse().unwrap();
    assert!(table.keys().eq(["a", "b"]));

    let run = || MODELS.into_iter().for_each(runs_and_reads_back);
    std::thread::Builder::new().stack_size(STACK).spawn(run).unwrap().join().unwrap();
    println!("A dependent keeps its sorted maps, reads floats, and runs on a small stack.");
}

fn runs_and_reads_back(model: &str) {
    let text = format!(
        r#"{{
            "horizon": 0.5, "model": {{ {model} }}, "market": {{ "spot": 100.5 }},
            "payoffs": [
                {{ "kind": "lookback", "option": "put" }},
                {{ "kind": "barrier", "option": "call", "knock": "up-and-out", "strike": 1e2,
                   "barrier": 115.5, "rebate": 1, "rebate_at": "hit" }}
            ],
            "estimator": {{ "method": "quasi-monte-carlo", "paths": 512, "sticks": 4 }}
        }}"#
    );
    let job = Job::parse(text.as_bytes()).unwrap();
    let same = Job::from_value(serde_json::from_str(&text).unwrap()).unwrap();
    assert_eq!((job.horizon(), json!(job)), (0.5, json!(same)));
    assert!(job.samples(100, 10).unwrap().next_block().is_some());

    let report = job.estimate(&mut Here).unwrap();
    assert_eq!(serde_json::from_str::<Report>(&json!(report).to_string()).unwrap(), report);
    let levels = job.levels(&mut Here).unwrap();
    assert_eq!(serde_json::from_str::<LevelsReport>(&json!(levels).to_string()).unwrap(), levels);
    let bounds = job.bounds(None, None).unwrap();
    assert_eq!(serde_json::from_str::<BoundsReport>(&json!(bounds).to_string()).unwrap(), bounds);
}
