//! Content controls (§17.5.2), and the values that a file stores twice.

use docxrev::FindingKind;

use super::*;

const STORE: &str = "customXml/item1.xml";
const DATE: &str = r#"<date fullDate="2026-06-01T00:00:00Z"><dateFormat val="d MMMM yyyy"/><lid val="de-DE"/><storeMappedDataAs val="dateTime"/></date>"#;
const LIST: &str = r#"<dropDownList><listItem displayText="England" value="EN"/><listItem displayText="Scotland" value="SC"/></dropDownList>"#;
const BOX: &str = r#"<w14:checkbox><w14:checked w14:val="0"/></w14:checkbox>"#;

fn control(properties: &str, content: &str) -> String {
    format!("<sdt><sdtPr>{properties}</sdtPr><sdtContent>{content}</sdtContent></sdt>")
}

fn bound(path: &str, kind: &str, content: &str) -> String {
    control(
        &format!(r#"<dataBinding prefixMappings="xmlns:d='urn:deal'" xpath="{path}" storeItemID="{{A1}}"/>{kind}"#),
        content,
    )
}

fn price(content: &str) -> String {
    bound("/d:deal[1]/d:value[1]", "<text/>", content)
}

fn with_store(body: &str, value: &str) -> Docx {
    let links = Docx::new("").text("word/_rels/document.xml.rels");
    Docx::new(body)
        .raw(STORE, format!(r#"<deal xmlns="urn:deal"><value unit="EUR">{value}</value></deal>"#))
        .raw("customXml/itemProps1.xml", r#"<ds:datastoreItem xmlns:ds="urn:ds" ds:itemID="{a1}"/>"#)
        .raw("customXml/_rels/item1.xml.rels", links)
        .link("customXml/_rels/item1.xml.rels", "customXmlProps", "itemProps1.xml")
        .link("word/_rels/document.xml.rels", "customXml", "../customXml/item1.xml")
}

fn stored(review: &Review) -> String {
    saved(review).text(STORE).split(['<', '>']).nth(4).unwrap().to_owned()
}

fn fill(review: &mut Review, value: &str) -> docxrev::Result<docxrev::Outcome> {
    review.apply(Command::Fill { field: review.controls()[0].number, value: value.into() })
}

fn values(review: &Review) -> Vec<String> {
    review.controls().into_iter().map(|control| control.text).collect()
}

#[test]
fn the_store_and_the_other_controls_follow_a_decision_and_its_undo() {
    let change = "<del A>[-100]</del><ins A>[900]</ins>";
    let docx = with_store(&format!("<p>{}</p><p>{}</p>", price(change), price(change)), "900")
        .with("header", &format!("<p>{}</p>", price("[900]")));
    let mut review = docx.open();
    decide(&mut review, Decision::Reject, 0);
    assert_eq!(
        (stored(&review), values(&review), review.revisions().len()),
        ("100".into(), vec!["100".to_owned(); 3], 0)
    );
    review.undo();
    assert_eq!(saved(&review).parts, docx.parts);
}

#[test]
fn a_suggestion_is_tracked_in_every_control_of_its_value() {
    let mut review =
        with_store(&format!("<p>[Price ]{}[EUR]</p><p>{}</p>", price("[100]"), price("[100]")), "100").open();
    suggest(&mut review, 1, "Fee 250EUR").unwrap();
    assert_eq!(texts(&review, View::Markup), ["{--Price--}{++Fee++} {--100--}{++250++}EUR", "{--100--}{++250++}"]);
    assert_eq!([stored(&review), stored(&settled(&review, Decision::Reject))], ["250", "100"]);
}

#[test]
fn an_attribute_and_a_core_property_are_stores_too() {
    let mut review =
        with_store(&format!("<p>{}</p>", bound("/d:deal/d:value[@unit='EUR']/@unit", "<text/>", "[EUR]")), "1").open();
    fill(&mut review, "G&B").unwrap();
    assert!(saved(&review).text(STORE).contains(r#"unit="G&amp;B""#));

    let binding = r#"<dataBinding prefixMappings="xmlns:a='urn:dc' xmlns:b='urn:core' " xpath="/b:coreProperties[1]/a:title[1]" storeItemID="{6C3C8BC8-F283-45AE-878A-BAB7291924A1}"/><text/>"#;
    for inside in ["", r#"<x:title xmlns:x="urn:dc">Old</x:title>"#] {
        let docx = Docx::new(&format!("<p>{}[ ]{{TITLE|Old}}</p>", control(binding, "[Old]")))
            .raw("core.xml", format!(r#"<coreProperties xmlns="urn:core">{inside}</coreProperties>"#))
            .link("_rels/.rels", "core-properties", "core.xml");
        let mut review = docx.open();
        fill(&mut review, "Lease").unwrap();
        assert_eq!(review.fields()[0].computed.as_deref(), Some("Lease"));
        assert_eq!(saved(&review).open().controls()[0].stored, None);
    }
}

#[test]
fn a_binding_that_cannot_be_followed_is_removed_and_that_is_said() {
    let mut review =
        with_store(&format!("<p>{}</p>", bound("//d:value[last()]", "<text/>", "<ins A>[9]</ins>[00]")), "900").open();
    let outcome = decide(&mut review, Decision::Reject, 0);
    assert!(outcome.notes[0].contains("no longer bound") && !body(&review).contains("dataBinding"), "{outcome:?}");
}

#[test]
fn text_at_odds_with_its_store_is_a_finding_until_it_is_filled() {
    let mut review = with_store(&format!("<p>{}</p>", price("[100]")), "900").open();
    let finding = review.check().remove(0);
    assert_eq!(finding.kind, FindingKind::StaleControl);
    assert!(finding.text.contains("“100”, but Word will show “900”"));
    fill(&mut review, "100").unwrap();
    assert_eq!((stored(&review), review.check()), ("100".into(), Vec::new()));
}

#[test]
fn each_kind_is_filled_in_its_own_way() {
    for (kind, old, typed, text, data, state) in [
        (
            DATE,
            "1 Juni 2026",
            "2026-03-31",
            "31 März 2026",
            "2026-03-31T00:00:00Z",
            r#"fullDate="2026-03-31T00:00:00Z""#,
        ),
        (LIST, "England", "scotland", "Scotland", "SC", ""),
        (&LIST.replace("dropDownList", "comboBox"), "England", "Wales", "Wales", "Wales", ""),
        (BOX, "☐", "yes", "☒", "true", r#"w14:val="1""#),
        (r#"<text multiLine="1"/>"#, "a", "b\nc", "b\nc", "b\nc", "<br/>"),
    ] {
        let docx = with_store(&format!("<p>{}</p>", bound("/d:deal/d:value", kind, &format!("[{old}]"))), "");
        let mut review = docx.with("settings", r#"<documentProtection edit="forms"/>"#).open();
        fill(&mut review, typed).unwrap();
        assert_eq!((values(&review), stored(&review)), (vec![text.to_owned()], data.to_owned()));
        assert!(body(&review).contains(state) && review.check().is_empty(), "{}", body(&review));
    }
}

#[test]
fn what_word_would_not_take_is_refused() {
    for (kind, typed, why) in [
        (DATE, "soon", "takes a date"),
        (LIST, "Wales", "offers only: England, Scotland"),
        (BOX, "perhaps", "yes or no"),
        ("<text/>", "a\nb", "single line"),
        (r#"<lock val="contentLocked"/><text/>"#, "b", "is locked"),
    ] {
        let mut review = open(&format!("<p>{}</p>", control(kind, "[a]")));
        assert!(fill(&mut review, typed).unwrap_err().to_string().contains(why), "{why}");
        assert_eq!(
            suggest(&mut review, 1, &typed.replace('a', "c")).is_err(),
            kind != DATE,
            "a date control takes any typed words"
        );
    }
}

#[test]
fn a_rejected_date_takes_its_full_date_along() {
    let review = open(&format!("<p>{}</p>", control(DATE, "[1 ]<del A>[-Mai]</del><ins A>[Juni]</ins>[ 2026]")));
    assert!(body(&settled(&review, Decision::Reject)).contains(r#"fullDate="2026-05-01T"#));
}

#[test]
fn a_placeholder_is_replaced_whole_and_comes_back_on_rejection() {
    let source = format!(
        "<p>{}</p>",
        control("<showingPlcHdr/><text/>", r#"<r><rPr><rStyle val="PlaceholderText"/></rPr><t>Enter a name</t></r>"#)
    );
    let mut review = open(&source);
    suggest(&mut review, 1, "Enter a Supplier").unwrap();
    assert_eq!(
        body(&settled(&review, Decision::Accept)),
        format!("<p>{}</p>", control("<text/>", "[Enter a Supplier]"))
    );
    assert_eq!(body(&settled(&review, Decision::Reject)), source);
}

#[test]
fn text_and_paragraphs_at_an_edge_go_outside_all_but_plain_rich_text() {
    for (kind, inside) in [("", true), ("<text/>", false), (r#"<lock val="contentLocked"/>"#, false)] {
        let mut review = open(&format!("<p>{}</p>", control(kind, "[b]")));
        suggest(&mut review, 1, "a b c").unwrap();
        assert_eq!(values(&review), [if inside { "a b c" } else { "b" }]);
        let mut review = open(&(control(kind, "<p>[b]</p>") + "<p/>"));
        review.apply(Command::SuggestParagraph { after: 1, text: "c".into() }).unwrap();
        assert_eq!(values(&review), [if inside { "b\nc" } else { "b" }]);
    }
}

#[test]
fn only_the_controls_in_a_group_can_be_edited() {
    let mut review =
        open(&(control("<group/>", &format!("<p>[Law: ]{}</p><p/>", control("<text/>", "[none]"))) + "<p/>"));
    assert!(
        suggest(&mut review, 1, "Seat: none").is_err()
            && suggest(&mut review, 2, "x").is_err()
            && strike(&mut review, 2, 2).is_err()
    );
    suggest(&mut review, 1, "Law: English").unwrap();
}

#[test]
fn a_temporary_control_goes_when_it_is_edited() {
    let mut review = open(&format!("<p>{}</p>", control("<temporary/><text/>", "[May]")));
    fill(&mut review, "June").unwrap();
    assert_eq!(body(&review), "<p>[June]</p>");
}

#[test]
fn no_paragraph_joins_into_or_out_of_a_typed_control() {
    let struck = |text: &str| format!("<p><pPr><rPr><del A/></rPr></pPr>[{text}]</p>");
    let review = open(&format!("{}{}<p>[c]</p>", struck("a"), control("<text/>", &struck("b"))));
    assert_eq!(texts(&review, View::Final), ["a", "b", "c"]);
    assert_eq!(texts(&settled(&review, Decision::Accept), View::Markup), ["a", "b", "c"]);
}

#[test]
fn a_control_that_goes_with_its_paragraph_is_tracked_whole_unless_it_is_locked() {
    for first in [format!("<p>[a]{}</p>", price("[1]")), price("<p>[1]</p>")] {
        let docx = with_store(&format!("{first}<p>[next]</p>"), "1");
        let mut review = docx.open();
        strike(&mut review, 1, 1).unwrap();
        assert_eq!((body(&review).matches("<customXmlDelRangeStart").count(), review.revisions().len()), (2, 1));
        assert_eq!(body(&settled(&review, Decision::Accept)), "<p>[next]</p>");
        assert_eq!((body(&settled(&review, Decision::Reject)), stored(&review)), (docx.inside("document"), "1".into()));
    }
    let mut review = open(&format!("<p>{}</p><p/>", control(r#"<lock val="sdtLocked"/>"#, "[a]")));
    assert!(strike(&mut review, 1, 1).unwrap_err().to_string().contains("locked against deletion"));
}

#[test]
fn a_rejected_paragraph_leaves_no_empty_control_in_the_next() {
    let review = open(&format!("<p><pPr><rPr><ins A/></rPr></pPr>{}</p><p>[b]</p>", control("", "<ins A>[a]</ins>")));
    assert_eq!(body(&settled(&review, Decision::Reject)), "<p>[b]</p>");
}
