//! The experiments at their smallest size, and what is made of their data.

use std::sync::LazyLock;

use stickbreak_figures::{
    Check, Effort, Figure, ImageFormat, Outcome, Point, Reproduction, figure_picture, paper_series,
    points_csv, report, reproduce, verdicts,
};

mod common;
use common::checked_svg;

static ALL: LazyLock<[Reproduction; 5]> = LazyLock::new(|| Figure::ALL.map(|it| trial(it, 0)));

fn trial(figure: Figure, seed: u64) -> Reproduction {
    let mut progress = |progress: stickbreak_figures::Progress<'_>| {
        assert!((0.0..=1.0).contains(&progress.done));
    };
    reproduce(figure, Effort::Trial, seed, &mut progress).unwrap()
}

/// The figure that has this panel.
fn with_panel(panel: &str) -> Reproduction {
    ALL.iter().find(|data| data.series.iter().any(|it| it.panel == panel)).unwrap().clone()
}

/// A figure whose `panel` has the paper's own values plus `shift(x)`.
fn paper_shifted(panel: &str, shift: impl Fn(f64) -> f64) -> Reproduction {
    let mut data = with_panel(panel);
    for paper in paper_series().iter().filter(|series| series.panel == panel) {
        let ours = data.series.iter_mut().find(|it| it.panel == panel && it.name == paper.name);
        let ours = &mut ours.unwrap().points;
        let copy = |published: &Point| {
            let mut point = *ours.iter().find(|it| it.x == published.x).unwrap_or(&ours[0]);
            (point.x, point.y) = (published.x, published.y + shift(published.x));
            point
        };
        *ours = paper.points.iter().map(copy).collect();
    }
    data
}

fn outcome(data: &Reproduction, panel: &str) -> Outcome {
    verdicts(data).iter().find(|verdict| verdict.panel == panel).unwrap().outcome()
}

#[test]
fn the_table_has_every_series_of_the_paper() {
    let csv = points_csv(&*ALL);
    assert_eq!(csv.lines().next(), Some("panel,series,x,y,std_error"));
    assert!(csv.lines().all(|row| row.split(',').count() == 5));
    assert!(!csv.contains("NaN") && !csv.contains("inf"));
    for series in paper_series() {
        assert!(csv.contains(&format!("\n{},{},", series.panel, series.name)), "{series:?}");
    }
}

#[test]
fn the_report_judges_every_panel_and_links_every_picture() {
    let report = report(&*ALL, 0);
    assert!(paper_series().iter().all(|series| report.contains(series.panel)));
    assert!(Figure::ALL.iter().all(|it| report.contains(&it.file_name(ImageFormat::Png))));
    assert!(report.contains("fewer samples"));
}

#[test]
fn pictures_are_valid_and_credit_the_paper() {
    for data in &*ALL {
        let svg = checked_svg(|format| figure_picture(data, format));
        assert_eq!(svg.contains("Uribe Bravo"), !verdicts(data).is_empty());
    }
}

#[test]
fn small_samples_are_within_their_standard_errors_of_the_paper() {
    let put = verdicts(&with_panel("3.2-hindsight-put"));
    for check in put.iter().flat_map(|it| &it.checks).filter(|it| it.in_standard_errors) {
        assert!(check.agrees(), "{check:?}");
    }
}

#[test]
fn the_papers_own_points_agree_and_shifted_ones_fail() {
    type Shift = fn(f64) -> f64;
    let shifts: [(_, Shift); 6] = [
        ("3.2-hindsight-put", |_| 0.003),
        ("3.2-up-and-out-call", |_| 0.01),
        ("3.3-log2-level-mean", |x| if x == 10.0 { 0.25 } else { 0.0 }),
        ("3.3-log2-level-variance", |_| -0.25),
        ("3.3-log2-samples", |x| 0.1 * x),
        ("3.3-log2-cost", |x| 0.2 * x),
    ];
    for (panel, shift) in shifts {
        assert_eq!(outcome(&paper_shifted(panel, |_| 0.0), panel), Outcome::Agrees, "{panel}");
        assert_eq!(outcome(&paper_shifted(panel, shift), panel), Outcome::Fails, "{panel}");
    }
}

