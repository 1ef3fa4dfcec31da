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

std::size_t trailing_zeros(std::string_view bytes) {
  return bytes.size() - (bytes.find_last_not_of('\0') + 1);
}

/// A few more zeros come by chance. Many more are what a crash leaves in blocks never written.
bool is_closed(std::string_view stream) {
  constexpr std::size_t most_zeros = most_closing_zeros + 5;
  const std::size_t zeros = trailing_zeros(stream);
  return zeros >= least_closing_zeros && zeros <= most_zeros && zeros < stream.size();
}

/// Whether a stream with this RangeDecoder::slack() reads the same, whatever its last zeros were.
bool is_free_of_last_zeros(std::string_view stream, std::uint32_t slack) {
  const std::size_t zeros = trailing_zeros(stream);
  return zeros <= most_closing_zeros && (1U << 8 * zeros) - 1 <= slack;
}

[[noreturn]] void found_lost_end() { damaged("it ends in zeros that may stand for lost bytes"); }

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

  [[nodiscard]] bool is_done() const { return is_last(next(0, 0)); }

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
  /// How the stream of a pointwise chunk stands after its last point.
  struct LastPoint {
    bool takes_bytes = true;
    std::uint32_t slack = 0;
  };

  [[nodiscard]] Chunk next(std::uint32_t rows, std::size_t length) const {
    return {number_, rows, start_, length};
  }

  [[nodiscard]] bool is_last(const Chunk& chunk) const {
    const std::size_t end = chunk.start + chunk.length;
    return ends_points(end) || (rows_ + chunk.rows == layout_.count && holds_no_points(end));
  }

  /// Whether the file says that its table is at `offset`, or the table is seen to be there.
  [[nodiscard]] bool is_table_at(std::size_t offset) const {
    const std::size_t first_length = first_length_ > 0 ? first_length_ : offset - start_;
    return offset == table_.start ||
           starts_with_table(layout_.file.substr(offset), scheme_, first_length);
  }

  /// Whether the file, its table or its extended records mark `offset` as the end of the points.
  [[nodiscard]] bool ends_points(std::size_t offset) const {
    return offset == layout_.file.size() || is_table_at(offset) ||
           starts_with_record(LasRecordKind::extended, layout_.file.substr(offset));
  }

  /// Whether padding or a table's stump follows. That is enough where the header's count ends.
  [[nodiscard]] bool holds_no_points(std::size_t offset) const {
    const std::string_view rest = layout_.file.substr(offset);
    return is_padding(rest) || is_stump_of_table(rest, scheme_);
  }

  /// Whether `chunk` is the last, and more zeros follow it than a table starts with.
  [[nodiscard]] bool runs_into_zeros(const Chunk& chunk) const {
    constexpr std::size_t table_header_size = 8;
    const std::size_t end = chunk.start + chunk.length;
    const std::string_view after = layout_.file.substr(end, table_header_size + 1);
    if (after.empty() || trailing_zeros(after) < after.size()) return false;
    return (after.size() > table_header_size || end != table_.start) && is_last(chunk);
  }

  /// The stream of the next chunk, if that is pointwise and has this length.
  [[nodiscard]] std::string_view stream(std::size_t length) const {
    return layout_.file.substr(start_, length).substr(scheme_.record_size);
  }

  [[nodiscard]] bool ends_closed(std::size_t length) const { return is_closed(stream(length)); }

  [[nodiscard]] bool is_closed_at_table(const Chunk& chunk) const {
    return chunk.rows > 0 && is_table_at(chunk.start + chunk.length) && ends_closed(chunk.length);
  }

  [[nodiscard]] Chunk measure_layered() const {
    const LayeredChunk layers = split_layers(scheme_, layout_.file.substr(start_));
    if (scheme_.chunk_rows) check_fixed_rows(scheme_, layers.rows);
    const Chunk chunk = next(layers.rows, layers.length);
    const std::size_t zeros = trailing_zeros(layout_.file.substr(start_, chunk.length));
    if (zeros == chunk.length) damaged("it is all zeros");
    if (runs_into_zeros(chunk)) check_layers_before_zeros(layers, zeros);
    return chunk;
  }

  /// The chunk's last `zeros` may cover the layers that are never decoded, and the close of one
  /// that is. A third zero there may be a lost byte, which a damaged table makes likely.
  void check_layers_before_zeros(const LayeredChunk& layers, std::size_t zeros) const {
    const char* const chunk_end = layers.first_record.data() + layers.length;
    const char* const decoded_end = layers.flags.data() + layers.flags.size();
    const auto skipped = static_cast<std::size_t>(chunk_end - decoded_end);
    const std::size_t closing = table_.damage.empty() ? most_closing_zeros : least_closing_zeros;
    if (zeros > skipped + closing) found_lost_end();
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
    LastPoint last;
    const auto goes_on = [&](std::size_t length, std::uint32_t slack) {
      if (endings > 0 && length > chunk.length) return false;
      // A count that is too high must not make points of the table's bytes.
      if (length > chunk.length && is_closed_at_table(chunk)) return false;
      last = {.takes_bytes = length > chunk.length, .slack = slack};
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
    if (!table_.chunks) check_pointwise_end(chunk, last);
    if (endings > 1) found_no_one_count();
    return chunk;
  }

  /// Judges the end of a chunk whose length no table bears out.
  void check_pointwise_end(const Chunk& chunk, const LastPoint& last) const {
    const std::uint64_t rows = rows_ + chunk.rows;
    if (!ends_closed(chunk.length)) damaged("its stream was not closed");
    if (runs_into_zeros(chunk)) {
      // Beyond the header's count, the zeros may also hide further points.
      if (rows > layout_.count) found_lost_end();
      if (!is_free_of_last_zeros(stream(chunk.length), last.slack)) found_lost_end();
    }
    // A lower count fits too, so in a damaged file the header's needs a second witness.
    const bool is_count_in_doubt = rows == layout_.count && !last.takes_bytes &&
                                   !table_.damage.empty() && layout_.count_by_return != rows;
    if (is_count_in_doubt) found_no_one_count();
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
