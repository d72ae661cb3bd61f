//! Writes the C header and the Kotlin bindings. Run it from the repository's root.

use std::error::Error;
use std::io;

use uniffi_bindgen::bindings::{GenerateOptions, TargetLanguage};

const USAGE: &str = "usage: rimeid-codegen header | rimeid-codegen kotlin LIBRARY FOLDER";

fn header() -> Result<(), Box<dyn Error>> {
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("bindings-ffi/cbindgen.toml")?)
        .with_src("bindings-ffi/src/c/mod.rs")
        .generate()?
        .write(io::stdout());
    Ok(())
}

fn kotlin(library: &str, folder: &str) -> Result<(), Box<dyn Error>> {
    Ok(uniffi_bindgen::bindings::generate(GenerateOptions {
        languages: vec![TargetLanguage::Kotlin],
        source: library.into(),
        out_dir: folder.into(),
        config_override: Some("bindings-ffi/uniffi.toml".into()),
        ..GenerateOptions::default()
    })?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.as_slice() {
        [command] if command == "header" => header(),
        [command, library, folder] if command == "kotlin" => kotlin(library, folder),
        _ => Err(USAGE.into()),
    }
}
