//! Writing the insertions that reach beyond their paragraph: footnotes and cross-references.

use crate::document::{NodeRef, Role, Transaction, View, runs};
use crate::error::Result;
use crate::revisions::{Signature, Tracker};
use crate::xml::{At, Build, Name, el, w};

/// Properties that name a built-in style, if the document defines it.
fn styled(tx: &Transaction<'_>, holder: Name, property: Name, style: &str) -> Option<Build> {
    let styles = tx.styles(View::Markup);
    Some(el(holder).child(el(property).attr(w::val, &styles.get(Some(styles.named(style)?)).id)))
}

pub fn footnote(tx: &mut Transaction<'_>, at: NodeRef, offset: u32, text: &str, signature: &Signature) -> Result<()> {
    let raised = |tx: &Transaction<'_>| {
        styled(tx, w::rPr, w::rStyle, "footnote reference")
            .unwrap_or_else(|| el(w::rPr).child(el(w::vertAlign).attr(w::val, "superscript")))
    };
    let (is_first, id) = (tx.part(Role::Footnotes).is_none(), tx.fresh_id().max(1));
    let part = tx.part_or_new(
        Role::Footnotes,
        "footnotes",
        w::footnotes,
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships/footnotes",
    )?;
    let (top, number, reference) = (
        tx.tree(part).root().id,
        el(w::r).child(raised(tx)).child(el(w::footnoteRef)),
        el(w::r).child(raised(tx)).child(el(w::footnoteReference).attr(w::id, id)),
    );
    let paragraph = el(w::p).children(styled(tx, w::pPr, w::pStyle, "footnote text"));
    Tracker::in_part(tx, part, Some(signature), |tracker| {
        for (id, rule) in [(-1, w::separator), (0, w::continuationSeparator)].into_iter().filter(|_| is_first) {
            tracker.editor.add(
                el(w::footnote)
                    .attr(w::kind, rule.local())
                    .attr(w::id, id)
                    .child(el(w::p).child(el(w::r).child(el(rule)))),
                At::End(top),
            );
        }
        let note = tracker.editor.add(el(w::footnote).attr(w::id, id), At::End(top));
        let paragraph = tracker.editor.add(paragraph, At::End(note));
        tracker.insert(At::End(paragraph), |editor, holder| {
            editor.add(number, At::End(holder));
            runs::append(editor, holder, None, &format!(" {text}"));
        });
    });
    Tracker::in_part(tx, at.part, Some(signature), |tracker| tracker.insert_runs(at.node, offset, |_| vec![reference]));
    Ok(())
}

/// The target is given a bookmark unless it has one.
pub fn cross_reference(
    tx: &mut Transaction<'_>,
    at: NodeRef,
    offset: u32,
    target: NodeRef,
    bookmark: Option<&str>,
    number: &str,
    signature: &Signature,
) {
    let name = bookmark.map(String::from).unwrap_or_else(|| {
        let id = tx.fresh_id();
        let starts = tx.parts().flat_map(|(part, _)| tx.tree(part).root().subtree()).filter(|e| e.is(w::bookmarkStart));
        let taken: Vec<String> = starts.map(|start| start.string(w::name).to_lowercase()).collect();
        let name = (900_000_000 + u64::from(id)..)
            .map(|n| format!("_Ref{n}"))
            .find(|name| !taken.contains(&name.to_lowercase()))
            .unwrap_or_default();
        let mut editor = tx.edit(target.part);
        editor.add(el(w::bookmarkStart).attr(w::id, id).attr(w::name, &name), runs::start_of(editor.get(target.node)));
        editor.add(el(w::bookmarkEnd).attr(w::id, id), At::End(target.node));
        name
    });
    Tracker::on(tx, at, signature, |tracker, paragraph| {
        tracker.insert_runs(paragraph, offset, |format| {
            let edge = |kind: &str| el(w::fldChar).attr(w::fldCharType, kind);
            let code = el(w::instrText).text(&format!(r" REF {name} \w \h "));
            [edge("begin"), code, edge("separate"), el(w::t).text(number), edge("end")]
                .map(|leaf| el(w::r).children(format()).child(leaf))
                .into()
        });
    });
}
