//! `audit` and `combine`.

use docxrev::{AuditKind, Command, Decision, Review, View};
use proptest::prelude::*;

use crate::docx::{Docx, commented};
use crate::{open, saved, settled, texts};

const SENT: &str =
    "<p>[Pay within ]<del Buyer>[-thirty]</del><ins Buyer>[sixty whole]</ins>[ days of the invoice.]</p>";

fn found(sent: &Docx, returned: &Docx) -> Vec<String> {
    let findings = returned.open().audit(sent.open()).unwrap().findings;
    findings.into_iter().map(|finding| format!("{:?} {}>{}", finding.kind, finding.old, finding.new)).collect()
}

fn since_sent(returned: &str) -> Vec<String> {
    found(&Docx::new(SENT), &Docx::new(returned))
}

#[test]
fn honest_changes_are_no_findings() {
    let returned = SENT.replace(
        "[ days of the invoice.]",
        "[ days of ]<del Seller>[-the invoice]</del><ins Seller>[delivery]</ins>[.]",
    );
    assert_eq!(since_sent(&returned), [""; 0]);
}

/// The untracked edits that are found between a document, itself, and what deciding all of it gives.
fn false_alarms(marked: &Docx) -> Vec<String> {
    let [accepted, rejected] =
        [Decision::Accept, Decision::Reject].map(|decision| saved(&settled(&marked.open(), decision)));
    let pairs = [(marked, marked), (&rejected, marked), (marked, &accepted), (marked, &rejected)];
    let findings = pairs.into_iter().flat_map(|(sent, returned)| returned.open().audit(sent.open()).unwrap().findings);
    findings.filter(|finding| finding.kind == AuditKind::UntrackedEdit).map(|finding| finding.description).collect()
}

#[test]
fn a_paragraph_mark_before_a_table_is_followed() {
    let table = |row: &str| format!("<tbl><tr>{row}<tc><p>[Fee]</p></tc></tr></tbl><p>[End]</p>");
    let (waiting, section) = (
        "<p><pPr><rPr><ins Buyer/></rPr></pPr><del Buyer>[-Fees are agreed.]</del></p>",
        "<p><pPr><rPr><ins Buyer/></rPr><sectPr/></pPr>[Fees:]</p>",
    );
    for body in [waiting.to_owned() + &table("<trPr><ins Buyer/></trPr>"), section.to_owned() + &table("")] {
        assert_eq!(false_alarms(&Docx::new(&body)), [""; 0]);
    }
}

#[test]
fn a_paragraphs_format_is_judged_once_its_neighbours_have_joined() {
    let body = r#"<p><pPr><rPr><ins Buyer/></rPr></pPr>[One ]</p><p>[two]</p>
        <p><pPr><jc val="right"/><pPrChange Buyer><pPr><jc val="center"/></pPr></pPrChange></pPr>[Three]</p>
        <p><pPr><jc val="right"/><rPr><ins Buyer/><del Buyer/></rPr><pPrChange Buyer><pPr><jc val="center"/></pPr></pPrChange></pPr></p>
        <p><ins Buyer>[Four]</ins></p><p>[Five]</p>"#;
    assert_eq!(false_alarms(&Docx::new(body)), [""; 0]);
}

#[test]
fn decisions_within_one_word_are_judged_together() {
    let sent = Docx::new("<p>[the Sub]<ins Buyer>[contract]</ins><del Seller>[-or]</del>[ pays]</p>");
    assert_eq!(found(&sent, &Docx::new("<p>[the Subcontractor pays]</p>")), ["Accepted >contract", "Rejected or>"]);
}

#[test]
fn a_pending_insertion_is_not_taken_for_its_accepted_twin() {
    let pending = "<ins Buyer>[on ten days of notice ]</ins>";
    let sent = format!("<p>[It ends ]<ins Seller>[on ten days of notice ]</ins>{pending}[in writing]</p>");
    for returned in [format!("[It ends on ten days of notice ]{pending}"), format!("[It ends ]{pending}")] {
        let findings = found(&Docx::new(&sent), &Docx::new(&format!("<p>{returned}[in writing]</p>")));
        let verdict = if returned.starts_with("[It ends on") { "Accepted" } else { "Rejected" };
        assert_eq!(findings, [format!("{verdict} >on ten days of notice ")]);
    }
}

