//! From the command line to the first frame, and the loop after it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyEventKind, MouseEventKind};

use super::progress::Progress;
use super::screen::{self, Screen};
use super::{editor, places};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::package::Package;
use crate::session::Session;
use crate::tui::Preferences;
use crate::tui::app::{App, Request};
use crate::tui::keymap::Key;
use crate::tui::overlays::{Answer, Menu, Mode};
use crate::tui::theme::Theme;
use crate::xml::Extent;
use crate::{Audit, AuditFinding, AuditKind, Redline, Review};

/// The sample contract.
const DEMO: &[u8] = include_bytes!("../../../assets/sample.docx");

/// The draft that it answers.
const DEMO_SENT: &[u8] = include_bytes!("../../../assets/sample-sent.docx");

pub enum Subject {
    File(PathBuf),
    /// A file as it came back, and as it was sent.
    Returned([PathBuf; 2]),
    Demo,
    Redline(Box<Redline>),
}

/// A subject, read.
pub struct Opened {
    pub review: Review,
    pub notes: Vec<String>,
    audit: Option<Vec<AuditFinding>>,
}

impl Subject {
    /// `open` reads a single file.
    pub fn read(
        self,
        password: &(dyn Fn(&Path) -> Option<String> + Sync),
        open: impl FnOnce(&Path, &dyn Fn(&Path) -> Option<String>) -> Result<Review>,
    ) -> Result<Opened> {
        let whole = |path: &Path| Review::open_with_password(path, password(path).as_deref());
        let (returned, sent) = match self {
            Subject::File(path) => {
                return Ok(Opened { review: open(&path, password)?, notes: Vec::new(), audit: None });
            }
            Subject::Redline(redline) => {
                return Ok(Opened { review: redline.review, notes: redline.notes, audit: None });
            }
            Subject::Demo => (Review::from_bytes(DEMO.to_vec()), Review::from_bytes(DEMO_SENT.to_vec())),
            Subject::Returned([returned, sent]) => crate::parallel::both(|| whole(&returned), || whole(&sent)),
        };
        let Audit { findings, notes, marked } = returned?.audit(sent?)?;
        Ok(Opened { review: marked?, notes, audit: Some(findings) })
    }
}

pub struct Start {
    pub read_only: bool,
    pub preferences: Preferences,
    pub state_folder: Option<PathBuf>,
    /// Gets a file's password, if it needs one. It may ask on the terminal.
    pub password: fn(&Path) -> Option<String>,
}

/// The signal thread takes this lock, so the program never ends in the middle of an action or a save.
type Shared = Arc<Mutex<Option<App>>>;

fn lock(shared: &Shared) -> MutexGuard<'_, Option<App>> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn terminal_error(error: io::Error) -> Error {
    Error::io("use", "the terminal")(error)
}

