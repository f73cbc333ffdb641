package io.mcdata.offnet.internal;

import java.io.FileDescriptor;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.nio.channels.DatagramChannel;

/**
 * Java has an option only for the TTL of multicast. The system call for the other is open only to a host that
 * allows it.
 */
final class UnicastTtl {
    private static final int IPPROTO_IP = 0;
    private static final int IPPROTO_IPV6 = 41;

    private UnicastTtl() {}

    /** Returns whether it could. */
    static boolean set(DatagramChannel channel, boolean ipv6, int ttl) {
        // IP_TTL and IPV6_UNICAST_HOPS are 4 wherever the sockets are BSD's.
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
