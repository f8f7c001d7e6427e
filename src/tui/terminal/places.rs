//! Where the cursor was in each file. This is a convenience, so no failure here is reported.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::document::Place;
use crate::package;

const FILE: &str = "places.json";
const MOST: usize = 500;

#[derive(Serialize, Deserialize)]
struct Remembered {
    /// A digest of the path, so that the list does not tell which files were read.
    file: String,
    paragraph: usize,
    offset: u32,
}

fn key(file: &Path) -> String {
    package::digest(std::fs::canonicalize(file).unwrap_or_else(|_| file.to_owned()).as_os_str().as_encoded_bytes())
}

fn read(folder: &Path) -> Vec<Remembered> {
    std::fs::read(folder.join(FILE)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default()
}

pub fn recall(folder: &Path, file: &Path) -> Option<Place> {
    let key = key(file);
    read(folder).iter().find(|row| row.file == key).map(|row| Place::new(row.paragraph, row.offset))
}

pub fn remember(folder: &Path, file: &Path, place: Place) {
    let (mut all, file) = (read(folder), key(file));
    all.retain(|row| row.file != file);
    all.insert(0, Remembered { file, paragraph: place.paragraph, offset: place.offset });
    all.truncate(MOST);
    let _ = std::fs::create_dir_all(folder)
        .and_then(|()| package::replace_file(&folder.join(FILE), |out| Ok(serde_json::to_writer(out, &all)?)));
}
