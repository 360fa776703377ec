//! What JavaScript calls. Both sides read and write one buffer, so no pointer is ever followed here.
#![expect(unsafe_code, reason = "a module exports a function by `no_mangle`, and these names are ours alone")]

use crate::{answer, catalogue, request};
use serde_json::Value;
use std::cell::RefCell;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Makes the buffer this long, and says where it is.
#[unsafe(no_mangle)]
extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer with its answer, and returns the length of that.
fn reply(answer: fn(&[u8]) -> Value) -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = answer(buffer).to_string().into_bytes();
        buffer.len()
    })
}

#[unsafe(no_mangle)]
extern "C" fn solve() -> usize {
    reply(answer::to)
}

#[unsafe(no_mangle)]
extern "C" fn check() -> usize {
    reply(request::reading)
}

#[unsafe(no_mangle)]
extern "C" fn describe() -> usize {
    reply(|_| catalogue::describe())
}
