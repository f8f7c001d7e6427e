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

#[test]
fn breaks_separate_words_and_a_line_feed_is_a_space() {
    let content =
        r#"<r><br type="page"/><t>by Buyer</t><br type="page"/><t>Annex</t><br type="column"/><t>one&#10;two</t></r>"#;
    let mut review = open(&format!("<p>{content}</p>"));
    assert_eq!(texts(&review, View::Final), ["\nby Buyer\nAnnex\none two"]);
    suggest(&mut review, 1, "by Seller\nAnnex\none two").unwrap();
    assert_eq!(review.revisions().into_iter().map(|change| change.text).collect::<Vec<_>>(), ["Buyer → Seller"]);
}

#[test]
fn new_text_runs_in_the_direction_of_its_script() {
    assert!(suggested("<r><rPr><b/><lang val=\"en\"/></rPr><t>a</t></r>", "a שלום b").ends_with(
        r#"<ins><r><rPr><b/><bCs/><rtl/><lang val="en"/></rPr><t> שלום </t></r><r><rPr><b/><lang val="en"/></rPr><t>b</t></r></ins>"#
    ));
    assert!(suggested("<r><rPr><rtl/></rPr><t>שלום</t></r>", "שלום Ltd").ends_with("<ins>[ Ltd]</ins>"));
}

#[test]
fn text_outside_a_link_does_not_look_like_one() {
    let styled = r#"<r><rPr><rStyle val="Hyperlink"/></rPr><t>site</t></r>"#;
    for link in [format!(r#"<hyperlink r:id="x">{styled}</hyperlink>"#), format!("{{HYPERLINK x|{styled}}}")] {
        for (old, new) in [("LINK[ today.]", "Annex."), ("[our ]LINK", "Annex"), ("LINK", "site Annex")] {
            let result = suggested(&old.replace("LINK", &link), new);
            assert!(result.contains("[Annex]</ins>") || result.contains("[ Annex]</ins>"), "{result}");
            assert!(!result.contains("</ins></hyperlink>"), "{result}");
        }
    }
}

#[test]
fn a_paragraph_after_a_heading_takes_the_next_style() {
    let styles = r#"<style styleId="H"><next val="B"/></style><style styleId="B"/>"#;
    let styled = |style: &str, text: &str| format!(r#"<p><pPr><pStyle val="{style}"/></pPr>[{text}]</p>"#);
    for rest in ["", "<p/>"] {
        let mut review = Docx::new(&(styled("H", "a") + rest)).with("styles", styles).open();
        review.apply(Command::SuggestParagraph { after: 1, text: "b\nc".into() }).unwrap();
        assert_eq!(
            body(&settled(&review, Decision::Accept)),
            styled("H", "a") + &styled("B", "b") + &styled("B", "c") + rest
        );
        assert_eq!(body(&settled(&review, Decision::Reject)), styled("H", "a") + rest);
    }
}

#[test]
fn a_struck_note_is_struck_inside_and_one_that_stays_keeps_its_number() {
    let docx = Docx::new(r#"<p>[a]<r><footnoteReference id="1"/></r></p><p/>"#)
        .with("footnotes", r#"<footnote id="1"><p><r><footnoteRef/></r>[b]</p><p>[c]</p></footnote>"#);
    let mut review = docx.open();
    suggest(&mut review, 1, "a").unwrap();
    assert!(saved(&review).inside("footnotes").contains("[-b]") && !saved(&review).inside("footnotes").contains("[c]"));
    assert_eq!(review.revisions().len(), 1);
    assert_eq!(saved(&settled(&review, Decision::Reject)).inside("footnotes"), docx.inside("footnotes"));
    let mut review = docx.open();
    strike(&mut review, 3, 3).unwrap();
    assert!(saved(&settled(&review, Decision::Accept)).inside("footnotes").contains("<p><r><footnoteRef/></r>[c]</p>"));
}

#[test]
fn a_struck_simple_field_is_tracked_whole() {
    let source = r#"<p>[a ]<fldSimple instr="PAGE">[1]</fldSimple></p>"#;
    let mut review = open(source);
    suggest(&mut review, 1, "a ").unwrap();
    assert_eq!(
        compact(&body(&review).replace(r#" rsidR="00F1D510""#, "")),
        "<p>[a ]<del Reviewer>{PAGE|[-1]}</del></p>"
    );
    assert_eq!(body(&settled(&review, Decision::Reject)), source);
    let mut review = open(r#"<p><fldSimple instr="PAGE"/></p><p>[b]</p>"#);
    strike(&mut review, 1, 1).unwrap();
    assert_eq!(body(&settled(&review, Decision::Accept)), "<p>[b]</p>");
}

#[test]
fn new_text_is_never_inside_anothers_insertion() {
    for (inside, new) in [
        ("<sdt><sdtContent>[a c]</sdtContent></sdt>", "a b c"),
        ("<smartTag><customXml>[a c]</customXml></smartTag>[ d]", "a b c d"),
        ("<sdt><sdtContent>[a ]</sdtContent></sdt>", "a b "),
    ] {
        let mut review = open(&format!("<p><ins A>{inside}</ins></p>"));
        suggest(&mut review, 1, new).unwrap();
        let changes =
            review.revisions().into_iter().filter(|change| change.author == "A").map(|change| change.id).collect();
        review.apply(Command::Decide { decision: Decision::Reject, changes }).unwrap();
        assert_eq!(texts(&review, View::Markup), ["{++b ++}"]);
        assert!(!body(&review).contains("sdt"));
    }
}

#[test]
fn an_edit_reaches_every_branch() {
    let branches = |shown: &str, other: &str| {
        format!(
            r#"<mc:AlternateContent><mc:Choice Requires="w14">{shown}</mc:Choice><mc:Fallback>{other}</mc:Fallback></mc:AlternateContent>"#
        )
    };
    let edited = "<del>[-thirty]</del><ins>[sixty]</ins>[ days]";
    assert_eq!(
        suggested(&format!("[in ]{}", branches("[thirty days]", "[thirty days]")), "in sixty days"),
        format!("[in ]{}", branches(edited, edited))
    );
    assert_eq!(
        suggested(&branches("[☺]", "[:)]"), "x"),
        branches("<del>[-☺]</del>", "<del>[-:)]</del>") + "<ins>[x]</ins>"
    );
}

#[test]
fn a_file_that_asks_for_no_dates_gets_none() {
    let mut review = Docx::new("<p>[a]</p>").with("settings", "<removeDateAndTime/>").open();
    suggest(&mut review, 1, "b").unwrap();
    review.apply(Command::AddComment { on: review.select(1, None).unwrap(), text: "c".into() }).unwrap();
    assert!(saved(&review).parts.values().all(|part| !String::from_utf8_lossy(part).contains(":date")));
}

#[test]
fn typed_critic_markup_is_told_from_a_change() {
    let review = open("<p><r><t>&#123;-</t></r><r><t>-1--&#125;</t></r><ins A><r><t>++&#125;¶</t></r></ins></p>");
    assert_eq!(texts(&review, View::Markup), [r"{\--1--\}{++++\}\¶++}"]);
    assert_eq!(texts(&review, View::Final), ["{--1--}++}¶"]);
}
