//! The screen, as text.

use crossterm::event::{Event, KeyCode, KeyEvent};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier};

use super::app::App;
use super::keymap::Key;
use super::theme::Theme;
use super::*;
use crate::Review;
use crate::session::Session;
use crate::testing::DEMO;
use crate::testing::docx::{self, Docx};

pub struct Driver {
    pub app: App,
    pub size: (u16, u16),
}

impl Driver {
    pub fn new(bytes: Vec<u8>, size: (u16, u16), environment: &[(&str, &str)]) -> crate::Result<Driver> {
        let theme = Theme::new(&Preferences::default(), &|name| {
            environment.iter().find(|row| row.0 == name).map(|row| row.1.to_owned())
        });
        let session = Session::start(Review::from_bytes(bytes)?, None, false);
        let mut driver = Driver { app: App::new(session, Keymap::default(), theme, false), size };
        driver.draw();
        Ok(driver)
    }

    pub fn draw(&mut self) -> Buffer {
        let mut terminal = Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal.draw(|frame| self.app.draw(frame)).unwrap().buffer.clone()
    }

    /// A document in memory is saved only through the prompt for a path, so closing that keeps a fuzzer off the disk.
    pub fn handle_without_saving(&mut self, event: Event) {
        if let overlays::Mode::Prompt(prompt) = &self.app.mode {
            let has_path =
                prompt.asking == overlays::Asking::Command && prompt.text().trim().contains(char::is_whitespace);
            if has_path || matches!(prompt.asking, overlays::Asking::SavePath(_)) {
                self.app.mode = overlays::Mode::Normal;
            }
        }
        self.app.handle(event);
    }

    /// Each character is a key, and so is each name in angle brackets.
    fn press(&mut self, keys: &str) -> &mut Driver {
        for (n, piece) in keys.split(['<', '>']).enumerate() {
            let named = (n % 2 == 1).then(|| Key::parse(piece).unwrap()).map(|key| vec![KeyEvent::new(key.0, key.1)]);
            for key in named.unwrap_or_else(|| piece.chars().map(|c| KeyCode::Char(c).into()).collect()) {
                self.app.handle(Event::Key(key));
                self.draw();
            }
        }
        self
    }

