//! The last look before sending, and cleaning.

use crate::document::Place;
use crate::tui::app::App;
use crate::tui::keymap::Action;
use crate::tui::overlays::{Choice, Menu, Mode, Task, Worklist};
use crate::words::{capitalised, count};
use crate::{Command, Finding, FindingKind, Residue};

const SORTS: [(char, &str, Residue); 6] = [
    ('c', "All comments", Residue::Comments),
    ('r', "Resolved comments", Residue::ResolvedComments),
    ('h', "Hidden text", Residue::HiddenText),
    ('p', "Properties, variables and custom XML", Residue::Properties),
    ('n', "Names", Residue::Names),
    ('l', "Leftovers: save ids, the thumbnail, unused parts", Residue::Leftovers),
];

fn task(finding: Finding, is_note: bool) -> Task {
    let fix = finding.fix.map(|command| match command {
        Command::DeleteComment(_) => ("delete the thread", Choice::Run(command)),
        Command::UpdateFields { .. } => ("update all stale fields", Choice::Run(command)),
        Command::Clean { .. } => ("take out all like it", Choice::Run(command)),
        _ => ("mend", Choice::Signed(command)),
    });
    let group = if is_note { format!("Note: {}", finding.kind.name()) } else { capitalised(finding.kind.name()) };
    Task {
        group,
        is_note,
        clause: finding.clause,
        text: finding.text,
        place: finding.paragraph.map(|number| Place::new(number - 1, 0)),
        fix,
    }
}

impl App {
    pub fn show_check(&mut self, selected: usize) {
        let review = self.review();
        let (mut findings, mut notes) = crate::parallel::both(|| review.check(), || review.notes());
        let verdict = capitalised(&crate::review::verdict(findings.len(), notes.len())) + ".";
        findings.retain(|finding| finding.kind != FindingKind::PendingChange);
        [&mut findings, &mut notes].into_iter().for_each(|list| list.sort_by_key(|finding| finding.kind as usize));
        let pending = review.changes().list.front().map(|first| {
            let authors: Vec<String> = review
                .changes()
                .by_author
                .iter()
                .map(|(author, n)| format!("{} {n}", crate::words::named(author)))
                .collect();
            let text = format!("{}: {}", count(review.changes().list.len(), "change"), authors.join(", "));
            Task {
                group: "Pending".to_owned(),
                is_note: false,
                clause: String::new(),
                text,
                place: Some(first.start),
                fix: None,
            }
        });
        let tasks: Vec<Task> = pending
            .into_iter()
            .chain(findings.into_iter().map(|own| task(own, false)))
            .chain(notes.into_iter().map(|own| task(own, true)))
            .collect();
        self.mode = Mode::Worklist(Box::new(Worklist {
            title: "Before sending",
            verdict,
            selected: selected.min(tasks.len().saturating_sub(1)),
            tasks,
        }));
    }

    pub fn offer_cleaning(&mut self) {
        let only = |what: Vec<Residue>| Choice::Preview(Command::Clean { what, comments_by: None });
        let all = Menu::new("Take out", "").with('a', "All of these", only(SORTS.map(|(.., sort)| sort).into()));
        let mut menu = SORTS.into_iter().fold(all, |menu, (key, label, sort)| menu.with(key, label, only(vec![sort])));
        let authors: std::collections::BTreeSet<&String> =
            self.review().threads().comments.iter().map(|comment| &comment.author).collect();
        for (n, author) in (1..).zip(authors) {
            menu.add(
                char::from_digit(n, 10),
                format!("{author}'s comments"),
                false,
                Choice::Preview(Command::Clean { what: Vec::new(), comments_by: Some(author.clone()) }),
            );
        }
        self.show(menu);
    }

    /// Shows what a cleaning will take out, and asks.
    pub fn preview_cleaning(&mut self, command: Command) {
        let Command::Clean { what, comments_by } = &command else { return };
        match self
            .session
            .permit(&command)
            .and_then(|()| self.session.review.preview_cleaning(what, comments_by.as_deref()))
        {
            Ok(account) if account.removed.is_empty() => self.say(capitalised(
                account.kept.first().map_or("there is nothing of that sort to take out", String::as_str),
            )),
            Ok(account) => {
                let lines: Vec<String> = account
                    .removed
                    .iter()
                    .map(|what| format!("− {what}"))
                    .chain(account.kept.iter().take(3).map(|why| capitalised(why)))
                    .chain((account.kept.len() > 3).then(|| format!("And {} more kept", account.kept.len() - 3)))
                    .collect();
                let yes = format!("Take it out; {} undoes it in one step", self.keymap.way(Action::Undo));
                self.show(Menu::new("This will go", lines.join("\n")).with('y', yes, Choice::Run(command)).with(
                    'n',
                    "Cancel",
                    Choice::Nothing,
                ));
            }
            Err(error) => self.refuse(&error),
        }
    }

    /// Shows what updating will rewrite, and asks.
    pub fn offer_updates(&mut self) {
        let (review, update) =
            (self.review(), Command::UpdateFields { fields: Vec::new(), values: Default::default() });
        let short = |text: &str| crate::words::excerpt(text, 20);
        let fields = review.fields().into_iter().filter(|field| field.status == crate::FieldStatus::Stale);
        let mut lines: Vec<String> = fields
            .map(|field| {
                format!(
                    "{}: {} → {}",
                    field.clause,
                    short(&field.result),
                    field.computed.as_deref().map_or("its new entries".to_owned(), short)
                )
            })
            .collect();
        let mut commands = Vec::from_iter((!lines.is_empty()).then_some(update));
        lines.extend(
            review
                .references()
                .into_iter()
                .filter_map(|typed| Some(format!("{}: typed {} → {}", typed.clause, typed.text, typed.computed?))),
        );
        commands.extend((review.typed().stale > 0).then_some(Command::MendReferences(None)));
        if let Some(error) = commands.iter().find_map(|command| self.session.permit(command).err()) {
            return self.refuse(&error);
        } else if lines.is_empty() {
            return self.say("Nothing is stale");
        }
        let (total, more) = (lines.len(), lines.len().saturating_sub(8));
        lines.truncate(8);
        lines.extend((more > 0).then(|| format!("and {more} more")));
        let name = if review.typed().stale > 0 || review.document.settings.tracks_changes {
            format!(", as {}", review.author())
        } else {
            String::new()
        };
        self.show(
            Menu::new(format!("Update {total}?"), lines.join("\n"))
                .with('y', format!("Update them{name}"), Choice::RunAll(commands))
                .with('n', "Cancel", Choice::Nothing),
        );
    }
}
