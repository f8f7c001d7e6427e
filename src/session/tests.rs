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

/// The session after recovery, and whether the journal is still there.
fn replay(commands: &[&str]) -> (Session, Result<String>, bool) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.docx");
    std::fs::write(&file, varied().bytes()).unwrap();
    let content = package::fingerprint_of(&file).unwrap();
    let mut lines = format!("{{\"docxrev-journal\":1,\"file\":\"/gone/a.docx\",\"content\":\"{content}\"}}\n");
    for command in commands {
        lines +=
            &format!(r#"{{"do":{{"command":{command},"author":"Buyer","time":"2026-03-04T09:00:00Z","offset":0}}}}"#);
        lines += "\n";
    }
    let journal = folder.path().join(format!("0-{content}-1.jsonl"));
    std::fs::write(&journal, lines).unwrap();
    let mut session = Session::start(Review::open(&file).unwrap(), Some(folder.path().to_owned()), false);
    let outcome = session.recover();
    (session, outcome, journal.exists())
}

fn comment(paragraph: usize, from: u32, to: u32) -> String {
    format!(r#"{{"add-comment":{{"on":{{"from":[{paragraph},{from}],"to":[{paragraph},{to}]}},"text":"?"}}}}"#)
}

#[test]
fn a_version_1_journal_names_the_same_changes_paragraphs_and_words() {
    let (session, outcome, kept) = replay(&[
        &comment(1, 15, 19),
        &comment(4, 7, 12),
        &comment(6, 7, 12),
        r#"{"decide":{"decision":"reject","changes":["395c2d9a.ins"]}}"#,
        r#"{"suggest":{"paragraph":8,"text":"New source"}}"#,
        r#"{"suggest":{"paragraph":9,"text":"Beside"}}"#,
        r#"{"decide":{"decision":"accept","changes":["d03f88af"]}}"#,
        r#"{"update-fields":{"fields":[2],"values":{}}}"#,
    ]);
    assert_eq!((outcome.unwrap().as_str(), kept), ("Recovered 8 actions", false));
    let anchors: Vec<String> = session.review.comments().into_iter().map(|comment| comment.anchor).collect();
    assert_eq!(anchors, ["days", "words", "Annex"]);
    let texts: Vec<String> = session.review.paragraphs(View::Final).into_iter().map(|p| p.text).collect();
    assert_eq!([&texts[0], &texts[6], &texts[7]], ["Pay 71[^1]\t days", "New source", "Beside"]);
}

#[test]
fn a_version_1_journal_is_replayed_rightly_or_refused_and_kept() {
    let (session, outcome, kept) = replay(&[&comment(7, 8, 13)]);
    let anchors: Vec<String> = session.review.comments().into_iter().map(|comment| comment.anchor).collect();
    assert_eq!(anchors, if outcome.is_ok() { vec!["holds"] } else { vec![] });
    assert_eq!(kept, outcome.is_err());

    let (session, outcome, kept) = replay(&[r#"{"suggest":{"paragraph":6,"text":"SignedAnnex A"}}"#]);
    let changes: Vec<String> = session.review.revisions().into_iter().skip(2).map(|change| change.text).collect();
    assert_eq!(changes, if outcome.is_ok() { vec![" A"] } else { vec![] });
    assert_eq!(kept, outcome.is_err());
}
