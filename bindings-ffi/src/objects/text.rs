//! Text IDs. A profile goes by its name.

use rimeid::internal;

use super::address_of;
use super::error::Result;
use super::setting::Setting;
use crate::settings::Settings;

#[derive(uniffi::Record)]
pub struct Profile {
    name: String,
    length: i32,
    random_length: i32,
    entropy_bits: f64,
}

impl From<rimeid::Profile> for Profile {
    fn from(profile: rimeid::Profile) -> Self {
        Self {
            name: profile.name().into(),
            length: profile.length() as i32,
            random_length: profile.random_length() as i32,
            entropy_bits: profile.entropy_bits(),
        }
    }
}

#[uniffi::export]
fn find_profile(name: &str) -> Result<Profile> {
    Ok(name.parse::<rimeid::Profile>()?.into())
}

#[uniffi::export]
fn register_profile(name: &str, random_length: i32) -> Result<Profile> {
    Ok(internal::register_profile(&name.into(), &random_length.into())?.into())
}

#[uniffi::export]
fn all_profiles() -> Vec<Profile> {
    rimeid::Profile::all().into_iter().map(Into::into).collect()
}

#[uniffi::export]
fn detect_profile(text: &str) -> Option<Profile> {
    rimeid::Profile::detect(text).map(Into::into)
}

#[derive(uniffi::Record)]
pub struct TextBounds {
    low: String,
    high: String,
}

#[uniffi::export]
fn text_bounds(
    profile: &str,
    start_ms: i64,
    end_ms: i64,
    prefix: Option<String>,
) -> Result<TextBounds> {
    let profile: rimeid::Profile = profile.parse()?;
    let (low, high) = profile.bounds(start_ms, end_ms, prefix.as_deref())?.into_inner();
    Ok(TextBounds { low, high })
}

#[derive(uniffi::Record)]
pub struct TextParts {
    id: String,
    prefix: Option<String>,
    profile: Profile,
    timestamp_ms: i64,
    node: String,
    random: String,
}

#[uniffi::export]
fn parse_text(text: &str) -> Result<TextParts> {
    let rimeid::TextParts { id, prefix, profile, timestamp_ms, node, random, .. } =
        rimeid::parse_text(text)?;
    Ok(TextParts { id, prefix, profile: profile.into(), timestamp_ms, node, random })
}

#[uniffi::export]
fn is_valid_text(text: &str, prefix: Option<String>) -> bool {
    rimeid::is_valid_text(text, prefix.as_deref())
}

#[uniffi::export]
fn compare_text(a: &str, b: &str) -> Result<i32> {
    Ok(rimeid::compare_text(a, b)? as i32)
}

#[derive(uniffi::Object)]
pub struct TextGenerator(rimeid::TextGenerator);

#[uniffi::export]
impl TextGenerator {
    #[uniffi::constructor]
    fn new(options: Vec<Setting>) -> Result<Self> {
        Ok(Self(Settings::from(options).text_generator()?))
    }

    fn address(&self) -> i64 {
        address_of(&self.0)
    }

    fn next_id(&self, prefix: Option<String>) -> Result<String> {
        Ok(self.0.next_id(prefix.as_deref())?)
    }

    fn next_ids(&self, count: i32, prefix: Option<String>) -> Result<Vec<String>> {
        Ok(self.0.next_ids(internal::batch_size(&count.into())?, prefix.as_deref())?)
    }

    fn profile(&self) -> Profile {
        self.0.profile().into()
    }

    fn node(&self) -> Result<String> {
        Ok(self.0.node()?)
    }
}
