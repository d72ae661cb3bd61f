use std::hint::black_box;
use std::thread::sleep;
use std::time::{Duration, Instant};

use clap::Args;
use rimeid::{Generator, Id, Options};
use serde::Serialize;

use crate::failure::{Failure, Outcome};
use crate::output::Output;

const LONGEST_BURST: u64 = 3000;
const TIME_FOR_EACH: Duration = Duration::from_millis(400);

/// Measure this machine's speed
///
/// It uses node 0 in a temporary state folder, so running programs are not slowed. With a
/// coordinator it leases a node instead.
#[derive(Args)]
pub struct Bench {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Figures {
    next_id_ns: f64,
    batch_ns: f64,
    sustained_per_second: u64,
    limit_per_second: u64,
}

impl Bench {
    pub fn run(self, options: Options, output: &mut Output) -> Outcome {
        let folder = tempfile::tempdir()
            .map_err(|error| Failure::Other(format!("can't make a temporary folder: {error}")))?;
        let generator = Generator::new(Options::new().node(0).state_dir(&folder).or(options))?;
        let layout = generator.layout();
        let per_tick = u64::from(layout.max_sequence()) + 1;
        // Less than a tick holds, so that a burst never waits.
        let mut ids = vec![Id::default(); (per_tick * 3 / 4).min(LONGEST_BURST) as usize];
        let tick = Duration::from_millis(layout.tick_ms().into());
        let one_by_one = |ids: &mut [Id]| {
            ids.iter_mut().try_for_each(|slot| generator.next_id().map(|id| *slot = id))
        };
        let figures = Figures {
            next_id_ns: median_ns(&mut ids, tick, one_by_one)?,
            batch_ns: median_ns(&mut ids, tick, |ids| generator.fill(ids))?,
            sustained_per_second: per_second(&mut ids, tick, one_by_one)?,
            limit_per_second: per_tick * 1000 / u64::from(layout.tick_ms()),
        };
        if self.json {
            return output.json(&figures);
        }
        let Figures { next_id_ns, batch_ns, sustained_per_second, limit_per_second } = figures;
        output.table(&[
            ["next_id".into(), format!("{next_id_ns:.1} ns an ID")],
            ["batch".into(), format!("{batch_ns:.2} ns an ID")],
            ["sustained".into(), format!("{sustained_per_second} IDs a second")],
            [
                "limit".into(),
                format!("{limit_per_second} IDs a second, for one node of this layout"),
            ],
        ])
    }
}

fn median_ns(
    ids: &mut [Id],
    tick: Duration,
    burst: impl Fn(&mut [Id]) -> rimeid::Result<()>,
) -> rimeid::Result<f64> {
    let (began, mut samples) = (Instant::now(), Vec::new());
    while samples.is_empty() || began.elapsed() < TIME_FOR_EACH {
        sleep(tick);
        let start = Instant::now();
        burst(black_box(ids))?;
        samples.push(start.elapsed());
    }
    samples.sort_unstable();
    let ns = samples[samples.len() / 2].as_nanos() as f64 / ids.len() as f64;
    Ok((ns * 100.0).round() / 100.0)
}

fn per_second(
    ids: &mut [Id],
    tick: Duration,
    burst: impl Fn(&mut [Id]) -> rimeid::Result<()>,
) -> rimeid::Result<u64> {
    let (start, mut count) = (Instant::now(), 0);
    while start.elapsed() < tick.max(TIME_FOR_EACH) * 2 {
        burst(black_box(ids))?;
        count += ids.len();
    }
    Ok((count as f64 / start.elapsed().as_secs_f64()) as u64)
}
