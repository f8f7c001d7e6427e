//! The real reviewer on a pseudo-terminal: a review, every way out, and what survives a crash.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::time::Duration;

use super::command_line::Folder;
use super::pty::Terminal;
use super::*;

const SAVE: &str = "\x13";

impl Folder {
    /// `exec` makes the program the process that signals reach.
    fn run(&self, line: &str) -> Terminal {
        let mut command = portable_pty::CommandBuilder::from_argv(["sh", "-c", line].map(Into::into).to_vec());
        command.env_clear();
        self.environment().into_iter().for_each(|(name, value)| command.env(name, value));
        command.cwd(self.path(""));
        Terminal::start(command, 110, 32)
    }

    fn review(&self) -> Terminal {
        let mut terminal = self.run("exec docxrev a.docx");
        terminal.shows("1 Document");
        terminal
    }

    fn journals(&self) -> Vec<PathBuf> {
        self.path("docxrev/journals").read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
    }

    /// Accepts the first two changes and is killed.
    fn crash(&self) {
        self.review().press("]aa").shows("Accepted Seller's replacement in 1.1(c)").signal("KILL").end();
    }
}

#[track_caller]
fn assert_restored(terminal: &Terminal) {
    let screen = terminal.parser.screen();
    assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    assert!(format!("{:?}", terminal.master.get_termios().unwrap().local_flags).contains("ICANON"));
}

#[test]
fn the_saved_file_has_exactly_the_decisions_that_stand() {
    let (folder, mut wanted) = (Folder::new(), Folder::new().open("a.docx"));
    decide(&mut wanted, Decision::Accept, 0);
    let mut terminal = folder.review();
    terminal
        .press("]aru")
        .shows("Undid: Rejected Seller's replacement")
        .press(SAVE)
        .shows("The document now has 3 stale fields")
        .press("nq");
    assert_eq!(terminal.end(), 0);
    assert_restored(&terminal);
    assert_eq!(saved(&folder.open("a.docx")).parts, saved(&wanted).parts);
    assert!(folder.journals().is_empty() && !folder.path(".~docxrev.a.docx#").exists());
}

#[test]
fn saving_offers_to_update_stale_fields() {
    let folder = Folder::new();
    assert_eq!(folder.review().press("Ay:wq\r").shows("Update the stale fields and save again").press("y").end(), 0);
    assert!(folder.open("a.docx").fields().iter().all(|field| field.status != docxrev::FieldStatus::Stale));
}

#[test]
fn quitting_asks_and_discarding_changes_nothing() {
    let folder = Folder::new();
    assert_eq!(folder.review().press("]aq").shows("Save before quitting?").press("n").end(), 0);
    assert_eq!((folder.open("a.docx").revisions().len(), folder.journals().len()), (16, 0));
}

#[test]
fn the_terminal_is_restored_after_a_signal_and_after_a_refusal() {
    let folder = Folder::new();
    let mut terminal = folder.review();
    assert_eq!(terminal.signal("TERM").end(), 143);
    assert_restored(&terminal);
    folder.write("b.docx", "Dear Seller");
    let mut terminal = folder.run("exec docxrev b.docx");
    assert_eq!(terminal.end(), 2);
    assert_restored(&terminal);
    assert!(terminal.text().contains("not a Word document"));
}

