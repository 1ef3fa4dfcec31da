// The kept points of each input, on disk. An input is read once, before it is known where the plane
// will be cut. So each run of its rows is sorted into packets of points that lie together, and a
// part later reads only the packets whose boxes it meets.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <span>
#include <vector>

#include "formats/intake.hpp"
#include "pipeline/cloud/depths.hpp"
#include "pipeline/cloud/part.hpp"
#include "pipeline/run/context.hpp"

namespace naw::io {

/// An input is spilled as it was read, and again if its points get new heights.
enum class Spilling : std::uint64_t { as_read, changed };

inline Key key_of(std::size_t input, Spilling spilling) {
  return {input, static_cast<std::size_t>(spilling)};
}

/// What was found in one input.
struct Spilled {
  Tally tally;
  std::uint64_t run_rows;
  std::uint64_t sample_weight;
  std::uint64_t has_z;
  Spilling spilling;
};

struct Packet {
  Rectangle box;
  /// A run's packets are end to end, from the place of its first row.
  std::uint64_t first;
  std::uint64_t size;
};

/// One point in `weight`, chosen by its row. The weight doubles as often as they grow too many.
struct Samples {
  struct Sample {
    detail::Point2 place;
    std::uint64_t hash;
  };

  explicit Samples(const Memory& memory);
  void add(const Sample& sample);
  void thin_to(std::uint64_t least_weight);

  std::uint64_t weight;
  std::size_t most;
  std::vector<Sample> list;
};

inline constexpr Entry<Spilled> spilled_entry = {"input"};
inline constexpr Entry<Samples::Sample> samples_entry = {"samples"};

/// Its files do not depend on the threads, or on the order in which the rows come.
class SpillWriter final : public PointSink {
 public:
  SpillWriter(Context& context, std::size_t input, Spilling spilling);

  /// With no more threads than this, it works in half of the memory limit.
  [[nodiscard]] unsigned most_threads() const;
  void expect(std::uint64_t /*rows*/) override {}
  void take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) override;
  void finish(const Description& input);

 private:
  struct Run {
    detail::Buffer<Row> rows;
    std::size_t filled = 0;
  };

  void write_run(std::uint64_t first_row, std::span<const Row> rows);

  Context& context_;
  std::size_t input_;
  Spilling spilling_;
  std::uint64_t run_rows_;
  ScratchFile file_;
  detail::Pool pool_;
  std::mutex mutex_;
  /// Those that lack some rows yet, by their first.
  std::map<std::uint64_t, Run> runs_;
  std::vector<Packet> packets_;
  Samples samples_;
  Tally tally_;
};

/// Reads the points in a zone from the spills of all the inputs, in the order of their rows. They
/// start the part that make_part(count) gives. If there are `depths`, the deep points are left out.
Part read_spills(const Context& context, std::span<const Spilled> inputs, const Zone& zone,
                 const Depths* depths, detail::FunctionRef<Part(std::size_t)> make_part);

/// Reads the points in a zone only to add them to its depths, and holds none.
Depths depths_of_spills(const Context& context, std::span<const Spilled> inputs, const Zone& zone,
                        double margin);

/// Takes an input, the first row of one of its runs, and some points of that run with their rows in
/// that input.
using TakeRun =
    detail::FunctionRef<void(std::size_t, std::uint64_t, std::span<const NumberedPoint>)>;
/// Gives the points in an area, for each run that has any.
void for_each_spilled_run(const Context& context, std::span<const Spilled> inputs,
                          const Rectangle& area, TakeRun take);

/// Gives all the rows of one input in order, a run at a time. Skipped rows are NaN.
void read_spilled_rows(const Store& store, std::span<const Spilled> inputs, std::size_t input,
                       TakeVertices take);

}  // namespace naw::io
