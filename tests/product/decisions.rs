//! Each kind of revision markup (§17.13.5), accepted and rejected.

use super::*;
use docx::{bookmark, commented, compact, expand, text_box};

/// Decides everything, at once and then change by change, and checks the XML and the view that foretells it.
#[track_caller]
fn decides(source: &str, accepted: &str, rejected: &str) {
    for (decision, view, wanted) in
        [(Decision::Accept, View::Final, accepted), (Decision::Reject, View::Original, rejected)]
    {
        let (mut all, mut each) = (open(source), open(source));
        let foretold = texts(&all, view);
        all.apply(Command::DecideAll(decision)).unwrap();
        while !each.revisions().is_empty() {
            decide(&mut each, decision, 0);
        }
        assert_eq!(body(&all), compact(&expand(wanted)), "{decision:?}");
        assert_eq!(body(&each), body(&all), "{decision:?}, one by one");
        assert_eq!(texts(&all, view), foretold, "{view:?}");
    }
}

#[test]
fn runs() {
    decides("<p>[a]<del A>[-b]</del><ins A>[c]</ins></p>", "<p>[a][c]</p>", "<p>[a][b]</p>");
}

#[test]
fn a_deletion_inside_an_insertion() {
    let source = "<p><ins A>[a]<del B>[-b]</del></ins></p>";
    decides(source, "<p>[a]</p>", "<p></p>");
    let mut review = open(source);
    decide(&mut review, Decision::Reject, 1);
    assert_eq!(body(&review), "<p><ins A>[a][b]</ins></p>");
    let mut review = open("<p><ins A><del B>[-b]</del></ins></p>");
    decide(&mut review, Decision::Accept, 1);
    assert_eq!(body(&review), "<p></p>", "the emptied insertion goes too");
}

#[test]
fn a_joined_paragraph_has_the_later_properties() {
    decides(
        r#"<p><pPr><jc val="left"/><rPr><del A/></rPr></pPr>[a]</p><p><pPr><jc val="right"/></pPr>[b]</p>"#,
        r#"<p><pPr><jc val="right"/></pPr>[a][b]</p>"#,
        r#"<p><pPr><jc val="left"/></pPr>[a]</p><p><pPr><jc val="right"/></pPr>[b]</p>"#,
    );
}

#[test]
fn only_the_mark_decides_whether_a_paragraph_goes() {
    decides("<p><ins A>[a]</ins></p><p>[b]</p>", "<p>[a]</p><p>[b]</p>", "<p></p><p>[b]</p>");
}

#[test]
fn a_mark_inserted_by_one_and_deleted_by_another_goes_either_way() {
    decides("<p><pPr><rPr><ins A/><del B/></rPr></pPr>[a]</p><p>[b]</p>", "<p>[a][b]</p>", "<p>[a][b]</p>");
}

#[test]
fn a_story_or_cell_keeps_one_paragraph() {
    let struck = "<p><pPr><rPr><del A/></rPr></pPr><del B>[-a]</del></p>";
    decides(&format!("<p>[z]</p>{struck}"), "<p>[z]</p>", "<p>[z]</p><p>[a]</p>");
    let cell = |content: &str| format!("<tbl><tr><tc>{content}</tc></tr></tbl><p/>");
    decides(&cell(struck), &cell("<p></p>"), &cell("<p>[a]</p>"));
}

#[test]
fn before_a_table_a_paragraph_goes_only_if_it_is_empty() {
    let table = "<tbl><tr><tc><p>[t]</p></tc></tr></tbl><p/>";
    decides(
        &format!("<p><pPr><rPr><del A/></rPr></pPr>[a]</p>{table}"),
        &format!("<p>[a]</p>{table}"),
        &format!("<p>[a]</p>{table}"),
    );
    decides(
        &format!("<p><pPr><rPr><ins A/></rPr></pPr><ins A>[a]</ins></p>{table}"),
        &format!("<p>[a]</p>{table}"),
        table,
    );
}

