// The polytope grows as in quickhull. Each point outside it is listed with one facet that it is
// strictly above, and the highest of a list is the next vertex, v.
//
//          v         A point q above a facet that v replaces is either above one of the new facets,
//         / \        or in the cone from v over the old polytope. Being on v's side of the old
//        / q \       facet, it is then between v and the polytope: no corner, unless it equals v.
//     --+-----+--
//
// Floats settle nearly every side, and exact signs the rest.
#include "hull/polytope.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "hull/rounding.hpp"
#include "hull/sweep.hpp"
#include "order/sample.hpp"
#include "order/sites.hpp"

namespace naw::detail {
namespace {

// The polytope stops growing when it has cost more than it has saved. The unit is one point tested
// against one facet in a vector lane.
constexpr std::int64_t cost_of_facet = 400;
constexpr std::int64_t cost_of_level_doubt = 60;
constexpr std::int64_t cost_of_doubt = 240;
constexpr std::int64_t worth_of_drop = 2000;
// What it may spend on each point before any is dropped: a fortieth of the cost of sweeping it.
constexpr std::int64_t advance_for_point = 80;
// Early drops are easy, and must not pay for a long search among points that are all corners.
constexpr std::int64_t most_for_point = 2 * advance_for_point;

// Among so few groups, packing an empty one costs less than a wrong guess at whether it is.
constexpr std::size_t few_groups = 8;
// Shorter lists than this are taken as they come.
constexpr std::uint32_t long_list = 64;

/// Points as they are, and ties unbroken: the polytope needs no facet without area.
struct Unmoved {
  const Point3* points;
  SpaceFilter filter;

  [[nodiscard]] bool sees(Vertex p, Vertex a, Vertex b, Vertex c) const {
    return filter.is_strictly_above(points[index(a)], points[index(b)], points[index(c)],
                                    points[index(p)]);
  }
};

/// A frame that suits a few of the points, if they are neither all equal nor extreme in size.
std::optional<Rounding> frame_for(const Points3& points) {
  if (points.size() < 4) return std::nullopt;
  std::array<Point3, 16> sample;
  const std::size_t drawn = draw_sample<3>(points, sample);
  const Point3 sides = Box<3>::around(sample.data(), drawn).size();
  const double size = std::max({sides[0], sides[1], sides[2]});
  if (!(size > 0x1p-900 && size < 0x1p900)) return std::nullopt;
  return Rounding{sample[drawn / 2], std::ldexp(1.0, -std::ilogb(size)), {}};
}

/// With no branches: on a lattice, single coordinates are equal too often to guess.
bool is_among(const Point3& p, const Point3& a, const Point3& b, const Point3& c) {
  const auto distance = [&](const Point3& q) {
    return std::abs(p[0] - q[0]) + std::abs(p[1] - q[1]) + std::abs(p[2] - q[2]);
  };
  return std::min({distance(a), distance(b), distance(c)}) == 0;
}

/// The points outside a facet, as a range of the swarm.
struct Outside {
  Slab slab;
  Facet facet;
  std::uint32_t begin;
  std::uint32_t size;
};

/// The swarm starts with the loose points, which are in no list. The lists follow, oldest first.
class Polytope {
 public:
  Polytope(const Job& job, const Points3& points, const Rounding& frame)
      : job_(job),
        points_(points),
        size_(static_cast<std::uint32_t>(points.size())),
        frame_(frame),
        floats_(job.buffer<float>(Swarm::columns * 3 * room())),
        swarm_(floats_.data(), 3 * room()),
        masks_(job.buffer<std::uint16_t>(2 * room() / Swarm::group)),
        vertices_(job.buffer<Point3>(1 + most_vertices())),
        store_(job, 2 * most_vertices()),
        list_of_(job.buffer<std::uint32_t>(store_.slots())),
        kept_((size_ + 63) / 64),
        end_(room()),
        credit_(advance_for_point * size_),
        most_credit_(most_for_point * size_) {
    vertices_[0].fill(std::numeric_limits<double>::quiet_NaN());
    lists_.reserve(size_ / 2);
  }

