// GeoJSON (RFC 7946), with the "crs" member of 2008. No tree is built: only the coordinates of one
// geometry are held, since its type may come after them.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <iterator>
#include <limits>
#include <utility>

#include <nlohmann/json.hpp>

#include "formats/ascii.hpp"
#include "formats/crs/epsg.hpp"
#include "formats/crs/keys.hpp"
#include "formats/lines/readers.hpp"

namespace naw::io {
namespace {

/// A collection of multi-polygons takes 8 levels. The rest is for properties.
constexpr std::size_t max_json_depth = 128;

/// Nested arrays are kept flat, with these for their brackets. JSON has no infinite numbers.
constexpr double open_bracket = std::numeric_limits<double>::infinity();
constexpr double close_bracket = -open_bracket;
constexpr double null_number = std::numeric_limits<double>::quiet_NaN();

/// Reads a geometry's coordinates as its type says.
class GeometryReader {
 public:
  GeometryReader(std::string_view type, const std::vector<double>& items, LineCollector& lines)
      : type_(type), items_(items), lines_(lines) {}

  void read() {
    if (is_word(type_, "point") || is_word(type_, "multipoint")) {
      lines_.skip_points();
    } else if (is_word(type_, "linestring")) {
      lines_.add_line(path());
    } else if (is_word(type_, "multilinestring")) {
      each([&] { lines_.add_line(path()); });
    } else if (is_word(type_, "polygon")) {
      polygon();
    } else if (is_word(type_, "multipolygon")) {
      each([&] { polygon(); });
    } else {
      lines_.refuse_feature(
          fmt::format("{} is not a type of geometry; correct it", excerpt(type_)));
    }
  }

 private:
  [[noreturn]] void refuse_nesting() const {
    lines_.refuse_feature(fmt::format(
        "the coordinates are not nested as those of a {}; correct them, or the type", type_));
  }

  /// The brackets are balanced, so this stays within the items.
  template <class Element>
  void each(const Element& element) {
    if (items_[at_++] != open_bracket) refuse_nesting();
    while (items_[at_] != close_bracket) element();
    ++at_;
  }

  Row position() {
    Row row{null_number, null_number, null_number};
    std::size_t count = 0;
    each([&] {
      if (items_[at_] == open_bracket) refuse_nesting();
      if (count < row.size()) row[count++] = items_[at_];
      ++at_;
    });
    if (std::isnan(row[0]) || std::isnan(row[1])) {
      lines_.refuse_feature("a position lacks x or y; correct it");
    }
    return row;
  }

  std::vector<Row> path() {
    std::vector<Row> points;
    each([&] { points.push_back(position()); });
    return points;
  }

  void polygon() {
    each([&] { lines_.add_ring(path()); });
    lines_.end_polygon();
  }

  std::string_view type_;
  const std::vector<double>& items_;
  LineCollector& lines_;
  std::size_t at_ = 0;
};

/// The number that `text` ends with, if that can be a code of EPSG; else 0.
std::uint16_t trailing_code(std::string_view text) {
  text.remove_prefix(text.find_last_not_of("0123456789") + 1);
  std::uint16_t code = 0;
  std::from_chars(text.data(), text.data() + text.size(), code);
  return code < user_defined ? code : 0;
}

/// From such as "EPSG:26915", "urn:ogc:def:crs,crs:EPSG::26915,crs:EPSG::5703" or well-known text.
void set_named_system(const std::string& name, LineCollector& lines) {
  if (name.find('[') != name.npos) return lines.set_system({.wkt = name});
  const std::string lower = lower_case(name);
  const std::string_view codes =
      std::string_view(lower).substr(std::min(lower.find("epsg"), lower.size()));
  const std::size_t comma = codes.find_first_of(",+");
  const std::uint16_t code =
      lower.ends_with("crs84") ? wgs84_code : trailing_code(codes.substr(0, comma));
  if (code == 0) {
    return lines.warn(fmt::format("its coordinate system, {}, is not known", excerpt(name)));
  }
  const GeoKeyId key = known_datum(code) ? geographic_system_key : projected_system_key;
  CoordinateSystem system{.geo_keys = {1, 1, 0, 1, key, 0, 1, code}};
  if (const std::uint16_t height = comma == codes.npos ? 0 : trailing_code(codes)) {
    system.geo_keys = {1, 1, 0, 2, key, 0, 1, code, vertical_system_key, 0, 1, height};
  }
  lines.set_system(std::move(system));
}

/// Takes the events of nlohmann's parser.
class GeoJsonEvents {
 public:
  GeoJsonEvents(std::string_view text, const std::string_view& rest, LineCollector& lines)
      : text_(text), rest_(rest), lines_(lines) {}

