#include "pipeline/cloud/spill.hpp"

#include <algorithm>
#include <bit>
#include <climits>
#include <numeric>

namespace naw::io {
namespace {

constexpr Entry<NumberedPoint> spill_entry = {"spill"};
constexpr Entry<Packet> packets_entry = {"packets"};

/// A run is cut at so many quantiles of x, and as many of y.
constexpr std::size_t slices = 8;
using Quantiles = std::array<double, slices - 1>;

/// A thread may have two runs open, and be sorting a third.
constexpr std::size_t bytes_per_row_and_thread = 128;

/// As long as lets two threads work in half of the memory.
std::uint64_t run_rows_for(const Memory& memory) {
  const std::uint64_t rows = memory.limit() / 2 / (2 * bytes_per_row_and_thread);
  return std::clamp<std::uint64_t>(std::bit_floor(rows), 1 << 14, 1 << 17);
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
    for (const auto& [point, row] : sorted.subspan(starts[p], packet.size))
      packet.box = packet.box.joined({xy_of(point), xy_of(point)});
    if (packet.size > 0) packets.push_back(packet);
  }
  return packets;
}

/// The packets of one run that a part may have points in.
struct RunShare {
  /// Of its input's spill.
  Key key;
  /// Among the rows of all the inputs, and of its own.
  std::uint64_t input_row;
  std::uint64_t first_row;
  std::uint64_t run_rows;
  std::vector<Packet> packets{};
};

bool may_share(const Rectangle& area, const Rectangle& box) {
  const auto& [low, high] = area;
  return box.high[0] >= low[0] && box.low[0] < high[0] && box.high[1] >= low[1] &&
         box.low[1] < high[1];
}

std::vector<RunShare> shares_of(const Rectangle& area, const Store& store,
                                std::span<const Spilled> inputs) {
  std::vector<RunShare> shares;
  std::uint64_t input_row = 0;
  for (std::size_t i = 0; i < inputs.size(); input_row += inputs[i++].tally.rows) {
    if (!may_share(area, plan_view(inputs[i].tally.box))) continue;
    const Key key = key_of(i, inputs[i].spilling);
    for (const Packet& packet : store.load(packets_entry, key)) {
      if (!may_share(area, packet.box)) continue;
      const std::uint64_t first_row = packet.first - packet.first % inputs[i].run_rows;
      if (shares.empty() || shares.back().key.owner != i || shares.back().first_row != first_row)
        shares.push_back({key, input_row, first_row, inputs[i].run_rows});
      shares.back().packets.push_back(packet);
    }
  }
  return shares;
}

/// Calls visit(point) for each point of a packet, whose run has `run_rows` from `first_row` on.
template <class Visit>
void for_each_in(const Stored<NumberedPoint>& spill, const Packet& packet, std::uint64_t first_row,
                 std::uint64_t run_rows, const Visit& visit) {
  std::array<NumberedPoint, 2048> room;
  for (std::uint64_t done = 0; done < packet.size; done += room.size()) {
    const std::span points =
        std::span(room).first(std::min<std::uint64_t>(room.size(), packet.size - done));
    spill.read(packet.first + done, points);
    spill.file->require(std::ranges::all_of(points, [&](const NumberedPoint& p) {
      return p.row - first_row < run_rows && meet(packet.box, {xy_of(p.point), xy_of(p.point)});
    }));
    std::ranges::for_each(points, visit);
  }
}

/// Puts points back in the order of their rows, from the part's point `start` on. A point's place
/// is the number of rows before its own that are present.
void restore_order(std::span<const NumberedPoint> found, const RunShare& share, const Part& part,
                   std::size_t start) {
  std::vector<std::uint64_t> present(share.run_rows / 64);
  for (const NumberedPoint& p : found)
    present[(p.row - share.first_row) / 64] |= std::uint64_t{1} << p.row % 64;
  std::vector<std::size_t> before(present.size() + 1, start);
  for (std::size_t w = 0; w < present.size(); ++w)
    before[w + 1] = before[w] + std::popcount(present[w]);
  for (const auto& [point, row] : found) {
    const std::size_t w = (row - share.first_row) / 64;
    const std::size_t p =
        before[w] + std::popcount(present[w] & ((std::uint64_t{1} << row % 64) - 1));
    part.points[p] = point;
    part.rows[p] = share.input_row + row;
  }
}

/// The points of a zone that are to be read.
struct Wanted {
  Rectangle area;
  /// Null if the deep ones are wanted too.
  const Depths* depths;

