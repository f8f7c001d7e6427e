//! A sign of life on standard error while a command takes long, if a person is there to see it.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(400);

#[derive(PartialEq)]
enum State {
    Stopped,
    Waiting,
    Shown,
}

static STATE: Mutex<State> = Mutex::new(State::Stopped);

pub fn start(what: &'static str) {
    if !io::stderr().is_terminal() {
        return;
    }
    *STATE.lock().unwrap_or_else(PoisonError::into_inner) = State::Waiting;
    let began = Instant::now();
    std::thread::spawn(move || {
        std::thread::sleep(PATIENCE);
        while let Some(mut state) = STATE.lock().ok().filter(|state| **state != State::Stopped) {
            let _ = write!(io::stderr(), "\r{what}... {:.1} s", began.elapsed().as_secs_f32());
            *state = State::Shown;
            drop(state);
            std::thread::sleep(PATIENCE / 4);
        }
    });
}

/// Clears the line, before anything else is written.
pub fn stop() {
    if std::mem::replace(&mut *STATE.lock().unwrap_or_else(PoisonError::into_inner), State::Stopped) == State::Shown {
        let _ = write!(io::stderr(), "\r{:32}\r", "");
    }
}
