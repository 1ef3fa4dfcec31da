#include "simplify/refine.hpp"

#include <algorithm>
#include <optional>
#include <vector>

namespace naw::detail {
namespace {

/// The spot under a triangle that is furthest beyond the tolerance.
struct Offender {
  double error;
  Vertex spot;
  Facet facet;
  /// The triangle's first corner. An insertion changes that in every slot that it uses again.
  Vertex stamp;

  bool operator<(const Offender& other) const { return error < other.error; }
};

using Offenders = std::vector<Offender>;

/// `worst` has seen all the spots under the triangle.
std::optional<Offender> offender_under(const Tin& tin, Facet f, const Slope& slope,
                                       const WorstSpot& worst) {
  const Terrain& terrain = tin.terrain();
  if (worst.spot == none || slope.is_surely_within(worst.error, terrain.tolerance)) return {};
  const auto offends = [&](std::uint32_t s) {
    return !slope.is_within(terrain.spots[s].xyz(), terrain.tolerance);
  };
  std::uint32_t spot = worst.spot;
  if (!offends(spot)) {
    // Rounding may have hidden a worse one.
    spot = tin.first_under(f);
    while (spot != none && !offends(spot)) spot = terrain.spots[spot].next;
    if (spot == none) return {};
  }
  return Offender{worst.error, Vertex{spot}, f, tin.facets().corner(f, 0)};
}

Offenders first_offenders(const Tin& tin, std::size_t tile) {
  Offenders offenders;
  tin.for_each_facet(tile, [&](Facet f) {
    if (tin.first_under(f) == none) return;
    const Slope slope = tin.slope(f);
    if (const auto found = offender_under(tin, f, slope, tin.worst_under(f, slope)))
      offenders.push_back(*found);
  });
  return offenders;
}

/// Inserts spots within one range, by Bowyer and Watson's method: the triangles whose circles hold
/// the spot give way to a fan around it.
class Inserter {
 public:
  Inserter(const Job& job, Tin& tin, SpotRange range)
      : job_(job), tin_(tin), mesh_(tin.facets()), range_(range) {}

  /// Returns the offenders whose cavities leave the range.
  Offenders run(Offenders offenders) {
    heap_ = std::move(offenders);
    std::make_heap(heap_.begin(), heap_.end());
    Offenders deferred;
    while (!heap_.empty()) {
      std::pop_heap(heap_.begin(), heap_.end());
      const Offender offender = heap_.back();
      heap_.pop_back();
      if (mesh_.corner(offender.facet, 0) != offender.stamp) continue;
      if (find_cavity(offender.spot, offender.facet)) {
        insert(offender.spot);
      } else {
        deferred.push_back(offender);
      }
    }
    return deferred;
  }

 private:
  /// An edge around the cavity, which becomes the base of one triangle of the fan.
  struct Base {
    Vertex tail;
    Vertex head;
    Edge outer;
  };
  /// One triangle of the fan.
  struct Wedge {
    Facet facet;
    Point2 tail;
    Point2 head;
    Slope slope;
    WorstSpot worst;
  };

  [[nodiscard]] bool is_in_circle_beyond(const Base& base, Vertex v) const {
    return tin_.filter().in_circle(tin_.point(base.head), tin_.point(base.tail),
                                   tin_.point(mesh_.apex(base.outer)), tin_.point(v));
  }

  /// Lists the cavity's triangles, and its bases counter-clockwise. False if it leaves the range.
  bool find_cavity(Vertex v, Facet holder) {
    if (!range_.holds(v) || !tin_.is_in_range(holder, range_)) return false;
    cavity_.assign(1, holder);
    bases_.clear();
    pending_.assign({edge(holder, 2), edge(holder, 1), edge(holder, 0)});
    while (!pending_.empty()) {
      const Edge e = pending_.back();
      pending_.pop_back();
      const Base base = {mesh_.tail(e), mesh_.head(e), mesh_.twin(e)};
      if (base.outer == Edge::outside || !is_in_circle_beyond(base, v)) {
        bases_.push_back(base);
        continue;
      }
      if (!range_.holds(mesh_.apex(base.outer))) return false;
      cavity_.push_back(facet_of(base.outer));
      pending_.push_back(previous(base.outer));
      pending_.push_back(next(base.outer));
    }
    return true;
  }

