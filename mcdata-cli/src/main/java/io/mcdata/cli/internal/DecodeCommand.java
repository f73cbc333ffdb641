package io.mcdata.cli.internal;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.internal.SavedText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Explains bytes. */
@Command(
        name = "decode",
        sortOptions = false,
        customSynopsis = "mcdata decode (FILE | - | --hex HEX) [OPTIONS]",
        description = "Explain a binary MCData message, an I_MESSAGE or whole SIP messages, field by field.",
        footer = {"", "Example:", "  mcdata decode --hex '03 01 78 0003 01 4869'"})
final class DecodeCommand implements Callable<Integer> {
    @Parameters(arity = "0..1", paramLabel = "FILE", description = "Binary, hex or SIP; - reads stdin.")
    @Nullable
    String file;

    @Option(names = "--hex", paramLabel = "HEX", description = "The bytes, with or without spaces, colons or 0x.")
    @Nullable
    String hex;

    @Option(names = "--key-file", paramLabel = "FILE", description = "Open protected payloads with these keys.")
    @Nullable
    Path keyFile;

    @Option(
            names = "--kms-file",
            paramLabel = "FILE",
            description = "Verify and open I_MESSAGEs with this KMS response. Repeatable.")
    List<Path> kmsFiles = new ArrayList<>();

    @Option(
            names = "--older-ieis",
            description = "Read off-network IEIs 23 and 24 as editions up to V16.1.0 have them.")
    boolean olderIeis;

    @Option(names = "--json", description = "Print one JSON object for each message.")
    boolean json;

    private final Terminal terminal;

    DecodeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        byte[] bytes = input();
        if (bytes.length == 0) {
            throw Failure.badInput("there is nothing to decode");
        }
        Unlocker keys = new Unlocker(KeyOptions.files(Optional.ofNullable(keyFile), kmsFiles, List.of()));
        List<String> errors = new ArrayList<>();
        Consumer<Decoded> print = decoded -> {
            (json ? List.of(decoded.json.toString()) : decoded.lines).forEach(terminal::print);
            if (errors.isEmpty()) {
                decoded.error().ifPresent(errors::add);
            }
        };
        if (!SavedSip.forEach(bytes, frame -> print.accept(Decoded.sip(frame, keys)))) {
            print.accept(Decoded.binary(bytes, keys, olderIeis));
        }
        if (!errors.isEmpty()) {
            throw Failure.badInput(errors.get(0));
        }
        return 0;
    }

    private byte[] input() {
        if ((file == null) == (hex == null)) {
            throw Failure.usage("give either a FILE or --hex");
        }
        if (file == null) {
            return fromHex(requireNonNull(hex))
                    .orElseThrow(() -> Failure.badInput("--hex holds something other than hex digits"));
        }
        byte[] bytes = file.equals("-")
                ? Inputs.read(terminal.in, "stdin", McDataMessage.MAX_SIZE)
                : Inputs.read(Values.of("FILE", file, unused -> Path.of(requireNonNull(file))), McDataMessage.MAX_SIZE);
        return SavedText.unicode(bytes).flatMap(DecodeCommand::fromHex).orElse(bytes);
    }

    /** Empty if the text is something else. */
    private static Optional<byte[]> fromHex(String text) {
        StringBuilder digits = new StringBuilder();
        text.replaceAll("(?i)\\b0x", "")
                .chars()
                .filter(c -> !SavedText.isSpace(c) && c != ':' && c != ',')
                .forEach(digits::appendCodePoint);
        if (!digits.chars().allMatch(HexFormat::isHexDigit)) {
            return Optional.empty();
        }
        if (digits.length() % 2 != 0) {
            throw Failure.badInput("the hex has an odd number of digits");
        }
        return Optional.of(HexFormat.of().parseHex(digits));
    }
}
