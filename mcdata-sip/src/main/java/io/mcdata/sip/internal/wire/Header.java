package io.mcdata.sip.internal.wire;

import io.mcdata.core.internal.util.Printable;

/** One header line. It cannot hold a line break, so nobody's text can start another. */
public record Header(String name, String value) {
    public Header {
        if (hasControl(name) || hasControl(value)) {
            throw new IllegalArgumentException("the " + Printable.line(name) + " header holds a control character");
        }
    }

    static boolean hasControl(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < ' ' && text.charAt(i) != '\t') {
                return true;
            }
        }
        return false;
    }

    public boolean is(String wanted) {
        return name.length() == wanted.length() && (name.equals(wanted) || name.equalsIgnoreCase(wanted));
    }

    /** Leaves out the value, which may be a credential. */
    @Override
    public String toString() {
        return name;
    }
}
