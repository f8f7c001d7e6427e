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

/// The state, and whether the thread must be woken to see it.
type Shared = (Mutex<(State, bool)>, Condvar);

pub struct Progress(Arc<Shared>);

impl Progress {
    pub fn start() -> Progress {
        let shared: Arc<Shared> = Arc::default();
        let theirs = shared.clone();
        std::thread::spawn(move || tick(&theirs));
        Progress(shared)
    }

    /// Does some work. Also says whether the screen was written on meanwhile, and so needs drawing afresh.
    pub fn during<T>(&self, what: &'static str, work: impl FnOnce() -> T) -> (T, bool) {
        let (shared, changed) = &*self.0;
        let set = |state: State| {
            let (own, is_asleep) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
            if state.work.is_some() && std::mem::take(is_asleep) {
                changed.notify_one();
            }
            std::mem::replace(own, state)
        };
        set(State { work: Some((what, Instant::now())), shown: false });
        let outcome = work();
        (outcome, set(State::default()).shown)
    }
}

/// It dozes for a moment before it sleeps, so that a run of keys does not wake it for each.
fn tick((state, changed): &Shared) -> Option<()> {
    let (mut state, mut has_dozed) = (state.lock().ok()?, false);
    loop {
        let was_idle = std::mem::replace(&mut has_dozed, state.0.work.is_none());
        state = match state.0.work {
            None if !was_idle => changed.wait_timeout(state, PATIENCE).ok()?.0,
            None => {
                (state.1, has_dozed) = (true, false);
                changed.wait(state).ok()?
            }
            Some((what, since)) => {
                if since.elapsed() >= PATIENCE && super::screen::is_taken() {
                    let (row, text) = (
                        terminal::size().ok()?.1.saturating_sub(1),
                        format!(" {what}... {:.1} s", since.elapsed().as_secs_f32()),
                    );
                    execute!(io::stdout(), cursor::MoveTo(0, row), Clear(ClearType::CurrentLine), Print(text)).ok()?;
                    state.0.shown = true;
                }
                changed.wait_timeout(state, PATIENCE.checked_sub(since.elapsed()).unwrap_or(PATIENCE / 2)).ok()?.0
            }
        };
    }
}
