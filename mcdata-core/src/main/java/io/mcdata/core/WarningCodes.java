package io.mcdata.core;

import org.jspecify.annotations.Nullable;

/**
 * The meanings of the warning codes in TS 24.282 table 4.9.2-2, in our words. Servers also send MCPTT's 188 and 189 in
 * place of 241 and 242.
 */
final class WarningCodes {
    private static final int FIRST_MCDATA_CODE = 198;

    private WarningCodes() {}

    static @Nullable String meaning(int code) {
        return code < FIRST_MCDATA_CODE ? sharedWithMcptt(code) : ofMcData(code);
    }

    private static @Nullable String sharedWithMcptt(int code) {
        return switch (code) {
            case 101 -> "service authorisation failed";
            case 102 -> "too many affiliations";
            case 104 -> "the isfocus parameter is missing";
            case 110 -> "the invited user declined";
            case 113 -> "the group has no document";
            case 114 -> "the group document could not be fetched";
            case 115 -> "the group is disabled";
            case 116 -> "the user is not a member of the group";
            case 120 -> "the user is not affiliated to the group";
            case 136 -> "MIKEY-SAKKE authentication failed";
            case 137 -> "that group communication does not exist";
            case 138 -> "conference events may not be subscribed to";
            case 139 -> "the XML integrity check failed";
            case 140 -> "the XML could not be decrypted";
            case 141 -> "the server does not know the user; sign on first";
            case 142 -> "no controlling function was found";
            case 145 -> "the called party could not be determined";
            case 148 -> "the group is regrouped";
            case 149 -> "an INFO request will follow";
            case 150 -> "the combination of indications is invalid";
            case 160 -> "the user may not create a regroup";
            case 161 -> "the user may not remove a regroup";
            case 162 -> "required members are not affiliated";
            case 163 -> "the group does not exist";
            case 165 -> "the regroup's ID is in use";
            case 167 -> "the group is for preconfigured use only";
            case 168 -> "no alerts on a preconfigured group";
            case 176 -> "the user may not bind an alias to groups";
            case 177 -> "the alias or group to bind is unknown";
            case 178 -> "the group is bound to another alias";
            case 179 -> "not authorised with the interconnected system";
            case 180 -> "not authorised by the interconnected system";
            case 188 -> ofMcData(241);
            case 189 -> ofMcData(242);
            default -> null;
        };
    }

    private static @Nullable String ofMcData(int code) {
        return switch (code) {
            case 198 -> "nobody is affiliated to the group";
            case 199 -> "a required body is missing";
            case 200 -> "the user may not transmit data";
            case 201 -> "the user may not transmit in this group";
            case 202 -> "over the one-to-one limit for one request";
            case 203 -> "too large for the signalling plane";
            case 204, 205 -> "the one-to-one target could not be determined";
            case 206 -> "short data is not allowed in the group";
            case 207 -> "the group does not support short data";
            case 208 -> "over the group's limit for one request";
            case 209 -> "the request must hold exactly one FD message";
            case 210 -> "the request must hold exactly one file URL";
            case 211 -> "the payload is not a file URL";
            case 212 -> "the file does not exist";
            case 213 -> "file distribution is not allowed in the group";
            case 214 -> "the group does not support file distribution";
            case 215 -> "the transmission is queued";
            case 216 -> "the notification matches no message";
            case 217, 218 -> "the short data is too large";
            case 219, 220 -> "the file is too large";
            case 221, 222 -> "the user may not start an SDS session";
            case 223 -> "the termination lacks its IDs";
            case 224 -> "there is no such file transfer";
            case 225, 226 -> "pre-established sessions are not available";
            case 227 -> "the IP connectivity target could not be determined";
            case 228 -> "too many simultaneous authorisations";
            case 229 -> "the sender may not contact this user";
            case 230 -> "the recipient does not accept this sender";
            case 231 -> "the invitation was deferred";
            case 232 -> "stored for later delivery";
            case 233 -> "the user may not declare an emergency";
            case 234 -> "the user may not switch message storage";
            case 235 -> "no user or group was named for storage";
            case 236 -> "the user may not declare imminent peril";
            case 237 -> "the user may not use ad hoc groups";
            case 238 -> "the user may not start this ad hoc communication";
            case 239 -> "the system has no ad hoc groups";
            case 240 -> "the ad hoc group's participants could not be determined";
            case 241 -> "the user may not take part in an ad hoc group";
            case 242 -> "the ad hoc group has too many participants";
            case 243 -> "the user may not change the participants";
            case 244 -> "the location request's targets are invalid";
            case 245 -> "the user may not ask for locations";
            case 246 -> "the user may not change location reporting";
            case 247 -> "the ad hoc group is unknown";
            case 248 -> "forwarded, because the user has migrated";
            case 249 -> "the one-to-one message is too large";
            case 250 -> "the one-to-one message's target is unknown";
            default -> null;
        };
    }
}
