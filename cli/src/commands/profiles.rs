use clap::Args;
use rimeid::Profile;

use crate::failure::Outcome;
use crate::kind::ProfileFlag;
use crate::output::Output;

/// List the profiles of text IDs
#[derive(Args)]
pub struct Profiles {
    #[command(flatten)]
    custom: ProfileFlag,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

impl Profiles {
    pub fn run(self, output: &mut Output) -> Outcome {
        self.custom.read()?;
        let profiles = Profile::all();
        if self.json {
            return profiles.iter().try_for_each(|profile| output.json(profile));
        }
        let mut rows = vec![["NAME", "LENGTH", "RANDOM CHARACTERS", "BITS"].map(String::from)];
        rows.extend(profiles.iter().map(|profile| {
            [
                profile.to_string(),
                profile.length().to_string(),
                profile.random_length().to_string(),
                format!("{:.1}", profile.entropy_bits()),
            ]
        }));
        output.table(&rows)
    }
}
