//! Handing a generator to a process that was spawned, and so shares no memory.

use crate::error::{Quoted, error};
use crate::{Generator, Layout, Options, Result, Value, os};

const HOST: &str = "host";
const LAYOUT_PREFIX: &str = "layout.";

/// Names and values from which [`unpack`] builds a generator on the same word or in the same fleet,
/// whatever the other process's folder and environment. A fleet's include its credentials.
pub fn pack(generator: &Generator) -> Result<Vec<(String, String)>> {
    let sequencer = &generator.sequencer;
    sequencer.ensure_open()?;
    let home = sequencer.home.lease_options().map_or_else(|| host_options(generator), Ok)?;
    let (layout, policy) = (generator.layout(), sequencer.policy);
    let packed: [(&str, &dyn ToString); 11] = [
        ("on_clock_back", &policy.on_clock_back.as_str()),
        ("max_drift_ms", &policy.max_drift_ms),
        ("burst_ms", &policy.burst_ms),
        ("spread", &policy.spread),
        ("layout.time_bits", &layout.time_bits()),
        ("layout.node_bits", &layout.node_bits()),
        ("layout.sequence_bits", &layout.sequence_bits()),
        ("layout.datacenter_bits", &layout.datacenter_bits()),
        ("layout.tick_ms", &layout.tick_ms()),
        ("layout.epoch_ms", &layout.epoch_ms()),
        ("layout.sequence_above_node", &layout.sequence_above_node()),
    ];
    let packed = home.into_iter().chain(packed.map(|(name, value)| (name, value.to_string())));
    Ok(packed.map(|(name, value)| (name.to_owned(), value)).collect())
}

fn host_options(generator: &Generator) -> Result<Vec<(&'static str, String)>> {
    let home = &generator.sequencer.home;
    let Some(folder) = home.state_file().and_then(|path| path.parent()?.to_str()) else {
        return Err(error!(
            InvalidConfig,
            "a generator in process scope can't be sent to another process, where it would make the \
             same IDs: use shared=true with a usable state_dir"
        ));
    };
    Ok(vec![
        (HOST, os::hostname()),
        ("node", generator.node().to_string()),
        ("shared", true.to_string()),
        ("state_dir", folder.to_owned()),
        ("durable", home.is_durable().to_string()),
    ])
}

/// Builds the generator that [`pack`] described.
pub fn unpack(packed: &[(String, String)]) -> Result<Generator> {
    let (mut options, mut layout) = (Options::new(), Layout::DEFAULT.to_builder());
    for (name, text) in packed {
        let value = Value::from(text.as_str());
        match name.strip_prefix(LAYOUT_PREFIX) {
            Some(field) => layout = layout.set(field, value)?,
            None if name != HOST => options = options.set(name, value)?,
            None if *text == os::hostname() => {}
            None => {
                return Err(error!(
                    InvalidConfig,
                    "this generator comes from the host {}, and its node would make the same IDs \
                     here: build one on each host, with a node of its own or a coordinator",
                    Quoted(text)
                ));
            }
        }
    }
    Generator::without_environment(&options.layout(layout.build()?))
}