  /// False if the points seem flat, and nothing is known of them. With `to_the_end`, it then tries
  /// to take in the short lists too.
  template <std::size_t Count>
  bool grow(Width<Count> width, std::uint32_t least_outside, bool to_the_end) {
    round_points();
    const bool has_strays = loose_ != size_;
    const auto seed = find_tetrahedron();
    if (!seed) return false;
    Solid solid;
    HullSweep front(store_.facets(), Unmoved{vertices_.data(), SpaceFilter(bounds_)}, solid);
    for (const std::uint32_t id : *seed) front.insert(add_vertex(id, solid));
    std::vector<Facet> facets;
    for (std::size_t slot = 0; slot < 2 * seed->size(); ++slot) {
      if (is_live(slot)) facets.push_back(facet_in_slot(slot));
    }
    list_loose(width, facets);

    // Long lists go first: their vertices take in the most, so fewer points are listed again.
    for (std::uint32_t least = size_ / 2;; least /= 2) {
      const bool is_last = least < std::max(long_list, least_outside);
      if (!take_in(width, front, solid, is_last ? least_outside : least)) return true;
      if (is_last) break;
    }
    if (to_the_end && !has_strays && earn_credit_to_finish()) {
      is_hull_ = take_in(width, front, solid, 1);
    }
    return true;
  }

  /// Whether no point is outside.
  [[nodiscard]] bool is_hull() const { return is_hull_; }

  /// The facets, whose corners are ids of points.
  [[nodiscard]] FacetStore surface() {
    store_.truncate(2 * ids_.size());
    FacetStore facets = store_.subset(job_, live_slots(job_, store_).span());
    rename_corners(facets, [&](std::uint32_t vertex) { return ids_[vertex - 1]; });
    return facets;
  }

  [[nodiscard]] std::vector<std::uint32_t> survivors() {
    for (const Outside& list : lists_) {
      for (std::uint32_t i = 0; i < list.size; ++i) keep(swarm_.id(list.begin + i));
    }
    for (std::size_t slot = 0; slot < 2 * ids_.size(); ++slot) {
      if (!is_live(slot)) continue;
      for (const std::uint32_t v : store_.corners()[slot]) keep(ids_[v - 1]);
    }
    std::vector<std::uint32_t> ids;
    for (std::uint32_t word = 0; word < kept_.size(); ++word) {
      for (std::uint64_t bits = kept_[word]; bits != 0; bits &= bits - 1) {
        ids.push_back(64 * word + std::countr_zero(bits));
      }
    }
    return ids;
  }

 private:
  /// Space for all the points and a kernel's overrun, in an odd number of groups, so that the
  /// columns fall in different sets of the cache.
  [[nodiscard]] std::uint32_t room() const {
    return ((size_ / Swarm::group + 2) | 1) * Swarm::group;
  }
  [[nodiscard]] std::size_t most_vertices() const { return 4 + size_ / 4; }
  [[nodiscard]] bool is_live(std::size_t slot) const {
    return !is_free(store_.facets(), edge(facet_in_slot(slot), 0));
  }
  void keep(std::uint32_t id) { kept_[id / 64] |= std::uint64_t{1} << (id % 64); }

  /// Makes a vertex from each list of at least `least` points, old or new. False if it gave up.
  template <std::size_t Count>
  bool take_in(Width<Count> width, HullSweep<Unmoved>& front, Solid& solid, std::uint32_t least) {
    // NOLINTNEXTLINE(modernize-loop-convert): lists are added
    for (std::size_t i = 0; i < lists_.size(); ++i) {
      if (lists_[i].size < least) continue;
      if (credit_ <= 0 || ids_.size() == most_vertices()) return false;
      if (ids_.size() % 256 == 0) job_.control().checkpoint();
      front.insert(add_vertex(take_highest(lists_[i]), solid), lists_[i].facet);
      for (const Facet f : front.replaced()) loosen(lists_[list_of_[slot_of(f)]]);
      list_loose(width, front.added());
    }
    return true;
  }

  /// A finished polytope saves the sweep of its vertices and of the points that are still listed.
  /// False if there may be no room for them all.
  bool earn_credit_to_finish() {
    std::size_t unswept = ids_.size();
    for (const Outside& list : lists_) unswept += list.size;
    if (unswept > most_vertices()) return false;
    most_credit_ += worth_of_drop * static_cast<std::int64_t>(unswept);
    credit_ += worth_of_drop * static_cast<std::int64_t>(unswept);
    return true;
  }

  void round_points() {
    const auto round_batch = [frame = frame_](const Point3* __restrict batch, std::size_t count,
                                              float* __restrict x, float* __restrict y,
                                              float* __restrict z) {
      for (std::size_t i = 0; i < count; ++i) {
        const std::array<float, 3> p = frame.rounded(batch[i]);
        x[i] = p[0];
        y[i] = p[1];
        z[i] = p[2];
      }
    };
    for_batches(points_, 0, size_, [&](const Point3* batch, std::size_t first, std::size_t count) {
      round_batch(batch, count, swarm_.column(0) + first, swarm_.column(1) + first,
                  swarm_.column(2) + first);
    });
    for (std::int32_t i = 0; i < static_cast<std::int32_t>(size_); ++i) {
      swarm_.column(3)[i] = static_cast<float>(i);
    }
    loose_ = size_;
    while (!measure_reach()) keep_strays();
    for (Axis k = 0; k < 3; ++k) bounds_.high[k] = 2.001 * frame_.reach[k] / frame_.scale;
  }