/// With no subject, the user chooses one. `introduce` gives the review its author and rights.
pub fn run(subject: Option<Subject>, start: Start, introduce: impl FnOnce(&mut Review)) -> Result<()> {
    let theme = Theme::new(&start.preferences, &|name| std::env::var(name).ok());
    let shared = Shared::default();
    #[cfg(unix)]
    {
        let (shared, state_folder) = (shared.clone(), start.state_folder.clone());
        let end = move |status: i32| {
            let mut guard = lock(&shared);
            if let Some(app) = guard.as_mut() {
                leave(app, state_folder.as_deref());
            }
            screen::give_back();
            std::process::exit(status);
        };
        super::ending::watch(end).map_err(terminal_error)?;
    }
    let (mut screen, progress) = (Screen::take(start.preferences.mouse).map_err(terminal_error)?, Progress::start());
    let Some(subject) = subject
        .map_or_else(|| choose_file(&mut screen, &theme), |subject| Ok(Some(subject)))
        .map_err(terminal_error)?
    else {
        return Ok(());
    };
    let files: &[PathBuf] = match &subject {
        Subject::File(path) => std::slice::from_ref(path),
        Subject::Returned(both) => both,
        _ => &[],
    };
    let ask = |path: &PathBuf| {
        screen::give_back();
        (path.clone(), (start.password)(path))
    };
    let passwords: Vec<(PathBuf, Option<String>)> =
        files.iter().filter(|path| crate::package::needs_password(path)).map(ask).collect();
    if !passwords.is_empty() {
        screen.refresh(start.preferences.mouse).map_err(terminal_error)?;
    }
    let password =
        |path: &Path| passwords.iter().find(|(own, _)| own == path).and_then(|(_, password)| password.clone());
    let (app, scribbled) = progress.during("Opening", || -> Result<App> {
        let is_redline = matches!(subject, Subject::Redline(_));
        let Opened { mut review, notes, audit } = subject.read(&password, |path, password| {
            open(path, password(path), &mut screen, &start, theme).map_err(|error| error.in_file(path))
        })?;
        introduce(&mut review);
        review.derive_all();
        let place =
            start.state_folder.as_deref().zip(review.path()).and_then(|(folder, file)| places::recall(folder, file));
        let session =
            Session::start(review, start.state_folder.as_ref().map(|folder| folder.join("journals")), start.read_only);
        let mut app = App::new(session, start.preferences.keymap.clone(), theme, false);
        if audit.iter().flatten().any(|finding| finding.kind == AuditKind::UntrackedEdit) {
            app.session.start_marked();
        }
        (app.audit, app.working_name) = (audit, if is_redline { "redline.docx" } else { app.working_name });
        app.presentation.take_mouse(start.preferences.mouse);
        app.cursor.start_at(&app.session.review, place.unwrap_or_default());
        app.session.warnings.extend(notes.iter().map(|note| crate::words::capitalised(note)));
        app.offer_recovery();
        Ok(app)
    });
    *lock(&shared) = Some(app?);
    let outcome = serve(&shared, &mut screen, &progress, scribbled);
    if let Some(mut app) = lock(&shared).take() {
        leave(&mut app, start.state_folder.as_deref());
        // Freeing a long document piece by piece would only delay the prompt.
        std::mem::forget(app);
    }
    outcome.map_err(terminal_error)
}

fn leave(app: &mut App, state_folder: Option<&Path>) {
    take_edited(app);
    app.abandon();
    if let Some((folder, file)) = state_folder.zip(app.review().path()) {
        places::remember(folder, file, app.cursor.place());
    }
}

/// Reads a file. The start of a long one is drawn while the other core reads the whole.
fn open(path: &Path, password: Option<String>, screen: &mut Screen, start: &Start, theme: Theme) -> Result<Review> {
    let package = Package::open(path, password.as_deref())?;
    let draw_beginning = || {
        let beginning = Document::is_long(&package).then(|| Document::read(package.clone(), Extent::Start).ok())??;
        let session = Session::start(Review::new(beginning, Some(path.to_owned())).ok()?, None, true);
        let mut app = App::new(session, start.preferences.keymap.clone(), theme, true);
        screen.draw(|frame| app.draw(frame)).ok()
    };
    let (document, _) = crate::parallel::both(|| Document::read(package.clone(), Extent::Whole), draw_beginning);
    Review::new(document?, Some(path.to_owned()))
}

