//! Splits any coordinator's URL into its user, its place and its parameters.

use percent_encoding::percent_decode_str;

/// What is wrong with a URL, to follow "the URL". It never repeats any of it.
pub(super) type Problem = String;

/// What follows `://`, with its escapes still in it.
pub(super) struct Url<'a> {
    pub username: &'a str,
    /// `None` if no colon follows the name.
    pub password: Option<&'a str>,
    /// The hosts and the path.
    pub place: &'a str,
    /// Each name is [`plain`].
    pub parameters: Vec<(String, Option<&'a str>)>,
}

impl<'a> Url<'a> {
    /// A password may be pasted as it is, with `@`, `/` or `?` in it, and a parameter may hold an
    /// `@` too. So the user ends at the last `@` that is not plainly in a parameter.
    /// `is_parameter` judges a name, and is told whether a path comes before it.
    pub fn split(rest: &'a str, is_parameter: impl Fn(&str, bool) -> bool) -> Self {
        let is_query = |&(at, _): &(usize, &str)| {
            let place = rest[..at].rsplit('@').next().unwrap_or_default();
            let query = rest[at + 1..].split('?').next().unwrap_or_default();
            let mut pairs = query.split('&').filter_map(|pair| pair.split_once('='));
            let port = place.split('/').next().and_then(|hosts| hosts.rsplit([',', ']']).next());
            let port = port.and_then(|host| host.split_once(':')).unwrap_or_default().1;
            pairs.any(|(name, _)| is_parameter(&plain(name), place.contains('/')))
                && port.chars().all(|c| c.is_ascii_digit() || c == ')')
        };
        let end = rest.match_indices('?').find(is_query).map_or(rest.len(), |(at, _)| at);
        let at = rest[..end].rfind('@').filter(|_| !rest.starts_with('/'));
        let (user, rest) = at.map_or(("", rest), |at| (&rest[..at], &rest[at + 1..]));
        let (place, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (username, password) = split_at(user, ':');
        let pairs = query.split('&').filter(|pair| !pair.is_empty()).map(|it| split_at(it, '='));
        let parameters = pairs.map(|(name, value)| (plain(name), value)).collect();
        Self { username, password, place, parameters }
    }
}

fn split_at(text: &str, mark: char) -> (&str, Option<&str>) {
    text.split_once(mark).map_or((text, None), |(first, second)| (first, Some(second)))
}

/// In lower case, without `_` and `-`.
pub(super) fn plain(word: &str) -> String {
    word.trim().replace(['_', '-'], "").to_ascii_lowercase()
}

pub(super) fn decode(text: &str) -> Result<Option<String>, Problem> {
    let decoded = percent_decode_str(text).decode_utf8();
    let decoded = decoded.map_err(|_| "has an escape that is not UTF-8: write % as %25")?;
    Ok(Some(decoded.into_owned()).filter(|text| !text.is_empty()))
}
