package io.mcdata.cli.internal.messaging;

import java.util.Map;
import java.util.Stack;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

/** Joins the halves of {@code --location 51.5, -0.12}, which a shell splits at the space. */
public final class PositionArgument implements IParameterPreprocessor {
    @Override
    public boolean preprocess(Stack<String> arguments, CommandSpec command, ArgSpec option, Map<String, Object> info) {
        while (arguments.size() > 1 && continues(arguments.peek(), arguments.get(arguments.size() - 2))) {
            arguments.push(arguments.pop() + " " + arguments.pop());
        }
        return false;
    }

    /** Only a comma at the split joins two arguments, so that a message's text is never taken for a longitude. */
    private static boolean continues(String first, String next) {
        return (first.endsWith(",") || (next.startsWith(",") && !first.contains(",")))
                && next.matches("[-+\u2212\\d.,\u00B0)]++");
    }
}
