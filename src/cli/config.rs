//! The one optional configuration file, and where state is kept.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

use directories::ProjectDirs;
use serde::Deserialize;
use toml::Spanned;

use crate::error::{Error, Result};
use crate::review::Identity;
use crate::tui::{Background, Colours, Keymap, Preferences};
use crate::words::nearest;

const SETTINGS: &str = r#"# docxrev's configuration. Every setting is optional, and each is shown with its default.
# `docxrev config --path` says where this file goes.

# The name on your comments and suggestions. Without it, git's user.name or your login is used.
# name = ""

# The other names, and the groups, that a protected document's editable ranges may know you by.
# identities = []
# groups = []

# "dark" or "light" to match the terminal's background. "auto" uses colours that read on both,
# unless the terminal says which it has.
# theme = "auto"

# "true", "256", "16" or "none". "auto" follows NO_COLOR, COLORTERM and TERM.
# colors = "auto"

# Draw with ASCII only. The default follows the locale.
# ascii = false

# Whether the terminal can strike text through. If not, changes stand in [-brackets-]. The default follows TERM.
# strikethrough = true

# Click and scroll. Turn it off to select text with the mouse as the terminal does.
# mouse = true

# Each action's keys: a character, or a name such as "ctrl-s", "alt-x", "enter", "tab", "pgdn" or "f2".
# A key that you give to one action is taken from any other.
[keys]
"#;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    name: Option<String>,
    identities: Vec<String>,
    groups: Vec<String>,
    theme: Background,
    colors: Colours,
    ascii: Option<bool>,
    strikethrough: Option<bool>,
    mouse: Option<bool>,
    keys: BTreeMap<Spanned<String>, Spanned<Keys>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a key in quotes, or a list of them")]
enum Keys {
    One(String),
    Many(Vec<String>),
}

pub struct Config {
    pub name: Option<String>,
    pub identity: Identity,
    pub preferences: Preferences,
}

fn folders() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "docxrev")
}

pub fn path() -> Option<PathBuf> {
    Some(folders()?.config_dir().join("config.toml"))
}

pub fn state_folder() -> Option<PathBuf> {
    folders().map(|folders| folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

pub fn defaults() -> String {
    let keymap = Keymap::default();
    let rows = crate::tui::ACTIONS.iter().map(|row| {
        format!("# {} = {:?}  # {}\n", row.name, keymap.names(row.action).collect::<Vec<String>>(), row.meaning)
    });
    SETTINGS.to_owned() + &rows.collect::<String>()
}

impl Config {
    pub fn load() -> Result<Config> {
        let path = path().unwrap_or_default();
        let text = if path.is_file() { std::fs::read(&path).map_err(Error::io("read", &path))? } else { Vec::new() };
        let (text, _, malformed) = encoding_rs::UTF_8.decode(&text);
        // A guess at the code page could misspell the name that comments bear.
        let stray = text.find(char::REPLACEMENT_CHARACTER).filter(|_| malformed);
        let unreadable = |at: usize| Err((at..at, "this is not UTF-8; save the file as UTF-8".to_owned()));
        stray.map_or_else(|| Config::parse(&text), unreadable).map_err(|(span, why)| {
            let line = text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1;
            Error::refused(format!("{}, line {line}: {why}", path.display()))
        })
    }

    fn parse(text: &str) -> std::result::Result<Config, (Range<usize>, String)> {
        let file: File = toml::from_str(text)
            .map_err(|error| (error.span().unwrap_or_default(), with_suggestion(error.message())))?;
        let mut keymap = Keymap::default();
        for (name, keys) in &file.keys {
            let action = crate::tui::action_named(name.get_ref()).map_err(|why| (name.span(), why))?;
            let names = match keys.get_ref() {
                Keys::One(key) => std::slice::from_ref(key),
                Keys::Many(keys) => keys,
            };
            keymap.bind(action, names).map_err(|why| (keys.span(), why))?;
        }
        let (background, colours, mouse) = (file.theme, file.colors, file.mouse.unwrap_or(true));
        Ok(Config {
            name: file.name,
            identity: Identity { names: file.identities, groups: file.groups },
            preferences: Preferences {
                keymap,
                background,
                colours,
                ascii: file.ascii,
                strikethrough: file.strikethrough,
                mouse,
            },
        })
    }
}

/// Serde quotes the unknown word and then the known ones. The nearest of those is more use than all of them.
fn with_suggestion(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next().filter(|_| message.starts_with("unknown")).and_then(|word| Some((word, nearest(word, quoted)?)))
    {
        Some((word, meant)) => format!("`{word}` is not known; did you mean `{meant}`?"),
        None => message.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_printed_defaults_are_the_defaults() {
        let is_setting = |line: &&str| line.split(' ').nth(1) == Some("=");
        let text: String = defaults()
            .lines()
            .map(|line| format!("{}\n", line.strip_prefix("# ").filter(is_setting).unwrap_or(line)))
            .collect();
        assert!(text.contains("\naccept = [\"a\"]"));
        let (config, usual) = (Config::parse(&text).unwrap(), Keymap::default());
        for row in crate::tui::ACTIONS {
            assert!(config.preferences.keymap.names(row.action).eq(usual.names(row.action)), "{}", row.name);
        }
    }
}
