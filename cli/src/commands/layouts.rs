use clap::Args;
use rimeid::Layout;
use rimeid::internal::Rfc3339;

use crate::failure::Outcome;
use crate::output::Output;
use crate::record::LayoutRecord;

/// List the preset layouts
#[derive(Args)]
pub struct Layouts {
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

impl Layouts {
    pub fn run(self, output: &mut Output) -> Outcome {
        let mut presets = Layout::PRESETS.iter().map(|&(_, layout)| LayoutRecord::from(layout));
        if self.json {
            return presets.try_for_each(|preset| output.json(&preset));
        }
        let mut rows = vec![["NAME", "BITS", "TICK", "EPOCH", "ENDS"].map(String::from)];
        rows.extend(presets.map(|preset| {
            [
                preset.name.to_owned(),
                preset.widths(),
                format!("{} ms", preset.fields.tick_ms()),
                Rfc3339(preset.fields.epoch_ms()).to_string(),
                preset.ends_at.to_string(),
            ]
        }));
        output.table(&rows)
    }
}
