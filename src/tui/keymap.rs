//! The one table of actions. Keys, hints, help, the `:` line, the configuration and `docs/keys.md` all come from it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::words::nearest;

pub struct Row {
    pub action: Action,
    pub group: &'static str,
    pub name: &'static str,
    keys: &'static str,
    pub meaning: &'static str,
}

macro_rules! actions {
    ($($group:literal { $($action:ident $name:literal $keys:literal $meaning:literal;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Action { $($($action,)*)* }

        pub const ACTIONS: &[Row] = &[
            $($(Row { action: Action::$action, group: $group, name: $name, keys: $keys, meaning: $meaning },)*)*
        ];
    };
}

actions! {
    "Deciding" {
        Next "next" "]" "Next change; in a list, its next item";
        Previous "previous" "[" "Previous change; in a list, its previous item";
        Accept "accept" "a" "Accept the highlighted change and go to the next";
        Reject "reject" "r" "Reject the highlighted change and go to the next";
        RejectWithReason "reject-with-reason" "X" "Reject the highlighted change, and say why in a comment";
        AcceptAll "accept-all" "A" "Accept all in the selection or filter, after a count";
        RejectAll "reject-all" "R" "Reject all in the selection or filter, after a count";
        Split "split" "s" "Highlight one half of a replacement, to decide it alone";
        Undo "undo" "u" "Undo";
        Redo "redo" "ctrl-r" "Redo";
        Repeat "repeat" "." "Do the last decision, comment or suggestion again, here";
        Filter "filter" "f" "Filter the changes; in Comments or Fields, that list";
        CycleView "view" "m" "Cycle the Markup, Final and Original views";
    }
    "Answering" {
        Comment "comment" "c" "Comment on the selection, change or paragraph; on a thread, reply";
        NewThread "new-thread" "C" "Start a thread, even where there is one already";
        Resolve "resolve" "x" "Resolve or reopen the thread";
        NextThread "next-thread" "}" "Next comment thread";
        PreviousThread "previous-thread" "{" "Previous comment thread";
        Name "name" "" "Set the name on your comments and suggestions: name NAME";
    }
    "Drafting" {
        Edit "edit" "e" "Edit the selection or paragraph, tracked; or a comment or form field";
        Delete "delete" "d" "Suggest deleting the selection; on a thread, delete the comment";
        DeleteParagraph "delete-paragraph" "D" "Suggest deleting the paragraph";
        AddParagraph "add-paragraph" "o" "Suggest a new paragraph below, in the same list";
        Replace "replace" "S" "Replace words everywhere, one by one or all at once";
        SplitParagraph "split-paragraph" "K" "Start a new paragraph at the cursor";
        Join "join" "J" "Join this paragraph to the next";
        MoveParagraphs "move" "M" "Move the paragraph or selection to after a clause: move 7.2";
        Promote "promote" "<" "Take the paragraph a level up in its list";
        Demote "demote" ">" "Take the paragraph a level down in its list";
        Bold "bold" "B" "Bold for the selection, on or off";
        Italic "italic" "I" "Italic for the selection, on or off";
        Underline "underline" "_" "Underline for the selection, on or off";
        Style "style" "" "Give the paragraph a style";
        AddRow "add-row" "" "Add a table row below; Tab parts its cells";
        DeleteRow "delete-row" "" "Delete the table row, or the selected rows";
        Footnote "footnote" "" "Add a footnote after the word under the cursor";
        CrossReference "reference" "" "Insert a live cross-reference at the cursor: reference 7.2";
    }
    "Fields" {
        UpdateField "update-field" "=" "Update the field, or mend the typed reference, under the cursor";
        UpdateFields "update-fields" "U" "Update every stale field and typed reference, after a list";
        NextFault "next-stale" ")" "Next stale or broken field or typed reference";
        PreviousFault "previous-stale" "(" "Previous stale or broken field or typed reference";
    }
    "Finding" {
        Search "search" "/" "Search the text; re: starts a regular expression, and Up recalls";
        SearchNext "search-next" "n" "Next match";
        SearchPrevious "search-previous" "N" "Previous match";
        Follow "follow" "enter" "Follow a reference, term, note or move; show a picture; walk a term's uses";
        Back "back" "ctrl-o" "Go back to where you were";
        Go "go" "" "Go to a clause, term or bookmark: go 7.2. A bare number is a paragraph";
        Inspect "inspect" "i" "Show all that the Inspector has";
        Audit "audit" "" "List what they did to the file that you sent; needs --against";
    }
    "Moving" {
        Down "down" "j down" "Down";
        Up "up" "k up" "Up";
        Left "left" "h left" "Left; in the Outline, fold";
        Right "right" "l right" "Right; in the Outline, unfold";
        WordForward "next-word" "w" "Next word";
        WordBack "previous-word" "b" "Previous word";
        LineStart "line-start" "0 home" "Start of the line";
        LineEnd "line-end" "$ end" "End of the line";
        PageDown "page-down" "pgdn space" "Down a screen";
        PageUp "page-up" "pgup" "Up a screen";
        HalfDown "half-down" "ctrl-d" "Down half a screen";
        HalfUp "half-up" "ctrl-u" "Up half a screen";
        Top "top" "g" "To the start";
        Bottom "bottom" "G" "To the end";
    }
    "Selecting" {
        Select "select" "v" "Start or end a selection";
        SelectParagraphs "select-paragraphs" "V" "Start or end a selection of whole paragraphs";
        Copy "copy" "y" "Copy the selection, link, comment or paragraph";
        Cancel "cancel" "esc" "Drop the selection or search, leave the list, or clear the filter";
    }
    "Panes" {
        NextPane "next-pane" "tab" "Next pane";
        PreviousPane "previous-pane" "shift-tab" "Previous pane";
        Document "document" "1" "The Document pane";
        Revisions "revisions" "2" "The Revisions pane";
        Comments "comments" "3" "The Comments pane";
        Fields "fields" "4" "The Fields pane";
        Outline "outline" "5" "The Outline pane: headings, bookmarks and editable ranges";
        Zoom "zoom" "z" "Give this pane the whole width, or share it again";
        Proofing "proofing" "" "Show or hide Word's stored spelling and grammar marks";
        Mouse "mouse" "" "Turn the mouse on or off";
        Redraw "redraw" "ctrl-l" "Draw the screen afresh";
    }
    "The file" {
        Check "check" "" "List what is left to deal with before sending, and fix it";
        Clean "clean" "" "Take out comments, hidden text, properties, names or leftovers";
        Save "write" "ctrl-s" "Save; :w PATH saves under another name";
        SaveAndQuit "write-quit" "" "Save and quit; also :wq";
        Quit "quit" "q ctrl-c" "Quit, asking if there is unsaved work; also :q";
        Discard "discard" "" "Quit and lose unsaved work; also :q!";
        IgnoreProtection "ignore-protection" "" "Override the document's protection, or honour it again";
        Suspend "suspend" "ctrl-z" "Return to the shell; fg comes back";
        CommandLine "command" ":" "Type a command; Tab completes";
        Help "help" "? f1" "Help; type to search it";
    }
}

pub fn action_named(name: &str) -> Result<Action, String> {
    let meant = || nearest(name, ACTIONS.iter().map(|row| row.name)).unwrap_or_default();
    ACTIONS
        .iter()
        .find(|row| row.name == name)
        .map(|row| row.action)
        .ok_or_else(|| format!("`{name}` is not an action; did you mean `{}`?", meant()))
}

/// Each key's name in the configuration, and on the screen.
const NAMED: &[(&str, &str, KeyCode)] = &[
    ("enter", "Enter", KeyCode::Enter),
    ("esc", "Esc", KeyCode::Esc),
    ("tab", "Tab", KeyCode::Tab),
    ("shift-tab", "Shift-Tab", KeyCode::BackTab),
    ("space", "Space", KeyCode::Char(' ')),
    ("backspace", "Backspace", KeyCode::Backspace),
    ("delete", "Delete", KeyCode::Delete),
    ("insert", "Insert", KeyCode::Insert),
    ("up", "Up", KeyCode::Up),
    ("down", "Down", KeyCode::Down),
    ("left", "Left", KeyCode::Left),
    ("right", "Right", KeyCode::Right),
    ("home", "Home", KeyCode::Home),
    ("end", "End", KeyCode::End),
    ("pgup", "PgUp", KeyCode::PageUp),
    ("pgdn", "PgDn", KeyCode::PageDown),
];

const PREFIXES: [(&str, &str, KeyModifiers); 2] =
    [("ctrl-", "Ctrl-", KeyModifiers::CONTROL), ("alt-", "Alt-", KeyModifiers::ALT)];

/// Shift is part of the code, not of the modifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key(pub KeyCode, pub KeyModifiers);

impl Key {
    pub fn of(event: KeyEvent) -> Key {
        Key(event.code, event.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT))
    }

    pub fn parse(name: &str) -> Result<Key, String> {
        let (mut rest, mut modifiers) = (name, KeyModifiers::NONE);
        while let Some(prefix) = PREFIXES
            .iter()
            .find(|prefix| rest.get(..prefix.0.len()).is_some_and(|head| head.eq_ignore_ascii_case(prefix.0)))
        {
            (rest, modifiers) = (&rest[prefix.0.len()..], modifiers | prefix.2);
        }
        let single = rest.chars().next().filter(|c| c.len_utf8() == rest.len());
        let single = single
            .map(|c| KeyCode::Char(if modifiers.contains(KeyModifiers::CONTROL) { c.to_ascii_lowercase() } else { c }));
        let function = || rest.strip_prefix(['f', 'F'])?.parse().ok().filter(|n| (1..=24).contains(n)).map(KeyCode::F);
        let code = single
            .or_else(function)
            .or_else(|| NAMED.iter().find(|row| row.0.eq_ignore_ascii_case(rest)).map(|row| row.2));
        code.map(|code| Key(code, modifiers)).ok_or_else(|| {
            let chord = format!("ctrl-{}", name.chars().last().unwrap_or('x'));
            let meant = nearest(name, NAMED.iter().map(|row| row.0).chain([chord.as_str()])).unwrap_or_default();
            format!("`{name}` is not a key; did you mean `{meant}`?")
        })
    }

    /// As the screen shows it.
    pub fn shown(self) -> String {
        let prefixes = PREFIXES.iter().filter(|prefix| self.1.contains(prefix.2)).map(|prefix| prefix.1);
        prefixes.collect::<String>()
            + &match (NAMED.iter().find(|row| row.2 == self.0), self.0) {
                (Some(row), _) => row.1.to_owned(),
                (_, KeyCode::Char(c)) if self.1.contains(KeyModifiers::CONTROL) => c.to_ascii_uppercase().to_string(),
                (_, KeyCode::Char(c)) => c.to_string(),
                (_, other) => other.to_string(),
            }
    }
}

#[derive(Clone)]
pub struct Keymap(Vec<(Key, Action)>);

impl Default for Keymap {
    fn default() -> Keymap {
        let of = |row: &'static Row| {
            row.keys.split_whitespace().filter_map(move |name| Some((Key::parse(name).ok()?, row.action)))
        };
        Keymap(ACTIONS.iter().flat_map(of).collect())
    }
}

impl Keymap {
    pub fn bind(&mut self, action: Action, names: &[String]) -> Result<(), String> {
        let keys: Vec<Key> = names.iter().map(|name| Key::parse(name)).collect::<Result<_, _>>()?;
        self.0.retain(|row| row.1 != action && !keys.contains(&row.0));
        self.0.extend(keys.into_iter().map(|key| (key, action)));
        Ok(())
    }

    pub fn action(&self, key: Key) -> Option<Action> {
        self.0.iter().find(|row| row.0 == key).map(|row| row.1)
    }

    pub fn keys(&self, action: Action) -> impl Iterator<Item = String> {
        self.0.iter().filter(move |row| row.1 == action).map(|row| row.0.shown())
    }

    /// The keys as the configuration names them.
    pub fn names(&self, action: Action) -> impl Iterator<Item = String> {
        self.keys(action).map(|key| if key.chars().count() > 1 { key.to_lowercase() } else { key })
    }

    /// What to press for an action: its first key, or its command if it has none.
    pub fn way(&self, action: Action) -> String {
        let command = || ACTIONS.iter().find(|row| row.action == action).map(|row| format!(":{}", row.name));
        self.keys(action).next().or_else(command).unwrap_or_default()
    }
}

const SHORT: [(&str, &str); 6] =
    [("w", "write"), ("w!", "write"), ("wq", "write-quit"), ("x", "write-quit"), ("q", "quit"), ("q!", "discard")];

pub fn in_full(word: &str) -> &str {
    SHORT.iter().find(|(short, _)| *short == word).map_or(word, |(_, name)| name)
}

/// The actions that fit what has been typed, the best first.
pub fn completions(typed: &str) -> Vec<&'static Row> {
    let (word, done) = typed.trim_start().split_once(' ').map_or((typed.trim(), false), |(word, _)| (word, true));
    let word = in_full(word);
    let rank = |row: &Row| {
        let fits = [
            row.name == word,
            row.name.starts_with(word),
            row.name.contains(word),
            word.len() > 2 && row.meaning.to_lowercase().contains(word),
        ];
        fits.iter().position(|&fits| fits).filter(|&rank| rank == 0 || !done)
    };
    let mut rows: Vec<&Row> = ACTIONS.iter().filter(|row| rank(row).is_some()).collect();
    rows.sort_by_key(|row| rank(row));
    rows
}
