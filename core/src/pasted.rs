//! Text as people paste it: padded with spaces, line ends and invisible marks.

use crate::error::{Result, error};

/// The longest text that is read as one ID, in bytes.
pub const MAX_ID_TEXT_BYTES: usize = 256;

/// Removes white space, byte-order marks and direction marks from both ends.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace()
            || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}')
    })
}

/// The ID within `text`, once it is known to be neither empty nor past the limit.
pub(crate) fn id_text(text: &str) -> Result<&str> {
    if text.len() > MAX_ID_TEXT_BYTES {
        return Err(error!(
            InvalidId,
            "the text is longer than an ID can be: the limit is {MAX_ID_TEXT_BYTES} bytes"
        ));
    }
    match trim(text) {
        "" => Err(error!(InvalidId, "the text is empty: expected an ID")),
        trimmed => Ok(trimmed),
    }
}