#[test]
fn a_section_break_goes_with_its_mark_and_hands_on_its_header() {
    let section = r#"<sectPr><headerReference type="default" r:id="h"/><pgSz w="1"/></sectPr>"#;
    decides(
        &format!(r#"<p><pPr><rPr><del A/></rPr>{section}</pPr>[a]</p><p>[b]</p><sectPr><pgSz w="2"/></sectPr>"#),
        r#"<p>[a][b]</p><sectPr><headerReference type="default" r:id="h"/><pgSz w="2"/></sectPr>"#,
        &format!(r#"<p><pPr>{section}</pPr>[a]</p><p>[b]</p><sectPr><pgSz w="2"/></sectPr>"#),
    );
}

#[test]
fn moves_paired_unpaired_and_edited() {
    let end = |side: &str, id, inside: &str| {
        format!(
            r#"<move{side}RangeStart id="{id}" A name="m"/><move{side} A>{inside}</move{side}><move{side}RangeEnd id="{id}"/>"#
        )
    };
    decides(
        &format!("<p>{}</p><p>{}</p>", end("From", 1, "[a][b]"), end("To", 2, "[a]<del B>[-b]</del>")),
        "<p></p><p>[a]</p>",
        "<p>[a][b]</p><p></p>",
    );
    decides(&format!("<p>{}</p>", end("To", 2, "[a]")), "<p>[a]</p>", "<p></p>");
    decides(r#"<p><moveFrom A>[a]</moveFrom><moveToRangeEnd id="7"/></p>"#, "<p></p>", "<p>[a]</p>");
}

#[test]
fn a_table_goes_with_its_last_row_and_the_paragraphs_around_it_may_join() {
    decides(
        "<p><pPr><rPr><del B/></rPr></pPr>[a]</p><tbl><tr><trPr><del A/></trPr><tc><p>[t]</p></tc></tr></tbl><p>[b]</p>",
        "<p>[a][b]</p>",
        "<p>[a]</p><tbl><tr><tc><p>[t]</p></tc></tr></tbl><p>[b]</p>",
    );
}

#[test]
fn a_vertical_merge_starts_lower_when_its_first_row_goes() {
    let row = |marker: &str, merge: &str| format!("<tr>{marker}<tc><tcPr>{merge}</tcPr><p/></tc></tr>");
    let (first, more) = (r#"<vMerge val="restart"/>"#, "<vMerge/>");
    decides(
        &format!("<tbl>{}{}</tbl><p/>", row("<trPr><del A/></trPr>", first), row("", more)),
        &format!("<tbl>{}</tbl><p/>", row("", first)),
        &format!("<tbl>{}{}</tbl><p/>", row("", first), row("", more)),
    );
}

#[test]
fn a_neighbour_fills_the_gap_of_a_cell_and_a_whole_column_leaves_the_grid() {
    let table = |columns: usize, rows: &[&str]| {
        format!(
            "<tbl><tblGrid>{}</tblGrid><tr>{}</tr></tbl><p/>",
            r#"<gridCol w="9"/>"#.repeat(columns),
            rows.join("</tr><tr>")
        )
    };
    let (one, two, struck) = (
        "<tc><p>[a]</p></tc>",
        "<tc><p>[a]</p></tc><tc><p>[b]</p></tc>",
        "<tc><p>[a]</p></tc><tc><tcPr><cellDel A/></tcPr><p>[b]</p></tc>",
    );
    decides(
        &table(2, &[struck, two]),
        &table(2, &[r#"<tc><tcPr><gridSpan val="2"/></tcPr><p>[a]</p></tc>"#, two]),
        &table(2, &[two, two]),
    );
    decides(&table(2, &[struck, struck]), &table(1, &[one, one]), &table(2, &[two, two]));
}

#[test]
fn a_tracked_merge_becomes_a_real_one() {
    let cell =
        |properties: &str| format!(r#"<tbl><tr><tc><tcPr><tcW w="9"/>{properties}</tcPr><p/></tc></tr></tbl><p/>"#);
    decides(
        &cell(r#"<noWrap/><cellMerge A vMerge="rest"/>"#),
        &cell(r#"<vMerge val="restart"/><noWrap/>"#),
        &cell("<noWrap/>"),
    );
}

#[test]
fn a_control_whose_tags_go_leaves_its_text() {
    decides(
        r#"<p><customXmlDelRangeStart id="1" A/><sdt><sdtPr/><sdtContent><customXmlDelRangeEnd id="1"/>[a]<customXmlDelRangeStart id="2" A/></sdtContent></sdt><customXmlDelRangeEnd id="2"/></p>"#,
        "<p>[a]</p>",
        "<p><sdt><sdtPr/><sdtContent>[a]</sdtContent></sdt></p>",
    );
}

#[test]
fn a_check_box_control_follows_its_glyph() {
    let control = |state: u8, content: &str| {
        format!(
            r#"<p><sdt><sdtPr><w14:checkbox><w14:checked w14:val="{state}"/></w14:checkbox></sdtPr><sdtContent>{content}</sdtContent></sdt></p>"#
        )
    };
    decides(&control(1, "<ins A>[☒]</ins><del A>[-☐]</del>"), &control(1, "[☒]"), &control(0, "[☐]"));
}

#[test]
fn math_runs_and_control_characters() {
    let (a, b) = ("<m:r><m:t>a</m:t></m:r>", "<m:r><m:t>b</m:t></m:r>");
    decides(
        &format!("<p><m:oMath>{a}<m:r><del A><m:t>b</m:t></del></m:r></m:oMath></p>"),
        &format!("<p><m:oMath>{a}</m:oMath></p>"),
        &format!("<p><m:oMath>{a}{b}</m:oMath></p>"),
    );
    let fraction = |control: &str| {
        format!(
            "<p><m:oMath><m:f><m:fPr><m:ctrlPr>{control}</m:ctrlPr></m:fPr><m:num>{a}</m:num><m:den>{b}</m:den></m:f></m:oMath></p>"
        )
    };
    decides(&fraction("<ins A><rPr/></ins>"), &fraction("<rPr/>"), &format!("<p><m:oMath>{a}{b}</m:oMath></p>"));
}

#[test]
fn numbering_insertions_and_old_numbers() {
    let list = |extra: &str| format!(r#"<p><pPr><numPr><numId val="1"/>{extra}</numPr></pPr>[a]</p>"#);
    decides(&list("<ins A/>"), &list(""), "<p>[a]</p>");
    decides(&list(r#"<numberingChange A original="%1:2:0:."/>"#), &list(""), &list(""));
}

#[test]
fn a_rejection_replaces_properties_but_keeps_what_the_snapshot_cannot_hold() {
    decides(
        "<p><r><rPr><b/><rPrChange A><rPr><i/></rPr></rPrChange></rPr><t>a</t></r></p>",
        "<p><r><rPr><b/></rPr><t>a</t></r></p>",
        "<p><r><rPr><i/></rPr><t>a</t></r></p>",
    );
    decides(
        "<p><pPr><keepNext/><rPr><b/></rPr><sectPr/><pPrChange A><pPr><bidi/></pPr></pPrChange></pPr></p>",
        "<p><pPr><keepNext/><rPr><b/></rPr><sectPr/></pPr></p>",
        "<p><pPr><bidi/><rPr><b/></rPr><sectPr/></pPr></p>",
    );
    let section = |inside: &str| format!(r#"<p/><sectPr><footerReference r:id="f"/>{inside}</sectPr>"#);
    decides(
        &section("<titlePg/><sectPrChange A><sectPr><bidi/></sectPr></sectPrChange>"),
        &section("<titlePg/>"),
        &section("<titlePg/><bidi/>"),
    );
    decides(&section("<titlePg/><sectPrChange A/>"), &section("<titlePg/>"), &section("<titlePg/>"));
}

#[test]
fn table_grid_exception_row_and_cell_properties() {
    let table = |pick: &dyn Fn(&str, &str, &str) -> String| {
        let [own, grid, exception, row, cell] = [
            ("tblPr", "<new/>", "<old/>"),
            ("tblGrid", r#"<gridCol w="2"/>"#, r#"<gridCol w="1"/>"#),
            ("tblPrEx", "<new/>", "<old/>"),
            ("trPr", "<new/>", "<old/>"),
            ("tcPr", "<new/>", "<old/>"),
        ]
        .map(|(name, new, old)| format!("<{name}>{}</{name}>", pick(name, new, old)));
        format!("<tbl>{own}{grid}<tr>{exception}{row}<tc>{cell}<p/></tc></tr></tbl><p/>")
    };
    let source = table(&|name, new, old| format!("{new}<{name}Change A><{name}>{old}</{name}></{name}Change>"));
    decides(&source, &table(&|_, new, _| new.to_owned()), &table(&|_, _, old| old.to_owned()));
    assert_eq!(open(&source).revisions().len(), 1);
}

#[test]
fn a_text_box_is_listed_once_and_decided_in_both_copies() {
    let boxed = |content: &str| format!("<p>{}</p>", text_box(&format!("<p>{content}</p>")));
    decides(&boxed("<del A>[-a]</del>[b]"), &boxed("[b]"), &boxed("[a][b]"));
    assert_eq!(open(&boxed("<del A>[-a]</del>[b]")).revisions().len(), 1);
}

#[test]
fn no_half_of_a_field_is_left() {
    decides("<p><del A>{PAGE|1}</del></p>", "<p></p>", "<p>{PAGE|1}</p>");
    decides("<p><ins A>{</ins>PAGE|1}</p>", "<p>{PAGE|1}</p>", "<p>[1]</p>");
    decides("<p>{PAGE|1<del A>}</del></p>", "<p>[1]</p>", "<p>{PAGE|1}</p>");
}

#[test]
fn a_range_is_never_left_with_one_end() {
    let (start, end) = (r#"<permStart id="1"/>"#, r#"<permEnd id="1"/>"#);
    decides(
        &format!("<p>{start}[a]<del A>[-b]{end}</del></p>"),
        &format!("<p>{start}[a]{end}</p>"),
        &format!("<p>{start}[a][b]{end}</p>"),
    );
    decides(
        &format!("<p><ins A>{}</ins></p>", bookmark("m", "[a]")),
        &format!("<p>{}</p>", bookmark("m", "[a]")),
        "<p></p>",
    );
    decides(
        &format!("<p><pPr><rPr><del A/></rPr></pPr>{start}[a]</p>{end}<p>[b]</p>"),
        &format!("<p>{start}[a]{end}[b]</p>"),
        &format!("<p>{start}[a]</p>{end}<p>[b]</p>"),
    );
}

#[test]
fn a_note_goes_with_its_reference_but_an_earlier_orphan_stays() {
    let notes = r#"<footnote id="1"><p><del A>[-one]</del></p></footnote><footnote id="2"><p>[two]</p></footnote>"#;
    let mut review =
        Docx::new(r#"<p><del A><r><footnoteReference id="1"/></r></del></p>"#).with("footnotes", notes).open();
    assert_eq!(review.revisions().len(), 1);
    decide(&mut review, Decision::Accept, 0);
    assert_eq!(saved(&review).inside("footnotes"), r#"<footnote id="2"><p>[two]</p></footnote>"#);
}

#[test]
fn a_comment_goes_with_its_reference_and_the_outcome_says_so() {
    let source = Docx::new(&format!("<p>[a]<del A>{}</del></p>", commented(1, "[-b]")))
        .with("comments", r#"<comment id="1" Counsel><p>[Why?]</p></comment>"#);
    let mut review = source.open();
    assert_eq!(decide(&mut review, Decision::Accept, 0).notes, ["Counsel's comment went with its text: “Why?”"]);
    assert_eq!((body(&review), saved(&review).inside("comments")), ("<p>[a]</p>".into(), String::new()));
}

#[test]
fn every_part_is_decided() {
    let (text, change) = ("<p><ins A>[a]</ins></p>", "<rPr><b/><rPrChange A><rPr/></rPrChange></rPr>");
    let mut review = (Docx::new("<p/>").with("header", text).with("footer", text))
        .with("endnotes", &format!(r#"<endnote id="1">{text}</endnote>"#))
        .with("comments", &format!(r#"<comment id="1">{text}</comment>"#))
        .with("styles", &format!(r#"<style styleId="S"><name val="Body"/>{change}</style>"#))
        .with("numbering", &format!(r#"<abstractNum><lvl ilvl="0">{change}</lvl></abstractNum>"#))
        .open();
    assert_eq!(
        review.revisions().iter().map(|change| format!("{:?}", change.story)).collect::<Vec<_>>(),
        ["Endnote", "Header", "Footer", "Comment", "Styles", "Numbering"]
    );
    assert_eq!(review.revisions()[4].description, "Style change: Body: bold on");
    while !review.revisions().is_empty() {
        decide(&mut review, Decision::Reject, 0);
    }
    assert!(saved(&review).parts.values().all(|part| !String::from_utf8_lossy(part).contains("w:author")));
}

#[test]
fn content_that_leaves_a_wrapper_keeps_its_namespaces() {
    let mut review = open(r#"<p><ins A xmlns:x="urn:x"><r><x:y/></r></ins></p>"#);
    decide(&mut review, Decision::Accept, 0);
    assert_eq!(body(&review), r#"<p><r xmlns:x="urn:x"><x:y/></r></p>"#);
}

#[test]
fn a_section_snapshot_holds_only_what_differed() {
    decides(
        r#"<p/><sectPr><pgSz w="2"/><pgMar top="1"/><cols num="2"/><sectPrChange A><sectPr><type val="oddPage"/><pgMar top="9"/></sectPr></sectPrChange></sectPr>"#,
        r#"<p/><sectPr><pgSz w="2"/><pgMar top="1"/><cols num="2"/></sectPr>"#,
        r#"<p/><sectPr><type val="oddPage"/><pgSz w="2"/><pgMar top="9"/><cols num="2"/></sectPr>"#,
    );
}

#[test]
fn a_conflict_between_co_authors_is_a_change() {
    let source = "<p><pPr><rPr><w14:conflictIns A/></rPr></pPr><w14:conflictDel A>[-100]</w14:conflictDel><w14:conflictIns A>[900]</w14:conflictIns></p><p/>";
    decides(source, "<p>[900]</p><p/>", "<p>[100]</p>");
    assert!(open(source).revisions()[0].description.contains("in conflict"));
}

#[test]
fn a_change_in_an_unselected_branch_alone_is_listed_and_decided_by_itself() {
    let branches = |shown: &str, other: &str| {
        format!(
            r#"<p><mc:AlternateContent><mc:Choice Requires="w14">{shown}</mc:Choice><mc:Fallback>{other}</mc:Fallback></mc:AlternateContent></p>"#
        )
    };
    let source = branches("<ins A>[a]</ins>", "<ins A>[a]</ins><ins B>[b]</ins>");
    decides(&source, &branches("[a]", "[a][b]"), &branches("", ""));
    let mut review = open(&source);
    assert_eq!(review.revisions().into_iter().map(|change| change.text).collect::<Vec<_>>(), ["a", "b"]);
    decide(&mut review, Decision::Reject, 1);
    review.undo();
    assert_eq!(review.revisions().len(), 2);
}
