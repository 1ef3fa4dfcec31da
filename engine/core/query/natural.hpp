#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "query/natural_lanes.hpp"
#include "query/natural_mesh.hpp"

namespace naw::detail {

/// Finds Sibson's natural-neighbour heights at many places, and is used as an Interpolator is. A
/// place on a vertex or a wall gets the linear height. The bits of a height depend only on the
/// place, and on the coordinates and heights of its cavity.
class NaturalInterpolator {
 public:
  NaturalInterpolator(const Job& job, const NaturalMesh& mesh, Column heights, double* results)
      : job_(job), mesh_(mesh), heights_(heights), results_(results) {}

  /// By the next flush(), results[target] is set if the triangle holds the place. Other threads may
  /// set it too.
  void add(std::uint32_t triangle, const std::array<Point2, 3>& corners, const Point2& place,
           std::size_t target);
  void flush();

  /// Says that the triangle will soon be added.
  [[gnu::always_inline]] void expect(std::uint32_t triangle) const {
    for (const std::uint32_t row : mesh_.triangles()[triangle]) __builtin_prefetch(&heights_[row]);
  }

 private:
  /// So many places are flooded abreast, which keeps the lanes full in most rounds.
  static constexpr std::size_t batch = 128;

  struct Request {
    NaturalSeed seed;
    double base;  // the height that the others are relative to
    std::size_t target;
  };
  /// Coordinates and heights are multiplied by these powers of two before they are weighed.
  struct Scales {
    double plane;
    double height;
  };
  /// The sums of the terms of NaturalLanes.
  struct Sums {
    double moment;
    double weight;
    double doubt;
    double relief;
  };
  struct Step {
    Doorway door;
    std::uint32_t request;
  };

  void add_near_edge(std::uint32_t triangle, const std::array<Point2, 3>& corners,
                     const Point2& place, std::size_t target);
  void add_seed(std::uint32_t triangle, std::size_t edge, const Point2& place, std::size_t target);
  void find_sums();
  bool flood(std::uint32_t begin, std::uint32_t end);
  void load(std::span<const Step> steps);
  void settle_verdicts(std::span<const Step> steps);
  void rescale(std::span<const Step> steps);
  Step* advance(std::span<const Step> steps, Step* next);
  [[nodiscard]] std::optional<double> rounded_height(std::size_t i, double height_scale) const;
  [[nodiscard]] double exact_height(std::size_t i) const;
  [[nodiscard]] bool is_in_range(std::size_t i) const;
  [[nodiscard]] Scales better_scales(std::size_t i) const;
  void set(std::size_t target, double height) const;

  NaturalLanes lanes_;
  const Job& job_;
  const NaturalMesh& mesh_;
  Column heights_;
  double* results_;
  std::uint32_t size_ = 0;
  bool is_rescaling_ = false;  // whether scales_ apply
  std::array<Request, batch> requests_;
  std::array<Sums, batch> sums_;
  std::array<std::uint32_t, batch> cavity_sizes_;  // in triangles
  std::array<Scales, batch> scales_;
  std::array<std::uint32_t, NaturalLanes::most> apexes_;
  std::vector<Step> round_;
  std::vector<Step> next_round_;
};

}  // namespace naw::detail
