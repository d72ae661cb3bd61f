//! A class that belongs to no application, as it is defined in the JVM's own class loader:
//!
//! ```java
//! public final class Name implements Runnable {
//!   private long free, handle;
//!   public native void run();
//!   public static native void register(Class natives);
//! }
//! ```
//!
//! - A `Cleaner` holds its actions, and so their class loader. With an action of rimeid's own, a
//!   generator in a static field would keep its application loaded for ever.
//! - The JVM lets only one class loader load a given file. Others call `register` instead.

use std::ptr;
use std::sync::OnceLock;

use jni_sys::{jbyteArray, jclass, jfieldID, jobject};

use super::env::{Env, jni, method};
use super::scaffolding;

struct Anchor {
    class: jclass,
    free: jfieldID,
    handle: jfieldID,
}

// SAFETY: a global reference and field IDs are valid on every thread.
unsafe impl Send for Anchor {}
// SAFETY: as for `Send`.
unsafe impl Sync for Anchor {}

static ANCHOR: OnceLock<Anchor> = OnceLock::new();

/// Java's callers take turns. On a failure the JVM has thrown.
pub unsafe extern "system" fn define(env: Env, _: jclass, name: jbyteArray) {
    if ANCHOR.get().is_none() {
        // SAFETY: Java passes an array.
        let _ = new(env, &unsafe { env.bytes(name) }).map(|anchor| ANCHOR.set(anchor));
    }
}

fn new(env: Env, name: &[u8]) -> Option<Anchor> {
    let file = class_file(name);
    let methods =
        [method!(c"run", c"()V", run), method!(c"register", c"(Ljava/lang/Class;)V", register)];
    // SAFETY: the length is the file's, the functions fit their signatures, and each result is
    // checked before the next call.
    unsafe {
        let (bytes, length) = (file.as_ptr().cast(), file.len() as i32);
        let class =
            env.checked(jni!(env.DefineClass(ptr::null(), ptr::null_mut(), bytes, length)))?;
        env.register(class, &methods)?;
        Some(Anchor {
            free: env.checked(jni!(env.GetFieldID(class, c"free".as_ptr(), c"J".as_ptr())))?,
            handle: env.checked(jni!(env.GetFieldID(class, c"handle".as_ptr(), c"J".as_ptr())))?,
            class: env.checked(jni!(env.NewGlobalRef(class)))?,
        })
    }
}

/// The class above, in the format of the JVM specification's chapter 4. It has no code.
fn class_file(name: &[u8]) -> Vec<u8> {
    const JAVA_8: u16 = 52;
    const PUBLIC: u16 = 0x1;
    const PRIVATE: u16 = 0x2;
    const STATIC: u16 = 0x8;
    const FINAL: u16 = 0x10;
    const NATIVE: u16 = 0x100;
    // Constants 1 to 10. Then 11 to 13 are the classes that the first three name.
    let texts: [&[u8]; 10] = [
        name,
        b"java/lang/Object",
        b"java/lang/Runnable",
        b"free",
        b"handle",
        b"J",
        b"run",
        b"()V",
        b"register",
        b"(Ljava/lang/Class;)V",
    ];
    let header = [0xcafe, 0xbabe, 0, JAVA_8, 14];
    let class = [PUBLIC | FINAL, 11, 12, 1, 13];
    let fields = [2, PRIVATE, 4, 6, 0, PRIVATE, 5, 6, 0];
    let methods = [2, PUBLIC | NATIVE, 7, 8, 0, PUBLIC | STATIC | NATIVE, 9, 10, 0];
    let no_attributes = [0];

    let mut file: Vec<u8> = header.into_iter().flat_map(u16::to_be_bytes).collect();
    for text in texts {
        file.extend([&[1][..], &(text.len() as u16).to_be_bytes(), text].concat());
    }
    file.extend((1..=3).flat_map(|text| [7, 0, text]));
    let rest = [&class[..], &fields, &methods, &no_attributes].concat();
    file.extend(rest.into_iter().flat_map(u16::to_be_bytes));
    file
}

/// An object whose `run` calls uniffi's function `free` on `handle`.
pub extern "system" fn releaser(env: Env, _: jclass, free: i64, handle: i64) -> jobject {
    let Some(anchor) = ANCHOR.get() else { return ptr::null_mut() };
    // SAFETY: the object is checked, and the fields are its class's.
    unsafe {
        let releaser = jni!(env.AllocObject(anchor.class));
        if !releaser.is_null() {
            jni!(env.SetLongField(releaser, anchor.free, free));
            jni!(env.SetLongField(releaser, anchor.handle, handle));
        }
        releaser
    }
}

unsafe extern "system" fn run(env: Env, releaser: jobject) {
    let Some(anchor) = ANCHOR.get() else { return };
    // SAFETY: only a cleaner has the object. It runs it once, when the handle's owner is gone.
    unsafe {
        let free = jni!(env.GetLongField(releaser, anchor.free));
        scaffolding::free(free, jni!(env.GetLongField(releaser, anchor.handle)));
    }
}

extern "system" fn register(env: Env, _: jclass, natives: jclass) {
    // On a failure the JVM has thrown.
    let _ = super::register(env, natives);
}