  [[nodiscard]] bool has(const Row& point) const {
    if (depths == nullptr) return holds(area, point);
    return holds(area, point) && !depths->is_deep(xy_of(point));
  }
  [[nodiscard]] bool has_all(const Packet& packet) const {
    const auto& [low, high] = packet.box;
    return depths == nullptr && has({low[0], low[1], 0}) && has({high[0], high[1], 0});
  }
  [[nodiscard]] bool has_none(const Packet& packet) const {
    return depths != nullptr && depths->is_all_deep(clamped(packet.box, area));
  }
};

std::size_t count_share(const Store& store, const RunShare& share, const Wanted& wanted) {
  const Stored<NumberedPoint> spill = store.open(spill_entry, share.key);
  std::size_t count = 0;
  for (const Packet& packet : share.packets) {
    if (wanted.has_all(packet)) {
      count += packet.size;
    } else {
      for_each_in(spill, packet, share.first_row, share.run_rows,
                  [&](const NumberedPoint& p) { count += wanted.has(p.point); });
    }
  }
  return count;
}

}  // namespace

// A thousand samples tell a part's size to 3%. They may take a quarter of the memory.
Samples::Samples(const Memory& memory)
    : weight(memory.part_points() / 1024 + 1), most(memory.ceiling() / 4 / sizeof(Sample)) {}

void Samples::add(const Sample& sample) {
  if (sample.hash > UINT64_MAX / weight) return;
  list.push_back(sample);
  while (list.size() > most) thin_to(2 * weight);
}

void Samples::thin_to(std::uint64_t least_weight) {
  if (least_weight <= weight) return;
  weight = least_weight;
  std::erase_if(list, [&](const Sample& sample) { return sample.hash > UINT64_MAX / weight; });
}

SpillWriter::SpillWriter(Context& context, std::size_t input, Spilling spilling)
    : context_(context),
      input_(input),
      spilling_(spilling),
      run_rows_(run_rows_for(context.memory)),
      file_(context.store.create(spill_entry, key_of(input, spilling))),
      pool_(std::make_shared<detail::Allowance>(context.memory.limit() / 2)),
      samples_(context.memory) {}

unsigned SpillWriter::most_threads() const {
  const std::uint64_t bytes_per_thread = bytes_per_row_and_thread * run_rows_;
  return static_cast<unsigned>(
      std::min<std::uint64_t>(context_.memory.ceiling() / 2 / bytes_per_thread, UINT_MAX));
}

void SpillWriter::take(std::uint64_t first_row, std::span<const Row> rows,
                       std::size_t /*skipped*/) {
  while (!rows.empty()) {
    const std::uint64_t offset = first_row % run_rows_;
    const std::uint64_t start = first_row - offset;
    const std::size_t size = std::min<std::uint64_t>(rows.size(), run_rows_ - offset);
    std::unique_lock lock(mutex_);
    Run& run = runs_[start];
    if (run.rows.size() == 0) run.rows = {&pool_, run_rows_};
    lock.unlock();
    std::copy_n(rows.data(), size, &run.rows[offset]);
    lock.lock();
    run.filled += size;
    if (run.filled == run_rows_) {
      const auto whole = runs_.extract(start);
      lock.unlock();
      write_run(start, whole.mapped().rows.span());
    }
    first_row += size;
    rows = rows.subspan(size);
  }
}

void SpillWriter::write_run(std::uint64_t first_row, std::span<const Row> rows) {
  const detail::Buffer<NumberedPoint> room(&pool_, 2 * run_rows_);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < rows.size(); kept += !is_skipped(rows[i++]))
    room[kept] = {rows[i], first_row + i};
  if (kept == 0) return;
  const std::span points = room.span().first(kept);
  const std::span sorted = room.span().subspan(kept, kept);
  const std::vector<Packet> packets = sort_into_packets(points, sorted, first_row);
  file_.write(first_row * sizeof(NumberedPoint), std::as_bytes(sorted));
  const Tally found = Tally::of(first_row, rows);

  // Multiples of the golden ratio spread evenly, and fall in step with no scan line or grid.
  constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
  const std::scoped_lock lock(mutex_);
  const std::uint64_t most_sampled = UINT64_MAX / samples_.weight;
  for (const auto& [point, row] : points) {
    const std::uint64_t hash = (row + input_) * golden;
    if (hash <= most_sampled) samples_.add({xy_of(point), hash});
  }
  packets_.insert(packets_.end(), packets.begin(), packets.end());
  tally_.add(found);
}

