//! rimeid beside other Rust generators. Prints one JSON line a measurement; see benches/report.py.

use std::hint::black_box;
use std::thread::sleep;
use std::time::{Duration, Instant};

use ferroid::generator::AtomicSnowflakeGenerator;
use ferroid::id::SnowflakeTwitterId;
use ferroid::time::{MonotonicClock, TWITTER_EPOCH};
use rimeid::{Generator, Options};

/// Below the 4,096 IDs of a tick, so that no generator waits.
const BURST: usize = 3000;
/// Untimed calls after each sleep. What the first one costs is the case `lone_id`.
const WARM_UP: usize = 100;
const ROUNDS: usize = 301;

type Subject<'a> = (&'a str, &'a str, Box<dyn FnMut(&mut [u64]) + 'a>);

fn each<'a>(case: &'a str, name: &'a str, mut next: impl FnMut() -> u64 + 'a) -> Subject<'a> {
    (case, name, Box::new(move |slots| slots.iter_mut().for_each(|slot| *slot = next())))
}

/// Takes the subjects in turn, so that a slow spell of the machine falls on all of them.
fn compare(subjects: &mut [Subject<'_>]) {
    let mut slots = vec![0; BURST];
    let mut samples = vec![Vec::new(); subjects.len()];
    for _ in 0..ROUNDS {
        for ((case, name, burst), samples) in subjects.iter_mut().zip(&mut samples) {
            sleep(Duration::from_millis(2));
            burst(black_box(&mut slots[..WARM_UP]));
            let start = Instant::now();
            burst(black_box(&mut slots));
            samples.push(start.elapsed().as_nanos() as f64 / BURST as f64);
            if *name == "rimeid" {
                slots.sort_unstable();
                assert!(slots.is_sorted_by(|a, b| a < b), "{case} repeated an ID");
            }
        }
    }
    for ((case, name, _), samples) in subjects.iter().zip(&mut samples) {
        report(case, name, samples);
    }
}

/// One call after a pause, with cold caches, in which rimeid also looks for its state file.
fn lone_id(subjects: &mut [Subject<'_>]) {
    for (case, name, burst) in subjects {
        let time_one = |_| {
            sleep(Duration::from_millis(12));
            let start = Instant::now();
            burst(black_box(&mut [0]));
            start.elapsed().as_nanos() as f64
        };
        report(case, name, &mut (0..101).map(time_one).collect::<Vec<_>>());
    }
}

fn report(case: &str, name: &str, samples: &mut [f64]) {
    samples.sort_by(f64::total_cmp);
    let ns = samples[samples.len() / 2];
    println!(r#"{{"language":"Rust","case":"{case}","subject":"{name}","ns":{ns:.2}}}"#);
}

fn sustained(generator: &Generator) {
    const IDS: u32 = 4_096_000 * 3;
    let (start, mut last) = (Instant::now(), 0);
    for _ in 0..IDS {
        let id = generator.next_id().unwrap().as_u64();
        assert!(id > last, "an ID did not rise");
        last = id;
    }
    let rate = f64::from(IDS) / start.elapsed().as_secs_f64();
    println!(
        r#"{{"language":"Rust","case":"sustained","subject":"rimeid","per_second":{rate:.0}}}"#
    );
}

fn main() {
    let ours = Generator::new(Options::new().node(1)).unwrap();
    assert_eq!(ours.status().scope, rimeid::Scope::Host);
    let mut rs_snowflake = snowflake::SnowflakeIdGenerator::new(1, 1);
    let ferroid = AtomicSnowflakeGenerator::<SnowflakeTwitterId, _>::new(
        1,
        MonotonicClock::<1>::with_epoch(TWITTER_EPOCH),
    );

    compare(&mut [
        each("next_id", "rimeid", || ours.next_id().unwrap().as_u64()),
        each("next_id", "rs-snowflake", || rs_snowflake.real_time_generate() as u64),
        each("next_id", "ferroid", || ferroid.next_id(|_| std::thread::yield_now()).to_raw()),
        ("batch", "rimeid", Box::new(|slots| ours.fill(slots).unwrap())),
        each("uuid7", "rimeid", || rimeid::uuid7().unwrap().as_u64_pair().1),
        each("uuid7", "uuid", || uuid::Uuid::now_v7().as_u64_pair().1),
    ]);
    lone_id(&mut [
        each("lone_id", "rimeid", || ours.next_id().unwrap().as_u64()),
        each("lone_id", "rs-snowflake", || rs_snowflake.real_time_generate() as u64),
    ]);
    sustained(&ours);
}
