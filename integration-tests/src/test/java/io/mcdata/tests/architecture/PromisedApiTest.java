package io.mcdata.tests.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import io.mcdata.cli.internal.Main;
import io.mcdata.cli.internal.io.Terminal;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** config/api.txt lists what programs may rely on. A line may be added to it, but never changed or taken out. */
class PromisedApiTest {
    private static Stream<String> lines(Class<?> type) {
        String kind = type.isInterface() ? "interface" : type.isEnum() ? "enum" : "class";
        Stream<String> supertypes = Stream.concat(
                        Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .filter(parent -> parent != Object.class && !type.isEnum())
                .map(parent -> "is " + name(parent));
        Stream<String> members = Stream.<Member[]>of(
                        type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
                .flatMap(Stream::of)
                .filter(member -> Modifier.isPublic(member.getModifiers()) && !member.isSynthetic())
                .map(PromisedApiTest::signature);
        return Stream.of(Stream.of(kind), supertypes, members)
                .flatMap(each -> each)
                .map(line -> type.getName() + " " + line);
    }

    /** An abstract method added to an interface breaks whoever implements it, so that modifier is kept too. */
    private static String signature(Member member) {
        String modifiers = Modifier.toString(member.getModifiers() & (Modifier.STATIC | Modifier.ABSTRACT));
        String rest = member instanceof Executable call
                ? "(" + names(call.getGenericParameterTypes()) + ") "
                        + name(call.getAnnotatedReturnType().getType())
                        + (call.getExceptionTypes().length == 0 ? "" : " throws " + names(call.getExceptionTypes()))
                : " " + name(((Field) member).getGenericType());
        return (member.getName().replaceAll(".*\\..*", "new") + rest + " " + modifiers).strip();
    }

    private static String names(Type[] types) {
        return Arrays.stream(types).map(PromisedApiTest::name).collect(Collectors.joining(", "));
    }

    private static String name(Type type) {
        return type.getTypeName().replaceAll("\\b([a-z]+\\.)+(?=[A-Z])", "");
    }

    @Test
    void theApiAndTheCommandLineAreAsPromised() throws Exception {
        OutputStream nowhere = OutputStream.nullOutputStream();
        Terminal terminal = new Terminal(InputStream.nullInputStream(), nowhere, nowhere, Map.of(), false);
        Stream<String> options = Main.commands(terminal, "").getSubcommands().entrySet().stream()
                .flatMap(command -> command.getValue().getCommandSpec().optionsMap().keySet().stream()
                        .map(option -> "mcdata " + command.getKey() + " " + option));
        Stream<String> java = ArchitectureTest.PRODUCT.stream()
                .filter(ArchitectureTest::isApi)
                .map(JavaClass::reflect)
                .flatMap(PromisedApiTest::lines);
        List<String> actual = Stream.concat(java, options).sorted().toList();
        Files.write(Path.of("target", "api.txt"), actual);
        List<String> promised = Files.readAllLines(Path.of(System.getProperty("project.root"), "config", "api.txt"));

        assertThat(promised.stream().filter(line -> !actual.contains(line)))
                .as("promised, and now gone or changed")
                .isEmpty();
        assertThat(actual.stream().filter(line -> !promised.contains(line)))
                .as("new: to promise it for ever, copy integration-tests/target/api.txt to config/")
                .isEmpty();
    }
}
