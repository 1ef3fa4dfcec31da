// The keys of a LAS file are often untidy, so each is checked and set anew, never copied in bulk.
// libgeotiff could lay them out, but it links PROJ, whose loading takes longer than most commands.
#include "formats/writers/geo_keys.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "formats/crs/definition.hpp"
#include "formats/fault.hpp"

namespace naw::io {
namespace {

constexpr std::uint16_t pixel_is_area = 1;

/// More than the standard defines, and few enough for the fixed tables of readers.
constexpr std::size_t most_geo_keys = 64;
/// The longest list is a datum shift.
constexpr std::size_t most_key_doubles = 7;
/// GDAL reads no more of a citation.
constexpr std::size_t longest_citation = 2399;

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
  bool copy(std::uint16_t id, const GeoKeys& from) {
    if (const GeoKey& key = from.all().at(id); key.tag == 0) return set(id, key.value), true;
    if (const auto text = from.text(id)) return set(id, *text);
    const std::span<const double> values = from.numbers(id);
    if (values.empty() || values.size() > most_key_doubles) return false;
    std::vector<double>& all = system_.geo_doubles;
    keys_[id] = {geo_doubles_tag, narrow(values.size()), narrow(all.size())};
    all.insert(all.end(), values.begin(), values.end());
    return true;
  }

  void set_code(std::uint16_t id, unsigned code) {
    set(id, code == 0 ? user_defined : narrow(code));
  }
  void erase(std::uint16_t id) { keys_.erase(id); }

  /// GDAL shows a vertical system only in GeoTIFF 1.1, and there makes one up from a unit alone.
  void declare_vertical() { minor_revision_ = 1; }

  CoordinateSystem finish() && {
    set(raster_type_key, pixel_is_area);
    // After the directory's own version comes GeoTIFF's.
    system_.geo_keys = {1, 1, minor_revision_, narrow(keys_.size())};
    for (const auto& [id, key] : keys_) {
      system_.geo_keys.insert(system_.geo_keys.end(), {id, key.tag, key.count, key.value});
    }
    return std::move(system_);
  }

 private:
  static std::uint16_t narrow(std::size_t value) { return static_cast<std::uint16_t>(value); }

  std::map<std::uint16_t, GeoKey> keys_;
  std::uint16_t minor_revision_ = 0;
  CoordinateSystem system_;
};

void put_horizontal_code(KeyWriter& writer, const SystemMeaning& system) {
  const bool is_projected = system.kind == SystemKind::projected;
  if (!is_projected && system.kind != SystemKind::geographic) return;
  writer.set(model_type_key, is_projected ? projected_model : geographic_model);
  if (system.code == 0) return;
  writer.erase(projected_system_key);
  writer.set_code(is_projected ? projected_system_key : geographic_system_key, system.code);
}

void put_vertical_code(KeyWriter& writer, const SystemMeaning& system) {
  if (system.vertical_code == 0 && system.vertical_datum_code == 0) return;
  writer.declare_vertical();
  writer.set_code(vertical_system_key, system.vertical_code);
  if (system.vertical_code == 0) writer.set_code(vertical_datum_key, system.vertical_datum_code);
}

void copy_keys(KeyWriter& writer, const GeoKeys& keys, const SystemMeaning& system, Output& out) {
  if (keys.all().size() > most_geo_keys) {
    out.warn(fmt::format("a coordinate system of {} keys is left out", keys.all().size()));
    return;
  }
  for (const auto& [id, key] : keys.all()) {
    if (id == raster_type_key || writer.copy(id, keys)) continue;
    out.warn(fmt::format("the coordinate system's key {} is malformed, and is left out", id));
  }
  if (system.is_defined || !keys.has(model_type_key)) put_horizontal_code(writer, system);
  if (!is_old_vertical_code(keys.code(vertical_system_key))) put_vertical_code(writer, system);
}

/// False if it is too long.
bool cite_wkt(KeyWriter& writer, const Wkt& wkt) {
  std::string citation = std::string(wkt_citation) + without_remarks(wkt).text();
  if (!wkt || citation.size() > longest_citation) return false;
  // To readers, a bar ends the citation.
  std::ranges::replace(citation, '|', '/');
  writer.set(model_type_key, user_defined);
  writer.set(projected_citation_key, citation);
  if (vertical_part(wkt)) writer.declare_vertical();
  return true;
}

/// False unless codes say it all.
bool put_codes(KeyWriter& writer, const SystemMeaning& system) {
  if (system.code == 0 || system.kind == SystemKind::other) return false;
  if (system.has_vertical() && system.vertical_code == 0) return false;
  put_horizontal_code(writer, system);
  put_vertical_code(writer, system);
  return true;
}

/// Every reader knows codes, and few know version 2. But text of version 1 is often edited and
/// keeps its code, so there the text comes first. False if nothing fits.
bool put_wkt(KeyWriter& writer, const SystemMeaning& system, const CoordinateSystem& record,
             Output& out) {
  const bool trusts_codes =
      system.wkt.is({"PROJCRS", "GEOGCRS", "COMPOUNDCRS"}) && !system.wkt.find({"BOUNDCRS"});
  if (trusts_codes && put_codes(writer, system)) return true;
  if (cite_wkt(writer, system.wkt) || cite_wkt(writer, wkt1_of(record)) ||
      put_codes(writer, checked_meaning_of(record)))
    return true;
  if (!system.has_vertical() || !cite_wkt(writer, horizontal_part(system.wkt))) return false;
  out.warn("the vertical system is too long for a GeoTIFF, and is left out");
  return true;
}

/// Keys are copied without a look at the registry, unless they may have one of two common faults: a
/// geographic system's code in the key for a projected one, or heights in another unit than their
/// code's.
SystemMeaning meaning_to_write(const CoordinateSystem& record, const Grid& grid) {
  SystemMeaning system = meaning_of(record);
  const bool may_be_degrees = std::abs(grid.west) <= 360 && std::abs(grid.north) <= 90;
  const bool is_doubtful = (may_be_degrees && system.kind == SystemKind::projected) ||
                           system.vertical_datum_code != 0 ||
                           (system.vertical_code != 0 && system.z_unit > 0);
  return !system.wkt && is_doubtful ? checked_meaning_of(record) : system;
}

}  // namespace

CoordinateSystem as_geo_keys(const CoordinateSystem& record, const Grid& grid, Output& out) {
  const SystemMeaning system = meaning_to_write(record, grid);
  const GeoKeys keys(record);
  KeyWriter writer;
  if (system.wkt) {
    if (put_wkt(writer, system, record, out)) return std::move(writer).finish();
    out.warn(fmt::format("a coordinate system of {} characters is left out", record.wkt.size()));
    return {};
  }
  if (!system.is_defined && has_malformed_wkt(record)) {
    out.warn("the coordinate system's text is malformed, and is left out");
  }
  // Given any key at all, GDAL makes up a local system.
  if (keys.all().empty()) return {};
  copy_keys(writer, keys, system, out);
  return std::move(writer).finish();
}

}  // namespace naw::io
