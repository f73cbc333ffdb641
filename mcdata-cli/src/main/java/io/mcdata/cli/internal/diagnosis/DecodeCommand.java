package io.mcdata.cli.internal.diagnosis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.cli.internal.analysis.ConversationSummary;
import io.mcdata.cli.internal.analysis.ExplainedMessage;
import io.mcdata.cli.internal.analysis.HtmlReport;
import io.mcdata.cli.internal.analysis.MessageExplainer;
import io.mcdata.cli.internal.analysis.PastedBytes;
import io.mcdata.cli.internal.analysis.SavedSip;
import io.mcdata.cli.internal.analysis.TrafficAnalyser;
import io.mcdata.cli.internal.capture.CaptureFile;
import io.mcdata.cli.internal.capture.Layers;
import io.mcdata.cli.internal.capture.Place;
import io.mcdata.cli.internal.capture.Splitter;
import io.mcdata.cli.internal.findings.Finding;
import io.mcdata.cli.internal.findings.Rule;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Inputs;
import io.mcdata.cli.internal.io.Outputs;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.KeyOptions;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.internal.SavedText;
import io.mcdata.security.TransportKeys;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code decode} command, which explains a capture, saved SIP or a binary message. */
@Command(
        name = "decode",
        sortOptions = false,
        customSynopsis = "mcdata decode (FILE | - | --hex HEX) [OPTIONS]",
        description = "Explain a capture, SIP messages or a binary MCData "
                + "message, and say where it departs from the standard.",
        footer = {
            "",
            "Examples:",
            "  mcdata decode trouble.pcapng --html trouble.html",
            "  mcdata decode --hex '03 01 78 0003 01 4869'"
        })
