//! How one part names another.

use crate::xml::{Tree, bare};

#[derive(Clone)]
pub struct Relationship {
    pub id: String,
    pub type_uri: String,
    /// The last segment of its type, which Strict and Transitional share: `styles`, `officeDocument`.
    pub kind: String,
    /// A part's name from the package root, or an outside address as written.
    pub target: String,
    pub external: bool,
}

/// A part's folder, with its closing slash.
pub fn folder_of(part: &str) -> &str {
    &part[..part.rfind('/').map_or(0, |slash| slash + 1)]
}

/// The part that holds the relationships of `source`. The package's own have the source `""`.
pub fn relationships_part(source: &str) -> String {
    let folder = folder_of(source);
    format!("{folder}_rels/{}.rels", &source[folder.len()..])
}

pub fn relationships(tree: &Tree, source: &str) -> Vec<Relationship> {
    let rows = tree.root().stored().map(|row| {
        let (target, external) = (row.string(bare::Target), row.string(bare::TargetMode) == "External");
        Relationship {
            id: row.string(bare::Id).into_owned(),
            type_uri: row.string(bare::Type).into_owned(),
            kind: row.string(bare::Type).rsplit('/').next().unwrap_or_default().to_owned(),
            target: if external { target.into_owned() } else { resolve(source, &target) },
            external,
        }
    });
    rows.collect()
}

fn resolve(source: &str, target: &str) -> String {
    let base = if target.starts_with(['/', '\\']) { "" } else { folder_of(source) };
    let mut segments: Vec<&str> = Vec::new();
    for segment in base.split('/').chain(target.split(['/', '\\'])) {
        match segment {
            "" | "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}

/// How the relationships of `source` write the name of another part.
pub fn relative(source: &str, target: &str) -> String {
    let (mut folder, mut up) = (folder_of(source), String::new());
    while !target.starts_with(folder) {
        (folder, up) = (folder_of(folder.trim_end_matches('/')), up + "../");
    }
    up + &target[folder.len()..]
}
