#include "formats/laz/chunks.hpp"

#include <algorithm>
#include <optional>

#include "formats/bytes.hpp"
#include "formats/laz/corrector.hpp"
#include "formats/laz/damage.hpp"
#include "formats/laz/layered.hpp"
#include "formats/laz/pointwise.hpp"

namespace naw::io::laz {
namespace {

/// The points begin with the table's offset, and the chunks follow it.
constexpr std::size_t table_offset_size = sizeof(std::uint64_t);

/// Byte offsets in the chunk table.
namespace table_field {
constexpr std::size_t version = 0, entry_count = 4, entries = 8;
}

/// None if the writer was interrupted, or the file is cut off before the table.
std::optional<std::size_t> find_chunk_table(const Layout& layout) {
  constexpr std::uint64_t stated_at_end = ~std::uint64_t{0};
  const std::string_view file = layout.file;
  auto offset = load<std::uint64_t>(&file[layout.points_start]);
  if (offset == stated_at_end) offset = load<std::uint64_t>(&file[file.size() - table_offset_size]);
  if (offset == layout.points_start || offset >= file.size()) return {};
  if (offset < layout.points_start + table_offset_size) {
    refuse("the LAZ chunk table is said to be at byte {}, before the points", offset);
  }
  return offset;
}

[[noreturn]] void found_surplus_points() {
  damaged("there are more points than the LAS header counts");
}

/// Chunks end to end, from the first on.
class ChunkList {
 public:
  ChunkList(const Layout& layout, const Scheme& scheme)
      : rows_left_(layout.count),
        fixed_rows_(scheme.chunk_rows),
        end_(layout.points_start + table_offset_size) {}

  [[nodiscard]] std::uint64_t rows_left() const { return rows_left_; }
  [[nodiscard]] std::size_t end() const { return end_; }

  /// Only its place is known.
  [[nodiscard]] Chunk next() const { return {passed_ + 1, 0, end_, 0}; }

  /// The rows of the next chunk, if chunks have a fixed size.
  [[nodiscard]] std::uint32_t due_rows() const {
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(*fixed_rows_, rows_left_));
  }

  void add(std::uint32_t rows, std::size_t length) {
    if (rows > rows_left_) found_surplus_points();
    ++passed_;
    if (rows > 0) chunks_.push_back({passed_, rows, end_, length});
    rows_left_ -= rows;
    end_ += length;
  }

  std::vector<Chunk> release() { return std::move(chunks_); }

 private:
  std::vector<Chunk> chunks_;
  std::uint64_t rows_left_;
  std::optional<std::uint32_t> fixed_rows_;
  std::size_t end_;
  std::uint32_t passed_ = 0;
};

/// Checks the table's header, and returns its number of entries.
std::uint32_t count_table_entries(std::string_view table, std::size_t chunk_bytes) {
  if (table.size() < table_field::entries) damaged("it ends within its header");
  const auto version = load<std::uint32_t>(&table[table_field::version]);
  const auto entries = load<std::uint32_t>(&table[table_field::entry_count]);
  if (version != 0) damaged("its version is {}, not 0", version);
  if (entries > chunk_bytes) damaged("it lists {} chunks in {} bytes", entries, chunk_bytes);
  return entries;
}

/// Each entry corrects the one before. Since a chunk with points takes at least a record's bytes,
/// the list cannot outgrow the file.
void read_chunk_table(std::string_view file, std::size_t table_start, const Scheme& scheme,
                      Checkpoint checkpoint, ChunkList& list) {
  constexpr unsigned rows_context = 0, length_context = 1, entries_a_checkpoint = 4096;
  const std::string_view table = file.substr(table_start);
  const std::uint32_t entries = count_table_entries(table, table_start - list.end());
  if (entries == 0) return;
  RangeDecoder in(table.substr(table_field::entries));
  Corrector<32, 2> corrector;
  std::uint32_t rows = 0, length = 0;
  for (std::uint32_t entry = 0; entry < entries; ++entry) {
    if (entry % entries_a_checkpoint == 0) checkpoint();
    rows = scheme.chunk_rows ? list.due_rows() : rows + corrector.read(in, rows_context).value;
    length += corrector.read(in, length_context).value;
    if (length > table_start - list.end()) {
      damaged("chunk {}, of {} bytes, ends beyond the table's start", entry + 1, length);
    }
    const bool holds_a_point = length >= scheme.record_size;
    if (rows > 0 && !holds_a_point) damaged("chunk {} has only {} bytes", entry + 1, length);
    if (scheme.chunk_rows && rows == 0 && holds_a_point) found_surplus_points();
    list.add(rows, length);
  }
  in.check_not_overrun();
}

/// A layered chunk states its length. A pointwise one must be decoded to find it.
void scan_chunk(std::string_view rest, const Scheme& scheme, Checkpoint checkpoint,
                ChunkList& list) {
  if (scheme.layered) {
    const LayeredChunk chunk = split_layers(scheme, rest);
    if (scheme.chunk_rows) check_rows(chunk, list.due_rows());
    list.add(chunk.rows, chunk.length);
    return;
  }
  const auto discard = [&](std::uint64_t, std::span<const Point>) { checkpoint(); };
  Batches out(0, discard);
  list.add(list.due_rows(), decode_pointwise(scheme, rest, list.due_rows(), out));
}

void scan_chunks(std::string_view file, const Scheme& scheme, Checkpoint checkpoint,
                 ChunkList& list) {
  if (!scheme.layered && !scheme.chunk_rows) {
    refuse("truncated: the LAZ chunk table is missing, and chunks of varying size need it");
  }
  while (list.rows_left() > 0 && list.end() < file.size()) {
    checkpoint();
    naming_place([chunk = list.next()] { return chunk.place(); },
                 [&] { scan_chunk(file.substr(list.end()), scheme, checkpoint, list); });
  }
}

}  // namespace

std::string Chunk::place() const { return fmt::format("LAZ chunk {} at byte {}", number, start); }

std::vector<Chunk> find_chunks(const Layout& layout, const Scheme& scheme, Checkpoint checkpoint) {
  if (layout.count == 0) return {};
  ChunkList list(layout, scheme);
  if (list.end() > layout.file.size()) refuse_truncated(layout.count, "points", 0);
  const std::optional<std::size_t> table = find_chunk_table(layout);
  if (table) {
    naming_place([&] { return fmt::format("the LAZ chunk table at byte {}", *table); },
                 [&] { read_chunk_table(layout.file, *table, scheme, checkpoint, list); });
  } else {
    scan_chunks(layout.file, scheme, checkpoint, list);
  }
  if (list.rows_left() > 0)
    refuse_truncated(layout.count, "points", layout.count - list.rows_left());
  return list.release();
}

}  // namespace naw::io::laz
