#include "formats/laz/file.hpp"

#include <algorithm>

#include "formats/laz/damage.hpp"
#include "formats/laz/layered.hpp"
#include "formats/laz/pointwise.hpp"

namespace naw::io::laz {
namespace {

/// Room for this many points is a small allocation, whatever the file holds.
constexpr std::uint64_t rows_taken_on_trust = 1 << 16;

/// A run of this many rows takes far longer than handing it to a thread does.
constexpr std::uint64_t least_rows_a_run = 4096;

}  // namespace

File::File(const Layout& layout, Checkpoint checkpoint)
    : bytes_(layout.file),
      scheme_(read_scheme(layout)),
      found_(find_chunks(layout, scheme_, checkpoint)) {
  if (count() > std::max<std::uint64_t>(bytes_.size(), rows_taken_on_trust)) {
    prove_count(checkpoint);
  }
  const std::uint64_t by_return = layout.count_by_return;
  if (count() == layout.count && also_ends_after(by_return, checkpoint) &&
      has_only_counted_returns(checkpoint)) {
    found_.warnings.push_back(
        fmt::format("the LAS header counts {} points, but {} by return, and the LAZ data fits "
                    "both; the last {} "
                    "may not be real, so correct the count that is wrong",
                    count(), by_return, counted(count() - by_return, "point")));
  }
  gather_runs();
}

std::vector<Run> File::runs_of(std::span<const std::size_t> chosen) const {
  std::vector<Run> runs;
  std::uint64_t row = 0;
  for (const std::size_t index : chosen) {
    if (index >= found_.chunks.size()) refuse("it has changed while it was being read");
    const Chunk& chunk = found_.chunks[index];
    runs.push_back({row, chunk.rows, bytes_.substr(chunk.start, chunk.length), index, 1});
    row += chunk.rows;
  }
  return runs;
}

void File::decode(const Run& run, Wanted wanted, Take take) const {
  Batches out(run.first_row, take);
  for (const Chunk& chunk : std::span(found_.chunks).subspan(run.first_chunk, run.chunk_count)) {
    decode_chunk(chunk, wanted, out);
  }
  out.flush();
}

void File::decode_chunk(const Chunk& chunk, Wanted wanted, Batches& out) const {
  const std::string_view bytes = bytes_.substr(chunk.start, chunk.length);
  const auto check_length = [&](std::size_t used) {
    if (used == bytes.size()) return;
    const bool is_counted_by_header = !scheme_.layered && &chunk == &found_.chunks.back();
    damaged("{} bytes are left after its last point{}", bytes.size() - used,
            is_counted_by_header ? "; the LAS header may count too few" : "");
  };
  const auto work = [&] {
    if (scheme_.layered) {
      const LayeredChunk layers = split_layers(scheme_, bytes);
      check_rows(layers, chunk.rows);
      check_length(layers.length);
      decode_layered(layers, wanted, out);
    } else {
      check_length(decode_pointwise(scheme_, bytes, chunk.rows, out));
    }
  };
  naming_place([&] { return chunk.place(); }, work);
}

/// A point can cost a hundredth of a bit, so no size rules a count out. The chunks that are not
/// decoded here have no more points than the file has bytes.
void File::prove_count(Checkpoint checkpoint) const {
  const auto discard = [&](std::uint64_t, std::span<const Point>) { checkpoint(); };
  Batches out(0, discard);
  for (const Chunk& chunk : found_.chunks) {
    if (chunk.rows > chunk.length) decode_chunk(chunk, {false, false, false}, out);
  }
}

/// Whether only so many points, fewer than count(), would take all the bytes of the chunks too.
bool File::also_ends_after(std::uint64_t rows, Checkpoint checkpoint) const {
  if (scheme_.layered || !scheme_.chunk_rows || rows >= count()) return false;
  const Chunk& last = found_.chunks.back();
  const std::uint64_t before = count() - last.rows;
  if (rows <= before) return false;
  const auto discard = [&](std::uint64_t, std::span<const Point>) { checkpoint(); };
  Batches out(0, discard);
  const auto measure = [&] {
    return decode_pointwise(scheme_, bytes_.substr(last.start, last.length),
                            static_cast<std::uint32_t>(rows - before), out);
  };
  return naming_place([&] { return last.place(); }, measure) == last.length;
}

/// Whether every point has one of the return numbers that all versions of the header count.
bool File::has_only_counted_returns(Checkpoint checkpoint) const {
  const auto is_counted = [](const Point& point) {
    constexpr unsigned highest = 5;
    return point.return_number >= 1 && point.return_number <= highest;
  };
  bool are_all_counted = true;
  const auto look = [&](std::uint64_t, std::span<const Point> points) {
    checkpoint();
    are_all_counted = are_all_counted && std::ranges::all_of(points, is_counted);
  };
  Batches out(0, look);
  for (const Chunk& chunk : found_.chunks) decode_chunk(chunk, {false, false, false}, out);
  out.flush();
  return are_all_counted;
}

void File::gather_runs() {
  const std::vector<Chunk>& chunks = found_.chunks;
  std::uint64_t row = 0;
  for (std::size_t first = 0, end = 0; first < chunks.size(); first = end) {
    std::uint64_t rows = 0;
    while (end < chunks.size() && rows < least_rows_a_run) rows += chunks[end++].rows;
    const std::size_t start = chunks[first].start;
    const Chunk& last = chunks[end - 1];
    runs_.push_back(
        {row, rows, bytes_.substr(start, last.start + last.length - start), first, end - first});
    row += rows;
  }
}

}  // namespace naw::io::laz
