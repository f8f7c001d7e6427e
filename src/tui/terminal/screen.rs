//! Taking the terminal and giving it back, on every way out.

use std::io::{self, BufWriter, Stdout};
use std::sync::atomic::{AtomicBool, Ordering};

use base64::Engine;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::style::Print;
use crossterm::terminal::{Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, terminal};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

/// Clicks, drags and the wheel, but not bare motion, which would keep a slow link busy.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1002l\x1b[?1000l";

/// Whether the terminal is ours. The panic hook and the signal thread must know.
static TAKEN: AtomicBool = AtomicBool::new(false);

pub fn is_taken() -> bool {
    TAKEN.load(Ordering::SeqCst)
}

/// The terminal may be gone, so failure is no news.
pub fn give_back() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(io::stdout(), Print(MOUSE_OFF), DisableBracketedPaste, LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}

/// The terminal, for as long as this lives.
pub struct Screen {
    /// Its destructor would complain on standard error if the terminal had gone, and panic if that had gone too.
    terminal: std::mem::ManuallyDrop<ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
}

impl Screen {
    pub fn take(mouse: bool) -> io::Result<Screen> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
        }));
        // Whether to use colour is the theme's decision, in which the configuration outranks NO_COLOR.
        crossterm::style::force_color_output(true);
        // A frame goes out in one write.
        let terminal = ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?;
        let mut screen = Screen { terminal: std::mem::ManuallyDrop::new(terminal) };
        screen.refresh(mouse)?;
        Ok(screen)
    }

    /// Takes the terminal, if it was given back, and forgets what is on it.
    pub fn refresh(&mut self, mouse: bool) -> io::Result<()> {
        if !TAKEN.swap(true, Ordering::SeqCst) {
            terminal::enable_raw_mode()?;
            execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste)?;
        }
        self.terminal.swap_buffers();
        self.terminal.swap_buffers();
        execute!(io::stdout(), Print(if mouse { MOUSE_ON } else { MOUSE_OFF }), Clear(ClearType::All))
    }

    /// Sends only the cells that changed.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
        self.terminal.draw(draw).map(drop)
    }

    /// OSC 52 reaches the clipboard of the machine that the user sits at.
    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        execute!(
            io::stdout(),
            Print(format!("\x1b]52;c;{}\x07", base64::engine::general_purpose::STANDARD.encode(text)))
        )
    }

    pub fn suspend(&mut self) -> io::Result<()> {
        give_back();
        // The whole job stops, as it does for the terminal's own Ctrl-Z. A wrapper script that ran on would keep the shell waiting.
        #[cfg(unix)]
        rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?;
        Ok(())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        give_back();
    }
}
