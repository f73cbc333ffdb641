package io.mcdata.tests.architecture;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The module boundaries of docs/architecture.md. */
class ArchitectureTest {
    static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("/io/mcdata/tests/"))
            .importPackages("io.mcdata");

    /** The one API package whose signatures may hold types of JAIN-SIP's standard API. */
    private static final String ATTACH_API = "io.mcdata.sip.attach";

    private static final Map<String, String> MAY_USE = Map.ofEntries(
            Map.entry("codec", "javax.xml.stream"),
            Map.entry("mime", "io.mcdata.codec jakarta.mail jakarta.activation javax.xml.stream"),
            Map.entry(
                    "security",
                    "io.mcdata.codec org.bouncycastle javax.crypto javax.net javax.xml org.w3c.dom org.xml.sax"),
            Map.entry("core", "io.mcdata.codec io.mcdata.security javax.net org.slf4j"),
            Map.entry("store", "io.mcdata.codec io.mcdata.core org.sqlite org.slf4j"),
            Map.entry("msrp", ""),
            Map.entry("offnet", "io.mcdata.codec io.mcdata.security io.mcdata.core org.slf4j"),
            Map.entry(
                    "sip",
                    "io.mcdata.codec io.mcdata.mime io.mcdata.security io.mcdata.core io.mcdata.msrp"
                            + " org.slf4j javax.net javax.security.auth.x500 javax.sip gov.nist"
                            + " javax.naming javax.crypto javax.xml.stream"),
            Map.entry(
                    "testkit",
                    "io.mcdata.codec io.mcdata.mime io.mcdata.security io.mcdata.core io.mcdata.sip io.mcdata.msrp"
                            + " javax.net com.sun.net.httpserver org.bouncycastle"),
            Map.entry("oidc", "io.mcdata.codec io.mcdata.security io.mcdata.core com.nimbusds javax.net org.slf4j"),
            Map.entry(
                    "cli",
                    "io.mcdata javax.net picocli org.HdrHistogram com.fasterxml.jackson"
                            + " org.bouncycastle javax.security.auth.x500"));

    @Test
    void eachModuleUsesOnlyWhatItMay() {
        assertThat(PRODUCT.stream()
                        .map(type -> type.getPackageName().split("\\.")[2])
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(MAY_USE.keySet());
        MAY_USE.forEach((module, allowed) -> classes()
                .that()
                .resideInAPackage("io.mcdata." + module + "..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(Stream.of(("java org.jspecify io.mcdata." + module + " " + allowed).split(" "))
                        .map(name -> name + "..")
                        .toArray(String[]::new))
                .check(PRODUCT));
    }

    @Test
    void onlyTheAdaptersKnowTheClassesOfTheReferenceStack() {
        noClasses()
                .that()
                .resideOutsideOfPackages("io.mcdata.sip.internal.jain..", "io.mcdata.sip.internal.attach")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("gov.nist..")
                .check(PRODUCT);
    }

    @Test
    void onlyTheUserAgentAndAttachingKnowTheJainSipApi() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "io.mcdata.sip.internal.jain..",
                        "io.mcdata.sip.internal.ua",
                        "io.mcdata.sip.internal.attach",
                        ATTACH_API)
                .should()
                .dependOnClassesThat()
                .resideInAPackage("javax.sip..")
                .check(PRODUCT);
    }

    @ParameterizedTest
    @MethodSource("modules")
    void internalPackagesHaveNoCycle(String module) {
        slices().matching("io.mcdata.(**)")
                .should()
                .beFreeOfCycles()
                .check(PRODUCT.that(resideInAPackage("io.mcdata." + module + ".internal..")));
    }

    static Set<String> modules() {
        return MAY_USE.keySet();
    }

    @Test
    void anInternalPackageHasAtMostTwelveFiles() {
        Map<String, Long> files = PRODUCT.stream()
                .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                .filter(type -> type.getPackageName().contains(".internal"))
                .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting()));

        assertThat(files)
                .hasSizeGreaterThan(40)
                .allSatisfy((name, count) -> assertThat(count).as(name).isLessThan(13));
    }

    @Test
    void publicSignaturesHoldOnlyJdkTypesAndPublicOnesOfOurs() {
        List<JavaClass> api = PRODUCT.stream().filter(ArchitectureTest::isApi).toList();
        List<JavaMember> members = api.stream()
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC)
                        || (member.getModifiers().contains(JavaModifier.PROTECTED)
                                && !member.getOwner().getSimpleName().startsWith("SdsClient")))
                .toList();

        Stream<JavaClass> mentioned = Stream.concat(
                members.stream()
                        .flatMap(member -> withoutAllowedSipTypes(member.getOwner(), member.getAllInvolvedRawTypes())),
                api.stream().flatMap(type -> withoutAllowedSipTypes(type, type.getAllClassesSelfIsAssignableTo())));

        assertThat(members).hasSizeGreaterThan(100);
        assertThat(mentioned.distinct())
                .filteredOn(type -> !type.isPrimitive() && !type.getName().matches("(java|javax\\.net)\\..*"))
                .allMatch(ArchitectureTest::isApi);
    }

    private static Stream<JavaClass> withoutAllowedSipTypes(JavaClass owner, Collection<JavaClass> types) {
        return types.stream()
                .filter(type -> !(owner.getPackageName().equals(ATTACH_API)
                        && type.getName().startsWith("javax.sip.")));
    }

    static boolean isApi(JavaClass type) {
        return type.getName().matches("io\\.mcdata\\.(?!.*internal).*")
                && type.getModifiers().contains(JavaModifier.PUBLIC)
                && type.getEnclosingClass().map(ArchitectureTest::isApi).orElse(true);
    }

    @Test
    void theLibraryKeepsNoStaticStateAndSetsNoProperty() {
        fields().that().areStatic().should().beFinal().check(PRODUCT);
        noClasses()
                .that()
                .resideOutsideOfPackage("io.mcdata.cli..")
                .should()
                .callMethod(System.class, "setProperty", String.class, String.class)
                .check(PRODUCT);
    }

    @Test
    void bouncyCastlesSakkeIsNeverUsed() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveNameMatching(".*SAKKE(KEM|Private).*")
                .check(PRODUCT);
    }
}
