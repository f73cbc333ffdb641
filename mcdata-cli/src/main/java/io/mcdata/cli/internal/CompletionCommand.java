package io.mcdata.cli.internal;

import io.mcdata.cli.internal.io.Terminal;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

/** Prints the script that completes commands and options. */
@Command(
        name = "completion",
        description = "Print a completion script for bash and zsh.",
        footer = {"", "Example:", "  source <(mcdata completion)"})
final class CompletionCommand implements Runnable {
    private final Terminal terminal;

    CompletionCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        terminal.out.println(AutoComplete.bash("mcdata", Main.commands(terminal, "")));
    }
}
