//! rimeid beside other Rust generators. Prints one JSON line a measurement; see benches/report.

mod load;
mod timing;

use std::env;
use std::hint::black_box;

use ferroid::generator::AtomicSnowflakeGenerator;
use ferroid::id::SnowflakeTwitterId;
use ferroid::time::{MonotonicClock, TWITTER_EPOCH};
use rimeid::{Generator, Options, Scope};
use timing::each;

fn main() {
    if env::args().len() > 1 {
        return load::child().unwrap();
    }
    let ours = Generator::new(Options::new().node(1)).unwrap();
    assert_eq!(ours.status().scope, Scope::Host);
    let durable = Generator::new(Options::new().node(2).durable(true)).unwrap();
    let redis = env::var("TEST_REDIS_URL").expect("run this through `make bench`");
    let leased = Generator::new(Options::new().coordinator(&redis).fresh_store(true)).unwrap();
    let next = |generator: &Generator| generator.next_id().unwrap().as_u64();

    let mut rs_snowflake = snowflake::SnowflakeIdGenerator::new(1, 1);
    let ferroid = AtomicSnowflakeGenerator::<SnowflakeTwitterId, _>::new(
        1,
        MonotonicClock::<1>::with_epoch(TWITTER_EPOCH),
    );
    let (layout, mut to_parse) = (ours.layout(), next(&ours));

    timing::compare(&mut [
        each("next_id", "rimeid", || next(&ours)),
        each("next_id", "rs-snowflake", || rs_snowflake.real_time_generate() as u64),
        each("leased_id", "rimeid", || next(&leased)),
        each("next_id", "ferroid", || ferroid.next_id(|_| std::thread::yield_now()).to_raw()),
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has the instruction, and it touches no memory.
        each("floor", "rimeid", || unsafe { std::arch::x86_64::_rdtsc() }),
        ("batch", "rimeid", Box::new(|slots| ours.fill(slots).unwrap())),
        each("parse", "rimeid", || {
            to_parse += 1;
            black_box(layout.parse(black_box(to_parse)).unwrap()).id.as_u64()
        }),
        each("uuid7", "rimeid", || rimeid::uuid7().unwrap().as_u64_pair().1),
        each("uuid7", "uuid", || uuid::Uuid::now_v7().as_u64_pair().1),
    ]);
    timing::lone_id(&mut [
        each("lone_id", "rimeid", || next(&ours)),
        each("lone_id", "rs-snowflake", || rs_snowflake.real_time_generate() as u64),
    ]);
    timing::tail_latency(&mut [
        each("p99.99", "rimeid", || next(&ours)),
        each("p99.99", "rimeid durable", || next(&durable)),
        each("p99.99", "rs-snowflake", || rs_snowflake.real_time_generate() as u64),
    ]);
    load::two_threads();
    load::two_processes();
    load::sustained(&ours);
}
