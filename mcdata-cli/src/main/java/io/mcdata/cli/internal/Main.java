package io.mcdata.cli.internal;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.cli.internal.account.ConfigCommand;
import io.mcdata.cli.internal.account.LoginCommand;
import io.mcdata.cli.internal.diagnosis.BenchCommand;
import io.mcdata.cli.internal.diagnosis.CheckCommand;
import io.mcdata.cli.internal.diagnosis.DecodeCommand;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.LoginAdvice;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.lab.DemoCommand;
import io.mcdata.cli.internal.lab.LabCommand;
import io.mcdata.cli.internal.messaging.AlertCommand;
import io.mcdata.cli.internal.messaging.HistoryCommand;
import io.mcdata.cli.internal.messaging.ListenCommand;
import io.mcdata.cli.internal.messaging.LocateCommand;
import io.mcdata.cli.internal.messaging.SendCommand;
import io.mcdata.cli.internal.messaging.WithdrawCommand;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.options.SettingsAdvice;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.TypographicDashes;
import io.mcdata.cli.internal.settings.UriPasswords;
import io.mcdata.core.StoreException;
import io.mcdata.security.AccessTokenException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The entry point, and the one place where a failure becomes a line of text and an exit code. */
@Command(
        name = "mcdata",
        synopsisSubcommandLabel = "COMMAND",
        description = "Sends, receives and explains 3GPP MCData short data, files and alerts. Start with: mcdata demo",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {
            "0:done",
            "1:bad input or a failed check",
            "2:usage",
            "3:unreachable",
            "4:authentication",
            "5:refused",
            "6:unconfirmed"
        })
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    private Main() {}

    public static void main(String[] arguments) {
        // This spares Jakarta Mail its search of the class path. A library must not set the property; a program may.
        System.setProperty("jakarta.mail.util.StreamProvider", "org.eclipse.angus.mail.util.MailStreamProvider");
        Terminal terminal = new Terminal(
                System.in,
                new FileOutputStream(FileDescriptor.out),
                new FileOutputStream(FileDescriptor.err),
                System.getenv(),
                Terminal.isInteractive());
        Runtime.getRuntime().addShutdownHook(new Thread(terminal::stopAndWait, "mcdata-stop"));
        System.exit(run(terminal, arguments));
    }

    public static int run(Terminal terminal, String... arguments) {
        try {
            CommandLine commands = commands(terminal, arguments.length == 0 ? "" : arguments[0]);
            int code = TypographicDashes.firstIn(arguments, optionNames(commands))
                    .map(name -> report(terminal, typographicDash(name)))
                    .orElseGet(() -> commands.execute(arguments));
            commands.getSubcommands()
                    .values()
                    .forEach(command -> ClientOptions.of(command).ifPresent(ClientOptions::closeLogins));
            return code == 0 && terminal.out.checkError()
                    ? report(terminal, CommandFailure.badInput("cannot write to stdout"))
                    : code;
        } finally {
            terminal.finished();
        }
    }

    /**
     * Returns every option's name. The secrets are added although they are not options, so that the value after a
     * secret's name is never quoted in an error.
     */
    private static Set<String> optionNames(CommandLine commands) {
        return Stream.concat(
                        Stream.concat(Stream.of(commands), commands.getSubcommands().values().stream())
                                .flatMap(command -> command.getCommandSpec().optionsMap().keySet().stream()),
                        LayeredSettings.SECRETS.stream().map(key -> "--" + key))
                .collect(Collectors.toSet());
    }

    private static CommandFailure typographicDash(String option) {
        return new CommandFailure(
                CommandFailure.Exit.USAGE,
                option + " is written with a typographic dash, as a word processor makes it",
                "Type it with plain hyphens. If it is meant as a text, put -- before it.");
    }

    /** Builds the parser. If a command is named, the others are left out, because picocli's reflection is slow. */
    public static CommandLine commands(Terminal terminal, String named) {
        List<String> names = List.of(
                "demo",
                "login",
                "config",
                "send",
                "listen",
                "alert",
                "locate",
                "withdraw",
                "decode",
                "check",
                "bench",
                "history",
                "lab",
                "completion");
        CommandLine commands = new CommandLine(new Main());
        for (String name : names.contains(named) ? List.of(named) : names) {
            commands.addSubcommand(
                    switch (name) {
                        case "demo" -> new DemoCommand(terminal);
                        case "send" ->
                            ClientOptions.command(
                                    terminal, (streams, options) -> new SendCommand(streams, options.forSend()));
                        case "login" -> ClientOptions.command(terminal, LoginCommand::new);
                        case "config" -> ClientOptions.command(terminal, ConfigCommand::new);
                        case "listen" -> ClientOptions.command(terminal, ListenCommand::new);
                        case "alert" ->
                            ClientOptions.command(
                                    terminal, (streams, options) -> new AlertCommand(streams, options.forSend()));
                        case "locate" -> ClientOptions.command(terminal, LocateCommand::new);
                        case "withdraw" ->
                            ClientOptions.command(terminal, (streams, options) -> new WithdrawCommand(options));
                        case "decode" -> new DecodeCommand(terminal);
                        case "check" -> ClientOptions.command(terminal, CheckCommand::new);
                        case "bench" -> ClientOptions.command(terminal, BenchCommand::new);
                        case "history" -> new HistoryCommand(terminal);
                        case "lab" -> new LabCommand(terminal);
                        default -> new CompletionCommand(terminal);
                    });
        }
        for (CommandLine command : commands.getSubcommands().values()) {
            command.getCommandSpec()
                    .addOption(CommandLine.Model.OptionSpec.builder("-h", "--help")
                            .usageHelp(true)
                            .description("Show this help.")
                            .build());
        }
        commands.addSubcommand(new CommandLine.HelpCommand());
        commands.getCommandSpec()
                .version("mcdata "
                        + requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)"));
        // Otherwise a message that starts with @ would be replaced by the file of that name.
        return commands.setExpandAtFiles(false)
                .setPosixClusteredShortOptionsAllowed(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpWidth(100)
                .setUsageHelpLongOptionsMaxWidth(28)
                .setOut(terminal.out)
                .setErr(terminal.err)
                .setParameterExceptionHandler((problem, arguments) -> report(terminal, usage(problem)))
                .setExecutionExceptionHandler(
                        (problem, command, parsed) -> report(terminal, failure(problem, command)));
    }

    private static CommandFailure usage(CommandLine.ParameterException problem) {
        String text = String.valueOf(problem.getMessage()).replaceFirst("^Error: ", "");
        if (problem instanceof CommandLine.UnmatchedArgumentException unmatched && unmatched.isUnknownOption()) {
            // What follows an unknown option may be a secret, as after --password.
            String name = unmatched.getUnmatched().get(0).replaceFirst("(?s)=.*", "");
            text = name.startsWith("--") && LayeredSettings.SECRETS.contains(name.substring(2))
                    ? "a secret is never an argument; set MCDATA_"
                            + name.substring(2).toUpperCase(Locale.ROOT).replace('-', '_') + " or give " + name
                            + "-file"
                    : "unknown option '" + name + "'";
        }
        return new CommandFailure(
                CommandFailure.Exit.USAGE, UriPasswords.masked(text), seeHelp(problem.getCommandLine()));
    }

    private static CommandFailure failure(Exception problem, CommandLine command) {
        if (problem instanceof StoreException) {
            return CommandFailure.badInput(String.valueOf(problem.getMessage()));
        }
        if (problem instanceof AccessTokenException noToken) {
            return LoginAdvice.of(noToken);
        }
        if (problem instanceof CommandFailure failure) {
            return failure.exit == CommandFailure.Exit.USAGE
                    ? new CommandFailure(failure.exit, String.valueOf(failure.getMessage()), seeHelp(command))
                    : withSettingsAdvice(failure, command);
        }
        String place = problem.getStackTrace().length == 0 ? "" : " at " + problem.getStackTrace()[0];
        return new CommandFailure(
                CommandFailure.Exit.BAD_INPUT,
                "unexpected " + problem.getClass().getName() + place,
                "Please report this fault.");
    }

    private static CommandFailure withSettingsAdvice(CommandFailure failure, CommandLine command) {
        try {
            return ClientOptions.of(command)
                    .flatMap(options -> SettingsAdvice.on(failure.topic, options.settings()))
                    .map(failure::withAdvice)
                    .orElse(failure);
        } catch (CommandFailure unreadable) {
            // The failure is in the settings themselves, or a file that they name has gone since the start.
            return failure;
        }
    }

    private static String seeHelp(CommandLine command) {
        return "See '" + command.getCommandSpec().qualifiedName() + " --help'.";
    }

    private static int report(Terminal terminal, CommandFailure failure) {
        terminal.note("mcdata: " + failure.getMessage());
        if (!failure.nextStep.isEmpty()) {
            terminal.note(failure.nextStep);
        }
        return failure.exit.code;
    }
}
