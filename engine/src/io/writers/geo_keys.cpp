// The keys of a LAS file are often untidy, so each is checked and set anew, never copied in bulk.
#include "io/writers/geo_keys.hpp"

#include <geotiffio.h>
#include <xtiffio.h>
#include <map>
#include <memory>

#include "io/fault.hpp"

namespace naw::io {
namespace {

/// More than the standard defines, and few enough for libgeotiff's fixed tables.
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

bool set_short_key(GTIF* file, geokey_t id, int value) {
  return GTIFKeySet(file, id, TYPE_SHORT, 1, value) != 0;
}

bool set_text_key(GTIF* file, geokey_t id, const std::string& text) {
  return GTIFKeySet(file, id, TYPE_ASCII, 0, text.c_str()) != 0;
}

/// False if the key is malformed.
bool copy_key(GTIF* file, geokey_t id, const GeoKey& key, const CoordinateSystem& system) {
  if (key.tag == 0) return set_short_key(file, id, key.value);
  if (key.tag == TIFFTAG_GEOASCIIPARAMS && key.value <= system.geo_ascii.size()) {
    const std::string text = system.geo_ascii.substr(key.value, key.count);
    const std::string_view padding("|\0", 2);
    return set_text_key(file, id, text.substr(0, text.find_last_not_of(padding) + 1));
  }
  if (key.tag != TIFFTAG_GEODOUBLEPARAMS || key.count == 0 || key.count > most_key_doubles ||
      std::size_t{key.value} + key.count > system.geo_doubles.size()) {
    return false;
  }
  const double* values = &system.geo_doubles[key.value];
  return (key.count == 1 ? GTIFKeySet(file, id, TYPE_DOUBLE, 1, *values)
                         : GTIFKeySet(file, id, TYPE_DOUBLE, key.count, values)) != 0;
}

bool names_a_system(const GeoKeys& keys) {
  return keys.contains(ProjectedCSTypeGeoKey) || keys.contains(GeographicTypeGeoKey);
}

void copy_keys(GTIF* file, GeoKeys keys, const CoordinateSystem& system, Output& out) {
  if (keys.size() > most_geo_keys) {
    return out.warn(fmt::format("a coordinate system of {} keys is left out", keys.size()));
  }
  keys.erase(GTRasterTypeGeoKey);
  if (!keys.contains(GTModelTypeGeoKey) && names_a_system(keys)) {
    set_short_key(file, GTModelTypeGeoKey,
                  keys.contains(ProjectedCSTypeGeoKey) ? ModelTypeProjected : ModelTypeGeographic);
  }
  for (const auto& [id, key] : keys) {
    if (copy_key(file, static_cast<geokey_t>(id), key, system)) continue;
    out.warn(fmt::format("the coordinate system's key {} is malformed, and is left out", id));
  }
}

void cite_wkt(GTIF* file, const std::string& wkt, Output& out) {
  const std::string citation = std::string(wkt_citation) + wkt;
  if (citation.size() > longest_citation) {
    return out.warn(fmt::format("a coordinate system of {} characters is left out", wkt.size()));
  }
  set_short_key(file, GTModelTypeGeoKey, KvUserDefined);
  set_text_key(file, PCSCitationGeoKey, citation);
}

}  // namespace

void put_geo_keys(TIFF* tiff, const CoordinateSystem& system, Output& out) {
  const GeoKeys keys = keys_of(system.geo_keys);
  // Some programs fill the record with a placeholder, such as a pair of quotes.
  const bool has_wkt = system.wkt.find('[') != std::string::npos;
  // Given any key at all, GDAL makes up a local system.
  if (keys.empty() && !has_wkt) return;
  const std::unique_ptr<GTIF, void (*)(GTIF*)> file(GTIFNew(tiff), GTIFFree);
  if (!file) throw std::bad_alloc();
  if (names_a_system(keys) || !has_wkt) {
    copy_keys(file.get(), keys, system, out);
  } else {
    cite_wkt(file.get(), system.wkt, out);
  }
  set_short_key(file.get(), GTRasterTypeGeoKey, RasterPixelIsArea);
  if (GTIFWriteKeys(file.get()) == 0) refuse("cannot record the coordinate system");
}

}  // namespace naw::io
