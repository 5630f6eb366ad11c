//! Criterion benchmarks: each vector path beside its scalar one, and the bounds of a job.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use stickbreak_benches::cases::{cases, models, stick_lengths};
use stickbreak_estimators::{Estimator, Method, Problem, Threads};
use stickbreak_increments::Stream;
use stickbreak_random::SimdLevel;

fn plain_estimator(criterion: &mut Criterion) {
    const PATHS: u64 = 1 << 18;
    let estimator = Estimator::paths(PATHS).sticks(15).method(Method::MonteCarlo);
    for case in cases().unwrap() {
        let mut group = criterion.benchmark_group(case.name);
        group.sample_size(10).throughput(Throughput::Elements(16 * PATHS));
        group.bench_function("scalar baseline", |b| b.iter(|| (case.baseline)(PATHS, 15)));
        let mut threads = Threads::with_count(1).unwrap();
        for level in SimdLevel::available() {
            level.set_as_limit();
            group.bench_function(level.to_string(), |b| {
                b.iter(|| case.run(&estimator, &mut threads))
            });
        }
        let mut threads = Threads::with_count(2).unwrap();
        group.bench_function("two threads", |b| b.iter(|| case.run(&estimator, &mut threads)));
    }
}

fn increments(criterion: &mut Criterion) {
    let (times, mut stream) = (stick_lengths(), Stream::new(1));
    let mut out = times.clone();
    for (name, process) in models().unwrap() {
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(times.len() as u64));
        group.bench_function("scalar", |b| {
            b.iter(|| times.iter().map(|&t| process.sample(t, &mut stream)).sum::<f64>());
        });
        group.bench_function("slice", |b| {
            b.iter(|| process.sample_slice(&times, black_box(&mut out), &mut stream))
        });
    }
}

fn bounds(criterion: &mut Criterion) {
    let [.., lookback] = cases().unwrap();
    criterion.bench_function("bias bounds of a lookback, 0 to 40 sticks", |b| {
        b.iter(|| {
            let problem = Problem::new(&lookback.process, &[&*lookback.payoff], 1.0).unwrap();
            let bound = problem.bias_bounds(None).remove(0).unwrap();
            (0..=40).map(|sticks| bound.at(sticks).unwrap()).sum::<f64>()
        });
    });
}

criterion_group!(benches, plain_estimator, increments, bounds);
criterion_main!(benches);
