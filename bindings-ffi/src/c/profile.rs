//! The profiles of text IDs.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use rimeid::{Profile, Result, internal};

use super::error::{call, holds, rimeid_code, rimeid_error};
use super::memory::{field, required, terminated};
use super::options::text_value;

/// How many random characters a text ID has. This struct never changes.
#[repr(C)]
pub struct rimeid_profile {
    /// Such as "standard".
    name: [c_char; 40],
    /// The characters of an ID, without its prefix.
    length: u32,
    /// How many of them are random.
    random_length: u32,
    /// Their worth in bits, to one decimal place.
    entropy_bits: f64,
}

impl From<Profile> for rimeid_profile {
    fn from(profile: Profile) -> Self {
        Self {
            name: field(profile.name()),
            length: profile.length() as u32,
            random_length: profile.random_length() as u32,
            entropy_bits: profile.entropy_bits(),
        }
    }
}

/// # Safety
///
/// `name` is NULL or a NUL-terminated string.
pub unsafe fn named(name: *const c_char) -> Result<Profile> {
    // SAFETY: the terms are the same.
    let name = required(unsafe { terminated(name) }, "the profile's name")?;
    internal::profile(&text_value(Some(name)))
}

/// Adds a profile to this process, with a NUL-terminated name and 1 to 128 random characters.
/// Adding the same one again does nothing. `profile` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_profile_register(
    name: *const c_char,
    random_length: i64,
    profile: Option<&mut MaybeUninit<rimeid_profile>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        // SAFETY: the header asks for a NUL-terminated string.
        let name = text_value(Some(required(unsafe { terminated(name) }, "name")?));
        let registered = internal::register_profile(&name, &random_length.into())?;
        if let Some(profile) = profile {
            profile.write(registered.into());
        }
        Ok(())
    })
}

/// Finds a profile by its NUL-terminated name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_profile_from_name(
    name: *const c_char,
    profile: Option<&mut MaybeUninit<rimeid_profile>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        // SAFETY: the header asks for a NUL-terminated string.
        required(profile, "profile")?.write(unsafe { named(name) }?.into());
        Ok(())
    })
}

/// Lists the profiles, counting from 0 with the built-in ones first. False past the last, and
/// for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_profile_at(
    index: usize,
    profile: Option<&mut MaybeUninit<rimeid_profile>>,
) -> bool {
    holds(|| {
        profile?.write((*Profile::all().get(index)?).into());
        Some(())
    })
}
