//! IDs as text.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use rimeid::{Encoding, Result};

use super::error::{call, rimeid_code, rimeid_error};
use super::memory::{self, invalid_argument, required, slots, write_text};

/// A way to write an ID as text.
pub type rimeid_encoding = i32;

/// Digits, unpadded.
pub const RIMEID_DECIMAL: rimeid_encoding = 0;
/// Crockford's alphabet, 13 characters. Sorts, and is safe in case-insensitive columns.
pub const RIMEID_BASE32: rimeid_encoding = 1;
/// 0-9A-Za-z, 11 characters. Sorts by byte, and needs a binary collation.
pub const RIMEID_BASE62: rimeid_encoding = 2;
/// 0-9a-f, 16 characters. Sorts.
pub const RIMEID_HEX: rimeid_encoding = 3;
/// 0-9a-zA-Z, unpadded, as npm's hybrid-id-generator writes it. Does not sort.
pub const RIMEID_BASE62_LOWER_FIRST: rimeid_encoding = 4;

/// Room for a 64-bit ID in any encoding, and its NUL.
pub const RIMEID_ID_STRING_SIZE: usize = 21;

/// cbindgen:ignore
const NUMBERS: &[(rimeid_encoding, Encoding)] = &[
    (RIMEID_DECIMAL, Encoding::Decimal),
    (RIMEID_BASE32, Encoding::Base32),
    (RIMEID_BASE62, Encoding::Base62),
    (RIMEID_HEX, Encoding::Hex),
    (RIMEID_BASE62_LOWER_FIRST, Encoding::Base62LowerFirst),
];
// `Encoding` is open to additions, so a `match` would not notice one.
const _: () = assert!(NUMBERS.len() == Encoding::ALL.len());
const _: () = assert!(RIMEID_ID_STRING_SIZE == u64::MAX.ilog10() as usize + 2);

#[inline]
pub fn from_c(number: rimeid_encoding) -> Result<Encoding> {
    let found = NUMBERS.iter().find(|(other, _)| *other == number);
    found.map(|(_, encoding)| *encoding).ok_or_else(|| {
        invalid_argument(&format!(
            "unknown encoding {number}: use a constant such as RIMEID_BASE32"
        ))
    })
}

/// Finds an encoding by its name, such as "base32".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_encoding_from_name(
    name: *const c_char,
    length: usize,
    encoding: Option<&mut MaybeUninit<rimeid_encoding>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        // SAFETY: the header asks for a true length.
        let named: Encoding = unsafe { memory::text(name, length, "name") }?.parse()?;
        let found = NUMBERS.iter().find(|(_, other)| *other == named);
        required(encoding, "encoding")?.write(found.expect("every encoding has a number").0);
        Ok(())
    })
}

/// Writes an ID and a NUL to `text`, which has room for `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_encode(
    id: u64,
    encoding: rimeid_encoding,
    text: *mut c_char,
    size: usize,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        // SAFETY: the header asks for a true size.
        let text = unsafe { slots(text, size, "text") }?;
        write_text(&from_c(encoding)?.encode(id.into()), text)
    })
}

/// Reads an ID from `length` bytes, ignoring white space and byte-order marks around it.
/// Anything else, a NUL included, is RIMEID_INVALID_ID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_decode(
    text: *const c_char,
    length: usize,
    encoding: rimeid_encoding,
    id: Option<&mut MaybeUninit<u64>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        // SAFETY: the header asks for a true length.
        let text = unsafe { memory::text(text, length, "text") }?;
        required(id, "id")?.write(from_c(encoding)?.decode(&text)?.as_u64());
        Ok(())
    })
}
