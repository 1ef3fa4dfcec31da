// The keys of a LAS file are often untidy, so each is checked and set anew, never copied in bulk.
// libgeotiff could lay them out, but it links PROJ, whose loading takes longer than most commands.
#include "io/writers/geo_keys.hpp"

#include <map>

#include "io/fault.hpp"

namespace naw::io {
namespace {

enum GeoKeyId : std::uint16_t {
  model_type_key = 1024,
  raster_type_key = 1025,
  geographic_system_key = 2048,
  projected_system_key = 3072,
  projected_citation_key = 3073
};
constexpr std::uint16_t projected_model = 1, geographic_model = 2, user_defined_model = 32767;
constexpr std::uint16_t pixel_is_area = 1;

/// More than the standard defines, and few enough for the fixed tables of readers.
constexpr std::size_t most_geo_keys = 64;
/// The longest list is a datum shift.
constexpr std::size_t most_key_doubles = 7;
/// GeoTIFF has no key for well-known text. GDAL and ArcGIS look for it in a citation, after this.
constexpr std::string_view wkt_citation = "ESRI PE String = ";
/// GDAL reads no more of a citation.
constexpr std::size_t longest_citation = 2399;

struct GeoKey {
  /// The tag that holds the value, or 0 if `value` is the value and not an offset.
  std::uint16_t tag;
  std::uint16_t count;
  std::uint16_t value;
};

using GeoKeys = std::map<std::uint16_t, GeoKey>;

/// The directory is a header and then the keys, of four numbers each. Key 0 is padding.
GeoKeys keys_of(std::span<const std::uint16_t> directory) {
  GeoKeys keys;
  for (std::size_t k = 1; 4 * k + 4 <= directory.size() && k <= directory[3]; ++k) {
    const auto entry = directory.subspan(4 * k, 4);
    if (entry[0] != 0) keys.emplace(entry[0], GeoKey{entry[1], entry[2], entry[3]});
  }
  return keys;
}

class KeyWriter {
 public:
  void set(std::uint16_t id, std::uint16_t value) { keys_[id] = {0, 1, value}; }

  /// False if offsets of 16 bits cannot reach so far.
  bool set(std::uint16_t id, std::string_view text) {
    std::string& all = system_.geo_ascii;
    text = text.substr(0, text.find('\0'));
    if (all.size() + text.size() >= UINT16_MAX) return false;
    keys_[id] = {geo_ascii_tag, narrow(text.size() + 1), narrow(all.size())};
    all.append(text).push_back('|');
    return true;
  }

  /// False if the key is malformed.
  bool copy(std::uint16_t id, const GeoKey& key, const CoordinateSystem& from) {
    if (key.tag == 0) return set(id, key.value), true;
    if (key.tag == geo_ascii_tag && key.value <= from.geo_ascii.size()) {
      const auto text = std::string_view(from.geo_ascii).substr(key.value, key.count);
      const std::string_view padding("|\0", 2);
      return set(id, text.substr(0, text.find_last_not_of(padding) + 1));
    }
    if (key.tag != geo_doubles_tag || key.count == 0 || key.count > most_key_doubles ||
        std::size_t{key.value} + key.count > from.geo_doubles.size()) {
      return false;
    }
    std::vector<double>& all = system_.geo_doubles;
    keys_[id] = {geo_doubles_tag, key.count, narrow(all.size())};
    const double* const values = &from.geo_doubles[key.value];
    all.insert(all.end(), values, values + key.count);
    return true;
  }

  CoordinateSystem finish() && {
    system_.geo_keys = {1, 1, 0, narrow(keys_.size())};  // the directory's version, and GeoTIFF 1.0
    for (const auto& [id, key] : keys_) {
      system_.geo_keys.insert(system_.geo_keys.end(), {id, key.tag, key.count, key.value});
    }
    return std::move(system_);
  }

 private:
  static std::uint16_t narrow(std::size_t value) { return static_cast<std::uint16_t>(value); }

  GeoKeys keys_;
  CoordinateSystem system_;
};

bool names_a_system(const GeoKeys& keys) {
  return keys.contains(projected_system_key) || keys.contains(geographic_system_key);
}

void copy_keys(KeyWriter& writer, GeoKeys keys, const CoordinateSystem& system, Output& out) {
  if (keys.size() > most_geo_keys) {
    return out.warn(fmt::format("a coordinate system of {} keys is left out", keys.size()));
  }
  keys.erase(raster_type_key);
  if (!keys.contains(model_type_key) && names_a_system(keys)) {
    writer.set(model_type_key,
               keys.contains(projected_system_key) ? projected_model : geographic_model);
  }
  for (const auto& [id, key] : keys) {
    if (writer.copy(id, key, system)) continue;
    out.warn(fmt::format("the coordinate system's key {} is malformed, and is left out", id));
  }
}

void cite_wkt(KeyWriter& writer, const std::string& wkt, Output& out) {
  const std::string citation = std::string(wkt_citation) + wkt;
  if (citation.size() > longest_citation) {
    return out.warn(fmt::format("a coordinate system of {} characters is left out", wkt.size()));
  }
  writer.set(model_type_key, user_defined_model);
  writer.set(projected_citation_key, citation);
}

}  // namespace

CoordinateSystem as_geo_keys(const CoordinateSystem& system, Output& out) {
  const GeoKeys keys = keys_of(system.geo_keys);
  // Some programs fill the record with a placeholder, such as a pair of quotes.
  const bool has_wkt = system.wkt.find('[') != std::string::npos;
  // Given any key at all, GDAL makes up a local system.
  if (keys.empty() && !has_wkt) return {};
  KeyWriter writer;
  if (names_a_system(keys) || !has_wkt) {
    copy_keys(writer, keys, system, out);
  } else {
    cite_wkt(writer, system.wkt, out);
  }
  writer.set(raster_type_key, pixel_is_area);
  return std::move(writer).finish();
}

}  // namespace naw::io
