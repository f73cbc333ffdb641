package io.mcdata.oidc.internal.flow;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The form of a login page that has a password input. The page is read once from start to end, no script is run, and
 * nothing that the page links to is fetched.
 *
 * @param userField the name of the input for the user's name, or empty if the form has no such input
 * @param fixedFields the values that a browser would send without the user typing them
 */
record LoginForm(
        String action, boolean posts, String userField, String passwordField, Map<String, List<String>> fixedFields) {

    private static final Pattern TAG = Pattern.compile("<(!--|/?[a-zA-Z][a-zA-Z0-9-]*+)");
    private static final Pattern ATTRIBUTE =
            Pattern.compile("[\\s/]*+([^\\s/>][^\\s/>=]*+)(?:\\s*+=\\s*+(?:\"([^\"]*+)\"?|'([^']*+)'?|([^\\s>]*+)))?");
    private static final Pattern REFERENCE = Pattern.compile("&(?:#(\\d{1,6})|#[xX](\\p{XDigit}{1,5})|([a-z]{2,4}));");
    private static final Map<String, String> ENTITIES =
            Map.of("amp", "&", "lt", "<", "gt", ">", "quot", "\"", "apos", "'");
    private static final Set<String> RAW_TEXT = Set.of("script", "style", "textarea", "template");

    private record Tag(String name, Map<String, String> attributes) {
        String get(String attribute) {
            return attributes.getOrDefault(attribute, "");
        }

        String type() {
            String type = get("type").strip().toLowerCase(Locale.ROOT);
            return !type.isEmpty() ? type : name.equals("button") ? "submit" : "text";
        }
    }

    /** Finds the first form that asks for one password. A form that asks for two is for choosing a new password. */
    static Optional<LoginForm> in(String page) {
        List<List<Tag>> forms = new ArrayList<>();
        boolean inForm = false;
        for (Tag tag : tags(page)) {
            if (tag.name.equals("form")) {
                forms.add(new ArrayList<>(List.of(tag)));
                inForm = true;
            } else if (tag.name.equals("/form")) {
                inForm = false;
            } else if (inForm && !tag.attributes.containsKey("disabled")) {
                forms.get(forms.size() - 1).add(tag);
            }
        }
        return forms.stream()
                .filter(form -> namesOf(form, Set.of("password")).size() == 1)
                .findFirst()
                .map(LoginForm::of);
    }

    private static LoginForm of(List<Tag> form) {
        Map<String, List<String>> fixed = new LinkedHashMap<>();
        boolean pressed = false;
        for (Tag input : form.subList(1, form.size())) {
            // The Enter key presses the form's first submit button.
            boolean presses = input.type().equals("submit") && !pressed;
            pressed |= presses;
            if (!input.get("name").isEmpty() && (presses || input.type().equals("hidden"))) {
                fixed.computeIfAbsent(input.get("name"), name -> new ArrayList<>())
                        .add(input.get("value"));
            }
        }
        return new LoginForm(
                form.get(0).get("action"),
                form.get(0).get("method").strip().equalsIgnoreCase("post"),
                namesOf(form, Set.of("text", "email")).stream().findFirst().orElse(""),
                namesOf(form, Set.of("password")).get(0),
                fixed);
    }

    private static List<String> namesOf(List<Tag> form, Set<String> types) {
        return form.stream()
                .filter(tag -> tag.name.equals("input") && types.contains(tag.type()))
                .map(tag -> tag.get("name"))
                .filter(name -> !name.isEmpty())
                .toList();
    }

    /** Lists the tags of forms, inputs and buttons, outside comments and scripts. */
    private static List<Tag> tags(String page) {
        List<Tag> tags = new ArrayList<>();
        Matcher start = TAG.matcher(page);
        Matcher attribute = ATTRIBUTE.matcher(page);
        int at = 0;
        while (start.find(at)) {
            String name = start.group(1).toLowerCase(Locale.ROOT);
            at = start.end();
            if (name.equals("!--") || RAW_TEXT.contains(name)) {
                Matcher end = Pattern.compile(name.equals("!--") ? "-->" : "(?i)</" + name)
                        .matcher(page);
                at = end.find(at) ? end.end() : page.length();
                continue;
            }
            Map<String, String> attributes = new HashMap<>();
            while (attribute.region(at, page.length()).lookingAt()) {
                attributes.putIfAbsent(attribute.group(1).toLowerCase(Locale.ROOT), valueOf(attribute));
                at = attribute.end();
            }
            if (Set.of("form", "/form", "input", "button").contains(name)) {
                tags.add(new Tag(name, attributes));
            }
        }
        return tags;
    }

    private static String valueOf(Matcher attribute) {
        for (int group = 2; group <= 4; group++) {
            if (attribute.group(group) != null) {
                return REFERENCE
                        .matcher(attribute.group(group))
                        .replaceAll(found -> Matcher.quoteReplacement(
                                found.group(1) != null
                                        ? Character.toString(Integer.parseInt(found.group(1)))
                                        : found.group(2) != null
                                                ? Character.toString(Integer.parseInt(found.group(2), 16))
                                                : ENTITIES.getOrDefault(found.group(3), found.group())));
            }
        }
        return "";
    }
}
