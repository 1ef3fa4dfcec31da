#include <gtest/gtest.h>

#include "report/report.hpp"
#include "report/timings.hpp"

namespace naw::bench {
namespace {

Report awkward_report() {
  return {.facts = {{"Machine", "a \"b\""}},
          .tables = {{"Times", {"Who", "100"}, {{"a|b", "1 µs"}, {"c", 0.5}}, {"A note."}}},
          .records = {"", {"who", "s"}, {{"x,\"y\"\n\\", 0.1}, {"z", Cell()}}}};
}

TEST(BenchRender, TextAlignsByCharactersNotBytes) {
  EXPECT_EQ(render_text(awkward_report()),
            "Machine: a \"b\"\n\nTimes\nWho   100\na|b  1 µs\nc     0.5\n  A note.\n");
}

TEST(BenchRender, MarkdownEscapesBars) {
  EXPECT_EQ(render_markdown(awkward_report()),
            "- Machine: a \"b\"\n\n### Times\n\n| Who | 100 |\n| --- | ---: |\n"
            "| a\\|b | 1 µs |\n| c | 0.5 |\n\n- A note.\n");
}

TEST(BenchRender, CsvQuotesOnlyWhatNeedsIt) {
  EXPECT_EQ(render_csv(awkward_report()), "who,s\n\"x,\"\"y\"\"\n\\\",0.1\nz,\n");
}

TEST(BenchRender, JsonEscapesTextAndHasNulls) {
  EXPECT_EQ(render_json(awkward_report()), R"({
  "facts": {
    "Machine": "a \"b\""
  },
  "records": [
    {
      "who": "x,\"y\"\n\\",
      "s": 0.1
    },
    {
      "who": "z",
      "s": null
    }
  ]
}
)");
}

TEST(BenchRender, NumbersRoundIntoTheNextUnit) {
  EXPECT_EQ(format_seconds(12.34e-6), "12.3 µs");
  EXPECT_EQ(format_seconds(999.9e-6), "1.00 ms");
  EXPECT_EQ(format_seconds(9.999), "10.0 s");
  EXPECT_EQ(format_count(1'002'030), "1,002,030");
}

TEST(BenchRender, TimingsShowRatiosFaultsAndAbsentPeers) {
  const auto prepare = stateless({});
  const std::vector<Contender> contenders = {
      {"a", "Ours", "", prepare, 0, 1}, {"b", "Peer", "", prepare}, {"c", "Gone", "absent"}};
  std::vector<Column> columns = {
      {"uniform", 1000, 1, {{Status::right, {1, 2, 3}}, {Status::wrong, {9}, "a hole"}, {}}}};
  const Report report = report_timings("Job", contenders, columns);
  using Rows = std::vector<std::vector<Cell>>;
  ASSERT_EQ(report.tables.size(), 2U);
  EXPECT_EQ(report.tables[0].rows,
            (Rows{{"Ours", "2.00 s ±25% (3)"}, {"Peer", "9.00 s (1) [1]"}, {"Gone", "absent"}}));
  EXPECT_EQ(report.tables[0].notes[0], "[1] Peer, 1,000 points, wrong: a hole.");
  EXPECT_EQ(report.tables[1].rows, Rows(1, {"Peer / Ours", "4.50x"}));
  EXPECT_TRUE(report.passed);

  columns[0].cells[0].status = Status::wrong;
  EXPECT_FALSE(report_timings("Job", contenders, columns).passed);
}

}  // namespace
}  // namespace naw::bench
