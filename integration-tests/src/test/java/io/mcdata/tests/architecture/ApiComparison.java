package io.mcdata.tests.architecture;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.BehaviorFilter;
import japicmp.filter.ClassFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiHasAccessModifier;
import japicmp.model.JApiModifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import javassist.CtBehavior;
import javassist.CtClass;
import javassist.CtMember;
import javassist.Modifier;
import javassist.bytecode.BadBytecode;
import javassist.bytecode.SignatureAttribute;
import javassist.bytecode.SignatureAttribute.ClassSignature;

/** Compares the public and protected API of two sets of jars with japicmp. */
final class ApiComparison {
    private final List<JApiClass> types;

    ApiComparison(Path released, List<Path> current) {
        JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);
        options.setNoAnnotations(true);
        options.getFilters().getExcludes().add((ClassFilter)
                type -> type.getName().contains(".internal."));
        options.getFilters().getExcludes().add((BehaviorFilter) ApiComparison::isForOurOwnClients);
        types = new JarArchiveComparator(options)
                .compare(
                        List.of(archive(released)),
                        current.stream().map(ApiComparison::archive).toList());
    }

    private static JApiCmpArchive archive(Path jar) {
        return new JApiCmpArchive(jar.toFile(), "0.0.0");
    }

    /** The protected members of SdsClient and SdsClientBuilder that name internal types are not API. */
    private static boolean isForOurOwnClients(CtBehavior member) {
        return member.getDeclaringClass().getName().matches("io\\.mcdata\\.core\\.SdsClient(Builder)?")
                && Modifier.isProtected(member.getModifiers())
                && member.getSignature().contains("/internal/");
    }

    /** The names of the released types that were compared. */
    List<String> releasedTypes() {
        return released().stream().map(JApiClass::getFullyQualifiedName).toList();
    }

    private List<JApiClass> released() {
        return types.stream()
                .filter(type -> type.getOldClass().isPresent() && isVisible(type))
                .toList();
    }

    /** Whether applications could see the element in the release, or can see it now if it is new. */
    private static boolean isVisible(JApiHasAccessModifier element) {
        JApiModifier<AccessModifier> access = element.getAccessModifier();
        return access.getOldModifier()
                .or(access::getNewModifier)
                .filter(level -> level == AccessModifier.PUBLIC || level == AccessModifier.PROTECTED)
                .isPresent();
    }

    /** One line for each change that can stop an application from linking or from compiling. */
    List<String> breaks() {
        List<String> breaks = new ArrayList<>();
        for (JApiClass type : released()) {
            String name = type.getFullyQualifiedName();
            addBreaks(breaks, name, type);
            addBreaks(breaks, name + " extends", type.getSuperclass());
            type.getInterfaces().forEach(each -> addBreaks(breaks, name + " is " + each.getFullyQualifiedName(), each));
            type.getConstructors().forEach(each -> addBreaks(breaks, name + " constructor", each));
            type.getMethods().forEach(each -> addBreaks(breaks, name + "." + each.getName() + "()", each));
            type.getFields().forEach(each -> addBreaks(breaks, name + "." + each.getName(), each));
            type.getNewClass().ifPresent(now -> addWhatJapicmpMisses(breaks, type, now));
        }
        return breaks;
    }

    private static void addBreaks(List<String> breaks, String name, JApiCompatibility element) {
        if (element instanceof JApiHasAccessModifier member && !isVisible(member)) {
            return;
        }
        element.getCompatibilityChanges().stream()
                .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
                .forEach(change -> breaks.add(name + ": " + change.getType()));
    }

    /** japicmp 0.27 passes a type that became sealed, and most changes of type arguments. */
    private static void addWhatJapicmpMisses(List<String> breaks, JApiClass type, CtClass now) {
        CtClass before = type.getOldClass().orElseThrow();
        if (isSealed(now) && !isSealed(before) && !before.isEnum() && !Modifier.isFinal(before.getModifiers())) {
            breaks.add(now.getName() + ": NOW_SEALED");
        }
        if (!genericSupertypes(now).containsAll(genericSupertypes(before))) {
            breaks.add(now.getName() + ": SUPERTYPE_GENERICS_CHANGED");
        }
        type.getConstructors().stream()
                .filter(each -> isVisible(each) && genericsDiffer(each.getOldConstructor(), each.getNewConstructor()))
                .forEach(each -> breaks.add(now.getName() + " constructor: GENERICS_CHANGED"));
        type.getMethods().stream()
                .filter(each -> isVisible(each) && genericsDiffer(each.getOldMethod(), each.getNewMethod()))
                .forEach(each -> breaks.add(now.getName() + "." + each.getName() + "(): GENERICS_CHANGED"));
        type.getFields().stream()
                .filter(each ->
                        isVisible(each) && genericsDiffer(each.getOldFieldOptional(), each.getNewFieldOptional()))
                .forEach(each -> breaks.add(now.getName() + "." + each.getName() + ": GENERICS_CHANGED"));
    }

    private static boolean isSealed(CtClass type) {
        return type.getAttribute("PermittedSubclasses") != null;
    }

    private static boolean genericsDiffer(Optional<? extends CtMember> before, Optional<? extends CtMember> now) {
        return before.isPresent()
                && now.isPresent()
                && !Objects.equals(before.get().getGenericSignature(), now.get().getGenericSignature());
    }

    private static List<String> genericSupertypes(CtClass type) {
        if (type.getGenericSignature() == null) {
            return List.of();
        }
        try {
            ClassSignature signature = SignatureAttribute.toClassSignature(type.getGenericSignature());
            return Stream.concat(Stream.of(signature.getSuperClass()), Stream.of(signature.getInterfaces()))
                    .filter(supertype -> supertype.getTypeArguments() != null)
                    .map(Object::toString)
                    .toList();
        } catch (BadBytecode e) {
            throw new IllegalStateException("the signature of " + type.getName() + " is unreadable", e);
        }
    }
}