public final class DecodeCommand implements Callable<Integer> {
    private static final int BUFFER = 1 << 16;

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "A capture, SIP, binary, hex or base64; - reads stdin.")
    public @Nullable String file;

    @Option(
            names = "--hex",
            paramLabel = "HEX",
            description = "The bytes, with or without spaces, colons or 0x, or as a dump.")
    @Nullable
    String hex;

    @Option(names = "--strict", description = "Exit with 1 if a finding is an error.")
    boolean strict;

    @Option(names = "--summary", description = "Print only the findings, and what became of each message.")
    boolean summary;

    @Option(names = "--html", paramLabel = "FILE", description = "Also write a page with a ladder diagram.")
    @Nullable
    Path html;

    @Option(names = "--key-file", paramLabel = "FILE", description = "Open protected payloads and XML with these keys.")
    @Nullable
    Path keyFile;

    @Option(
            names = "--kms-file",
            paramLabel = "FILE",
            description = "Verify and open I_MESSAGEs with this KMS response. Repeatable.")
    List<Path> kmsFiles = new ArrayList<>();

    @Option(names = "--transport-key-file", paramLabel = "FILE", description = "Check and unwrap signed KMS responses.")
    @Nullable
    Path transportKeyFile;

    @Option(
            names = "--older-ieis",
            description = "Read off-network IEIs 23 and 24 as editions up to V16.1.0 have them.")
    boolean olderIeis;

    @Option(names = "--json", description = "Print one JSON object for each message.")
    public boolean json;

    private final Terminal terminal;
    private final HtmlReport report = new HtmlReport();
    private boolean capture;
    private @Nullable String failure;

    public DecodeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        try {
            return decode();
        } catch (OutOfMemoryError e) {
            // Input that is not a capture is held whole, in several forms. Only this thread runs, and that memory is
            // free again here.
            throw new CommandFailure(
                    CommandFailure.Exit.BAD_INPUT,
                    "the input needs more than this JVM's heap of "
                            + (Runtime.getRuntime().maxMemory() >> 20) + " MiB",
                    "Decode a part of it, or give Java a larger -Xmx.");
        }
    }

    private int decode() {
        if ((file == null) == (hex == null)) {
            throw CommandFailure.usage("give either a FILE or --hex");
        }
        Optional.ofNullable(html).ifPresent(page -> Outputs.check(page, file));
        // Decoding changes no file, so new transport keys in a saved response are not kept.
        Optional<TransportKeys> transport = Optional.ofNullable(transportKeyFile)
                .map(keys -> KeyOptions.transportKeys(keys).whenRenewed(renewed -> {}));
        TrafficAnalyser analysis = new TrafficAnalyser(
                new MessageExplainer(
                        KeyOptions.files(Optional.ofNullable(keyFile), kmsFiles, List.of(), transport), olderIeis),
                this::print,
                this::print,
                this::warn);
        String name = file == null ? "--hex" : file.equals("-") ? "stdin" : file;
        if (file == null) {
            List<byte[]> runs = PastedBytes.read(requireNonNull(hex));
            if (runs.isEmpty()) {
                throw CommandFailure.badInput("--hex holds something other than hex digits");
            }
            readRuns(runs, analysis);
        } else {
            try (InputStream in = file.equals("-")
                    ? terminal.in
                    : Inputs.open(OptionParsers.of("FILE", file, unused -> Path.of(name)))) {
                read(in, name, analysis);
            } catch (IOException e) {
                throw CommandFailure.badInput("cannot read " + name + ": " + e.getMessage());
            }
        }
        if (capture || (!json && (summary || analysis.messages() > 1))) {
            analysis.end();
        }
        return finish(name, analysis);
    }

    private void read(InputStream raw, String name, TrafficAnalyser analysis) throws IOException {
        InputStream in = new BufferedInputStream(raw, BUFFER);
        in = Arrays.equals(peek(in, 3), new byte[] {0x1F, (byte) 0x8B, 8})
                ? new BufferedInputStream(new GZIPInputStream(in, BUFFER), BUFFER)
                : in;
        if (CaptureFile.isOne(peek(in, 12))) {
            capture = true;
            CaptureFile.read(in, analysis);
            return;
        }
        byte[] bytes = Inputs.read(in, name, McDataMessage.MAX_SIZE);
        readRuns(
                SavedText.unicode(bytes)
                        .map(PastedBytes::read)
                        .filter(runs -> !runs.isEmpty())
                        .orElse(List.of(bytes)),
                analysis);
    }

    private static byte[] peek(InputStream in, int count) throws IOException {
        in.mark(count);
        byte[] start = in.readNBytes(count);
        in.reset();
        return start;
    }

    /** Explains the runs of bytes from a pasted dump. A dump from Wireshark often has whole frames. */
    private void readRuns(List<byte[]> runs, TrafficAnalyser analysis) {
        Layers frames = new Layers(analysis);
        for (int n = 1; n <= runs.size(); n++) {
            byte[] bytes = runs.get(n - 1);
            OptionalInt link = Layers.linkTypeOf(bytes);
            Optional<byte[]> msrp =
                    link.isPresent() || CaptureFile.isOne(bytes) ? Optional.empty() : SavedSip.msrp(bytes);
            if (bytes.length == 0) {
                throw CommandFailure.badInput("there is nothing to decode");
            }
            capture |= link.isPresent() || CaptureFile.isOne(bytes);
            if (CaptureFile.isOne(bytes)) {
                try {
                    CaptureFile.read(new ByteArrayInputStream(bytes), analysis);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            } else if (link.isPresent()) {
                frames.frame(n, Instant.EPOCH, link.getAsInt(), ByteBuffer.wrap(bytes));
            } else if (msrp.isPresent()) {
                Splitter splitter = new Splitter(analysis, this::warn);
                splitter.add(new Place(n, Instant.EPOCH, "TCP", "sender", "recipient", 0), msrp.get(), 0);
                splitter.cut();
            } else if (!SavedSip.forEach(bytes, analysis.explainer, analysis::add)) {
                analysis.add(analysis.explainer.binary(bytes));
            }
        }
        frames.end();
    }

    /** In a capture, a message that does not decode is a finding like any other. */
    private void print(ExplainedMessage decoded) {
        if (failure == null && (!capture || decoded.locked)) {
            failure = decoded.error().orElse(null);
        }
        if (html != null) {
            report.add(decoded);
        }
        List<Finding> findings = decoded.findings.list();
        if (!summary) {
            terminal.print(json ? List.of(decoded.json.toString()) : decoded.lines);
        } else if (!findings.isEmpty()) {
            terminal.print(
                    json
                            ? List.of(decoded.json.toString())
                            : findings.stream()
                                    .map(finding -> decoded.place
                                                    .map(place -> "#" + place.packet() + " ")
                                                    .orElse("")
                                            + finding)
                                    .toList());
        }
        if (terminal.out.checkError()) {
            throw CommandFailure.badInput("cannot write to stdout");
        }
    }

    private void print(ConversationSummary.Summary conversation) {
        if (html != null) {
            report.add(conversation);
        }
        terminal.print(json ? List.of(conversation.json().toString()) : conversation.lines());
    }

    private void warn(String text) {
        terminal.note("mcdata: warning: " + text);
        report.warn(text);
    }

    private int finish(String name, TrafficAnalyser analysis) {
        if (analysis.messages() == 0) {
            throw CommandFailure.badInput(name + " holds no SIP, MSRP or off-network message");
        }
        if (capture && !json) {
            terminal.print(analysis.messages() + " messages, "
                    + (analysis.counts().isEmpty() ? "no findings" : "with these findings:"));
            analysis.counts()
                    .forEach((rule, count) -> terminal.print(
                            "  " + count + " x " + rule.severity.name().toLowerCase(Locale.ROOT) + " " + rule.id()));
        }
        if (html != null) {
            Outputs.write(html, report.page("Decoded: " + name.replaceFirst(".*[/\\\\]", ""), analysis.counts()));
        }
        long errors = analysis.counts().entrySet().stream()
                .filter(each -> each.getKey().severity == Rule.Severity.ERROR)
                .mapToLong(Map.Entry::getValue)
                .sum();
        if (failure != null || (strict && errors > 0)) {
            throw CommandFailure.badInput(requireNonNullElse(failure, errors + " of the findings are errors"));
        }
        return 0;
    }
}
