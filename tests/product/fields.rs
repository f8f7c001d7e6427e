//! What fields compute, their statuses, and updating them.

use std::collections::BTreeMap;

use docxrev::FieldStatus;

use super::*;
use docx::{CLAUSES, bookmark, item, text_box};

const HEADINGS: &str = r#"<style type="paragraph" styleId="H1"><name val="heading 1"/><pPr><numPr><numId val="1"/></numPr><outlineLvl val="0"/></pPr></style>
    <style type="paragraph" styleId="H2"><name val="heading 2"/><pPr><numPr><ilvl val="1"/><numId val="1"/></numPr><outlineLvl val="1"/></pPr></style>
    <style type="paragraph" styleId="Own"><name val="TOC Heading"/><basedOn val="H1"/><pPr><numPr><numId val="0"/></numPr><outlineLvl val="9"/></pPr></style>"#;

fn heading(style: &str, content: &str) -> String {
    format!(r#"<p><pPr><pStyle val="{style}"/></pPr>{content}</p>"#)
}

fn contract(body: &str) -> Docx {
    Docx::new(body).with("numbering", CLAUSES).with("styles", HEADINGS)
}

fn results(review: &Review) -> Vec<String> {
    review.fields().into_iter().map(|field| field.computed.unwrap_or_else(|| format!("{:?}", field.status))).collect()
}

#[test]
fn simple_complex_and_nested_fields_are_listed_with_code_and_stored_result() {
    let review = open(r#"<p><fldSimple instr=" PAGE ">[7]</fldSimple>{IF {=1|1} = 1 "yes" "no"|yes}</p>"#);
    let listed: Vec<_> =
        review.fields().into_iter().map(|field| (field.kind, field.instruction, field.result)).collect();
    assert_eq!(
        listed,
        [("PAGE", "PAGE", "7"), ("IF", r#"IF { =1 } = 1 "yes" "no""#, "yes"), ("=", "=1", "1")].map(|(a, b, c)| (
            a.into(),
            b.into(),
            c.into()
        ))
    );
    assert_eq!(texts(&review, View::Markup), ["7yes"]);
}

#[test]
fn ref_gives_a_number_alone_in_full_or_relative_to_here() {
    let codes = |switches: &[&str]| switches.iter().map(|switch| format!("{{REF t {switch}|}}")).collect::<String>();
    let body = [
        item(1, 0, ""),
        item(1, 1, &codes(&[r"\r", r"\p"])),
        item(1, 1, ""),
        item(1, 2, &codes(&[r"\r"])),
        item(1, 3, ""),
        item(1, 3, &bookmark("t", "[Fees]")),
    ]
    .concat();
    let after = item(1, 0, &codes(&[r"\n", r"\w", r"\w \n", r"\w \d -", r"\r \p", r"\h"]));
    assert_eq!(
        results(&contract(&(body + &after)).open()),
        ["1.2(a)(ii)", "below", "(ii)", "(ii)", "1.2(a)(ii)", "(ii)", "1.2-(a)-(ii)", "1.2(a)(ii) above", "Fees"]
    );
}

#[test]
fn ref_drops_a_last_full_stop_and_on_request_the_words() {
    let body = item(1, 0, &bookmark("t", "[a]"))
        + &item(1, 2, &bookmark("u", "[b]"))
        + &format!(r"<p>{}{{REF t \n|}}{{REF t \n \t|}}{{REF u \w \t|}}{{REF v \r|}}{{t|}}</p>", bookmark("v", "[c]"));
    let review = Docx::new(&body).with("numbering", &CLAUSES.replace(r#""%1.""#, r#""Section %1.""#)).open();
    assert_eq!(results(&review), ["Section 1", "1", "1(a)", "0", "a"]);
}

#[test]
fn noteref_and_styleref() {
    let notes = format!(
        r#"<p><r><footnoteReference id="1"/></r>{}{{NOTEREF n \p|}}{{NOTEREF t|}}</p>"#,
        bookmark("n", r#"<r><footnoteReference id="2"/></r>"#)
    );
    let body = r#"<p>{STYLEREF "Heading 1"|}</p>"#.to_owned()
        + &heading("H1", &bookmark("t", "[One]"))
        + &heading("H1", "[Two]")
        + r"<p>{STYLEREF 1|}{STYLEREF 1 \n|}{STYLEREF 1 \s|}{STYLEREF 2|}</p>";
    let docx = Docx::new(&(body + &notes))
        .with("numbering", &CLAUSES.replace(r#""%1.""#, r#""Chapter %1.""#))
        .with("styles", HEADINGS)
        .with("header", "<p>{STYLEREF 1|}</p>");
    assert_eq!(results(&docx.open()), ["One", "Two", "Chapter 2", "2", "Broken", "2 above", "Broken", "Unavailable"]);
}

#[test]
fn seq_counts_by_name_in_reading_order() {
    let body = format!(
        r"<p>{{SEQ a|}}{}{{SEQ A \c|}}{{SEQ b \* ROMAN|}}{{SEQ a \h|}}{{SEQ a|}}{{SEQ a \r 9|}}{{SEQ a m|}}</p>",
        bookmark("m", &text_box("<p>{SEQ a|}</p>"))
    );
    assert_eq!(
        results(&Docx::new(&body).with("footer", "<p>{SEQ a|}</p>").open()),
        ["1", "2", "I", "", "4", "9", "2", "Broken", "2"]
    );
    let hidden = open(r"<p>{SEQ a \h \* MERGEFORMATINET|}{SEQ a \h \* ARABIC|}</p>");
    assert_eq!(results(&hidden), ["", "2"], "only a number format shows a hidden counter");
    let caption = r"<p>{SEQ Table \s 1|}</p>";
    let body =
        [&heading("H1", "[a]"), caption, &heading("H2", "[b]"), caption, &heading("H1", "[c]"), caption].concat();
    assert_eq!(results(&contract(&body).open()), ["1", "2", "1"]);
}

#[test]
fn conditions_settings_quotes_and_symbols() {
    let body = r#"<p>{SET n 10|}{IF n &gt; 9 "big" "small"|}{COMPARE "10" &lt; "9"|}{COMPARE "b" = "B"|}{IF "Seller Ltd" = "S?ller*" "yes"|}{IF 1 = 2 "yes"|}{REF n|}{IF 1 ! 2|}</p>
        <p>{QUOTE 72 105|}{SYMBOL 169|}{SYMBOL 0x20AC \u|}{SYMBOL 252 \f Wingdings|}{SYMBOL nonsense|}</p>"#;
    assert_eq!(results(&open(body)), ["10", "big", "0", "0", "yes", "", "10", "Broken", "Hi", "©", "€", "✓", "Broken"]);
}

#[test]
fn if_needs_only_the_branch_that_it_takes() {
    assert_eq!(
        results(&open(r#"<p>{IF 1 = 1 "yes" {PAGE|2}|}{IF {PAGE|2} = 1 "a" "b"|}</p>"#)),
        ["yes", "Unavailable", "Unavailable", "Unavailable"]
    );
}

#[test]
fn properties_variables_and_counts() {
    let core = r#"<c xmlns:d="urn:d"><d:creator>Counsel</d:creator><d:title>Terms</d:title><d:created>2026-03-02T12:00:00Z</d:created></c>"#;
    let codes = r#"{AUTHOR|}{INFO TITLE|}{CREATEDATE \@ "d MMMM yyyy"|2 March 2026}{DOCPROPERTY Matter|}{DOCPROPERTY None|}{DOCVARIABLE v|}{PRINTDATE|}{USERNAME|}{USERINITIALS|}"#;
    let docx = (Docx::new("<p><pPr><sectPr/></pPr>[One two.]</p><p>[三四 ]{NUMWORDS|}{NUMCHARS|}{SECTION|}</p>")
        .with("header", &format!("<p>{codes}</p>")))
    .with("settings", r#"<docVars><docVar name="V" val="seven"/></docVars>"#)
    .raw("core.xml", core)
    .link("_rels/.rels", "core-properties", "core.xml")
    .raw("custom.xml", r#"<p><property name="matter"><lpwstr>A-12</lpwstr></property></p>"#)
    .link("_rels/.rels", "custom-properties", "custom.xml");
    let mut review = docx.open();
    review.set_author("Outside Counsel");
    assert_eq!(
        results(&review),
        [
            "4",
            "9",
            "2",
            "Counsel",
            "Terms",
            "2 March 2026",
            "A-12",
            "Broken",
            "seven",
            "Unavailable",
            "Outside Counsel",
            "OC"
        ]
    );
}

#[test]
fn what_needs_layout_or_outside_data_keeps_its_result() {
    let source = Docx::new(&format!(
        r#"<p>{}{{PAGEREF m|4}}{{NUMPAGES|9}}{{INCLUDETEXT "/etc/hostname"|old}}{{ADDIN x|y}}</p>"#,
        bookmark("m", "[a]")
    ));
    let mut review = source.open();
    assert!(review.fields().iter().all(|field| field.status == FieldStatus::Unavailable && field.reason.is_some()));
    assert!(!update_all(&mut review).changed);
}

#[test]
fn a_reference_or_link_whose_bookmark_is_gone_is_broken() {
    let review = open(
        r#"<p>{PAGEREF x|4}{REF x|a}{HYPERLINK \l "x"|b}<hyperlink anchor="x">[c]</hyperlink><hyperlink anchor="_top">[d]</hyperlink></p>"#,
    );
    assert_eq!(
        review.fields().iter().map(|field| field.reason.as_deref().unwrap()).collect::<Vec<_>>(),
        ["the bookmark x is gone"; 4]
    );
}

#[test]
fn a_cycle_is_broken_and_a_long_chain_is_followed_to_its_end() {
    assert_eq!(
        results(&open(&format!("<p>{}{}</p>", bookmark("a", "{REF b|}"), bookmark("b", "{=a+1|}")))),
        ["Broken", "Broken"]
    );
    let chain = |step: i32| {
        (1..3000)
            .map(|n| {
                format!(
                    r#"<p><bookmarkStart id="{n}" name="link{n}"/>{{=link{0}+1|}}<bookmarkEnd id="{n}"/></p>"#,
                    n + step
                )
            })
            .collect::<String>()
    };
    let ends = format!("<p>{}{}</p>", bookmark("link0", "[0]"), bookmark("link3000", "[0]"));
    assert_eq!(results(&open(&(chain(-1) + &ends)))[2998], "2999");
    assert_eq!(results(&open(&(chain(1) + &ends)))[0], "2999");
}

#[test]
fn accepting_a_deleted_clause_breaks_references_to_it_and_rejecting_renumbers() {
    let struck =
        item(1, 0, &bookmark("gone", "<del A>[-Interest]</del>")).replace("</pPr>", "<rPr><del A/></rPr></pPr>");
    let docx = contract(&(struck + &item(1, 0, &bookmark("next", r"{REF gone \r|1}{REF next \r|1}"))));
    for (decision, wanted) in [(Decision::Accept, ["Broken", "1"]), (Decision::Reject, ["1", "2"])] {
        let mut review = docx.open();
        assert_eq!(results(&review), ["1", "1"]);
        decide(&mut review, decision, 0);
        assert_eq!(results(&review), wanted);
    }
}

#[test]
fn an_update_keeps_formatting_locks_and_direction_marks_and_spares_the_clock() {
    let rest = r#"<fldSimple instr="=2" fldLock="1">[old]</fldSimple>{DATE|then}"#;
    let mut review = open(&format!(
        "<p><fldSimple instr=\"=1\" dirty=\"1\"><r><rPr><b/></rPr><t>\u{200E}9</t></r></fldSimple>{{=3}}{rest}</p>"
    ));
    assert_eq!(
        review.fields().iter().map(|field| field.status).collect::<Vec<_>>(),
        [FieldStatus::Stale, FieldStatus::Stale, FieldStatus::Locked, FieldStatus::Current]
    );
    assert_eq!(update_all(&mut review).summary, "Updated 2 fields");
    assert_eq!(
        body(&review),
        format!(
            "<p><fldSimple instr=\"=1\"><r><rPr><b/></rPr><t>\u{200E}1</t></r></fldSimple>{{=3|[3]}}{}</p>",
            rest.replace("then", "[then]")
        )
    );
    let one = |number| Command::UpdateFields { fields: vec![number], values: BTreeMap::new() };
    assert!(review.apply(one(3)).unwrap_err().to_string().contains("locked"));
    review.apply(one(4)).unwrap();
    assert_ne!(review.fields()[3].result, "then");
}

#[test]
fn an_update_is_tracked_if_the_document_tracks_changes() {
    let mut review =
        Docx::new(r#"<p>{=2|1}<fldSimple instr="=4">[3]</fldSimple></p>"#).with("settings", "<trackRevisions/>").open();
    update_all(&mut review);
    let replaced = |old: u8| format!("<del Reviewer>[-{old}]</del><ins Reviewer>[{}]</ins>", old + 1);
    assert_eq!(
        body(&review),
        format!(r#"<p>{{=2|{}}}<fldSimple instr="=4">{}</fldSimple></p>"#, replaced(1), replaced(3))
    );
    assert!(review.fields().iter().all(|field| field.status == FieldStatus::Current));
}

#[test]
fn one_update_settles_references_to_captions_and_both_copies_of_a_text_box() {
    let mut review = open(&format!(
        "<p>{{REF c|Table 7}}{}</p>",
        text_box(&format!("<p>{}</p>", bookmark("c", "[Table ]{SEQ t|7}")))
    ));
    update_all(&mut review);
    assert!(
        !body(&review).contains("7]")
            && body(&review).matches("{SEQ t|[1]}").count() == 2
            && body(&review).contains("[Table 1]")
    );
}

#[test]
fn prompted_fields_take_the_values_that_are_given() {
    let mut review = open(
        r#"<p>{MERGEFIELD Name \b "Dear " \* Upper|«Name»}{ASK city "Where?"}{REF city|?}{FILLIN "Why?"|}{MERGEFIELD Other|«Other»}</p>"#,
    );
    let with = |pairs: &[(&str, &str)]| Command::UpdateFields {
        fields: Vec::new(),
        values: pairs.iter().map(|(a, b)| (a.to_string(), b.to_string())).collect(),
    };
    assert!(review.apply(with(&[("Nmae", "x")])).unwrap_err().to_string().contains("no field asks"));
    review.apply(with(&[("name", "Buyer"), ("city", "Leeds"), ("Why?", "Frost")])).unwrap();
    assert_eq!(
        review.fields().iter().map(|field| &*field.result).collect::<Vec<_>>(),
        ["Dear BUYER", "Leeds", "Leeds", "Frost", "«Other»"]
    );
    assert_eq!(review.fields()[2].status, FieldStatus::Current, "the ASK made its bookmark");
}

#[test]
fn a_table_of_contents_is_corrected_and_gains_and_loses_entries() {
    let entry =
        |name: &str, text: &str| format!("<hyperlink anchor=\"{name}\">[{text}\t]{{PAGEREF {name}|5}}</hyperlink>");
    let contents = format!(
        r#"<p>{{TOC \o "1-1" \h|{}</p><p>{}</p><p>{}}}</p>"#,
        entry("a", "1.\tScope"),
        entry("b", "3.\tFees"),
        entry("c", "4.\tGone")
    );
    let headings = heading("H1", &bookmark("a", "[Scope]"))
        + &heading("H2", "[Deeper]")
        + &heading("H1", &bookmark("b", "[Charges]"))
        + &heading("H1", "[New]");
    let mut review = contract(&(heading("Own", "[Contents]") + &contents + &headings)).open();
    assert_eq!(
        review.fields()[0].reason.as_deref(),
        Some("1 entry out of date, 1 entry missing (3. New), 1 entry surplus (4. Gone)")
    );
    update_all(&mut review);
    assert_eq!(texts(&review, View::Final)[1..4], ["1.\tScope\t5", "2.\tCharges\t5", "3.\tNew\t"]);
}
