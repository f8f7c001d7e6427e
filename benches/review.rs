//! How quick the real program is, as ratios within one run: `cargo bench`, or `cargo bench -- FILE [TEN_TIMES_FILE]`.
//! `cargo bench -- compare [OLD NEW]` times comparing, and `cargo bench -- shapes` only the awkward shapes.
//!
//! Without files it makes contracts of its own. `docs/performance.md` explains each row. Needs `unzip` and `gzip`,
//! and times `docxy` and `doxx` too if they are on the PATH. Memory is read from `/proc`.

#![allow(clippy::unwrap_used, clippy::panic)]

#[path = "../tests/support/docx.rs"]
mod docx;
#[path = "../tests/support/pty.rs"]
mod pty;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use docx::{CLAUSES, Docx, bookmark, item};
use docxrev::{Review, View};
use pty::Terminal;

const PROGRAM: &str = env!("CARGO_BIN_EXE_docxrev");
const ACCEPT: &str = r#""$0" accept "$1" --all -o "$1.out""#;
/// Each with its Python module, and a script that compares its two arguments.
const PEERS: [(&str, &str, &str); 2] = [
    (
        "jubarte",
        "jubarte_redlines",
        r#"import sys, jubarte_redlines as j; j.compare_documents(*(open(path, "rb").read() for path in sys.argv[1:]))"#,
    ),
    (
        "python-redlines",
        "python_redlines_docxodus",
        r#"import sys, python_redlines as p; p.DocxodusEngine().run_redline("A", *(open(path, "rb").read() for path in sys.argv[1:]))"#,
    ),
];
/// Longer than the pause after which a put-off preview starts, and than the time between two signs of progress.
const QUIET: Duration = Duration::from_millis(300);
/// Every frame ends by placing or hiding the cursor.
const FRAME_ENDS: [&[u8]; 2] = [b"H", b"\x1b[?25l"];

/// About 76 pages a copy. With `whole_clauses`, the changes delete numbered paragraphs instead of words.
fn contract(copies: usize, whole_clauses: bool) -> Docx {
    let words: Vec<&str> = "the partner shall pay any amount of capital under this agreement within ten days after notice from a fund or its manager unless otherwise agreed in writing by each party".split(' ').collect();
    let (mut seed, mut comments) = (1usize, String::new());
    let mut run = |tag: &str, count: usize| {
        let word = |_| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            words[(seed >> 40) % words.len()]
        };
        format!(
            r#"<r rsidR="00BF2F1B"><rPr><szCs val="22"/></rPr><{tag} xml:space="preserve">{} </{tag}></r>"#,
            (0..count).map(word).collect::<Vec<&str>>().join(" ")
        )
    };
    let mut body = String::new();
    for n in 0..copies * 860 {
        let (author, struck) = (["Buyer", "Seller", "Counsel"][n % 3], whole_clauses && n % 10 == 5);
        let mut content = format!(
            r#"<bookmarkStart id="{n}" name="_Ref{n}"/>{}<bookmarkEnd id="{n}"/>"#,
            if struck { String::new() } else { run("t", 3) }
        );
        if struck {
            body += &item(1, 1, &format!("{content}<del {author}>{}</del>", run("delText", 30)))
                .replace("</pPr>", &format!("<rPr><del {author}/></rPr></pPr>"));
            continue;
        }
        content += &run("t", 14);
        if n % 7 != 0 && !whole_clauses {
            content += &format!(
                "<del {author}>{}</del><ins {}>{}</ins>",
                run("delText", 9),
                ["Buyer", "Seller"][n % 2],
                run("t", 7)
            );
        }
        if n % 2 == 0 {
            content += &format!(r"{{REF _Ref{} \r \h|1.1}}", n * 7 % 860 + n / 860 * 860);
        }
        if n % 10 == 0 {
            content += &docx::commented(n as u32, &run("t", 8));
            comments += &format!(r#"<comment id="{n}" {author}><p>[Please confirm this wording.]</p></comment>"#);
        }
        body += &item(1, [0, 1, 1, 2, 2, 1, 2, 1][n % 8], &(content + &run("t", 10)));
    }
    let mut review =
        Review::from_bytes(Docx::new(&body).with("numbering", CLAUSES).with("comments", &comments).bytes()).unwrap();
    review.apply(docxrev::Command::UpdateFields { fields: Vec::new(), values: Default::default() }).unwrap();
    Docx::read(&review.to_bytes().unwrap())
}

