package latentvol.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * A request or a reply: named vectors of numbers or text, and named messages. It crosses to and
 * from R as four flat arrays, so that a call costs the same few trips however much it carries.
 */
final class Message {
  /** Marks, in the array of kinds, what each entry holds. */
  private static final int NUMBERS = 0;

  private static final int TEXT = 1;
  private static final int NESTED = 2;

  private final Map<String, Object> entries = new LinkedHashMap<>();

  /**
   * The flat form. Entries stand in depth-first order.
   *
   * @param shapes the kind and then the length of each entry
   */
  record Flat(String[] names, int[] shapes, double[] numbers, String[] texts) {}

  Message put(String name, double... values) {
    entries.put(name, values);
    return this;
  }

  Message put(String name, boolean value) {
    return put(name, value ? 1 : 0);
  }

  /** Rows follow one another, so that R reads each as a column. */
  Message put(String name, double[][] rows) {
    int length = rows.length == 0 ? 0 : rows[0].length;
    double[] values = new double[rows.length * length];
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(rows[i], 0, values, i * length, length);
    }
    return put(name, values);
  }

  Message put(String name, Message nested) {
    entries.put(name, nested);
    return this;
  }

  Message putText(String name, String... values) {
    entries.put(name, values);
    return this;
  }

  /** A message whose entries are numbered from one. */
  static Message listOf(List<Message> items) {
    Message list = new Message();
    for (int i = 0; i < items.size(); i++) {
      list.put(Integer.toString(i + 1), items.get(i));
    }
    return list;
  }

  boolean has(String name) {
    return entries.containsKey(name);
  }

  private Object get(String name) {
    if (!has(name)) {
      throw new IllegalArgumentException("the request has no entry " + name);
    }
    return entries.get(name);
  }

  double[] numbers(String name) {
    return (double[]) get(name);
  }

  double number(String name) {
    return numbers(name)[0];
  }

  int integer(String name) {
    return (int) number(name);
  }

  boolean flag(String name) {
    return number(name) != 0;
  }

  /** The columns of an R matrix that has {@code rows} rows. None if the entry is absent. */
  double[][] columns(String name, int rows) {
    double[] values = has(name) ? numbers(name) : new double[0];
    double[][] columns = new double[rows == 0 ? 0 : values.length / rows][];
    Arrays.setAll(columns, k -> Arrays.copyOfRange(values, k * rows, (k + 1) * rows));
    return columns;
  }

  /** None if the entry is absent. */
  List<String> texts(String name) {
    return has(name) ? List.of((String[]) get(name)) : List.of();
  }

  List<String> names() {
    return List.copyOf(entries.keySet());
  }

  String text(String name) {
    return ((String[]) get(name))[0];
  }

  /** The constant whose name, in lower case, the entry holds. */
  <E extends Enum<E>> E choice(String name, Class<E> type) {
    return Enum.valueOf(type, text(name).toUpperCase(Locale.ROOT));
  }

  /** A message with the entries of both. Those of {@code other} win. */
  Message with(Message other) {
    Message both = new Message();
    both.entries.putAll(entries);
    both.entries.putAll(other.entries);
    return both;
  }

  /** A copy that lacks one entry. */
  Message without(String name) {
    Message rest = with(new Message());
    rest.entries.remove(name);
    return rest;
  }

  Message nested(String name) {
    return (Message) get(name);
  }

  /** The entries of a message that holds only messages. */
  List<Message> items() {
    return entries.values().stream().map(Message.class::cast).toList();
  }

  /** Reads a flat form whose first entry is the whole message. */
  static Message from(Flat flat) {
    return (Message) new Reader(flat).next();
  }

  private static final class Reader {
    private final Flat flat;
    private int entry;
    private int number;
    private int text;

    Reader(Flat flat) {
      this.flat = flat;
    }

    Object next() {
      int kind = flat.shapes[2 * entry];
      int length = flat.shapes[2 * entry + 1];
      entry++;
      if (kind == NUMBERS) {
        number += length;
        return Arrays.copyOfRange(flat.numbers, number - length, number);
      }
      if (kind == TEXT) {
        text += length;
        return Arrays.copyOfRange(flat.texts, text - length, text);
      }
      Message message = new Message();
      for (int i = 0; i < length; i++) {
        message.entries.put(flat.names[entry], next());
      }
      return message;
    }
  }

  Flat flatten() {
    List<Map.Entry<String, Object>> all = new ArrayList<>();
    collect("", this, all);
    String[] names = new String[all.size()];
    int[] shapes = new int[2 * all.size()];
    List<String> texts = new ArrayList<>();
    int total = 0;
    for (int i = 0; i < names.length; i++) {
      names[i] = all.get(i).getKey();
      Object value = all.get(i).getValue();
      if (value instanceof double[] values) {
        shapes[2 * i + 1] = values.length;
        total += values.length;
      } else if (value instanceof String[] values) {
        shapes[2 * i] = TEXT;
        shapes[2 * i + 1] = values.length;
        texts.addAll(Arrays.asList(values));
      } else {
        shapes[2 * i] = NESTED;
        shapes[2 * i + 1] = ((Message) value).entries.size();
      }
    }
    double[] numbers = new double[total];
    int at = 0;
    for (Map.Entry<String, Object> item : all) {
      if (item.getValue() instanceof double[] values) {
        System.arraycopy(values, 0, numbers, at, values.length);
        at += values.length;
      }
    }
    return new Flat(names, shapes, numbers, texts.toArray(new String[0]));
  }

  private static void collect(String name, Object value, List<Map.Entry<String, Object>> all) {
    all.add(Map.entry(name, value));
    if (value instanceof Message message) {
      for (Map.Entry<String, Object> item : message.entries.entrySet()) {
        collect(item.getKey(), item.getValue(), all);
      }
    }
  }
}
