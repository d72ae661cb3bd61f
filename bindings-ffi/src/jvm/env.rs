//! The little of JNI that is used here.

use std::ffi::CStr;
use std::ptr;

use jni_sys::{
    JNI_OK, JNI_VERSION_1_8, JNIEnv, JNINativeMethod, JavaVM, jbyteArray, jclass, jint, jlongArray,
    jmethodID, jsize, jstring,
};

pub const JNI_VERSION: jint = JNI_VERSION_1_8;

/// `jni!(env.Name(...))` calls the JNI function of that name.
macro_rules! jni {
    ($env:ident.$name:ident($($argument:expr),*)) => {
        ((**$env.raw()).v1_2.$name)($env.raw(), $($argument),*)
    };
}

/// A native method's name, signature and function.
macro_rules! method {
    ($name:literal, $signature:literal, $function:path) => {
        jni_sys::JNINativeMethod {
            name: $name.as_ptr().cast_mut(),
            signature: $signature.as_ptr().cast_mut(),
            fnPtr: $function as *mut std::ffi::c_void,
        }
    };
}

pub(super) use {jni, method};

/// The current thread's way into the JVM. Only the JVM makes one.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Env(*mut JNIEnv);

impl Env {
    #[inline]
    pub fn raw(self) -> *mut JNIEnv {
        self.0
    }

    pub fn has_thrown(self) -> bool {
        // SAFETY: the call is allowed at any time.
        unsafe { jni!(self.ExceptionCheck()) }
    }

    /// A call's result, unless it is null or the call threw.
    pub fn checked<T>(self, result: *mut T) -> Option<*mut T> {
        (!self.has_thrown() && !result.is_null()).then_some(result)
    }

    /// Reports a bug, as a panic is.
    pub fn throw_bug(self) {
        // SAFETY: both texts end in NUL, and the class is checked.
        unsafe {
            let class = jni!(self.FindClass(c"java/lang/IllegalStateException".as_ptr()));
            if let Some(class) = self.checked(class) {
                jni!(self.ThrowNew(class, c"this is a bug in rimeid: it panicked".as_ptr()));
            }
        }
    }

    /// # Safety
    ///
    /// `class` is a class, and each function takes what its signature says.
    pub unsafe fn register(self, class: jclass, methods: &[JNINativeMethod]) -> Option<()> {
        // SAFETY: as the caller promises.
        let status =
            unsafe { jni!(self.RegisterNatives(class, methods.as_ptr(), methods.len() as jint)) };
        (status == JNI_OK).then_some(())
    }

    /// # Safety
    ///
    /// `class` is a class.
    pub unsafe fn static_method(
        self,
        class: jclass,
        name: &CStr,
        signature: &CStr,
    ) -> Option<jmethodID> {
        // SAFETY: as the caller promises.
        self.checked(unsafe {
            jni!(self.GetStaticMethodID(class, name.as_ptr(), signature.as_ptr()))
        })
    }

    /// # Safety
    ///
    /// `array` is a `byte[]`.
    pub unsafe fn bytes(self, array: jbyteArray) -> Vec<u8> {
        // SAFETY: the copy has the array's own length.
        unsafe {
            let length = jni!(self.GetArrayLength(array));
            let mut bytes = vec![0u8; length as usize];
            jni!(self.GetByteArrayRegion(array, 0, length, bytes.as_mut_ptr().cast()));
            bytes
        }
    }

    /// The array's text, if it is UTF-8 and fits in `buffer`.
    ///
    /// # Safety
    ///
    /// `array` is a `byte[]`.
    #[inline]
    pub unsafe fn short_text(self, array: jbyteArray, buffer: &mut [u8]) -> Option<&str> {
        // SAFETY: the copy has the array's own length, which `text` has too.
        unsafe {
            let length = jni!(self.GetArrayLength(array));
            let text = buffer.get_mut(..length as usize)?;
            jni!(self.GetByteArrayRegion(array, 0, length, text.as_mut_ptr().cast()));
            str::from_utf8(text).ok()
        }
    }

    /// Null if the JVM has no room, and then it has thrown.
    pub fn new_bytes(self, bytes: &[u8]) -> jbyteArray {
        // No JVM has room for the largest.
        let length = jsize::try_from(bytes.len()).unwrap_or(jsize::MAX);
        // SAFETY: the array is checked, and is no longer than `bytes`.
        unsafe {
            let array = jni!(self.NewByteArray(length));
            if !array.is_null() {
                jni!(self.SetByteArrayRegion(array, 0, length, bytes.as_ptr().cast()));
            }
            array
        }
    }

    /// An ID's ASCII as a string.
    #[inline]
    pub fn new_id_string(self, ascii: &[u8]) -> Option<jstring> {
        let mut text = [0u8; 192];
        text[..191].get_mut(..ascii.len())?.copy_from_slice(ascii);
        // SAFETY: the last byte is still NUL.
        Some(unsafe { jni!(self.NewStringUTF(text.as_ptr().cast())) })
    }

    /// # Safety
    ///
    /// `array` is a `long[]` that has room for `values` from `start` on.
    #[inline]
    pub unsafe fn set_longs(self, array: jlongArray, start: jsize, values: &[i64]) {
        // SAFETY: as the caller promises.
        unsafe {
            jni!(self.SetLongArrayRegion(array, start, values.len() as jsize, values.as_ptr()))
        }
    }

    /// # Safety
    ///
    /// `array` is a `long[]` of two.
    #[inline]
    pub unsafe fn set_halves(self, array: jlongArray, bits: u128) {
        // SAFETY: as the caller promises.
        unsafe { self.set_longs(array, 0, &[(bits >> 64) as i64, bits as i64]) }
    }
}

/// The process's JVM.
#[derive(Clone, Copy)]
pub struct Vm(*mut JavaVM);

// SAFETY: any thread may use a `JavaVM`.
unsafe impl Send for Vm {}
// SAFETY: as for `Send`.
unsafe impl Sync for Vm {}

impl Vm {
    /// # Safety
    ///
    /// The pointer is the JVM's own. It stays valid after the JVM has ended, when calls fail.
    pub unsafe fn new(vm: *mut JavaVM) -> Self {
        Self(vm)
    }

    /// `None` on a thread that is not Java's.
    pub fn env(self) -> Option<Env> {
        let mut env = ptr::null_mut();
        // SAFETY: the call only writes `env`.
        let status = unsafe { ((**self.0).v1_4.GetEnv)(self.0, &mut env, JNI_VERSION) };
        (status == JNI_OK).then_some(Env(env.cast()))
    }

    /// Runs `action` on any thread. One that is not Java's is so only meanwhile, and as a daemon,
    /// so that it never keeps the JVM or a class loader alive.
    pub fn attached<T>(self, action: impl FnOnce(Env) -> Option<T>) -> Option<T> {
        if let Some(env) = self.env() {
            return action(env);
        }
        let mut env = ptr::null_mut();
        // SAFETY: the thread is detached only if it was attached here, once `action` is over.
        unsafe {
            let table = &(**self.0).v1_4;
            if (table.AttachCurrentThreadAsDaemon)(self.0, &mut env, ptr::null_mut()) != JNI_OK {
                return None;
            }
            let result = action(Env(env.cast()));
            (table.DetachCurrentThread)(self.0);
            result
        }
    }
}
