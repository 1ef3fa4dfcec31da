#pragma once

#include <span>

#include "formats/intake.hpp"
#include "pipeline/cloud/shared.hpp"
#include "pipeline/cloud/zones.hpp"

namespace naw::io {

/// Passes rows on, and makes skipped rows of the points beyond a rectangle.
class Cropper final : public PointSink {
 public:
  Cropper(const Rectangle& kept, PointSink& sink) : kept_(kept), sink_(sink) {}

  void expect(std::uint64_t rows) override { sink_.expect(rows); }
  void take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) override;
  /// Instead of those two, for a whole file whose rows are these lists, end to end.
  void take_all(std::span<const Shared<const Row>> lists, const Options& call);

 private:
  Rectangle kept_;
  PointSink& sink_;
};

}  // namespace naw::io
