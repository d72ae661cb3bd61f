//! What the addon keeps for each JavaScript thread. It ends when the thread does.
//!
//! It uses Node-API directly, since napi's own instance data takes a lock at every access.

use std::ffi::c_void;
use std::ptr;
use std::sync::Arc;

use napi::bindgen_prelude::ToNapiValue;
use napi::{Env, Error, Result, check_status, sys};
use rimeid_bridge::{Kinds, Mailbox, Snowflakes};

use crate::hot;
use crate::wake::Waker;

// An ArrayBuffer is aligned for its widest typed array, and no more.
const _: () = assert!(align_of::<Mailbox>() <= size_of::<u64>());

pub struct Session {
    pub snowflakes: Snowflakes,
    pub kinds: Kinds,
    /// The contents of `buffer`. Node-API frees that reference as the thread ends.
    mailbox: *mut Mailbox,
    buffer: sys::napi_ref,
    waker: Option<Arc<Waker>>,
}

/// To JavaScript, an object with the mailbox's `buffer` and the hot calls.
pub struct Opened(*mut Session);

impl Session {
    /// A test runner may load the JavaScript many times in one thread. All share one session.
    pub fn open(env: Env, waker: Arc<Waker>) -> Result<Opened> {
        let session = match Self::find(env)? {
            found if found.is_null() => Self::create(env)?,
            found => found,
        };
        // SAFETY: the session is this thread's, and no JavaScript is running.
        unsafe { Self::borrow(session) }.0.waker = Some(waker);
        Ok(Opened(session))
    }

    /// `action` must not call JavaScript.
    pub fn with<T>(env: Env, action: impl FnOnce(&mut Self) -> T) -> Result<T> {
        match Self::find(env)? {
            session if session.is_null() => Err(Error::from_reason("the addon is not open")),
            // SAFETY: the session is this thread's, and no JavaScript is running.
            session => Ok(action(unsafe { Self::borrow(session) }.0)),
        }
    }

    /// # Safety
    ///
    /// `session` is the calling thread's, and no JavaScript runs while the borrow lasts.
    #[inline]
    pub unsafe fn borrow<'a>(session: *mut Self) -> (&'a mut Self, &'a mut Mailbox) {
        // SAFETY: a session lives until its thread's last call has ended. Its reference keeps the
        // buffer alive, and the package never detaches it. The buffer is aligned for any typed
        // array, and any bits are a valid mailbox.
        unsafe {
            let mailbox = &mut *(*session).mailbox;
            (&mut *session, mailbox)
        }
    }

    #[inline]
    fn find(env: Env) -> Result<*mut Self> {
        let mut data = ptr::null_mut();
        // SAFETY: `env` is that of the call in progress, and `data` is writable.
        check_status!(unsafe { sys::napi_get_instance_data(env.raw(), &mut data) })?;
        Ok(data.cast())
    }

    fn create(env: Env) -> Result<*mut Self> {
        unsafe extern "C" fn finalize(_: sys::napi_env, session: *mut c_void, _: *mut c_void) {
            // SAFETY: this is the box that `create` leaked, and Node-API finalizes it once.
            drop(unsafe { Box::from_raw(session.cast::<Session>()) });
        }

        let (mut data, mut value, mut buffer) = (ptr::null_mut(), ptr::null_mut(), ptr::null_mut());
        // SAFETY: `env` is that of the call in progress, each result is writable, and `value` is
        // used only once it has been made.
        unsafe {
            let (env, size) = (env.raw(), size_of::<Mailbox>());
            check_status!(sys::napi_create_arraybuffer(env, size, &mut data, &mut value))?;
            check_status!(sys::napi_create_reference(env, value, 1, &mut buffer))?;
            let session = Self {
                snowflakes: Snowflakes::new(),
                kinds: Kinds::new(),
                mailbox: data.cast(),
                buffer,
                waker: None,
            };
            let session = Box::into_raw(Box::new(session));
            let hint = ptr::null_mut();
            check_status!(sys::napi_set_instance_data(env, session.cast(), Some(finalize), hint))?;
            Ok(session)
        }
    }
}

impl ToNapiValue for Opened {
    unsafe fn to_napi_value(env: sys::napi_env, Self(session): Self) -> Result<sys::napi_value> {
        let (mut object, mut mailbox) = (ptr::null_mut(), ptr::null_mut());
        // SAFETY: the session is that of `env`, and its reference is never deleted.
        unsafe {
            check_status!(sys::napi_create_object(env, &mut object))?;
            check_status!(sys::napi_get_reference_value(env, (*session).buffer, &mut mailbox))?;
            check_status!(sys::napi_set_named_property(env, object, c"buffer".as_ptr(), mailbox))?;
            hot::add_all(env, object, session)?;
        }
        Ok(object)
    }
}
