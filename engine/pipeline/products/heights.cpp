// The points already have their heights above the ground for z, so there is only the writing to do.
#include "pipeline/products/products.hpp"
#include "pipeline/products/summary.hpp"

namespace naw::io {
namespace {

struct HeightsMaker final : Maker {
  /// The points take a quarter of the memory at most, and leave the rest for the ground.
  [[nodiscard]] Needs needs(const Recipe& /*recipe*/, const Format& /*format*/) const override {
    return {.bytes_per_point = 4 * sizeof(NumberedPoint), .has_surface = false, .is_cut = false};
  }

  void check(const Plan& plan) const override { plan.inputs.require_z("measure"); }

  [[nodiscard]] Draft gather(Plan& plan, Report& report) const override {
    const Tally& total = plan.parts.total();
    report.summary = heights_summary(report, total.box.low[2], total.box.high[2]);
    return [&plan](Output& out) {
      const VertexList rows = plan.parts.every_row();
      plan.format.write_values(out, {rows.count, rows.runs});
    };
  }
};

}  // namespace

const Maker& heights_maker() {
  static const HeightsMaker maker;
  return maker;
}

}  // namespace naw::io
