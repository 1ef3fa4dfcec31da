// Shapefiles. shapelib decodes the records. It is given the .shp from memory, with an index that
// has been checked or rebuilt here, so it opens no file and believes no length.
#include <shapefil.h>
#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdio>
#include <cstring>
#include <limits>
#include <memory>
#include <optional>

#include "formats/bytes.hpp"
#include "formats/lines/dbase.hpp"
#include "formats/lines/features.hpp"
#include "formats/lines/rings.hpp"
#include "formats/sidecar.hpp"

namespace naw::io {
namespace {

/// Of the .shp and the .shx alike, and where it has the file's length.
constexpr std::size_t shp_header_bytes = 100, shp_length_at = 24;
/// Of a record's number and length in the .shp, and of its offset and length in the .shx.
constexpr std::size_t shp_entry_bytes = 8;
/// A null record holds only its type, which is 0.
constexpr std::string_view null_shape("\0\0\0\0", 4);
/// The format's own limit.
constexpr std::size_t max_shp_bytes = std::numeric_limits<std::uint32_t>::max();
/// Any number below this means "no data".
constexpr double least_shp_value = -1e38;

/// Lengths and offsets count 16-bit words.
std::size_t shp_length(std::string_view bytes, std::size_t at) {
  return 2 * std::size_t{load<std::uint32_t>(&bytes[at], std::endian::big)};
}

void put_shp_length(std::string& bytes, std::size_t at, std::size_t length) {
  std::reverse(&bytes[at], store(&bytes[at], static_cast<std::uint32_t>(length / 2)));
}

/// Makes a .shx whose records are all inside the .shp, and together no larger.
class ShapeIndex {
 public:
  ShapeIndex(std::string_view shp, FeatureCollector& features)
      : shp_(shp), features_(features), index_(shp.substr(0, shp_header_bytes)) {}

  /// An editor may leave dead records in the .shp, so the file's own index counts if it has one.
  std::string from(std::string_view shx, const DbaseTable& table) && {
    if (shx.empty()) {
      walk();
      compare_counts(table);
    } else {
      follow(shx, table);
    }
    put_shp_length(index_, shp_length_at, index_.size());
    return std::move(index_);
  }

 private:
  void walk() {
    const std::size_t promised = shp_length(shp_, shp_length_at);
    if (promised > shp_.size()) refuse_truncated(promised, "bytes", shp_.size());
    // Zeros after the promised end are padding, but anything else is more records.
    const std::size_t end = std::max(promised, shp_.find_last_not_of('\0') + 1);
    for (std::size_t at = shp_header_bytes; at < end;) at = add(at, max_shp_bytes);
  }

  [[nodiscard]] std::size_t count() const {
    return (index_.size() - shp_header_bytes) / shp_entry_bytes;
  }

  void compare_counts(const DbaseTable& table) {
    const std::size_t rows = table.row_count().value_or(count());
    if (rows == count()) return;
    features_.warn(fmt::format(
        "it has no .shx file, and holds {} where its .dbf has {}, so deleted features may be "
        "among them; copy the .shx too",
        counted(count(), "record"), counted(rows, "row")));
  }

  /// What follows the end that its header gives is padding, or left over from a longer index. But
  /// a writer that was cut short has never counted any record there.
  void follow(std::string_view shx, const DbaseTable& table) {
    if (shx.size() < shp_header_bytes || shp_length(shx, shp_length_at) > shx.size()) {
      refuse("its .shx file is truncated; copy that again, or remove it");
    }
    std::size_t end = shp_length(shx, shp_length_at);
    if (end <= shp_header_bytes && table.row_count() != 0U) end = shx.size();
    const std::size_t end_by_table =
        shp_header_bytes + table.row_count().value_or(0) * shp_entry_bytes;
    end = std::max(end, std::min(end_by_table, shx.size()));
    for (std::size_t at = shp_header_bytes; at + shp_entry_bytes <= end; at += shp_entry_bytes)
      add(shp_length(shx, at), shp_length(shx, at + 4));
  }