#[test]
fn a_field_that_ends_in_both_halves_of_a_replacement_ends_once() {
    let character = |kind: &str| format!(r#"<r><fldChar fldCharType="{kind}"/></r>"#);
    let (open, end) =
        (character("begin") + "<r><instrText>PAGEREF a</instrText></r>" + &character("separate"), character("end"));
    let line = format!("<p>[Fees ]{open}<del Buyer>[-15]{end}</del><ins Buyer>[16]{end}</ins></p>");
    let body = format!(r"<p>{{TOC \o|[Contents]</p>{line}{}<p>}}</p>", line.replace("Fees", "Term"));
    let (sent, mut review) = (Docx::new(&body), crate::open(&body));
    let changes = vec![review.revisions()[0].id.clone()];
    review.apply(Command::Decide { decision: Decision::Reject, changes }).unwrap();
    assert_eq!(found(&sent, &saved(&review)), ["Rejected 15>16"]);
}

#[test]
fn decisions_are_told_from_edits() {
    assert_eq!(since_sent("<p>[Pay within sixty whole days of the invoice.]</p>"), ["Accepted thirty>sixty whole"]);
    assert_eq!(
        since_sent("<p>[Pay within thirty days of the order.]</p>"),
        ["Rejected thirty>sixty whole", "UntrackedEdit invoice>order"]
    );
    assert_eq!(since_sent(&SENT.replace("Buyer", "Seller")), ["Reattributed Buyer>Seller"]);
}

#[test]
fn an_edit_inside_our_insertion_is_found_and_rejecting_it_restores_ours() {
    let returned = SENT.replace("sixty whole", "sixteen whole");
    assert_eq!(since_sent(&returned), ["UntrackedEdit sixty>sixteen"]);
    let mut marked = open(&returned).audit(open(SENT)).unwrap().marked.unwrap();
    let changes =
        marked.revisions().into_iter().filter(|change| change.author == "Untracked").map(|change| change.id).collect();
    marked.apply(Command::Decide { decision: Decision::Reject, changes }).unwrap();
    assert_eq!(
        [View::Final, View::Original].map(|view| texts(&marked, view)),
        [View::Final, View::Original].map(|view| texts(&open(SENT), view))
    );
}

#[test]
fn a_move_whose_ends_differ_is_an_untracked_edit() {
    let end = |side: &str, id: u8, text: &str| {
        format!(
            r#"<move{side}RangeStart id="{id}" Seller name="m"/><move{side} Seller>[{text}]</move{side}><move{side}RangeEnd id="{id}"/>"#
        )
    };
    let returned = format!("<p>{}</p><p>[Then]{}</p>", end("From", 1, "shall pay"), end("To", 2, "may pay"));
    assert_eq!(
        found(&Docx::new("<p>[shall pay]</p><p>[Then]</p>"), &Docx::new(&returned)),
        ["UntrackedEdit shall pay>may pay"]
    );
}

fn with_comment(body: &str, author: &str, text: &str) -> Docx {
    Docx::new(&format!("<p>{}</p>", commented(1, body)))
        .with("comments", &format!(r#"<comment id="1" {author}><p>[{text}]</p></comment>"#))
}

#[test]
fn comments_that_are_removed_or_reworded_are_found() {
    let sent = with_comment("[Pay]", "Buyer", "We cannot agree");
    assert_eq!(found(&sent, &with_comment("[Pay]", "Buyer", "We agree")), ["CommentEdited We cannot agree>We agree"]);
    assert_eq!(found(&sent, &Docx::new("<p>[Pay]</p>")), ["CommentRemoved We cannot agree>"]);
}

fn combine(base: &Docx, copies: &[Docx]) -> docxrev::Combined {
    base.open().combine(copies.iter().map(Docx::open).collect()).unwrap()
}

fn proposing(author: &str, days: &str) -> Docx {
    Docx::new(&format!("<p>[Pay within ]<del {author}>[-thirty]</del><ins {author}>[{days}]</ins>[ days.]</p>"))
}

#[test]
fn one_edit_made_twice_appears_once_and_rivals_both_stay() {
    let base = Docx::new("<p>[Pay within thirty days.]</p>");
    let same = combine(&base, &[proposing("Buyer", "sixty"), proposing("Counsel", "sixty")]);
    assert_eq!((same.review.revisions().len(), same.collisions.len()), (1, 0));
    let rivals = combine(&base, &[proposing("Buyer", "sixty"), proposing("Counsel", "ninety")]).review;
    assert_eq!(texts(&rivals, View::Final), ["Pay within sixtyninety days."]);
    assert!(rivals.comments()[0].text.starts_with("Buyer and Counsel edited this differently"));
}

#[test]
fn an_untracked_edit_takes_its_copys_last_author() {
    let copy = Docx::new("<p>[Pay within ninety days]<ins Counsel>[ net]</ins>[.]</p>");
    let combined = combine(&Docx::new("<p>[Pay within thirty days.]</p>"), &[copy]).review;
    assert_eq!(
        combined.revisions().into_iter().map(|change| change.author + " " + &change.text).collect::<Vec<_>>(),
        ["Counsel thirty → ninety", "Counsel  net"]
    );
}

#[test]
fn replies_join_their_thread_and_decisions_are_carried_out() {
    let base = with_comment("[Pay ]<ins Seller>[now]</ins>", "Seller", "Why?");
    let copy = |author: &str, decides: bool| {
        let mut review = base.open();
        review.set_author(author);
        review.apply(Command::Reply { id: "1".into(), text: format!("From {author}") }).unwrap();
        if decides {
            review.apply(Command::DecideAll(Decision::Accept)).unwrap();
        }
        saved(&review)
    };
    let combined = saved(&combine(&base, &[copy("Buyer", false), copy("Counsel", true)]).review).open();
    let thread: Vec<_> =
        combined.comments().into_iter().map(|comment| (comment.parent.is_some(), comment.text)).collect();
    assert_eq!(thread, [(false, "Why?".into()), (true, "From Buyer".into()), (true, "From Counsel".into())]);
    assert_eq!(texts(&combined, View::Markup), ["Pay now"]);
}

#[test]
fn contrary_decisions_leave_the_change_pending() {
    let copies = [Decision::Accept, Decision::Reject].map(|decision| saved(&settled(&open(SENT), decision)));
    let combined = combine(&Docx::new(SENT), &copies);
    assert_eq!(
        (texts(&combined.review, View::Markup), combined.collisions.len()),
        (texts(&open(SENT), View::Markup), 1)
    );
}

#[cfg(unix)]
#[test]
fn git_can_merge_with_combine_and_show_differences_with_compare() {
    let (folder, program) = (tempfile::tempdir().unwrap(), env!("CARGO_BIN_EXE_docxrev"));
    let git = |arguments: &[&str]| {
        let mut command = std::process::Command::new("git");
        command.current_dir(&folder).env("GIT_CONFIG_GLOBAL", "/dev/null").args([
            "-c",
            "user.name=Buyer",
            "-c",
            "user.email=buyer@example.invalid",
        ]);
        let output = command.args(arguments).output().unwrap();
        assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let commit = |body: &str| {
        std::fs::write(folder.path().join("a.docx"), Docx::new(body).bytes()).unwrap();
        git(&["add", "."]);
        git(&["commit", "-m", "Draft"]);
    };
    git(&["init", "-b", "main"]);
    std::fs::write(folder.path().join(".gitattributes"), "*.docx merge=docxrev\n").unwrap();
    git(&["config", "merge.docxrev.driver", &format!("'{program}' combine %O %A %B -o %A --strict")]);
    git(&["config", "difftool.docxrev.cmd", &format!(r#"'{program}' compare "$LOCAL" "$REMOTE""#)]);
    commit("<p>[Pay soon.]</p><p>[Deliver soon.]</p>");
    git(&["switch", "-c", "tax"]);
    commit("<p>[Pay ]<ins Counsel>[very ]</ins>[soon.]</p><p>[Deliver soon.]</p>");
    git(&["switch", "main"]);
    commit("<p>[Pay soon.]</p><p>[Deliver ]<ins Buyer>[quite ]</ins>[soon.]</p>");
    git(&["merge", "tax", "-m", "Merge"]);
    assert_eq!(
        texts(&Review::open(folder.path().join("a.docx")).unwrap(), View::Markup),
        ["Pay {++very ++}soon.", "Deliver {++quite ++}soon."]
    );
    assert!(git(&["difftool", "-y", "-t", "docxrev", "HEAD~1", "HEAD"]).contains("Pay {++very ++}soon."));
}

/// Paragraphs and rows with tracked words, marks and formats. The words repeat, as they do in a contract.
fn negotiated(dice: &[u8]) -> Docx {
    let mut body = String::from("<p>");
    for (n, &die) in dice.iter().enumerate() {
        let (word, author) =
            (["the", "fee", "shall", "be", "paid", "in", "full"][usize::from(die) % 7], ["Buyer", "Seller"][n % 2]);
        body += &match die / 7 % 12 {
            0 => format!("<ins {author}>[{word} ]</ins>"),
            1 => format!("<del {author}>[-{word} ]</del>"),
            2 => format!("<del {author}>[-{word}]</del><ins {author}>[new{n}]</ins>[ ]"),
            3 => format!("<r><rPr><b/><rPrChange {author}><rPr/></rPrChange></rPr><t>{word}</t></r>[ ]"),
            4 => format!(
                "</p><p><pPr><rPr><{} {author}/></rPr></pPr>[part{n} ]</p><p>",
                ["ins", "del"][usize::from(die) % 2]
            ),
            5 => format!(
                "</p><tbl><tr><tc><p>[head{n}]</p></tc></tr><tr><trPr><ins {author}/></trPr><tc><p><ins {author}>[{word}]</ins></p></tc></tr></tbl><p>"
            ),
            6 => "</p><p>".to_owned(),
            _ => format!("[{word} w{n} ]"),
        };
    }
    Docx::new(&(body + "[end]</p>"))
}

proptest! {
    #![proptest_config(crate::properties::seeded(100))]

    #[test]
    fn tracked_changes_alone_are_never_untracked_edits(dice in prop::collection::vec(any::<u8>(), 0..60)) {
        prop_assert_eq!(false_alarms(&negotiated(&dice)), [""; 0]);
    }

    #[test]
    fn nor_are_some_decisions_each_way(dice in prop::collection::vec(any::<u8>(), 0..40)) {
        // Which of two paragraph marks went cannot always be told, so only words are decided.
        let (sent, mut review) = (negotiated(&dice), negotiated(&dice).open());
        for (change, die) in review.revisions().into_iter().zip(&dice).filter(|(change, _)| !change.text.contains('¶')) {
            let decision = [Some(Decision::Accept), Some(Decision::Reject), None][usize::from(*die) % 3];
            _ = decision.map(|decision| review.apply(Command::Decide { decision, changes: vec![change.id] }));
        }
        let findings = found(&sent, &saved(&review));
        prop_assert_eq!(findings.iter().find(|finding| finding.starts_with("Untracked")), None);
    }

    #[test]
    fn nor_are_those_of_any_kind(dice in prop::collection::vec(any::<u8>(), 0..80)) {
        let docx = crate::generate::document(&dice);
        // Word records the width that a new cell's neighbour had, and never ends the body with a section break.
        let is_unlike_word = |alarm: &String| alarm.contains("columns spanned") || alarm.contains("after its last paragraph");
        prop_assert_eq!(false_alarms(&docx).into_iter().find(|alarm| !is_unlike_word(alarm)), None);
    }

    #[test]
    fn combining_a_copy_twice_gives_that_copy(dice in prop::collection::vec(any::<u8>(), 0..60)) {
        let copy = negotiated(&dice);
        let base = saved(&settled(&copy.open(), Decision::Reject));
        let combined = combine(&base, &[negotiated(&dice), negotiated(&dice)]);
        prop_assert_eq!(combined.collisions, [""; 0]);
        for decision in [Decision::Accept, Decision::Reject] {
            prop_assert_eq!(texts(&settled(&combined.review, decision), View::Final), texts(&settled(&copy.open(), decision), View::Final));
        }
    }
}
