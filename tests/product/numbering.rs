//! List labels: the worked examples of §17.9, and where Word departs from it.

use super::*;
use docx::{CLAUSES, item, text_box};

fn level(n: u8, format: &str, text: &str, extra: &str) -> String {
    format!(r#"<lvl ilvl="{n}"><start val="1"/><numFmt val="{format}"/>{extra}<lvlText val="{text}"/></lvl>"#)
}

fn list(levels: &str) -> String {
    format!(r#"<abstractNum abstractNumId="0">{levels}</abstractNum><num numId="1"><abstractNumId val="0"/></num>"#)
}

/// The labels of items given as their list and level: `10` is list 1, level 0.
fn numbered(numbering: &str, items: &[u32]) -> String {
    let body: String = items.iter().map(|n| item(n / 10, n % 10, "[a]")).collect();
    labels(&Docx::new(&body).with("numbering", numbering).open(), View::Markup)
}

fn overriding(content: &str) -> String {
    format!(r#"{CLAUSES}<num numId="2"><abstractNumId val="0"/>{content}</num>"#)
}

#[test]
fn a_level_restarts_after_any_level_above() {
    assert_eq!(numbered(CLAUSES, &[10, 11, 12, 12, 11, 12, 10, 12]), "1. 1.1 (a) (b) 1.2 (a) 2. (a)");
}

#[test]
fn is_lgl_makes_every_counter_decimal() {
    let levels = level(0, "upperRoman", "%1", "")
        + &level(1, "lowerLetter", "%1.%2", "")
        + &level(2, "lowerRoman", "%1.%2.%3", "<isLgl/>");
    assert_eq!(numbered(&list(&levels), &[10, 11, 12, 12]), "I I.a 1.1.1 1.1.2");
}

#[test]
fn lvl_restart_zero_never_restarts_and_one_only_after_the_top() {
    let levels = |after: u8| {
        level(0, "decimal", "%1)", "")
            + &level(1, "upperLetter", "%2)", "")
            + &level(2, "lowerRoman", "%3)", &format!(r#"<lvlRestart val="{after}"/>"#))
    };
    let items = [10, 11, 12, 11, 12, 10, 11, 12];
    assert_eq!(numbered(&list(&levels(0)), &items), "1) A) i) B) ii) 2) A) iii)");
    assert_eq!(numbered(&list(&levels(1)), &items), "1) A) i) B) ii) 2) A) i)");
}

#[test]
fn lvl_text_ignores_a_level_below_its_own_and_may_be_null() {
    let levels = level(0, "decimal", "%1", "")
        + &level(1, "lowerLetter", "StringA %2 StringB %1 StringC %3", "")
        + &level(2, "decimal", "%3", "");
    assert_eq!(numbered(&list(&levels), &[10, 11]), "1 StringA a StringB 1 StringC ");
    assert_eq!(numbered(&list(r#"<lvl ilvl="0"><lvlText null="on"/></lvl>"#), &[10]), "");
}

#[test]
fn a_list_starts_where_it_says_and_at_zero_if_it_does_not() {
    assert_eq!(
        numbered(
            &list(r#"<lvl ilvl="0"><start val="2"/><numFmt val="upperLetter"/><lvlText val="%1"/></lvl>"#),
            &[10, 10]
        ),
        "B C"
    );
    assert_eq!(numbered(&list(r#"<lvl ilvl="0"><lvlText val="%1"/></lvl>"#), &[10, 10]), "0 1");
}

#[test]
fn an_override_replaces_its_level() {
    let first = r#"<lvlOverride ilvl="0"><lvl ilvl="0"><start val="4"/><lvlText val="%1)"/></lvl></lvlOverride>"#;
    let second = r#"<lvlOverride ilvl="1"><lvl ilvl="1"><start val="5"/><lvlText val="%Test)"/></lvl></lvlOverride>"#;
    assert_eq!(numbered(&overriding(&(first.to_owned() + second)), &[20, 21, 20]), "4) %Test) 5)");
}

#[test]
fn a_start_override_acts_once_and_every_list_of_the_definition_carries_on() {
    let from =
        |start: u8| overriding(&format!(r#"<lvlOverride ilvl="0"><startOverride val="{start}"/></lvlOverride>"#));
    assert_eq!(numbered(&from(1), &[10, 10, 20, 10]), "1. 2. 1. 2.");
    assert_eq!(numbered(&from(8), &[10, 10, 10, 10, 10, 20, 10, 20]), "1. 2. 3. 4. 5. 8. 9. 10.");
}

#[test]
fn skipped_levels_show_their_start_and_use_it_up() {
    assert_eq!(
        numbered(&CLAUSES.replacen(r#"<start val="1"/>"#, r#"<start val="3"/>"#, 1), &[11, 11, 11, 10]),
        "3.1 3.2 3.3 4."
    );
}

#[test]
fn a_list_and_a_level_are_inherited_apart_and_list_zero_is_none() {
    let style = |id: &str, base: &str, list: &str| {
        format!(
            r#"<style type="paragraph" styleId="{id}"><basedOn val="{base}"/><pPr><numPr>{list}</numPr></pPr></style>"#
        )
    };
    let styles = style("H1", "", r#"<numId val="1"/>"#)
        + &style("H2", "H1", r#"<ilvl val="1"/>"#)
        + &style("Plain", "H2", r#"<numId val="0"/>"#)
        + &style("Linked", "H1", "");
    let body = ["H1", "H2", "Plain", "Linked"]
        .map(|style| format!(r#"<p><pPr><pStyle val="{style}"/></pPr>[a]</p>"#))
        .concat()
        + &item(9, 0, "[a]");
    let numbering = CLAUSES.replace(r#"<lvlText val="(%3)"/>"#, r#"<pStyle val="Linked"/><lvlText val="(%3)"/>"#);
    assert_eq!(
        labels(&Docx::new(&body).with("numbering", &numbering).with("styles", &styles).open(), View::Markup),
        "1. 1.1  (a) "
    );
}

#[test]
fn a_style_link_leads_to_the_levels_and_their_counters() {
    let holder = CLAUSES.replacen('>', r#"><styleLink val="S"/>"#, 1);
    let numbering = format!(
        r#"<abstractNum abstractNumId="5"><numStyleLink val="S"/></abstractNum>{holder}<num numId="2"><abstractNumId val="5"/></num>"#
    );
    assert_eq!(numbered(&numbering, &[20, 10, 20]), "1. 2. 3.");
}

#[test]
fn bullets_come_out_of_symbol_fonts_and_pictures_are_bullets() {
    let bullet = |n: u8, text: &str, font: &str| {
        level(n, "bullet", text, "").replace("</lvl>", &format!(r#"<rPr><rFonts ascii="{font}"/></rPr></lvl>"#))
    };
    let levels = bullet(0, "\u{F0B7}", "Symbol")
        + &bullet(1, "\u{F0D8}", "Wingdings")
        + &bullet(2, "o", "Courier New")
        + &level(3, "bullet", "AA", r#"<lvlPicBulletId val="1"/>"#);
    assert_eq!(numbered(&list(&levels), &[10, 11, 12, 13]), "• ➢ o •");
}

#[test]
fn a_custom_format_is_taken_from_its_choice_or_else_its_fallback() {
    let custom = |sample: &str| {
        let formats = format!(
            r#"<mc:AlternateContent><mc:Choice Requires="w14"><numFmt val="custom" format="{sample}"/></mc:Choice><mc:Fallback><numFmt val="upperRoman"/></mc:Fallback></mc:AlternateContent>"#
        );
        numbered(&list(&format!(r#"<lvl ilvl="0"><start val="1"/>{formats}<lvlText val="%1"/></lvl>"#)), &[10, 10])
    };
    assert_eq!([custom("001, 002, 003, ..."), custom("ア"), custom("?")], ["001 002", "ア イ", "I II"]);
}

#[test]
fn a_spelled_label_in_another_language_says_that_it_is_approximate() {
    let body = item(1, 0, "[a]") + &item(1, 0, "[a]").replace("</pPr>", r#"<rPr><lang val="fi-FI"/></rPr></pPr>"#);
    let paragraphs =
        Docx::new(&body).with("numbering", &list(&level(0, "ordinalText", "%1", ""))).open().paragraphs(View::Markup);
    assert_eq!(
        paragraphs.iter().map(|p| (&*p.label, p.approximate)).collect::<Vec<_>>(),
        [("First", false), ("Second", true)]
    );
}

#[test]
fn labels_follow_the_view_and_each_decision() {
    let marked = |kind: &str| {
        item(1, 0, &format!("<{kind} A>[x]</{kind}>")).replace("</pPr>", &format!("<rPr><{kind} A/></rPr></pPr>"))
    };
    let plain = item(1, 0, "[a]");
    let mut review = Docx::new(&format!("{plain}{}{plain}{}{plain}", marked("del"), marked("ins")))
        .with("numbering", CLAUSES)
        .open();
    assert_eq!(
        [View::Markup, View::Final, View::Original].map(|view| labels(&review, view)),
        ["1. 2. 2. 3. 4.", "1. 2. 3. 4.", "1. 2. 3. 4."]
    );
    decide(&mut review, Decision::Reject, 0);
    assert_eq!(labels(&review, View::Markup), "1. 2. 3. 4. 5.");
}

#[test]
fn hidden_marks_count_and_only_empty_ones_lose_their_label() {
    let hidden = |content: &str| item(1, 0, content).replace("</pPr>", "<rPr><vanish/><specVanish/></rPr></pPr>");
    assert_eq!(
        labels(
            &Docx::new(&(hidden("") + &hidden("") + &hidden("[a]"))).with("numbering", CLAUSES).open(),
            View::Markup
        ),
        "  3."
    );
}

#[test]
fn a_bare_section_break_does_not_count_and_a_bare_page_break_shows_no_label() {
    let body = item(1, 0, "").replace("</pPr>", "<sectPr/></pPr>")
        + &item(1, 0, r#"<r><br type="page"/></r>"#)
        + &item(1, 0, "[a]");
    assert_eq!(labels(&Docx::new(&body).with("numbering", CLAUSES).open(), View::Markup), "  2.");
}

#[test]
fn stories_count_apart() {
    let review = Docx::new(&(item(1, 0, &text_box(&item(1, 0, "[b]"))) + &item(1, 0, "[a]")))
        .with("numbering", CLAUSES)
        .with("header", &item(1, 0, "[h]"))
        .open();
    assert_eq!(labels(&review, View::Markup), "1. 2. 1. 1.");
}

#[test]
fn listnum_joins_the_list_that_it_is_in_or_names() {
    let body = item(1, 0, "[a ]{LISTNUM}[ ]{LISTNUM}")
        + &item(1, 1, "[b]")
        + r"<p>{LISTNUM OutlineDefault}{LISTNUM NumberDefault \l 3 \s 4}</p>";
    let review = Docx::new(&body).with("numbering", CLAUSES).open();
    assert_eq!(
        (texts(&review, View::Final), labels(&review, View::Final)),
        (vec!["a 1.1 1.2".into(), "b".into(), "I.iv)".into()], "1. 1.3 ".into())
    );
}

#[test]
fn notes_are_numbered_by_their_section() {
    let note = |kind: &str, id: u8, extra: &str| format!(r#"<r><{kind}Reference {extra} id="{id}"/></r>"#);
    let body = format!(
        r#"<p><pPr><sectPr/></pPr>{}{}{}{}</p><p>{}</p><sectPr><footnotePr><numFmt val="upperLetter"/><numRestart val="eachSect"/></footnotePr></sectPr>"#,
        note("footnote", 1, ""),
        note("footnote", 2, r#"customMarkFollows="1""#),
        note("footnote", 3, ""),
        note("endnote", 1, ""),
        note("footnote", 4, "")
    );
    assert_eq!(texts(&open(&body), View::Final), ["[^1][^2][^i]", "[^A]"]);
}

#[test]
fn unnumbered_text_is_in_the_clause_above_but_not_in_its_last_item() {
    let added = "<ins A>[added]</ins>";
    let body = format!("<p>{added}</p>{}{}{}<p>{added}</p>", item(1, 0, "[a]"), item(1, 1, "[b]"), item(1, 2, added));
    let review = Review::from_bytes(Docx::new(&body).with("numbering", CLAUSES).bytes()).unwrap();
    let clauses: Vec<String> = review.revisions().into_iter().map(|change| change.clause).collect();
    assert_eq!(clauses, ["¶1", "1.1(a)", "1.1"]);
}
