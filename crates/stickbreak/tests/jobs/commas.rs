//! Lists of numbers whose commas are missing, or may mean something else.

use crate::common::{refusal, run};

/// The list is on line 3.
fn toml(values: &str) -> String {
    format!(
        "horizon = 0 # as in [1,5, 2,5]\npayoffs = [{{ kind = 'supremum', name = '[1,5, 2,5]' }}, \
         {{ kind = 'infimum' }}]\nmodel.jumps.values = {values}\nmodel.jumps.kind = 'empirical'\n\
         model.kind = 'compound-poisson'\nmodel.intensity = 1"
    )
}

fn json(values: &str) -> String {
    format!(
        r#"{{"horizon": 0, "payoffs": [{{"kind": "supremum", "name": "\"[1,5, 2,5]"}},
        {{"kind": "infimum"}}], "model": {{"kind": "compound-poisson", "intensity": 1,
        "jumps": {{"kind": "empirical", "values": {values}}}}}}}"#
    )
}

#[test]
fn mixed_commas_warn_on_every_result_with_both_readings() {
    for (values, words) in [
        ("[0,2, 0,7, 1,9, 9,5]", ["read as 8 numbers", "0,2 as 0 and 2", "are 4: then write 0.2"]),
        ("[1,200, 3,500, 850]", ["read as 5 numbers", "are 3", "write 1.200 or 1200"]),
        ("[\n  3,\n  -97,5\n]", ["read as 3 numbers", "are 2", "write -97.5"]),
        ("[1,234,567.5 , 2]", ["read as 4 numbers", "are 2", "write 1234567.5"]),
        ("[1.234,5, 2]", ["read as 3 numbers", "are 2", "write 1234.5"]),
    ] {
        for job in [toml(values), json(values)] {
            for result in run(&job).results() {
                let [warning] = &result.warnings[..] else { panic!("{job}: {result:?}") };
                let mut words = words.iter().chain(&["line 3", "decimal comma"]);
                assert!(words.all(|word| warning.contains(word)), "{warning}");
            }
        }
    }
}

#[test]
fn a_list_with_one_reading_has_no_warning() {
    for values in ["[1,2,3]", "[1, 2, 3]", "[ 1,2 ]", "[0.5,1.5, 2.5]", "[1,2,3,\n4,5,6]"] {
        for job in [toml(values), json(values)] {
            assert_eq!(run(&job).warnings().count(), 0, "{job}");
        }
    }
}

#[test]
fn a_refusal_of_what_was_misread_says_so_too() {
    let job = "horizon = 1\nmonitoring = [0,5, 1]\nmodel = { kind = 'brownian', sigma = 1 }";
    assert!(refusal(job).message().ends_with("then write 0.5"), "{}", refusal(job));
}

#[test]
fn a_broken_list_is_refused_with_its_real_cause() {
    const CAUSES: [&str; 5] =
        ["pasted row", "in place of a decimal", "ambiguous", "no thousands", "need a list"];
    let causes = |job: &str| {
        let message = refusal(job).to_string();
        (CAUSES.into_iter().filter(|cause| message.contains(cause)).collect::<Vec<_>>(), message)
    };
    for (values, cause) in [
        ("[1.5 2.5 3.5]", Some("pasted row")),
        ("[120 350 850]", Some("pasted row")),
        ("[1200\t3500\t850]", Some("pasted row")),
        ("[1200; 3500; 850]", Some("pasted row")),
        ("[\n1200\n3500\n850\n]", Some("pasted row")),
        ("[1, 2\n3, 4]", Some("pasted row")),
        ("[\n0,2\n0,7\n]", Some("in place of a decimal")),
        ("[1,050, 2,5]", Some("ambiguous")),
        ("[1 200, 3 500]", Some("no thousands")),
        ("[1,2,,3]", None),
        ("[1,2,3] 4", None),
    ] {
        for (found, message) in [causes(&toml(values)), causes(&json(values))] {
            assert_eq!(found, Vec::from_iter(cause), "{values}: {message}");
        }
    }
    for values in ["1.5\t2.5", "1200 3500", "1, 2, 3", "1.5\n2.5", "'1.5 2.5'"] {
        let (found, message) = causes(&toml(values));
        assert_eq!(found, ["need a list"], "{values}: {message}");
    }
    let (found, message) = causes(&json("[1,2,3,]"));
    assert!(found.is_empty() && message.contains("comma after the last item"), "{message}");
}
