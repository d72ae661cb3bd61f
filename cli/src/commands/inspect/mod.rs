mod person;
mod shape;

use clap::Args;
use rimeid::{Encoding, Layout, internal};

use crate::failure::Outcome;
use crate::flags::Flags;
use crate::input::{Ids, Pasted, Report};
use crate::kind::{HybridFormat, Kind, KindFlags, ProfileFlag};
use crate::output::Output;
use crate::record::IdRecord;

/// Show the time and the other fields of IDs
///
/// Without --kind, text IDs and UUIDs are told by their shape, and a number is a Snowflake. An ID
/// can be in quotes, a link or a Discord mention. A bad one is reported, the rest go on, and the
/// exit status is 1.
#[derive(Args)]
pub struct Inspect {
    #[command(flatten)]
    ids: Ids,
    /// Print JSON Lines at a terminal too
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    custom: ProfileFlag,
    #[command(flatten)]
    kind: KindFlags,
}

impl Inspect {
    pub fn run(self, flags: Flags, output: &mut Output) -> Outcome {
        let (kind, encoding) = (self.kind.choose(Kind::Snowflake, &flags)?, self.kind.encoding()?);
        self.custom.read()?;
        let offers_others = !flags.has("layout");
        let reader = Reader {
            kind: (self.kind.is_named() || encoding != Encoding::Decimal).then_some(kind),
            hybrid: (kind == Kind::Hybrid).then(|| self.kind.hybrid.read()).transpose()?,
            layout: internal::configured_layout(flags.options)?,
            encoding,
        };
        let layout = reader.layout;
        let is_for_person = output.is_terminal() && !self.json;
        let (mut doubted, mut has_shown) = (vec![layout], false);
        let read = |pasted: &Pasted<'_>| Ok((reader.read(pasted.text)?, pasted.likely_layout));
        self.ids.each(encoding, output, read, |(record, likely), report| {
            // The wrong layout gives a wrong date and no error, so say it once.
            if let Some(likely) = likely.filter(|it| offers_others && !doubted.contains(it)) {
                doubted.push(likely);
                doubt(likely, layout, report)?;
            }
            if !is_for_person {
                return report.output.json(&record);
            }
            if std::mem::replace(&mut has_shown, true) {
                report.output.line("")?;
            }
            person::show(&record, layout, report.output)?;
            match record {
                IdRecord::Snowflake { parts, .. } if offers_others => {
                    person::show_other_dates(parts.id, layout, report.output)
                }
                _ => Ok(()),
            }
        })
    }
}

fn doubt(likely: Layout, used: Layout, report: &mut Report<'_>) -> Outcome {
    let (likely, used) = (likely.name(), used.name());
    let hint = format!("this looks like a {likely} ID, but is read as {used}");
    report.remark(&format!("{hint}: add --layout {likely}"))
}

struct Reader {
    /// `None` to go by each ID's shape.
    kind: Option<Kind>,
    hybrid: Option<HybridFormat>,
    layout: Layout,
    encoding: Encoding,
}

impl Reader {
    fn read(&self, text: &str) -> rimeid::Result<IdRecord> {
        if let Some(hybrid) = &self.hybrid {
            let parts = hybrid.parse(hybrid.layout.decode(text, self.encoding)?)?;
            return IdRecord::hybrid(parts, hybrid.layout, self.encoding);
        }
        match self.kind.unwrap_or_else(|| shape::kind_of(text)) {
            Kind::Text => rimeid::parse_text(text).map(IdRecord::Text),
            Kind::Uuid7 | Kind::Uuid4 => rimeid::parse_uuid(text).map(IdRecord::Uuid),
            Kind::Snowflake | Kind::Hybrid => {
                let parts = self.encoding.decode(text).and_then(|id| self.layout.parse(id));
                let parts = parts.map_err(|error| shape::with_hint(error, text, self.encoding))?;
                Ok(IdRecord::snowflake(parts, self.layout, self.encoding))
            }
        }
    }
}
