#include "formats/laz/scan.hpp"

#include "formats/laz/damage.hpp"
#include "formats/laz/layered.hpp"
#include "formats/laz/pointwise.hpp"
#include "formats/readers/las_records.hpp"
#include "formats/readers/sequel.hpp"

namespace naw::io::laz {
namespace {

/// Writers close a stream with two or three zero bytes.
constexpr std::size_t least_closing_zeros = 2, most_closing_zeros = 3;

/// A few more zeros come by chance. Many more are what a crash leaves in blocks never written.
bool is_closed(std::string_view stream) {
  constexpr std::size_t most_zeros = most_closing_zeros + 5;
  const std::size_t zeros = stream.size() - (stream.find_last_not_of('\0') + 1);
  return zeros >= least_closing_zeros && zeros <= most_zeros && zeros < stream.size();
}

[[noreturn]] void found_no_one_count() { damaged("its number of points cannot be told"); }

class Scanner {
 public:
  Scanner(const Layout& layout, const Scheme& scheme, const ChunkTable& table,
          Checkpoint checkpoint)
      : layout_(layout),
        scheme_(scheme),
        table_(table),
        checkpoint_(checkpoint),
        start_(first_chunk_start(layout)) {}

  [[nodiscard]] bool is_done() const {
    return ends_points(start_) || (rows_ == layout_.count && holds_no_points(start_));
  }

  /// Moves on to the end of `chunk`.
  void pass(const Chunk& chunk) {
    if (first_length_ == 0) first_length_ = chunk.length;
    number_ = chunk.number + 1;
    start_ = chunk.start + chunk.length;
    rows_ += chunk.rows;
  }

  /// Measures the next chunk, or refuses the file.
  Chunk measure() {
    checkpoint_();
    is_beyond_count_ = rows_ >= layout_.count;
    try {
      return scheme_.layered ? measure_layered() : measure_pointwise();
    } catch (const Damage& damage) {
      refuse_chunk(damage);
    }
  }

 private:
  [[nodiscard]] Chunk next(std::uint32_t rows, std::size_t length) const {
    return {number_, rows, start_, length};
  }

  /// Whether the file, its table or its extended records mark `offset` as the end of the points.
  [[nodiscard]] bool ends_points(std::size_t offset) const {
    return offset == layout_.file.size() || offset == table_.start ||
           starts_with_record(LasRecordKind::extended, layout_.file.substr(offset));
  }

  /// Whether padding or a misplaced table follows. That is enough where the header's count ends.
  [[nodiscard]] bool holds_no_points(std::size_t offset) const {
    const std::string_view rest = layout_.file.substr(offset);
    const std::size_t first_length = first_length_ > 0 ? first_length_ : offset - start_;
    return is_padding(rest) || starts_like_table(rest, scheme_, first_length);
  }

  [[nodiscard]] bool ends_closed(std::size_t length) const {
    return is_closed(layout_.file.substr(start_, length).substr(scheme_.record_size));
  }

  [[nodiscard]] bool is_closed_at_table(const Chunk& chunk) const {
    return chunk.rows > 0 && chunk.start + chunk.length == table_.start &&
           ends_closed(chunk.length);
  }

  [[nodiscard]] Chunk measure_layered() const {
    const LayeredChunk chunk = split_layers(scheme_, layout_.file.substr(start_));
    if (scheme_.chunk_rows) check_fixed_rows(scheme_, chunk.rows);
    return next(chunk.rows, chunk.length);
  }

  /// Whether the next chunk may be the last, if the header's count leaves it with this length.
  [[nodiscard]] bool ends_as_counted(std::size_t length) const {
    const std::size_t end = start_ + length;
    if (ends_points(end)) return true;
    if (!ends_closed(length) || !holds_no_points(end)) return false;
    // So few bytes may as well be the end of the stream.
    if (layout_.file.size() - end <= most_closing_zeros) found_no_one_count();
    return true;
  }

