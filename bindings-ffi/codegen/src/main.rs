//! Writes the C headers and the Java bindings. Run it from the repository's root.

mod java;

use std::error::Error;
use std::{fs, io};

use uniffi_bindgen::macro_metadata::extract_from_bytes;

const USAGE: &str = "usage: rimeid-codegen header | private-header | java LIBRARY VERSION";

fn header() -> Result<(), Box<dyn Error>> {
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("bindings-ffi/cbindgen.toml")?)
        .with_src("bindings-ffi/src/c/mod.rs")
        .generate()?
        .write(io::stdout());
    Ok(())
}

fn private_header() -> Result<(), Box<dyn Error>> {
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("bindings-ffi/cbindgen-private.toml")?)
        .with_src("core/src/sequencer/view.rs")
        .with_src("bindings-ffi/src/c/private.rs")
        .generate()?
        .write(io::stdout());
    Ok(())
}

fn java(library: &str, version: &str) -> Result<(), Box<dyn Error>> {
    let mut items = extract_from_bytes(&fs::read(library)?)?;
    if items.is_empty() {
        return Err(format!("{library} has no description of its API: is it stripped?").into());
    }
    items.sort();
    print!("{}", java::core_class(&items, version));
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.as_slice() {
        [command] if command == "header" => header(),
        [command] if command == "private-header" => private_header(),
        [command, library, version] if command == "java" => java(library, version),
        _ => Err(USAGE.into()),
    }
}
