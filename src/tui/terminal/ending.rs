//! The ways out that the user did not choose: a signal, or a terminal that has gone.

use std::io;
use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use super::screen;

/// Calls `end` with an exit status, on another thread, when the program must go.
pub fn watch(end: impl Fn(i32) + Send + Sync + 'static) -> io::Result<()> {
    let (mut signals, on_signal) =
        (signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?, Arc::new(end));
    let on_hang_up = on_signal.clone();
    std::thread::spawn(move || {
        // While the user's editor has the terminal, an interrupt is meant for it.
        if let Some(signal) = signals.forever().find(|&signal| screen::is_taken() || matches!(signal, SIGHUP | SIGTERM))
        {
            on_signal(128 + signal);
        }
    });
    // A terminal sends SIGHUP only to the session that it controls, and the reader of keys takes its end for silence.
    std::thread::spawn(move || {
        let out = io::stdout();
        let mut terminal = [PollFd::new(&out, PollFlags::HUP)];
        while poll(&mut terminal, None) == Err(rustix::io::Errno::INTR) {}
        if terminal.iter().any(|fd| fd.revents().intersects(PollFlags::HUP | PollFlags::ERR)) {
            on_hang_up(128 + SIGHUP);
        }
    });
    Ok(())
}
