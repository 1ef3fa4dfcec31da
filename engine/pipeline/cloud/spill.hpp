// The kept points of each input, on disk. An input is read once, before it is known where the plane
// will be cut. So each run of its rows is sorted into packets of points that lie together, and a
// part later reads only the packets whose boxes it meets.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "formats/intake.hpp"
#include "pipeline/cloud/scratch.hpp"
#include "pipeline/cloud/zones.hpp"

namespace naw::io {

/// What was found in one input.
struct Spilled {
  std::uint64_t run_rows = 0;
  std::uint64_t rows = 0;
  std::uint64_t kept = 0;
  Rectangle box = Rectangle::empty();
  /// Of those that were kept.
  NumberedPoint first = {{}, UINT64_MAX};
  bool has_z = false;
};

struct Packet {
  Rectangle box;
  /// A run's packets are end to end, from the place of its first row.
  std::uint64_t first;
  std::uint64_t size;
};

inline constexpr ScratchKind<Spilled> spilled_file = {"input"};
/// x and y of one kept point in `sample_weight`, chosen by its row.
inline constexpr ScratchKind<detail::Point2> samples_file = {"samples"};

class SpillWriter final : public PointSink {
 public:
  /// It works in `memory` bytes or so, whatever the number of threads.
  SpillWriter(const Scratch& scratch, std::size_t input, std::size_t memory,
              std::uint64_t sample_weight);

  void expect(std::uint64_t /*rows*/) override {}
  void take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) override;
  void finish(const Description& input);

 private:
  struct Run {
    detail::Buffer<Row> rows;
    std::size_t filled = 0;
  };

  void write_run(std::uint64_t first_row, std::span<const Row> rows);

  const Scratch& scratch_;
  std::size_t input_;
  std::uint64_t sample_weight_;
  ScratchFile file_;
  detail::Pool pool_;
  std::mutex mutex_;
  /// Those that lack some rows yet, by their first.
  std::map<std::uint64_t, Run> runs_;
  std::vector<Packet> packets_;
  std::vector<detail::Point2> samples_;
  Spilled found_;
};

/// Reads all the inputs' spills as one, with their rows end to end.
class SpillReader {
 public:
  SpillReader(const Scratch& scratch, std::vector<Spilled> inputs)
      : scratch_(scratch), inputs_(std::move(inputs)) {}

  [[nodiscard]] std::span<const Spilled> inputs() const { return inputs_; }
  /// Of all the inputs together.
  [[nodiscard]] Spilled total() const;

  /// The points of a part, in the order of their rows, and then `more`. Before it allocates, it
  /// calls check(count).
  [[nodiscard]] detail::Buffer<NumberedPoint> load(const Zone& part,
                                                   std::span<const NumberedPoint> more,
                                                   detail::FunctionRef<void(std::size_t)> check,
                                                   const Options& call) const;

  /// Calls take(first row, rows) for each run in order. Skipped rows are NaN.
  void for_each_run(detail::FunctionRef<void(std::uint64_t, std::span<Row>)> take) const;

 private:
  const Scratch& scratch_;
  std::vector<Spilled> inputs_;
};

}  // namespace naw::io
