//! Edits at the destination of a move.

use docxrev::ChangeKind;

use super::*;

/// A paragraph moved past "Middle". `destination` ends inside a paragraph.
fn moved(source: &str, destination: &str) -> Review {
    open(&format!(
        r#"<moveFromRangeStart id="1" A name="m"/><p><pPr><rPr><moveFrom A/></rPr></pPr><moveFrom A>{source}</moveFrom></p><moveFromRangeEnd id="1"/>
        <p>[Middle]</p><moveToRangeStart id="2" A name="m"/>{}<moveToRangeEnd id="2"/><p>[End]</p>"#,
        destination.replace("<P>", "<p><pPr><rPr><moveTo A/></rPr></pPr>")
    ))
}

fn decide_kind(review: &mut Review, decision: Decision, moves: bool) {
    let chosen = review.revisions().into_iter().filter(|change| (change.kind == ChangeKind::Move) == moves);
    review.apply(Command::Decide { decision, changes: chosen.map(|change| change.id).collect() }).unwrap();
}

#[test]
fn edits_go_back_to_the_source_whichever_is_decided_first() {
    let bold = "<r><rPr><b/><rPrChange B><rPr/></rPrChange></rPr><t>now</t></r>";
    for (destination, pending, accepted) in [
        (
            "<P><moveTo A>[Pay ]</moveTo><ins B>[us ]</ins><moveTo A>[now]</moveTo></p>",
            "Pay {++us ++}now",
            "Pay us now",
        ),
        ("<P><ins B>[Do ]</ins><moveTo A>[Pay]<del B>[- now]</del></moveTo></p>", "{++Do ++}Pay{-- now--}", "Do Pay"),
        (
            "<p><pPr><rPr><ins B/></rPr></pPr><moveTo A>[Pay]</moveTo></p><P><moveTo A>[ now]</moveTo></p>",
            "Pay{++¶++}| now",
            "Pay| now",
        ),
        (&format!("<P><moveTo A>[Pay ]{bold}</moveTo></p>"), "Pay now", "Pay now"),
    ] {
        let mut review = moved("[Pay now]", destination);
        decide_kind(&mut review, Decision::Reject, true);
        assert_eq!(texts(&review, View::Markup).join("|"), format!("{pending}|Middle|End"));
        assert!(review.revisions().iter().all(|change| change.author == "B") && !review.revisions().is_empty());
        let edited_last = settled(&review, Decision::Accept);

        let mut review = moved("[Pay now]", destination);
        decide_kind(&mut review, Decision::Accept, false);
        assert_eq!(
            (review.revisions().len(), texts(&review, View::Original).join("|")),
            (1, format!("{accepted}|Middle|End"))
        );
        assert_eq!(texts(&review, View::Final).join("|"), format!("Middle|{accepted}|End"));
        let edited_first = settled(&review, Decision::Reject);
        assert_eq!(texts(&edited_first, View::Markup), texts(&edited_last, View::Markup));
        assert_eq!(
            [&edited_first, &edited_last].map(|review| body(review).contains("<b/>")),
            [destination.contains("<b/>"); 2]
        );
    }
}

#[test]
fn rejecting_everything_gives_the_source_as_it_was() {
    let review = moved("[Pay now]", "<P><moveTo A>[Pay]<del B>[- now]</del></moveTo><ins B>[ later]</ins></p>");
    assert_eq!(body(&settled(&review, Decision::Reject)), "<p>[Pay now]</p><p>[Middle]</p><p>[End]</p>");
}
