package rimeid;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import rimeid.internal.Setting;

/** What a builder has been told. The native library checks it all. */
final class Settings {
  private final List<Setting> list = new ArrayList<>();

  void put(String name, String value) {
    list.add(new Setting.Text(Convert.wellFormed(name), Convert.wellFormed(value)));
  }

  void put(String name, long value) {
    list.add(new Setting.Number(name, value));
  }

  void put(String name, boolean value) {
    put(name, Boolean.toString(value));
  }

  void put(String name, Duration value) {
    put(name, Convert.exactMs(value));
  }

  void put(String name, Instant value) {
    put(name, Convert.unixMs(value));
  }

  void put(String name, byte[] value) {
    list.add(new Setting.Bytes(name, value.clone()));
  }

  void put(String name, Layout value) {
    list.add(new Setting.OfLayout(name, value.inner));
  }

  List<Setting> toList() {
    return List.copyOf(list);
  }
}
