# The look that all plots share. The colours stay apart in grey print and for colour-blind readers.
ink <- list(
  data = "grey70", model = "#08457E", band = "#6BAED6", accent = "#D55E00", third = "#009E73", guide = "grey35"
)

translucent <- function(colour, alpha = 0.5) {
  grDevices::adjustcolor(colour, alpha.f = alpha)
}

# Draws `code` in the package's style, and leaves the device as it was. A single panel goes into
# the user's own layout.
with_panels <- function(cells, code, heights = rep(1, NROW(cells))) {
  style <- list(
    mar = c(3.4, 4.2, 2, 1), mgp = c(2.2, 0.55, 0), tcl = -0.3, las = 1, bty = "l",
    font.main = 1, cex.main = 1.1
  )
  if (length(cells) > 1) {
    whole <- graphics::par(c("mfrow", "cex"))
    on.exit(graphics::par(whole))
    graphics::layout(cells, heights = heights)
    graphics::par(cex = 0.85)
  }
  old <- graphics::par(style)
  on.exit(graphics::par(old), add = TRUE, after = FALSE)
  code
}

# A layout for `count` panels that is about as wide as it is tall.
panel_grid <- function(count, columns = ceiling(sqrt(count))) {
  cells <- c(seq_len(count), rep(0, -count %% columns))
  matrix(cells, ncol = columns, byrow = TRUE)
}

stacked_grid <- function(count) {
  panel_grid(count, 1 + (count > 3))
}

# An empty panel. The user's graphical arguments, in `...`, win over the defaults.
open_panel <- function(x, y, defaults, ...) {
  given <- list(...)
  arguments <- c(given, defaults[setdiff(names(defaults), names(given))])
  label <- arguments$ylab
  free <- function(axis) !any(c(axis, "axes") %in% names(arguments))
  dated <- inherits(x, "Date") && free("xaxt")
  numbered <- c(!is.object(x) && free("xaxt"), free("yaxt"))
  arguments[c("x", "y", "type", "ylab")] <- list(range(x), range(y, finite = TRUE), "n", "")
  do.call(graphics::plot, c(arguments, list(xaxt = "n", yaxt = "n")[numbered | c(dated, FALSE)]))
  if (dated) {
    date_axis()
  }
  for (side in which(numbered)) {
    number_axis(side, arguments[names(arguments) %in% axis_settings])
  }
  fitting <- 0.9 * graphics::par("fin")[2] / graphics::strwidth(label %||% "", "inches")
  graphics::title(ylab = label, line = 3, cex.lab = min(1, fitting))
}

axis_settings <- c("cex.axis", "col.axis", "font.axis", "family", "las", "mgp", "tck", "tcl")

# The numbers on the left shrink if they would reach the axis' label.
number_axis <- function(side, settings) {
  ticks <- graphics::axTicks(side)
  labels <- axis_text(ticks)
  room <- 2.35 * graphics::par("csi") / max(graphics::strwidth(labels, "inches"))
  settings$cex.axis <- settings$cex.axis %||% min(graphics::par("cex.axis"), if (side == 2) room)
  do.call(graphics::axis, c(list(side, ticks, labels), settings))
}

# Large numbers as 50k, 2.5M and 3bn. Four digits stay as they are, since they may be years. Only a tiny number has an
# exponent.
axis_text <- function(ticks) {
  sizes <- abs(ticks[is.finite(ticks) & ticks != 0])
  text <- if (any(sizes >= 1e4)) {
    powers <- findInterval(abs(ticks), c(1e3, 1e6, 1e9))
    paste0(plain_text(ticks / 1000^powers), c("", "k", "M", "bn")[powers + 1])
  } else if (length(sizes) > 0 && (min(sizes) < 1e-5 || max(sizes) > 50 * min(sizes))) {
    ifelse(abs(ticks) < 1e-4 & ticks != 0, vapply(ticks, format, ""), plain_text(ticks))
  } else {
    format(ticks, scientific = FALSE, trim = TRUE)
  }
  replace(text, is.na(ticks), NA)
}

