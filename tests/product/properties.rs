//! What must hold for any document.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const VERDICTS: [(Decision, View); 2] = [(Decision::Accept, View::Final), (Decision::Reject, View::Original)];

fn dice() -> impl Strategy<Value = Vec<u8>> {
    vec(any::<u8>(), 0..160)
}

fn everything(review: &Review) -> String {
    let views = [View::Markup, View::Final, View::Original].map(|view| review.paragraphs(view));
    format!("{views:#?}{:#?}{:#?}{:#?}{:#?}", review.revisions(), review.comments(), review.fields(), review.check())
}

fn difference(one: &str, other: &str) -> Option<[String; 2]> {
    let line = one.lines().zip(other.lines()).position(|(one, other)| one != other);
    (one != other).then(|| {
        [one, other]
            .map(|text| text.lines().skip(line.unwrap_or(0).saturating_sub(6)).take(12).map(str::trim).collect())
    })
}

/// The XML without range markers, with neighbouring runs of one format joined.
///
/// Two things may depend on the order of decisions, as `docs/decisions.md` says, and are left out: whether an emptied
/// bookmark outlives its paragraph, and whether a lost cell's column is spanned or dropped.
fn content(review: &Review) -> String {
    let xml = ["document", "footnotes", "comments"].map(|part| saved(review).inside(part)).concat();
    let mut xml: String =
        xml.split_inclusive('>').map(|piece| piece.find("<bookmark").map_or(piece, |at| &piece[..at])).collect();
    for format in ["<b/>", "<i/>"] {
        xml = xml.replace(&format!("<r><rPr>{format}</rPr><t>"), &format!("{format}[")).replace("</t></r>", "]");
    }
    xml = xml.replace(r#"<gridCol w="4000"/>"#, "").replace(r#"<gridSpan val="2"/>"#, "").replace("<tcPr></tcPr>", "");
    xml.replace("][", "").replace("<p></p>", "<p/>")
}

/// Something to do to a document, which may well be refused.
fn command(review: &Review, (kind, a, b): (u8, u8, u8)) -> Option<Command> {
    let (changes, comments, paragraphs) = (review.revisions(), review.comments(), review.paragraphs(View::Final));
    let pick = |count: usize| (count > 0).then(|| usize::from(a) % count);
    let (paragraph, comment) =
        (pick(paragraphs.len()).map(|n| &paragraphs[n]), pick(comments.len()).map(|n| comments[n].id.clone()));
    Some(match kind % 12 {
        0..=3 => Command::Decide {
            decision: VERDICTS[usize::from(b % 2)].0,
            changes: vec![changes[pick(changes.len())?].id.clone()],
        },
        4 => Command::AddComment {
            on: review.select(paragraph?.number, paragraph?.text.split(' ').nth(usize::from(b % 3))).ok()?,
            text: "Why?".into(),
        },
        5 => Command::Reply { id: comment?, text: "Because.\nSee above.".into() },
        6 if b % 2 == 0 => Command::Resolve { id: comment?, resolved: true },
        6 => Command::DeleteComment(comment?),
        7 => Command::UpdateFields { fields: Vec::new(), values: Default::default() },
        8 => Command::SuggestDeletion(review.select(paragraph?.number, None).ok()?),
        9 => Command::SuggestParagraph { after: paragraph?.number, text: "More.".into() },
        _ => Command::Suggest { paragraph: paragraph?.number, text: reworded(&paragraph?.text, b) },
    })
}

/// Each pair of bits keeps, drops, replaces or adds to a word.
fn reworded(text: &str, bits: u8) -> String {
    let word = |(n, word): (usize, &str)| {
        [word, "", "new ", &format!("also {word}")][usize::from(bits >> (n % 4 * 2) & 3)].to_owned()
    };
    text.split_inclusive(' ').enumerate().map(word).collect()
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn single_decisions_in_any_order_equal_deciding_all(dice in dice(), order in vec(any::<usize>(), 1..20)) {
        let docx = generate::document(&dice);
        for (decision, _) in VERDICTS {
            let (mut all, mut each) = (docx.open(), docx.open());
            all.apply(Command::DecideAll(decision)).unwrap();
            for pick in order.iter().cycle().take(500) {
                let pending = each.revisions().len();
                if pending == 0 {
                    break;
                }
                decide(&mut each, decision, pick % pending);
            }
            prop_assert_eq!(content(&each), content(&all), "{:?} of {}", decision, docx.inside("document"));
            prop_assert!(each.check().iter().all(|finding| !matches!(finding.kind, docxrev::FindingKind::BrokenRange | docxrev::FindingKind::PendingChange)));
        }
    }

    #[test]
    fn the_final_and_original_views_equal_accepting_and_rejecting_all(dice in dice()) {
        let docx = generate::document(&dice);
        for (decision, view) in VERDICTS {
            let rows = |review: &Review, view| review.paragraphs(view).into_iter().map(|p| (p.story, p.label, p.text)).collect::<Vec<_>>();
            let mut review = docx.open();
            let foretold = rows(&review, view);
            review.apply(Command::DecideAll(decision)).unwrap();
            prop_assert_eq!(foretold, rows(&review, View::Markup), "{:?} of {}", decision, docx.inside("document"));
        }
    }

    #[test]
    fn refreshed_state_equals_a_fresh_read_and_undo_restores_the_bytes(dice in dice(), steps in vec(any::<(u8, u8, u8)>(), 1..6)) {
        let docx = generate::document(&dice);
        let mut review = docx.open();
        let mut states = vec![(everything(&review), docx.parts.clone())];
        for step in steps {
            let Some(command) = command(&review, step) else { continue };
            let changed = review.apply(command.clone()).is_ok_and(|outcome| outcome.changed);
            let (now, fresh) = (everything(&review), saved(&review));
            prop_assert_eq!(difference(&now, &everything(&fresh.open())), None, "after {:?} on {}", command, docx.inside("document"));
            if changed {
                states.push((now, fresh.parts));
            } else {
                prop_assert!(fresh.parts == states[states.len() - 1].1);
            }
        }
        for state in states.iter().rev().skip(1) {
            review.undo().unwrap();
            prop_assert_eq!(difference(&everything(&review), &state.0), None, "undoing on {}", body(&review));
 prop_assert!(saved(&review).parts == state.1);
        }
        prop_assert_eq!(review.to_bytes().unwrap(), docx.bytes());
        while review.redo().is_some() {}
        prop_assert!(saved(&review).parts == states[states.len() - 1].1);
    }

    #[test]
    fn rejecting_a_suggestion_gives_back_the_earlier_content_and_formatting(dice in dice(), kind in 8..12u8, a: u8, b: u8) {
        let docx = generate::document(&dice);
        let (before, mut review) = (docx.open(), docx.open());
        let Some(command) = command(&review, (kind, a, b)) else { return Ok(()) };
        if review.apply(command.clone()).is_err() {
            return Ok(());
        }
        if let Command::Suggest { paragraph, text } = &command {
            let now = review.paragraphs(View::Final).into_iter().find(|p| p.number >= *paragraph);
            // Deleting a note's reference renumbers the notes after it, and takes a text box or note out of the view.
            let figures = |text: &str| text.split("[^").map(|piece| piece.trim_start_matches(char::is_numeric)).collect::<String>();
            prop_assert!(text.is_empty() || figures(&now.unwrap().text) == figures(text), "{:?} gave {}", command, body(&review));
        }
        let changes = review.revisions().into_iter().filter(|change| change.author == "Reviewer").map(|change| change.id).collect();
        review.apply(Command::Decide { decision: Decision::Reject, changes }).unwrap();
        // An insertion made inside someone's change splits that change's markup, and it stays split.
        let joined = |review: &Review| {
            let wrappers = ["ins", "del", "moveTo", "moveFrom"].iter().flat_map(|name| ["Buyer", "Seller"].map(|author| format!("</{name}><{name} {author}>")));
            let twice: Vec<String> = wrappers.clone().chain(wrappers).collect();
            twice.iter().fold(content(review), |xml, seam| xml.replace(seam, "")).replace("][-", "").replace("][", "")
        };
        prop_assert_eq!(joined(&review), joined(&before), "{:?}", command);
        prop_assert_eq!(texts(&review, View::Markup), texts(&before, View::Markup));
    }
}
