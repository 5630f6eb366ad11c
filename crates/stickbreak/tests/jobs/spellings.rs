//! However a job is saved or typed, it is the same job.

use stickbreak::Job;

use crate::common::{FIXTURE, json, parse};

#[track_caller]
fn assert_same(bytes: &[u8]) {
    let job = Job::parse(bytes).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(json(&job), json(&parse(FIXTURE)));
}

#[test]
fn encodings() {
    for plain in [format!("# Lévy\n{FIXTURE}"), json(&parse(FIXTURE))] {
        for text in
            [format!("\u{feff}{plain}"), plain.replace('\n', "\r\n"), plain.replace('\n', "\r")]
        {
            let (narrow, wide) = (|| text.encode_utf16(), || text.chars().map(u32::from));
            assert_same(text.as_bytes());
            assert_same(&narrow().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
            assert_same(&narrow().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
            assert_same(&wide().flat_map(u32::to_le_bytes).collect::<Vec<_>>());
            assert_same(&wide().flat_map(u32::to_be_bytes).collect::<Vec<_>>());
        }
    }
    assert_same(&[b"# L\xe9vy \x81\x40\n", FIXTURE.as_bytes(), b"\x1a"].concat());
}

#[test]
fn names_and_numbers() {
    for (plain, typed) in [
        ("variance-gamma", "VarianceGamma"),
        ("down-and-out", "Down_And_Out"),
        ("risk-neutral", " Risk Neutral "),
        ("[market]", "[Market]"),
        ("rebate_at", "Rebate-At"),
        ("nu =", "kappa ="),
        ("0.12", "\" 0.12 \""),
        ("0.12", "'.12'"),
        ("0.05", "5E-2"),
        ("-0.14", "−0.14"),
        ("\"put\"", "“put”"),
        (" = ", "\u{a0}=\t"),
        ("spot = 100", "spot = +1_00"),
        ("first_level = 4", "first_level = 4.0"),
        ("first_level = 4", "first_level = '0.4e1'"),
        ("18446744073709551615", "'18446744073709551615'"),
        ("18446744073709551615", "0xffff_ffff_ffff_ffff"),
    ] {
        assert!(FIXTURE.contains(plain));
        assert_same(FIXTURE.replace(plain, typed).as_bytes());
    }
}

#[test]
fn one_payoff_needs_no_list_and_null_is_no_value() {
    let toml =
        "horizon = 1\n[model]\nkind = 'gamma'\nshape = 1\nrate = 1\n[payoffs]\nkind = 'supremum'";
    let with_nulls = r#"{"horizon": 1, "market": null, "payoffs": [{"kind": "supremum"}],
        "model": {"kind": "gamma", "shape": 1, "rate": 1, "drift": null}, "estimator": {"rmse": null}}"#;
    assert_eq!(json(&parse(toml)), json(&parse(with_nulls)));
}

#[test]
fn counts() {
    for (text, count) in [("1e6", 1_000_000), ("1000000.0", 1_000_000), ("1e18", 10u64.pow(18))] {
        assert_eq!(stickbreak::parse_count(text), Ok(count));
    }
    for text in
        ["1.5", "-1", "1,000", "nan", "inf", "", "18446744073709551616", "1.234567890123456789e18"]
    {
        assert!(stickbreak::parse_count(text).is_err(), "{text}");
    }
}

fn name(job: &[u8]) -> String {
    let job = serde_json::to_value(Job::parse(job).unwrap()).unwrap();
    job["payoffs"][0]["name"].as_str().unwrap().to_owned()
}

const NAMED: &str = "horizon = 1\nmodel = { kind = 'brownian', sigma = 1 }\n\
    [payoffs]\nkind = 'supremum'\nname = ";

#[test]
fn a_name_with_no_quotes_stays_as_typed() {
    for typed in ["1.10", "1e3", "-0", "2.50E+01", "123456789012345678901234567890"] {
        let json = format!(
            r#"{{"horizon": 1, "model": {{"kind": "brownian", "sigma": 1}},
            "payoffs": {{"kind": "supremum", "name":{typed}}}}}"#
        );
        assert_eq!(name(json.as_bytes()), typed);
    }
    for typed in ["1.10", "1_000", "+5", "0x1F", "2027-01-06 10:00:00"] {
        assert_eq!(name(format!("{NAMED}{typed}").as_bytes()), typed);
    }
}

#[test]
fn a_stray_byte_changes_no_name() {
    let job = format!("{NAMED}'Müller'");
    assert_eq!(name(&[b"# L\xe9vy\n", job.as_bytes()].concat()), "Müller");
    assert_eq!(name(&[b"\xef\xbb\xbf", job.as_bytes(), b" # L\xe9vy"].concat()), "Müller");
    // The last two bytes of this one would be valid UTF-8 on their own.
    assert_eq!(name(&[NAMED.as_bytes(), b"'\x84Fu\xdf\x93'"].concat()), "„Fuß“");
}
