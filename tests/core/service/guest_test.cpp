#include <atomic>
#include <cmath>
#include <mutex>
#include <thread>

#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "runtime/job.hpp"
#include "shapes.hpp"
#include "support/geometry.hpp"

namespace naw::test {
namespace {

struct Request {
  Rows3 rows;
  bool bad;
  Triangulation mesh = bad ? Triangulation() : Engine({.threads = 1}).delaunay(Points2(rows));
  Hull hull = bad ? Hull() : Engine({.threads = 1}).convex_hull(rows);

  /// Whether `result` is the serial one, or an error that there was cause for.
  template <class T>
  [[nodiscard]] bool accepts(const Result<T>& result, const T& serial, bool cancelled) const {
    if (result) return !bad && same_mesh_bytes(result.value(), serial);
    return (bad && result.error().code() == ErrorCode::non_finite) ||
           (cancelled && result.error().code() == ErrorCode::cancelled);
  }
};

template <class Call>
auto outcome_of(const Call& call) -> Result<decltype(call())> {
  try {
    return call();
  } catch (const Error& error) {
    return error;
  }
}

TEST(Guest, EightCallersShareOneEngine) {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 4);
  std::vector<Request> requests;
  for (const std::size_t size : {3, 40, 100, 900, 2500, 5000, 6000, 31000}) {
    Rows3 rows = shapes::find(size % 1000 ? "skin" : "ball").generate(size, size);
    const bool bad = size == 40 || size == 6000;
    if (bad) rows[size / 2][0] = NAN;
    requests.push_back({rows, bad});
  }
  const Engine engine({.threads = 4, .retain_limit = 4 << 20});
  std::atomic<int> values = 0;
  std::atomic<int> errors = 0;

  const auto call_once = [&](Random& random) {
    const Request& request = requests[random() % requests.size()];
    const Points2 xy(request.rows);
    const bool cancelled = random() % 3 == 0;
    const double when = static_cast<double>(random() % 100) / 100;
    std::stop_source stop;
    Options options{.stop_token = stop.get_token()};
    if (cancelled)
      options.progress = [&](const Progress& p) { p.fraction >= when&& stop.request_stop(); };
    const auto check = [&](const auto& result, const auto& serial) {
      EXPECT_TRUE(request.accepts(result, serial, cancelled));
      ++(result ? values : errors);
    };
    switch (random() % 5) {
      case 0:
        return check(outcome_of([&] { return engine.convex_hull(request.rows, options); }),
                     request.hull);
      case 1:
        return check(outcome_of([&] { return engine.submit_delaunay(xy, options).get(); }),
                     request.mesh);
      case 2:
        for (const auto& result : engine.delaunay_batch(std::vector{xy, xy, xy}, options)) {
          check(result, request.mesh);
        }
        return engine.release_memory();
      default:
        return check(outcome_of([&] { return engine.delaunay(xy, options); }), request.mesh);
    }
  };
  {
    std::vector<std::jthread> callers;
    callers.reserve(8);
    for (std::uint64_t seed = 0; seed < 8; ++seed) {
      callers.emplace_back([&, seed] {
        Random random(seed);
        for (int i = 0; i < 20; ++i) call_once(random);
      });
    }
  }
  EXPECT_GT(values, 80);
  EXPECT_GT(errors, 40);
}

TEST(HostTasks, AreNeitherReenteredNorAbleToCutAJobShort) {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 4);
  const auto rows = shapes::find("uniform").generate(9000, 1);
  const Engine engine({.threads = 2});
  const auto expected = engine.delaunay(Points2(rows));
  tbb::task_arena(4).execute([&] {
    tbb::task_group_context host;
    tbb::parallel_for(
        0, 40,
        [&](int i) {
          thread_local bool inside = false;
          EXPECT_FALSE(std::exchange(inside, true));
          if (i == 9) host.cancel_group_execution();
          const auto mesh = i % 2 ? delaunay(Points2(rows)) : engine.delaunay(Points2(rows));
          EXPECT_TRUE(same_mesh_bytes(mesh, expected));
          inside = false;
        },
        host);
  });
}

TEST(Guest, PrintsNothingWhenAskedForMoreThreadsThanTheProcessMayHave) {
  const auto rows = shapes::find("uniform").generate(9000, 1);
  testing::internal::CaptureStderr();
  EXPECT_EQ(Engine({.threads = 2000}).delaunay(Points2(rows)).vertex_count(), 9000U);
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST(Guest, KeepsToItsThreadLimitAndLeavesTheHostsAlone) {
  constexpr auto setting = tbb::global_control::max_allowed_parallelism;
  const tbb::global_control allow(setting, 8);
  const detail::Arena arena(3);
  std::atomic<int> running = 0;
  std::atomic<bool> exceeded = false;
  detail::run_job({&arena, nullptr}, {}, max_points, [&](const detail::Job& job) {
    job.for_each(3000, [&](std::size_t) {
      if (++running > 3 || tbb::this_task_arena::max_concurrency() != 3) exceeded = true;
      std::this_thread::yield();
      --running;
    });
  });
  EXPECT_FALSE(exceeded);
  const Engine engine({.threads = 2});
  EXPECT_EQ(engine.delaunay(Points2(shapes::find("grid").generate(9000, 1))).vertex_count(), 9000U);
  EXPECT_EQ(tbb::global_control::active_value(setting), 8U);
}

}  // namespace
}  // namespace naw::test
