//! Taking out hidden text.

use super::Account;
use crate::document::{PartId, RunFormat, Transaction, View, flow, is_revision};
use crate::words::{count, excerpt};
use crate::xml::{Element, NodeId, w};

pub fn remove(tx: &mut Transaction<'_>, account: &mut Account) {
    let (mut texts, mut tracked): (Vec<String>, usize) = Default::default();
    for part in tx.parts().filter(|(_, role)| role.holds_markup()).map(|(part, _)| part).collect::<Vec<PartId>>() {
        let (styles, mut doomed): (_, Vec<NodeId>) = (tx.styles(View::Markup), Vec::new());
        for paragraph in tx.tree(part).root().subtree().filter(|e| e.is(w::p)) {
            let around: RunFormat = styles.get(styles.of_paragraph(paragraph.child(w::pPr))).run;
            let is_hidden = |holder: Option<Element<'_>>| {
                styles.run_format(around, holder.and_then(|holder| holder.child(w::rPr))).hidden
            };
            let runs = paragraph
                .subtree()
                .filter(|e| e.is(w::r) && is_hidden(Some(*e)) && e.ancestor(w::p) == Some(paragraph));
            // The characters and codes of fields stay, since an index entry is hidden by nature.
            let is_content = |e: &Element<'_>| {
                matches!(
                    e.name(),
                    w::t | w::delText
                        | w::tab
                        | w::sym
                        | w::noBreakHyphen
                        | w::softHyphen
                        | w::drawing
                        | w::pict
                        | w::object
                )
            };
            let (mut text, first) = (String::new(), doomed.len());
            for run in runs.filter(|run| run.stored().any(|e| is_content(&e))) {
                if run.ancestors().chain(run.subtree()).any(|e| is_revision(e.name())) {
                    tracked += 1;
                    continue;
                }
                text.extend(run.stored().filter(is_content).map(Element::text));
                let is_all = run.stored().all(|e| is_content(&e) || e.is(w::rPr));
                doomed.extend(
                    run.stored().filter(|e| !is_all && is_content(e)).chain(is_all.then_some(run)).map(|e| e.id),
                );
            }
            let is_empty =
                paragraph.stored().all(|e| e.is(w::pPr) || e.is(w::proofErr) || doomed[first..].contains(&e.id));
            let is_plain = || {
                paragraph.subtree().all(|e| !is_revision(e.name()) && !matches!(e.name(), w::sectPr | w::numPr))
                    && styles.of_paragraph(paragraph.child(w::pPr)) == styles.of_paragraph(None)
            };
            let is_followed = || {
                flow::next_block(paragraph, View::Markup)
                    .is_some_and(|next| next.is(w::p) && next.parent() == paragraph.parent())
            };
            if doomed.len() > first && is_empty && is_hidden(paragraph.child(w::pPr)) && is_plain() && is_followed() {
                doomed.push(paragraph.id);
            }
            texts.extend((!text.trim().is_empty() && !paragraph.is_in_unselected_branch()).then_some(text));
        }
        doomed.into_iter().for_each(|node| tx.edit(part).remove(node));
    }
    account.removed.extend(
        texts
            .first()
            .map(|first| format!("hidden text in {} (“{}”)", count(texts.len(), "paragraph"), excerpt(first, 40))),
    );
    account
        .kept
        .extend((tracked > 0).then(|| "hidden text in a tracked change is kept; decide that change first".to_owned()));
}