    fn screen(&mut self) -> String {
        let buffer = self.draw();
        let line = |cells: &[ratatui::buffer::Cell]| {
            let covered = |n: usize| n > 0 && unicode_width::UnicodeWidthStr::width(cells[n - 1].symbol()) == 2;
            (0..cells.len())
                .filter(|&n| !covered(n))
                .map(|n| cells[n].symbol())
                .collect::<String>()
                .trim_end()
                .to_owned()
        };
        buffer.content.chunks(self.size.0.into()).map(line).collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Driver {
        let screen = self.screen();
        assert!(screen.contains(text), "no “{text}” in\n{screen}");
        self
    }

    /// The first cell of some text.
    fn cell(&mut self, text: &str) -> ratatui::buffer::Cell {
        let (cells, wanted) = (self.draw().content, text.chars().map(String::from).collect::<Vec<_>>());
        cells.windows(wanted.len()).find(|cells| cells.iter().map(|cell| cell.symbol()).eq(&wanted)).unwrap()[0].clone()
    }
}

const PLAIN: &[(&str, &str)] = &[("NO_COLOR", "1")];

fn demo(size: (u16, u16)) -> Driver {
    Driver::new(DEMO.to_vec(), size, PLAIN).unwrap()
}

fn showing(docx: &Docx, size: (u16, u16)) -> Driver {
    Driver::new(docx.bytes(), size, PLAIN).unwrap()
}

#[test]
fn a_deleted_clause_and_its_consequences_at_80_by_24() {
    insta::assert_snapshot!(demo((80, 24)).press(&"]".repeat(12)).screen());
}

#[test]
fn a_wide_screen_has_the_outline_too() {
    insta::assert_snapshot!(demo((200, 50)).press(":go 3.1<enter>").screen());
}

#[test]
fn a_stale_field_is_explained() {
    insta::assert_snapshot!(demo((100, 48)).press("))").screen());
}

#[test]
fn tables_merge_nest_and_stack_when_too_wide() {
    let cell = |properties: &str, content: &str| format!("<tc><tcPr>{properties}</tcPr>{content}</tc>");
    let text = |text: &str| format!("<p>[{text}]</p>");
    let nested = docx::table(&[&["[a]", "[b]"]]) + "<p/>";
    let rows = [
        cell(r#"<gridSpan val="2"/>"#, &text("Across two")) + &cell(r#"<vMerge val="restart"/>"#, &text("Down two")),
        cell("", &text("日本語")) + &cell("", &nested) + &cell("<vMerge/>", "<p/>"),
    ];
    let wide = docx::table(&[
        &["[Description]", "[Quantity]", "[Temperature]", "[Destination]", "[Frequency]"],
        &["[Pallets]", "[400]", "[4 °C]", "[Leeds]", "[Daily]"],
    ]);
    insta::assert_snapshot!(
        showing(&Docx::new(&format!("<tbl><tr>{}</tr></tbl><p/>{wide}<p/>", rows.join("</tr><tr>"))), (56, 36))
            .screen()
    );
}

#[test]
fn text_wraps_by_grapheme_width_and_keeps_its_alignment_and_tabs() {
    let with = |properties: &str, content: &str| format!("<p><pPr>{properties}</pPr>{content}</p>");
    let body = [
        with("", "[契約書の条項を確認してください。次の条項も、同様です。]"),
        with("", "[👩‍👩‍👧 cafe]<r><t>\u{301} stays whole, and so does a\u{A0}bound\u{A0}phrase</t></r>"),
        with(r#"<jc val="center"/>"#, "[centred]"),
        with(r#"<jc val="right"/>"#, "[right]"),
        with(r#"<tabs><tab val="right" leader="dot" pos="9000"/></tabs>"#, "[Title\t12]"),
        with(r#"<ind left="1440" hanging="720"/>"#, "[A hanging indent that goes on to a second line]"),
        with("", &(docx::text_box("<p>[Boxed]</p>") + "[&#x9B;2J\u{202E}]")),
    ];
    insta::assert_snapshot!(
        showing(&Docx::new(&body.concat()).with("header", "<p>[Top]</p>").with("footer", "<p/>"), (42, 26)).screen()
    );
}

#[test]
fn with_colour_changes_are_underlined_and_struck_and_styles_are_inherited() {
    let styles = r#"<style styleId="A"><rPr><b/></rPr></style><style styleId="B"><basedOn val="A"/><rPr><i/></rPr></style><style type="character" styleId="C"><rPr><i/></rPr></style>"#;
    let body = r#"<p><pPr><pStyle val="B"/></pPr>[both]<r><rPr><rStyle val="C"/></rPr><t>toggled</t></r></p><p><ins A>[added]</ins><del B>[-struck]</del><r><rPr><vanish/></rPr><t>hidden</t></r></p>"#;
    let mut driver =
        Driver::new(Docx::new(body).with("styles", styles).bytes(), (60, 20), &[("TERM", "xterm-256color")]).unwrap();
    let modifiers = ["both", "toggled", "added", "struck", "hidden"].map(|text| driver.cell(text).modifier);
    assert_eq!(
        modifiers,
        [
            Modifier::BOLD | Modifier::ITALIC,
            Modifier::BOLD,
            Modifier::UNDERLINED,
            Modifier::DIM | Modifier::CROSSED_OUT,
            Modifier::DIM
        ]
    );
    assert_ne!(driver.cell("added").fg, driver.cell("struck").fg);
}

#[test]
fn each_kind_of_terminal_gets_what_it_can_show() {
    let on = |environment: &[(&str, &str)]| {
        let mut driver = Driver::new(DEMO.to_vec(), (100, 40), environment).unwrap();
        driver.press(":go 2.1<enter>");
        driver
    };
    assert_eq!(on(&[("COLORTERM", "truecolor")]).cell("fifteen→sixty").fg, Color::Rgb(0xAF, 0x5F, 0xAF));
    assert_eq!(on(&[("TERM", "tmux-256color")]).cell("fifteen→sixty").fg, Color::Indexed(133));
    assert_eq!(on(&[("TERM", "xterm")]).cell("fifteen→sixty").fg, Color::Magenta);
    assert!(on(PLAIN).draw().content.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)));
    on(&[("TERM", "linux")]).shows("[-fifteen-]{+sixty+}");
    let ascii = on(&[("LC_ALL", "C")]).press("}").screen();
    assert!(ascii.replace(['°', '£'], "").is_ascii(), "{ascii}");
}

#[test]
fn nothing_unseen_is_decided() {
    demo((80, 24))
        .press("a")
        .shows("change 1 of 16")
        .press("a")
        .shows("change 1 of 15")
        .shows("Accepted Seller's insertion in 1.1(b) · u to undo");
}

#[test]
fn a_filter_is_decided_after_a_count_and_undone_in_one_step() {
    let mut driver = demo((100, 30));
    driver
        .press("ffA")
        .shows("Accept 2 changes in the filter (formatting)?")
        .press("y")
        .shows("Nothing matches")
        .press("fx")
        .shows("14 changes");
    driver
        .press("u")
        .shows("16 changes")
        .press("f1")
        .shows("of 2 (filtered from 16)")
        .press("fxftsixty<enter>")
        .shows("of 3 (");
    driver.press("fx:go 5.1<enter>fs").shows("3 changes in the filter (this section)").press("fx");
    driver.app.answer(&overlays::Asking::Since, "2026-03-03");
    driver.shows("4 changes in the filter (since 2026-03-03)");
}

#[test]
fn a_selection_is_decided_and_so_is_half_a_replacement() {
    demo((100, 30)).press(":go 1.1(b)<enter>VjjjR").shows("Reject 2 changes in the selection?");
    demo((100, 30)).press("]]sr").shows("Rejected Seller's deletion").shows("to 4 °C{+5");
}

#[test]
fn a_row_says_what_is_left_of_a_replacement() {
    let mut driver = showing(&Docx::new("<p>[Pay in ]<del A>[-ten]</del><ins A>[five]</ins>[ days]</p>"), (120, 30));
    driver.press("]").shows("ten → five").press("ssr").shows("− ten");
}

#[test]
fn the_views_have_their_own_labels() {
    let mut driver = demo((100, 40));
    driver
        .press(":go 4.1<enter>m")
        .shows("4.2  Subject to")
        .shows("within thirty days")
        .press("m")
        .shows("4.3  Subject to")
        .shows("within sixty days");
}

#[test]
fn references_and_notes_are_followed_and_a_clause_says_what_refers_to_it() {
    let mut driver = demo((100, 40));
    driver
        .press("/clause 2.1<enter>w<enter>")
        .shows("At 2.1")
        .shows("Referred to in 5.1")
        .press("<ctrl-o>")
        .shows("REF field · current");
    driver.press("/[^2]<enter>").shows("Footnote 2 A year runs").press("<enter>").shows("At footnote 2");
    driver
        .press("/Consumer<enter>")
        .shows("Link to https://example.org/consumer-prices")
        .shows("Tooltip The index")
        .press("<enter>")
        .shows("never opens a link");
}

#[test]
fn a_refused_edit_keeps_what_was_typed() {
    let mut driver = showing(&Docx::new("<p>[see ]{REF m|7.2}</p>"), (80, 24));
    driver.press("e<end><backspace>3<enter>").shows("through the middle of a field").shows("see [-7.2-]7.3");
    driver.press("<backspace>2 now<enter>").shows("7.2{+ now+}");
}

#[test]
fn threads_are_answered_resolved_filtered_and_deleted() {
    let mut driver = demo((110, 40));
    driver
        .press("3c")
        .shows("Reply to Counsel's comment on 2.1, as Reviewer")
        .press("Yes<ctrl-j>indeed<enter>")
        .shows("↳ Reviewer");
    driver
        .press("e!<enter>")
        .shows("indeed!")
        .press("x")
        .shows("2 open comments")
        .press("fr")
        .shows("Comments  resolved")
        .press("d")
        .shows("Deleted");
}

#[test]
fn the_name_is_shown_before_the_first_deletion() {
    demo((80, 24))
        .press(":go 1.2<enter>D")
        .shows("Suggest this deletion as Reviewer?")
        .press("y")
        .shows("[-Headings are")
        .press(":go 2.3<enter>D")
        .shows("Suggested a deletion in 2.3");
}

#[test]
fn forms_are_filled_and_prompted_fields_ask() {
    let mut driver = demo((100, 40));
    driver
        .press("/☐<enter>")
        .shows("Help Tick once")
        .press("e")
        .shows("☒ The Seller")
        .press("/and Wales<enter>e2")
        .shows("law of Scotland");
    showing(&Docx::new("<p>{MERGEFIELD City|«City»}</p>"), (80, 24)).press("=Leeds<enter>").shows("1   Leeds");
}

#[test]
fn protection_is_shown_and_the_hints_offer_only_what_it_allows() {
    let body = r#"<p><ins A>[new]</ins></p><p><permStart id="1" ed="Seller"/>[theirs]<permEnd id="1"/><proofErr type="spellStart"/>[teh]<proofErr type="spellEnd"/></p>"#;
    let mut driver = showing(&Docx::new(body).with("settings", r#"<documentProtection edit="comments"/>"#), (100, 24));
    assert!(!driver.press("]").shows("protected: comments only").screen().contains("a accept"));
    driver
        .press("a")
        .shows("comment; :ignore-protection overrides")
        .press("5")
        .shows("editable by Seller")
        .shows("⟦theirs⟧")
        .press(":ignore-protection<enter>1[a")
        .shows("Accepted");
    assert!(driver.press(":proofing<enter>").cell("teh").modifier.contains(Modifier::UNDERLINED));
}

#[test]
fn help_is_searchable_commands_complete_and_empty_panes_say_why() {
    let mut driver = demo((80, 24));
    assert!(!driver.press("?stale").shows("Update every stale field").screen().contains("Undo"));
    driver
        .press("<esc>:upd")
        .shows("Update the field, or mend")
        .press("<down><enter>")
        .shows("7.3: typed Clauses 4.4 → 4.3")
        .press("y");
    assert!(!driver.screen().contains("stale"));
    driver.press(":acept<enter>").shows("did you mean `accept`?");
    showing(&Docx::new(""), (100, 40))
        .press("2")
        .shows("No tracked changes")
        .shows("There is no text")
        .press("3")
        .shows("No comments; c adds one");
}

#[test]
fn a_line_does_not_end_in_an_opening_bracket() {
    let docx = Docx::new("<p>[Notice is due within ]<del A>[-thirty]</del>[ days]</p>");
    for width in 24..44 {
        showing(&docx, (width, 24)).shows("[-thirty");
    }
}

#[test]
fn a_replacement_by_the_same_words_says_so() {
    let docx = Docx::new("<p><del A>[-Section 2]</del><ins A>[Section\u{a0}2]</ins></p>");
    showing(&docx, (124, 24)).shows("same words: Section 2");
}

#[test]
fn a_short_clause_with_an_outline_level_is_not_a_heading() {
    let clause = |level: u32, text: &str| {
        docx::item(1, level, text).replace("</pPr>", &format!(r#"<outlineLvl val="{level}"/></pPr>"#))
    };
    let body = clause(0, "[Payment]") + &clause(1, "[Fees are due monthly.]") + &clause(0, "[Term]");
    let mut driver = showing(&Docx::new(&body).with("numbering", docx::CLAUSES), (100, 24));
    let bold = ["Payment", "Fees", "Term"].map(|text| driver.cell(text).modifier.contains(Modifier::BOLD));
    assert_eq!(bold, [true, false, true]);
}

#[test]
fn the_key_reference_is_the_keymap() {
    let (keymap, mut reference) = (Keymap::default(), String::new());
    for group in ACTIONS.chunk_by(|one, next| one.group == next.group) {
        reference += &format!("\n## {}\n\n| Keys | Command | Action |\n|---|---|---|\n", group[0].group);
        for row in group {
            let keys: Vec<String> = keymap.keys(row.action).map(|key| format!("`{key}`")).collect();
            reference += &format!("| {} | `:{}` | {} |\n", keys.join(" "), row.name, row.meaning);
        }
    }
    let manual = include_str!("../../docs/keys.md");
    let tables = &manual[manual.find("\n## ").unwrap()..];
    assert!(tables == reference, "docs/keys.md must end with:\n{reference}");
}

#[test]
fn a_panic_gives_the_terminal_back() {
    if std::env::var_os("PANIC_ON_SCREEN").is_some() {
        std::mem::forget(terminal::Screen::take(true).unwrap());
        panic!("on purpose");
    }
    let mut command = portable_pty::CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_gives_the_terminal_back", "--nocapture"]);
    command.env("PANIC_ON_SCREEN", "1");
    let mut terminal = crate::testing::pty::Terminal::start(command, 80, 100);
    assert_ne!(terminal.end(), 0);
    assert!(
        terminal.output.windows(8).any(|bytes| bytes == b"\x1b[?1049h") && !terminal.parser.screen().alternate_screen()
    );
    assert!(terminal.text().contains("on purpose"), "the message is on the normal screen");
}

#[test]
fn a_deep_clause_keeps_sixty_columns_and_empty_paragraphs_take_one_row() {
    let deep = docx::item(1, 2, &format!("[{}]", "word ".repeat(40))).replace("</pPr>", r#"<ind left="5000"/></pPr>"#);
    let hebrew = "<p><pPr><bidi/></pPr>[שלום]</p>";
    let mut driver =
        showing(&Docx::new(&format!("{deep}<p/><p/><p/><p/>{hebrew}")).with("numbering", docx::CLAUSES), (80, 24));
    driver.shows(&"word ".repeat(12));
    insta::assert_snapshot!(driver.screen());
}

#[test]
fn old_and_new_words_do_not_run_together_in_colour() {
    let docx = Docx::new("<p><del A>[-30]</del><ins A>[45]</ins></p>");
    Driver::new(docx.bytes(), (80, 24), &[("TERM", "xterm-256color")]).unwrap().shows("30→45");
}

#[test]
fn the_outline_folds_and_counts() {
    let mut driver = demo((130, 40));
    driver.press("5").shows("▌2");
    let headings = |driver: &mut Driver| driver.app.items(state::Pane::Outline).len();
    let all = headings(&mut driver);
    let folded = (0..all).map(|_| headings(driver.press("hj"))).min().unwrap();
    assert!(folded < all);
}

#[test]
fn replacing_goes_one_by_one_and_a_dot_repeats() {
    let mut driver = showing(&Docx::new("<p>[a fee, a fee]</p><p>[b]</p><p>[c]</p>"), (80, 24));
    driver.press("Sfee<enter>fees<enter>").shows("2 times").press("ony").shows("a fee, a [-fee-]{+fees+}");
    driver.press("gjcWhy?<enter>j.");
    assert_eq!(driver.app.review().comments().len(), 2);
}

#[test]
fn check_is_a_list_that_fixes() {
    let mut driver = showing(&Docx::new("<p>[Pay]<r><rPr><vanish/></rPr><t>less</t></r></p>"), (80, 24));
    driver.press(":check<enter>").shows("Hidden text").press("f").shows("Ready to send");
}

#[test]
fn an_audit_lists_wording_before_formatting_and_names_a_lone_space() {
    let sent = Docx::new("<p>[Notices go by post.]</p><p>[Pay in ten days.]</p><p>[Fees are  fixed.]</p>");
    let returned = Docx::new(
        "<p><r><rPr><b/></rPr><t>Notices go by post.</t></r></p><p>[Pay in sixty days.]</p><p>[Fees are fixed. ]</p>",
    );
    let [theirs, ours] = [&returned, &sent].map(|docx| Review::from_bytes(docx.bytes()).unwrap());
    let audit = theirs.audit(ours).unwrap();
    let mut driver = showing(&returned, (80, 24));
    driver.app.session = Session::start(audit.marked.unwrap(), None, false);
    driver.app.audit = Some(audit.findings);
    let screen = driver.press(":audit<enter>").shows("1 formatting change").shows("Insertion: (space)").screen();
    assert!(screen.find("ten → sixty").unwrap() < screen.find("Formatted without tracking").unwrap(), "{screen}");
}
