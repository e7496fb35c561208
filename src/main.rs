fn main() -> std::process::ExitCode {
    ellproof::run_command_line()
}
