#include "formats/laz/chunk_table.hpp"

#include "formats/bytes.hpp"
#include "formats/laz/corrector.hpp"
#include "formats/laz/damage.hpp"
#include "formats/laz/layered.hpp"

namespace naw::io::laz {
namespace {

/// Byte offsets in the chunk table.
namespace table_field {
constexpr std::size_t version = 0, entry_count = 4, entries = 8;
}

/// The coded part of a table, in which each entry corrects the one before.
class TableEntries {
 public:
  struct Entry {
    std::uint32_t rows = 0, length = 0;
  };

  TableEntries(std::string_view table, const Scheme& scheme)
      : in_(table.substr(table_field::entries)),
        has_rows_(!scheme.chunk_rows),
        latest_{.rows = scheme.chunk_rows.value_or(0)} {}

  Entry next() {
    constexpr unsigned rows_context = 0, length_context = 1;
    if (has_rows_) latest_.rows += corrector_.read(in_, rows_context).value;
    latest_.length += corrector_.read(in_, length_context).value;
    in_.check_not_overrun();
    return latest_;
  }

 private:
  RangeDecoder in_;
  Corrector<32, 2> corrector_;
  bool has_rows_;
  Entry latest_;
};

/// What is left of a table may be no more than its version, or a part of that.
bool has_version_zero(std::string_view table) {
  return table.substr(0, table_field::entry_count).find_first_not_of('\0') == table.npos;
}

/// Checks the table's header, and returns its number of entries.
std::uint32_t count_table_entries(std::string_view table) {
  if (table.size() < table_field::entries) damaged("it ends within its header");
  const auto version = load<std::uint32_t>(&table[table_field::version]);
  if (version != 0) damaged("its version is {}, not 0", version);
  return load<std::uint32_t>(&table[table_field::entry_count]);
}

/// Bytes that no entry covers may hold points. Where a scan cannot find out, too few for a chunk
/// are let pass.
void check_gap(std::size_t gap, const Scheme& scheme) {
  if (gap == 0 || (!scheme.can_be_scanned() && gap < scheme.least_chunk_length())) return;
  damaged("its chunks end {} before it", counted(gap, "byte"));
}

/// Since a chunk with points takes at least a record's bytes, the list cannot outgrow the file.
std::vector<Chunk> list_chunks(const Layout& layout, std::size_t table_start, const Scheme& scheme,
                               Checkpoint checkpoint) {
  constexpr unsigned entries_a_checkpoint = 4096;
  std::size_t end = first_chunk_start(layout);
  if (table_start < end) damaged("that is before the points");
  const std::string_view table = layout.file.substr(table_start);
  const std::uint32_t count = count_table_entries(table);
  if (count > table_start - end)
    damaged("it lists {} chunks in {} bytes", count, table_start - end);

  std::vector<Chunk> chunks;
  std::optional<TableEntries> entries;
  if (count > 0) entries.emplace(table, scheme);
  for (std::uint32_t passed = 0; passed < count; ++passed) {
    if (passed % entries_a_checkpoint == 0) checkpoint();
    const auto [rows, length] = entries->next();
    const std::uint32_t number = passed + 1;
    if (length > table_start - end) {
      damaged("chunk {}, of {} bytes, ends beyond the table's start", number, length);
    }
    // Some writers close a file of fixed chunks with an empty one.
    const bool may_be_empty = scheme.chunk_rows ? !chunks.empty() || count == 1 : rows == 0;
    const bool holds_a_point = length >= scheme.least_chunk_length();
    if (!holds_a_point && !may_be_empty) damaged("chunk {} has only {} bytes", number, length);
    if (holds_a_point && rows > 0) chunks.push_back({number, rows, end, length});
    end += length;
  }
  check_gap(table_start - end, scheme);
  return chunks;
}

/// Where the table and the LAS header disagree on the count, layered chunks tell which is wrong.
void check_listed_rows(const Layout& layout, const Scheme& scheme, std::span<const Chunk> chunks) {
  if (!scheme.layered || scheme.chunk_rows || total_rows(chunks) == layout.count) return;
  for (const Chunk& chunk : chunks) {
    const std::uint32_t stated = stated_rows(scheme, layout.file.substr(chunk.start));
    if (stated != chunk.rows) {
      damaged("it gives chunk {} {} points, and not {}", chunk.number, chunk.rows, stated);
    }
  }
}

/// An interrupted writer leaves the offset pointing at itself. One that cannot seek leaves all its
/// bits set, and puts the true offset at the end of the file if it gets that far.
ChunkTable locate_table(const Layout& layout) {
  constexpr std::uint64_t stated_at_end = ~std::uint64_t{0};
  const std::string_view file = layout.file;
  auto offset = load<std::uint64_t>(&file[layout.points_start]);
  if (offset == stated_at_end) {
    offset = load<std::uint64_t>(&file[file.size() - sizeof(offset)]);
  } else if (offset > file.size()) {
    return {.is_cut_off = true};
  }
  if (offset == layout.points_start || offset >= file.size()) return {};
  return {.start = offset};
}

}  // namespace

ChunkTable read_chunk_table(const Layout& layout, const Scheme& scheme, Checkpoint checkpoint) {
  ChunkTable table = locate_table(layout);
  if (!table.start) return table;
  try {
    std::vector<Chunk> chunks = list_chunks(layout, *table.start, scheme, checkpoint);
    check_listed_rows(layout, scheme, chunks);
    table.chunks = std::move(chunks);
  } catch (const Damage& damage) {
    table.damage = damage.placed(fmt::format("the LAZ chunk table at byte {}", *table.start));
  }
  return table;
}

bool is_stump_of_table(std::string_view bytes, const Scheme& scheme) {
  return bytes.size() < scheme.least_chunk_length() && has_version_zero(bytes);
}

bool starts_with_table(std::string_view bytes, const Scheme& scheme, std::size_t first_length) {
  // A scan asks this at every point, so the usual answer must not cost an exception.
  if (!has_version_zero(bytes)) return false;
  try {
    return first_length > 0 && count_table_entries(bytes) > 0 &&
           TableEntries(bytes, scheme).next().length == first_length;
  } catch (const Damage&) {
    return false;
  }
}

}  // namespace naw::io::laz