  /// Some programs give a null record the length of the shape that it stands for, and then write
  /// only its type. The next record's number, or the file's end, shows that.
  [[nodiscard]] std::size_t length_of_record(std::size_t start) const {
    const std::size_t stated = shp_length(shp_, start - 4), next = start + null_shape.size();
    if (stated <= null_shape.size() || !shp_.substr(start).starts_with(null_shape)) return stated;
    const bool is_bare = next + shp_entry_bytes > shp_.size() ||
                         shp_length(shp_, next) == shp_length(shp_, start - shp_entry_bytes) + 2;
    return is_bare ? null_shape.size() : stated;
  }

  /// Returns where the record ends.
  std::size_t add(std::size_t offset, std::size_t listed_length) {
    features_.begin_feature(count());
    features_.check_room(4 * index_.size());
    const std::size_t start = offset + shp_entry_bytes;
    const bool is_inside = offset >= shp_header_bytes && start <= shp_.size();
    std::size_t length = is_inside ? std::min(listed_length, length_of_record(start)) : 0;
    const std::size_t end = start + length;
    if (length > 0 && shp_.substr(start).starts_with(null_shape)) length = null_shape.size();
    total_ += shp_entry_bytes + length;
    if (!is_inside || start + length > shp_.size() || total_ > shp_.size()) {
      features_.refuse_feature(
          "its record does not fit in the file, which is truncated or has another's .shx; copy "
          "them again");
    }
    index_.resize(index_.size() + shp_entry_bytes);
    put_shp_length(index_, index_.size() - 8, offset);
    put_shp_length(index_, index_.size() - 4, length);
    return end;
  }

  std::string_view shp_;
  FeatureCollector& features_;
  std::string index_;
  std::size_t total_ = 0;
};

/// shapelib's handle on a .shp and a .shx in memory.
class Shapes {
 public:
  Shapes(std::string_view shp, std::string_view shx) : shp_{shp}, shx_{shx} {
    // Before version 1.6 the hooks get no context, so the name carries this object's address.
    const std::string name = fmt::format("{}.shp", std::bit_cast<std::uintptr_t>(this));
    SAHooks hooks = memory_hooks();
    handle_.reset(SHPOpenLL(name.c_str(), "rb", &hooks));
    if (!handle_) refuse("its header is damaged; copy it again");
  }
  Shapes(const Shapes&) = delete;
  Shapes& operator=(const Shapes&) = delete;

  /// Null if the record is damaged.
  [[nodiscard]] auto read(std::size_t record) const {
    return std::unique_ptr<SHPObject, void (*)(SHPObject*)>(
        SHPReadObject(handle_.get(), static_cast<int>(record)), SHPDestroyObject);
  }

 private:
  struct File {
    std::string_view bytes;
    std::size_t at = 0;
  };

  static File& file_of(SAFile file) { return *reinterpret_cast<File*>(file); }

  static SAHooks memory_hooks() {
    SAHooks hooks{};
    hooks.FOpen = [](const char* name, auto... /*mode and context*/) {
      std::uintptr_t address = 0;
      std::from_chars(name, name + std::strlen(name), address);
      Shapes& self = *std::bit_cast<Shapes*>(address);
      return reinterpret_cast<SAFile>(std::string_view(name).ends_with('x') ? &self.shx_
                                                                            : &self.shp_);
    };
    hooks.FRead = [](void* to, SAOffset size, SAOffset count, SAFile from) -> SAOffset {
      auto& [bytes, at] = file_of(from);
      if (size == 0 || count == 0 || at > bytes.size()) return 0;
      const std::size_t got = bytes.copy(static_cast<char*>(to), size * count, at);
      at += got;
      return got / size;
    };
    hooks.FSeek = [](SAFile file, SAOffset offset, int whence) -> SAOffset {
      auto& [bytes, at] = file_of(file);
      if (whence != SEEK_CUR) at = whence == SEEK_END ? bytes.size() : 0;
      at += offset;
      return 0;
    };
    hooks.FTell = [](SAFile file) -> SAOffset { return file_of(file).at; };
    hooks.FClose = [](SAFile) { return 0; };
    hooks.Error = [](const char*) {};
    return hooks;
  }

