// The facet store: triangles as two parallel arrays, in the layout of the final result.
//
//            corner 0
//              / ^          Half-edge k lies opposite corner k, and runs counter-clockwise
//       edge 2/   \edge 1   from corner k + 1 to corner k + 2. Its twin runs the other way,
//            v     \        in the neighbouring facet.
//     corner 1 ---> corner 2
//             edge 0
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <naw/points.hpp>

namespace naw::detail {

/// An index into the sorted sites.
enum class Vertex : std::uint32_t { infinity = 0 };
/// 3 * slot + k, for half-edge k of a facet.
enum class Edge : std::uint32_t { outside = none };
/// 3 * slot: the id of the facet's half-edge 0.
enum class Facet : std::uint32_t {};

template <class Id>
constexpr std::uint32_t index(Id id) {
  return static_cast<std::uint32_t>(id);
}

constexpr Facet facet_in_slot(std::size_t slot) { return static_cast<Facet>(3 * slot); }
constexpr std::uint32_t slot_of(Edge e) { return index(e) / 3; }
constexpr std::uint32_t slot_of(Facet f) { return index(f) / 3; }
constexpr Facet facet_of(Edge e) { return facet_in_slot(slot_of(e)); }
constexpr Edge edge(Facet f, std::uint32_t k) { return Edge{index(f) + k}; }

/// The half-edges after and before `e` in its facet. Tables stand in for unpredictable branches.
inline constexpr std::array<std::int32_t, 3> step_to_next = {1, 1, -2};
inline constexpr std::array<std::int32_t, 3> step_to_previous = {2, -1, -1};
constexpr Edge next(Edge e) { return Edge{index(e) + step_to_next[index(e) % 3]}; }
constexpr Edge previous(Edge e) { return Edge{index(e) + step_to_previous[index(e) % 3]}; }

/// A view of the arrays, to be passed by value. Tasks that use different slots need no locks.
class Facets {
 public:
  Facets(Triangle* corners, Triangle* twins)
      : corners_(reinterpret_cast<std::uint32_t*>(corners)),
        twins_(reinterpret_cast<std::uint32_t*>(twins)) {}

  /// The corner opposite `e`.
  [[nodiscard]] Vertex apex(Edge e) const { return Vertex{corners_[index(e)]}; }
  [[nodiscard]] Vertex tail(Edge e) const { return apex(next(e)); }
  [[nodiscard]] Vertex head(Edge e) const { return apex(previous(e)); }
  [[nodiscard]] Edge twin(Edge e) const { return Edge{twins_[index(e)]}; }

  [[nodiscard]] Vertex corner(Facet f, std::size_t k) const {
    return Vertex{corners_[index(f) + k]};
  }
  [[nodiscard]] Edge twin(Facet f, std::size_t k) const { return Edge{twins_[index(f) + k]}; }

  /// twin(next(e)) for one turn, and twin(previous(e)) for two.
  [[nodiscard]] Edge twin_after(Edge e, std::size_t turns) const {
    static constexpr std::array<std::uint8_t, 5> modulo_3 = {0, 1, 2, 0, 1};
    const Facet f = facet_of(e);
    return twin(f, modulo_3[index(e) - index(f) + turns]);
  }

  void set_apex(Edge e, Vertex v) const { corners_[index(e)] = index(v); }
  void set_corner(Facet f, std::size_t k, Vertex v) const { corners_[index(f) + k] = index(v); }
  void set_corners(Facet f, Vertex a, Vertex b, Vertex c) const {
    set_corner(f, 0, a);
    set_corner(f, 1, b);
    set_corner(f, 2, c);
  }

  /// Hints that the slots a little after `f` will soon be written.
  void prefetch_after(Facet f) const {
    constexpr std::size_t distance = 32;
    __builtin_prefetch(corners_ + index(f) + distance, 1);
    __builtin_prefetch(twins_ + index(f) + distance, 1);
  }

  /// One direction only.
  void set_twin(Edge e, Edge other) const { twins_[index(e)] = index(other); }
  void set_twin(Facet f, std::size_t k, Edge other) const { twins_[index(f) + k] = index(other); }

  void link(Edge a, Edge b) const {
    set_twin(a, b);
    set_twin(b, a);
  }
  void link(Facet f, std::uint32_t k, Edge other) const {
    set_twin(f, k, other);
    set_twin(other, edge(f, k));
  }

  void link(Facet f, std::uint32_t k, Facet g, std::uint32_t m) const {
    set_twin(f, k, edge(g, m));
    set_twin(g, m, edge(f, k));
  }

  /// The next half-edge, counter-clockwise, that has the same apex as `e`.
  [[nodiscard]] Edge around_apex(Edge e) const { return next(twin(next(e))); }

  /// Turns an edge to join the apexes on its two sides. The half-edges then opposite u are `e` and
  /// the one before its old twin t.
  ///
  ///        u                 u
  ///      / e \             / | \.
  ///     p-----q    ==>    p  |  q
  ///      \ t /           e \ | /
  ///        x                 x
  void flip(Edge e) const {
    const Edge t = twin(e);
    const Edge after_e = next(e);
    const Edge after_t = next(t);
    set_apex(previous(e), apex(t));
    set_apex(previous(t), apex(e));
    link(e, twin(after_t));
    link(t, twin(after_e));
    link(after_e, after_t);
  }

  /// Moves a facet to a free slot, and tells its neighbours.
  void move(Facet from, Facet to) const {
    for (std::uint32_t k = 0; k < 3; ++k) {
      const Edge other = twin(from, k);
      set_corner(to, k, corner(from, k));
      other == Edge::outside ? set_twin(to, k, other) : link(to, k, other);
    }
  }

 private:
  std::uint32_t* corners_;
  std::uint32_t* twins_;
};

}  // namespace naw::detail
