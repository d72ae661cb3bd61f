use clap::Args;
use clap::builder::PossibleValuesParser;
use clap_complete::Shell;
use rimeid::{Encoding, Layout, Profile};

use crate::failure::Outcome;
use crate::output::Output;

/// Print a shell's completion script
#[derive(Args)]
pub struct Completions {
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub fn run(self, output: &mut Output) -> Outcome {
        // Written to memory first, since the library panics on a closed pipe.
        let mut script = Vec::new();
        let mut interface = with_choices(crate::interface());
        clap_complete::generate(self.shell, &mut interface, "rimeid", &mut script);
        output.line(String::from_utf8_lossy(&script).trim_end())
    }
}

/// Lists names for the shell to offer. In a real call the core reads them, and is more lenient.
fn with_choices(command: clap::Command) -> clap::Command {
    command.mut_subcommands(with_choices).mut_args(|flag| {
        let choices: Vec<_> = match flag.get_id().as_str() {
            "layout" => Layout::PRESETS.iter().map(|(name, _)| *name).collect(),
            "encoding" => Encoding::ALL.iter().map(|encoding| encoding.as_str()).collect(),
            "profile" => Profile::all().iter().map(Profile::name).collect(),
            _ => return flag,
        };
        flag.value_parser(PossibleValuesParser::new(choices))
    })
}
