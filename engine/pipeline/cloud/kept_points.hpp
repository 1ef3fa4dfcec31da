#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "formats/intake.hpp"
#include "formats/writers/numbering.hpp"
#include "runtime/pool.hpp"

namespace naw::io {

/// The points that passed the filters, in the input's order.
struct KeptPoints {
  std::shared_ptr<detail::Pool> pool;  // outlives the buffers
  detail::Buffer<Row> storage{};
  std::span<Row> points{};
  /// The input's row of each; empty if none was skipped.
  detail::Buffer<std::uint64_t> rows{};
  /// With the skipped ones.
  std::uint64_t row_count = 0;

  /// Gives them new rows, after all others.
  void append(std::span<const Row> more);
  /// Makes skipped rows of the points that are marked.
  void skip(std::span<const std::uint8_t> marks);

  [[nodiscard]] Numbering numbering() const { return {rows.span()}; }
  template <std::size_t Dim>
  [[nodiscard]] Points<Dim> view() const {
    return {points.empty() ? nullptr : points[0].data(), points.size(), sizeof(Row)};
  }
};

/// Gathers kept points. A batch without skipped rows goes straight to its place in one array, so a
/// file that has only those is never copied. Any other is packed aside, and joined in at the end.
class PointCollector final : public PointSink {
 public:
  /// `known_rows` are those that the inputs' headers count. Beyond `most` points it throws
  /// BeyondMemory.
  PointCollector(std::uint64_t known_rows, std::uint64_t most)
      : known_rows_(known_rows), most_(most) {}

  /// The rows that come next follow those so far.
  void next_input() { input_row_ = row_count_; }
  void expect(std::uint64_t rows) override;
  void take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) override;

  KeptPoints finish(const Options& call) &&;

 private:
  struct Batch {
    std::uint64_t first_row;
    std::size_t size;
    /// Null if it is in place.
    NumberedPoint* packed = nullptr;
  };

  /// Notes the batch, and finds it room unless it is in place.
  NumberedPoint* record(Batch batch, std::size_t rows, bool is_in_place);

  std::uint64_t known_rows_;
  std::uint64_t most_;
  std::uint64_t input_row_ = 0;
  std::shared_ptr<detail::Pool> pool_ = detail::resources_here().pool;
  detail::Buffer<Row> in_place_;
  std::mutex mutex_;
  std::vector<Batch> batches_;
  std::vector<detail::Buffer<NumberedPoint>> aside_;
  std::span<NumberedPoint> room_;
  std::uint64_t row_count_ = 0;
  std::uint64_t kept_ = 0;
  bool all_in_place_ = true;
};

}  // namespace naw::io
