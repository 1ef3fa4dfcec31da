#include <cmath>
#include <stdexcept>

#include <gtest/gtest.h>

#include "shapes.hpp"
#include "support/geometry.hpp"

namespace naw::test {
namespace {

/// Empty, tiny and huge sets; the one at index 3 has a NaN in row 5.
std::vector<Rows3> mixed_sets() {
  std::vector<Rows3> sets;
  for (const std::size_t size : {100, 0, 3000, 50, 30000, 2, 700, 700, 9}) {
    sets.push_back(shapes::find("ball").generate(size, sets.size()));
  }
  sets[3][5][1] = NAN;
  return sets;
}

template <class T, class Single>
void expect_own_result(std::size_t i, const Result<T>& result, const Single& single) {
  ASSERT_EQ(result.has_value(), i != 3) << i;
  if (result) {
    EXPECT_TRUE(same_mesh_bytes(result.value(), single())) << i;
  } else {
    EXPECT_EQ(result.error().row(), 5U);
    EXPECT_EQ(error_from([&] { return result.value(); }).code(), ErrorCode::non_finite);
  }
}

TEST(Batch, GivesEachSetItsOwnValueOrErrorInOrder) {
  const auto sets = mixed_sets();
  const std::vector<Points2> flat(sets.begin(), sets.end());
  const std::vector<Points3> solid(sets.begin(), sets.end());
  for (const unsigned threads : {1U, 2U}) {
    const auto meshes = Engine({.threads = threads}).delaunay_batch(flat);
    const auto hulls = Engine({.threads = threads}).convex_hull_batch(solid);
    const auto polygons = Engine({.threads = threads}).convex_hull_batch(flat);
    for (std::size_t i = 0; i < sets.size(); ++i) {
      expect_own_result(i, meshes.at(i), [&] { return delaunay(flat[i]); });
      expect_own_result(i, hulls.at(i), [&] { return convex_hull(solid[i]); });
      expect_own_result(i, polygons.at(i), [&] { return convex_hull(flat[i]); });
    }
  }
  EXPECT_TRUE(Engine().delaunay_batch({}).empty());
}

TEST(Batch, KeepsWhatWasFinishedWhenCancelled) {
  const auto rows = shapes::find("uniform").generate(500, 1);
  const std::vector<Points2> sets(200, Points2(rows));
  std::stop_source stop;
  const auto results = Engine({.threads = 2})
                           .delaunay_batch(sets, {.stop_token = stop.get_token(),
                                                  .progress = [&](const Progress& p) {
                                                    p.fraction > 0.5 && stop.request_stop();
                                                  }});
  EXPECT_TRUE(results.front().has_value());
  ASSERT_FALSE(results.back().has_value());
  EXPECT_EQ(results.back().error().code(), ErrorCode::cancelled);
}

TEST(Batch, EndsWithWhatItsCallbackThrows) {
  const auto sets = mixed_sets();
  const std::vector<Points2> flat(sets.begin(), sets.end());
  for (const double when : {0.3, 0.95}) {
    const auto fail = [&](const Progress& p) {
      if (p.fraction > when) throw Error(ErrorCode::io, "the callback's own");
    };
    EXPECT_EQ(error_from([&] { return Engine().delaunay_batch(flat, {.progress = fail}); }).code(),
              ErrorCode::io);
  }
}

TEST(Submit, OwnsItsPointsAndOutlivesTheEngine) {
  const auto sets = mixed_sets();
  std::vector<std::future<Hull>> futures;
  {
    const Engine engine({.threads = 2});
    for (const Rows3& set : sets) futures.push_back(engine.submit_convex_hull(Rows3(set)));
    EXPECT_EQ(engine.submit_delaunay(Rows2{{0, 0}, {1, 0}, {0, 1}}).get().triangles().size(), 1U);
  }
  EXPECT_TRUE(same_mesh_bytes(futures[4].get(), convex_hull(sets[4])));
  EXPECT_EQ(error_from([&] { return futures[3].get(); }).row(), 5U);
}

TEST(Submit, ASetsOwnerMayHoldTheLastReferenceToTheEngine) {
  struct Service {
    Rows2 rows = {{0, 0}, {1, 0}, {0, 1}};
    Engine engine{{.threads = 1}};
  };
  auto service = std::make_shared<Service>();
  const std::weak_ptr<Service> watch = service;
  std::promise<void> dropped;
  const auto wait = [signal = dropped.get_future().share()](const Progress&) { signal.wait(); };
  auto first = service->engine.submit_delaunay({service->rows, service}, {.progress = wait});
  auto second = service->engine.submit_delaunay(Rows2(service->rows));
  service.reset();
  dropped.set_value();
  EXPECT_EQ(first.get().triangles().size(), 1U);
  EXPECT_TRUE(watch.expired());
  EXPECT_EQ(second.get().triangles().size(), 1U);
}

TEST(Stream, DeliversInOrderWithinItsWindow) {
  const auto sets = mixed_sets();
  std::size_t sent = 0;
  std::size_t received = 0;
  Engine({.threads = 2})
      .delaunay_stream(
          [&]() -> std::optional<SharedPoints2> {
            EXPECT_LT(sent - received, 3U);
            if (sent == sets.size()) return {};
            return SharedPoints2(sets[sent++]);
          },
          [&](std::size_t i, const SharedPoints2& set, const Result<Triangulation>& result) {
            EXPECT_EQ(i, received++);
            EXPECT_EQ(set.points().size(), sets[i].size());
            expect_own_result(i, result, [&] { return delaunay(set.points()); });
          },
          {}, 3);
  EXPECT_EQ(received, sets.size());
}

TEST(Stream, AnEndlessOneStopsOnACancelOrAnException) {
  const Engine engine({.threads = 2});
  const auto rows = shapes::find("sphere").generate(3000, 1);
  const auto source = [&] { return std::optional<SharedPoints3>(Points3(rows)); };
  std::stop_source stop;
  const auto cancel = [&](std::size_t i, auto&&...) { i == 2 && stop.request_stop(); };
  EXPECT_EQ(error_from([&] {
              engine.convex_hull_stream(source, cancel, {.stop_token = stop.get_token()});
            }).code(),
            ErrorCode::cancelled);
  EXPECT_THROW(engine.convex_hull_stream(source, [](auto&&...) { throw std::range_error("full"); }),
               std::range_error);
  EXPECT_EQ(engine.convex_hull(rows).vertices().size(), rows.size());
}

}  // namespace
}  // namespace naw::test
