package io.mcdata.sip;

import static io.mcdata.core.internal.util.Checks.check;

import io.mcdata.sip.internal.aka.MilenageFunctions;
import io.mcdata.sip.internal.aka.SequenceNumberFile;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.OptionalLong;

/**
 * An {@link AkaCard} in software, with the Milenage algorithms (TS 35.206). It keeps the sequence numbers that it has
 * accepted in a file, so that a replayed challenge is refused after a restart too. It is thread-safe, and several
 * processes may share the file. The file is created at the first challenge, and holds no key.
 */
public final class Milenage implements AkaCard {
    private final MilenageFunctions functions;
    private final SequenceNumberFile sequenceNumbers;

    private Milenage(MilenageFunctions functions, Path sequenceFile) {
        this.functions = functions;
        sequenceNumbers = new SequenceNumberFile(sequenceFile);
    }

    /**
     * Makes a card from the subscriber's key K and the derived operator key OPc.
     *
     * @throws IllegalArgumentException unless both keys have 16 octets
     */
    public static Milenage ofOpc(byte[] k, byte[] opc, Path sequenceFile) {
        return new Milenage(new MilenageFunctions(k, opc), sequenceFile);
    }

    /**
     * Makes a card from the subscriber's key K and the operator's key OP.
     *
     * @throws IllegalArgumentException unless both keys have 16 octets
     */
    public static Milenage ofOp(byte[] k, byte[] op, Path sequenceFile) {
        return ofOpc(k, MilenageFunctions.opc(k, op), sequenceFile);
    }

    @Override
    public AkaResult authenticate(byte[] rand, byte[] autn) throws IOException {
        check(rand.length == 16 && autn.length == 16, "RAND and AUTN must have 16 octets each");
        long sqn = functions.sequenceNumber(rand, autn);
        if (!MessageDigest.isEqual(autn, functions.autn(rand, sqn, Arrays.copyOfRange(autn, 6, 8)))) {
            return AkaResult.wrongMac();
        }
        OptionalLong highest = sequenceNumbers.saveIfFresh(sqn);
        return highest.isPresent()
                ? AkaResult.outOfSync(functions.auts(rand, highest.getAsLong()))
                : functions.accepted(rand);
    }
}
