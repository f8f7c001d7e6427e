//! The recovery journal: a line for each action since the last save. `docs/recovery.md` gives the format.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::package;
use crate::review::{Action, Command};

const VERSION: u32 = 2;
/// Each keystroke adds the whole draft again. Past this many bytes of that, the earlier ones are cut off.
const DRAFT_BYTES: u64 = 1 << 18;

#[derive(Serialize, Deserialize)]
struct Header {
    #[serde(rename = "docxrev-journal")]
    version: u32,
    file: String,
    content: String,
}

/// Text that is being typed, inside the command that it will become.
pub type Draft = Command;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Record {
    Do(Action),
    Undo,
    Draft(Option<Draft>),
    /// What follows starts from the document in the `.base` file beside the journal.
    Base,
}

fn private_file(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.append(true).create_new(true).open(path)
}

fn remove(journal: &Path) {
    let _ = fs::remove_file(journal);
    let _ = fs::remove_file(journal.with_extension("base"));
}

/// The file is locked while it is open, which tells a live journal from an abandoned one.
struct Open {
    path: PathBuf,
    file: File,
    /// Where the drafts at its end begin, if it ends with any.
    drafts: Option<u64>,
}

/// One reviewer's journal for one version of one file. Nothing is written until there is something to lose.
pub struct Journal {
    folder: PathBuf,
    header: Header,
    open: Option<Open>,
    /// How many of the recorded actions have not been undone.
    pub depth: usize,
}

/// The journal of a reviewer that ended without saving.
pub struct Recovery {
    pub path: PathBuf,
    pub version: u32,
    pub records: Vec<Record>,
    /// Whether a record other than the last could not be read, so that the journal holds more than `records`.
    pub damaged: bool,
    _lock: File,
}

impl Journal {
    pub fn new(folder: PathBuf, file: &Path, content: &str) -> Journal {
        let file = fs::canonicalize(file).unwrap_or_else(|_| file.to_owned()).display().to_string();
        Journal { folder, header: Header { version: VERSION, file, content: content.to_owned() }, open: None, depth: 0 }
    }

    pub fn is_started(&self) -> bool {
        self.open.is_some()
    }

    fn stem(&self) -> String {
        package::digest(self.header.file.as_bytes())
    }

    pub fn prepare(&self) -> io::Result<()> {
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(&self.folder)
    }

    fn create(&self) -> io::Result<Open> {
        self.prepare()?;
        let mut paths =
            (1..).map(|n: u32| self.folder.join(format!("{}-{}-{n}.jsonl", self.stem(), self.header.content)));
        let path = paths.find(|path| !path.exists()).unwrap_or_default();
        let mut file = private_file(&path)?;
        // A file system without locks still keeps the journal.
        let _ = file.try_lock();
        file.write_all(format!("{}\n", serde_json::to_string(&self.header)?).as_bytes())
            .inspect_err(|_| remove(&path))?;
        Ok(Open { path, file, drafts: None })
    }

    pub fn append(&mut self, record: &Record) -> io::Result<()> {
        let open = match self.open.take() {
            Some(open) => open,
            None => self.create()?,
        };
        let Open { file, drafts, .. } = self.open.insert(open);
        let length = file.metadata()?.len();
        *drafts = matches!(record, Record::Draft(_)).then(|| drafts.unwrap_or(length));
        if let Some(start) = drafts.filter(|&start| length - start > DRAFT_BYTES) {
            file.set_len(start)?;
        }
        file.write_all(format!("{}\n", serde_json::to_string(record)?).as_bytes())
    }

    /// Starts again from a copy of the document, for a state that no action on the saved file can reach.
    pub fn rebase(&mut self, document: &[u8]) -> io::Result<()> {
        let new = self.create()?;
        let base = new.path.with_extension("base");
        let _ = fs::remove_file(&base);
        private_file(&base).and_then(|mut file| file.write_all(document)).inspect_err(|_| remove(&new.path))?;
        let old = self.open.replace(new);
        self.depth = 0;
        let written = self.append(&Record::Base);
        if let Some(old) = old {
            remove(&old.path);
        }
        written
    }

    pub fn discard(&mut self) {
        if let Some(open) = self.open.take() {
            remove(&open.path);
        }
        self.depth = 0;
    }

    /// The latest abandoned journal for this content, and the paths of others for this file that cannot be applied.
    pub fn abandoned(&self) -> (Option<Recovery>, Vec<PathBuf>) {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let concerns = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.ends_with(".jsonl") && (name.starts_with(&self.stem()) || name.contains(&self.header.content))
        };
        let mut paths: Vec<PathBuf> = entries.filter(concerns).collect();
        paths.sort_by_key(|path| std::cmp::Reverse(fs::metadata(path).and_then(|data| data.modified()).ok()));
        let (mut found, mut others) = (None, Vec::new());
        for path in paths {
            let Some(mut file) =
                File::open(&path).ok().filter(|file| !matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)))
            else {
                continue;
            };
            let mut bytes = Vec::new();
            let (header, records, damaged) =
                file.read_to_end(&mut bytes).map_or((None, Vec::new(), true), |_| parse(&bytes));
            let ours = |header: &Header| header.file == self.header.file || !Path::new(&header.file).exists();
            match header {
                // It belongs to a copy of this file that is still there.
                Some(header) if !ours(&header) => {}
                Some(header)
                    if header.content == self.header.content && header.version <= VERSION && found.is_none() =>
                {
                    let recovery = Recovery { path, version: header.version, records, damaged, _lock: file };
                    if recovery.is_empty() { recovery.discard() } else { found = Some(recovery) }
                }
                _ => others.push(path),
            }
        }
        (found, others)
    }
}

/// The header, the records up to the first that cannot be read, and whether any came after that one.
fn parse(bytes: &[u8]) -> (Option<Header>, Vec<Record>, bool) {
    let mut lines = bytes.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
    let header = lines.next().and_then(|line| serde_json::from_slice(line).ok());
    let records = lines.by_ref().map_while(|line| serde_json::from_slice(line).ok()).collect();
    (header, records, lines.next().is_some())
}

impl Recovery {
    /// How many actions stand once the undone ones are taken off.
    pub fn actions(&self) -> usize {
        self.records.iter().fold(0, |count, record| match record {
            Record::Do(_) | Record::Base => count + 1,
            Record::Undo => count.saturating_sub(1),
            Record::Draft(_) => count,
        })
    }

    /// What was being typed at the end.
    pub fn draft(&self) -> Option<&Draft> {
        if let Some(Record::Draft(draft)) = self.records.last() { draft.as_ref() } else { None }
    }

    fn is_empty(&self) -> bool {
        self.actions() == 0 && self.draft().is_none() && !self.damaged
    }

    pub fn discard(self) {
        remove(&self.path);
    }
}
