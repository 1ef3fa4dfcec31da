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
#include "formats/crs/wkt.hpp"
#include "formats/input.hpp"
#include "formats/lines/readers.hpp"
#include "formats/text/decode.hpp"

namespace naw::io {
namespace {

/// Of the .shp and the .shx alike, and where it has the file's length.
constexpr std::size_t shp_header_bytes = 100, shp_length_at = 24;
/// Of a record's number and length in the .shp, and of its offset and length in the .shx.
constexpr std::size_t shp_entry_bytes = 8;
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

/// A file that belongs to the .shp. It has no bytes if it is missing.
class Sidecar {
 public:
  Sidecar(std::filesystem::path path, std::initializer_list<const char*> extensions,
          const Options& call) {
    for (const char* extension : extensions) {
      std::error_code ignored;
      if (!std::filesystem::is_regular_file(path.replace_extension(extension), ignored)) continue;
      const auto never_binary = [](std::string_view) { return std::uint64_t{0}; };
      naming_file(path.string(), [&] { input_.emplace(path, never_binary, call); });
      return;
    }
  }

  [[nodiscard]] std::string_view bytes() const { return input_ ? input_->bytes() : ""; }

 private:
  std::optional<Input> input_;
};

/// Makes a .shx whose records are all inside the .shp, and together no larger.
class ShapeIndex {
 public:
  ShapeIndex(std::string_view shp, LineCollector& lines)
      : shp_(shp), lines_(lines), index_(shp.substr(0, shp_header_bytes)) {}

  /// An editor may leave dead records in the .shp, so the file's own index counts if it has one.
  std::string from(std::string_view shx) && {
    if (shx.empty()) {
      walk();
    } else {
      follow(shx);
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

  void follow(std::string_view shx) {
    if (shx.size() < shp_header_bytes || shp_length(shx, shp_length_at) > shx.size()) {
      refuse("its .shx file is truncated; copy that again, or remove it");
    }
    for (std::size_t at = shp_header_bytes; at + shp_entry_bytes <= shx.size();
         at += shp_entry_bytes) {
      add(shp_length(shx, at), shp_length(shx, at + 4));
    }
  }

  /// Returns where the record ends.
  std::size_t add(std::size_t offset, std::size_t listed_length) {
    lines_.begin_feature((index_.size() - shp_header_bytes) / shp_entry_bytes);
    lines_.check_room(4 * index_.size());
    const std::size_t start = offset + shp_entry_bytes;
    const bool is_inside = offset >= shp_header_bytes && start <= shp_.size();
    const std::size_t length = is_inside ? std::min(listed_length, shp_length(shp_, start - 4)) : 0;
    total_ += shp_entry_bytes + length;
    if (!is_inside || start + length > shp_.size() || total_ > shp_.size()) {
      lines_.refuse_feature(
          "its record does not fit in the file, which is truncated or has another's .shx; copy "
          "them again");
    }
    index_.resize(index_.size() + shp_entry_bytes);
    put_shp_length(index_, index_.size() - 8, offset);
    put_shp_length(index_, index_.size() - 4, length);
    return start + length;
  }

  std::string_view shp_;
  LineCollector& lines_;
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

/// An editor deletes a feature by a mark on its row of the .dbf, and may leave its shape.
bool is_deleted_row(std::string_view dbf, std::size_t row) {
  constexpr std::size_t header_size_at = 8, row_size_at = 10;
  if (dbf.size() < row_size_at + 2) return false;
  const std::size_t at =
      load<std::uint16_t>(&dbf[header_size_at]) + row * load<std::uint16_t>(&dbf[row_size_at]);
  return at < dbf.size() && dbf[at] == '*';
}

std::vector<Row> part_of_shape(const SHPObject& shape, int part) {
  const bool has_z = shape.nSHPType == SHPT_ARCZ || shape.nSHPType == SHPT_POLYGONZ;
  const int end = part + 1 < shape.nParts ? shape.panPartStart[part + 1] : shape.nVertices;
  std::vector<Row> points;
  for (int v = shape.panPartStart[part]; v < std::min(end, shape.nVertices); ++v) {
    const bool is_known = has_z && shape.padfZ[v] >= least_shp_value;
    points.push_back({shape.padfX[v], shape.padfY[v],
                      is_known ? shape.padfZ[v] : std::numeric_limits<double>::quiet_NaN()});
  }
  return points;
}

void add_shape(const SHPObject* shape, LineCollector& lines) {
  constexpr std::string_view damaged = "its record is damaged; copy the file again";
  if (shape == nullptr) lines.refuse_feature(damaged);
  const auto is = [&](auto... types) { return ((shape->nSHPType == types) || ...); };
  if (is(SHPT_NULL)) return;
  if (is(SHPT_POINT, SHPT_POINTZ, SHPT_POINTM, SHPT_MULTIPOINT, SHPT_MULTIPOINTZ,
         SHPT_MULTIPOINTM)) {
    return lines.skip_points();
  }
  if (is(SHPT_MULTIPATCH)) {
    lines.refuse_feature("a multipatch cannot be read; " + lines.conversion("-nlt MULTIPOLYGONZ "));
  }
  const bool is_polygon = is(SHPT_POLYGON, SHPT_POLYGONZ, SHPT_POLYGONM);
  if (!is_polygon && !is(SHPT_ARC, SHPT_ARCZ, SHPT_ARCM)) lines.refuse_feature(damaged);
  if (shape->nVertices == 0) return;
  if (shape->nParts == 0 || shape->panPartStart[0] != 0) lines.refuse_feature(damaged);
  for (int part = 0; part < shape->nParts; ++part) {
    if (is_polygon) {
      lines.add_ring(part_of_shape(*shape, part));
    } else {
      lines.add_line(part_of_shape(*shape, part));
    }
  }
  lines.end_polygon();
}

void read_prj(std::string_view bytes, LineCollector& lines) {
  std::string storage;
  const std::string_view text = decode_text(bytes.substr(0, max_line_bytes), storage);
  if (parse_wkt(text)) {
    lines.set_system({.wkt = std::string(text)});
  } else if (!text.empty()) {
    lines.warn("its .prj file is not well-known text, and is ignored");
  }
}

}  // namespace

void read_shapefile_lines(std::string_view bytes, const std::filesystem::path& path,
                          LineCollector& lines) {
  if (bytes.size() < shp_header_bytes) refuse("truncated: it ends in its header; copy it again");
  if (bytes.size() > max_shp_bytes) refuse("it is larger than the 4 GiB that a shapefile can be");
  const Options& call = lines.call();
  const std::string index =
      ShapeIndex(bytes, lines).from(Sidecar(path, {".shx", ".SHX"}, call).bytes());
  const Shapes shapes(bytes, index);
  const Sidecar table(path, {".dbf", ".DBF"}, call);
  for (std::size_t at = shp_header_bytes; at < index.size(); at += shp_entry_bytes) {
    const std::size_t record = (at - shp_header_bytes) / shp_entry_bytes;
    if (is_deleted_row(table.bytes(), record)) continue;
    lines.begin_feature(record);
    // The record's bytes, shapelib's four numbers a vertex, and our growing three.
    constexpr std::size_t copies_of_record = 8;
    lines.check_room(2 * index.size() + copies_of_record * shp_length(index, at + 4));
    add_shape(shapes.read(record).get(), lines);
  }
  naming_file(std::filesystem::path(path).replace_extension(".prj"),
              [&] { read_prj(Sidecar(path, {".prj", ".PRJ"}, call).bytes(), lines); });
}

}  // namespace naw::io
