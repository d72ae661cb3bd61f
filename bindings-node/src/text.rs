//! An ID's text, to and from JavaScript in one call and with no allocation.

use std::borrow::Cow;
use std::ops::Deref;
use std::ptr;

use napi::bindgen_prelude::{FromNapiValue, ToNapiValue};
use napi::{Result, check_status, sys};
use rimeid::internal::MAX_ID_TEXT_BYTES;

/// Room for one more character and a terminator, so that text which is cut is still too long.
const CAPACITY: usize = MAX_ID_TEXT_BYTES + 8;

pub struct IdText {
    bytes: [u8; CAPACITY],
    length: usize,
}

impl IdText {
    #[inline]
    pub fn to_str(&self) -> Cow<'_, str> {
        let bytes = &self.bytes[..self.length];
        str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
    }
}

impl FromNapiValue for IdText {
    #[inline]
    unsafe fn from_napi_value(env: sys::napi_env, value: sys::napi_value) -> Result<Self> {
        let mut text = Self { bytes: [0; CAPACITY], length: 0 };
        let bytes = text.bytes.as_mut_ptr().cast();
        // SAFETY: the caller vouches for `env` and `value`, and at most `CAPACITY` bytes are written.
        check_status!(unsafe {
            sys::napi_get_value_string_utf8(env, value, bytes, CAPACITY, &mut text.length)
        })?;
        Ok(text)
    }
}

/// Text that needs no decoding.
pub struct Ascii<T>(pub T);

impl<T: Deref<Target = str>> ToNapiValue for Ascii<T> {
    #[inline]
    unsafe fn to_napi_value(env: sys::napi_env, Self(text): Self) -> Result<sys::napi_value> {
        let (bytes, length, mut value) = (text.as_ptr().cast(), text.len() as _, ptr::null_mut());
        // SAFETY: the caller vouches for `env`, and `text` has that many bytes.
        check_status!(unsafe { sys::napi_create_string_latin1(env, bytes, length, &mut value) })?;
        Ok(value)
    }
}
