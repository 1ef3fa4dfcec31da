#include "constrained/walker.hpp"

#include <utility>

namespace naw::detail {

// Both ends turn in step, since one may be the hub of any number of edges. The outcome does not
// depend on where the turns start.
Meeting::Meeting(const MarkedMesh& mesh, Vertex a, Vertex b) {
  const Edge first_a = mesh.around[index(a)];
  const Edge first_b = mesh.around[index(b)];
  // The half-edges that arrive at each.
  for (Edge to_a = next(first_a), to_b = next(first_b), end_a = to_a, end_b = to_b;;) {
    const Edge from_a = mesh.twin(to_a);
    const Edge from_b = mesh.twin(to_b);
    to_a = previous(from_a);
    to_b = previous(from_b);
    if (mesh.apex(to_a) == b || mesh.apex(to_b) == a) {
      edge = mesh.apex(to_a) == b ? from_a : from_b;
      return;
    }
    second_has_fewer = to_a != end_a;
    if (to_a == end_a || to_b == end_b) return;
  }
}

void Walker::force(Stretch stretch) {
  for (;;) {
    const Meeting meeting(mesh_, stretch.a, stretch.b);
    if (meeting.edge) return mark(*meeting.edge);
    if (meeting.second_has_fewer) std::swap(stretch.a, stretch.b);
    const std::optional<Vertex> reached = step(stretch);
    if (!reached) return met_.deferred.push_back(stretch);
    if (*reached == stretch.b) return;
    met_.cuts.push_back({stretch.segment, *reached});
    stretch.a = *reached;
    if (met_.cuts.size() == met_.cuts.capacity()) terms_.budget.check(0, met_.cuts.size());
  }
}

// Goes from a to the next vertex on the stretch, unless that leaves the range.
std::optional<Vertex> Walker::step(const Stretch& stretch) {
  const Point2& a = mesh_.point(stretch.a);
  const bool ascends = precedes(a, mesh_.point(stretch.b));
  for (Edge e = mesh_.around[index(stretch.a)];; e = mesh_.around_apex(e)) {
    const Vertex first = mesh_.tail(e);
    const Vertex second = mesh_.head(e);
    if (first == Vertex::infinity) continue;
    const int turn = side(stretch, first);
    if (turn == 0 && precedes(a, mesh_.point(first)) == ascends) {
      if (!range_.holds(first)) return std::nullopt;
      mark(previous(e));
      return first;
    }
    if (turn < 0 && second != Vertex::infinity && side(stretch, second) > 0) {
      if (!range_.holds(first) || !range_.holds(second)) return std::nullopt;
      return cross(stretch, e);
    }
  }
}

// Each edge that is crossed runs from the stretch's right to its left.
std::optional<Vertex> Walker::cross(const Stretch& stretch, Edge first) {
  blocking_.clear();
  cavity_.clear();
  cavity_.add_facet(facet_of(first));
  cavity_.add_right(previous(first));
  cavity_.add_left(next(first));
  Vertex ahead{};
  for (Edge e = first;;) {
    if (mesh_.is_marked(e)) blocking_.push_back(e);
    const Edge back = mesh_.twin(e);
    ahead = mesh_.apex(back);
    if (!range_.holds(ahead)) return std::nullopt;
    const int turn = ahead == stretch.b ? 0 : side(stretch, ahead);
    cavity_.add_facet(facet_of(back));
    if (turn <= 0) cavity_.add_right(next(back));
    if (turn >= 0) cavity_.add_left(previous(back));
    if (turn == 0) break;
    e = turn > 0 ? next(back) : previous(back);
  }

  if (blocking_.empty()) cavity_.refill();
  for (const Edge e : blocking_) {
    if (!terms_.notes_every_block && !met_.blocks.empty()) break;
    met_.blocks.push_back({{stretch.a, ahead, stretch.segment}, mesh_.tail(e), mesh_.head(e)});
    if (met_.blocks.size() == met_.blocks.capacity()) terms_.budget.check(0, met_.blocks.size());
  }
  return ahead;
}

}  // namespace naw::detail
