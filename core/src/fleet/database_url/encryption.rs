//! libpq's `sslmode`, and the other drivers' words for the same.

use std::path::PathBuf;

use super::settings::{SSLMODE_VARIABLE, Settings};
use super::{Engine, Variables};
use crate::fleet::address::{TlsFiles, Verification};
use crate::fleet::url::{Problem, plain};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::fleet) enum Encryption {
    Off,
    IfOffered,
    Required,
}

#[derive(Clone, PartialEq, Eq)]
pub(in crate::fleet) struct Protection {
    /// What is tried first, and what next if the server won't have that.
    pub encryptions: (Encryption, Option<Encryption>),
    pub verification: Verification,
    pub files: TlsFiles,
    pub needs_channel_binding: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mode {
    Disable,
    Allow,
    Prefer,
    /// node-postgres's, which no file changes.
    NoVerify,
    Require,
    VerifyCa,
    VerifyFull,
}

impl Protection {
    pub(super) fn read(
        engine: Engine,
        given: &Settings,
        variable: Variables<'_>,
    ) -> Result<Self, Problem> {
        let libpq_file = |name: &str| {
            let folder = match cfg!(windows) {
                true => PathBuf::from(variable("APPDATA")?).join("postgresql"),
                false => PathBuf::from(variable("HOME")?).join(".postgresql"),
            };
            Some(folder.join(name)).filter(|path| engine == Engine::Postgres && path.is_file())
        };
        let file = |names: &[&str]| given.get(names).map(PathBuf::from);
        let key = file(&["sslkey"]).or_else(|| libpq_file("postgresql.key"));
        let cert = file(&["sslcert"]).or_else(|| libpq_file("postgresql.crt"));
        // To Prisma, which has no `sslkey`, `sslcert` is the server's.
        let prismas = || file(&["sslcert"]).filter(|_| given.get(&["sslaccept"]) == Some("strict"));
        let named_ca = file(&["sslrootcert", "sslca", "serversslcert"]).or_else(prismas);
        let trusts_system = named_ca.as_ref().is_some_and(|ca| ca.as_os_str() == "system");

        let mode = match read_mode(engine, given)? {
            _ if trusts_system => Mode::VerifyFull,
            Some(mode) => mode,
            None if engine == Engine::Mysql && named_ca.is_some() => Mode::VerifyCa,
            None => Mode::Prefer,
        };
        let ca = named_ca.or_else(|| libpq_file("root.crt"));
        let ca = ca.filter(|_| mode >= Mode::Require && !trusts_system);
        if ca.is_some() && libpq_file("root.crl").is_some() {
            return Err(
                "would have libpq check the file root.crl in its own folder, and rimeid can't \
                        check for revoked certificates: move that file"
                    .into(),
            );
        }
        let needs_channel_binding = given.get(&["channelbinding"]) == Some("require");
        let verification = match (mode, &ca) {
            (Mode::Require | Mode::VerifyCa, Some(_)) => Verification::ChainOnly,
            // Anyone can get a certificate from the system's roots, so only the name tells.
            (Mode::VerifyCa | Mode::VerifyFull, _) => Verification::Full,
            _ if needs_channel_binding => Verification::KeyOnly,
            _ => Verification::Off,
        };
        let encryptions = match mode {
            Mode::Disable => (Encryption::Off, None),
            // MariaDB's demand for TLS can't be told from a wrong password.
            Mode::Allow if engine == Engine::Postgres => {
                (Encryption::Off, Some(Encryption::Required))
            }
            Mode::Allow | Mode::Prefer => (Encryption::IfOffered, Some(Encryption::Off)),
            _ => (Encryption::Required, None),
        };
        Ok(Self {
            encryptions,
            verification,
            files: TlsFiles { ca, cert_and_key: cert.zip(key).filter(|_| mode != Mode::Disable) },
            needs_channel_binding,
        })
    }
}

/// The strictest that any parameter asks for.
fn read_mode(engine: Engine, given: &Settings) -> Result<Option<Mode>, Problem> {
    let word = |name| given.get(&[name]).map(plain);
    let is_on = |name| word(name).is_some_and(|it| ["true", "1", "yes", "strict"].contains(&&*it));
    let named = |word: &str| match word {
        "disable" | "disabled" | "false" | "0" => Some(Mode::Disable),
        "allow" => Some(Mode::Allow),
        "prefer" | "preferred" => Some(Mode::Prefer),
        "noverify" | "skipverify" | "trust" => Some(Mode::NoVerify),
        "require" | "required" => Some(Mode::Require),
        "verifyca" => Some(Mode::VerifyCa),
        "verifyfull" | "verifyidentity" => Some(Mode::VerifyFull),
        _ => None,
    };
    let sslmode = |name| {
        let modes = "disable, allow, prefer, require, verify-ca or verify-full";
        let mode = word(name).map(|word| named(&word));
        mode.map(|it| it.ok_or_else(|| format!("has an sslmode that is not {modes}"))).transpose()
    };

    // Other drivers' switches. One that only says "on" leaves the rest to `sslmode`.
    let switch = |name, on: Mode| {
        let word = word(name)?;
        let is_lenient = word.replace(' ', "").contains("rejectunauthorized\":false")
            || given.get(&["sslfactory"]).is_some_and(|it| it.ends_with("NonValidatingFactory"));
        named(&word).or(Some(if is_lenient { Mode::NoVerify } else { on }))
    };
    let is_strict = engine == Engine::Postgres || word("ssl").is_some_and(|it| it.starts_with('{'));
    let switches = [
        switch("ssl", if is_strict { Mode::VerifyFull } else { Mode::Require }),
        switch("tls", Mode::VerifyFull),
        switch("usessl", Mode::Require),
    ];
    let demands = [
        ("requiressl", Mode::Require),
        ("verifyservercertificate", Mode::VerifyCa),
        ("sslverifycert", Mode::VerifyCa),
        ("sslverifyidentity", Mode::VerifyFull),
        ("sslcheckhostname", Mode::VerifyFull),
        ("sslaccept", Mode::VerifyFull),
    ];
    let mode = sslmode("sslmode")?.or(switches.into_iter().flatten().max());
    let mode = if mode.is_some() { mode } else { sslmode(SSLMODE_VARIABLE)? };
    let demands = demands.into_iter().filter(|(name, _)| is_on(name)).map(|(_, mode)| mode);
    Ok(demands.chain(mode).max())
}
