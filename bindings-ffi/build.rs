//! Gives the shared library the name that it is installed under.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let arguments: &[&str] = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        // With `nodelete`, the words of process scope outlive a `dlclose`, so loading the library
        // again can't repeat an ID. macOS keeps any library that has thread-local variables.
        Ok("linux") => &["-Wl,-soname,librimeid.so,-z,nodelete"],
        Ok("macos") => &["-install_name", "@rpath/librimeid.dylib"],
        _ => &[],
    };
    for argument in arguments {
        println!("cargo::rustc-cdylib-link-arg={argument}");
    }
}
