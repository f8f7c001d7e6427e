//! Seeded mutation fuzzing of each reader, and of the keyboard.
//!
//! `cargo test` runs a few cases of each. `FUZZ_SECONDS=600 cargo test --profile fuzz --lib fuzz -- --nocapture` runs
//! each for ten minutes, and `FUZZ_SEED` names the first case, so that a finding can be run alone.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::DEMO;
use super::dice::{Dice, fuzz};
use super::docx::{Docx, NAMESPACES};
use crate::session::Session;
use crate::tui::Action;
use crate::tui::tests::Driver;
use crate::{Command, Decision, Review, View};

fn listings(review: &Review) -> String {
    format!(
        "{:?}{:?}{:?}{:?}",
        [View::Markup, View::Final, View::Original].map(|view| review.paragraphs(view)),
        review.revisions(),
        review.comments(),
        review.fields()
    )
}

/// Whatever opens must list, draw, take commands, save to something that opens, and undo to what it was.
fn exercise(bytes: Vec<u8>, dice: &mut Dice) {
    let Ok(mut driver) = Driver::new(bytes.clone(), (20 + dice.below(100) as u16, 60), &[]) else { return };
    driver.app.session.review.document.compact();
    for action in [
        Action::Next,
        Action::Accept,
        Action::NextThread,
        Action::NextFault,
        Action::Next,
        Action::Reject,
        Action::Outline,
        Action::CycleView,
        Action::PageDown,
    ] {
        driver.app.act(action);
        driver.draw();
    }
    let review = &mut driver.app.session.review;
    review.check();
    review.notes();
    review.references();
    let paragraph = dice.below(review.index().numbered) + 1;
    let commands = [
        review.select(paragraph, None).ok().map(|on| Command::AddComment { on, text: "x".into() }),
        review.comments().pop().map(|comment| Command::Reply { id: comment.id, text: "y".into() }),
        review
            .editable_text(paragraph - 1)
            .ok()
            .map(|text| Command::Suggest { paragraph, text: text.replacen(' ', " z ", 1) + "!" }),
        Some(Command::UpdateFields { fields: Vec::new(), values: Default::default() }),
        Some(Command::MendReferences(None)),
        Some(Command::Replace { find: "w1".into(), with: "x".into(), regex: false, within: None }),
        Some(Command::Clean { what: <crate::Residue as clap::ValueEnum>::value_variants().into(), comments_by: None }),
        Some(Command::DecideAll(dice.pick(&[Decision::Accept, Decision::Reject]))),
    ];
    commands.into_iter().flatten().for_each(|command| drop(review.apply(command)));
    listings(review);
    if let Ok(saved) = review.to_bytes() {
        Review::from_bytes(saved).unwrap();
    }
    while review.undo().is_some() {}
    assert!(review.to_bytes().unwrap() == bytes);
}

#[test]
fn package() {
    fuzz("package", 150, |dice| {
        let mut docx = dice.document();
        if dice.below(2) == 0 {
            let part = dice.word("_rels/.rels word/_rels/document.xml.rels [Content_Types].xml");
            docx = docx.edit(part, |xml| dice.spoil_xml(&xml));
        }
        let mut bytes = docx.bytes();
        // The directory is at the end, and is where damage gets past the checksums.
        let mut directory = bytes.split_off(bytes.len().saturating_sub(dice.pick(&[0, 100, 700, 9999])));
        dice.spoil_bytes(&mut directory);
        exercise([bytes, directory].concat(), dice);
    });
}

#[test]
fn tree() {
    fuzz("tree", 100, |dice| {
        let mut docx = dice.document();
        let part = format!("word/{}.xml", dice.word("document document document numbering styles comments footnotes"));
        docx = docx.edit(&part, |xml| dice.spoil_xml(&xml));
        if dice.below(5) == 0 {
            docx.parts.get_mut(&part).into_iter().for_each(|bytes| dice.spoil_bytes(bytes));
        }
        if let Ok(tree) = crate::xml::Tree::parse(docx.parts[&part].clone(), crate::xml::Extent::Whole) {
            assert!(tree.to_bytes() == docx.parts[&part]);
        }
        exercise(docx.bytes(), dice);
    });
}

