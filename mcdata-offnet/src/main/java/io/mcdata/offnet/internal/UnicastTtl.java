package io.mcdata.offnet.internal;

import java.io.FileDescriptor;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.nio.channels.DatagramChannel;

/**
 * Sets the TTL of unicast datagrams, for which Java has no socket option. The call goes through the JDK's internals, so
 * it works only if the application opens {@code sun.nio.ch}.
 */
final class UnicastTtl {
    private static final int IPPROTO_IP = 0;
    private static final int IPPROTO_IPV6 = 41;

    private UnicastTtl() {}

    /** Sets the TTL, and returns false if the JDK denies access. */
    static boolean set(DatagramChannel channel, boolean ipv6, int ttl) {
        // IP_TTL and IPV6_UNICAST_HOPS are 2 and 16 on Linux, and both 4 on systems with BSD's socket constants.
        int option = !System.getProperty("os.name", "").equals("Linux") ? 4 : ipv6 ? 16 : 2;
        try {
            Method descriptor = Class.forName("sun.nio.ch.SelChImpl").getMethod("getFD");
            Method setOption = Class.forName("sun.nio.ch.Net")
                    .getDeclaredMethod(
                            "setIntOption0",
                            FileDescriptor.class,
                            boolean.class,
                            int.class,
                            int.class,
                            int.class,
                            boolean.class);
            descriptor.setAccessible(true);
            setOption.setAccessible(true);
            setOption.invoke(
                    null, descriptor.invoke(channel), false, ipv6 ? IPPROTO_IPV6 : IPPROTO_IP, option, ttl, ipv6);
            return true;
        } catch (ReflectiveOperationException | InaccessibleObjectException | SecurityException e) {
            return false;
        }
    }
}
