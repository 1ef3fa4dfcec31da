#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <string>

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

namespace naw::bench {
namespace {

struct Outcome {
  int status;
  /// Standard output and standard error.
  std::string text;

  [[nodiscard]] bool has(const std::string& part) const { return text.find(part) != text.npos; }
};

Outcome run_program(const std::string& arguments, const std::string& input = "") {
  const std::string command =
      "printf '" + input + "' | '" NAW_BENCH_PROGRAM "' " + arguments + " 2>&1";
  FILE* output = popen(command.c_str(), "r");
  std::string text;
  for (int c = std::fgetc(output); c != EOF; c = std::fgetc(output)) text += static_cast<char>(c);
  const int status = pclose(output);
  return {WEXITSTATUS(status), text};
}

Outcome run_bench(const std::string& arguments, const std::string& input = "") {
  return run_program("--budget 0 " + arguments, input);
}

TEST(BenchCommand, PrintsThePapersTable) {
  const Outcome outcome = run_bench("--sizes 1e3 --threads 1,2 --peers qhull");
  EXPECT_EQ(outcome.status, 0);
  for (const char* part : {"Machine: ", "1,000", "qhull / NAW, 2 threads",
                           "qhull / NAW, 1 thread, small pages", "Not measured here"}) {
    EXPECT_TRUE(outcome.has(part)) << part << " is not in\n" << outcome.text;
  }
  EXPECT_FALSE(outcome.has("[1]")) << outcome.text;
}

TEST(BenchCommand, PutsSeveralShapesInOneLeanTable) {
  const Outcome outcome = run_bench(
      "hull --lean --peers qhull --shapes cube,ball --sizes 3e3 --threads 1 --format markdown");
  for (const char* part : {"| Source | Points | NAW, 1 thread | qhull | qhull / NAW, 1 thread |",
                           "| cube | 3,000 | ", "| ball | 3,000 | "}) {
    EXPECT_TRUE(outcome.has(part)) << part << " is not in\n" << outcome.text;
  }
}

TEST(BenchCommand, EveryAdapterIsRightOnAnEasyFile) {
  const Outcome outcome =
      run_bench("--threads 1 --format csv -", R"(0 0\n9 1\n10 8\n1 11\n4 5\n6 3\n-2 4\n)");
  EXPECT_EQ(outcome.status, 0);
  for (const std::string id : {"naw-1", "naw-paper", "qhull", "sweepline", "cgal", "shull"}) {
    const bool optional = id == "cgal" || id == "shull";
    EXPECT_TRUE(outcome.has("-,7,1000," + id + ",1,right,1,") ||
                (optional && outcome.has(id + ",1,not run,0,,,,,,absent")))
        << outcome.text;
  }
}

TEST(BenchCommand, EveryConstrainedAdapterIsRight) {
  const Outcome outcome = run_bench("constrained --sizes 15001 --threads 1 --format csv");
  EXPECT_EQ(outcome.status, 0);
  for (const std::string column : {"breaklines,15001,2,", "contours,15001,2,"}) {
    EXPECT_TRUE(outcome.has(column + "naw-1,1,right,")) << outcome.text;
    for (const std::string id : {"cgal", "cgal-by-hand"}) {
      EXPECT_TRUE(outcome.has(column + id + ",1,right,") || outcome.has(id + ",1,not run,"))
          << outcome.text;
    }
  }
}

TEST(BenchCommand, BothSimplifiersAreRight) {
  const Outcome outcome =
      run_bench("simplify --shapes hills,skin --sizes 15001 --threads 1 --format csv");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(outcome.has(",vertices,peak_bytes")) << outcome.text;
  for (const std::string column : {"hills,15001,2,", "skin,15001,2,"}) {
    EXPECT_TRUE(outcome.has(column + "naw-1,1,right,")) << outcome.text;
    EXPECT_TRUE(outcome.has(column + "cgal,1,right,") || outcome.has("cgal,1,not run,"))
        << outcome.text;
  }
}

TEST(BenchCommand, NaturalNeighborsAgreeWithThePeer) {
  const Outcome outcome = run_bench("natural --sizes 3000 --threads 1");
  EXPECT_EQ(outcome.status, 0) << outcome.text;
  EXPECT_TRUE(outcome.has("NAW, 1 thread")) << outcome.text;
}

TEST(BenchCommand, NaturalNeighborsClaimNoAgreementWithoutAPeer) {
  const Outcome outcome = run_bench("natural --sizes 300 --threads 1 --peers none");
  EXPECT_EQ(outcome.status, 0) << outcome.text;
  EXPECT_TRUE(outcome.has("No peer was run")) << outcome.text;
  EXPECT_FALSE(outcome.has("differ by")) << outcome.text;
}

TEST(BenchCommand, EveryHullAdapterIsRightOnABall) {
  const Outcome outcome = run_bench("hull --shapes ball --sizes 500 --threads 1 --format csv");
  EXPECT_EQ(outcome.status, 0);
  for (const std::string id : {"naw-1", "naw-1-small-pages", "naw-paper", "qhull"}) {
    EXPECT_TRUE(outcome.has("ball,500,60," + id + ",1,right,")) << outcome.text;
  }
  EXPECT_TRUE(outcome.has("cgal,1,right,") || outcome.has("cgal,1,not run,0,,,,,,absent"))
      << outcome.text;
}

TEST(BenchCommand, APeerGetsItsSamplesWhateverTheBudget) {
  const std::string command = "--lean --sizes 1e3 --threads 1 --peers qhull --format csv";
  EXPECT_TRUE(run_bench(command + " --samples 3").has("qhull,1,right,3,"));
}

/// The last field of the first record that holds `part`.
double page_faults_in(const Outcome& outcome, const std::string& part) {
  const std::size_t end = outcome.text.find('\n', outcome.text.find(part));
  return std::stod(outcome.text.substr(outcome.text.rfind(',', end) + 1));
}

TEST(BenchCommand, APeerGetsHugePagesInItsMainRowAlone) {
  if (!run_bench("--lean --sizes 9 --peers qhull").has("Pages: huge for NAW and for the peers")) {
    GTEST_SKIP() << "malloc gets no huge pages here";
  }
  const Outcome outcome =
      run_bench("--sizes 4e4 --threads 1 --peers qhull --samples 2 --format csv");
  EXPECT_LT(2 * page_faults_in(outcome, ",qhull,"), page_faults_in(outcome, ",qhull-small-pages,"))
      << outcome.text;
}

TEST(BenchCommand, QueryTimesEveryStep) {
  const Outcome outcome = run_bench("query --sizes 1e3 --threads 2 --format csv");
  EXPECT_EQ(outcome.status, 0);
  for (const std::string step : {"triangulate", "rasterise", "locate", "voronoi", "outline"}) {
    EXPECT_TRUE(outcome.has("uniform,1000," + step + ",2,")) << outcome.text;
  }
}

TEST(BenchCommand, ThroughputGivesPeersTheSameThreads) {
  const Outcome outcome = run_bench("throughput --sizes 50 --threads 2 --peers qhull --format csv");
  EXPECT_EQ(outcome.status, 0);
  for (const std::string row : {"naw-1,1", "naw-2,2", "qhull-1,1", "qhull-2,2"}) {
    EXPECT_TRUE(outcome.has("uniform,50,4000," + row + ",right,1,")) << outcome.text;
  }
  EXPECT_TRUE(outcome.has("latency_p99_s"));
}

TEST(BenchCommand, ServiceReadsMemoryAndTimesCancels) {
  const Outcome outcome = run_program("service --requests 100 --sizes 3000 --format csv");
  EXPECT_EQ(outcome.status, 0);
  for (const char* part : {"mixed,,50,resident_bytes,", "mixed,,100,retained_bytes,",
                           "make,36000,2,resident_bytes,", "sphere\",3000,1,job_s,"}) {
    EXPECT_TRUE(outcome.has(part)) << part << " is not in\n" << outcome.text;
  }
}

TEST(BenchCommand, TheSoakHasACountOfItsOwn) {
  const Outcome outcome = run_program("service --requests 0 --soak 1 --sizes 100 --format csv");
  EXPECT_TRUE(outcome.has("make,36000,1,resident_bytes,") && !outcome.has("mixed")) << outcome.text;
}

TEST(BenchCommand, TheFloorIsUncheckedAndNoPeer) {
  const std::string arguments = "--sizes 3000 --threads 2 --peers qhull";
  const Outcome table = run_bench(arguments);
  EXPECT_EQ(table.status, 0);
  EXPECT_TRUE(table.has("Floor, 2 threads")) << table.text;
  EXPECT_FALSE(table.has("/ Floor") || table.has("Floor, 2 threads /")) << table.text;
  EXPECT_TRUE(run_bench(arguments + " --format csv").has("floor-2,2,unchecked,1,"));
}

TEST(BenchCommand, LeanKeepsOnlyTheMainRows) {
  const Outcome outcome = run_bench("--lean --sizes 1e5 --threads 1 --peers none --format csv");
  EXPECT_TRUE(outcome.has("naw-1,1,right,"));
  EXPECT_EQ(std::ranges::count(outcome.text, '\n'), 2) << outcome.text;
}

TEST(BenchCommand, PhasesVerifiesOnlyOnRequest) {
  const std::string command = "phases --sizes 3000 --threads 1 --peers qhull --format csv";
  EXPECT_TRUE(run_program(command).has("naw-1,unchecked,"));
  const Outcome outcome = run_program(command + " --verify");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(outcome.has("naw-1,right,") && outcome.has("qhull,right,,,,,")) << outcome.text;
}

TEST(BenchCommand, ThePeakHoldsAtLeastTheResult) {
  const Outcome outcome = run_program("phases --sizes 1e5 --threads 1 --peers none --format csv");
  ASSERT_EQ(outcome.status, 0);
  const std::string record = outcome.text.substr(0, outcome.text.rfind(','));
  EXPECT_GT(std::stod(record.substr(record.rfind(',') + 1)), 47e5) << outcome.text;
}

TEST(BenchCommand, SpanLabelsItsProjection) {
  const Outcome outcome = run_program("span --sizes 2e4");
  EXPECT_EQ(outcome.status, 0);
  for (const char* part : {"sweep", "whole call", "projection", "memory bandwidth"}) {
    EXPECT_TRUE(outcome.has(part)) << part << " is not in\n" << outcome.text;
  }
}

TEST(BenchCommand, WritesTheFigures) {
  const std::string directory = testing::TempDir() + "naw-figures-" + std::to_string(getpid());
  const std::string command = "figures --sizes 1000 --output " + directory;
  const Outcome outcome = run_program(command);
  EXPECT_EQ(outcome.status, 0) << outcome.text;
  for (const char* name : {"/figure1", "/figure2", "/figure3"}) {
    EXPECT_GT(std::filesystem::file_size(directory + name + ".svg"), 0U);
    EXPECT_GT(std::filesystem::file_size(directory + name + ".csv"), 0U);
  }
  const Outcome blocked = run_program(command + "/figure1.svg");
  EXPECT_EQ(blocked.status, 1);
  EXPECT_TRUE(blocked.has("figure1.svg")) << blocked.text;
  std::filesystem::remove_all(directory);
}

TEST(BenchCommand, BadUsageGetsOneLine) {
  for (const char* arguments :
       {"--sizes 0", "--sizes 10.5", "--sizes nan", "--shapes blob", "--peers nobody",
        "--format xml", "--threads -1", "--timeout 0", "--seed -1", "hull --shapes grid",
        "hull --peers shull", "--samples 0", "--samples 32", "figures", "service", "phases", "span",
        "throughput --peers shull", "throughput a.txt"}) {
    const Outcome outcome = run_bench(arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_EQ(std::ranges::count(outcome.text, '\n'), 1) << outcome.text;
  }
}

TEST(BenchCommand, ABadFileIsNamed) {
  const Outcome missing = run_bench("no-such-file.txt");
  EXPECT_EQ(missing.status, 1);
  EXPECT_TRUE(missing.has("no-such-file.txt")) << missing.text;
  EXPECT_EQ(run_bench("-").status, 1);
}

}  // namespace
}  // namespace naw::bench