  bool null() {
    if (next_role() == Role::coordinates && top().role == Role::coordinates) add_item(null_number);
    if (top().role == Role::features) ++features_;
    return true;
  }
  bool boolean(bool value) { return other(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return number(static_cast<double>(value)); }
  bool number_unsigned(std::uint64_t value) { return number(static_cast<double>(value)); }
  bool number_float(double value, const std::string& /*text*/) { return number(value); }
  static bool binary(const nlohmann::json::binary_t& /*never in text*/) { return false; }

  bool string(const std::string& text) {
    if (top().role == Role::object && key_ == "type") top().type = text;
    if ((top().role == Role::crs && key_ == "name") || next_role() == Role::crs) name_system(text);
    return other(text);
  }

  bool key(const std::string& text) {
    key_ = lower_case(text);
    return true;
  }

  bool start_object(std::size_t /*size*/) {
    Role role = next_role();
    if (top().role == Role::top || top().role == Role::features) {
      lines_.begin_feature(features_);
      if (top().role == Role::features) ++features_;
    }
    if (role != Role::object && role != Role::crs && role != Role::ignored) refuse_value("{");
    return enter(role);
  }

  bool end_object() {
    const Level level = std::move(top());
    levels_.pop_back();
    if (level.role == Role::crs && top().role == Role::object &&
        !std::exchange(has_system_name_, true)) {
      lines_.warn("its \"crs\" member has no name or code, and is ignored");
    }
    if (level.role != Role::object) return true;
    if (top().role == Role::top && !level.has_features) ++features_;
    finish_object(level);
    return true;
  }

  bool start_array(std::size_t /*size*/) {
    const Role role = top().role == Role::top ? Role::features : next_role();
    if (role == Role::object) refuse_value("[");
    if (role == Role::features) top().has_features = true;
    if (role == Role::features || role == Role::geometries) top().has_members = true;
    if (role == Role::coordinates) {
      if (top().role == Role::object) items_.clear();
      add_item(open_bracket);
    }
    return enter(role == Role::crs ? Role::ignored : role);
  }

  bool end_array() {
    const Role role = top().role;
    levels_.pop_back();
    if (role != Role::coordinates) return true;
    add_item(close_bracket);
    if (top().role == Role::object) top().coordinates = std::move(items_);
    return true;
  }

  bool parse_error(std::size_t /*at*/, const std::string& token,
                   const nlohmann::json::exception& error) const {
    constexpr int number_overflow = 406;
    if (error.id == number_overflow) refuse("{}: {} is too large", place(), excerpt(token));
    if (rest_.empty()) refuse("truncated: the JSON ends early, at {}; copy it again", place());
    constexpr std::size_t shown = 24;
    const std::string_view near = read().substr(read().size() - std::min(shown, read().size()));
    // In Shift-JIS, GBK and Big5, a character's second byte may be that of a backslash.
    const bool is_ascii = std::ranges::all_of(near, [](unsigned char c) { return c <= '~'; });
    refuse("{}: the JSON is malformed at the end of {}; correct it{}", place(), excerpt(near),
           is_ascii ? "" : ", or save it as UTF-8");
  }

 private:
  /// What a JSON value is to GeoJSON. An `object` is a collection, a feature or a geometry.
  enum class Role { top, object, features, geometries, coordinates, crs, ignored };

  struct Level {
    Role role;
    std::string type{};
    std::vector<double> coordinates{};
    bool has_features = false;
    bool has_members = false;
  };

  Level& top() { return levels_.back(); }

  /// That of the value which comes next.
  Role next_role() {
    const Role role = top().role;
    if (role == Role::coordinates || role == Role::ignored) return role;
    if (role == Role::crs) return key_ == "properties" ? Role::crs : Role::ignored;
    if (role != Role::object || key_ == "geometry") return Role::object;
    if (key_ == "features") return Role::features;
    if (key_ == "geometries") return Role::geometries;
    if (key_ == "coordinates") return Role::coordinates;
    return key_ == "crs" && levels_.size() == 2 ? Role::crs : Role::ignored;
  }

  bool enter(Role role) {
    if (levels_.size() > max_json_depth) {
      refuse("{}: the JSON is nested more than {} deep", place(), max_json_depth);
    }
    levels_.push_back({role});
    return true;
  }

  void name_system(const std::string& name) {
    if (!std::exchange(has_system_name_, true)) set_named_system(name, lines_);
  }

  void add_item(double item) {
    // The old items and the doubled ones, or else these and the positions made of them.
    if (items_.size() == items_.capacity()) lines_.check_room(6 * items_.size() * sizeof item);
    items_.push_back(item);
  }

  bool number(double value) {
    if (top().role == Role::coordinates) {
      add_item(value);
    } else if (top().role == Role::crs && key_ == "code") {
      name_system(fmt::format("EPSG:{}", value));
    } else if (next_role() != Role::ignored) {
      other(fmt::format("{}", value));
    }
    return true;
  }

  /// For a value that has no place in a geometry.
  bool other(std::string_view text) {
    if (next_role() != Role::ignored && next_role() != Role::crs) refuse_value(text);
    return true;
  }

  [[noreturn]] void refuse_value(std::string_view text) {
    const Role role = next_role();
    std::string_view wanted = role == Role::object ? "an object" : "an array";
    if (top().role == Role::coordinates) wanted = "a number, without quotes";
    lines_.refuse_feature(
        fmt::format("{}: found {} where GeoJSON has {}", place(), excerpt(text), wanted));
  }

  void finish_object(const Level& object) {
    const auto is = [&](std::string_view type) { return is_word(object.type, type); };
    if (!object.coordinates.empty() && !object.type.empty()) {
      GeometryReader(object.type, object.coordinates, lines_).read();
    } else if (object.type.empty() || is("topology")) {
      lines_.refuse_feature(
          fmt::format("{}: an object has no \"type\" of GeoJSON; add it, or if this is Esri JSON "
                      "or TopoJSON, {}",
                      place(), lines_.conversion()));
    } else if (!is("feature") && !object.has_members) {
      lines_.refuse_feature(fmt::format("{}: the type {} is wrong, or its coordinates are missing",
                                        place(), excerpt(object.type)));
    }
  }

  [[nodiscard]] std::string_view read() const {
    return text_.substr(0, text_.size() - rest_.size());
  }

  [[nodiscard]] std::string place() const {
    const char end = read().find('\n') == std::string_view::npos ? '\r' : '\n';
    return fmt::format("line {}, column {}", std::ranges::count(read(), end) + 1,
                       read().size() - (read().rfind(end) + 1));
  }

  std::string_view text_;
  const std::string_view& rest_;
  LineCollector& lines_;
  std::vector<Level> levels_{{Role::top}};
  std::string key_;
  std::vector<double> items_;
  std::size_t features_ = 0;
  bool has_system_name_ = false;
};

/// Takes the parser's bytes off the front of `rest`, which so tells how far it has come. All that
/// we use is ASCII, so other bytes are masked, and any code page passes for UTF-8. The NaN and
/// Infinity that Python writes become null.
struct JsonFeed {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  std::string_view* rest;
  const LineCollector* lines;
  std::size_t letters_of_null = 0;

