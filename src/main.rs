//! The `docxrev` program.

fn main() -> std::process::ExitCode {
    docxrev::run()
}
