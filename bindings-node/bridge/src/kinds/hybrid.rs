//! The operations on hybrid IDs.

use rimeid::internal::Claim;
use rimeid::{HybridGenerator, HybridLayout, HybridOptions, HybridParts, Result, Value, internal};

use crate::arguments::{handle, set_all, table, unknown_operation, within};
use crate::handles::Handles;
use crate::reply::{Text, claim, nothing, object, status};

pub(super) fn run(
    generators: &mut Handles<HybridGenerator>,
    operation: &str,
    arguments: &[Value],
) -> Result<String> {
    let named = |generator| generators.get(handle(generator));
    Ok(match (operation, arguments) {
        ("generator", _) => generators.add(generator(arguments)?).to_string(),
        ("node", [generator]) => named(generator).node().to_string(),
        ("status", [generator]) => status(&named(generator).status()),
        ("layoutOf", [generator]) => fields(named(generator).layout()),
        ("parseBy", [generator, id]) => parts(&named(generator).parse(internal::hybrid_id(id)?)?),
        ("isValidBy", [generator, id]) => {
            internal::hybrid_id(id).is_ok_and(|id| named(generator).is_valid(id)).to_string()
        }
        ("claim", [generator]) => Claim::of_hybrid(named(generator)).map_or_else(nothing, claim),
        ("close", [generator]) => {
            named(generator).close();
            nothing()
        }
        ("release", [generator]) => {
            generators.remove(handle(generator));
            nothing()
        }

        ("layout", [widths]) => {
            let layout = layout(widths)?;
            object(&[("bits", &layout.bits()), ("fields", &fields(layout))])
        }
        ("parse", [widths, id]) => parts(&layout(widths)?.parse(internal::hybrid_id(id)?)?),
        ("isValid", [widths, id, relaxed]) => {
            let layout = layout(widths)?;
            let is_valid = internal::hybrid_id(id).is_ok_and(|id| match relaxed {
                Value::Bool(true) => layout.is_valid_relaxed(id),
                _ => layout.is_valid(id),
            });
            is_valid.to_string()
        }
        ("encode", [widths, id, encoding]) => {
            let (id, encoding) = (internal::hybrid_id(id)?, internal::encoding(encoding)?);
            Text(&layout(widths)?.encode(id, encoding)?).to_string()
        }
        ("decode", [widths, text, encoding]) => {
            let (text, encoding) = (internal::text_id(text)?, internal::encoding(encoding)?);
            Text(&layout(widths)?.decode(text, encoding)?).to_string()
        }

        _ => return Err(unknown_operation()),
    })
}

pub(super) fn generator(arguments: &[Value]) -> Result<HybridGenerator> {
    let [options, variables] = arguments else { return Err(unknown_operation()) };
    let options = set_all(HybridOptions::new(), options, HybridOptions::set)?;
    within(variables, || HybridGenerator::new(options))
}

pub(super) fn layout(widths: &Value) -> Result<HybridLayout> {
    internal::hybrid_layout(table(widths)?)
}

fn fields(layout: HybridLayout) -> String {
    object(&[
        ("timeBits", &layout.time_bits()),
        ("nodeBits", &layout.node_bits()),
        ("entropyBits", &layout.entropy_bits()),
        ("randomBits", &layout.random_bits()),
        ("sequenceBits", &layout.sequence_bits()),
    ])
}

fn parts(parts: &HybridParts) -> String {
    object(&[
        ("id", &Text(&parts.id)),
        ("timestampMs", &parts.timestamp_ms),
        ("node", &parts.node),
        ("entropy", &parts.entropy),
        ("random", &parts.random),
        ("sequence", &parts.sequence),
    ])
}
