//! `compare`: exact both ways, and readable.

use docxrev::{CompareOptions, Decision, Review, View};
use proptest::prelude::*;

use crate::docx::{CLAUSES, Docx, item, text_box};
use crate::{generate, labels, open, saved, settled, texts};

fn compare_with(old: &Docx, new: &Docx, options: CompareOptions) -> docxrev::Redline {
    new.open().compare(old.open(), &options).unwrap()
}

fn marked(old: &str, new: &str) -> String {
    let redline = compare_with(&Docx::new(old), &Docx::new(new), CompareOptions::default()).review;
    assert_eq!(texts(&settled(&redline, Decision::Accept), View::Final), texts(&open(new), View::Final));
    assert_eq!(texts(&settled(&redline, Decision::Reject), View::Final), texts(&open(old), View::Final));
    texts(&redline, View::Markup).join("|")
}

fn descriptions(review: &Review) -> Vec<String> {
    review.revisions().into_iter().map(|change| change.description).collect()
}

#[test]
fn whole_words_are_marked_and_characters_in_chinese() {
    assert_eq!(
        marked("<p>[Pay within thir][ty days.]</p>", "<p>[Pay within thirteen days.]</p>"),
        "Pay within {--thirty--}{++thirteen++} days."
    );
    assert_eq!(
        marked("<p>[买方应在三十日内付款]</p>", "<p>[买方应在六十日内付款]</p>"),
        "买方应在{--三--}{++六++}十日内付款"
    );
}

#[test]
fn a_rewritten_sentence_is_not_confetti() {
    let old = "<p>[Fees are due monthly. Interest accrues automatically on the overdue balance outstanding.]</p>";
    let new = "<p>[Fees are due monthly. Nothing whatsoever prevents the Supplier suspending deliveries.]</p>";
    assert_eq!(marked(old, new).matches("{--").count(), 1);
}

#[test]
fn a_split_or_joined_paragraph_is_only_its_mark() {
    let (one, two) = (
        "<p>[The Seller shall deliver the Goods. The Buyer shall pay for them.]</p>",
        "<p>[The Seller shall deliver the Goods. ]</p><p>[The Buyer shall pay for them.]</p>",
    );
    assert_eq!(marked(one, two), "The Seller shall deliver the Goods. {++¶++}|The Buyer shall pay for them.");
    assert_eq!(marked(two, one), "The Seller shall deliver the Goods. {--¶--}|The Buyer shall pay for them.");
}

#[test]
fn a_moved_paragraph_is_a_move() {
    let [a, b, c] = [
        "Notices must be in writing.",
        "The laws of England govern this whole agreement.",
        "Each party bears its own costs and its own taxes.",
    ]
    .map(|text| format!("<p>[{text}]</p>"));
    let redline = compare_with(
        &Docx::new(&format!("{a}{b}{c}<p/>")),
        &Docx::new(&format!("{b}{c}{a}<p/>")),
        CompareOptions::default(),
    );
    assert_eq!(
        redline.review.revisions().iter().map(|change| change.kind).collect::<Vec<_>>(),
        [docxrev::ChangeKind::Move]
    );
}

#[test]
fn what_word_rewrites_by_itself_is_no_change() {
    let old = r#"<p>[Pay ]<proofErr/>{REF _Ref111111 \h|1}<r><rPr><lang val="en-GB"/></rPr><t>now</t></r></p>"#;
    assert_eq!(marked(old, r"<p>[Pa][y ]{REF  _Ref222222 \h|1}[now]</p>"), "Pay 1now");
}

#[test]
fn tables_go_by_row_and_cell() {
    let table = |rows: &[[&str; 2]]| {
        format!(
            "<tbl>{}</tbl><p/>",
            rows.iter()
                .map(|[a, b]| format!("<tr><tc><p>[{a}]</p></tc><tc><p>[{b}]</p></tc></tr>"))
                .collect::<String>()
        )
    };
    let (old, new) = (
        table(&[["Storage", "100"], ["Picking", "20"], ["Routes", "5"]]),
        table(&[["Storage", "120"], ["Routes", "5"]]),
    );
    assert_eq!(
        descriptions(&compare_with(&Docx::new(&old), &Docx::new(&new), CompareOptions::default()).review),
        ["Replacement", "Deleted row"]
    );
}

