//! After any command, undo or preview, every derived layer is as a fresh read gives it, and so is the screen.

use super::dice::{Dice, fuzz};
use super::docx::{CLAUSES, Docx, bookmark, commented};
use crate::document::Place;
use crate::review::Effort;
use crate::tui::Action;
use crate::tui::tests::Driver;
use crate::{Command, Decision, Emphasis, Restructuring, Review, Selection};

const PHRASES: &str = "see Section 1|under Section 2.1|Sections 1.1 and 1.2|clause 3(a)|(b) above|Section 1.2(b)|Section 4|\
    Section 3 of the Act|Schedule 1|paragraph 2 of Schedule 1|(a) of the definition of Goods|(i) this and (ii) that|\
    the Goods|a Price|(the “Price”)|more words|other words";
const OPENINGS: &str = "“Goods” means things|“Price” means money|Schedule 1|Schedule 2|1. Typed|2. Typed|(a) typed|(b) typed|\
    Article II|IN WITNESS";
const FIELDS: &str = r"REF m1 \r|REF m2 \w|REF m3|REF m4 \r \p|REF m5 \n|PAGEREF m2|SEQ n|SEQ n \s 1|NOTEREF m3|STYLEREF H \n|SECTION|AUTONUM";

/// A contract in which most changes are whole clauses.
fn contract(dice: &mut Dice) -> Docx {
    let (mut marks, mut notes, mut comments) = (0, String::new(), String::new());
    let any = |dice: &mut Dice, all: &'static str| dice.pick(&all.split('|').collect::<Vec<_>>());
    let mut paragraph = |dice: &mut Dice, id: usize| {
        let (tracking, kind) = (dice.pick(&["", "", "", "ins", "del"]), dice.below(9));
        let text = |words: &str| format!("[{}{words} ]", if tracking == "del" { "-" } else { "" });
        let mut content = text(if kind > 6 { any(dice, OPENINGS) } else { "Words" });
        for _ in 0..dice.below(4) {
            content += &match dice.below(40) {
                0..=7 => format!("{{{}|{}}}", any(dice, FIELDS), text(dice.word("1 1.1 2 (a)"))),
                8 => format!("{{{}|}}", any(dice, "LISTNUM|SET m3 7|TC Entry")),
                9 | 10 if !notes.contains(&format!(r#""{id}""#)) => {
                    notes += &format!(r#"<footnote id="{id}"><p>[{}]</p></footnote>"#, any(dice, PHRASES));
                    format!(r#"<r><footnoteReference id="{id}"/></r>"#)
                }
                11 if !comments.contains(&format!(r#""{id}""#)) => {
                    comments += &format!(r#"<comment id="{id}" Counsel><p>[Why?]</p></comment>"#);
                    commented(id as u32, &text("this"))
                }
                12..=14 if tracking.is_empty() => {
                    format!("<del A>[-{} ]</del><ins A>[{} ]</ins>", any(dice, PHRASES), any(dice, PHRASES))
                }
                _ => text(any(dice, PHRASES)),
            };
        }
        content = if tracking.is_empty() { content } else { format!("<{tracking} A>{content}</{tracking}>") };
        if dice.below(3) == 0 {
            marks += 1;
            content = bookmark(&format!("m{marks}"), &content);
        }
        let list = format!(
            r#"<numPr><ilvl val="{}"/><numId val="{}"/></numPr>"#,
            dice.pick(&[0, 1, 1, 2, 2]),
            dice.pick(&[1, 1, 1, 1, 2, 3])
        );
        let (style, list) =
            (if dice.below(4) == 0 { r#"<pStyle val="H"/>"# } else { "" }, if kind < 6 { &list } else { "" });
        let mark = if tracking.is_empty() { String::new() } else { format!("<rPr><{tracking} A/></rPr>") };
        format!("<p><pPr>{style}{list}{mark}</pPr>{content}</p>")
    };
    let line = |n: usize| format!(r#"<hyperlink anchor="m{n}">[{n}. Words]</hyperlink>"#);
    let mut body = match dice.below(2) {
        0 => format!(r"<p>{{TOC \o \h|{}</p><p>{}</p><p>}}</p>", line(1), line(2)),
        _ => String::new(),
    };
    for id in 1..dice.below(40) {
        body += &match dice.below(14) {
            0 => {
                let row = |n: usize| {
                    let marker = dice.pick(&["", "<trPr><ins A/></trPr>", "<trPr><del A/></trPr>"]);
                    format!("<tr>{marker}<tc>{}</tc></tr>", paragraph(dice, id * 100 + n))
                };
                format!("<tbl>{}</tbl>", (0..4).map(row).collect::<String>())
            }
            _ => paragraph(dice, id),
        };
    }
    let others =
        r#"<num numId="2"><abstractNumId val="0"/><lvlOverride ilvl="0"><startOverride val="1"/></lvlOverride></num>"#;
    let second = CLAUSES.replace(r#""0">"#, r#""1">"#).replace(
        r#"ilvl="1"><start val="1"/><numFmt val="decimal"/><lvlText val="%1."/>"#,
        r#"ilvl="0"><start val="1"/><numFmt val="decimal"/><lvlText val="%1."/>"#,
    );
    let second = second
        .replace(r#"numId="1"><abstractNumId val="0""#, r#"numId="3"><abstractNumId val="1""#)
        .replace(r#"lowerLetter"/>"#, r#"lowerLetter"/><lvlRestart val="0"/>"#);
    Docx::new(&(body + "<p>[End]</p><sectPr/>"))
        .with("numbering", &[CLAUSES, others, &second].concat())
        .with(
            "styles",
            r#"<style type="paragraph" styleId="H"><name val="heading 1"/><pPr><outlineLvl val="0"/></pPr></style>"#,
        )
        .with("footnotes", &notes)
        .with("comments", &comments)
}

/// A paragraph that is long enough to be read in legs.
fn long_paragraph(dice: &mut Dice) -> Docx {
    let run = |n: usize| match dice.below(12) {
        0 => format!("<ins A>[new {n} ]</ins>"),
        1 => format!("<del A>[-old {n} ]</del>"),
        2 if n.is_multiple_of(9) => format!("{{REF m1|[{n}]}}"),
        _ => format!("[{}w{n} ]", "and so on ".repeat(7)),
    };
    let (runs, mark) = ((0..800).map(run).collect::<String>(), dice.pick(&["", "<pPr><rPr><ins A/></rPr></pPr>"]));
    Docx::new(&format!("<p>{mark}{runs}</p><p>{}</p>", bookmark("m1", "[End]")))
}

/// Any command, which may well be refused.
fn command(review: &Review, dice: &mut Dice) -> Option<Command> {
    let [n, other] = [(); 2].map(|()| dice.below(review.index().numbered));
    let (number, whole) = (n + 1, Selection::new(review.page().whole(n)));
    let text = review.editable_text(n).unwrap_or_default();
    let word = review
        .select(
            number,
            text.split(' ')
                .filter(|word| text.len() < 1000 || word.starts_with('w'))
                .nth(dice.below(4.max(text.len() / 100))),
        )
        .unwrap_or(whole);
    let phrase = dice.pick(&PHRASES.split('|').chain(OPENINGS.split('|')).collect::<Vec<_>>()).to_owned();
    let change = review.changes().ids().into_iter().nth(dice.below(review.changes().list.len()));
    let comment =
        review.threads().comments.get(dice.below(review.threads().comments.len())).map(|comment| comment.id.clone());
    let decision = dice.pick(&[Decision::Accept, Decision::Reject]);
    let end = review.page().whole(n).end;
    Some(match dice.below(44) {
        0 => Command::DecideAll(decision),
        1 => Command::AddComment { on: word, text: phrase },
        2 => Command::Reply { id: comment?, text: phrase },
        3 => Command::EditComment { id: comment?, text: phrase },
        4 => Command::Resolve { id: comment?, resolved: true },
        5 => Command::DeleteComment(comment?),
        6 => Command::Suggest { paragraph: number, text: format!("{phrase} {text}") },
        7 => Command::SuggestDeletion(Selection::new(Place::new(n, 0)..review.index().end_of(n))),
        8 => Command::SuggestParagraph { after: number, text: phrase },
        9 => Command::UpdateFields { fields: Vec::new(), values: Default::default() },
        10 => Command::MendReferences(None),
        11 => Command::RejectWithReason { change: change?, text: phrase },
        12 => Command::Replace {
            find: dice.word("Goods Section w1 Words").into(),
            with: phrase,
            regex: false,
            within: None,
        },
        13 => Command::SuggestText { on: word, text: phrase },
        14 => Command::Format { on: word, emphasis: Emphasis::Bold },
        15 => Command::Clean {
            what: vec![dice.pick(<crate::Residue as clap::ValueEnum>::value_variants())],
            comments_by: None,
        },
        16 => Command::Fill { field: 1 + dice.below(12), value: "7".into() },
        kind @ 17..=26 => Command::Restructure(match kind {
            17 => Restructuring::Split(word),
            18 => Restructuring::Join(number),
            19 => Restructuring::Move(whole, other + 1),
            20 => Restructuring::Promote(number),
            21 => Restructuring::Demote(number),
            22 => Restructuring::Style(number, "heading 1".into()),
            23 => Restructuring::AddRow(number, phrase),
            24 => Restructuring::DeleteRows(whole),
            25 => Restructuring::AddFootnote(word, phrase),
            _ => Restructuring::AddCrossReference(Selection::new(end..end), other + 1),
        }),
        _ => Command::Decide { decision, changes: vec![change?] },
    })
}

#[test]
fn fuzz_refreshing() {
    fuzz("refreshing", 80, |dice| {
        let docx = match dice.below(24) {
            0 => long_paragraph(dice),
            1..8 => dice.document(),
            _ => contract(dice),
        };
        let mut review = Review::from_bytes(docx.bytes()).unwrap();
        review.assert_is_as_if_read_afresh(&"opening");
        for _ in 0..12 {
            if let Some(change) =
                Some(dice.below(review.changes().list.len())).filter(|&n| n < review.changes().list.len())
            {
                let [quick, full, everywhere] = [Effort::Quick, Effort::Full, Effort::Everywhere]
                    .map(|effort| review.consequences(change, None, effort));
                assert_eq!(full, everywhere);
                assert!(quick.is_none() || quick == full);
                review.assert_is_as_if_read_afresh(&("a preview", &review.changes().list[change].clone()));
            }
            let done = match dice.below(6) {
                0 => format!("undoing {:?}", review.undo()),
                1 => format!("redoing {:?}", review.redo()),
                _ => format!("{:?}", command(&review, dice).map(|command| (command.clone(), review.apply(command)))),
            };
            review.assert_is_as_if_read_afresh(&done);
        }
        while let Some(undone) = review.undo() {
            review.assert_is_as_if_read_afresh(&("undoing", undone));
        }
    });
}

#[test]
fn fuzz_redrawing() {
    use Action::{Accept, CycleView, Next, NextThread, PageDown, Previous, Redo, Reject, Undo};
    fuzz("redrawing", 40, |dice| {
        let docx = if dice.below(2) == 0 { dice.document() } else { contract(dice) };
        let mut driver = Driver::new(docx.bytes(), (120, 60), &[("COLORTERM", "truecolor")]).unwrap();
        // Skipping a generation makes the screen forget all that it has kept.
        driver.app.session.review.generation += 2;
        for _ in 0..16 {
            driver.draw();
            let keys =
                [Next, Next, Previous, Accept, Accept, Reject, Reject, Undo, Redo, NextThread, PageDown, CycleView];
            match dice.below(4) {
                0 => _ = command(driver.app.review(), dice).map(|command| driver.app.run(command)),
                _ => driver.app.act(dice.pick(&keys)),
            }
            let kept = driver.draw();
            driver.app.session.review.generation += 2;
            assert_eq!(kept, driver.draw());
        }
    });
}
