//! Ctrl-C and other requests to stop, so that a program can remove its unfinished files.

use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::{
    Arc, LazyLock,
    atomic::{AtomicBool, Ordering},
};

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on Ctrl-C, SIGTERM and a hang-up only set [`interrupted`], so that the program can tidy
/// up. Under `nohup` a hang-up stays ignored.
pub fn catch_interrupts() {
    for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up()) {
        // Without the handler the signal ends the program at once, which harms no file either.
        signal_hook::flag::register(signal, INTERRUPTED.clone()).ok();
    }
}

/// SIGHUP, unless it is ignored.
#[cfg(unix)]
#[expect(unsafe_code, reason = "no safe library asks how a signal is handled without changing it")]
fn hang_up() -> Option<i32> {
    // SAFETY: all zeros is a valid `sigaction`, and with a null new action the call only writes to it.
    let action = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &raw mut action);
        action
    };
    (action.sa_sigaction != libc::SIG_IGN).then_some(libc::SIGHUP)
}

#[cfg(not(unix))]
fn hang_up() -> Option<i32> {
    None
}

/// Whether the user has asked the program to stop.
pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}
