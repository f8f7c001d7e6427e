//! Adding entries to a table of contents and removing them. Page numbers are left for Word.

use crate::document::{NodeRef, Transaction, View, runs};
use crate::revisions::{Signature, Tracker};
use crate::xml::{At, Element, NodeId, el, w};

/// An entry that a table lacks.
#[derive(Clone, Debug, PartialEq)]
pub struct NewEntry {
    /// The paragraph of the entry that it follows.
    pub after: Option<usize>,
    pub heading: usize,
    pub level: u8,
    pub text: String,
}

/// What is to be done to one table.
pub struct Listing {
    /// The table's separator and its end.
    pub edges: [NodeRef; 2],
    pub surplus: Vec<NodeId>,
    /// Each with the paragraph that it follows, and its heading.
    pub missing: Vec<(Option<NodeId>, NodeRef, NewEntry)>,
    pub has_pages: bool,
}

/// The `_Toc` bookmark of a heading, which is given one if it has none.
fn bookmark_of(tx: &mut Transaction<'_>, heading: NodeRef) -> String {
    if let Some(name) = tx
        .get(heading)
        .children_named(w::bookmarkStart)
        .map(|start| start.string(w::name).into_owned())
        .find(|name| name.starts_with("_Toc"))
    {
        return name;
    }
    let id = tx.fresh_id();
    let (name, mut editor) = (format!("_Toc{}", 900_000_000 + u64::from(id)), tx.edit(heading.part));
    editor.add(el(w::bookmarkStart).attr(w::id, id).attr(w::name, &name), runs::start_of(editor.get(heading.node)));
    editor.add(el(w::bookmarkEnd).attr(w::id, id), At::End(heading.node));
    name
}

/// The child of its paragraph that holds a field character, and that paragraph.
fn top_of(character: Element<'_>) -> Option<(NodeId, NodeId)> {
    let top = character.lineage().find(|e| e.is_child_of(w::p))?;
    Some((top.id, top.parent()?.id))
}

impl Listing {
    pub fn apply(self, tx: &mut Transaction<'_>, signature: Option<&Signature>) {
        let [separator, end] = self.edges;
        for (after, heading, entry) in self.missing.into_iter().rev() {
            let (name, styles) = (bookmark_of(tx, heading), tx.styles(View::Markup));
            let style = styles
                .named(&format!("toc {}", entry.level))
                .map(|style| el(w::pPr).child(el(w::pStyle).attr(w::val, &styles.get(Some(style)).id)));
            Tracker::in_part(tx, separator.part, signature, |tracker| {
                // The table's own first and last characters must stay around all its entries.
                [separator.node, end.node].into_iter().zip([true, false]).for_each(|(character, is_first)| {
                    let cut = if is_first {
                        tracker.editor.get(character).next_stored().map(|next| next.id)
                    } else {
                        tracker.editor.get(character).previous_stored().filter(|e| !e.is(w::rPr)).map(|_| character)
                    };
                    cut.into_iter()
                        .for_each(|cut| _ = runs::split_before(&mut tracker.editor, cut, &mut tracker.fresh));
                });
                let Some(((opener, first), (closer, last))) =
                    top_of(tracker.editor.get(separator.node)).zip(top_of(tracker.editor.get(end.node)))
                else {
                    return;
                };
                let new = tracker.editor.add(el(w::p).children(style), after.map_or(At::Before(first), At::After));
                let leading: Vec<NodeId> =
                    std::iter::successors(Some(tracker.editor.get(opener)), |e| e.previous_stored())
                        .filter(|e| after.is_none() && !e.is(w::pPr))
                        .map(|e| e.id)
                        .collect();
                leading.into_iter().rev().for_each(|node| tracker.editor.put(node, At::End(new)));
                let link = tracker.editor.add(el(w::hyperlink).attr(w::anchor, &name), At::End(new));
                let fill = |editor: &mut crate::xml::Editor<'_>, holder: NodeId| {
                    runs::append(editor, holder, None, &(entry.text.clone() + if self.has_pages { "\t" } else { "" }));
                    let edge = |kind: &str| el(w::fldChar).attr(w::fldCharType, kind);
                    let field = [
                        edge("begin").attr(w::dirty, "true"),
                        el(w::instrText).text(&format!(r" PAGEREF {name} \h ")),
                        edge("separate"),
                        edge("end"),
                    ];
                    field
                        .into_iter()
                        .filter(|_| self.has_pages)
                        .for_each(|leaf| _ = editor.add(el(w::r).child(leaf), At::End(holder)));
                };
                let holder = if tracker.is_tracking() { tracker.mark(w::ins, Vec::new(), At::End(link)) } else { link };
                fill(&mut tracker.editor, holder);
                let trailing: Vec<NodeId> =
                    std::iter::successors(Some(tracker.editor.get(closer)), |e| e.next_stored())
                        .filter(|_| after == Some(last))
                        .map(|e| e.id)
                        .collect();
                trailing.into_iter().for_each(|node| tracker.editor.put(node, At::End(new)));
                if tracker.is_tracking() {
                    tracker.mark_paragraph(after.filter(|&after| after == last).unwrap_or(new), w::ins);
                }
            });
        }
        Tracker::in_part(tx, separator.part, signature, |tracker| {
            for paragraph in self.surplus {
                let element = tracker.editor.get(paragraph);
                let all: Vec<Element<'_>> = element.subtree().filter(|e| e.is(w::r)).collect();
                let (from, to) = (
                    all.iter().position(|run| run.holds(separator.node)).map_or(0, |n| n + 1),
                    all.iter().position(|run| run.holds(end.node)),
                );
                let doomed: Vec<NodeId> = all[from..to.unwrap_or(all.len()).max(from)]
                    .iter()
                    .filter(|run| run.ancestor(w::del).is_none())
                    .map(|run| run.id)
                    .collect();
                tracker.strike(&doomed);
                let hollow: Vec<NodeId> = tracker
                    .editor
                    .get(paragraph)
                    .children_named(w::hyperlink)
                    .filter(|link| link.first_stored().is_none())
                    .map(|link| link.id)
                    .collect();
                hollow.into_iter().for_each(|link| tracker.editor.remove(link));
                if to.is_none() {
                    tracker.strike_mark(paragraph);
                }
            }
        });
    }
}