  /// False if a point is out of reach. As integers, the bits of a NaN are the largest of all.
  bool measure_reach() {
    for (Axis k = 0; k < 3; ++k) {
      auto most = std::bit_cast<std::int32_t>(Rounding::least_reach);
      for (const float v : std::span(swarm_.column(k), loose_)) {
        most = std::max(most, std::bit_cast<std::int32_t>(v) & INT32_MAX);
      }
      frame_.reach[k] = std::bit_cast<float>(most);
      if (!(frame_.reach[k] <= Rounding::most_reach)) return false;
    }
    return true;
  }

  void keep_strays() {
    loose_ = 0;
    for (std::uint32_t i = 0; i < size_; ++i) {
      const auto near = [&](Axis k) {
        return std::abs(swarm_.column(k)[i]) <= Rounding::most_reach;
      };
      if (near(0) && near(1) && near(2)) {
        swarm_.copy_one(i, loose_++);
      } else {
        keep(i);
      }
    }
  }

  /// The ends of the points in one direction, then the furthest from their line, and from the
  /// plane.
  [[nodiscard]] std::optional<std::array<std::uint32_t, 4>> find_tetrahedron() const {
    const auto last_along = [&](const Point3& direction) {
      return swarm_.id(swarm_.highest({Rounding::narrowed(direction), 0, 0}, 0, loose_));
    };
    // Askew to the planes of a lattice, so that the ends are corners.
    constexpr Point3 askew = {0.83, 0.47, 0.29};
    const std::uint32_t a = last_along(askew);
    const std::uint32_t b = last_along(Point3{} - askew);
    const auto from_a = [&](std::uint32_t id) { return frame_.between(points_[a], points_[id]); };
    const auto furthest = [&](const Point3& across) {
      const Point3 n = cross_product(from_a(b), across);
      const auto distance = [&](std::uint32_t id) {
        return std::abs(std::inner_product(n.begin(), n.end(), from_a(id).begin(), 0.0));
      };
      const std::uint32_t ahead = last_along(n);
      const std::uint32_t behind = last_along(Point3{} - n);
      return distance(behind) > distance(ahead) ? behind : ahead;
    };
    const std::uint32_t c = furthest({askew[1], -askew[0], 0});
    const std::uint32_t d = furthest(from_a(c));
    if (orient(points_[a], points_[b], points_[c], points_[d]) == 0) return std::nullopt;
    return std::array{a, b, c, d};
  }

  Vertex add_vertex(std::uint32_t id, Solid& solid) {
    solid.free.give_pair(store_.facets(), 2 * ids_.size());
    ids_.push_back(id);
    vertices_[ids_.size()] = points_[id];
    return static_cast<Vertex>(ids_.size());
  }

  std::uint32_t take_highest(Outside& list) const {
    const std::uint32_t place = swarm_.highest(list.slab, list.begin, list.begin + list.size);
    const std::uint32_t id = swarm_.id(place);
    swarm_.copy_one(list.begin + --list.size, place);
    return id;
  }

  void loosen(Outside& list) {
    swarm_.copy(list.begin, list.size, loose_);
    loose_ += std::exchange(list.size, 0);
  }

