// Greedy insertion (Garland and Heckbert, 1995) on CGAL's Delaunay triangulation. It starts from
// the hull's corners, and always inserts the point that is furthest from the surface.
#include "peers.hpp"

#ifdef NAW_BENCH_HAS_CGAL

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <queue>

#include <CGAL/Convex_hull_traits_adapter_2.h>
#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Spatial_sort_traits_adapter_2.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <CGAL/convex_hull_2.h>
#include <CGAL/property_map.h>
#include <CGAL/spatial_sort.h>

namespace naw::bench {
namespace {

class Greedy {
  using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
  using Place = Kernel::Point_2;
  struct Height {
    double z;
    std::uint32_t row;
  };
  using Sample = std::pair<Place, Height>;
  using PlaceOf = CGAL::First_of_pair_property_map<Sample>;
  /// A face has the index of its bucket.
  using Mesh = CGAL::Delaunay_triangulation_2<
      Kernel, CGAL::Triangulation_data_structure_2<
                  CGAL::Triangulation_vertex_base_with_info_2<Height, Kernel>,
                  CGAL::Triangulation_face_base_with_info_2<std::uint32_t, Kernel>>>;
  using Face = Mesh::Face_handle;

  /// The points under a face, side by side. It is emptied when its face is destroyed.
  struct Bucket {
    std::vector<Sample> samples;
    Face face;
  };
  /// The worst point of a bucket.
  struct Entry {
    double error;
    std::uint32_t bucket;
    std::uint32_t sample;

    bool operator<(const Entry& other) const { return error < other.error; }
  };

 public:
  explicit Greedy(const PointSet& points) : points_(points) {}

  std::vector<Triangle> run() {
    start_from_hull();
    while (!heap_.empty()) {
      const Entry worst = heap_.top();
      heap_.pop();
      const Bucket& bucket = buckets_[worst.bucket];
      if (!bucket.samples.empty()) insert(Sample(bucket.samples[worst.sample]), bucket.face);
    }
    std::vector<Triangle> triangles;
    triangles.reserve(2 * mesh_.number_of_vertices());
    for (const Face face : mesh_.finite_face_handles()) {
      triangles.push_back(
          {face->vertex(0)->info().row, face->vertex(1)->info().row, face->vertex(2)->info().row});
    }
    return triangles;
  }

 private:
  /// The points are sorted along a curve, so that each is mostly in the face of the one before.
  void start_from_hull() {
    std::vector<Sample> samples;
    samples.reserve(points_.size());
    for (std::uint32_t row = 0; row < points_.size(); ++row) {
      const auto [x, y, z] = points_.xyz()[row];
      samples.push_back({{x, y}, {z, row}});
    }
    CGAL::hilbert_sort(samples.begin(), samples.end(),
                       CGAL::Spatial_sort_traits_adapter_2<Kernel, PlaceOf>(),
                       CGAL::Hilbert_sort_middle_policy());
    keep_first_at_each_place(samples);
    std::vector<Sample> corners;
    CGAL::convex_hull_2(samples.begin(), samples.end(), std::back_inserter(corners),
                        CGAL::Convex_hull_traits_adapter_2<Kernel, PlaceOf>());
    mesh_.insert(corners.begin(), corners.end());
    if (mesh_.dimension() < 2) return;
    for (const Face face : mesh_.finite_face_handles()) open_bucket(face);
    Face face = mesh_.finite_faces_begin();
    for (const Sample& sample : samples) {
      face = mesh_.locate(sample.first, face);
      if (mesh_.is_infinite(face)) face = face->neighbor(face->index(mesh_.infinite_vertex()));
      buckets_[face->info()].samples.push_back(sample);
    }
    for (std::size_t bucket = 0; bucket < buckets_.size(); ++bucket) queue_worst(bucket);
  }

  /// The sort has put equal places side by side.
  static void keep_first_at_each_place(std::vector<Sample>& samples) {
    std::size_t kept = 0;
    for (const Sample& sample : samples) {
      if (kept == 0 || sample.first != samples[kept - 1].first) {
        samples[kept++] = sample;
      } else if (sample.second.row < samples[kept - 1].second.row) {
        samples[kept - 1] = sample;
      }
    }
    samples.resize(kept);
  }

  void open_bucket(Face face) {
    face->info() = static_cast<std::uint32_t>(buckets_.size());
    buckets_.push_back({{}, face});
  }

