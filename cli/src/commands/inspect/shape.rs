//! Telling the kinds of ID apart. A wrong guess would give a wrong date and no error, so whatever
//! is in doubt is left to fail as a Snowflake, with a hint.

use rimeid::{Encoding, Error, HybridLayout, Profile, internal};

use crate::kind::Kind;

pub fn kind_of(text: &str) -> Kind {
    let is_hex = text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let has_prefix = text.starts_with(|c: char| c.is_ascii_alphabetic()) && text.contains('_');
    // A text ID starts with a digit, which is 0 until 2081. A Snowflake with one slip is not one.
    let letters = text.matches(|c: char| c.is_ascii_alphabetic()).count();
    let starts_well =
        matches!((text.bytes().next(), letters), (Some(b'0'), _) | (Some(b'1'..=b'9'), 2..));
    let is_bare_text = starts_well && !is_hex && Profile::detect(text).is_some();
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        Kind::Snowflake
    } else if text.matches('-').count() == 4 || rimeid::parse_uuid(text).is_ok() {
        Kind::Uuid7
    } else if has_prefix || is_bare_text {
        Kind::Text
    } else {
        Kind::Snowflake
    }
}

/// Adds the flag that would read `text`, to the error for a Snowflake.
pub fn with_hint(error: Error, text: &str, encoding: Encoding) -> Error {
    let is_written_in = |other: &&Encoding| {
        other.decode(text).is_ok_and(|id| other.encode(id).eq_ignore_ascii_case(text))
    };
    let hybrid = HybridLayout::DEFAULT;
    let hint = match encoding.decode(text) {
        Ok(_) => "check --layout".to_owned(),
        Err(_) if encoding != Encoding::Decimal => return error,
        Err(_) if hybrid.decode(text, encoding).is_ok() => {
            "for a hybrid ID, add --kind hybrid".to_owned()
        }
        Err(_) => match [Encoding::Hex, Encoding::Base32, Encoding::Base62]
            .iter()
            .find(is_written_in)
        {
            Some(other) => format!("if it is in {other}, add --encoding {other}"),
            None if Profile::detect(text).is_some() => "for a text ID, add --kind text".to_owned(),
            None => return error,
        },
    };
    internal::error(error.code(), &format!("{error} ({hint})"))
}
