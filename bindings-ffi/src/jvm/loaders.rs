//! Each class loader's `Natives`, held weakly, and calls back into them.
//!
//! There is one, unless several applications name the same installed library.

use std::ffi::CStr;
use std::io::{self, Write};
use std::ptr;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use jni_sys::{JNI_OK, jclass, jvalue, jweak};
use log::Level;

use super::env::{Env, Vm, jni};
use crate::logging;

struct Loader {
    natives: jweak,
    is_deployed: bool,
}

// SAFETY: a weak global reference is valid on every thread.
unsafe impl Send for Loader {}

static VM: OnceLock<Vm> = OnceLock::new();
/// Those that are deployed come last, and among them the latest.
static LOADERS: Mutex<Vec<Loader>> = Mutex::new(Vec::new());

/// No Java code runs under this lock.
fn loaders() -> MutexGuard<'static, Vec<Loader>> {
    LOADERS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn start(vm: Vm) {
    VM.get_or_init(|| vm);
    logging::set_handler(Some(Box::new(log)));
}

/// Adds `natives`, in place of its earlier entry, and forgets the classes that were collected.
pub fn set_deployed(env: Env, natives: jclass, is_deployed: bool) {
    let mut loaders = loaders();
    // SAFETY: `natives` is the class whose method is running. A weak reference can be compared
    // until it is deleted, and then it is dropped.
    unsafe {
        loaders.retain(|loader| {
            let is = |other| jni!(env.IsSameObject(loader.natives, other));
            let is_stale = is(natives) || is(ptr::null_mut());
            if is_stale {
                jni!(env.DeleteWeakGlobalRef(loader.natives));
            }
            !is_stale
        });
        let natives = env.checked(jni!(env.NewWeakGlobalRef(natives)));
        loaders.extend(natives.map(|natives| Loader { natives, is_deployed }));
    }
    loaders.sort_by_key(|loader| loader.is_deployed);
}

pub fn is_any_deployed() -> bool {
    loaders().iter().any(|loader| loader.is_deployed)
}

pub fn is_interrupted() -> bool {
    ask(c"isInterrupted", c"()Z", |_| Some([]))
}

fn log(level: Level, message: &str) {
    // A thread that enters a JVM which has halted never comes back.
    let is_logged = !rimeid::internal::is_exiting()
        && ask(c"log", c"(I[B)Z", |env| {
            let text = env.checked(env.new_bytes(message.as_bytes()))?;
            Some([jvalue { i: level as i32 }, jvalue { l: text }])
        });
    if !is_logged && level <= Level::Warn {
        let _ = writeln!(io::stderr(), "rimeid: {message}");
    }
}

/// Calls a static method of the last `Natives`. False if it threw, or if Java's side is gone.
fn ask<const N: usize>(
    name: &CStr,
    signature: &CStr,
    arguments: impl FnOnce(Env) -> Option<[jvalue; N]>,
) -> bool {
    let call = |env: Env| {
        // SAFETY: a weak reference gives a strong one, or null.
        let strong =
            |loader: &Loader| env.checked(unsafe { jni!(env.NewLocalRef(loader.natives)) });
        let natives = loaders().iter().rev().find_map(strong)?;
        // SAFETY: both callers pass the arguments that their signatures name.
        unsafe {
            let method = env.static_method(natives, name, signature)?;
            let arguments = arguments(env)?;
            let answer = jni!(env.CallStaticBooleanMethodA(natives, method, arguments.as_ptr()));
            Some(!env.has_thrown() && answer)
        }
    };
    // One long wait asks many times, so each frees its own references.
    let in_frame = |env: Env| {
        // SAFETY: the frame is popped only if it was pushed, and nothing of it is kept.
        unsafe {
            let answer = (jni!(env.PushLocalFrame(4)) == JNI_OK).then(|| {
                let answer = call(env);
                jni!(env.PopLocalFrame(ptr::null_mut()));
                answer
            });
            jni!(env.ExceptionClear());
            answer.flatten()
        }
    };
    VM.get().and_then(|vm| vm.attached(in_frame)).unwrap_or(false)
}
