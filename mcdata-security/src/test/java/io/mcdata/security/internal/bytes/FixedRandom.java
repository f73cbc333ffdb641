package io.mcdata.security.internal.bytes;

import java.security.SecureRandom;

/** Gives these bytes as its random ones, so that a vector's ephemeral value can be reproduced. */
public final class FixedRandom extends SecureRandom {
    private static final long serialVersionUID = 1;

    private final byte[] value;

    public FixedRandom(byte[] value) {
        this.value = value;
    }

    @Override
    public void nextBytes(byte[] bytes) {
        System.arraycopy(value, 0, bytes, bytes.length - value.length, value.length);
    }
}
