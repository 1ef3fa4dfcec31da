#include "charts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "canvas.hpp"
#include "report/timings.hpp"

namespace naw::bench {
namespace {

/// A rectangle of the canvas, and the values that it spans. y starts at 0.
struct Plot {
  Pixel origin;
  double width;
  double height;
  double least_x;
  double most_x;
  double most_y;

  [[nodiscard]] Pixel at(double x, double y) const {
    return {origin[0] + width * (x - least_x) / (most_x - least_x),
            origin[1] - height * y / most_y};
  }
};

/// The next multiple of `step` above `value`.
double multiple_above(double value, int step) { return step * (std::floor(value / step) + 1); }

void draw_axes(Canvas& canvas, const Plot& plot, int y_step, const char* x_name,
               const char* y_name) {
  const auto [left, bottom] = plot.origin;
  for (int y = 0; y <= plot.most_y; y += y_step) {
    const Pixel start = plot.at(plot.least_x, y);
    canvas.line({start, plot.at(plot.most_x, y)}, colour::rule);
    canvas.text({left - 7, start[1] + 4}, std::to_string(y), "end");
  }
  canvas.line({{left, bottom - plot.height}, plot.origin, {left + plot.width, bottom}},
              colour::ink);
  canvas.text({left + plot.width / 2, bottom + 40}, x_name);
  canvas.upright_text({left - 38, bottom - plot.height / 2}, y_name);
}

void draw_tick(Canvas& canvas, const Plot& plot, double x, std::size_t label) {
  const Pixel foot = plot.at(x, 0);
  canvas.line({foot, {foot[0], foot[1] + 5}}, colour::ink);
  canvas.text({foot[0], foot[1] + 20}, format_count(label));
}

void draw_scatter(Canvas& canvas, const Plot& plot, const Counts& counts, const char* name,
                  const char* fill) {
  constexpr std::size_t ticks = 5;
  draw_axes(canvas, plot, 10, "Insertion", "Visible facets");
  for (std::size_t tick = 0; tick <= ticks; ++tick) {
    const std::size_t x = counts.size() * tick / ticks;
    draw_tick(canvas, plot, static_cast<double>(x), x);
  }
  Outline dots;
  for (const std::int64_t count : counts) {
    dots.push_back(plot.at(static_cast<double>(dots.size() + 1), static_cast<double>(count)));
  }
  canvas.dots(dots, fill, 2);
  canvas.text({plot.origin[0] + plot.width / 2, plot.origin[1] - plot.height - 10},
              fmt::format("{}, {} points: mean {:.1f}", name, format_count(counts.size()),
                          mean_count(counts)));
}

double decades(const Means& means) { return std::log10(static_cast<double>(means.size)); }

void draw_series(Canvas& canvas, const Plot& plot, std::span<const Means> means,
                 double Means::* value, const char* fill, double label_drop) {
  Outline line;
  for (const Means& row : means) {
    line.push_back(plot.at(decades(row), row.*value));
    canvas.text({line.back()[0], line.back()[1] + label_drop}, fmt::format("{:.1f}", row.*value));
  }
  canvas.line(line, fill, 2);
  canvas.dots(line, fill, 8);
}

}  // namespace

double mean_count(const Counts& counts) {
  return std::accumulate(counts.begin(), counts.end(), 0.0) / static_cast<double>(counts.size());
}

std::string draw_counts(std::span<const Sweeps> sets) {
  constexpr int row_height = 290;
  Canvas canvas(920, 45 + row_height * static_cast<int>(sets.size()),
                "Visible facets at each insertion");
  double bottom = -10;
  for (const auto& [global, tiled] : sets) {
    bottom += row_height;
    const auto most =
        static_cast<double>(std::max(std::ranges::max(global), std::ranges::max(tiled)));
    Plot plot{
        {65, bottom}, 365, 205, 0, static_cast<double>(global.size()), multiple_above(most, 10)};
    draw_scatter(canvas, plot, global, "Global sweep", colour::orange);
    plot.origin[0] += 455;
    draw_scatter(canvas, plot, tiled, "Tiled sweep", colour::blue);
  }
  return canvas.svg();
}

std::string draw_means(std::span<const Means> means) {
  constexpr double margin = 0.3;  // in decades, so that no label touches an axis
  double most = 0;
  for (const Means& row : means) most = std::max({most, row.global, row.tiled});
  const Plot plot{{65, 365},
                  570,
                  310,
                  decades(means.front()) - margin,
                  decades(means.back()) + margin,
                  multiple_above(most + 1, 5)};

  Canvas canvas(660, 420, "Mean visible facets, for uniform points");
  draw_axes(canvas, plot, 5, "Points (log scale)", "Visible facets a point");
  for (const Means& row : means) draw_tick(canvas, plot, decades(row), row.size);
  draw_series(canvas, plot, means, &Means::global, colour::orange, -11);
  draw_series(canvas, plot, means, &Means::tiled, colour::blue, 21);
  canvas.key({90, 78}, colour::orange, "Global sweep, as in the paper");
  canvas.key({90, 102}, colour::blue, "Tiled sweep: ghosts counted, seams not");
  return canvas.svg();
}

}  // namespace naw::bench
