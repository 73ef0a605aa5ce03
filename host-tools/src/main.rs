//! The `pacfec` command.

fn main() -> std::process::ExitCode {
    pac_fec_tools::main()
}
