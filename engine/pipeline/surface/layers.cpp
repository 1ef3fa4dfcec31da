#include "pipeline/surface/layers.hpp"

#include <cmath>

#include "query/frame.hpp"

namespace naw::io {

// The heights are worked out in decimal, so that three tenths are 0.3.
std::vector<double> layer_heights(const Plan& plan) {
  constexpr std::size_t most_layers = 100;
  const double step = plan.recipe.pit_free;
  if (step == 0) return {};
  const double top = plan.parts.total().box.high[2];
  const detail::GridLines lines(0, step);
  std::vector<double> heights;
  for (std::int64_t k = 1; lines.line(k) <= top; ++k) {
    heights.push_back(lines.line(k));
    if (heights.size() < most_layers) continue;
    refuse_argument(
        "for heights up to {:.6g}, `pit_free={}` gives {:.6g} layers, and the limit is {}; take a "
        "larger step, or leave out any noise with `drop_classes`",
        top, step, std::max(std::floor(top / step), double{most_layers}) + 1, most_layers);
  }
  return heights;
}

void for_each_layer(const Surface& full, const Plan& plan,
                    detail::FunctionRef<void(const Layer&)> visit) {
  const Part& part = full.part;
  const std::span<const std::uint32_t> representatives = full.mesh.whole().representatives();
  Options call = plan.stages.quiet();
  call.algorithm = plan.recipe.algorithm;
  for (const double least : layer_heights(plan)) {
    Layer layer;
    Marks is_in_layer(part.points.size());
    for (std::uint32_t p = 0; p < part.given; ++p) {
      if (part.points[p][2] < least || representatives[p] != p) continue;
      is_in_layer[p] = 1;
      layer.sources.push_back(p);
    }
    if (layer.sources.empty()) return;
    layer.surface.part = part.only(is_in_layer);
    layer.surface.mesh = delaunay(layer.surface.part.view<2>(), call);
    visit(layer);
  }
}

}  // namespace naw::io
