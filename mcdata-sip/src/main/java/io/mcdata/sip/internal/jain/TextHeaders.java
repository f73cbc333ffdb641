package io.mcdata.sip.internal.jain;

import gov.nist.core.NameValueList;
import gov.nist.javax.sip.address.SipUri;
import gov.nist.javax.sip.header.Authorization;
import gov.nist.javax.sip.header.ContentType;
import gov.nist.javax.sip.header.Expires;
import gov.nist.javax.sip.header.ProxyAuthorization;
import gov.nist.javax.sip.header.Via;

/**
 * Subclasses of the types that JAIN-SIP casts to, each of which writes the text that it was made from. The library's
 * own classes refuse or alter forms that real peers use. The fields are private because the library's reflective
 * {@code equals} prints to standard output when it meets any other field.
 */
final class TextHeaders {
    private TextHeaders() {}

    /** Any URI. A dialog casts its target and its routes to this type, whatever their scheme. */
    static final class TextUri extends SipUri {
        private static final long serialVersionUID = 1;

        private final String text;

        TextUri(String text) {
            this.text = text;
        }

        /** Also gives a router the host, the port and the parameters. */
        TextUri(String text, SipUri parsed) {
            this(text);
            scheme = parsed.getScheme();
            authority = parsed.getAuthority();
            uriParms = parsed.getParameters();
        }

        @Override
        public StringBuilder encode(StringBuilder buffer) {
            return buffer.append(text);
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof SipUri && text.equals(other.toString());
        }

        @Override
        public int hashCode() {
            return text.hashCode();
        }
    }

    /** A header's parameters. The stack finds in the map only the parameters that were put there for it. */
    static final class TextParameters extends NameValueList {
        private static final long serialVersionUID = 1;

        private final String text;

        TextParameters(String text) {
            this.text = text;
        }

        @Override
        public boolean isEmpty() {
            return text.isEmpty();
        }

        @Override
        public StringBuilder encode(StringBuilder buffer) {
            return buffer.append(text);
        }

        @Override
        public Object clone() {
            TextParameters copy = new TextParameters(text);
            copy.putAll(this);
            return copy;
        }
    }

    static final class TextVia extends Via {
        private static final long serialVersionUID = 1;

        private final String text;

        TextVia(String text) {
            this.text = text;
        }

        @Override
        protected StringBuilder encodeBody(StringBuilder buffer) {
            return buffer.append(text);
        }
    }

    /** Shows the stack no charset, with which it would encode the headers too. */
    static final class TextContentType extends ContentType {
        private static final long serialVersionUID = 1;

        private final String text;

        TextContentType(String text) {
            super("application", "octet-stream");
            this.text = text;
        }

        @Override
        protected StringBuilder encodeBody(StringBuilder buffer) {
            return buffer.append(text);
        }
    }

    /** TS 24.282 asks for 4294967295, which does not fit the library's {@code int}. */
    static final class TextExpires extends Expires {
        private static final long serialVersionUID = 1;

        private final String text;

        TextExpires(String text, long seconds) {
            this.text = text;
            expires = (int) Math.min(seconds, Integer.MAX_VALUE);
        }

        @Override
        protected StringBuilder encodeBody(StringBuilder buffer) {
            return buffer.append(text);
        }
    }

    static final class TextAuthorization extends Authorization {
        private static final long serialVersionUID = 1;

        private final String text;

        TextAuthorization(String text) {
            this.text = text;
        }

        @Override
        public StringBuilder encodeBody(StringBuilder buffer) {
            return buffer.append(text);
        }
    }

    static final class TextProxyAuthorization extends ProxyAuthorization {
        private static final long serialVersionUID = 1;

        private final String text;

        TextProxyAuthorization(String text) {
            this.text = text;
        }

        @Override
        public StringBuilder encodeBody(StringBuilder buffer) {
            return buffer.append(text);
        }
    }
}
