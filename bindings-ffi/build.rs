//! Gives the shared library the name that it is installed under.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        // With `nodelete`, the words of process scope outlive a `dlclose`, so loading the library
        // again can't repeat an ID.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,librimeid.so,-z,nodelete");
    }
}