#[test]
fn a_killed_review_is_recovered_and_a_torn_record_costs_only_itself() {
    let folder = Folder::new();
    folder.crash();
    let journal = &folder.journals()[0];
    assert_eq!(journal.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    folder.review().shows("Recover 2 actions?").press("y").shows("14 changes").signal("KILL").end();
    let journal = &folder.journals()[0];
    let bytes = std::fs::read(journal).unwrap();
    std::fs::write(journal, &bytes[..bytes.len() - 9]).unwrap();
    folder.review().shows("Recover 1 action?").press("y").shows("15 changes").press(SAVE).shows("Saved a.docx");
    assert_eq!((folder.open("a.docx").revisions().len(), folder.journals().len()), (15, 0));
}

#[test]
fn a_journal_of_version_1_is_applied() {
    let folder = Folder::new();
    folder.crash();
    let (journal, id) = (&folder.journals()[0], folder.open("a.docx").revisions()[0].id.clone());
    let header = std::fs::read_to_string(journal).unwrap().lines().next().unwrap().to_owned();
    assert!(header.starts_with(r#"{"docxrev-journal":2,"file":"#));
    let header = header.replace(r#"journal":2"#, r#"journal":1"#);
    let commands = [
        format!(r#"{{"decide":{{"decision":"reject","changes":["{id}"]}}}}"#),
        r#"{"add-comment":{"on":{"from":[1,0],"to":[1,4]},"text":"Kept"}}"#.to_owned(),
        r#"{"reply":{"id":"3","text":"r"}}"#.to_owned(),
        r#"{"edit-comment":{"id":"3","text":"e"}}"#.to_owned(),
        r#"{"resolve":{"id":"3","resolved":true}}"#.to_owned(),
        r#"{"delete-comment":"7"}"#.to_owned(),
        r#"{"suggest":{"paragraph":4,"text":"Clauses"}}"#.to_owned(),
        r#"{"suggest-deletion":{"from":[3,0],"to":[3,5]}}"#.to_owned(),
        r#"{"suggest-paragraph":{"after":3,"text":"p"}}"#.to_owned(),
        r#"{"update-fields":{"fields":[],"values":{}}}"#.to_owned(),
        format!(
            r#"{{"fill":{{"field":{},"value":"yes"}}}}"#,
            folder.open("a.docx").fields().iter().find(|field| field.kind == "FORMCHECKBOX").unwrap().number
        ),
        r#"{"decide-all":"accept"}"#.to_owned(),
    ];
    let records = commands.map(|command| {
        format!(r#"{{"do":{{"command":{command},"author":"Agent","time":"2026-03-04T09:00:00Z","offset":3600}}}}"#)
    });
    std::fs::write(journal, format!("{header}\n{}\n\"undo\"\n{{\"draft\":null}}\n", records.join("\n"))).unwrap();
    folder.review().shows("Recover 11 actions?").press("y").shows("Recovered").press(SAVE).shows("Saved");
    let first = &folder.open("a.docx").comments()[0];
    assert_eq!(
        (&*first.author, &*first.anchor, first.date.as_deref()),
        ("Agent", "Cold", Some("2026-03-04T10:00:00Z"))
    );
}

#[test]
fn an_undo_past_the_last_save_is_recovered_too() {
    let folder = Folder::new();
    folder
        .review()
        .press("]aa")
        .press(SAVE)
        .shows("Saved")
        .press("nu")
        .shows("Undid")
        .press("]r")
        .shows("Rejected")
        .signal("KILL")
        .end();
    folder.review().shows("Recover").press("y").shows("Recovered").press(SAVE).shows("Saved");
    let pending: Vec<String> = folder.open("a.docx").revisions().into_iter().map(|change| change.text).collect();
    assert_eq!(pending[..2], ["4 °C → 5 °C", "fifteen → sixty"]);
    assert!(folder.journals().is_empty());
}

#[test]
fn a_half_typed_comment_survives_a_hang_up() {
    let folder = Folder::new();
    folder.review().press("cHalf a thou").shows("Half a thou").signal("HUP").end();
    folder
        .review()
        .shows("Recover what you were typing?")
        .press("y")
        .shows("Half a thou")
        .press("ght\r")
        .shows("Commented on")
        .press(SAVE)
        .shows("Saved");
    assert_eq!(folder.open("a.docx").comments()[0].text, "Half a thought");
}

#[test]
fn a_journal_for_other_content_is_neither_applied_nor_deleted() {
    let folder = Folder::new();
    folder.crash();
    folder.write("a.docx", Docx::new("<p>[Another draft]</p>").bytes());
    assert_eq!(folder.review().shows("another version of this file is not applied").press("q").end(), 0);
    assert_eq!(folder.journals().len(), 1);
}

#[test]
fn without_a_state_folder_it_warns_and_goes_on() {
    let folder = Folder::new();
    folder.write("file", "");
    folder
        .run("XDG_STATE_HOME=$PWD/file exec docxrev a.docx")
        .shows("No recovery journal")
        .press("]a")
        .shows("Accepted")
        .press(SAVE)
        .shows("Saved");
}

#[test]
fn a_kill_in_the_middle_of_a_save_leaves_the_old_file_and_the_journal() {
    let folder = Folder::new();
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let original = Docx::new(&"<p>[Some text.]<ins A>[More.]</ins></p>".repeat(4000))
        .raw("word/media/a.bin", vec![0; 60 << 20])
        .bytes_with(stored);
    folder.write("a.docx", &original);
    let mut terminal = folder.review();
    terminal.press("]a").shows("Accepted");
    // The watcher is a shell that is running already, so that the kill follows the temporary file at once.
    let watch = format!(
        "echo; until set -- .docxrev-*.tmp; [ -s \"$1\" ]; do :; done; kill -KILL {}",
        terminal.child.process_id().unwrap()
    );
    let mut watcher = folder.run(&watch);
    watcher.read(Duration::from_secs(60));
    terminal.press(SAVE).end();
    assert!(std::fs::read(folder.path("a.docx")).unwrap() == original);
    folder.review().shows("Recover 1 action?");
}

#[test]
fn a_failed_save_keeps_the_work_and_offers_another_path() {
    let folder = Folder::new();
    let mut terminal = folder.review();
    terminal
        .press("]a:w absent/b.docx\r")
        .shows("Cannot write absent/b.docx")
        .press("o")
        .shows("Save as:")
        .press("\x15b.docx\r")
        .shows("Saved b.docx");
    assert_eq!([folder.open("a.docx"), folder.open("b.docx")].map(|review| review.revisions().len()), [16, 15]);
    folder
        .run("ulimit -f 4; exec docxrev a.docx")
        .shows("16 changes")
        .press("]a")
        .press(SAVE)
        .shows("File too large")
        .press("n")
        .shows("15");
    assert_eq!(folder.open("a.docx").revisions().len(), 16);
}

#[test]
fn it_asks_before_overwriting_anyone_elses_work_or_a_signature() {
    let changed = Docx::new("<p>[Another draft]</p>").bytes();
    for (name, data, question) in [
        ("a.docx", &changed[..], "changed on disk"),
        ("~$a.docx", &[], "open in Word"),
        (".~lock.a.docx#", &[], "open in LibreOffice"),
    ] {
        let folder = Folder::new();
        let mut terminal = folder.review();
        folder.write(name, data);
        terminal.press("]a").press(SAVE).shows(question).press("y").shows("Saved");
        assert_eq!(folder.open("a.docx").revisions().len(), 15);
    }
    let folder = Folder::new();
    let _first = folder.review();
    folder.review().press("]a").press(SAVE).shows("The file is open in another docxrev.");
    folder.write(
        "b.docx",
        Docx::new("<p><ins A>[a]</ins></p>").link("_rels/.rels", "origin", "_xmlsignatures/origin.sigs").bytes(),
    );
    folder
        .run("exec docxrev b.docx")
        .shows("1 change")
        .press("]a")
        .press(SAVE)
        .shows("voids the document's digital signature");
}

#[test]
fn read_only_changes_nothing() {
    let folder = Folder::new();
    folder.run("exec docxrev --read-only a.docx").shows("read-only").press("]a").shows("open for reading only");
    assert!(folder.journals().is_empty());
}

#[test]
fn the_editor_gets_the_text_in_a_file_and_a_paste_is_only_text() {
    let folder = Folder::new();
    folder.write("editor", r#"echo "$@" >arguments; echo "$(cat "$2") and more" >"$2""#);
    let mut terminal = folder.run("VISUAL='sh editor --wait' exec docxrev a.docx");
    terminal
        .shows("16 changes")
        .press("\x1b[200~]aaa\x1b[201~c\x1b[200~Secret\rlines\x1b[201~\x07")
        .shows("lines and more")
        .press("\r")
        .shows("Commented")
        .press(SAVE)
        .shows("Saved");
    assert_eq!(
        (&*folder.open("a.docx").comments()[0].text, folder.open("a.docx").revisions().len()),
        ("Secret\nlines and more", 16)
    );
    assert!(!std::fs::read_to_string(folder.path("arguments")).unwrap().contains("Secret"));
}

#[test]
fn resizing_and_reopening_keep_the_place() {
    let folder = Folder::new();
    let mut terminal = folder.review();
    terminal
        .press(":go 6.2\r")
        .shows("Either party")
        .resize(50, 12)
        .shows("Either party")
        .resize(200, 50)
        .shows("5 Outline")
        .shows("Either party")
        .press("q")
        .end();
    folder.review().shows("Either party");
}

#[test]
fn idle_it_sends_nothing_and_a_small_move_sends_little() {
    let mut terminal = Folder::new().run("exec docxrev --demo");
    terminal.shows("? help");
    while terminal.read(Duration::from_millis(700)).is_some() {}
    let sent = terminal.output.len();
    terminal.press("l").read(Duration::from_secs(60));
    while terminal.read(Duration::from_millis(700)).is_some() {}
    assert!(terminal.output.len() - sent < 40, "{:?}", String::from_utf8_lossy(&terminal.output[sent..]));
}

#[test]
fn the_mouse_clicks_and_copying_uses_osc_52() {
    let folder = Folder::new();
    let mut terminal = folder.review();
    terminal.press("\x1b[<0;90;5M").shows("change 3 of 16").press("1gvllly").shows("Copied 4 characters");
    assert!(String::from_utf8_lossy(&terminal.output).contains("\x1b]52;c;Q29sZA==\x07"));
    folder.write("docxrev/config.toml", "mouse = false\n[keys]\nnext = 'n'");
    let mut terminal = folder.run("exec docxrev --demo");
    terminal.shows("n next change").press("n").shows("1 of 17");
    assert_eq!(terminal.parser.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
}

#[test]
fn ctrl_z_gives_the_terminal_back_until_fg() {
    let folder = Folder::new();
    let mut terminal = folder.run("set -m; docxrev a.docx; echo suspended; read line; fg");
    terminal.shows("16 changes").press("\x1a").shows("suspended");
    assert_restored(&terminal);
    assert_eq!(terminal.press("\n").shows("16 changes").press("q").end(), 0);
}

#[test]
fn with_no_file_it_offers_the_folder_and_the_demo() {
    let folder = Folder::new();
    folder.run("exec docxrev").shows("The demo").shows("a.docx").press("\r").shows("16 changes");
}

#[test]
fn tables_are_aligned_on_a_terminal() {
    let folder = Folder::new();
    let mut terminal = folder.run("docxrev revisions a.docx");
    terminal.end();
    let text = terminal.text();
    let columns: Vec<_> = text.lines().take(4).map(|line| line.find("Seller").or(line.find("AUTHOR"))).collect();
    assert!(columns[0].is_some() && columns.iter().all(|column| *column == columns[0]), "{text}");
}

#[test]
fn a_draft_with_no_spaces_and_a_tab_survives_a_kill() {
    let folder = Folder::new();
    folder.review().press("c同意\t条款").shows("条款").signal("KILL").end();
    folder.review().shows("Recover what you were typing?").press("y\r").shows("Commented").press(SAVE).shows("Saved");
    assert!(folder.open("a.docx").comments().iter().any(|comment| comment.text == "同意\t条款"));
}

#[test]
fn what_the_editor_saved_survives_a_hang_up_a_byte_order_mark_and_a_code_page() {
    for (bytes, text) in [(r"\357\273\277caf\303\251 one", "│ café one"), (r"caf\351 two", "│ café two")] {
        let folder = Folder::new();
        folder.write("edit", format!("printf '{bytes}' > \"$1\"; echo written; exec sleep 20"));
        let mut terminal = folder.run("EDITOR='sh edit' exec docxrev a.docx");
        terminal.shows("1 Document").press("c\x07").shows("written").signal("HUP").child.wait().unwrap();
        folder.review().shows("Recover what you were typing?").press("y").shows(text);
    }
}

#[test]
fn ctrl_z_stops_a_wrapper_script_too() {
    let folder = Folder::new();
    let mut terminal = folder.run("PS1='ready> ' exec sh -i");
    terminal.shows("ready>").press("sh -c 'docxrev a.docx; true'\r").shows("1 Document").press("\x1a").shows("Stopped");
    terminal.press("fg\r").shows("1 Document");
}

#[test]
fn a_save_removes_a_journal_that_could_not_be_written_on() {
    let folder = Folder::new();
    folder.write("a.docx", Docx::new("<p><ins A>[a]</ins></p>").bytes());
    let mut terminal = folder.run("ulimit -f 8; exec docxrev a.docx");
    terminal.shows("1 Document").press("]ac").press(&"x".repeat(200)).press("\x03y").shows("No recovery journal");
    assert_eq!(folder.journals().len(), 1);
    terminal.press(SAVE).shows("Saved");
    assert!(folder.journals().is_empty());
}

#[test]
fn a_terminal_that_closes_without_a_signal_ends_the_review_and_keeps_the_journal() {
    use portable_pty::{CommandBuilder, PtySize, native_pty_system};
    use std::io::{Read, Write};
    let (folder, pair) = (Folder::new(), native_pty_system().openpty(PtySize::default()).unwrap());
    let mut command =
        CommandBuilder::from_argv([env!("CARGO_BIN_EXE_docxrev").into(), folder.path("a.docx").into()].to_vec());
    folder.environment().into_iter().for_each(|(name, value)| command.env(name, value));
    command.set_controlling_tty(false);
    let mut child = pair.slave.spawn_command(command).unwrap();
    let (mut screen, mut keyboard) = (pair.master.try_clone_reader().unwrap(), pair.master.take_writer().unwrap());
    for (awaited, keys) in [("help", "]a"), ("Accepted", "")] {
        let mut seen = Vec::new();
        while !String::from_utf8_lossy(&seen).contains(awaited) {
            let mut chunk = [0; 4096];
            let length = screen.read(&mut chunk).unwrap();
            seen.extend(&chunk[..length]);
        }
        keyboard.write_all(keys.as_bytes()).unwrap();
    }
    drop((screen, keyboard, pair));
    assert!(!child.wait().unwrap().success());
    assert_eq!(folder.journals().len(), 1);
}