fn percentile(mut times: Vec<f64>, percent: usize) -> f64 {
    times.sort_by(f64::total_cmp);
    times[(times.len() - 1) * percent / 100]
}

fn milliseconds(duration: Duration) -> f64 {
    duration.as_secs_f64() * 1000.0
}

/// The median time of a shell command, in which `$0` is the program and `$1` the file.
fn shell(line: &str, file: &Path, runs: usize) -> f64 {
    let time = |_| {
        let began = Instant::now();
        assert!(
            Command::new("sh")
                .args(["-c", line, PROGRAM])
                .arg(file)
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status()
                .unwrap()
                .success(),
            "{line}"
        );
        milliseconds(began.elapsed())
    };
    percentile((0..runs).map(time).collect(), 50)
}

struct Bench {
    folder: tempfile::TempDir,
    file: PathBuf,
    /// Long words near the top of the body.
    words: Vec<String>,
}

impl Bench {
    fn new(bytes: Vec<u8>) -> Bench {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("contract.docx");
        std::fs::write(&file, &bytes).unwrap();
        let paragraphs = Review::from_bytes(bytes).unwrap().paragraphs(View::Markup);
        // Placeholders are in square brackets, and are not the document's words.
        let texts = paragraphs.iter().map(|p| p.text.to_lowercase()).filter(|text| !text.starts_with('['));
        let start = texts.take(12).collect::<Vec<String>>().join(" ");
        let words =
            start.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 4).map(str::to_owned).collect();
        Bench { folder, file, words }
    }

    /// Also the time to the first frame with the body's text.
    fn start(&self, program: &str) -> (Terminal, f64) {
        let (mut command, home) =
            (portable_pty::CommandBuilder::new(program), tempfile::tempdir_in(&self.folder).unwrap().keep());
        command.arg(&self.file);
        ["XDG_CONFIG_HOME", "XDG_STATE_HOME"].into_iter().for_each(|name| command.env(name, &home));
        command.env("TERM", "xterm-256color");
        let mut terminal = Terminal::start(command, 120, 40);
        let shown = terminal
            .until(|terminal| {
                let screen = terminal.text().to_lowercase();
                self.words.iter().filter(|word| screen.contains(*word)).count() >= self.words.len().min(8)
            })
            .unwrap_or_else(|| panic!("{program} did not show the body:\n{}", terminal.text()));
        let shown = milliseconds(shown - terminal.started);
        (terminal, shown)
    }

    fn ready(&self) -> (Terminal, f64, f64) {
        let (mut terminal, shown) = self.start(PROGRAM);
        let ready = terminal.until(|terminal| terminal.text().contains("? help")).unwrap() - terminal.started;
        (terminal, shown, milliseconds(ready))
    }

    /// A reviewer that has read the wording too, so that keys have their previews. Also how long that took.
    fn settled(&self) -> (Terminal, f64) {
        let (mut terminal, _, ready) = self.ready();
        let patience = QUIET.max(Duration::from_secs_f64(ready / 400.0));
        let last = std::iter::from_fn(|| terminal.read(patience)).last();
        let settled = last.map_or(ready, |last| milliseconds(last - terminal.started));
        (terminal, settled)
    }

    /// Goes from change to change as a reader does. Gives the time to the last frame of each whose preview was put off.
    fn late_previews(&self, count: usize) -> Vec<f64> {
        let (mut terminal, _) = self.settled();
        let late = |_| {
            let began = Instant::now();
            key_to_frame(&mut terminal, "]");
            std::iter::from_fn(|| terminal.read(QUIET)).last().map(|last| milliseconds(last - began))
        };
        (0..count).filter_map(late).collect()
    }

    fn measure(&self, runs: usize, rounds: usize) -> Figures {
        let starts: Vec<(f64, f64)> = (0..runs).map(|_| self.ready()).map(|start| (start.1, start.2)).collect();
        let (mut terminal, settled) = self.settled();
        let keys = ["]", "a", "r", "u", "j", "\x04", "]", "]"].into_iter().cycle().take(rounds * 8);
        let keys: Vec<f64> = keys.map(|key| key_to_frame(&mut terminal, key)).collect();
        let began = Instant::now();
        terminal.press("\x13").shows("Saved");
        let (save, memory) = (milliseconds(began.elapsed()), peak_bytes(&terminal));
        Figures {
            first_frame: percentile(starts.iter().map(|start| start.0).collect(), 50),
            ready: percentile(starts.iter().map(|start| start.1).collect(), 50),
            settled,
            key: percentile(keys.clone(), 95),
            slowest_key: percentile(keys, 100),
            accept: shell(ACCEPT, &self.file, runs),
            save,
            memory,
        }
    }
}