fn serve(shared: &Shared, screen: &mut Screen, progress: &Progress, mut scribbled: bool) -> io::Result<()> {
    loop {
        if let Some(app) = lock(shared).as_mut() {
            if progress.during("Working", || app.prepare()).1 || scribbled {
                screen.refresh(app.presentation.takes_mouse())?;
            }
            screen.draw(|frame| app.draw(frame))?;
            let mut says_more = false;
            while let Some(pause) = app.arrears().filter(|_| !says_more)
                && !event::poll(pause)?
            {
                (says_more, scribbled) = progress.during("Working", || app.catch_up());
                says_more |= scribbled;
            }
            if says_more {
                continue;
            }
        }
        // Keys that are already waiting are handled before the next frame, unless they keep coming.
        let mut event = next_event()?;
        let began = Instant::now();
        scribbled = false;
        loop {
            let mut guard = lock(shared);
            let Some(app) = guard.as_mut() else { return Ok(()) };
            scribbled |= progress.during("Working", || app.handle(event)).1;
            let requests = app.take_requests();
            drop(guard);
            for request in requests {
                match request {
                    Request::Quit => return Ok(()),
                    Request::Copy(text) => screen.copy(&text)?,
                    Request::Refresh => scribbled = true,
                    Request::Suspend => screen.suspend()?,
                    Request::Editor => edit_outside(shared),
                }
                scribbled |= !screen::is_taken();
            }
            if !screen::is_taken() || began.elapsed() > Duration::from_secs(1) || !event::poll(Duration::ZERO)? {
                break;
            }
            event = event::read()?;
        }
    }
}

/// Blocks until something happens that may change the screen.
fn next_event() -> io::Result<Event> {
    loop {
        match event::read()? {
            Event::Mouse(mouse) if matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Up(_)) => {}
            Event::FocusGained | Event::FocusLost => {}
            event => return Ok(event),
        }
    }
}

/// The lock is not held while the editor runs, so that a hang-up can still end the program.
fn edit_outside(shared: &Shared) {
    let file = match lock(shared).as_mut().map(|app| &mut app.mode) {
        Some(Mode::Compose(composer)) => {
            editor::file_with(&composer.text()).inspect(|file| composer.outside = Some(file.path().to_owned()))
        }
        _ => return,
    };
    let ran = file.map(|file| (editor::run(file.path()), file));
    if let Some(app) = lock(shared).as_mut() {
        take_edited(app);
        if let Err(error) = ran.and_then(|(ran, _file)| ran) {
            app.refuse(&Error::refused(format!("the editor failed ({error}); set VISUAL or EDITOR")));
        }
    }
}

/// Whatever the editor saved counts, however it ended.
fn take_edited(app: &mut App) {
    if let Mode::Compose(composer) = &mut app.mode
        && let Some(file) = composer.outside.take()
    {
        if let Ok(edited) = editor::saved_in(&file) {
            app.take_edited(&edited);
        }
        let _ = std::fs::remove_file(file);
    }
}

/// Offers the Word files in this folder, the newest first, and the demo.
fn choose_file(screen: &mut Screen, theme: &Theme) -> io::Result<Option<Subject>> {
    let is_word = |name: &str| {
        !name.starts_with("~$")
            && [".docx", ".docm", ".dotx", ".dotm"].iter().any(|ending| name.to_lowercase().ends_with(ending))
    };
    let mut files: Vec<std::fs::DirEntry> = std::fs::read_dir(".")
        .into_iter()
        .flatten()
        .flatten()
        .filter(|file| is_word(&file.file_name().to_string_lossy()))
        .collect();
    files.sort_by_cached_key(|file| std::cmp::Reverse(file.metadata().and_then(|data| data.modified()).ok()));
    let text = if files.is_empty() {
        "There are no Word files in this folder."
    } else {
        "Which file would you like to review?"
    };
    let mut menu: Menu<Option<PathBuf>> = Menu { selected: Some(0), ..Menu::new("docxrev · Esc quits", text) };
    for (n, file) in (1..).zip(&files) {
        menu.add(char::from_digit(n, 10), file.file_name().to_string_lossy(), false, Some(file.file_name().into()));
    }
    menu.add(Some('d'), "The demo: a contract under negotiation", false, None);
    loop {
        screen.draw(|frame| {
            menu.draw(frame, theme);
            theme.finish(frame.buffer_mut());
        })?;
        match next_event()?
            .as_key_event()
            .filter(|key| key.kind != KeyEventKind::Release)
            .map(|key| menu.press(Key::of(key)))
        {
            Some(Answer::Chosen(file)) => return Ok(Some(file.map_or(Subject::Demo, Subject::File))),
            Some(Answer::Cancelled) => return Ok(None),
            _ => {}
        }
    }
}
