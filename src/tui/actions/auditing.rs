//! What an audit found, as a list.

use crate::document::Place;
use crate::tui::app::App;
use crate::tui::overlays::{Mode, Task, Worklist};
use crate::words::count;
use crate::{AuditFinding, AuditKind, ChangeKind};

const GROUPS: [(AuditKind, &str); 6] = [
    (AuditKind::UntrackedEdit, "Edited without tracking"),
    (AuditKind::CommentEdited, "Comments reworded"),
    (AuditKind::Reattributed, "Under another name"),
    (AuditKind::CommentRemoved, "Comments removed"),
    (AuditKind::Rejected, "Rejected"),
    (AuditKind::Accepted, "Accepted"),
];

fn is_formatting(finding: &AuditFinding) -> bool {
    finding.change.is_some_and(|(_, kind)| kind == ChangeKind::Formatting)
}

impl App {
    /// The audit in a line.
    pub fn audit_summary(&self) -> Option<String> {
        let findings = self.audit.as_ref()?;
        let number = |kind: AuditKind| findings.iter().filter(|finding| finding.kind == kind).count();
        let edits = match (number(AuditKind::UntrackedEdit), findings.iter().filter(|own| is_formatting(own)).count()) {
            (0, _) => "No untracked edit was found in the text, its structure or its formatting".to_owned(),
            (n, 0) => count(n, "untracked edit"),
            (n, formats) => {
                format!("Without tracking: {} and {}", count(n - formats, "edit"), count(formats, "formatting change"))
            }
        };
        let others = GROUPS[1..]
            .iter()
            .filter(|&&(kind, _)| number(kind) > 0)
            .map(|&(kind, words)| format!(" · {}: {}", words.to_lowercase(), number(kind)));
        Some(edits + &others.collect::<String>())
    }

    pub fn show_audit(&mut self) {
        let (Some(findings), Some(verdict)) = (&self.audit, self.audit_summary()) else {
            return self.say("To audit, open the file with --against and the file that you sent");
        };
        let of = |(kind, group): (AuditKind, &'static str)| {
            findings
                .iter()
                .filter(move |finding| finding.kind == kind && !is_formatting(finding))
                .map(move |finding| (group, finding))
        };
        let task = |(group, finding): (&str, &AuditFinding)| {
            let paragraph = finding.at.and_then(|at| self.review().index().position(at));
            let changes = self.review().changes();
            let first_mark = finding.change.map(|(at, _)| at);
            let own =
                paragraph.and_then(|n| changes.around(n).find(|&n| changes.list[n].marks(None).next() == first_mark));
            Task {
                group: group.to_owned(),
                is_note: !finding.kind.is_unmarked_edit(),
                clause: finding.clause.clone(),
                text: [finding.description.clone(), finding.text()].join(": ").trim_end_matches([':', ' ']).to_owned(),
                place: own.map(|n| changes.list[n].start).or(paragraph.map(|n| Place::new(n, 0))),
                fix: None,
            }
        };
        // Formatting comes last, where it cannot crowd out the wording.
        let formats = findings.iter().filter(|own| is_formatting(own)).map(|own| ("Formatted without tracking", own));
        let tasks = GROUPS.into_iter().flat_map(of).chain(formats).map(task).collect();
        self.mode = Mode::Worklist(Box::new(Worklist { title: "Since you sent it", verdict, tasks, selected: 0 }));
    }
}