#[test]
fn deleted_content_brings_its_list_style_and_note() {
    let style = r#"<style type="paragraph" styleId="Aside"><name val="Aside"/></style>"#;
    let body = item(1, 0, r#"[Old clause]<r><footnoteReference id="2"/></r>"#)
        + r#"<p><pPr><pStyle val="Aside"/></pPr>[Aside]</p><p>[Kept to the very end]</p>"#;
    let old = Docx::new(&body)
        .with("numbering", CLAUSES)
        .with("styles", style)
        .with("footnotes", r#"<footnote id="2"><p>[A note]</p></footnote>"#);
    let rejected = settled(
        &compare_with(&old, &Docx::new("<p>[Kept to the very end]</p>"), CompareOptions::default()).review,
        Decision::Reject,
    );
    assert_eq!(
        (texts(&rejected, View::Final), labels(&rejected, View::Final)),
        (texts(&old.open(), View::Final), labels(&old.open(), View::Final))
    );
    assert!(saved(&rejected).inside("styles").contains("Aside"));
}

#[test]
fn a_text_box_is_compared_inside() {
    let boxed = |text: &str| format!("<p>{}</p>", text_box(&format!("<p>[Price is {text} pounds]</p>")));
    assert!(marked(&boxed("ten"), &boxed("nine")).ends_with("Price is {--ten--}{++nine++} pounds"));
}

#[test]
fn formatting_case_and_space_can_be_ignored() {
    let (old, new) =
        (Docx::new("<p>[Pay the  fee]</p>"), Docx::new("<p><r><rPr><b/></rPr><t>Pay</t></r>[ The fee]</p>"));
    let left = |set: fn(&mut CompareOptions)| {
        let mut options = CompareOptions::default();
        set(&mut options);
        descriptions(&compare_with(&old, &new, options).review)
    };
    assert_eq!(left(|options| (options.ignore_case, options.ignore_space) = (true, true)), ["Formatting: bold on"]);
    assert_eq!(left(|options| (options.ignore_formatting, options.ignore_space) = (true, true)), ["Replacement"]);
    assert_eq!(left(|options| (options.ignore_formatting, options.ignore_case) = (true, true)), ["Deletion"]);
}

#[test]
fn what_cannot_be_marked_is_told() {
    let with = |look: &str, body: &str| {
        Docx::new(&format!(r#"<p><pPr><pStyle val="S"/></pPr>{body}</p>"#)).with(
            "styles",
            &format!(r#"<style type="paragraph" styleId="S"><name val="Small"/><rPr>{look}</rPr></style>"#),
        )
    };
    let notes = compare_with(&with("", "<ins A>[a]</ins>"), &with("<vanish/>", "[a]"), CompareOptions::default()).notes;
    assert_eq!(
        notes,
        ["the old file has 1 pending change, counted as accepted", "not marked: styles are defined differently: Small"]
    );
}

fn reading(review: &Review) -> Vec<(String, String)> {
    review.paragraphs(View::Final).into_iter().map(|paragraph| (paragraph.label, paragraph.text)).collect()
}

proptest! {
    #![proptest_config(crate::properties::seeded(150))]

    /// A document's two views make a related pair, and two documents an unrelated one.
    #[test]
    fn accepting_gives_the_new_and_rejecting_the_old(dice in prop::collection::vec(any::<u8>(), 0..160), others in prop::option::of(prop::collection::vec(any::<u8>(), 0..100))) {
        let source = generate::document(&dice).open();
        let old = settled(&others.map_or_else(|| generate::document(&dice), |dice| generate::document(&dice)).open(), Decision::Reject);
        let new = settled(&source, Decision::Accept);
        let redline = compare_with(&saved(&old), &saved(&new), CompareOptions::default()).review;
        prop_assert_eq!(reading(&settled(&redline, Decision::Accept)), reading(&new));
        prop_assert_eq!(reading(&settled(&redline, Decision::Reject)), reading(&old));
    }
}
