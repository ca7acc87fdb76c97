//! The `kshallow` command.

fn main() -> std::process::ExitCode {
    kshallow::cli::main(std::env::args_os()).into()
}
