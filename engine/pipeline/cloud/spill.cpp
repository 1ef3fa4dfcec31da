#include "pipeline/cloud/spill.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace naw::io {
namespace {

constexpr ScratchKind<NumberedPoint> spill_file = {"spill"};
constexpr ScratchKind<Packet> packets_file = {"packets"};

/// A run is cut at so many quantiles of x, and as many of y.
constexpr std::size_t slices = 8;
using Quantiles = std::array<double, slices - 1>;

/// A thread may have two runs open, and be sorting a third.
constexpr std::size_t bytes_per_row_and_thread = 128;

std::uint64_t run_rows_for(std::size_t memory) {
  const std::size_t rows = memory / (bytes_per_row_and_thread * detail::threads_here());
  return std::clamp<std::size_t>(std::bit_floor(rows), 1 << 14, 1 << 17);
}

Quantiles quantiles_of(std::span<const NumberedPoint> points, detail::Axis axis) {
  std::array<double, 32 * slices> sample;
  for (std::size_t i = 0; i < sample.size(); ++i)
    sample[i] = points[i * points.size() / sample.size()].point[axis];
  std::ranges::sort(sample);
  Quantiles cuts;
  for (std::size_t c = 0; c < cuts.size(); ++c) cuts[c] = sample[(c + 1) * sample.size() / slices];
  return cuts;
}

std::size_t slice_of(double value, const Quantiles& cuts) {
  std::size_t slice = 0;
  for (const double cut : cuts) slice += value >= cut;
  return slice;
}

/// Sorts the points into `sorted`, whose place in the file is `first`.
std::vector<Packet> sort_into_packets(std::span<const NumberedPoint> points,
                                      std::span<NumberedPoint> sorted, std::uint64_t first) {
  const Quantiles x = quantiles_of(points, 0);
  const Quantiles y = quantiles_of(points, 1);
  std::vector<std::uint8_t> packet_of(points.size());
  std::array<std::size_t, slices * slices + 1> starts{};
  for (std::size_t i = 0; i < points.size(); ++i) {
    packet_of[i] = static_cast<std::uint8_t>(slice_of(points[i].point[0], x) * slices +
                                             slice_of(points[i].point[1], y));
    ++starts[packet_of[i] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::array ends = starts;
  for (std::size_t i = 0; i < points.size(); ++i) sorted[ends[packet_of[i]]++] = points[i];

  std::vector<Packet> packets;
  for (std::size_t p = 0; p + 1 < starts.size(); ++p) {
    Packet packet{Rectangle::empty(), first + starts[p], ends[p] - starts[p]};
    for (const auto& [point, row] : sorted.subspan(starts[p], packet.size)) {
      packet.box = packet.box.joined({{point[0], point[1]}, {point[0], point[1]}});
    }
    if (packet.size > 0) packets.push_back(packet);
  }
  return packets;
}

/// The packets of one run that a part may have points in.
struct RunShare {
  std::size_t input;
  /// Among the rows of all the inputs, and of its own.
  std::uint64_t input_row;
  std::uint64_t first_row;
  std::vector<Packet> packets{};
  std::size_t size = 0;
};

bool may_share(const Zone& part, const Rectangle& box) {
  const auto& [low, high] = part.area;
  return box.high[0] >= low[0] && box.low[0] < high[0] && box.high[1] >= low[1] &&
         box.low[1] < high[1];
}

std::vector<RunShare> shares_of(const Zone& part, const Scratch& scratch,
                                std::span<const Spilled> inputs) {
  std::vector<RunShare> shares;
  std::uint64_t input_row = 0;
  for (std::size_t i = 0; i < inputs.size(); input_row += inputs[i++].rows) {
    if (!may_share(part, inputs[i].box)) continue;
    for (const Packet& packet : scratch.load(packets_file, i)) {
      if (!may_share(part, packet.box)) continue;
      const std::uint64_t first_row = packet.first - packet.first % inputs[i].run_rows;
      if (shares.empty() || shares.back().input != i || shares.back().first_row != first_row) {
        shares.push_back({i, input_row, first_row});
      }
      shares.back().packets.push_back(packet);
    }
  }
  return shares;
}

/// Calls visit(point) for each point of a packet.
template <class Visit>
void for_each_in(const ScratchFile& file, const Packet& packet, const Visit& visit) {
  std::array<NumberedPoint, 2048> room;
  for (std::uint64_t done = 0; done < packet.size; done += room.size()) {
    const std::span points =
        std::span(room).first(std::min<std::uint64_t>(room.size(), packet.size - done));
    file.read(packet.first + done, points);
    std::ranges::for_each(points, visit);
  }
}

std::size_t count_share(const ScratchFile& file, const RunShare& share, const Zone& part) {
  std::size_t count = 0;
  for (const Packet& packet : share.packets) {
    const auto& [low, high] = packet.box;
    if (part.holds({low[0], low[1], 0}) && part.holds({high[0], high[1], 0})) {
      count += packet.size;
    } else {
      for_each_in(file, packet, [&](const NumberedPoint& p) { count += part.holds(p.point); });
    }
  }
  return count;
}

/// Back into the order of their rows: a point's place is the number of rows before its own that are
/// present.
void restore_order(std::span<const NumberedPoint> found, const RunShare& share,
                   std::uint64_t run_rows, std::span<NumberedPoint> into) {
  std::vector<std::uint64_t> present(run_rows / 64);
  for (const NumberedPoint& p : found)
    present[(p.row - share.first_row) / 64] |= std::uint64_t{1} << p.row % 64;
  std::vector<std::uint32_t> before(present.size() + 1);
  for (std::size_t w = 0; w < present.size(); ++w)
    before[w + 1] = before[w] + std::popcount(present[w]);
  for (const auto& [point, row] : found) {
    const std::size_t w = (row - share.first_row) / 64;
    into[before[w] + std::popcount(present[w] & ((std::uint64_t{1} << row % 64) - 1))] = {
        point, share.input_row + row};
  }
}

}  // namespace

SpillWriter::SpillWriter(const Scratch& scratch, std::size_t input, std::size_t memory,
                         std::uint64_t sample_weight)
    : scratch_(scratch),
      input_(input),
      sample_weight_(sample_weight),
      file_(scratch.open(spill_file, input, ScratchFile::writing)),
      pool_(std::make_shared<detail::Allowance>(memory)),
      found_{.run_rows = run_rows_for(memory)} {}

void SpillWriter::take(std::uint64_t first_row, std::span<const Row> rows,
                       std::size_t /*skipped*/) {
  const std::uint64_t run_rows = found_.run_rows;
  while (!rows.empty()) {
    const std::uint64_t offset = first_row % run_rows;
    const std::uint64_t start = first_row - offset;
    const std::size_t size = std::min<std::uint64_t>(rows.size(), run_rows - offset);
    std::unique_lock lock(mutex_);
    Run& run = runs_[start];
    if (run.rows.size() == 0) run.rows = {&pool_, run_rows};
    lock.unlock();
    std::copy_n(rows.data(), size, &run.rows[offset]);
    lock.lock();
    run.filled += size;
    if (run.filled == run_rows) {
      const auto whole = runs_.extract(start);
      lock.unlock();
      write_run(start, whole.mapped().rows.span());
    }
    first_row += size;
    rows = rows.subspan(size);
  }
}

void SpillWriter::write_run(std::uint64_t first_row, std::span<const Row> rows) {
  const detail::Buffer<NumberedPoint> room(&pool_, 2 * found_.run_rows);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < rows.size(); kept += !is_skipped(rows[i++]))
    room[kept] = {rows[i], first_row + i};
  if (kept == 0) return;
  const std::span points = room.span().first(kept);
  const std::span sorted = room.span().subspan(kept, kept);
  const std::vector<Packet> packets = sort_into_packets(points, sorted, first_row);
  file_.write(first_row, sorted);

  // Multiples of the golden ratio spread evenly, and fall in step with no scan line or grid.
  constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
  const std::uint64_t most_sampled = UINT64_MAX / sample_weight_;
  const std::scoped_lock lock(mutex_);
  for (const auto& [point, row] : points) {
    if ((row + input_) * golden <= most_sampled) samples_.push_back({point[0], point[1]});
  }
  packets_.insert(packets_.end(), packets.begin(), packets.end());
  found_.kept += kept;
  if (points[0].row < found_.first.row) found_.first = points[0];
}

void SpillWriter::finish(const Description& input) {
  for (const auto& [start, run] : runs_) write_run(start, run.rows.span().first(run.filled));
  found_.rows = input.rows.value_or(0);
  found_.has_z = input.has_z;
  for (const Packet& packet : packets_) found_.box = found_.box.joined(packet.box);
  std::ranges::sort(packets_, {}, &Packet::first);
  std::ranges::sort(samples_);
  file_.publish(found_.rows * sizeof(NumberedPoint));
  scratch_.save(packets_file, input_, packets_);
  scratch_.save(samples_file, input_, samples_);
  scratch_.save(spilled_file, input_, {&found_, 1});
}

Spilled SpillReader::total() const {
  Spilled all;
  for (const Spilled& input : inputs_) {
    if (all.kept == 0)
      all.first = {input.first.point, all.rows + (input.kept > 0 ? input.first.row : 0)};
    all.rows += input.rows;
    all.kept += input.kept;
    all.box = all.box.joined(input.box);
  }
  return all;
}

detail::Buffer<NumberedPoint> SpillReader::load(const Zone& part,
                                                std::span<const NumberedPoint> more,
                                                detail::FunctionRef<void(std::size_t)> check,
                                                const Options& call) const {
  std::vector<RunShare> shares = shares_of(part, scratch_, inputs_);
  detail::Buffer<NumberedPoint> points;
  detail::run_job(detail::resources_here(), call, part.points, [&](const detail::Job& job) {
    job.for_each(shares.size(), [&](std::size_t s) {
      shares[s].size = count_share(scratch_.open(spill_file, shares[s].input), shares[s], part);
    });
    std::vector<std::size_t> starts = {0};
    for (const RunShare& share : shares) starts.push_back(starts.back() + share.size);
    check(starts.back() + more.size());
    points = {nullptr, starts.back() + more.size()};
    std::ranges::copy(more, points.begin() + starts.back());

    detail::Pool pool(std::make_shared<detail::Allowance>(points.size() * sizeof(NumberedPoint)));
    job.for_each(shares.size(), [&](std::size_t s) {
      const RunShare& share = shares[s];
      const ScratchFile file = scratch_.open(spill_file, share.input);
      const detail::Buffer<NumberedPoint> found(&pool, share.size + 1);
      std::size_t size = 0;
      for (const Packet& packet : share.packets) {
        for_each_in(file, packet, [&](const NumberedPoint& p) {
          found[size] = p;
          size = std::min(size + part.holds(p.point), share.size);
        });
      }
      restore_order(found.span().first(size), share, inputs_[share.input].run_rows,
                    points.span().subspan(starts[s]));
    });
  });
  return points;
}

void SpillReader::for_each_run(
    detail::FunctionRef<void(std::uint64_t, std::span<Row>)> take) const {
  std::vector<Row> rows;
  std::uint64_t input_row = 0;
  for (std::size_t i = 0; i < inputs_.size(); input_row += inputs_[i++].rows) {
    const ScratchFile file = scratch_.open(spill_file, i);
    const auto packets = scratch_.load(packets_file, i);
    auto packet = packets.begin();
    for (std::uint64_t first = 0; first < inputs_[i].rows; first += inputs_[i].run_rows) {
      rows.assign(std::min(inputs_[i].run_rows, inputs_[i].rows - first), skipped_row);
      for (; packet != packets.end() && packet->first < first + rows.size(); ++packet) {
        for_each_in(file, *packet, [&](const NumberedPoint& p) { rows[p.row - first] = p.point; });
      }
      take(input_row + first, rows);
    }
  }
}

}  // namespace naw::io