void SpillWriter::finish(const Description& input) {
  for (const auto& [start, run] : runs_) write_run(start, run.rows.span().first(run.filled));
  tally_.rows = input.rows.value_or(0);
  tally_.box = with_plain_zeros(tally_.box);
  std::ranges::sort(packets_, {}, &Packet::first);
  std::ranges::sort(samples_.list, {}, &Samples::Sample::hash);
  file_.publish(tally_.rows * sizeof(NumberedPoint));
  Store& store = context_.store;
  const Key key = key_of(input_, spilling_);
  store.save(packets_entry, key, std::move(packets_));
  store.save(samples_entry, key, std::move(samples_.list));
  store.save_one(spilled_entry, key,
                 {tally_, run_rows_, samples_.weight, input.has_z ? 1U : 0U, spilling_});
}

Depths depths_of_spills(const Context& context, std::span<const Spilled> inputs, const Zone& zone,
                        double margin) {
  const std::vector<RunShare> shares = shares_of(zone.area, context.store, inputs);
  Rectangle box = Rectangle::empty();
  for (const RunShare& share : shares) {
    for (const Packet& packet : share.packets) box = box.joined(clamped(packet.box, zone.area));
  }
  Depths depths(box, zone.points, margin);
  context.run_job(zone.points, [&](const detail::Job& job) {
    job.for_each(shares.size(), [&](std::size_t s) {
      const RunShare& share = shares[s];
      const Stored<NumberedPoint> spill = context.store.open(spill_entry, share.key);
      for (const Packet& packet : share.packets) {
        for_each_in(spill, packet, share.first_row, share.run_rows, [&](const NumberedPoint& p) {
          if (holds(zone.area, p.point)) depths.add_point(xy_of(p.point));
        });
      }
    });
  });
  return depths;
}

Part read_spills(const Context& context, std::span<const Spilled> inputs, const Zone& zone,
                 const Depths* depths, detail::FunctionRef<Part(std::size_t)> make_part) {
  const Wanted wanted = {zone.area, depths};
  std::vector<RunShare> shares = shares_of(zone.area, context.store, inputs);
  for (RunShare& share : shares)
    std::erase_if(share.packets, [&](const Packet& packet) { return wanted.has_none(packet); });
  std::vector<std::size_t> starts(shares.size() + 1);
  Part part;
  context.run_job(zone.points, [&](const detail::Job& job) {
    job.for_each(shares.size(), [&](std::size_t s) {
      starts[s + 1] = count_share(context.store, shares[s], wanted);
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    part = make_part(starts.back());

    detail::Pool pool(std::make_shared<detail::Allowance>(starts.back() * sizeof(NumberedPoint)));
    job.for_each(shares.size(), [&](std::size_t s) {
      const RunShare& share = shares[s];
      const Stored<NumberedPoint> spill = context.store.open(spill_entry, share.key);
      const std::size_t expected = starts[s + 1] - starts[s];
      const detail::Buffer<NumberedPoint> found(&pool, expected + 1);
      std::size_t size = 0;
      for (const Packet& packet : share.packets) {
        for_each_in(spill, packet, share.first_row, share.run_rows, [&](const NumberedPoint& p) {
          found[size] = p;
          size = std::min(size + wanted.has(p.point), expected);
        });
      }
      spill.file->require(size == expected);
      restore_order(found.span().first(size), share, part, starts[s]);
    });
  });
  return part;
}

void for_each_spilled_run(const Context& context, std::span<const Spilled> inputs,
                          const Rectangle& area, TakeRun take) {
  std::vector<NumberedPoint> found;
  for (const RunShare& share : shares_of(area, context.store, inputs)) {
    detail::throw_if_stopped(context.stages.quiet());
    const Stored<NumberedPoint> spill = context.store.open(spill_entry, share.key);
    found.clear();
    for (const Packet& packet : share.packets) {
      for_each_in(spill, packet, share.first_row, share.run_rows, [&](const NumberedPoint& p) {
        if (holds(area, p.point)) found.push_back(p);
      });
    }
    if (!found.empty()) take(share.key.owner, share.first_row, found);
  }
}

void read_spilled_rows(const Store& store, std::span<const Spilled> inputs, std::size_t input,
                       TakeVertices take) {
  const Spilled& spilled = inputs[input];
  const Key key = key_of(input, spilled.spilling);
  const Stored<NumberedPoint> spill = store.open(spill_entry, key);
  Cursor<Packet> packets(store, packets_entry, key);
  std::vector<Row> rows;
  for (std::uint64_t first = 0; first < spilled.tally.rows; first += spilled.run_rows) {
    rows.assign(std::min(spilled.run_rows, spilled.tally.rows - first), skipped_row);
    while (!packets.is_done() && packets.peek().first < first + rows.size()) {
      for_each_in(spill, packets.take(), first, rows.size(),
                  [&](const NumberedPoint& p) { rows[p.row - first] = p.point; });
    }
    take(rows);
  }
}

}  // namespace naw::io