  static constexpr std::string_view null_word = "null";

  /// Of the word for a number that is not finite, if one comes next.
  [[nodiscard]] std::size_t non_finite_size() const {
    for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
      if (rest->front() == word.front() && rest->starts_with(word)) return word.size();
    }
    return 0;
  }

  char operator*() const {
    if (non_finite_size() > 0) return null_word[letters_of_null];
    const auto byte = static_cast<unsigned char>(rest->front());
    // The parser would take a NUL for the end.
    return byte == 0 || byte > '~' ? '?' : rest->front();
  }
  JsonFeed& operator++() {
    constexpr std::size_t bytes_between_looks = 1 << 16;
    const std::size_t word = non_finite_size();
    if (word > 0 && ++letters_of_null < null_word.size()) return *this;
    letters_of_null = 0;
    rest->remove_prefix(std::max<std::size_t>(word, 1));
    if (rest->size() % bytes_between_looks == 0) lines->check_room(0);
    return *this;
  }
  bool operator==(const JsonFeed& /*end*/) const { return rest->empty(); }
};

}  // namespace

void read_geojson_lines(std::string_view text, LineCollector& lines) {
  std::string_view rest = text;
  GeoJsonEvents events(text, rest, lines);
  const JsonFeed feed{&rest, &lines};
  constexpr std::string_view between_texts = " \t\r\n\x1e\x1a";
  while (rest.find_first_not_of(between_texts) != rest.npos) {
    rest.remove_prefix(rest.find_first_not_of(between_texts));
    if (rest.starts_with("//")) {
      rest.remove_prefix(std::min(rest.find_first_of("\r\n"), rest.size()));
      continue;
    }
    nlohmann::json::sax_parse(feed, feed, &events, nlohmann::json::input_format_t::json,
                              /*strict=*/false, /*ignore_comments=*/true);
  }
}

}  // namespace naw::io