  /// Decodes until the chunk is full, or the points end.
  Chunk measure_pointwise() {
    constexpr std::uint32_t rows_a_checkpoint = 512;
    Chunk chunk = next(0, 0);
    // The numbers of points beyond the header's count with which the chunk would be the last.
    unsigned endings = 0;
    const auto goes_on = [&](std::size_t length) {
      if (endings > 0 && length > chunk.length) return false;
      // A count that is too high must not make points of the table's bytes.
      if (length > chunk.length && is_closed_at_table(chunk)) return false;
      chunk = next(chunk.rows + 1, length);
      if (chunk.rows % rows_a_checkpoint == 0) checkpoint_();
      const std::uint64_t rows = rows_ + chunk.rows;
      const bool is_full = chunk.rows == scheme_.chunk_rows;
      if (rows == layout_.count && (is_full || ends_as_counted(length))) return false;
      is_beyond_count_ = rows >= layout_.count;
      if (rows > layout_.count && ends_points(start_ + length)) ++endings;
      return !is_full && endings < 2;
    };
    try {
      walk_pointwise(scheme_, layout_.file.substr(start_), goes_on);
    } catch (const Damage&) {
      // It is no damage that nothing decodes after the last point.
      if (endings == 0) throw;
    }
    if (rows_ + chunk.rows > layout_.count && !table_.chunks && !ends_closed(chunk.length)) {
      damaged("its stream was not closed");
    }
    if (endings > 1) found_no_one_count();
    return chunk;
  }

  [[noreturn]] void refuse_chunk(const Damage& damage) const {
    const std::string cause = damage.placed(next(0, 0).place());
    if (!is_beyond_count_) refuse("{}", cause);
    const bool can_be_trimmed =
        rows_ > 0 && rows_ >= layout_.count && !table_.chunks && !table_.is_cut_off;
    const std::string way_out = fmt::format("; cut the file at that byte to read the {} before it",
                                            counted(rows_, "point"));
    refuse("the LAS header counts {}, but more follow, and {}{}", counted(layout_.count, "point"),
           cause, can_be_trimmed ? way_out : "");
  }

  const Layout& layout_;
  const Scheme& scheme_;
  const ChunkTable& table_;
  Checkpoint checkpoint_;
  /// The next chunk's number and place, and the rows before it.
  std::uint32_t number_ = 1;
  std::size_t start_;
  std::uint64_t rows_ = 0;
  /// The length of the first chunk; 0 until that has been passed.
  std::size_t first_length_ = 0;
  /// Whether the bytes being measured lie after all the points that the header counts.
  bool is_beyond_count_ = false;
};

[[noreturn]] void refuse_variable_chunks(const ChunkTable& table) {
  if (!table.damage.empty()) refuse("{}; chunks of varying size need it", table.damage);
  refuse("truncated: the LAZ chunk table is missing, and chunks of varying size need it");
}

}  // namespace

std::vector<Chunk> scan_chunks(const Layout& layout, const Scheme& scheme, const ChunkTable& table,
                               Checkpoint checkpoint) {
  std::vector<Chunk> chunks;
  for (Scanner scanner(layout, scheme, table, checkpoint); !scanner.is_done();) {
    if (!scheme.can_be_scanned()) refuse_variable_chunks(table);
    const Chunk chunk = scanner.measure();
    scanner.pass(chunk);
    if (chunk.rows > 0) chunks.push_back(chunk);
  }
  return chunks;
}

std::uint32_t count_last_chunk(const Layout& layout, const Scheme& scheme, const ChunkTable& table,
                               Checkpoint checkpoint) {
  const std::span<const Chunk> chunks = *table.chunks;
  // The walk ends where the last chunk does, though an empty one may lie between it and the table.
  Layout trimmed = layout;
  trimmed.file = layout.file.substr(0, chunks.back().start + chunks.back().length);
  Scanner scanner(trimmed, scheme, table, checkpoint);
  for (const Chunk& chunk : chunks.first(chunks.size() - 1)) scanner.pass(chunk);
  return scanner.measure().rows;
}

}  // namespace naw::io::laz
