use std::net::TcpListener;

use rimeid::ErrorCode::{CoordinatorUnavailable, InvalidConfig};
use rimeid::internal::interruptible;
use rimeid::{Generator, HybridGenerator, HybridOptions, Options};

use crate::support::assert_fails;

/// A server of the test's own that accepts connections and never answers.
fn silent(scheme: &str) -> (TcpListener, Options) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("{scheme}://app:s3cret@{}", listener.local_addr().unwrap());
    (listener, Options::new().coordinator(&url).lease_ttl_ms(1000))
}

#[test]
fn bad_fleet_options_are_refused_before_any_connection() {
    let (listener, base) = silent("redis");
    for (settings, message) in [
        (&[("namespace", "a b")][..], "namespace must be"),
        (&[("namespace", "rimeid:hybrid")], "namespace must be"),
        (&[("lease_ttl_ms", "15")], "from 500 to 3600000"),
        (&[("node_range", "0-1024")], "within 0-1023"),
        (&[("node_range", "9-3")], "FIRST-LAST"),
        (&[("node_range", "-1")], "FIRST-LAST"),
        (&[("node_range", "0-7"), ("node", "8")], "preferred node 8"),
        (&[("node_range", "0-7"), ("datacenter", "1")], "32-63"),
        (&[("burst_ms", "251")], "quarter of lease_ttl_ms"),
        (&[("fresh_store", "maybe")], "true or false"),
        (&[("coordinator", "rediss://127.0.0.1?ca=Cargo.toml")], "no PEM item"),
        (&[("coordinator", "etcds://127.0.0.1?ca=missing.pem")], "missing.pem"),
    ] {
        let set = |options: Options, &(name, value)| options.set(name, value).unwrap();
        let options = settings.iter().fold(base.clone(), set);
        assert_fails(Generator::new(options), InvalidConfig, message);
    }
    let monotonic = HybridOptions::from(base.clone()).monotonic(true);
    assert_fails(HybridGenerator::new(monotonic), InvalidConfig, "monotonic");
    let random = HybridOptions::from(base).random_node();
    assert_fails(HybridGenerator::new(random), InvalidConfig, "\"random\"");
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
}

#[test]
fn a_coordinator_that_never_answers_is_an_error_that_hides_the_password() {
    std::thread::scope(|scope| {
        for scheme in ["redis", "rediss", "redis+cluster", "etcd", "etcds"] {
            scope.spawn(move || {
                let (_listener, options) = silent(scheme);
                let built = Generator::new(options.clone());
                let error = assert_fails(built, CoordinatorUnavailable, "no reply in time");
                assert!(!format!("{error} {error:?} {options:?}").contains("s3cret"));
            });
        }
    });
}

#[test]
fn a_binding_can_end_the_wait() {
    let (_listener, options) = silent("redis");
    let built = interruptible(|| false, || Generator::new(options.lease_ttl_ms(60_000)));
    assert_fails(built, CoordinatorUnavailable, "the wait for its answer ended");
}