  /// Lists each loose point with the first of `facets` that it is above, or else drops it.
  template <std::size_t Count>
  void list_loose(Width<Count> width, std::span<const Facet> facets) {
    if (end_ + loose_ + Swarm::group > 3 * room()) close_gaps();
    const Swarm swarm = swarm_;
    std::uint16_t* const unlisted = masks_.data();
    std::uint16_t* const chosen = unlisted + masks_.size() / 2;  // above the facet in hand
    const std::size_t groups = (loose_ + Swarm::group - 1) / Swarm::group;
    std::fill_n(unlisted, loose_ / Swarm::group, UINT16_MAX);
    unlisted[loose_ / Swarm::group] = static_cast<std::uint16_t>((1U << loose_ % Swarm::group) - 1);

    // All the slabs come first, so that their long chains of arithmetic overlap.
    const std::size_t first_list = lists_.size();
    lists_.resize(first_list + facets.size());
    const std::span lists = std::span(lists_).subspan(first_list);
    for (std::size_t i = 0; i < facets.size(); ++i) {
      const auto [a, b, c] = store_.corners()[slot_of(facets[i])];
      if (loose_ != 0) lists[i].slab = frame_.slab(vertices_[a], vertices_[b], vertices_[c]);
      lists[i].facet = facets[i];
      list_of_[slot_of(facets[i])] = static_cast<std::uint32_t>(first_list + i);
    }
    std::uint32_t end = end_;
    for (Outside& list : lists) {
      const Slab slab = list.slab;
      const Facet f = list.facet;
      const std::uint32_t begin = end;
      // Two loops, or each group's loads would wait to learn where the one before is stored.
      for (std::size_t g = 0; g < groups; ++g) {
        const unsigned open = unlisted[g];
        const Swarm::Sides sides = swarm.sides(width, slab, g * Swarm::group);
        unsigned above = sides.above & open;
        if (const unsigned unsure = (sides.not_below & open) ^ above) [[unlikely]] {
          above |= settle(f, g * Swarm::group, unsure);
        }
        unlisted[g] = static_cast<std::uint16_t>(open ^ above);
        chosen[g] = static_cast<std::uint16_t>(above);
      }
      for (std::size_t g = 0; g < groups; ++g) {
        const unsigned above = chosen[g];
        if (above == 0 && groups > few_groups) continue;
        swarm.pack(width, g * Swarm::group, above, end);
        end += std::popcount(above);
      }
      list.begin = begin;
      list.size = end - begin;
    }
    credit_ += worth_of_drop * (loose_ - (end - end_));
    credit_ -= std::ssize(facets) * (cost_of_facet + loose_);
    credit_ = std::min(credit_, most_credit_);
    end_ = end;
    loose_ = 0;
  }

  /// Which of the `unsure` in a group are strictly above a facet. Keeps the copies of its corners.
  [[gnu::noinline]] unsigned settle(Facet f, std::size_t first, unsigned unsure) {
    const Triangle& corners = store_.corners()[slot_of(f)];
    const Point3& a = vertices_[corners[0]];
    const Point3& b = vertices_[corners[1]];
    const Point3& c = vertices_[corners[2]];
    // The walls of a box or of voxels are level along some axis, and need no determinant.
    Axis level = 0;
    while (level < 3 && (a[level] != b[level] || a[level] != c[level])) ++level;

    const SpaceFilter filter(bounds_);
    credit_ -= (level == 3 ? cost_of_doubt : cost_of_level_doubt) * std::popcount(unsure);
    unsigned above = 0;
    for (; unsure != 0; unsure &= unsure - 1) {
      const int lane = std::countr_zero(unsure);
      const std::uint32_t id = swarm_.id(first + lane);
      const Point3 p = points_[id];
      if (is_among(p, a, b, c)) {
        keep(id);
        credit_ -= worth_of_drop;
      } else if ((level == 3 || p[level] != a[level]) && filter.is_strictly_above(a, b, c, p)) {
        above |= 1U << lane;
      }
    }
    return above;
  }

  [[gnu::noinline]] void close_gaps() {
    end_ = room();
    for (Outside& list : lists_) {
      for (std::size_t k = 0; k < Swarm::columns && list.size != 0; ++k) {
        std::memmove(swarm_.column(k) + end_, swarm_.column(k) + list.begin,
                     list.size * sizeof(float));
      }
      list.begin = end_;
      end_ += list.size;
    }
  }

  const Job& job_;
  Points3 points_;
  std::uint32_t size_;
  Rounding frame_;
  Box<3> bounds_{};  // no smaller than the loose points' own
  Buffer<float> floats_;
  Swarm swarm_;
  Buffer<std::uint16_t> masks_;  // two bits for each loose point
  Buffer<Point3> vertices_;
  std::vector<std::uint32_t> ids_;  // of the vertices, from vertex 1
  FacetStore store_;
  Buffer<std::uint32_t> list_of_;  // by slot
  std::vector<Outside> lists_;
  std::vector<std::uint64_t> kept_;  // a bit for each point
  std::uint32_t loose_ = 0;
  std::uint32_t end_;  // of the last list
  std::int64_t credit_;
  std::int64_t most_credit_;
  bool is_hull_ = false;
};

}  // namespace

std::vector<std::uint32_t> sift(const Job& job, const Points3& points, std::uint32_t least_outside,
                                FacetStore* hull) {
  if (const auto frame = frame_for(points)) {
    Polytope polytope(job, points, *frame);
    const auto grow = [&](auto width) {
      return polytope.grow(width, least_outside, hull != nullptr);
    };
    if (run_wide(job.isa(), grow)) {
      if (hull && polytope.is_hull()) *hull = polytope.surface();
      return polytope.survivors();
    }
  }
  std::vector<std::uint32_t> all(points.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

}  // namespace naw::detail