  /// A spot on an edge of the hull makes no triangle with it. The fan then starts after that edge.
  bool open_fan_at_hull(Vertex v) {
    const auto split = std::ranges::find_if(bases_, [&](const Base& base) {
      return base.outer == Edge::outside &&
             !tin_.filter().is_left(tin_.point(base.tail), tin_.point(base.head), tin_.point(v));
    });
    if (split == bases_.end()) return false;
    std::rotate(bases_.begin(), split + 1, bases_.end());
    bases_.pop_back();
    return true;
  }

  void make_fan(Vertex v) {
    const bool is_open = open_fan_at_hull(v);
    wedges_.resize(bases_.size());
    for (std::size_t i = 0; i < bases_.size(); ++i) {
      const auto [tail, head, outer] = bases_[i];
      const Facet f = i < cavity_.size() ? cavity_[i] : tin_.take_slot(v);
      mesh_.set_corners(f, v, tail, head);
      tin_.link(edge(f, 0), outer);
      if (i > 0) mesh_.link(f, 2, wedges_[i - 1].facet, 1);
      wedges_[i] = {f, tin_.point(tail), tin_.point(head), tin_.slope(v, tail, head), {}};
    }
    const Edge first_spoke = edge(wedges_.front().facet, 2);
    const Edge last_spoke = edge(wedges_.back().facet, 1);
    mesh_.set_twin(first_spoke, is_open ? Edge::outside : last_spoke);
    mesh_.set_twin(last_spoke, is_open ? Edge::outside : first_spoke);
  }

  /// Turns from the wedge of the spot before, which is mostly near. No place in an open fan is
  /// beyond its first or last spoke.
  [[nodiscard]] std::size_t wedge_of(const Point2& hub, const Point2& place, std::size_t w) const {
    const PlaneFilter& filter = tin_.filter();
    const std::size_t last = wedges_.size() - 1;
    while (filter.orientation(hub, wedges_[w].tail, place) < 0) w = w == 0 ? last : w - 1;
    while (filter.orientation(hub, wedges_[w].head, place) > 0) w = w == last ? 0 : w + 1;
    return w;
  }

  /// Moves the spots of one old list under the fan.
  void share_out(Vertex v, std::uint32_t first) {
    const std::span<const Spot> spots = tin_.terrain().spots;
    const Point2 hub = tin_.point(v);
    std::size_t w = 0;
    for (std::uint32_t s = first, after = none; s != none; s = after) {
      after = spots[s].next;
      if (s == index(v)) continue;
      w = wedge_of(hub, spots[s].xy, w);
      Wedge& wedge = wedges_[w];
      tin_.put_under(wedge.facet, s);
      wedge.worst.add(s, wedge.slope.error(spots[s].xyz()));
      if (++moves_ % Job::chunk == 0) job_.control().checkpoint();
    }
  }

  void insert(Vertex v) {
    tin_.role(v) = Role::vertex;
    lists_.clear();
    for (const Facet f : cavity_) lists_.push_back(std::exchange(tin_.first_under(f), none));
    make_fan(v);
    for (const std::uint32_t first : lists_) share_out(v, first);
    for (const Wedge& wedge : wedges_) {
      const auto offender = offender_under(tin_, wedge.facet, wedge.slope, wedge.worst);
      if (!offender) continue;
      heap_.push_back(*offender);
      std::push_heap(heap_.begin(), heap_.end());
    }
  }

  const Job& job_;
  Tin& tin_;
  Facets mesh_;
  SpotRange range_;
  Offenders heap_;
  std::size_t moves_ = 0;

  // These are for one insertion.
  std::vector<Edge> pending_;
  std::vector<Facet> cavity_;
  std::vector<Base> bases_;
  std::vector<Wedge> wedges_;
  std::vector<std::uint32_t> lists_;
};

}  // namespace

void refine_tin(const Job& job, Tin& tin) {
  const auto offenders_of = [&](std::size_t tile) {
    tin.advance(job, tile);
    tin.fetch(tile);
    return first_offenders(tin, tile);
  };
  tin.work_upwards(job, offenders_of, [&](SpotRange range, Offenders offenders) {
    return Inserter(job, tin, range).run(std::move(offenders));
  });
}

}  // namespace naw::detail
