//! Journals that a release wrote. The numbers in them were worked out by that release, and must not be updated.

use super::*;
use crate::View;
use crate::testing::docx::{self, Docx};

/// Something of each kind that takes offsets, paragraph numbers or field numbers, or that groups into a change.
fn varied() -> Docx {
    let body = format!(
        r#"<p>[Pay ]<del A>[-30]</del><ins A>[é60]</ins>{{PAGE|7}}{{SEQ a}}<r><footnoteReference id="1"/><tab/></r>[ days]</p>
        {}<p>{}<sdt><sdtContent>[boxed]</sdtContent></sdt>[ words]</p>
        <p><pPr><rPr><del B/></rPr></pPr><del B>[-Gone]</del></p><p>[Signed]<r><br type="page"/></r>[Annex]</p>
        <p><m:oMath><m:f><m:num><m:r><m:t>a+b</m:t></m:r></m:num><m:den><m:r><m:t>2</m:t></m:r></m:den></m:f></m:oMath>[ holds]</p>"#,
        docx::table(&[&["[Fee]", "[Cap]"]]),
        docx::text_box("<p>[Aside]</p>"),
    );
    Docx::new(&body).with("footnotes", r#"<footnote id="1"><p><r><footnoteRef/></r>[Source]</p></footnote>"#)
}

const UNDO: &str = r#""undo""#;

/// The session after recovery, and whether the journal is still there.
fn replay(docx: &Docx, commands: &[&str]) -> (Session, Result<String>, bool) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.docx");
    std::fs::write(&file, docx.bytes()).unwrap();
    let content = package::fingerprint_of(&file).unwrap();
    let mut lines = format!("{{\"docxrev-journal\":1,\"file\":\"/gone/a.docx\",\"content\":\"{content}\"}}\n");
    for command in commands {
        let signed = r#""author":"Buyer","time":"2026-03-04T09:00:00Z","offset":0"#;
        lines +=
            &if *command == UNDO { UNDO.to_owned() } else { format!(r#"{{"do":{{"command":{command},{signed}}}}}"#) };
        lines += "\n";
    }
    let journal = folder.path().join(format!("0-{content}-1.jsonl"));
    std::fs::write(&journal, lines).unwrap();
    let mut session = Session::start(Review::open(&file).unwrap(), Some(folder.path().to_owned()), false);
    let outcome = session.recover().map(|(summary, _)| summary);
    (session, outcome, journal.exists())
}

fn comment(paragraph: usize, from: u32, to: u32) -> String {
    format!(r#"{{"add-comment":{{"on":{{"from":[{paragraph},{from}],"to":[{paragraph},{to}]}},"text":"?"}}}}"#)
}

#[test]
fn a_version_1_journal_names_the_same_changes_paragraphs_and_words() {
    let (session, outcome, kept) = replay(
        &varied(),
        &[
            &comment(1, 15, 19),
            &comment(4, 7, 12),
            &comment(6, 7, 12),
            r#"{"decide":{"decision":"reject","changes":["395c2d9a.ins"]}}"#,
            r#"{"suggest":{"paragraph":8,"text":"New source"}}"#,
            r#"{"suggest":{"paragraph":9,"text":"Beside"}}"#,
            r#"{"decide":{"decision":"accept","changes":["d03f88af"]}}"#,
            r#"{"update-fields":{"fields":[2],"values":{}}}"#,
        ],
    );
    assert_eq!((outcome.unwrap().as_str(), kept), ("Recovered 8 actions", false));
    let anchors: Vec<String> = session.review.comments().into_iter().map(|comment| comment.anchor).collect();
    assert_eq!(anchors, ["days", "words", "Annex"]);
    let texts: Vec<String> = session.review.paragraphs(View::Final).into_iter().map(|p| p.text).collect();
    assert_eq!([&texts[0], &texts[6], &texts[7]], ["Pay 71[^1]\t days", "New source", "Beside"]);
}

fn suggest(paragraph: usize, text: &str) -> String {
    format!(r#"{{"suggest":{{"paragraph":{paragraph},"text":{text:?}}}}}"#)
}

fn decide(decision: &str, id: &str) -> String {
    format!(r#"{{"decide":{{"decision":"{decision}","changes":["{id}"]}}}}"#)
}

/// All of the journal must replay.
#[track_caller]
fn recovered(body: &str, commands: &[&str]) -> Review {
    let (session, outcome, kept) = replay(&Docx::new(body), commands);
    outcome.unwrap();
    assert!(!kept);
    session.review
}

fn marked_up(review: &Review) -> Vec<String> {
    review.paragraphs(View::Markup).into_iter().map(|paragraph| paragraph.text).collect()
}

#[test]
fn its_offsets_and_texts_have_equations_as_they_were_spelled() {
    let cell = |name: &str| format!("<m:e><m:r><m:t>{name}</m:t></m:r></m:e>");
    let body =
        format!("<p>[If ]<m:oMath><m:m><m:mr>{}{}</m:mr></m:m></m:oMath>[ holds, pay]</p>", cell("a"), cell("b"));
    let review = recovered(&body, &[&comment(1, 10, 15), &comment(1, 4, 5), &suggest(1, "If [a, b] holds, stop")]);
    let anchors: Vec<String> = review.comments().into_iter().map(|comment| comment.anchor).collect();
    assert_eq!(anchors, ["■(a&b)", "holds"]);
    assert_eq!(marked_up(&review), ["If ■(a&b) holds, {--pay--}{++stop++}"]);
}

#[test]
fn its_rewordings_keep_what_their_text_did_not_show() {
    let body = r#"<p>[Signed]<r><br type="page"/></r>[Annex]</p><p>{AUTONUM}[ Pay ]{EQ \f(1,2)}[ now]</p>
        <p><r><t>Pay in&#10;ten days</t></r></p>"#;
    let commands = [&*suggest(1, "SignedAnnex A"), &suggest(2, " Pay  later"), &suggest(3, "Pay in\nten weeks")];
    let changes: Vec<String> = recovered(body, &commands).revisions().into_iter().map(|change| change.text).collect();
    assert_eq!(changes, [" A", "now → later", "days → weeks"]);
}

#[test]
fn its_ids_name_each_part_of_an_insertion_that_was_written_into() {
    let body = "<p><ins A>[one ]</ins><ins B>[two ]</ins><ins A>[three]</ins></p>";
    assert_eq!(marked_up(&recovered(body, &[&decide("reject", "5f786af7")])), ["{++two three++}"]);

    // The action keeps its meaning in the journal that takes it over.
    let review = recovered(body, &[&decide("accept", "b1760bdb")]);
    assert_eq!(marked_up(&review), ["{++one two ++}three"]);
    let (line, mut again) = (
        serde_json::to_string(&review.last_done().unwrap().action).unwrap(),
        Review::from_bytes(Docx::new(body).bytes()).unwrap(),
    );
    again.perform(serde_json::from_str(&line).unwrap()).unwrap();
    assert_eq!(marked_up(&again), marked_up(&review));
}

#[test]
fn one_of_its_ids_names_a_control_that_is_inserted_and_deleted() {
    let start = |id: u32| {
        format!(r#"<customXmlInsRangeStart id="{id}" author="A"/><customXmlDelRangeStart id="{id}0" author="B"/>"#)
    };
    let end = |id: u32| format!(r#"<customXmlInsRangeEnd id="{id}"/><customXmlDelRangeEnd id="{id}0"/>"#);
    let body =
        format!("<p>{}<sdt><sdtContent>{}[words]{}</sdtContent></sdt>{}</p>", start(1), end(1), start(2), end(2));
    let review = recovered(&body, &[&decide("accept", "258a7d12")]);
    assert_eq!((review.revisions().len(), review.controls().len()), (0, 0));
    assert_eq!(marked_up(&review), ["words"]);
}

#[test]
fn it_leaves_conflicts_pending() {
    let conflict =
        |kind: &str, run: &str| format!(r#"<w14:conflict{kind} id="9" author="A">{run}</w14:conflict{kind}>"#);
    let body =
        format!("<p><ins A>[one ]</ins>{}[three ]{}[five]</p>", conflict("Ins", "[two ]"), conflict("Del", "[-four ]"));
    let pending = "one {++two ++}three {--four --}five";
    assert_eq!(marked_up(&recovered(&body, &[&decide("accept", "5f786af7")])), [pending]);
    let all = r#"{"decide-all":"accept"}"#;
    let review = recovered(&body, &[all, &suggest(1, "one two three four five six")]);
    assert_eq!(marked_up(&review), [format!("{pending}{{++ six++}}")]);
    // Striking what a conflict has struck does nothing, so its undo must not take back the action before it.
    assert_eq!(marked_up(&recovered(&body, &[all, &suggest(1, "one two three five"), UNDO])), [pending]);
}

#[test]
fn a_command_that_fails_stops_recovery_and_keeps_the_journal() {
    let (session, outcome, kept) = replay(&varied(), &[&comment(1, 15, 19), &decide("accept", "00000000")]);
    assert!(outcome.unwrap_err().to_string().contains("there is no change with the id 00000000"));
    assert_eq!((session.review.comments().len(), kept), (1, true));
}
