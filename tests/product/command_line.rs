//! The commands that need no screen, through the real program.

use std::path::PathBuf;
use std::process::Output;

use serde_json::Value;

use super::*;

/// A folder that is the program's home as well, with the sample in it as `a.docx`.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("a.docx", include_bytes!("../../assets/sample.docx"));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, data: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), data).unwrap();
    }

    pub fn open(&self, name: &str) -> Review {
        Review::open(self.path(name)).unwrap()
    }

    pub fn environment(&self) -> Vec<(&'static str, String)> {
        let (home, bin) =
            (self.0.path().display().to_string(), PathBuf::from(env!("CARGO_BIN_EXE_docxrev")).with_file_name(""));
        let path = format!("{}:{}", bin.display(), std::env::var("PATH").unwrap());
        let homes = ["HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"].map(|name| (name, home.clone()));
        homes
            .into_iter()
            .chain([
                ("PATH", path),
                ("USER", "buyer".into()),
                ("GIT_CONFIG_NOSYSTEM", "1".into()),
                ("TERM", "xterm-256color".into()),
            ])
            .collect()
    }

    fn shell(&self, line: &str) -> Output {
        std::process::Command::new("sh")
            .args(["-c", line])
            .current_dir(self.0.path())
            .env_clear()
            .envs(self.environment())
            .output()
            .unwrap()
    }

    #[track_caller]
    fn says(&self, line: &str) -> String {
        let output = self.shell(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Exit status 2, one line on standard error, and nothing written.
    #[track_caller]
    fn refuses(&self, line: &str, why: &str) {
        let output = self.shell(line);
        let error = String::from_utf8(output.stderr).unwrap();
        assert_eq!(
            (output.status.code(), error.lines().count(), output.stdout.len()),
            (Some(2), 1, 0),
            "{line}: {error}"
        );
        assert!(error.contains(why) && !self.path("out.docx").exists(), "{line}: {error}");
    }
}

#[test]
fn json_has_its_promised_keys() {
    let folder = Folder::new();
    for (command, list, keys) in [
        ("text", "paragraphs", "story number label text"),
        ("revisions", "revisions", "id kind author date story paragraph text"),
        ("comments", "comments", "id parent author date resolved paragraph anchor text"),
        ("fields", "fields", "type instruction result computed status reason paragraph"),
        ("check", "findings", "file kind paragraph clause text"),
    ] {
        let json: Value =
            serde_json::from_slice(&folder.shell(&format!("docxrev {command} a.docx --json")).stdout).unwrap();
        assert_eq!(json.as_object().unwrap().len(), if command == "check" { 2 } else { 1 });
        assert!(keys.split(' ').all(|key| json[list][0].get(key).is_some()), "{command}: {}", json[list][0]);
    }
}

#[test]
fn selectors_combine() {
    let folder = Folder::new();
    assert_eq!(
        folder.says("docxrev accept a.docx --author seller --kind replacement --containing SIXTY -o b.docx"),
        "Accepted 2 changes\n"
    );
    assert_eq!(folder.open("b.docx").revisions().len(), folder.open("a.docx").revisions().len() - 2);
    assert_eq!(
        folder.says("docxrev reject a.docx --since 2026-03-03 --kind formatting --in-place"),
        "Rejected 2 changes\n"
    );
    let id = folder.open("a.docx").revisions()[0].id.clone();
    assert_eq!(
        folder.says(&format!("docxrev reject a.docx --id {id} --in-place")),
        "Rejected Seller's insertion in 1.1(b)\n"
    );
    assert_eq!(folder.says("docxrev accept a.docx --all --in-place >/dev/null; docxrev accept a.docx --all -o b.docx; cmp a.docx b.docx"), "Accepted 0 changes\n");
}

#[test]
fn a_mistake_is_one_line_and_writes_nothing() {
    let folder = Folder::new();
    folder.write("notes.docx", "Dear Seller");
    folder.write(
        "locked.docx",
        Docx::new("<p><ins A>[a]</ins></p>").with("settings", r#"<documentProtection edit="trackedChanges"/>"#).bytes(),
    );
    folder.write("~$ld.docx", "");
    for (line, why) in [
        ("text notes.docx", "notes.docx: it is not a Word document"),
        ("text absent.docx", "cannot read absent.docx: No such file"),
        ("acept", "did you mean `accept`?"),
        ("accept a.docx -o out.docx", "--all"),
        ("accept a.docx --all", "--in-place"),
        ("accept a.docx --id 12345678 -o out.docx", "no change with the id 12345678"),
        ("accept a.docx --author Nobody -o out.docx", "the authors are Buyer, Counsel, Seller"),
        ("accept locked.docx --all -o out.docx", "you can comment and suggest; --ignore-protection overrides"),
        ("accept a.docx --all -o held.docx", "open in Word"),
        ("comment add a.docx --paragraph 9999 --text x -o out.docx", "there is no paragraph 9999"),
        ("comment add a.docx --paragraph 1 --quote absent --text x -o out.docx", "does not say “absent”"),
        ("comment reply a.docx --id 99 --text x -o out.docx", "no comment with the id 99"),
    ] {
        folder.refuses(&format!("docxrev {line}"), why);
    }
    folder.says("docxrev accept locked.docx --all --ignore-protection --force -o held.docx");
}

#[test]
fn a_write_that_fails_leaves_the_original_whole() {
    let folder = Folder::new();
    folder.refuses(
        "cp a.docx copy; ulimit -f 4; docxrev accept a.docx --all --in-place",
        "cannot write a.docx: File too large",
    );
    assert_eq!(folder.says("cmp a.docx copy && ls -A"), "a.docx\ncopy\n");
}

#[test]
fn the_name_comes_from_the_flag_the_config_git_or_the_system() {
    let folder = Folder::new();
    let signed = |flag: &str| {
        folder
            .says(&format!("docxrev suggest a.docx --paragraph 1 --text Terms {flag} -o b.docx"))
            .split(" as ")
            .nth(1)
            .unwrap()
            .trim()
            .to_owned()
    };
    assert_eq!(signed(""), "buyer");
    folder.write(".gitconfig", "[user]\nname = Counsel");
    assert_eq!(signed(""), "Counsel");
    folder.write("docxrev/config.toml", "name = \"Seller\"");
    assert_eq!([signed(""), signed("--as Agent")], ["Seller", "Agent"]);
}

#[test]
fn identities_and_groups_come_from_the_config() {
    let folder = Folder::new();
    let range = |who: &str| format!(r#"<p><permStart id="1" {who}/><ins A>[a]</ins><permEnd id="1"/></p>"#);
    folder.write(
        "p.docx",
        Docx::new(&(range(r#"ed="FIRM\buyer""#) + &range(r#"edGrp="editors""#)))
            .with("settings", r#"<documentProtection edit="readOnly"/>"#)
            .bytes(),
    );
    folder.refuses("docxrev accept p.docx --all -o out.docx", "protected (read-only)");
    folder.write("docxrev/config.toml", "identities = ['firm\\Buyer']\ngroups = ['editors']");
    folder.says("docxrev accept p.docx --all -o out.docx");
}

#[test]
fn a_mistake_in_the_config_names_its_line_and_the_nearest_key() {
    let folder = Folder::new();
    for (config, why) in [
        ("\nnmae = 'x'", "line 2: `nmae` is not known; did you mean `name`?"),
        ("theme = 'drak'", "line 1: `drak` is not known; did you mean `dark`?"),
        ("theme = 'LIGHT'", "line 1: `LIGHT` is not known; did you mean `light`?"),
        ("[keys]\n\nacept = 'y'", "line 3: `acept` is not an action; did you mean `accept`?"),
        ("[keys]\naccept = ['entr']", "line 2: `entr` is not a key; did you mean `enter`?"),
    ] {
        folder.write("docxrev/config.toml", config);
        folder.refuses("docxrev accept a.docx --all -o out.docx", why);
    }
    folder.write("docxrev/config.toml", b"\nname = 'Ch\xE2teau'");
    folder.refuses("docxrev accept a.docx --all -o out.docx", "line 2: this is not UTF-8");
    folder.says("docxrev config > \"$(docxrev config --path)\" && docxrev accept a.docx --all -o out.docx");
}

#[test]
fn a_whole_review_ends_ready_to_send() {
    let folder = Folder::new();
    let source = Docx::new(&format!(
        r#"<p><ins A>[a]</ins>{{=1|2}}{}<r><rPr><vanish/></rPr><t>secret</t></r></p>"#,
        docx::commented(1, "[b]")
    ));
    folder.write("b.docx", source.with("comments", r#"<comment id="1" Seller><p>[Why?]</p></comment>"#).bytes());
    let output = folder.shell("docxrev check b.docx");
    assert_eq!(output.status.code(), Some(1));
    let kinds: Vec<&str> =
        str::from_utf8(&output.stdout).unwrap().lines().map(|line| line.split(": ").nth(2).unwrap()).collect();
    assert_eq!(kinds, ["Pending change", "Open comment", "Stale field", "Hidden text", "Name", "Name"]);
    for step in [
        "comment reply b.docx --id 1 --text Because",
        "comment resolve b.docx --id 1",
        "update-fields b.docx",
        "suggest b.docx --paragraph 1 --text 'a1b'",
        "accept b.docx --all",
        "clean b.docx --all",
    ] {
        folder.says(&format!("docxrev {step} --in-place"));
    }
    assert_eq!(folder.says("docxrev check b.docx"), "b.docx: ready to send, as far as its text and properties go\n");
}

#[test]
fn text_stays_text_in_plain_output_json_file_names_and_reports() {
    let folder = Folder::new();
    let hostile = "&#x9B;2J\u{202E}&lt;img&gt; *a* &#91;b&#93;(http://c) # d";
    folder.write("x\u{1b}.docx", Docx::new(&format!("<p><ins A>[{hostile}]</ins></p>")).bytes());
    for command in ["text", "text --json", "revisions", "check", "report"] {
        let output = String::from_utf8(folder.shell(&format!("docxrev {command} x*.docx")).stdout).unwrap();
        assert!(output.contains("2J") && !output.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{command}: {output:?}");
    }
    assert!(folder.says("docxrev report x*.docx").contains(r"&lt;img&gt; \*a\* \[b\](http\://c) \# d"));
}

#[test]
fn the_report_is_by_clause() {
    insta::assert_snapshot!(Folder::new().says("docxrev report a.docx"));
}

#[test]
fn piped_it_prints_the_text_and_a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    assert_eq!(folder.says("docxrev a.docx"), folder.says("docxrev text a.docx"));
    folder
        .write("long.docx", Docx::new(&"<p>[A line of some length, so that the pipe fills.]</p>".repeat(5000)).bytes());
    assert_eq!(
        folder.says("(docxrev text long.docx 2>errors; echo $? >status) | head -n 1 >/dev/null; cat errors status"),
        "0\n"
    );
}

#[test]
fn help_completions_and_the_man_page_cover_the_commands() {
    let folder = Folder::new();
    assert!(folder.says("docxrev --help").contains("Examples:"));
    assert!(
        ["bash", "zsh", "fish"]
            .iter()
            .all(|shell| folder.says(&format!("docxrev completions {shell}")).contains("update-fields"))
    );
    assert!(folder.says("docxrev man").contains(".SH \"DOCXREV COMMENT REPLY\""));
}

#[test]
fn git_diffs_word_files_through_textconv() {
    let folder = Folder::new();
    folder.says("git init -q && echo '*.docx diff=docx' >.gitattributes && git config diff.docx.textconv 'docxrev text' && git add a.docx");
    let diff = folder
        .says("docxrev accept a.docx --containing thirty --kind replacement --in-place >/dev/null 2>&1; git diff");
    assert!(
        diff.contains("-4.1\tThe Buyer shall pay each invoice within {--sixty--}{++thirty++} days")
            && diff.contains("+4.1\tThe Buyer shall pay each invoice within thirty days")
    );
}

#[test]
fn xargs_checks_a_folder_side_by_side() {
    let folder = Folder::new();
    let output = folder.shell("for n in 1 2 3 4 5; do cp a.docx \"copy $n.docx\"; done; find . -name '*.docx' -print0 | xargs -0 -n 1 -P 4 docxrev check");
    let lines: Vec<&str> = str::from_utf8(&output.stdout).unwrap().lines().collect();
    assert!(
        !output.status.success()
            && lines.iter().all(|line| line.starts_with("./") && line.matches(".docx:").count() == 1)
    );
    assert_eq!(lines.len(), 6 * (folder.open("a.docx").check().len() + folder.open("a.docx").notes().len()));
}

#[cfg(unix)]
#[test]
fn commands_that_rewrite_one_file_at_once_take_turns() {
    let folder = Folder::new();
    let before = folder.open("a.docx").comments().len();
    folder.says(
        "for n in 1 2 3 4 5 6 7 8; do docxrev comment add a.docx --paragraph 9 --text c$n --in-place & done; wait",
    );
    assert_eq!(folder.open("a.docx").comments().len(), before + 8);
}

#[test]
fn what_a_file_asks_of_word_is_told_and_its_text_is_no_emoji() {
    let folder = Folder::new();
    let settings = r#"<writeProtection recommended="1"/><removePersonalInformation/>"#;
    folder.write("b.docx", Docx::new("<p><ins A>[odds :100: at 10:30]</ins></p>").with("settings", settings).bytes());
    assert!(folder.says("docxrev report b.docx").contains(r"odds \:100: at 10:30"));
    let told = folder.says("docxrev accept b.docx --all -o c.docx 2>&1");
    assert!(told.contains("remove personal information") && told.contains("read-only"), "{told}");
}
