//! Counter-proposals.

use super::*;
use docx::{CLAUSES, bookmark, commented, compact, expand, item, text_box};

fn suggested(content: &str, text: &str) -> String {
    let mut review = open(&format!("<p>{content}</p>"));
    match review.apply(Command::Suggest { paragraph: 1, text: text.into() }) {
        Ok(_) => body(&review).replace(" Reviewer", "").replace("<p>", "").replace("</p>", ""),
        Err(error) => error.to_string(),
    }
}

#[test]
fn only_the_changed_words_are_tracked_and_they_keep_their_formatting() {
    let bold = |tag: &str, text: &str| format!("<r><rPr><b/></rPr><{tag}>{text}</{tag}></r>");
    let wanted = format!(
        "[pay ]{}<del>{}</del><ins>{}</ins>[ days]<ins>[ or less]</ins>",
        bold("t", "in "),
        bold("delText", "thirty"),
        bold("t", "sixty")
    );
    assert_eq!(suggested(&format!("[pay ]{}[ days]", bold("t", "in thirty")), "pay in sixty days or less"), wanted);
}

#[test]
fn other_peoples_changes_survive() {
    assert_eq!(
        suggested("<ins A>[one two]</ins><del A>[-x]</del>", "one and two"),
        "<ins A>[one ]</ins><ins>[and ]</ins><ins A>[two]</ins><del A>[-x]</del>"
    );
    assert_eq!(suggested("<ins A>[one two]</ins>", "one"), "<ins A>[one]<del>[- two]</del></ins>");
}

#[test]
fn deleting_ones_own_insertion_simply_removes_it() {
    assert_eq!(suggested("[a]<ins Reviewer>[ b]</ins>", "a"), "[a]");
}

#[test]
fn anchors_and_marks_in_deleted_text_are_not_struck() {
    let result = suggested(&format!(r#"[a ]{}{{XE "b"}}{}[ d]"#, commented(1, "[b ]"), bookmark("m", "[c]")), "a d");
    assert_eq!(
        result,
        compact(&expand(&format!(
            r#"[a ]{}{{XE "b"}}{}<del>[- ]</del>[d]"#,
            commented(1, "<del>[-b ]</del>"),
            bookmark("m", "<del>[-c]</del>")
        )))
    );
}

#[test]
fn text_beside_a_field_note_or_link_goes_outside_it() {
    assert_eq!(suggested("{REF m|7.2}", "See 7.2 now"), "<ins>[See ]</ins>{REF m|[7.2]}<ins>[ now]</ins>");
    assert_eq!(
        suggested(r#"<hyperlink r:id="x">[site]</hyperlink>"#, "site now"),
        r#"<hyperlink r:id="x">[site]</hyperlink><ins>[ now]</ins>"#
    );
    let note = r#"<r><rPr><vertAlign val="superscript"/></rPr><footnoteReference id="1"/></r>"#;
    assert_eq!(suggested(&format!("[a]{note}"), "a[^1] b"), format!("[a]{note}<ins>[ b]</ins>"));
}

#[test]
fn a_field_goes_whole_or_the_edit_is_refused() {
    assert_eq!(suggested("[see ]{REF m|7.2(a)}[.]", "see ."), "[see ]<del>{REF m|[-7.2(a)]}</del>[.]");
    assert!(suggested("[see ]{REF m|7.2(a)}[.]", "see 7.2(b).").contains("through the middle of a field (“7.2(a)”)"));
    assert!(
        suggested("<m:oMath><m:r><m:t>x+y</m:t></m:r></m:oMath>", "x+z").contains("through the middle of an equation")
    );
}

#[test]
fn a_link_outlives_new_words_for_all_its_text() {
    assert_eq!(suggested("{HYPERLINK x|here}", "there"), "{HYPERLINK x|<del>[-here]</del><ins>[there]</ins>}");
}

#[test]
fn tabs_and_line_breaks_are_elements() {
    assert_eq!(suggested("", "a\tb\nc"), "<ins><r><t>a</t><tab/><t>b</t><br/><t>c</t></r></ins>");
}

#[test]
fn both_copies_of_a_text_box_are_edited() {
    let mut review = open(&format!("<p>{}</p>", text_box("<p>[a]</p>")));
    review.apply(Command::Suggest { paragraph: 2, text: "a b".into() }).unwrap();
    assert_eq!(body(&review).matches("[a]<ins Reviewer>[ b]</ins>").count(), 2);
}

#[test]
fn a_new_paragraph_continues_its_list_and_leaves_the_last_mark_alone() {
    let mut review = Docx::new(&(item(1, 1, "[a]") + &item(1, 1, "[b]"))).with("numbering", CLAUSES).open();
    review.apply(Command::SuggestParagraph { after: 2, text: "c\nd".into() }).unwrap();
    review.apply(Command::SuggestParagraph { after: 1, text: "x".into() }).unwrap();
    assert_eq!(texts(&review, View::Markup), ["a", "{++x¶++}", "b{++¶++}", "{++c¶++}", "{++d++}"]);
    assert_eq!(labels(&review, View::Final), "1.1 1.2 1.3 1.4 1.5");
    assert_eq!(texts(&review, View::Original), ["a", "b"]);
}