  void queue_worst(std::size_t index) {
    const auto& [samples, face] = buckets_[index];
    if (samples.empty()) return;
    const auto offset = [origin = face->vertex(0)](const Place& place, const Height& height) {
      return std::array{place.x() - origin->point().x(), place.y() - origin->point().y(),
                        height.z - origin->info().z};
    };
    const auto u = offset(face->vertex(1)->point(), face->vertex(1)->info());
    const auto v = offset(face->vertex(2)->point(), face->vertex(2)->info());
    const double area = u[0] * v[1] - u[1] * v[0];
    const double along_x = (u[2] * v[1] - v[2] * u[1]) / area;
    const double along_y = (v[2] * u[0] - u[2] * v[0]) / area;
    Entry worst = {points_.tolerance, static_cast<std::uint32_t>(index), none};
    for (std::uint32_t i = 0; i < samples.size(); ++i) {
      const auto [x, y, z] = offset(samples[i].first, samples[i].second);
      const double error = std::abs(z - along_x * x - along_y * y);
      if (error <= worst.error) continue;
      worst.error = error;
      worst.sample = i;
    }
    if (worst.sample != none) heap_.push(worst);
  }

  void insert(const Sample& chosen, Face start) {
    cavity_.clear();
    rim_.clear();
    mesh_.get_conflicts_and_boundary(chosen.first, std::back_inserter(cavity_),
                                     std::back_inserter(rim_), start);
    if (cavity_.empty()) return;  // It is a vertex already.
    homeless_.clear();
    for (const Face face : cavity_) {
      if (!mesh_.is_infinite(face)) homeless_.push_back(std::move(buckets_[face->info()].samples));
    }
    const auto hub =
        mesh_.star_hole(chosen.first, rim_.begin(), rim_.end(), cavity_.begin(), cavity_.end());
    hub->info() = chosen.second;

    const std::size_t first = buckets_.size();
    open_fan(hub);
    share_out(chosen.first, first);
    for (std::size_t bucket = first; bucket < buckets_.size(); ++bucket) queue_worst(bucket);
  }

  /// Gives each face around the vertex a bucket, counter-clockwise from any gap at the hull.
  void open_fan(Mesh::Vertex_handle hub) {
    auto start = mesh_.incident_faces(hub);
    auto face = start;
    do {
      if (mesh_.is_infinite(face++)) start = face;
    } while (face != mesh_.incident_faces(hub));
    while (mesh_.is_infinite(start)) ++start;
    spokes_.clear();
    face = start;
    do {
      const int k = face->index(hub);
      open_bucket(face);
      spokes_.push_back({face->vertex(Mesh::ccw(k))->point(), face->vertex(Mesh::cw(k))->point()});
      ++face;
    } while (face != start && !mesh_.is_infinite(face));
  }

  void share_out(const Place& hub, std::size_t first_bucket) {
    const std::size_t count = spokes_.size();
    shares_.resize(std::max(shares_.size(), count));
    std::size_t w = 0;
    for (const std::vector<Sample>& samples : homeless_) {
      for (const Sample& sample : samples) {
        if (sample.first == hub) continue;
        while (CGAL::right_turn(hub, spokes_[w][0], sample.first)) w = (w == 0 ? count : w) - 1;
        while (CGAL::left_turn(hub, spokes_[w][1], sample.first)) w = w + 1 == count ? 0 : w + 1;
        shares_[w].push_back(sample);
      }
    }
    for (w = 0; w < count; ++w) {
      buckets_[first_bucket + w].samples = shares_[w];
      shares_[w].clear();
    }
  }

  const PointSet& points_;
  Mesh mesh_;
  std::vector<Bucket> buckets_;
  std::priority_queue<Entry> heap_;

  // These are for one insertion.
  std::vector<Face> cavity_;
  std::vector<Mesh::Edge> rim_;
  std::vector<std::vector<Sample>> homeless_;
  std::vector<std::array<Place, 2>> spokes_;
  std::vector<std::vector<Sample>> shares_;
};

}  // namespace

Contender cgal_greedy() {
  return {"cgal", "Greedy on CGAL",
          CGAL_VERSION_STR ", Epick kernel, a heap of each face's worst point",
          stateless([](const PointSet& points) { return Greedy(points).run(); })};
}

}  // namespace naw::bench

#else

naw::bench::Contender naw::bench::cgal_greedy() {
  return {"cgal", "Greedy on CGAL", cgal_delaunay().about};
}

#endif
