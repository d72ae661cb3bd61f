//! Which Redis keeps idempotency keys and quotas, if any. No message repeats any of its URL.

use percent_encoding::percent_decode_str;
use redis::{ConnectionInfo, IntoConnectionInfo};

use super::layers::Layers;
use super::wrong;
use crate::Failure;

const FORMS: &str = "\"memory\" or one server's redis:// or rediss:// URL, with no parameters";

pub fn read(layers: &Layers) -> Result<Option<ConnectionInfo>, Failure> {
    let (url, problem) =
        match (layers.optional_text("store")?, layers.optional_text("coordinator")?) {
            (Some(store), _) if store.eq_ignore_ascii_case("memory") => return Ok(None),
            (Some(store), _) => (store, "store must be"),
            // Never memory by default here: retries would silently get other IDs on other replicas.
            (None, Some(url)) if url.to_lowercase().starts_with("redis") => (
                url,
                "this coordinator's URL can't also be the store of idempotency keys: set store to",
            ),
            (None, _) => return Ok(None),
        };
    parse(url).map(Some).ok_or_else(|| wrong(format!("{problem} {FORMS}")))
}

/// The credentials end at the last `@`, as in a coordinator's URL. The crate would take a part of
/// a password with a `/` in it for the host.
fn parse(url: &str) -> Option<ConnectionInfo> {
    let (scheme, rest) = url.split_once("://")?;
    let (user, place) = rest.rsplit_once('@').unwrap_or(("", rest));
    let is_known = ["redis", "rediss"].iter().any(|known| known.eq_ignore_ascii_case(scheme));
    if !is_known || place.contains(['?', '#', ',']) {
        return None;
    }
    let info = format!("{scheme}://{place}").into_connection_info().ok()?;
    let mut settings = info.redis_settings().clone().set_skip_set_lib_name();
    if !user.is_empty() {
        let decode = |text| percent_decode_str(text).decode_utf8().ok();
        let (username, password) = user.split_once(':')?;
        settings = settings.set_password(decode(password)?);
        if !username.is_empty() {
            settings = settings.set_username(decode(username)?);
        }
    }
    Some(info.set_redis_settings(settings))
}
