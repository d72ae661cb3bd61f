//! Timing calls in turn, and printing the figures.

use std::hint::black_box;
use std::thread::sleep;
use std::time::{Duration, Instant};

/// Below the 4,096 IDs of a tick, so that no generator waits.
const BURST: usize = 3000;
/// Untimed calls after each sleep. What the first one costs is the case `lone_id`.
const WARM_UP: usize = 100;
const ROUNDS: usize = 301;

pub type Subject<'a> = (&'a str, &'a str, Box<dyn FnMut(&mut [u64]) + 'a>);

pub fn each<'a>(case: &'a str, name: &'a str, mut next: impl FnMut() -> u64 + 'a) -> Subject<'a> {
    (case, name, Box::new(move |slots| slots.iter_mut().for_each(|slot| *slot = next())))
}

/// Takes the subjects in turn, so that a slow spell of the machine falls on all of them.
pub fn compare(subjects: &mut [Subject<'_>]) {
    let mut slots = vec![0; BURST];
    let mut samples = vec![Vec::new(); subjects.len()];
    for _ in 0..ROUNDS {
        for ((case, name, burst), samples) in subjects.iter_mut().zip(&mut samples) {
            sleep(Duration::from_millis(2));
            burst(black_box(&mut slots[..WARM_UP]));
            let start = Instant::now();
            burst(black_box(&mut slots));
            samples.push(start.elapsed().as_nanos() as f64 / BURST as f64);
            if *name == "rimeid" && *case != "floor" {
                assert_distinct(case, &mut slots);
            }
        }
    }
    for ((case, name, _), samples) in subjects.iter().zip(&mut samples) {
        report(case, name, "ns", quantile(samples, 0.5));
    }
}

/// One call after a pause, with cold caches, in which rimeid also looks for its state file.
pub fn lone_id(subjects: &mut [Subject<'_>]) {
    for (case, name, burst) in subjects {
        let time_one = |_| {
            sleep(Duration::from_millis(12));
            let start = Instant::now();
            burst(black_box(&mut [0]));
            start.elapsed().as_nanos() as f64
        };
        report(case, name, "ns", quantile(&mut (0..101).map(time_one).collect::<Vec<_>>(), 0.5));
    }
}

/// Single calls for about three seconds, in bursts. Each figure includes reading the clock once.
pub fn tail_latency(subjects: &mut [Subject<'_>]) {
    let mut samples = vec![Vec::with_capacity(1000 * BURST); subjects.len()];
    for _ in 0..1000 {
        for ((.., burst), samples) in subjects.iter_mut().zip(&mut samples) {
            sleep(Duration::from_millis(1));
            for _ in 0..BURST {
                let start = Instant::now();
                burst(black_box(&mut [0]));
                samples.push(start.elapsed().as_nanos() as f64);
            }
        }
    }
    for ((case, name, _), samples) in subjects.iter().zip(&mut samples) {
        report(case, name, "ns", quantile(samples, 0.9999));
    }
}

pub fn assert_distinct(case: &str, ids: &mut [u64]) {
    ids.sort_unstable();
    assert!(ids.is_sorted_by(|a, b| a < b), "{case} repeated an ID");
}

fn quantile(samples: &mut [f64], fraction: f64) -> f64 {
    let index = (samples.len() as f64 * fraction) as usize;
    *samples.select_nth_unstable_by(index, f64::total_cmp).1
}

pub fn report(case: &str, name: &str, unit: &str, value: f64) {
    println!(r#"{{"language":"rust","case":"{case}","subject":"{name}","{unit}":{value:.2}}}"#);
}
