//! What counts as one change, and how it is told.

use super::*;

fn changes(body: &str) -> Vec<String> {
    open(body)
        .revisions()
        .into_iter()
        .map(|change| format!("{} {}: {}", change.author, change.description, change.text))
        .collect()
}

#[test]
fn neighbours_of_one_author_and_kind_are_one_across_runs_and_paragraphs() {
    let source = "<p><pPr><rPr><ins A/></rPr></pPr>[x]<ins A>[a]</ins><proofErr/><ins A>[b]</ins></p><p><ins A>[c]</ins><ins B>[d]</ins>[x]<ins B>[e]</ins></p>";
    assert_eq!(changes(source), ["A Inserted paragraph: ab¶c", "B Insertion: d", "B Insertion: e"]);
}

#[test]
fn a_replacement_is_one_change_with_two_halves() {
    let source = "<p><del A>[-thirty]</del><ins A>[sixty]</ins>[ ]<del A>[-a]</del><ins B>[b]</ins></p>";
    assert_eq!(changes(source), ["A Replacement: thirty → sixty", "A Deletion: a", "B Insertion: b"]);
    let mut review = open(source);
    review
        .apply(Command::Decide { decision: Decision::Reject, changes: vec![review.revisions()[0].id.clone() + ".del"] })
        .unwrap();
    assert!(texts(&review, View::Markup)[0].starts_with("thirty{++sixty++} "));
}

#[test]
fn a_row_is_one_with_its_contents_and_a_whole_table_is_one() {
    let row = |text: &str| {
        format!(
            "<tr><trPr><ins A/></trPr><tc><p><pPr><rPr><ins A/></rPr></pPr><ins A>[{text}]</ins></p></tc><tc><p><ins A>[2]</ins></p></tc></tr>"
        )
    };
    assert_eq!(
        changes(&format!("<tbl><tr><tc><p/></tc></tr>{}{}</tbl><p/>", row("a"), row("b"))),
        ["A Inserted row: a | 2", "A Inserted row: b | 2"]
    );
    assert_eq!(changes(&format!("<tbl>{}{}</tbl><p/>", row("a"), row("b"))), ["A Inserted table: a | 2 | b | 2"]);
}

#[test]
fn formatting_is_told_in_words() {
    let told = |name: &str, old: &str, new: &str| {
        let properties = format!("<{name}>{new}<{name}Change A><{name}>{old}</{name}></{name}Change></{name}>");
        let source = match name {
            "rPr" => format!("<p><r>{properties}<t>a</t></r></p>"),
            "pPr" => format!("<p>{properties}</p>"),
            "sectPr" => format!("<p/>{properties}"),
            _ => format!("<tbl><tr><tc>{properties}<p/></tc></tr></tbl><p/>"),
        };
        open(&source).revisions()[0].description.clone()
    };
    assert_eq!(told("rPr", r#"<sz val="22"/>"#, r#"<b/><bCs/><sz val="24"/>"#), "Formatting: bold on; 11 → 12 pt");
    assert_eq!(told("rPr", r#"<i/><color val="FF0000"/>"#, ""), "Formatting: italic off; colour FF0000 → default");
    assert_eq!(
        told("pPr", r#"<ind left="720"/>"#, r#"<ind left="1440"/><jc val="both"/>"#),
        "Paragraph formatting: indent left 36 → 72 pt; alignment justified"
    );
    assert_eq!(
        told("sectPr", r#"<pgMar top="1440"/>"#, r#"<pgMar top="720"/>"#),
        "Section formatting: margin top 72 → 36 pt"
    );
    assert_eq!(told("tcPr", "", r#"<shd val="clear" fill="EEEEEE"/>"#), "Table formatting: shading EEEEEE");
}

#[test]
fn different_formatting_side_by_side_stays_apart() {
    let run =
        |property: &str| format!("<r><rPr><{property}/><rPrChange A><rPr/></rPrChange></rPr><t>{property}</t></r>");
    assert_eq!(
        changes(&format!("<p>{}{}{}</p>", run("b"), run("b"), run("i"))),
        ["A Formatting: bold on: bb", "A Formatting: italic on: i"]
    );
}

#[test]
fn ids_differ_where_the_file_repeats_its_own_and_outlast_other_decisions() {
    let mut review = open(r#"<p><ins id="1" A>[a]</ins>[ ]<ins id="1" A>[b]</ins>[ ]<ins>[c]</ins></p>"#);
    let ids: Vec<String> = review.revisions().into_iter().map(|change| change.id).collect();
    assert_eq!(ids[1], format!("{}-2", ids[0]));
    review.apply(Command::Decide { decision: Decision::Reject, changes: vec![ids[1].clone()] }).unwrap();
    assert_eq!(texts(&review, View::Final), ["a  c"]);
    assert_eq!(review.revisions()[1].id, ids[2]);
}

#[test]
fn the_markup_view_is_critic_markup() {
    let review = open("<p><pPr><rPr><del A/></rPr></pPr>[a]<ins A>[b]<del B>[-c]</del></ins></p><p>[d]</p>");
    assert_eq!(texts(&review, View::Markup), ["a{++b{--c--}++}{--¶--}", "d"]);
    assert_eq!(
        (texts(&review, View::Final), texts(&review, View::Original)),
        (vec!["abd".into()], vec!["a".into(), "d".into()])
    );
}

#[test]
fn an_inserted_note_is_an_insertion_though_it_joined_a_list() {
    let note = r#"<footnote id="1"><p><pPr><numPr><numId val="1"/><ins A/></numPr></pPr>[Source]</p></footnote>"#;
    let docx = Docx::new(r#"<p>[Pay]<ins A><r><footnoteReference id="1"/></r></ins></p>"#).with("footnotes", note);
    let kinds: Vec<_> = docx.open().revisions().into_iter().map(|change| change.kind).collect();
    assert_eq!(kinds, [docxrev::ChangeKind::Insertion]);
}