  File shp_, shx_;
  std::unique_ptr<SHPInfo, void (*)(SHPHandle)> handle_{nullptr, SHPClose};
};

Row vertex_of_shape(const SHPObject& shape, int v) {
  const int type = shape.nSHPType;
  const bool has_z =
      type == SHPT_POINTZ || type == SHPT_MULTIPOINTZ || type == SHPT_ARCZ || type == SHPT_POLYGONZ;
  const bool is_known = has_z && shape.padfZ[v] >= least_shp_value;
  return {shape.padfX[v], shape.padfY[v], is_known ? shape.padfZ[v] : skipped_row[2]};
}

std::vector<std::vector<Row>> parts_of_shape(const SHPObject& shape) {
  std::vector<std::vector<Row>> parts(static_cast<std::size_t>(shape.nParts));
  for (int part = 0; part < shape.nParts; ++part) {
    const int end = part + 1 < shape.nParts ? shape.panPartStart[part + 1] : shape.nVertices;
    for (int v = shape.panPartStart[part]; v < std::min(end, shape.nVertices); ++v)
      parts[static_cast<std::size_t>(part)].push_back(vertex_of_shape(shape, v));
  }
  return parts;
}

void add_shape(const SHPObject* shape, FeatureCollector& features) {
  constexpr std::string_view damaged = "its record is damaged; copy the file again";
  if (shape == nullptr) features.refuse_feature(damaged);
  const auto is = [&](auto... types) { return ((shape->nSHPType == types) || ...); };
  if (is(SHPT_NULL)) return;
  if (is(SHPT_POINT, SHPT_POINTZ, SHPT_POINTM, SHPT_MULTIPOINT, SHPT_MULTIPOINTZ,
         SHPT_MULTIPOINTM)) {
    for (int v = 0; v < shape->nVertices; ++v) features.add_point(vertex_of_shape(*shape, v));
    return;
  }
  if (is(SHPT_MULTIPATCH)) {
    features.refuse_feature("a multipatch cannot be read; " +
                            features.conversion("-nlt MULTIPOLYGONZ "));
  }
  const bool is_polygon = is(SHPT_POLYGON, SHPT_POLYGONZ, SHPT_POLYGONM);
  if (!is_polygon && !is(SHPT_ARC, SHPT_ARCZ, SHPT_ARCM)) features.refuse_feature(damaged);
  if (shape->nVertices == 0) return;
  if (shape->nParts == 0 || shape->panPartStart[0] != 0) features.refuse_feature(damaged);
  std::vector<std::vector<Row>> parts = parts_of_shape(*shape);
  if (is_polygon) return add_polygons(std::move(parts), features);
  for (std::vector<Row>& part : parts) features.add_line(std::move(part));
}

}  // namespace

void read_shapefile(std::string_view bytes, const std::filesystem::path& path,
                    FeatureCollector& features) {
  if (bytes.size() < shp_header_bytes) refuse("truncated: it ends in its header; copy it again");
  if (bytes.size() > max_shp_bytes) refuse("it is larger than the 4 GiB that a shapefile can be");
  const Options& call = features.call();
  const Sidecar dbf(path, "dbf", call);
  const DbaseTable table(dbf.bytes());
  const std::string index =
      ShapeIndex(bytes, features).from(Sidecar(path, "shx", call).bytes(), table);
  const Shapes shapes(bytes, index);
  std::optional<DbaseTable::Field> z_field;
  for (const DbaseTable::Field& field : table.fields()) {
    if (features.add_field(field.name) && !z_field) z_field = field;
  }
  for (std::size_t at = shp_header_bytes; at < index.size(); at += shp_entry_bytes) {
    const std::size_t record = (at - shp_header_bytes) / shp_entry_bytes;
    if (table.is_deleted(record)) continue;
    features.begin_feature(record);
    // The record's bytes, shapelib's four numbers a vertex, and our growing three.
    constexpr std::size_t copies_of_record = 8;
    features.check_room(2 * index.size() + copies_of_record * shp_length(index, at + 4));
    add_shape(shapes.read(record).get(), features);
    if (z_field) features.set_height(table.value(record, *z_field));
  }
  std::vector<std::string> warnings;
  if (auto system = system_beside(path, call, warnings)) features.set_system(std::move(*system));
  for (const std::string& cause : warnings) features.warn(cause);
}

}  // namespace naw::io
