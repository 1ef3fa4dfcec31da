// A part leaves its triangles with a list of the points that they refer to: first those of its own
// that any triangle of the survey uses, and then those of its halo that it uses itself.
#include <algorithm>
#include <atomic>
#include <bit>
#include <map>
#include <numeric>

#include "pipeline/products/parts.hpp"
#include "runtime/compact.hpp"

namespace naw::io {
namespace {

constexpr ScratchKind<Triangle> faces_file = {"faces"};
constexpr ScratchKind<std::uint64_t> rows_file = {"rows"};
/// Only if the output has coordinates beside the rows' own.
constexpr ScratchKind<Row> corners_file = {"corners"};
/// How many of the list are its own.
constexpr ScratchKind<std::uint64_t> used_file = {"used"};
/// The first rows that lose their height to a later one, ascending.
constexpr ScratchKind<NumberedPoint> winners_file = {"winners"};

bool needs_corners(const Plan& plan) {
  return plan.recipe.compact || plan.format.mesh.coordinates == Coordinates::in_faces;
}

NumberedPoint with_winning_height(const PartSurface& surface, std::size_t point) {
  NumberedPoint winner = surface.points.all[point];
  winner.point[2] = surface.heights[point];
  return winner;
}

void save_winners(const Plan& plan, std::size_t part, const PartSurface& surface) {
  const auto first = surface.mesh.whole().representatives();
  std::vector<NumberedPoint> winners;
  for (std::size_t p = 0; p < surface.points.own; ++p) {
    if (first[p] == p && std::bit_cast<std::uint64_t>(surface.heights[p]) !=
                             std::bit_cast<std::uint64_t>(surface.points.all[p].point[2])) {
      winners.push_back(with_winning_height(surface, p));
    }
  }
  plan.scratch.save(winners_file, part, winners);
}

/// The list, as indices into the surface's points. `own` are the part's triangles.
detail::Buffer<std::uint32_t> list_points(const detail::Job& job, const PartSurface& surface,
                                          std::span<const std::uint32_t> own) {
  const auto triangles = surface.mesh.triangles();
  std::vector<std::uint8_t> used(surface.points.all.size());
  const auto use = [&](std::uint32_t p) {
    std::atomic_ref(used[p]).store(1, std::memory_order_relaxed);
  };
  job.for_indices(triangles.size(), [&](std::size_t t) {
    for (const std::uint32_t p : triangles[t]) {
      if (p < surface.points.own) use(p);
    }
  });
  job.for_indices(own.size(), [&](std::size_t t) {
    for (const std::uint32_t p : triangles[own[t]]) {
      if (p >= surface.points.own) use(p);
    }
  });
  return indices_where(job, used.size(), [&](std::size_t p) { return used[p] != 0; });
}

/// Saves value_at(0), value_at(1) and so on.
template <class T, class ValueAt>
void save_each(const detail::Job& job, const Plan& plan, ScratchKind<T> kind, std::size_t part,
               std::size_t count, const ValueAt& value_at) {
  ScratchFile file = plan.scratch.open(kind, part, ScratchFile::writing);
  job.for_chunks(count, [&](std::size_t begin, std::size_t end) {
    std::vector<T> values(end - begin);
    for (std::size_t i = begin; i < end; ++i) values[i - begin] = value_at(i);
    file.write(begin, std::span(values));
  });
  file.publish(count * sizeof(T));
}

/// Reads a part's winners in order, as the rows pass.
class WinnerCursor {
 public:
  explicit WinnerCursor(std::size_t part) : part_(part) {}

  void apply(const Scratch& scratch, std::uint64_t first_row, std::span<Row> rows) {
    const std::uint64_t end_row = first_row + rows.size();
    if (next_row_ >= end_row) return;
    const ScratchFile file = scratch.open(winners_file, part_);
    const std::uint64_t count = file.bytes() / sizeof(NumberedPoint);
    for (std::vector<NumberedPoint> winners; done_ < count;) {
      winners.resize(std::min<std::uint64_t>(count - done_, 1024));
      file.read(done_, std::span(winners));
      for (const auto& [point, row] : winners) {
        next_row_ = row;
        if (row >= end_row) return;
        rows[row - first_row] = point;
        ++done_;
      }
    }
    next_row_ = UINT64_MAX;
  }

