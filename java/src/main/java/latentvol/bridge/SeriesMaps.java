package latentvol.bridge;

import java.util.Arrays;
import latentvol.portfolio.SeriesMap;

/** A portfolio's {@link SeriesMap} in requests and replies. R counts leaders from one. */
final class SeriesMaps {
  private SeriesMaps() {}

  /** Without a market, the series' units matter to nothing, so they are kept. */
  static SeriesMap.Settings settings(Message request, boolean withMarket) {
    return new SeriesMap.Settings(
        request.flag("close_pairs"),
        request.has("clear_mean") ? request.number("clear_mean") : Double.POSITIVE_INFINITY,
        withMarket && request.text("market_weights").equals("scaled"));
  }

  static Message describe(SeriesMap map) {
    return new Message()
        .put("leaders", Arrays.stream(map.leaders()).mapToDouble(leader -> leader + 1).toArray())
        .put("slopes", map.slopes())
        .put("centres", map.centres())
        .put("scales", map.scales());
  }

  static SeriesMap read(Message request) {
    Message map = request.nested("series_map");
    return new SeriesMap(
        Arrays.stream(map.numbers("leaders")).mapToInt(leader -> (int) leader - 1).toArray(),
        map.numbers("slopes"),
        map.numbers("centres"),
        map.numbers("scales"));
  }
}
