// GeoJSON (RFC 7946), with the "crs" member of 2008. No tree is built: only the coordinates of one
// geometry are held, since its type may come after them.
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <nlohmann/json.hpp>

#include "formats/ascii.hpp"
#include "formats/crs/definition.hpp"
#include "formats/lines/features.hpp"
#include "formats/lines/json_text.hpp"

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
  GeometryReader(std::string_view type, const std::vector<double>& items,
                 FeatureCollector& features)
      : type_(type), items_(items), features_(features) {}

  void read() {
    if (is_word(type_, "point")) {
      point();
    } else if (is_word(type_, "multipoint")) {
      each([&] { point(); });
    } else if (is_word(type_, "linestring")) {
      features_.add_line(path());
    } else if (is_word(type_, "multilinestring")) {
      each([&] { features_.add_line(path()); });
    } else if (is_word(type_, "polygon")) {
      polygon();
    } else if (is_word(type_, "multipolygon")) {
      each([&] { polygon(); });
    } else {
      features_.refuse_feature(
          fmt::format("{} is not a type of geometry; correct it", excerpt(type_)));
    }
  }

 private:
  [[noreturn]] void refuse_nesting() const {
    features_.refuse_feature(fmt::format(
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
    return row;
  }

  /// One without coordinates is an empty geometry.
  void point() {
    const std::size_t start = at_;
    const Row row = position();
    if (at_ - start > 2) features_.add_point(row);
  }

  std::vector<Row> path() {
    std::vector<Row> points;
    each([&] {
      const Row& row = points.emplace_back(position());
      if (std::isnan(row[0]) || std::isnan(row[1]))
        features_.refuse_feature("a position lacks x or y; correct it");
    });
    return points;
  }

  void polygon() {
    each([&] { features_.add_ring(path()); });
    features_.end_polygon();
  }

  std::string_view type_;
  const std::vector<double>& items_;
  FeatureCollector& features_;
  std::size_t at_ = 0;
};

void set_named_system(const std::string& name, FeatureCollector& features) {
  CoordinateSystem system = system_named(name);
  if (!meaning_of(system).is_defined) {
    return features.warn(fmt::format("its coordinate system, {}, is not known", excerpt(name)));
  }
  features.set_system(std::move(system));
}

/// Takes the events of nlohmann's parser.
///
/// Some programs capitalise all of GeoJSON's names, so case is ignored. But beside names in the
/// standard's own case, one such as "Type" or "Geometry" is likelier to be a foreign member. It is
/// then doubtful: it never overrules the standard's name, and what does not fit is no error.
class GeoJsonEvents {
 public:
  GeoJsonEvents(const JsonText& text, FeatureCollector& features)
      : text_(text), features_(features) {}

  [[nodiscard]] bool has_system_name() const { return has_system_name_; }

  bool null() {
    if (next_role() == Role::coordinates && top().role == Role::coordinates) add_item(null_number);
    if (top().role == Role::features) ++feature_count_;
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
    if (is_at_height()) features_.set_height(text);
    return other(text);
  }

  bool key(const std::string& text) {
    key_ = lower_case(text);
    if (top().role == Role::properties) is_z_field_ = features_.add_field(text_.unmasked(text));
    if (top().role != Role::object) return true;
    const auto* const member = std::ranges::find(member_names, key_);
    const unsigned bit = 1U << (member - std::begin(member_names));
    has_standard_case_ = has_standard_case_ || text == "type";
    is_key_doubtful_ = has_standard_case_ && text != key_;
    if (text == key_) {
      top().standard_members |= bit;
    } else if ((top().standard_members & bit) != 0) {
      key_.clear();
    }
    return true;
  }

  bool start_object(std::size_t /*size*/) {
    const Role role = next_role();
    if (role == Role::features || role == Role::geometries || role == Role::coordinates) {
      other("{");
      return enter(Role::ignored);
    }
    if (top().role == Role::top || top().role == Role::features) {
      features_.begin_feature(feature_count_);
      if (top().role == Role::features) ++feature_count_;
    }
    return enter(role);
  }

  bool end_object() {
    const Level level = std::move(top());
    levels_.pop_back();
    if (level.role == Role::crs && top().role == Role::object &&
        !std::exchange(has_system_name_, true)) {
      features_.warn("its \"crs\" member has no name or code, and is ignored");
    }
    if (level.role != Role::object) return true;
    if (top().role == Role::top && !level.has_features) ++feature_count_;
    finish_object(level);
    return true;
  }

  bool start_array(std::size_t /*size*/) {
    const Role role = top().role == Role::top ? Role::features : next_role();
    if (role == Role::object || role == Role::crs || role == Role::properties) {
      other("[");
      return enter(Role::ignored);
    }
    if (role == Role::features) top().has_features = true;
    if (role == Role::features || role == Role::geometries) top().has_members = true;
    if (role == Role::coordinates) {
      if (top().role == Role::object) items_.clear();
      add_item(open_bracket);
    }
    return enter(role);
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
    const std::string place = text_.place();
    if (error.id == number_overflow) refuse("{}: {} is too large", place, excerpt(token));
    if (text_.is_overrun()) refuse("truncated: the JSON ends early, at {}; copy it again", place);
    constexpr std::size_t shown = 24;
    const std::string_view read = text_.read();
    const std::string_view near = read.substr(read.size() - std::min(shown, read.size()));
    if (ends_in_trailing_comma(read))
      refuse("{}: JSON allows no comma before a closing bracket; remove it", place);
    // In Shift-JIS, GBK and Big5, a character's second byte may be that of a backslash.
    const bool is_ascii = std::ranges::all_of(near, [](unsigned char c) { return c <= '~'; });
    refuse("{}: the JSON is malformed at the end of {}; correct it{}", place, excerpt(near),
           is_ascii ? "" : ", or save it as UTF-8");
  }

 private:
  /// What a JSON value is to GeoJSON. An `object` is a collection, a feature or a geometry.
  enum class Role { top, object, features, geometries, coordinates, crs, properties, ignored };

  static constexpr std::string_view member_names[] = {
      "type", "geometry", "features", "geometries", "coordinates", "crs", "properties"};

  static bool ends_in_trailing_comma(std::string_view read) {
    if (!read.ends_with(']') && !read.ends_with('}')) return false;
    read.remove_suffix(1);
    return read.substr(0, read.find_last_not_of(" \t\r\n") + 1).ends_with(',');
  }

  struct Level {
    Role role;
    bool is_doubtful = false;
    /// A bit for each of member_names that it has had in the standard's case.
    unsigned standard_members = 0;
    std::string type{};
    std::vector<double> coordinates{};
    bool has_features = false;
    bool has_members = false;
  };

  Level& top() { return levels_.back(); }

  /// Of the value which comes next.
  bool is_doubtful() {
    return top().is_doubtful || (top().role == Role::object && is_key_doubtful_);
  }
  bool is_at_height() { return top().role == Role::properties && is_z_field_; }

  /// That of the value which comes next.
  Role next_role() {
    const Role role = top().role;
    if (role == Role::coordinates || role == Role::ignored) return role;
    if (role == Role::properties) return Role::ignored;
    if (role == Role::crs) return key_ == "properties" ? Role::crs : Role::ignored;
    if (role != Role::object || key_ == "geometry") return Role::object;
    if (key_ == "features") return Role::features;
    if (key_ == "geometries") return Role::geometries;
    if (key_ == "coordinates") return Role::coordinates;
    if (key_ == "properties") return top().has_features ? Role::ignored : Role::properties;
    return key_ == "crs" && levels_.size() == 2 ? Role::crs : Role::ignored;
  }

  bool enter(Role role) {
    if (levels_.size() > max_json_depth) {
      refuse("{}: the JSON is nested more than {} deep", text_.place(), max_json_depth);
    }
    levels_.push_back({role, is_doubtful()});
    return true;
  }

  void name_system(const std::string& name) {
    if (!std::exchange(has_system_name_, true)) set_named_system(name, features_);
  }

  void add_item(double item) {
    // The old items and the doubled ones, or else these and the positions made of them.
    if (items_.size() == items_.capacity()) features_.check_room(6 * items_.size() * sizeof item);
    items_.push_back(item);
  }

  bool number(double value) {
    if (top().role == Role::coordinates) {
      add_item(value);
    } else if (top().role == Role::crs && key_ == "code") {
      name_system(fmt::format("EPSG:{}", value));
    } else if (is_at_height()) {
      features_.set_height(value);
    } else if (next_role() != Role::ignored) {
      other(fmt::format("{}", value));
    }
    return true;
  }

  /// For a value that has no place in a geometry.
  bool other(std::string_view text) {
    const Role role = next_role();
    const bool is_free = role == Role::ignored || role == Role::crs || role == Role::properties;
    if (!is_free && !is_doubtful()) refuse_value(text);
    return true;
  }

  [[noreturn]] void refuse_value(std::string_view text) {
    const Role role = next_role();
    std::string_view wanted = role == Role::object ? "an object" : "an array";
    if (top().role == Role::coordinates) wanted = "a number, without quotes";
    features_.refuse_feature(
        fmt::format("{}: found {} where GeoJSON has {}", text_.place(), excerpt(text), wanted));
  }

  void finish_object(const Level& object) {
    const auto is = [&](std::string_view type) { return is_word(object.type, type); };
    if (is("feature") || (is("featurecollection") && object.has_members)) return;
    if (!object.coordinates.empty() && !object.type.empty())
      return GeometryReader(object.type, object.coordinates, features_).read();
    if (object.is_doubtful) return;
    if (object.type.empty() || is("topology")) {
      features_.refuse_feature(
          fmt::format("{}: an object has no \"type\" of GeoJSON; add it, or if this is Esri JSON "
                      "or TopoJSON, {}",
                      text_.place(), features_.conversion()));
    } else if (!object.has_members) {
      features_.refuse_feature(
          fmt::format("{}: the type {} is wrong, or its coordinates are missing", text_.place(),
                      excerpt(object.type)));
    }
  }

  const JsonText& text_;
  FeatureCollector& features_;
  std::vector<Level> levels_{{Role::top}};
  std::string key_;
  std::vector<double> items_;
  std::size_t feature_count_ = 0;
  bool has_system_name_ = false;
  bool has_standard_case_ = false;
  /// These two are of the last key.
  bool is_key_doubtful_ = false;
  bool is_z_field_ = false;
};

}  // namespace

void read_geojson(std::string_view bytes, FeatureCollector& features) {
  JsonText text(bytes, features.call());
  GeoJsonEvents events(text, features);
  while (text.find_next_text()) {
    nlohmann::json::sax_parse(text.begin(), text.begin(), &events,
                              nlohmann::json::input_format_t::json, /*strict=*/false,
                              /*ignore_comments=*/true);
  }
  if (!events.has_system_name()) features.set_may_be_in_degrees();
}

}  // namespace naw::io
