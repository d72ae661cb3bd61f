//! Handing a generator to a process that was spawned, and so shares no memory.

use crate::error::{Quoted, QuotedPath, error};
use crate::node::Node;
use crate::options::fields::Fields;
use crate::timeline::max_of;
use crate::{Generator, Layout, NodeSource, Options, Result, Scope, Value, os};

const HOST: &str = "host";
/// In place of `state_dir`, which would keep the other process from following a move.
const DEFAULT_FOLDER: &str = "default_folder";
const LAYOUT_PREFIX: &str = "layout.";

/// Names and values from which [`unpack`] builds a generator on the same word or in the same fleet,
/// whatever the other process's folder and environment. A fleet's include its credentials.
///
/// Every option that the generator was built with travels, but for those that are named here.
pub fn pack(generator: &Generator) -> Result<Vec<(String, String)>> {
    generator.sequencer.ensure_open()?;
    let (mut fields, layout) = (generator.options.clone(), generator.layout());
    // The layout goes field by field, and a namespace that has granted a lease is not new.
    for name in ["layout", "epoch_ms", "fresh_store"] {
        fields.remove(name);
    }
    let mut packed = Vec::new();
    if generator.sequencer.home.scope() == Scope::Fleet {
        pin_preference(&mut fields, layout)?;
    } else {
        let (folder, is_given) = (folder_of(generator)?, Node::is_given(&fields));
        // An automatic node stands for one state file, and the other process may see another at
        // the same path. It finds the same node if it does see this one.
        let node = is_given.then(|| generator.node());
        pin_node(&mut fields, node, layout);
        if generator.sequencer.home.may_move() {
            packed.push((DEFAULT_FOLDER.to_owned(), folder.to_owned()));
        } else if is_given || fields.has("state_dir") {
            fields.insert("state_dir", folder.into());
        }
        packed.push((HOST.to_owned(), os::hostname()));
    }
    let options = super::option_names().iter();
    packed.extend(options.filter_map(|&name| Some((name.to_owned(), text(fields.get(name)?)?))));

    let layout_fields: [(&str, &dyn ToString); 7] = [
        ("time_bits", &layout.time_bits()),
        ("node_bits", &layout.node_bits()),
        ("sequence_bits", &layout.sequence_bits()),
        ("datacenter_bits", &layout.datacenter_bits()),
        ("tick_ms", &layout.tick_ms()),
        ("epoch_ms", &layout.epoch_ms()),
        ("sequence_above_node", &layout.sequence_above_node()),
    ];
    packed
        .extend(layout_fields.map(|(name, it)| (format!("{LAYOUT_PREFIX}{name}"), it.to_string())));
    Ok(packed)
}

/// Any other type is refused by every option that is read.
fn text(value: &Value) -> Option<String> {
    match value {
        Value::Bool(value) => Some(value.to_string()),
        Value::Integer(value) => Some(value.to_string()),
        Value::Text(text) => Some(text.clone()),
        _ => None,
    }
}

fn folder_of(generator: &Generator) -> Result<&str> {
    let Some(folder) = generator.sequencer.home.state_file().and_then(|path| path.parent()) else {
        return Err(error!(
            InvalidConfig,
            "a generator in process scope can't be sent to another process, where it would make the \
             same IDs: use shared=true with a usable state_dir"
        ));
    };
    folder.to_str().ok_or_else(|| {
        error!(InvalidConfig, "a generator can't be sent while its folder's path is not Unicode")
    })
}

fn pin_preference(fields: &mut Fields, layout: Layout) -> Result<()> {
    if Node::is_given(fields) {
        let node = Node::resolve(fields, &layout.format())?;
        pin_node(fields, Some(node.number), layout);
    }
    Ok(())
}

/// The other process may have other variables, or another address, to read a node from.
fn pin_node(fields: &mut Fields, node: Option<u32>, layout: Layout) {
    let (name, bits) = Node::part_to_read(fields, &layout.format());
    let number = node.map(|node| (u64::from(node) & max_of(bits)).into());
    fields.insert(name, number.unwrap_or_else(|| NodeSource::Auto.to_string().into()));
}

/// Builds the generator that [`pack`] described.
pub fn unpack(packed: &[(String, String)]) -> Result<Generator> {
    let (mut options, mut layout) = (Options::new(), Layout::DEFAULT.to_builder());
    let mut default_folder = None;
    for (name, text) in packed {
        let value = Value::from(text.as_str());
        match name.strip_prefix(LAYOUT_PREFIX) {
            Some(field) => layout = layout.set(field, value)?,
            None if name == DEFAULT_FOLDER => default_folder = Some(text),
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
    let generator = Generator::without_environment(&options.layout(layout.build()?), false)?;
    match default_folder {
        Some(folder) if folder_of(&generator).ok() != Some(folder) => Err(error!(
            InvalidConfig,
            "this generator comes from a process whose state is in {}, which this one does \
             not use, so both would make the same IDs: stop them, and give both one state_dir",
            QuotedPath(folder)
        )),
        _ => Ok(generator),
    }
}
