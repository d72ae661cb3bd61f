//! The `rimeid` command, for `api/command.ts`.

use std::ffi::OsString;

use napi_derive::napi;

/// Runs the command line, and returns its exit status. The process must end after it.
#[napi(catch_unwind)]
pub fn run_command(arguments: Vec<String>) -> u8 {
    let decoded = || arguments.iter().map(OsString::from).collect();
    rimeid_cli::run(as_typed(&arguments).unwrap_or_else(decoded))
}

/// Node replaces the bytes of an argument that are not UTF-8, and it would then name another file.
#[cfg(target_os = "linux")]
fn as_typed(decoded: &[String]) -> Option<Vec<OsString>> {
    use std::os::unix::ffi::OsStringExt;

    let line = std::fs::read("/proc/self/cmdline").ok()?;
    let all: Vec<_> = line.strip_suffix(&[0])?.split(|&byte| byte == 0).collect();
    let own = &all[all.len().checked_sub(decoded.len())?..];
    // Setting the process's title overwrites them.
    let are_same = own.iter().zip(decoded).all(|(own, text)| String::from_utf8_lossy(own) == *text);
    are_same.then(|| own.iter().map(|bytes| OsString::from_vec(bytes.to_vec())).collect())
}

/// The file names of macOS and Windows are Unicode.
#[cfg(not(target_os = "linux"))]
fn as_typed(_decoded: &[String]) -> Option<Vec<OsString>> {
    None
}
