#include "formats/laz/chunks.hpp"

#include <algorithm>
#include <optional>

#include "formats/laz/chunk_table.hpp"
#include "formats/laz/damage.hpp"
#include "formats/laz/layered.hpp"
#include "formats/laz/scan.hpp"
#include "formats/readers/las_records.hpp"
#include "formats/readers/sequel.hpp"

namespace naw::io::laz {
namespace {

/// A file of no points needs nothing where they would start, not even the table's offset.
bool has_no_chunks(const Layout& layout) {
  if (layout.file.size() < first_chunk_start(layout)) return true;
  return layout.count == 0 &&
         starts_with_record(LasRecordKind::extended, layout.file.substr(layout.points_start));
}

/// The rows of the last chunk that a sound table lists. None if only decoding it can tell.
std::optional<std::uint32_t> rows_of_last(const Layout& layout, const Scheme& scheme,
                                          std::span<const Chunk> chunks) {
  const Chunk& last = chunks.back();
  if (!scheme.chunk_rows) return last.rows;
  if (scheme.layered) {
    const std::uint32_t rows = stated_rows(scheme, layout.file.substr(last.start));
    naming_place([&] { return last.place(); }, [&] { check_fixed_rows(scheme, rows); });
    return rows;
  }
  const std::uint64_t before = total_rows(chunks) - last.rows;
  if (layout.count >= before + last.rows) return last.rows;
  if (layout.count <= before || layout.count_by_return > layout.count) return {};
  return static_cast<std::uint32_t>(layout.count - before);
}

std::vector<Chunk> listed_chunks(const Layout& layout, const Scheme& scheme,
                                 const ChunkTable& table, Checkpoint checkpoint) {
  std::vector<Chunk> chunks = *table.chunks;
  if (chunks.empty()) return chunks;
  const std::optional<std::uint32_t> rows = rows_of_last(layout, scheme, chunks);
  chunks.back().rows = rows ? *rows : count_last_chunk(layout, scheme, table, checkpoint);
  return chunks;
}

/// Judges `rows` points where the header counts fewer, and returns the cause of a warning.
std::string judge_low_count(const Layout& layout, const ChunkTable& table, std::uint64_t rows) {
  const std::string counts = "the LAS header counts " + counted(layout.count, "point");
  if (table.is_cut_off) {
    refuse("truncated: {}, but more follow, and the file ends before its LAZ chunk table", counts);
  }
  return fmt::format("{}, but the file holds {}, and all are read{}", counts, rows,
                     table.chunks ? "" : "; if its writer was interrupted, more are missing");
}

/// Where a scan finds no points, there must be no room for any.
void check_emptiness(const Layout& layout, const Scheme& scheme) {
  const std::size_t start = first_chunk_start(layout);
  const std::string_view rest = layout.file.substr(start);
  if (rest.size() < scheme.least_chunk_length() || !is_padding(rest)) return;
  refuse(
      "the LAS header counts 0 points, but the {} bytes from byte {}, where points would be, are "
      "blank; copy it again",
      rest.size(), start);
}

}  // namespace

FoundChunks find_chunks(const Layout& layout, const Scheme& scheme, Checkpoint checkpoint) {
  if (has_no_chunks(layout)) {
    if (layout.count > 0) refuse_truncated(layout.count, "points", 0);
    return {};
  }
  const ChunkTable table = read_chunk_table(layout, scheme, checkpoint);
  FoundChunks found{table.chunks ? listed_chunks(layout, scheme, table, checkpoint)
                                 : scan_chunks(layout, scheme, table, checkpoint)};
  found.rows = total_rows(found.chunks);
  if (found.rows < layout.count) refuse_truncated(layout.count, "points", found.rows);
  if (found.rows == 0 && !table.chunks) check_emptiness(layout, scheme);
  if (found.rows > layout.count) {
    found.warnings.push_back(judge_low_count(layout, table, found.rows));
  }
  // A file of no points may lose its table without harm, if that lay where the points would start.
  const bool is_plainly_empty = found.rows == 0 && table.start <= first_chunk_start(layout);
  if (!table.damage.empty() && !is_plainly_empty) {
    found.warnings.push_back(table.damage + "; the points were found without it");
  }
  return found;
}

bool table_confirms_count(const Layout& layout, const Scheme& scheme) {
  if (has_no_chunks(layout)) return layout.count == 0;
  const ChunkTable table = read_chunk_table(layout, scheme, [] {});
  if (!table.chunks) return false;
  const std::span<const Chunk> chunks = *table.chunks;
  if (chunks.empty()) return layout.count == 0;
  const std::optional<std::uint32_t> last = rows_of_last(layout, scheme, chunks);
  return last && total_rows(chunks) - chunks.back().rows + *last == layout.count;
}

}  // namespace naw::io::laz
