//! Clause addresses, typed references and defined terms.

use docxrev::{Command, Decision, FindingKind, Review, View};

use crate::docx::{CLAUSES, Docx, item};
use crate::{decide, open, texts};

fn typed(lines: &[&str]) -> Review {
    open(&lines.iter().map(|line| format!("<p>[{line}]</p>")).collect::<String>())
}

fn references(review: &Review) -> Vec<String> {
    let shown = |reference: docxrev::Reference| {
        format!("{} {:?} {}", reference.text, reference.status, reference.target.unwrap_or(0))
    };
    review.references().into_iter().map(shown).collect()
}

fn with_a_struck_clause(last: &str) -> Review {
    let struck = item(1, 0, "<del Seller>[-“Rate” means eight per cent.]</del>")
        .replace("</pPr>", "<rPr><del Seller/></rPr></pPr>");
    Docx::new(&(item(1, 0, "[Fees.]") + &struck + &item(1, 0, "[Disputes.]") + &item(1, 0, last)))
        .with("numbering", CLAUSES)
        .open()
}

#[test]
fn typed_numbers_are_labels_and_a_schedule_is_its_own_scope() {
    let review = typed(&[
        "1. Terms",
        "“Goods” means food:",
        "(a) chilled;",
        "2. Price",
        "2.1 The price is in Schedule 1.",
        "(a) net;",
        "(i) of tax;",
        "and no more.",
        "SCHEDULE 1",
        "1. Rates",
    ]);
    let found = ["Goods", "“Goods”(a)", "Section 2.1", "2.1(a)(i)", "schedule 1", "Schedule 1, 1", "¶8"]
        .map(|address| review.paragraph_of(address).unwrap());
    assert_eq!(found, [2, 3, 5, 7, 9, 10, 8]);
    assert_eq!(references(&review), ["Schedule 1 Current 9"]);
}

#[test]
fn an_ambiguous_address_names_its_choices() {
    let review = typed(&["Article I", "1. Name", "Article II", "1. Stock"]);
    assert!(review.paragraph_of("Section 1").unwrap_err().to_string().contains("¶2 (I.1 1. Name) or ¶4"));
    assert_eq!(review.paragraph_of("Section 1 of Article II").unwrap(), 4);
}

#[test]
fn lists_ranges_and_items_are_followed_and_amounts_are_not() {
    let review = typed(&[
        "1. One",
        "(a) first;",
        "(b) as in (a) above.",
        "2. Two",
        "3. See Sections 1(a) and (b), clauses 1 (One) through 2, and Section 2 and 10 days.",
    ]);
    assert_eq!(
        references(&review),
        [
            "(a) Current 2",
            "Sections 1(a) Current 2",
            "(b) Current 3",
            "clauses 1 Current 1",
            "2 Current 4",
            "Section 2 Current 4"
        ]
    );
}

#[test]
fn other_instruments_are_external_in_any_of_the_languages() {
    let review = typed(&[
        "1. Eins",
        "2. Nach § 1 BGB, Ziffer 1 dieses Vertrages, article 2 du Code civil, Code Section 2 y la cláusula 2.",
    ]);
    assert_eq!(
        references(&review),
        [
            "§ 1 External 0",
            "Ziffer 1 Current 1",
            "article 2 External 0",
            "Section 2 External 0",
            "cláusula 2 Current 2"
        ]
    );
}

#[test]
fn a_reference_keeps_its_meaning_after_the_decision_and_is_mended() {
    let mut review = with_a_struck_clause("[Section 3 survives.]");
    assert_eq!(references(&review), ["Section 3 Stale 3"]);
    decide(&mut review, Decision::Accept, 0);
    assert_eq!(references(&review), ["Section 3 Stale 2"]);
    review.apply(Command::MendReferences(None)).unwrap();
    assert_eq!(
        (texts(&review, View::Markup)[2].as_str(), references(&review)),
        ("Section {--3--}{++2++} survives.", vec!["Section 2 Current 2".to_owned()])
    );
}

#[test]
fn rejecting_a_deletion_makes_a_new_reference_stale() {
    let mut review = with_a_struck_clause("<ins Buyer>[Section 2 survives.]</ins>");
    decide(&mut review, Decision::Reject, 0);
    assert_eq!(references(&review), ["Section 2 Stale 3"]);
}

#[test]
fn terms_are_found_in_each_manner_and_their_uses_counted() {
    let review = typed(&[
        "“Party” means a signatory.",
        "“Third Party” has the meaning given below.",
        "The Parties pay the price (the “Fee”). No Third Party pays Fees.",
    ]);
    assert_eq!(
        review.terms().into_iter().map(|term| (term.term, term.uses)).collect::<Vec<_>>(),
        [("Party".into(), 1), ("Third Party".into(), 1), ("Fee".into(), 1)]
    );
}

#[test]
fn check_finds_lost_and_rival_definitions_and_notes_idle_ones() {
    let kinds = |findings: Vec<docxrev::Finding>| findings.into_iter().map(|finding| finding.kind).collect::<Vec<_>>();
    let mut review = with_a_struck_clause("[Pay the Rate.]");
    decide(&mut review, Decision::Accept, 0);
    assert_eq!(kinds(review.check()), [FindingKind::UndefinedTerm]);
    let review = typed(&["“Goods” means food.", "“Goods” means drink."]);
    assert_eq!(
        (kinds(review.check()), kinds(review.notes())),
        (vec![FindingKind::ConflictingDefinition], vec![FindingKind::UnusedTerm])
    );
}

#[test]
fn an_inserted_reference_to_nothing_does_not_take_an_original_number_when_it_is_accepted() {
    let mut review = with_a_struck_clause("[Notices go ]<ins Buyer>[under clause 4]</ins>");
    let (before, id) = (references(&review), review.revisions().pop().unwrap().id);
    review.apply(Command::Decide { decision: Decision::Accept, changes: vec![id] }).unwrap();
    assert_eq!([references(&review), before], [["clause 4 Broken 0"]; 2]);
}

#[test]
fn nor_does_one_that_is_too_unsure_to_be_listed() {
    let struck = item(1, 1, "<del Seller>[-Interest.]</del>").replace("</pPr>", "<rPr><del Seller/></rPr></pPr>");
    let body = item(1, 0, "[Fees.]") + &struck + &item(1, 1, "[Disputes.]");
    let docx = Docx::new(&(body + "<p>[Prices are ]<ins Buyer>[as in 1.2 of this Agreement]</ins></p>"));
    let mut review = docx.with("numbering", CLAUSES).open();
    let (before, id) = (references(&review), review.revisions().pop().unwrap().id);
    review.apply(Command::Decide { decision: Decision::Accept, changes: vec![id] }).unwrap();
    assert_eq!([references(&review), before], [[""; 0]; 2]);
}

#[test]
fn a_citation_reaches_along_its_list_and_a_title_does_not_refer_by_its_own_number() {
    let docx = |last: &str| Docx::new(&(item(1, 0, "[Terms]") + &item(1, 0, last))).with("numbering", CLAUSES);
    let found = |text: &str| references(&docx(&format!("<r><t>{text}</t></r>")).open());
    assert_eq!(found("See &#91;ISO14977&#93;, §1 and §3."), ["§1 External 0", "§3 External 0"]);
    assert_eq!(found("See &#91;ISO14977&#93;, §3 and §1 above."), ["§3 External 0", "§1 Current 1"]);
    assert_eq!(found("Conformance Clause 1: Producers"), [""; 0]);
    assert_eq!(found("See Clause 1: Terms"), ["Clause 1 Current 1"]);
}
