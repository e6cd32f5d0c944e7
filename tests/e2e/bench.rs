//! `nodealer bench`. Times are checked only against bounds that a slow machine cannot break.

use crate::process::run;

/// Runs the benchmark, and looks its figures up by name.
fn bench(args: &str) -> impl Fn(&str) -> f64 + use<> {
    let figures = run(&format!("bench --json {args}"), "").ok().json().remove(0);
    move |name| figures[name].as_f64().unwrap()
}

#[test]
fn a_deal_stays_within_its_flights_and_bytes() {
    for (args, bytes) in [
        ("--deals 4 --batch 1", 300e3..=400e3),
        ("--deals 48", 250e3..=310e3),
        ("--deals 48 --cards 9", 90e3..=170e3),
    ] {
        let figure = bench(args);
        assert_eq!(figure("flights"), 9.0);
        assert!(bytes.contains(&figure("bytes_per_deal")), "{args}: {}", figure("bytes_per_deal"));
    }
}

#[test]
fn every_flight_is_delayed_and_counted_in_its_phase() {
    let figure = bench("--deals 1 --cards 2 --rtt 100");
    // Nine flights, and five of them for the triples, take 50 ms each.
    assert!(figure("deal_ms") >= 450.0);
    assert!(figure("triples_ms") >= 250.0);
    assert!(figure("garbling_ms") >= 100.0);
    assert!(figure("opening_ms") > 0.0);
    let phases = figure("triples_ms") + figure("garbling_ms") + figure("opening_ms");
    assert!(phases <= figure("deal_ms") + 0.01);
    assert!(figure("first_deal_ms") >= figure("setup_ms") + 400.0);
}

#[test]
fn bytes_take_their_time_on_a_slow_link() {
    let figure = bench("--deals 1 --cards 9 --mbps 4");
    // One direction carries at least half, at 500 bytes a millisecond.
    assert!(figure("deal_ms") >= figure("bytes_per_deal") / 2.0 / 500.0);
}

#[test]
fn the_text_names_each_phase() {
    let text = run("bench --deals 1 --cards 2", "").ok().text();
    for line in ["\nFirst deal ", "\n  triples ", "\n  garbling ", "\n  opening "] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn an_impossible_link_or_batch_is_refused() {
    for args in ["--rtt=-1", "--rtt NaN", "--rtt 1e30", "--mbps 0", "--mbps fast"] {
        run(&format!("bench {args}"), "").expect(2, "give a number from");
    }
    run("bench --deals 9999 --batch 9999", "").expect(2, "lower --batch");
}

#[cfg(target_os = "linux")]
#[test]
fn a_batch_that_will_not_fit_in_memory_is_refused() {
    for limit in ["-v", "-d"] {
        let capped = |batch: u32| {
            let script = format!("ulimit {limit} 2000000; exec \"$0\" bench --deals $1 --batch $1");
            let args = ["-c", &script, env!("CARGO_BIN_EXE_nodealer"), &batch.to_string()];
            std::process::Command::new("sh").args(args).output().unwrap()
        };
        let refused = capped(2400);
        assert_eq!(refused.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&refused.stderr).contains("MB of memory"));
        assert!(capped(2).status.success());
    }
}