 private:
  std::size_t part_;
  std::uint64_t done_ = 0;
  std::uint64_t next_row_ = 0;
};

/// Numbers the vertices in use, part after part.
class CompactNumbers {
 public:
  explicit CompactNumbers(const Plan& plan) : plan_(plan), starts_(plan.zones.size() + 1) {
    for (const std::size_t part : plan.parts())
      starts_[part + 1] = plan.scratch.load_one(used_file, part);
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  [[nodiscard]] VertexList vertices() const {
    return {starts_.back(), [this](TakeVertices take) {
              for (const std::size_t part : plan_.parts()) take(own_of(corners_file, part).span());
            }};
  }

  /// Turns the rows of a part's list into numbers. A point of the halo has its number from its own
  /// part.
  void renumber(std::size_t part, std::span<const Row> corners,
                std::span<std::uint64_t> rows) const {
    const std::size_t own = starts_[part + 1] - starts_[part];
    std::iota(rows.data(), rows.data() + own, starts_[part]);
    std::map<std::size_t, std::vector<std::size_t>> by_owner;
    for (std::size_t p = own; p < rows.size(); ++p)
      by_owner[part_at(plan_.zones, corners[p])].push_back(p);
    for (const auto& [owner, points] : by_owner) {
      const auto theirs = own_of(rows_file, owner);
      for (const std::size_t p : points)
        rows[p] = starts_[owner] + (std::ranges::lower_bound(theirs, rows[p]) - theirs.begin());
    }
  }

 private:
  template <class T>
  [[nodiscard]] detail::Buffer<T> own_of(ScratchKind<T> kind, std::size_t part) const {
    return plan_.scratch.load(kind, part, starts_[part + 1] - starts_[part]);
  }

  const Plan& plan_;
  std::vector<std::uint64_t> starts_;
};

void put_parts(Output& out, const Plan& plan, const Worksheet& sheet) {
  const CompactNumbers compact(plan);
  const auto pieces = [&](TakePiece take) {
    for (const std::size_t part : plan.parts()) {
      const auto faces = plan.scratch.load(faces_file, part);
      const auto corners =
          needs_corners(plan) ? plan.scratch.load(corners_file, part) : detail::Buffer<Row>();
      const auto numbers = plan.scratch.load(rows_file, part);
      if (plan.recipe.compact) compact.renumber(part, corners.span(), numbers.span());
      take({{.points = corners.span(), .triangles = faces.span(), .has_z = sheet.input.has_z},
            {numbers.span()}});
    }
  };
  put_mesh(out, plan.format,
           MeshFeed{.vertices = plan.recipe.compact
                                    ? compact.vertices()
                                    : vertices_of_rows(plan, plan.changes_heights()
                                                                 ? plan.parts()
                                                                 : std::vector<std::size_t>()),
                    .face_count = sheet.report.triangles,
                    .pieces = pieces,
                    .coordinate_system = &sheet.input.coordinate_system});
}

}  // namespace

detail::Buffer<std::uint32_t> own_triangles(const detail::Job& job, const PartSurface& surface) {
  const auto triangles = surface.mesh.triangles();
  const Points2 xy = surface.points.view<2>();
  const auto is_own = [own = surface.points.own](std::uint32_t point) { return point < own; };
  return indices_where(job, triangles.size(), [&](std::size_t t) {
    return std::ranges::all_of(triangles[t], is_own) ||
           is_own(std::ranges::min(triangles[t], {}, [&](std::uint32_t p) { return xy[p]; }));
  });
}

void finish_mesh(const Plan& plan, std::size_t part, const PartSurface& surface,
                 std::span<const std::uint32_t> triangles, const Options& call) {
  if (plan.changes_heights()) save_winners(plan, part, surface);
  const std::uint64_t used = in_job(surface.points.own, call, [&](const detail::Job& job) {
    const auto list = list_points(job, surface, triangles);
    const auto place = job.buffer<std::uint32_t>(surface.points.all.size());
    job.for_indices(list.size(),
                    [&](std::size_t i) { place[list[i]] = static_cast<std::uint32_t>(i); });
    save_each(job, plan, faces_file, part, triangles.size(),
              [&, all = surface.mesh.triangles()](std::size_t t) {
                const auto [a, b, c] = all[triangles[t]];
                return Triangle{place[a], place[b], place[c]};
              });
    save_each(job, plan, rows_file, part, list.size(),
              [&](std::size_t i) { return surface.points.all[list[i]].row; });
    if (needs_corners(plan)) {
      save_each(job, plan, corners_file, part, list.size(),
                [&](std::size_t i) { return with_winning_height(surface, list[i]).point; });
    }
    return std::ranges::lower_bound(list, surface.points.own) - list.begin();
  });
  plan.scratch.save(used_file, part, {&used, 1});
}

Draft gather_mesh(const Plan& plan, Worksheet& sheet) {
  note_lack_of_z(sheet, false);
  return [&plan, &sheet](Output& out) { put_parts(out, plan, sheet); };
}

VertexList vertices_of_rows(const Plan& plan, std::vector<std::size_t> parts) {
  NumberedPoint first = plan.total.first;
  for (const std::size_t part : parts)
    WinnerCursor(part).apply(plan.scratch, first.row, {&first.point, 1});
  const auto for_each_run = [&plan, parts = std::move(parts)](TakeVertices take) {
    std::vector<WinnerCursor> cursors(parts.begin(), parts.end());
    plan.spill.for_each_run([&](std::uint64_t first_row, std::span<Row> rows) {
      for (WinnerCursor& cursor : cursors) cursor.apply(plan.scratch, first_row, rows);
      take(rows);
    });
    take(plan.line_vertices());
  };
  return {plan.total.rows + plan.line_vertices().size(), for_each_run, first.point};
}

}  // namespace naw::io
