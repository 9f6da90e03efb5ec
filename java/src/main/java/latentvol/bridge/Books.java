package latentvol.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import latentvol.forecast.Book;
import latentvol.forecast.BookLine;
import latentvol.forecast.TradingDays;

/** Reads a request's {@code book}, and answers what needs no model: its slopes and its profits. */
final class Books {
  private Books() {}

  /**
   * The request's book, whose first amounts are those of {@code firstDay}. Its {@code loadings}
   * have a column for each name that it holds, and each book line refers to those columns by
   * number, from one. For days that are already known, {@code open} says which series traded.
   */
  static Book read(Message request, int firstDay) {
    Message book = request.nested("book");
    int size = book.integer("size");
    double[][] loadings = book.columns("loadings", size + 1);
    List<String> kinds = book.texts("kinds");
    List<BookLine> lines =
        IntStream.range(0, kinds.size())
            .mapToObj(
                j ->
                    BookLine.of(
                        kinds.get(j),
                        loadings[(int) book.numbers("series")[j] - 1],
                        loadings[(int) book.numbers("fx")[j] - 1],
                        book.number("scale"),
                        book.numbers("sensitivities")[j]))
            .toList();
    return new Book(
        lines,
        size,
        book.columns("amounts", lines.size()),
        firstDay,
        book.has("open")
            ? new TradingDays(book.columns("open", book.numbers("open").length / size))
            : Requests.tradingDays(request),
        request.has("cumulative") && request.flag("cumulative"),
        book.integer("effort"),
        Requests.streams(request));
  }

  /** For each row of the amounts: the slope on each series, and whether it bears risk. */
  static Message exposures(Message request) {
    Book book = read(request, 0);
    int rows = book.amounts().length;
    return new Message()
        .put("slopes", IntStream.range(0, rows).mapToObj(book::slopes).toArray(double[][]::new))
        .put("held", IntStream.range(0, rows).mapToObj(book::exposures).toArray(double[][]::new));
  }

  /**
   * The profit for each column of {@code sums}, which has each series' returns over so many {@code
   * periods}. For the last, also each book line's profit for a unit, and the growth of its amount.
   */
  static Message profits(Message request) {
    Book book = read(request, 0);
    double[][] sums = request.columns("sums", book.size());
    double[] periods = request.numbers("periods");
    double[] totals = new double[sums.length];
    Arrays.setAll(totals, day -> book.profit(s -> sums[day][s], day, (int) periods[day]));
    double[] last = sums[sums.length - 1];
    int lastPeriods = (int) periods[sums.length - 1];
    List<BookLine> lines = book.lines();
    return new Message()
        .put("total", totals)
        .put(
            "unit",
            lines.stream().mapToDouble(line -> line.profit(s -> last[s], lastPeriods)).toArray())
        .put(
            "growth",
            lines.stream().mapToDouble(line -> line.factor(s -> last[s], lastPeriods)).toArray());
  }
}
