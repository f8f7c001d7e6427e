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

const FORMATTED: &str = "Formatted without tracking";
const THROUGHOUT: &str = "Different throughout, with no change to decide";

/// The groups that come last, where they cannot crowd out the wording.
fn aside(finding: &AuditFinding) -> Option<&'static str> {
    match (finding.kind, finding.change, finding.at) {
        (_, Some((_, ChangeKind::Formatting)), _) => Some(FORMATTED),
        (AuditKind::UntrackedEdit, None, None) => Some(THROUGHOUT),
        _ => None,
    }
}

impl App {
    /// The audit in a line.
    pub fn audit_summary(&self) -> Option<String> {
        let findings = self.audit.as_ref()?;
        let number = |kind: AuditKind| findings.iter().filter(|finding| finding.kind == kind).count();
        let [formats, others] =
            [FORMATTED, THROUGHOUT].map(|group| findings.iter().filter(|own| aside(own) == Some(group)).count());
        let edits = match number(AuditKind::UntrackedEdit) {
            0 => "No untracked edit was found in the text, its structure or its formatting".to_owned(),
            n if formats + others == 0 => count(n, "untracked edit"),
            n => {
                let kinds =
                    [(n - formats - others, "edit"), (formats, "formatting change"), (others, "other difference")];
                let counts: Vec<String> =
                    kinds.into_iter().filter(|&(n, _)| n > 0).map(|(n, noun)| count(n, noun)).collect();
                format!("Without tracking: {}", counts.join(", "))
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
                .filter(move |finding| finding.kind == kind && aside(finding).is_none())
                .map(move |finding| (group, finding))
        };
        let task = |(group, finding): (&str, &AuditFinding)| {
            let paragraph = finding.at.and_then(|at| self.review().index().position(at));
            let changes = self.review().changes();
            let first_mark = finding.change.map(|(at, _)| at);
            let own =
                paragraph.and_then(|n| changes.around(n).find(|&n| changes.list[n].marks(None).next() == first_mark));
            let words = finding.text();
            let words =
                if words.trim().is_empty() && finding.old != finding.new { "(space)".to_owned() } else { words };
            Task {
                group: group.to_owned(),
                is_note: !finding.kind.is_unmarked_edit(),
                clause: finding.clause.clone(),
                text: [finding.description.clone(), words].join(": ").trim_end_matches([':', ' ']).to_owned(),
                place: own.map(|n| changes.list[n].start).or(paragraph.map(|n| Place::new(n, 0))),
                fix: None,
            }
        };
        let last = |group: &'static str| {
            findings.iter().filter(move |own| aside(own) == Some(group)).map(move |own| (group, own))
        };
        let tasks = GROUPS
            .into_iter()
            .flat_map(of)
            .chain([THROUGHOUT, FORMATTED].into_iter().flat_map(last))
            .map(task)
            .collect();
        self.mode = Mode::Worklist(Box::new(Worklist { title: "Since you sent it", verdict, tasks, selected: 0 }));
    }
}
