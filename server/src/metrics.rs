//! Prometheus metrics.

use std::collections::HashMap;
use std::time::Duration;

use prometheus::proto::{MetricFamily, MetricType};
use prometheus::{Counter, Gauge, Histogram, HistogramOpts, IntCounterVec, Opts, Registry};
use rimeid::Scope;

use crate::health::{Condition, Report};
use crate::refusal::Code;

const LATENCY_BUCKETS: [f64; 12] =
    [1e-6, 1e-5, 1e-4, 5e-4, 0.001, 0.0025, 0.005, 0.01, 0.05, 0.25, 1.0, 5.0];
const VALID: &str = "the metrics' names are valid and distinct";

pub struct Metrics {
    latency: Histogram,
    errors: IntCounterVec,
}

impl Metrics {
    pub fn new() -> Self {
        let help = "Time to draw one request's IDs";
        let latency = HistogramOpts::new("id_generation_latency_seconds", help);
        let errors = Opts::new("id_generation_errors_total", "Refused requests");
        let errors = IntCounterVec::new(errors, &["code"]).expect(VALID);
        // A series that starts at its first error shows no increase.
        for code in Code::ALL {
            errors.with_label_values(&[code.as_str()]);
        }
        let latency = Histogram::with_opts(latency.buckets(LATENCY_BUCKETS.into())).expect(VALID);
        Self { latency, errors }
    }

    pub fn record_draw(&self, took: Duration) {
        self.latency.observe(took.as_secs_f64());
    }

    pub fn record_refusal(&self, code: Code) {
        self.errors.with_label_values(&[code.as_str()]).inc();
    }

    pub fn average_latency(&self) -> Duration {
        let draws = self.latency.get_sample_count().max(1);
        Duration::from_secs_f64(self.latency.get_sample_sum() / draws as f64)
    }

    /// The Prometheus text format.
    pub fn text(&self, report: &Report) -> String {
        prometheus::TextEncoder.encode_to_string(&self.gather(report).expect(VALID)).expect(VALID)
    }

    /// Each metric by its bare name, summed over its labels; a histogram as its count and sum.
    pub fn totals(&self, report: &Report) -> HashMap<String, f64> {
        let mut totals = HashMap::new();
        for family in self.gather(report).expect(VALID) {
            let mut add = |suffix: &str, value: f64| {
                *totals.entry(format!("{}{suffix}", family.name())).or_default() += value;
            };
            for metric in family.get_metric() {
                match family.get_field_type() {
                    MetricType::HISTOGRAM => {
                        add("_count", metric.get_histogram().get_sample_count() as f64);
                        add("_sum", metric.get_histogram().get_sample_sum());
                    }
                    MetricType::COUNTER => add("", metric.get_counter().get_value()),
                    _ => add("", metric.get_gauge().get_value()),
                }
            }
        }
        totals
    }

    /// The generator keeps its own counts, and a new lease can change its labels, so its metrics
    /// are made afresh for each reading.
    fn gather(&self, report: &Report) -> prometheus::Result<Vec<MetricFamily>> {
        let status = &report.generator;
        let counters = [
            ("id_generation_total", "IDs drawn", status.ids),
            ("sequence_overflows_total", "Ticks that a draw found full", status.full_ticks),
            (
                "clock_regressions_total",
                "Times that the clock fell behind",
                status.clock_regressions,
            ),
            (
                "possible_duplicates_total",
                "Times that another process was found to have held the leased node too",
                status.possible_duplicates,
            ),
        ];
        let is_up = report.condition != Condition::Unhealthy;
        let mut gauges = vec![
            (
                "clock_drift_milliseconds",
                "How far the clock is behind the last ID",
                status.clock_gap_ms as f64,
            ),
            ("id_generator_up", "1 unless health is unhealthy", f64::from(is_up)),
        ];
        if status.scope == Scope::Fleet {
            let ends = status.lease_expires_at_ms.unwrap_or(0) as f64 / 1000.0;
            let is_held = ends > crate::service::unix_now().as_secs_f64();
            gauges.push(("lease_held", "1 while the node's lease lasts", f64::from(is_held)));
            gauges.push((
                "lease_expiry_timestamp_seconds",
                "When the lease ends unless renewed",
                ends,
            ));
        }

        let labelled = |name: &str, help: &str| {
            let opts =
                Opts::new(name, help).const_label("datacenter", report.datacenter.to_string());
            opts.const_label("worker", report.worker.to_string())
        };
        let registry = Registry::new();
        registry.register(Box::new(self.latency.clone()))?;
        registry.register(Box::new(self.errors.clone()))?;
        for (name, help, value) in counters {
            let counter = Counter::with_opts(labelled(name, help))?;
            counter.inc_by(value as f64);
            registry.register(Box::new(counter))?;
        }
        for (name, help, value) in gauges {
            let gauge = Gauge::with_opts(labelled(name, help))?;
            gauge.set(value);
            registry.register(Box::new(gauge))?;
        }
        Ok(registry.gather())
    }
}
