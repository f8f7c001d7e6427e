//! What a picture, a chart or a diagram holds. Nothing outside the package is read.

use super::{Document, NodeRef};
use crate::xml::{Element, Tree};

/// The largest picture that is read to be shown.
const PICTURE_BYTES: usize = 32 << 20;

pub enum Graphic {
    /// Its bytes, and its file's extension.
    Picture(Vec<u8>, String),
    /// A chart's data, a diagram's words, or why there is nothing to show.
    Words(Vec<String>),
}

fn named<'a>(holder: Element<'a>, local: &'a str) -> impl Iterator<Item = Element<'a>> {
    holder.subtree().filter(move |e| e.local() == local)
}

fn words_in(holder: Element<'_>) -> String {
    holder.subtree().filter(|e| matches!(e.local(), "t" | "v")).map(Element::text).collect()
}

fn chart(tree: &Tree) -> Vec<String> {
    let titles = named(tree.root(), "title").map(words_in).filter(|title| !title.is_empty());
    let series = named(tree.root(), "ser").map(|series| {
        let points = |parts: [&str; 2]| {
            series
                .stored()
                .filter(|e| parts.contains(&e.local()))
                .flat_map(|part| named(part, "pt").map(words_in).take(200).collect::<Vec<String>>())
                .collect::<Vec<String>>()
        };
        let (labels, name) = (
            points(["cat", "xVal"]),
            series.stored().find(|e| e.local() == "tx").map_or("Series".to_owned(), words_in),
        );
        let values = points(["val", "yVal"])
            .into_iter()
            .enumerate()
            .map(|(n, value)| labels.get(n).map_or(value.clone(), |label| format!("{label} {value}")));
        format!("{name}: {}", values.collect::<Vec<String>>().join(" · "))
    });
    titles.chain(series).take(200).collect()
}

impl Document {
    /// Nothing for a shape that has neither a picture nor data.
    pub fn graphic(&self, at: NodeRef) -> Option<Graphic> {
        let links = self.links_of(self.name_of(at.part));
        let ids: Vec<_> = self.get(at).subtree().flat_map(Element::relationship_ids).collect();
        let link = ["chart", "diagramData", "image"]
            .into_iter()
            .find_map(|kind| ids.iter().find_map(|id| links.iter().find(|link| link.id == *id && link.kind == kind)))?;
        let said = |why: &str| Graphic::Words(vec![why.to_owned()]);
        Some(match &*link.kind {
            _ if link.external => said(&format!("It is linked from {}, which docxrev never fetches.", link.target)),
            "image" => match self.entry(&link.target, PICTURE_BYTES) {
                Some(bytes) => Graphic::Picture(
                    bytes.into_owned(),
                    link.target.rsplit('.').next().unwrap_or_default().to_uppercase(),
                ),
                None => said("The picture is missing, or larger than 32 MiB."),
            },
            kind => match self.peek(&link.target) {
                Some(tree) if kind == "chart" => Graphic::Words(chart(&tree)),
                Some(tree) => Graphic::Words(
                    named(tree.root(), "p")
                        .map(words_in)
                        .filter(|text| !text.is_empty())
                        .map(|text| format!("• {text}"))
                        .take(200)
                        .collect(),
                ),
                None => said("Its data is missing or damaged."),
            },
        })
    }
}
