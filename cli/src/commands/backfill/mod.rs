mod row;
mod spool;

use clap::Args;
use rimeid::internal::{self, Coordinator, inspect};
use rimeid::{Encoding, ErrorCode, Layout};

use crate::failure::{Failure, Outcome};
use crate::flags::Flags;
use crate::input::{Line, Lines, too_long, unread};
use crate::output::{Output, tell};
use row::Row;
use spool::Spool;

/// Print IDs that carry the dates of old rows
///
/// Each line of standard input is a time, or a row whose last column is one: Unix milliseconds, or
/// a date with a zone. For a time it prints the ID, and for a row the row with the ID added. The
/// IDs are distinct, sort as the times do, and are the same on every run.
///
/// --node is required. Give one that no generator uses and no other backfill has used.
#[derive(Args)]
pub struct Backfill {
    /// How the IDs are written: decimal, base32, base62, hex or base62_lower_first
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

impl Backfill {
    pub fn run(self, flags: Flags, output: &mut Output) -> Outcome {
        let encoding = self.encoding.as_deref().map_or(Ok(Encoding::default()), str::parse)?;
        let layout = internal::configured_layout(flags.options.clone())?;
        let node = own_node(&flags, layout)?;
        // Nothing is printed until all is read: a later line may be bad, or have an earlier time.
        let Input { header, mut rows, is_sorted } = read(layout, node)?;
        let mut ids = None;
        if !is_sorted {
            let mut times_ms = Vec::new();
            rows.replay(|time_ms, _| {
                times_ms.push(time_ms);
                Ok(())
            })?;
            ids = Some(layout.backfill(&times_ms, node)?.into_iter());
        }
        if let Some(header) = header {
            output.line(&header)?;
        }
        let mut in_order = internal::Backfill::new(layout, node)?;
        rows.replay(|time_ms, lead| {
            let id = match &mut ids {
                Some(ids) => ids.next().expect("each time has an ID"),
                None => in_order.next_id(time_ms, "time")?,
            };
            output.line_after(lead, &encoding.encode(id))
        })
    }
}

/// Only the flag counts, since a variable or a file holds the node of the live generators.
fn own_node(flags: &Flags, layout: Layout) -> Outcome<u32> {
    let given = flags.get("node").ok_or(Failure::WrongCall(
        "a backfill needs --node, with a number that no generator uses and no other backfill has used",
    ))?;
    let node = internal::node(&layout, &given.into())?;
    let options = &flags.without_node;
    let is_live = internal::is_live_node(options.clone(), node)?
        || match Coordinator::of(options.clone()) {
            Ok(Some(mut coordinator)) => coordinator.may_grant(node)?,
            _ => false,
        };
    if layout.max_node() > 0 && is_live {
        let problem = format!(
            "generators with these settings or on this host can have node {node} too, so these IDs \
             could repeat theirs: give a node that nothing else uses. The highest are left for \
             backfills, but with a coordinator only a node_range rules a node out"
        );
        return Err(internal::error(ErrorCode::InvalidConfig, &problem).into());
    }
    Ok(node)
}

struct Input {
    header: Option<String>,
    rows: Spool,
    is_sorted: bool,
}

fn read(layout: Layout, node: u32) -> Outcome<Input> {
    let mut lines = Lines::of_standard_input("times")?;
    let mut trial = internal::Backfill::new(layout, node)?;
    let mut input = Input { header: None, rows: Spool::new(), is_sorted: true };
    let (mut last_ms, mut is_first) = (None, true);
    let (mut blank_line, mut has_told_of_blank) = (None, false);
    for number in 1u64.. {
        let at_line = |error: rimeid::Error| {
            Failure::from(internal::error(error.code(), &format!("line {number}: {error}")))
        };
        let line = match lines.next_line().map_err(unread)? {
            None => break,
            Some(Line::Text(line)) => line,
            Some(Line::TooLong | Line::ListPart(_)) => {
                return Err(at_line(internal::error(ErrorCode::InvalidArgument, &too_long())));
            }
        };
        if inspect::is_filler(&line) {
            blank_line = blank_line.or(internal::trim(&line).is_empty().then_some(number));
            continue;
        }
        let row = Row::split(&line);
        if std::mem::take(&mut is_first) && row.is_header() {
            input.header = (!row.lead.is_empty()).then(|| format!("{}new_id", row.lead));
            if input.header.is_none() {
                tell(format_args!("line {number}: skipped the header {}", internal::quoted(&line)));
            }
            continue;
        }
        let time_ms = row.time_ms().map_err(at_line)?;
        input.is_sorted &= last_ms.replace(time_ms) <= Some(time_ms);
        match input.is_sorted {
            true => trial.next_id(time_ms, row.time_name()).map(drop).map_err(at_line)?,
            false => trial.tick_of(time_ms, row.time_name()).map(drop).map_err(at_line)?,
        }
        // It may have been a NULL, and bare IDs are matched to their rows by counting.
        if let Some(blank) = blank_line.take().filter(|_| row.lead.is_empty() && !has_told_of_blank)
        {
            has_told_of_blank = true;
            tell(format_args!("line {blank}: blank lines get no ID, so later IDs move up"));
        }
        input.rows.push(time_ms, &row.lead)?;
    }
    Ok(input)
}
