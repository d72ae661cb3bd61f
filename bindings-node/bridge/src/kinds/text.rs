//! The operations on text IDs.

use rimeid::{Profile, Result, TextGenerator, TextOptions, Value, internal};

use crate::arguments::{given, handle, set_all, unknown_operation, within};
use crate::handles::Handles;
use crate::reply::{OrNull, Text, list, nothing, object, span};

pub(super) fn run(
    generators: &mut Handles<TextGenerator>,
    operation: &str,
    arguments: &[Value],
) -> Result<String> {
    Ok(match (operation, arguments) {
        ("generator", [options, variables]) => {
            let options = set_all(TextOptions::new(), options, TextOptions::set)?;
            generators.add(within(variables, || TextGenerator::new(options))?).to_string()
        }
        ("node", [generator]) => Text(&generators.get(handle(generator)).node()?).to_string(),
        ("profileOf", [generator]) => profile(generators.get(handle(generator)).profile()),
        ("checkPrefix", [generator, wanted]) => {
            generators.get(handle(generator)).next_ids(0, prefix(wanted)?)?;
            nothing()
        }
        ("release", [generator]) => {
            generators.remove(handle(generator));
            nothing()
        }

        ("parse", [id]) => {
            let parts = rimeid::parse_text(internal::text_id(id)?)?;
            object(&[
                ("id", &Text(&parts.id)),
                ("prefix", &OrNull(parts.prefix.as_ref().map(|prefix| Text(prefix)))),
                ("profile", &Text(&parts.profile)),
                ("timestampMs", &parts.timestamp_ms),
                ("node", &Text(&parts.node)),
                ("random", &Text(&parts.random)),
                ("entropyBits", &entropy_bits(parts.profile)),
            ])
        }
        ("isValid", [id, wanted]) => {
            let prefix = prefix(wanted)?;
            internal::text_id(id).is_ok_and(|id| rimeid::is_valid_text(id, prefix)).to_string()
        }
        ("compare", [a, b]) => {
            (rimeid::compare_text(internal::text_id(a)?, internal::text_id(b)?)? as i32).to_string()
        }
        ("bounds", [start, end, name, wanted]) => {
            let (start, end) = (internal::time_ms(start, "start")?, internal::time_ms(end, "end")?);
            span(&internal::profile(name)?.bounds(start, end, prefix(wanted)?)?)
        }

        ("profiles", []) => list(Profile::all().into_iter().map(profile)),
        ("register", [name, length]) => profile(internal::register_profile(name, length)?),
        ("detect", [id]) => {
            OrNull(internal::text_id(id).ok().and_then(Profile::detect).map(profile)).to_string()
        }

        _ => return Err(unknown_operation()),
    })
}

fn prefix(value: &Value) -> Result<Option<&str>> {
    given(value).map(internal::prefix).transpose()
}

fn profile(profile: Profile) -> String {
    object(&[
        ("name", &Text(&profile)),
        ("length", &profile.length()),
        ("randomLength", &profile.random_length()),
        ("entropyBits", &entropy_bits(profile)),
    ])
}

/// By way of tenths, since the code that formats a float would add 20 KB to the WebAssembly.
fn entropy_bits(profile: Profile) -> String {
    let tenths = (profile.entropy_bits() * 10.0).round() as u32;
    format!("{}.{}", tenths / 10, tenths % 10)
}
