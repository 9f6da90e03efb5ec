package latentvol;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** A package may use only those before it. */
  private static final List<String> LAYERS =
      List.of(
          "task",
          "optim",
          "dist",
          "grid",
          "model",
          "filter",
          "estimate",
          "forecast",
          "sv",
          "bayes",
          "regime",
          "quick",
          "multivariate",
          "portfolio",
          "baseline",
          "pool",
          "scaled",
          "validate",
          "bridge");

  private static final Pattern REFERENCE = Pattern.compile("\\blatentvol\\.([a-z]+)\\.[A-Z]");

  @Test
  void packagesDependOneWayOnly() throws IOException {
    List<Path> sources;
    try (Stream<Path> files = Files.walk(Path.of("src", "main", "java"))) {
      sources = files.filter(file -> file.toString().endsWith(".java")).toList();
    }
    assertTrue(sources.size() > LAYERS.size());
    for (Path source : sources) {
      int layer = LAYERS.indexOf(source.getParent().getFileName().toString());
      assertTrue(layer >= 0, source + " is in a package that has no layer");
      Matcher reference = REFERENCE.matcher(Files.readString(source));
      while (reference.find()) {
        assertTrue(
            LAYERS.indexOf(reference.group(1)) <= layer, source + " uses " + reference.group(1));
      }
    }
  }
}
