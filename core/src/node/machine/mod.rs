//! Node numbers read from the machine: its name, its address or a variable.

mod address;
mod hostname;
mod platform;

use super::{Node, NodeSource};
use crate::ErrorCode::InvalidConfig;
use crate::doubt::Doubt;
use crate::error::{Quoted, error};
use crate::options::environment;
use crate::options::fields::Fields;
use crate::options::settings::Storage;
use crate::timeline::max_of;
use crate::{Result, Value, os};

pub(super) fn default_node(fields: &Fields) -> Result<Node> {
    if let Some((variable, platform)) = platform::with_replicas() {
        return Err(error!(
            InvalidConfig,
            "no node is given, and {variable} shows that this runs on {platform}, where replicas \
             would make the same IDs: give each replica its own node (RIMEID_NODE), set a \
             coordinator (RIMEID_COORDINATOR), or use UUIDv7 or text IDs, which need neither"
        ));
    }
    let storage = Storage::from_fields(fields)?;
    // Containers that are given a folder are taken to share it.
    let may_share = storage.shared && storage.state_dir.is_some();
    // All three have one fix, so the most telling is enough.
    let doubt = ["node", "worker", "datacenter", "coordinator"]
        .into_iter()
        .find(|option| fields.is_blank(option))
        .map(|option| Doubt::Blank { option })
        .or_else(platform::with_many_hosts)
        .or_else(|| if may_share { None } else { platform::container() });
    Ok(Node { doubt, ..Node::new(0, "the default, unique on this host only") })
}

pub(super) fn read(source: &NodeSource, name: &str, bits: u32) -> Result<Node> {
    match source {
        NodeSource::Hostname => hostname::read(&os::hostname(), name, bits),
        NodeSource::Ip => address::read(name, bits),
        NodeSource::Env(variable) => {
            let origin = format!("the variable {}", Quoted(variable));
            let value = environment::variable(variable)?.ok_or_else(|| {
                error!(InvalidConfig, "{name} is to come from {origin}, which is not set: set it")
            })?;
            number_from(&value, origin, name, bits)
        }
    }
}

fn number_from(text: &str, origin: String, name: &str, bits: u32) -> Result<Node> {
    let name = format!("the {name} in {origin}");
    let number = Value::from(text).to_integer(&name, 0..=max_of(bits), InvalidConfig)?;
    Ok(Node::new(number, format!("from {origin}")))
}
