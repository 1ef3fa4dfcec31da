#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <stop_token>
#include <vector>

#include "formats/intake.hpp"
#include "pipeline/cloud/part.hpp"
#include "pipeline/run/context.hpp"

namespace naw::io {

/// Gathers kept points. A batch without skipped rows goes straight to its place in one array, so a
/// file that has only those is never copied. Any other is packed aside, and joined in at the end.
class PointCollector final : public PointSink {
 public:
  /// `known_rows` are those that the inputs' headers count. Beyond `most` points it only counts
  /// them, and asks `when_full` to stop.
  PointCollector(std::uint64_t known_rows, std::uint64_t most, std::stop_source when_full)
      : known_rows_(known_rows), most_(most), when_full_(std::move(when_full)) {}

  /// The rows that come next follow those so far.
  void next_input() { input_row_ = tally_.rows; }
  void expect(std::uint64_t rows) override;
  void take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) override;

  [[nodiscard]] const Tally& tally() const { return tally_; }
  [[nodiscard]] bool is_full() const { return tally_.kept > most_; }
  [[nodiscard]] Part finish(const Context& context) const;

 private:
  struct Batch {
    std::uint64_t first_row;
    std::size_t size;
    /// Null if it is in place.
    NumberedPoint* packed = nullptr;
  };

  /// Notes the batch, and finds it room unless it is in place. Nothing if it is not to be kept.
  std::optional<Batch> record(std::uint64_t first_row, const Tally& found, bool is_in_place);

  std::uint64_t known_rows_;
  std::uint64_t most_;
  std::stop_source when_full_;
  std::uint64_t input_row_ = 0;
  std::shared_ptr<detail::Pool> pool_ = detail::resources_here().pool;
  Shared<Row> in_place_;
  std::mutex mutex_;
  std::vector<Batch> batches_;
  std::vector<detail::Buffer<NumberedPoint>> aside_;
  std::span<NumberedPoint> room_;
  Tally tally_;
  bool all_in_place_ = true;
};

}  // namespace naw::io