# R's own axis gives a span of 15 months a single tick, and shorter ones no year.
date_axis <- function() {
  ticks <- pretty(.Date(graphics::par("usr")[1:2]))
  step <- min(diff(as.numeric(ticks)))
  graphics::axis(1, ticks, format(ticks, if (step > 360) "%Y" else if (step > 27) "%b %Y" else "%d %b %Y"))
}

# The width and height that the coming panel has inside its margins.
plot_inches <- function() {
  margins <- graphics::par("mai")
  graphics::par("fin") - c(sum(margins[c(2, 4)]), sum(margins[c(1, 3)]))
}

# Names that take at most a third of the coming panel, at this text size. A longer one loses its middle, since share
# classes and maturities differ at the end. Names that would then look alike lose the words that they share instead.
fitted_names <- function(names, size) {
  short <- shortened_names(names, size)
  for (alike in split(seq_along(names), substr(short, 1, 6))) {
    if (length(unique(short[alike])) < length(unique(names[alike]))) {
      short[alike] <- shortened_names(own_words(names[alike]), size)
    }
  }
  short
}

own_words <- function(names) {
  words <- regmatches(names, gregexpr("[^ _.-]+[ _.-]*", names))
  shared <- Reduce(intersect, words)
  vapply(words, FUN.VALUE = "", function(own) {
    common <- own %in% shared
    paste(replace(own, common, "...")[!(common & c(FALSE, common[-length(common)]))], collapse = "")
  })
}

shortened_names <- function(names, size) {
  room <- min(graphics::par("fin") * c(1, 1.3)) / 3
  vapply(names, USE.NAMES = FALSE, FUN.VALUE = "", function(name) {
    kept <- rev(seq_len(max(4, nchar(name) - 2)))
    ends <- kept %/% 3
    forms <- c(name, paste0(substring(name, 1, kept - ends), "...", substring(name, nchar(name) - ends + 1)))
    forms[c(which(graphics::strwidth(forms, "inches", size) <= room), length(forms))[1]]
  })
}

# Makes room for labels that stand across these sides of the coming panel, and gives the margins as they were.
widen_margins <- function(labels, size, sides) {
  before <- graphics::par("mar")
  width <- max(0, graphics::strwidth(as.character(labels), "inches", size)) / graphics::par("csi") + 0.8
  graphics::par(mar = replace(before, sides, pmax(before[sides], width)))
}

draw_band <- function(x, lower, upper, colour = translucent(ink$band, 0.55)) {
  graphics::polygon(c(x, rev(x)), c(lower, rev(upper)), col = colour, border = NA)
}

# A legend at the top stands in one row, and shrinks to fit the panel. Of a list of `labels`, from the longest, it takes
# the first that stays legible.
draw_legend <- function(labels, ..., where = "topleft") {
  draw <- function(texts, size, plot) {
    graphics::legend(
      where, legend = texts, bty = "n", cex = size, seg.len = 1.4, horiz = where == "top", plot = plot, ...,
      text.width = if (where == "top" && getRversion() >= "4.2") 1.15 * abs(graphics::strwidth(texts, cex = size))
    )
  }
  for (texts in if (is.list(labels)) labels else list(labels)) {
    size <- 0.9 * min(1, diff(graphics::par("usr")[1:2]) / draw(texts, 0.9, FALSE)$rect$w)
    if (size > 0.65) {
      break
    }
  }
  draw(texts, size, TRUE)
}

# The range of some values, with the top of the coming panel left free for such a legend.
with_key_room <- function(values, key = TRUE) {
  line <- 1.3 * graphics::par("csi")
  height <- plot_inches()[2]
  ends <- range(values, finite = TRUE)
  ends + c(0, key * diff(ends) * min(0.6, max(0.12, line / max(0.1, height - line))))
}