fn key_to_frame(terminal: &mut Terminal, key: &str) -> f64 {
    let (began, before) = (Instant::now(), terminal.output.len());
    let drawn = terminal
        .press(key)
        .until(|terminal| FRAME_ENDS.iter().any(|end| terminal.output[before..].ends_with(end)))
        .unwrap();
    // A pause shows whether that was the whole frame.
    let last = std::iter::from_fn(|| terminal.read(Duration::from_millis(3))).last();
    milliseconds(last.unwrap_or(drawn) - began)
}

fn peak_bytes(terminal: &Terminal) -> f64 {
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", terminal.child.process_id().unwrap())).unwrap_or_default();
    status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok())
        .map_or(f64::NAN, |kilobytes| kilobytes * 1024.0)
}

struct Figures {
    first_frame: f64,
    ready: f64,
    settled: f64,
    key: f64,
    slowest_key: f64,
    accept: f64,
    save: f64,
    memory: f64,
}

fn row(what: &str, value: f64, unit: &str, ratio: f64, of: &str) {
    println!("{what:<52} {value:>9.1} {unit:<2} {ratio:>7.2} {of}");
}

/// Each shape at one size and at twice that. Linear work takes twice as long.
fn awkward_shapes() {
    let marked = |inside: &str| format!("<p><pPr><rPr><del A/></rPr></pPr>{inside}</p>");
    type Make<'a> = &'a dyn Fn(usize) -> Docx;
    let shapes: [(&str, usize, Make<'_>); 4] = [
        ("a paragraph of 50,000 runs", 50_000, &|n| {
            Docx::new(&format!("<p>{}</p>", "[words ]<ins A>[more ]</ins>".repeat(n / 2)))
        }),
        ("a table of 20,000 rows", 20_000, &|n| {
            Docx::new(&format!(
                "<tbl>{}</tbl><p/>",
                "<tr><tc><p>[words]</p></tc><tc><p>[b]</p></tc></tr><tr><trPr><del A/></trPr><tc><p>[c]</p></tc></tr>"
                    .repeat(n / 2)
            ))
        }),
        ("20,000 deleted paragraph marks", 20_000, &|n| {
            Docx::new(&(marked("[words ]").repeat(n) + &item(1, 0, &bookmark("end", "[end]"))))
        }),
        ("200 MB of pictures", 200, &|n| {
            (0..n).fold(Docx::new(&"<p>[words]<ins A>[a]</ins></p>".repeat(50)), |docx, n| {
                docx.raw(&format!("word/media/{n}.png"), vec![n as u8; 1 << 20])
            })
        }),
    ];
    for (name, size, make) in shapes {
        let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        let [half, whole] = [size / 2, size].map(|size| Bench::new(make(size).bytes_with(stored)).measure(3, 10));
        for (what, half, whole) in [
            ("ready", half.ready, whole.ready),
            ("key", half.key, whole.key),
            ("accept --all", half.accept, whole.accept),
        ] {
            row(&format!("{name}: {what}"), whole, "ms", whole / half, "× half as many");
        }
    }
}

/// Commands on shapes that invite quadratic work, at one size and at four times that. Linear work takes four times as long.
fn growth() {
    let each = |count: usize, item: &dyn Fn(usize) -> String| (1..=count).map(item).collect::<String>();
    let thread = |n: usize| {
        let row = |n: usize| {
            format!(
                r#"<w15:commentEx w15:paraId="{n:08X}" {}/>"#,
                if n > 1 { r#"w15:paraIdParent="00000001""# } else { "" }
            )
        };
        Docx::new(&format!("<p>{}</p>", each(n, &|n| docx::commented(n as u32, ""))))
            .with(
                "comments",
                &each(n, &|n| format!(r#"<comment id="{n}" A><p w14:paraId="{n:08X}">[Yes]</p></comment>"#)),
            )
            .with("commentsExtended", &each(n, &row))
    };
    let notes = |n: usize| {
        Docx::new(&each(n, &|n| format!(r#"<p>[a]<r><footnoteReference id="{n}"/></r></p>"#)))
            .with("footnotes", &each(n, &|n| format!(r#"<footnote id="{n}"><p>[b]</p></footnote>"#)))
    };
    let ranges = |n: usize| {
        Docx::new(&each(n, &|n| {
            format!(r#"<p><permStart id="{n}" edGrp="everyone"/><ins A>[a]</ins><permEnd id="{n}"/></p>"#)
        }))
        .with("settings", r#"<documentProtection edit="readOnly"/>"#)
    };
    let inserted = |n: usize| {
        Docx::new(&("<p><pPr><rPr><ins A/></rPr></pPr><ins A>[One. Two. Three.]</ins></p>".repeat(n) + "<p/>"))
    };
    let sections = |n: usize| Docx::new(&("<p><pPr><rPr><del A/></rPr><sectPr/></pPr>[a]</p>".repeat(n) + "<p/>"));
    type Make<'a> = &'a dyn Fn(usize) -> Docx;
    let shapes: [(&str, usize, &str, Make<'_>); 5] = [
        ("report: one insertion of 2,000 paragraphs", 2000, r#""$0" report "$1""#, &inserted),
        ("resolve: a thread of 2,000 replies", 2000, r#""$0" comment resolve "$1" --id 1 --as B -o "$1.out""#, &thread),
        ("text: 16,000 footnotes", 16_000, r#""$0" text "$1""#, &notes),
        ("accept: 16,000 editable ranges", 16_000, r#""$0" accept "$1" --all --as B -o "$1.out""#, &ranges),
        ("accept: 16,000 section breaks", 16_000, ACCEPT, &sections),
    ];
    for (name, size, line, make) in shapes {
        let [quarter, whole] = [size / 4, size].map(|size| shell(line, &Bench::new(make(size).bytes()).file, 5));
        row(name, whole, "ms", whole / quarter, "× a quarter as many");
    }
}

/// `compare` on two files, in turns with reading and compressing them.
fn compare(name: &str, [old, new]: [Vec<u8>; 2]) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("old.docx");
    std::fs::write(&file, old).and_then(|()| std::fs::write(folder.path().join("old.docx.new"), new)).unwrap();
    let turns: Vec<[f64; 2]> = (0..7)
        .map(|_| {
            [r#""$0" compare "$1" "$1.new" -o "$1.out""#, r#"(unzip -p "$1"; unzip -p "$1.new") | gzip -6"#]
                .map(|line| shell(line, &file, 1))
        })
        .collect();
    let own = percentile(turns.iter().map(|[own, _]| *own).collect(), 50);
    row(
        &format!("compare: {name}"),
        own,
        "ms",
        percentile(turns.iter().map(|[own, base]| own / base).collect(), 50),
        "× unzip | gzip -6",
    );
    let python = |script: &str| format!(r#"python3 -c '{script}' "$1" "$1.new""#);
    for (peer, module, script) in PEERS {
        if Command::new("python3")
            .args(["-c", &format!("import {module}")])
            .stderr(Stdio::null())
            .status()
            .is_ok_and(|status| status.success())
        {
            let finished = file.with_extension("docx.done");
            let time = shell(&format!(r#"timeout 20 {} && touch "$1.done" || true"#, python(script)), &file, 1);
            let note = if finished.exists() { "" } else { " (did not finish)" };
            row(&format!("{peer}: {name}{note}"), time, "ms", time / own, "× docxrev");
        }
    }
    own
}

/// Pairs of each awkward kind, at one size and at ten times that.
fn comparing() {
    let view = |docx: Docx, decision: docxrev::Decision| {
        let mut review = Review::from_bytes(docx.bytes()).unwrap();
        review.apply(docxrev::Command::DecideAll(decision)).unwrap();
        review.to_bytes().unwrap()
    };
    let versions = |copies: usize| {
        [docxrev::Decision::Reject, docxrev::Decision::Accept].map(|decision| view(contract(copies, false), decision))
    };
    let paragraphs = |count: usize, text: &dyn Fn(usize) -> String| {
        Docx::new(&(0..count).map(|n| format!("<p>[{}]</p>", text(n))).collect::<String>()).bytes()
    };
    let unrelated = |size: usize| {
        [7, 11].map(|step| {
            paragraphs(size * 2000, &|n| {
                (0..20).map(|k| format!("w{} ", (n * step + k * k * step * 31) % 5003)).collect()
            })
        })
    };
    let identical = |size: usize| {
        [97, 89].map(|every| {
            paragraphs(size * 2000, &|n| {
                String::from(if n % every == 0 { "Another line" } else { "The same line again" })
            })
        })
    };
    type Make<'a> = &'a dyn Fn(usize) -> [Vec<u8>; 2];
    for (name, make) in
        [("two versions", &versions as Make<'_>), ("unrelated files", &unrelated), ("identical paragraphs", &identical)]
    {
        let [small, large] = [1, 10].map(|size| compare(&format!("{name} × {size}"), make(size)));
        row(&format!("compare: {name}, growth"), large, "ms", large / small, "× a tenth as long");
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match &arguments[..] {
        [word] if word == "compare" => return comparing(),
        [word] if word == "shapes" => return awkward_shapes(),
        [word, old, new] if word == "compare" => {
            compare("these files", [old, new].map(|path| std::fs::read(path).unwrap()));
            return;
        }
        _ => {}
    }
    let files: Vec<Vec<u8>> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with("--"))
        .map(|path| std::fs::read(path).unwrap())
        .collect();
    let bytes = files.first().cloned().unwrap_or_else(|| contract(10, false).bytes());
    let xml = Docx::read(&bytes).parts.values().map(Vec::len).max().unwrap() as f64;
    let bench = Bench::new(bytes);
    let unzip = shell(r#"exec unzip -p "$1""#, &bench.file, 15);
    row("U: unzip -p", unzip, "ms", 1.0, "U");
    for peer in ["docxy", "doxx"].into_iter().filter(|peer| {
        std::env::split_paths(&std::env::var_os("PATH").unwrap()).any(|folder| folder.join(peer).exists())
    }) {
        let starts: Vec<(f64, f64)> =
            (0..5).map(|_| bench.start(peer)).map(|(terminal, shown)| (shown, peak_bytes(&terminal))).collect();
        let shown = percentile(starts.iter().map(|start| start.0).collect(), 50);
        row(&format!("{peer}: first frame with the body"), shown, "ms", shown / unzip, "U");
        row(&format!("{peer}: peak memory"), starts[0].1 / 1e6, "MB", starts[0].1 / xml, "× the XML");
    }
    let ten = bench.measure(15, 60);
    row("first frame with the body", ten.first_frame, "ms", ten.first_frame / unzip, "U");
    row("ready for keys", ten.ready, "ms", ten.ready / unzip, "U");
    row("wording read", ten.settled, "ms", ten.settled / unzip, "U");
    row("key to frame, 95th percentile", ten.key, "ms", ten.key / unzip, "U");
    row("key to frame, slowest", ten.slowest_key, "ms", ten.slowest_key / unzip, "U");
    let late = bench.late_previews(100);
    let slowest = late.iter().copied().fold(0.0, f64::max);
    row(&format!("previews put off: {} of 100, the slowest", late.len()), slowest, "ms", slowest / unzip, "U");
    // In turns, so that a busy moment slows both.
    let turn = |_| shell(ACCEPT, &bench.file, 1) / shell(r#"unzip -p "$1" | gzip -6"#, &bench.file, 1);
    row("accept --all", ten.accept, "ms", percentile((0..15).map(turn).collect(), 50), "× unzip | gzip -6");
    row("peak memory, with a save", ten.memory / 1e6, "MB", ten.memory / xml, "× the XML");

    if let Some(bytes) = files.get(1).cloned().or_else(|| files.is_empty().then(|| contract(100, false).bytes())) {
        let hundred = Bench::new(bytes).measure(5, 60);
        for (what, long, short) in [
            ("key to frame", hundred.key, ten.key),
            ("slowest key", hundred.slowest_key, ten.slowest_key),
            ("ready", hundred.ready, ten.ready),
            ("accept --all", hundred.accept, ten.accept),
            ("save", hundred.save, ten.save),
        ] {
            row(&format!("ten times as long: {what}"), long, "ms", long / short, "×");
        }
        row("ten times as long: memory", hundred.memory / 1e6, "MB", hundred.memory / ten.memory, "×");
    }
    if files.is_empty() {
        let [short, long] = [10, 100].map(|copies| Bench::new(contract(copies, true).bytes()).measure(1, 60).key);
        row("key to frame where each change is a whole clause", short, "ms", short / unzip, "U");
        row("the same, ten times as long", long, "ms", long / short, "×");
        awkward_shapes();
        growth();
    }
}