#[test]
fn wording() {
    const WORDS: &str = r#"Section Sections clause Article Schedule § art. 1 2 1.1 1.01 5A IV A Fourth 99999999999 (a) (i) (B) ( ) [ ] , . - – : and through of this the Act above definition “ ” " „ « » Goods means meaning é 語"#;
    fuzz("wording", 150, |dice| {
        let mut line = |_| {
            let words: String =
                (0..dice.below(12)).map(|_| [dice.word(WORDS), dice.pick(&["", " ", " ", " "])].concat()).collect();
            let text = format!(r#"<r><t xml:space="preserve">{words}</t></r>"#);
            let text = [format!("<ins A>{text}</ins>"), text.clone(), text][dice.below(3)].clone();
            let paragraph = if dice.below(2) == 0 {
                super::docx::item(1, dice.below(3) as u32, &text)
            } else {
                format!("<p>{text}</p>")
            };
            paragraph.replace("</pPr>", dice.pick(&["</pPr>", "</pPr>", "<rPr><del A/></rPr></pPr>"]))
        };
        let bytes = Docx::new(&(0..8).map(&mut line).collect::<String>().replace('[', "&#91;").replace(']', "&#93;"))
            .with("numbering", super::docx::CLAUSES)
            .bytes();
        Review::from_bytes(bytes.clone())
            .unwrap()
            .addressed(&(0..3).map(|_| dice.word(WORDS)).collect::<Vec<_>>().join(" "));
        exercise(bytes, dice);
    });
}

#[test]
fn pairs() {
    fuzz("pairs", 60, |dice| {
        let old = dice.document();
        let new = Docx::read(&old.bytes()).edit("word/document.xml", |xml| dice.spoil_xml(&xml));
        let both = || Review::from_bytes(old.bytes()).ok().zip(Review::from_bytes(new.bytes()).ok());
        let made = [
            both().and_then(|(old, new)| new.compare(old, &Default::default()).ok()).map(|redline| redline.review),
            both().and_then(|(old, new)| new.audit(old).ok()?.marked.ok()),
            both().and_then(|(old, new)| old.combine(vec![new]).ok()).map(|combined| combined.review),
        ];
        made.iter()
            .flatten()
            .filter_map(|review| review.to_bytes().ok())
            .for_each(|bytes| drop(Review::from_bytes(bytes).unwrap()));
    });
}

#[test]
fn field_codes() {
    const TYPES: &str = "= = = EQ AUTONUMOUT ADDIN IF REF SEQ SET QUOTE SYMBOL TOC STYLEREF LISTNUM NOTEREF COMPARE INFO ASK DOCPROPERTY TC HYPERLINK PAGEREF m é";
    const TOKENS: &str = r#"m n 1 0 .5 79228162514264337593543950335 0.0000000000000000000000000001 ( ) ( , : + - * / ^ % = &lt;&gt; " " “ \ \\ SUM( MOD( ROUND( DEFINED( AVERAGE(
        ABOVE LEFT A1 B2 A:A 1:1 \r \w \p \s \o \t \b \c \a \l \f \j \* \# \@ Roman CardText é 語 $ 1-9 ? &#0; &#19; &#21; NEST NEST"#;
    fn field(dice: &mut Dice, depth: u8) -> String {
        let kind = dice.word(TYPES);
        let mut token = |_| match (dice.word(TOKENS), dice.pick(&["", " ", " "])) {
            ("NEST", space) if depth < 3 => format!("{space}{}", field(dice, depth + 1)),
            (token, space) => format!("{space}{token}"),
        };
        let tokens: String = (0..7).map(&mut token).collect::<Vec<_>>()[..dice.below(8)].concat();
        format!("{{{kind} {tokens}{}}}", dice.pick(&["", "|", "|1", "|a b"]))
    }
    fuzz("field codes", 200, |dice| {
        let [a, b, c, d] = [(); 4].map(|()| field(dice, 0));
        let cells = super::docx::table(&[&[&super::docx::bookmark("m", &a), &b], &["[2]", &c]]);
        exercise(
            Docx::new(&(cells + &super::docx::item(1, 1, &super::docx::bookmark("n", &d))))
                .with("numbering", super::docx::CLAUSES)
                .bytes(),
            dice,
        );
    });
}

/// Date and number pictures, and the markup around pictures of the other kind.
#[test]
fn pictures() {
    const VALUES: &str = "0 -1 0.005 999.995 -79228162514264337593543950335 0.0000000000000000000000000001 (5) $1,000 5% 0001-01-01 9999-12-31T23:59:59 -009999-01-01 2024-02-29 1868-01-01 0700-03-21";
    const ITEMS: &str = "0 # x . , ; ; - + ' ` $ d dd dddd M MMMM yy yyyy h H m s am/pm a/p A/P aaa A b bb bbbb B e E g G n O w W ว ววว ด ดดด ปป é 語";
    fuzz("pictures", 300, |dice| {
        let field = |dice: &mut Dice| {
            let picture: String = (0..dice.below(12)).map(|_| dice.word(ITEMS)).collect();
            let (language, more) = (
                dice.word("en-US ja-JP zh-TW ko-KR th he-IL ar hi x-none - é語"),
                dice.word(r"\h \s \*Roman \*DollarText \*BAHTTEXT \*HEBREW1 \*OrdText \*DBNUM3 \*hindicardtext \!"),
            );
            format!(
                r#"{{<r><rPr><lang val="{language}"/></rPr><instrText>QUOTE "{}" \{} "{picture}" {more}</instrText></r>|}}"#,
                dice.word(VALUES),
                dice.word("# @")
            )
        };
        let graphic = format!(
            r#"<w:r{NAMESPACES}><w:drawing><wp:inline><wp:docPr descr="a&#10;b" title="c"/><wp:blip r:embed="x"/><w:txbxContent><w:p/></w:txbxContent></wp:inline></w:drawing><w:sym w:font="Wingdings" w:char="F0FC"/></w:r>"#
        );
        let (graphic, fields) = (dice.spoil_xml(&graphic), (0..10).map(|_| field(dice)).collect::<String>());
        exercise(
            Docx::new(&format!("<p>{fields}</p>"))
                .edit("word/document.xml", |xml| xml.replacen("</w:p>", &format!("{graphic}</w:p>"), 1))
                .bytes(),
            dice,
        );
    });
}

#[test]
fn journal() {
    fuzz("journal", 40, |dice| {
        let folder = tempfile::tempdir().unwrap();
        let (file, journals) = (folder.path().join("a.docx"), folder.path().join("journals"));
        std::fs::write(&file, dice.document().bytes()).unwrap();
        let start = || Session::start(Review::open(&file).unwrap(), Some(journals.clone()), false);
        let mut session = start();
        for _ in 0..6 {
            let (review, paragraph) = (&session.review, dice.below(6) + 1);
            let commands = [
                review
                    .revisions()
                    .pop()
                    .map(|change| Command::Decide { decision: Decision::Reject, changes: vec![change.id] }),
                review.select(paragraph, None).ok().map(|on| Command::AddComment { on, text: "é".into() }),
                review.select(paragraph, None).ok().map(Command::SuggestDeletion),
                Some(Command::SuggestParagraph { after: paragraph, text: "more".into() }),
                Some(Command::UpdateFields { fields: vec![paragraph], values: Default::default() }),
                None,
            ];
            match dice.pick(&commands) {
                Some(command) => drop(session.apply(command)),
                None => drop(if dice.below(2) == 0 { session.undo() } else { session.redo() }),
            }
        }
        let (wanted, spoilt) = (session.review.to_bytes().unwrap(), dice.below(4) > 0);
        drop(session);
        for path in std::fs::read_dir(&journals).unwrap().map(|entry| entry.unwrap().path()).filter(|_| spoilt) {
            let mut bytes = std::fs::read(&path).unwrap();
            match dice.below(2) {
                0 => dice.spoil_bytes(&mut bytes),
                _ => bytes
                    .iter_mut()
                    .filter(|byte| byte.is_ascii_digit())
                    .skip(20 + dice.below(40))
                    .step_by(7)
                    .for_each(|digit| *digit = b'0' + dice.below(10) as u8),
            }
            std::fs::write(path, bytes).unwrap();
        }
        let mut session = start();
        let recovered = session.recovery().is_none() || session.recover().is_ok();
        assert!(spoilt || recovered && session.review.to_bytes().unwrap() == wanted);
        Review::from_bytes(session.review.to_bytes().unwrap()).unwrap();
    });
}

#[test]
fn keys() {
    use KeyCode::{BackTab, Backspace, Down, End, Enter, Esc, PageDown, PageUp, Tab, Up};
    fuzz("keys", 30, |dice| {
        let size = |dice: &mut Dice| {
            let most = dice.pick(&[(3, 3), (30, 14), (100, 30), (220, 60)]);
            (1 + dice.below(most.0) as u16, 1 + dice.below(most.1) as u16)
        };
        let environment = dice.pick(&[("NO_COLOR", "1"), ("COLORTERM", "truecolor"), ("LANG", "C")]);
        let mut driver = Driver::new(dice.document().bytes(), size(dice), &[environment]).unwrap();
        for _ in 0..80 {
            let letters: Vec<char> = "]]][aarrARyysufmcCxedDo}{=U)(/nNijjkhlwb0$gGvV12345z?:q 語é".chars().collect();
            let (column, row) = (dice.below(driver.size.0.into()) as u16, dice.below(driver.size.1.into()) as u16);
            let mouse = [
                MouseEventKind::Down(MouseButton::Left),
                MouseEventKind::Drag(MouseButton::Left),
                MouseEventKind::ScrollDown,
                MouseEventKind::ScrollUp,
            ];
            let event = match dice.below(20) {
                0..=3 => Event::Key(
                    dice.pick(&[
                        Enter, Enter, Enter, Esc, Esc, Tab, BackTab, Backspace, Up, Down, PageDown, PageUp, End,
                    ])
                    .into(),
                ),
                4 => Event::Key(KeyEvent::new(
                    KeyCode::Char(dice.pick(&['r', 'o', 'd', 'u', 'j', 'w'])),
                    KeyModifiers::CONTROL,
                )),
                5 => Event::Mouse(MouseEvent { kind: dice.pick(&mouse), column, row, modifiers: KeyModifiers::NONE }),
                6 => Event::Paste(dice.pick(&["a\r\nb", "\x1b[2J", "👩‍👩‍👧\t\u{202E}"]).to_owned()),
                7 => {
                    driver.size = size(dice);
                    Event::Resize(driver.size.0, driver.size.1)
                }
                _ => Event::Key(KeyCode::Char(dice.pick(&letters)).into()),
            };
            driver.handle_without_saving(event);
            if dice.below(3) > 0 {
                assert!(driver.draw().content.iter().all(|cell| !cell.symbol().contains(crate::words::is_control)));
            }
        }
        // Previews and undos must have left no trace in what is derived.
        let review = driver.app.review();
        let mut fresh = Review::from_bytes(review.to_bytes().unwrap()).unwrap();
        fresh.set_author(review.author());
        assert!(listings(review) == listings(&fresh));
    });
}

#[test]
fn actions() {
    const KINDS: &str = "accept reject suggest suggest suggest comment reply resolve replace mend-references";
    const FLAGS: &str = "delete add split join promote demote add-row delete-row regex";
    const KEYS: &str = "id quote text text reason find with format style footnote move-after cross-reference";
    const VALUES: &str = r"1 2.1 2.2(c) 7 the Goods Seller bold Title ( $9 ^ .* é \t \n \u0000";
    fuzz("actions", 60, |dice| {
        let mut review = Review::from_bytes(DEMO.to_vec()).unwrap();
        let line = |_| {
            let (kind, number) = (dice.word(KINDS), dice.below(75));
            let mut line = format!(r#"{{"action": "{kind}", "paragraph": {number}"#);
            for _ in 0..dice.below(3) {
                line += &match dice.below(2) {
                    0 => format!(r#", "{}": true"#, dice.word(FLAGS)),
                    _ => format!(r#", "{}": "{}""#, dice.word(KEYS), dice.word(VALUES)),
                };
            }
            let mut bytes = (line + "}").into_bytes();
            if dice.below(8) == 0 {
                dice.spoil_bytes(&mut bytes);
            }
            crate::cli::script::read(&review, &String::from_utf8_lossy(&bytes)).ok()
        };
        for step in (0..60).filter_map(line).collect::<Vec<_>>() {
            drop(step(&review).and_then(|command| review.apply(command)));
        }
        Review::from_bytes(review.to_bytes().unwrap()).unwrap();
        while review.undo().is_some() {}
        assert!(review.to_bytes().unwrap() == DEMO);
    });
}

#[test]
fn bindings() {
    const STEPS: &str =
        "/d:deal /d:deal[1] /d:value /d:value[2] /@unit /text() // / [0] [99999999999999999999] [ ] : é * ..";
    const KINDS: &str = "<text/> <date/> <comboBox/> <dropDownList/> <picture/> <showingPlcHdr/>";
    fuzz("bindings", 100, |dice| {
        let control = |_| {
            let noise: String = (0..dice.below(4)).map(|_| dice.word(STEPS)).collect();
            let path = [dice.pick(&["", "/d:deal[1]/d:value[1]"]), &noise].concat();
            let (prefixes, kind) =
                (dice.pick(&["xmlns:d='urn:deal'", "xmlns:d='urn:deal'", "xmlns:d='", "="]), dice.word(KINDS));
            format!(
                r#"<p><sdt><sdtPr><dataBinding prefixMappings="{prefixes}" xpath="{path}" storeItemID="{{A1}}"/>{kind}</sdtPr><sdtContent><del A>[-1]</del><ins A>[9]</ins></sdtContent></sdt></p>"#
            )
        };
        let body: String = (0..3).map(control).collect();
        let store = r#"<deal xmlns="urn:deal"><value unit="EUR">9</value><value/></deal>"#;
        let docx = Docx::new(&body)
            .raw("customXml/item1.xml", if dice.below(3) == 0 { dice.spoil_xml(store) } else { store.into() })
            .raw("customXml/itemProps1.xml", r#"<ds:datastoreItem xmlns:ds="urn:ds" ds:itemID="{A1}"/>"#)
            .raw("customXml/_rels/item1.xml.rels", Docx::new("").text("word/_rels/document.xml.rels"))
            .link("customXml/_rels/item1.xml.rels", "customXmlProps", "itemProps1.xml")
            .link("word/_rels/document.xml.rels", "customXml", "../customXml/item1.xml");
        exercise(docx.bytes(), dice);
    });
}
