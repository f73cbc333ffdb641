package io.mcdata.tests.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.cli.internal.diagnosis.DecodeCommand;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.codec.Explanation;
import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.internal.SavedText;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.mime.internal.ResourceLists;
import io.mcdata.msrp.internal.MsrpStream;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.keys.KeyFileParser;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.KmsResponses;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.AuthenticatedPayload;
import io.mcdata.security.internal.payload.Carriage;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import io.mcdata.sip.internal.media.Sdp;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.Framer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** What Jazzer feeds. A parser may refuse its input; anything else that it throws is a fault. */
public final class Fuzz {
    private static final MultipartCodec MULTIPART = MultipartCodec.create();
    private static final Instant NOW = Instant.parse("2027-01-01T00:00:00Z");

    /** One way to read the input. */
    interface Parser {
        void read(byte[] bytes) throws Exception;
    }

    static final Map<String, List<Parser>> TARGETS = Map.of(
            "codec",
            List.of(
                    Fuzz::codec,
                    Explanation::of,
                    bytes -> Explanation.ofDatagram(bytes, true),
                    bytes -> FileMetadata.of(new String(bytes, UTF_8)).hashes()),
            "xml",
            List.of(
                    bytes -> McDataInfo.parse(Body.of(Body.MCDATA_INFO, bytes)),
                    bytes -> ResourceLists.parse(Body.of(Body.RESOURCE_LISTS, bytes)),
                    bytes -> Pidf.parse(Body.of(Body.PIDF, bytes))),
            "mikey",
            List.of(Fuzz::mikey, bytes -> KeyParameters.parse(bytes, new KeyId(1))),
            "protected",
            List.of(
                    Fuzz::protectedMessage,
                    bytes -> ProtectedPayload.parse(bytes).fields(),
                    bytes -> AuthenticatedPayload.parse(bytes).kmsUri()),
            "sip",
            List.of(Fuzz::sip),
            "msrp",
            List.of(MsrpStream::read),
            "captures",
            List.of(Fuzz::decode),
            "keys",
            List.of(
                    bytes -> KeyFileParser.parse(
                            SavedText.unicode(bytes).orElseGet(() -> new String(bytes, ISO_8859_1))),
                    Fuzz::kmsResponse));

    private Fuzz() {}

    public static void fuzzerTestOneInput(byte[] bytes) throws Exception {
        accepted(System.getProperty("target"), bytes);
    }

    /** Whether any of the target's parsers took the input. */
    static boolean accepted(String target, byte[] bytes) throws Exception {
        boolean accepted = false;
        for (Parser parser : TARGETS.get(target)) {
            try {
                parser.read(bytes);
                accepted = true;
            } catch (MalformedMessageException
                    | MalformedBodyException
                    | SecurityFault
                    | IOException
                    | CommandFailure e) {
                continue;
            }
        }
        return accepted;
    }

    private static void codec(byte[] bytes) throws MalformedMessageException {
        McDataMessage message = McDataMessage.decode(bytes);
        byte[] again = message.encode();
        try {
            if (!Arrays.equals(McDataMessage.decode(again).encode(), again)) {
                throw new AssertionError("encoding is not stable: " + message);
            }
        } catch (MalformedMessageException e) {
            throw new AssertionError("we cannot read what we wrote: " + message, e);
        }
    }

    private static void mikey(byte[] bytes) throws SecurityFault {
        IMessage message = IMessage.parse(bytes);
        message.fields();
        message.time(NOW);
        message.toString();
    }

    private static void protectedMessage(byte[] bytes) throws MalformedMessageException, SecurityFault {
        McDataMessage message = McDataMessage.decode(bytes);
        List<ProtectedPayload> envelopes = Carriage.envelopes(message);
        Carriage.open(message, envelopes, FuzzSeeds.KEY);
    }

    private static void sip(byte[] bytes) throws IOException, MalformedBodyException {
        Framer.whole(bytes, 0, bytes.length);
        Framer framer = new Framer(new ByteArrayInputStream(bytes), () -> {});
        for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
            if (frame.message() != null && frame.message().body().isPresent()) {
                List<Body> parts = MULTIPART.unpack(frame.message().body().get());
                if (parts.stream().anyMatch(part -> part.mediaType().equals(Body.SDP))) {
                    Sdp.of(parts).mikey();
                }
            }
        }
    }

    private static void decode(byte[] bytes) {
        OutputStream nowhere = OutputStream.nullOutputStream();
        DecodeCommand command =
                new DecodeCommand(new Terminal(new ByteArrayInputStream(bytes), nowhere, nowhere, Map.of(), false));
        command.file = "-";
        command.json = bytes.length % 2 == 0;
        command.call();
    }

    private static void kmsResponse(byte[] bytes) throws SecurityFault {
        KmsXml response = KmsXml.parse(bytes);
        KmsKeys certificates = KmsResponses.certificates(response);
        KmsResponses.keySets(response, certificates);
    }
}