#[test]
fn limits_are_judged_against_the_transforms() {
    // By Wiener–Hopf factorisation in Python: see the errata.
    let references = [
        ("3.1-lookback-put", "transform", 0.8945501),
        ("3.1-lookback-put", "transform-fitted", 1.6449783),
        ("3.1-up-and-out-call", "transform", 0.0756720),
        ("3.1-up-and-out-call", "transform-fitted", 0.4108336),
        ("3.2-hindsight-put", "transform", 0.2289336),
        ("3.2-up-and-out-call", "transform", 0.3054971),
    ];
    for (panel, name, reference) in references {
        let mut data = with_panel(panel);
        let series = data.series.iter_mut().find(|it| it.panel == panel && it.name == name);
        let solved = &mut series.unwrap().points[0];
        assert!((solved.y - reference).abs() < 1e-6, "{panel} {name}: {}", solved.y);
        solved.y += 0.3;
        let moved = verdicts(&data).into_iter().find(|it| it.panel == panel).unwrap().checks;
        let fails = |it: &&Check| it.subject.starts_with("our limit") && !it.agrees();
        assert_eq!(moved.iter().filter(fails).count(), 1, "{panel} {name}");
    }

    // The fitted parameters are close, but the paper's 10⁸ paths tell the difference.
    let papers = |panel| {
        let checks =
            verdicts(&with_panel(panel)).into_iter().find(|it| it.panel == panel).unwrap().checks;
        let of_paper =
            checks.into_iter().filter(|it| it.subject.starts_with("the paper's limit against"));
        of_paper.map(|it| it.agrees()).collect::<Vec<_>>()
    };
    assert_eq!(papers("3.1-lookback-put"), [false, false]);
    assert_eq!(papers("3.1-up-and-out-call"), [false, true]);
    assert_eq!([papers("3.2-hindsight-put"), papers("3.2-up-and-out-call")], [[true]; 2]);
}

#[test]
fn another_unit_of_cost_agrees() {
    let panel = "3.3-log2-cost";
    assert_eq!(outcome(&paper_shifted(panel, |_| 5.0), panel), Outcome::Agrees);
}

#[test]
fn missing_data_never_agree() {
    for panel in ["3.2-hindsight-put", "3.3-log2-level-mean", "3.3-log2-cost"] {
        let mut data = paper_shifted(panel, |_| f64::NAN);
        assert_eq!(outcome(&data, panel), Outcome::Fails);
        data.series.clear();
        assert_eq!(outcome(&data, panel), Outcome::Fails);
    }
}

#[test]
fn the_first_figure_differs_without_failing() {
    let panel = "3.1-lookback-put";
    assert_eq!(outcome(&with_panel(panel), panel), Outcome::KnownDifference);
}

#[test]
fn the_seed_and_not_the_threads_fixes_the_data() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    for data in &*ALL {
        assert_eq!(pool.install(|| trial(data.figure, 0)), *data);
    }
    assert_ne!(trial(Figure::Sticks, 1), trial(Figure::Sticks, 0));
}

#[test]
fn the_majorant_is_concave_and_above_the_path() {
    for seed in 0..20 {
        let data = trial(Figure::Majorant, seed);
        let [path, corners] = [0, 1].map(|index| &data.series[index].points);
        for ends in corners.windows(2) {
            let slope = (ends[1].y - ends[0].y) / (ends[1].x - ends[0].x);
            assert!(path.iter().all(|at| at.y <= ends[0].y + slope * (at.x - ends[0].x) + 1e-9));
        }
        assert_eq!(data.series.len() - 2, (corners.len() - 1).min(3));
    }
}
