#include "measure/measure.hpp"

#include <cstdlib>
#include <utility>

#include <gtest/gtest.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "measure/pages.hpp"
#include "measure/statistics.hpp"
#include "peers/peers.hpp"
#include "report/timings.hpp"

namespace naw::bench {
namespace {

constexpr Limits ample = {.budget = 1e6, .timeout = 1e6};

Output one_triangle(const PointSet&) { return std::vector<Triangle>{{0, 1, 2}}; }

std::string want_one_triangle(const PointSet&, std::vector<Triangle> triangles, bool) {
  return std::exchange(triangles, {}).size() == 1 ? "" : "a hole";
}

/// Measures `call` beside a contender that is always right, on workloads of one set each.
std::vector<Column> race(Call call, Limits limits = ample) {
  const std::vector<Contender> contenders = {{"a", "", "", stateless(std::move(call))},
                                             {"b", "", "", stateless(one_triangle)}};
  const std::vector<Workload> workloads = {generated_workload(shapes::find("grid"), 30'000, 2, 1),
                                           generated_workload(shapes::find("grid"), 30'001, 2, 1)};
  return measure(contenders, workloads, want_one_triangle, limits);
}

void expect_outcome(Call call, Status status, const std::string& remark) {
  const Column column = race(std::move(call))[0];
  EXPECT_EQ(column.cells[0].status, status);
  EXPECT_EQ(column.cells[0].remark, remark);
  EXPECT_EQ(column.cells[1].status, Status::right);
  EXPECT_EQ(column.cells[1].samples.size(), most_samples);
}

TEST(BenchMeasure, OutlivesAPeerThatThrowsExitsOrDies) {
  expect_outcome([](const PointSet&) -> Output { throw std::runtime_error("no"); }, Status::failed,
                 "no");
  expect_outcome([](const PointSet&) -> Output { _exit(0); }, Status::failed,
                 "exited with status 0");
  expect_outcome([](const PointSet&) -> Output { std::abort(); }, Status::failed,
                 "crashed (Aborted)");
}

TEST(BenchMeasure, CatchesOneWrongResultAmongRightOnes) {
  const auto flaky = [calls = 0](const PointSet& points) mutable {
    return ++calls == 5 ? Output() : one_triangle(points);
  };
  expect_outcome(flaky, Status::wrong, "a hole");
}

TEST(BenchMeasure, StopsAnEndlessPeerAndSparesItLargerSets) {
  const auto endless = [](const PointSet&) -> Output {
    while (true) pause();
  };
  const std::vector<Column> columns = race(endless, {.budget = 0, .timeout = 0.05});
  EXPECT_EQ(columns[0].cells[0].status, Status::timed_out);
  EXPECT_EQ(columns[1].cells[0].status, Status::not_run);
}

TEST(BenchMeasure, SilencesAPeerThatPrints) {
  testing::internal::CaptureStdout();
  const auto chatty = [](const PointSet& points) {
    return write(STDOUT_FILENO, "noise", 5) == 5 ? one_triangle(points) : Output();
  };
  const Status status = race(chatty)[0].cells[0].status;
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
  EXPECT_EQ(status, Status::right);
}

TEST(BenchMeasure, TakesOneSampleWithNoBudget) {
  EXPECT_EQ(race(one_triangle, {.budget = 0, .timeout = 1e6})[1].cells[0].samples.size(), 1U);
}

TEST(BenchMeasure, KeepsTheLeastSamplesWithNoBudget) {
  for (const std::size_t least : {3, 5}) {
    const Limits limits = {.budget = 0, .timeout = 1e6, .samples = least};
    EXPECT_EQ(race(one_triangle, limits)[1].cells[0].samples.size(), least);
  }
}

bool huge_pages_off() { return prctl(PR_GET_THP_DISABLE, 0UL, 0UL, 0UL, 0UL) > 0; }

TEST(BenchMeasure, HugePagesAreOffInTheSmallPageRowAlone) {
  if (huge_pages_off()) GTEST_SKIP() << "this process has no huge pages";
  const Task right_if_off = [](const Engine&, const PointSet& points, const Options&) {
    return huge_pages_off() ? one_triangle(points) : Output();
  };
  const std::vector contenders = {on_small_pages(naw_tiled(right_if_off, 1)),
                                  naw_tiled(right_if_off, 1)};
  const std::vector workloads = {generated_workload(shapes::find("grid"), 30'000, 2, 1)};
  const Column column = measure(contenders, workloads, want_one_triangle, ample)[0];
  EXPECT_EQ(column.cells[0].status, Status::right);
  EXPECT_EQ(column.cells[1].status, Status::wrong);
}

TEST(BenchMeasure, TheProbeSeesThatHugePagesAreOff) {
  const Process child([](const Channel& parent) {
    prctl(PR_SET_THP_DISABLE, 1UL, 0UL, 0UL, 0UL);
    parent.send(Pages::probe().describe());
  });
  EXPECT_EQ(child.channel().receive(), "small for NAW and for the peers");
}

TEST(BenchMeasure, ARatioIsOfRowsWithTheSamePages) {
  const Contender ours = naw_tiled(delaunay_task, 1);
  const Contender peer = {"peer", "Peer", "", stateless(one_triangle)};
  const std::vector contenders = {ours, on_small_pages(ours), peer, on_small_pages(peer)};
  std::vector<Column> columns = {{"grid", 9, 1, {}}};
  for (const double seconds : {1, 2, 7, 10}) {
    columns[0].cells.push_back({Status::right, {seconds, seconds, seconds}});
  }
  const Table ratios = report_timings("", contenders, columns).tables.at(1);
  const std::vector<std::vector<Cell>> expected = {{"Peer / NAW, 1 thread", "7.00x"},
                                                   {"Peer / NAW, 1 thread, small pages", "5.00x"}};
  EXPECT_EQ(ratios.rows, expected);

  EXPECT_EQ(ratios.notes.back().find("rough"), std::string::npos);
  columns[0].cells.back().samples.pop_back();
  EXPECT_NE(report_timings("", contenders, columns).tables.at(1).notes.back().find("rough"),
            std::string::npos);
}

TEST(BenchMeasure, SmallSizesGetManyDifferentSets) {
  const Workload workload = generated_workload(shapes::find("uniform"), 100, 2, 1);
  EXPECT_EQ(workload.set_count(), 300U);
  EXPECT_EQ(workload.make_set(0).size(), 100U);
  EXPECT_NE(workload.make_set(0).coordinates, workload.make_set(1).coordinates);
}

}  // namespace
}  // namespace naw::bench
