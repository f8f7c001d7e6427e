//! A sign of life on the last row while something takes long. While nothing does, its thread sleeps.

use std::io;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crossterm::style::Print;
use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{cursor, execute};

const PATIENCE: Duration = Duration::from_millis(200);

#[derive(Default)]
struct State {
    work: Option<(&'static str, Instant)>,
    shown: bool,
}

pub struct Progress(Arc<(Mutex<State>, Condvar)>);

impl Progress {
    pub fn start() -> Progress {
        let shared: Arc<(Mutex<State>, Condvar)> = Arc::default();
        let theirs = shared.clone();
        std::thread::spawn(move || tick(&theirs.0, &theirs.1));
        Progress(shared)
    }

    /// Does some work. Also says whether the screen was written on meanwhile, and so needs drawing afresh.
    pub fn during<T>(&self, what: &'static str, work: impl FnOnce() -> T) -> (T, bool) {
        let set =
            |state: State| std::mem::replace(&mut *self.0.0.lock().unwrap_or_else(PoisonError::into_inner), state);
        set(State { work: Some((what, Instant::now())), shown: false });
        self.0.1.notify_one();
        let outcome = work();
        (outcome, set(State::default()).shown)
    }
}

fn tick(state: &Mutex<State>, changed: &Condvar) -> Option<()> {
    let mut state = state.lock().ok()?;
    loop {
        state = match state.work {
            None => changed.wait(state).ok()?,
            Some((what, since)) => {
                if since.elapsed() >= PATIENCE && super::screen::is_taken() {
                    let (row, text) = (
                        terminal::size().ok()?.1.saturating_sub(1),
                        format!(" {what}... {:.1} s", since.elapsed().as_secs_f32()),
                    );
                    execute!(io::stdout(), cursor::MoveTo(0, row), Clear(ClearType::CurrentLine), Print(text)).ok()?;
                    state.shown = true;
                }
                changed.wait_timeout(state, PATIENCE.checked_sub(since.elapsed()).unwrap_or(PATIENCE / 2)).ok()?.0
            }
        };
    }
}
