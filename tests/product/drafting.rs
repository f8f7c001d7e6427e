//! Replacing, restructuring and formatting.

use docxrev::{Command, Decision, Emphasis, Restructuring, Review, View};
use proptest::prelude::*;

use crate::docx::{CLAUSES, Docx, bookmark, item};
use crate::{body, decide, labels, open, saved, settled, texts};

fn contract() -> Review {
    let clauses = [
        (0, bookmark("_Ref1", "[Fees are due.]")),
        (1, "[Pay the ]<r><rPr><b/></rPr><t>Buyer’s fee</t></r>[ now.]".into()),
        (0, r"[See ]{REF _Ref1 \r|1}[ for the fee.]".into()),
        (0, "[Notices are written.]".into()),
    ];
    let table = "<tbl><tr><tc><p>[a fee]</p></tc><tc><p>[b]</p></tc></tr><tr><tc><p>[c]</p></tc><tc><p>[d]</p></tc></tr></tbl><p>[The end.]</p>";
    let styles = r#"<style type="paragraph" styleId="Q"><name val="Quote"/></style>"#;
    Docx::new(&(clauses.map(|(level, text)| item(1, level, &text)).concat() + table))
        .with("numbering", CLAUSES)
        .with("styles", styles)
        .open()
}

fn replace(find: &str, with: &str, regex: bool) -> Command {
    Command::Replace { find: find.into(), with: with.into(), regex, within: None }
}

fn after(step: impl FnOnce(&Review) -> Restructuring) -> Review {
    let mut review = contract();
    review.apply(Command::Restructure(step(&review))).unwrap();
    saved(&review).open()
}

#[test]
fn replacing_marks_only_the_differing_words_whatever_the_quotes() {
    let mut review = contract();
    review.apply(replace("the Buyer's fee", "the Buyer's price", false)).unwrap();
    review.apply(replace(r"are (\w+)\.", "are never $1.", true)).unwrap();
    assert_eq!(
        texts(&review, View::Markup)[..2],
        ["Fees are {++never ++}due.", "Pay the Buyer’s {--fee--}{++price++} now."]
    );
}

#[test]
fn a_move_is_one_change_and_takes_its_bookmark_there_and_back() {
    let review = after(|review| Restructuring::Move(review.select(1, None).unwrap(), 3));
    assert_eq!(review.revisions().iter().map(|change| change.kind).collect::<Vec<_>>(), [docxrev::ChangeKind::Move]);
    let computed = [Decision::Accept, Decision::Reject]
        .map(|decision| settled(&review, decision).fields()[0].computed.clone().unwrap());
    assert_eq!(computed, ["3", "1"]);
}

#[test]
fn levels_rows_notes_and_references_are_tracked() {
    assert!(labels(&after(|_| Restructuring::Demote(3)), View::Final).starts_with("1. 1.1 1.2 2."));
    assert_eq!(
        texts(&after(|_| Restructuring::AddRow(5, "x\ty".into())), View::Final)[4..10],
        ["a fee", "b", "x", "y", "c", "d"]
    );
    assert_eq!(
        texts(&after(|review| Restructuring::DeleteRows(review.select(5, None).unwrap())), View::Final)[4..],
        ["c", "d", "The end."]
    );
    assert_eq!(
        texts(
            &after(|review| Restructuring::AddFootnote(review.select(4, Some("Notices")).unwrap(), "By post.".into())),
            View::Final
        )[3],
        "Notices[^1] are written."
    );
    let field =
        after(|review| Restructuring::AddCrossReference(review.select(4, None).unwrap(), 2)).fields().pop().unwrap();
    assert_eq!((field.result.as_str(), field.status), ("1.1", docxrev::FieldStatus::Current));
}

#[test]
fn a_counter_proposal_leaves_their_change_one_decision() {
    let mut review = open("<p>[Net ]<del Seller>[-90]</del><ins Seller>[30 from acceptance]</ins></p>");
    review.apply(Command::Suggest { paragraph: 1, text: "Net 30 from final acceptance".into() }).unwrap();
    review.apply(Command::SuggestText { on: review.select(1, Some("30")).unwrap(), text: "45".into() }).unwrap();
    assert_eq!(review.revisions().iter().filter(|change| change.author == "Seller").count(), 1);
    decide(&mut review, Decision::Accept, 0);
    assert_eq!(texts(&review, View::Markup), ["Net {--30--}{++45++} from {++final ++}acceptance"]);
}

#[test]
fn a_reason_stands_where_the_change_was_and_undoes_with_it() {
    let mut review = open("<p>[Net ]<del Seller>[-90]</del><ins Seller>[30]</ins>[ days]</p>");
    let before = body(&review);
    review
        .apply(Command::RejectWithReason { change: review.revisions()[0].id.clone(), text: "Agreed in March.".into() })
        .unwrap();
    assert_eq!((review.revisions().len(), review.comments()[0].anchor.as_str()), (0, "90"));
    review.undo();
    assert_eq!(body(&review), before);
}

/// Each character of the body with its run's properties, and each paragraph's and row's tag with its own.
fn looks(review: &Review) -> String {
    let mut xml = body(review);
    for empty in ["<rPr/>", "<rPr></rPr>", "<pPr/>", "<pPr></pPr>"] {
        xml = xml.replace(empty, "");
    }
    let bookmarks = regex::Regex::new(r"<bookmark[^>]*>").unwrap();
    let runs = regex::Regex::new(r"<r>(<rPr>(?:<[biu]\b[^>]*>)*</rPr>)<t[^>]*>([^<]*)</t></r>|\[([^\]]*)\]").unwrap();
    let spelled = |run: &regex::Captures<'_>| {
        run.get(2)
            .or(run.get(3))
            .unwrap()
            .as_str()
            .chars()
            .map(|c| format!("{c}{}", run.get(1).map_or("", |own| own.as_str())))
            .collect::<String>()
    };
    runs.replace_all(&bookmarks.replace_all(&xml, ""), spelled).into_owned()
}

proptest! {
    #![proptest_config(crate::properties::seeded(200))]

    #[test]
    fn any_drafting_rejected_gives_the_document_back(steps in prop::collection::vec((0..14u8, any::<usize>(), any::<usize>()), 1..7)) {
        let mut review = contract();
        for (kind, one, other) in steps {
            let paragraphs = review.paragraphs(View::Final);
            let (paragraph, target) = (&paragraphs[one % paragraphs.len()], paragraphs[other % paragraphs.len()].number);
            let words: Vec<&str> = paragraph.text.split(' ').collect();
            let (number, Ok(on)) = (paragraph.number, review.select(paragraph.number, Some(words[other % words.len()]))) else { continue };
            let steps = [Restructuring::Split(on), Restructuring::Join(number), Restructuring::Move(on, target), Restructuring::Promote(number), Restructuring::Demote(number), Restructuring::Style(number, "Quote".into()), Restructuring::AddRow(number, "x".into()), Restructuring::DeleteRows(on), Restructuring::AddFootnote(on, "Note".into()), Restructuring::AddCrossReference(on, target)];
            let others = [replace("fee", "price", false), Command::SuggestText { on, text: "new".into() }, Command::Format { on, emphasis: Emphasis::Bold }, Command::Format { on, emphasis: Emphasis::Underline }];
            let _ = review.apply(steps.map(Command::Restructure).into_iter().chain(others).nth(kind.into()).unwrap());
        }
        let rejected = settled(&review, Decision::Reject);
        prop_assert_eq!(looks(&rejected), looks(&contract()));
        prop_assert_eq!((rejected.check(), rejected.paragraphs(View::Final)), (Vec::new(), contract().paragraphs(View::Final)));
    }
}
