// LAZ files whose count or chunk table is wrong: all their points are read, or none.
#include <random>

#include <naw/engine.hpp>

#include "cli/shell.hpp"
#include "formats/failure.hpp"
#include "formats/samples.hpp"
#include "support/laz_encoder.hpp"
#include "support/lidar.hpp"

namespace naw::test::laz_recovery_test {
namespace {

constexpr std::size_t rows = 100;
constexpr std::uint32_t chunk_rows = 40;

io::Cloud read_all(std::string_view bytes) {
  return io::parse(bytes, "in", {.keep_withheld = true});
}

std::string counting(const std::string& bytes, std::uint64_t count) {
  return patched(bytes, las_at::count, count);
}

std::size_t points_start(const std::string& bytes) { return laz_layout(bytes)->points_start; }

std::size_t table_start(const std::string& bytes) {
  return io::load<std::uint64_t>(&bytes[points_start(bytes)]);
}

/// The parameter is a point format.
class LazRecovery : public testing::TestWithParam<unsigned> {
 protected:
  static bool is_layered() { return GetParam() >= 6; }

  static std::string file(ChunkTable table = ChunkTable::usual, std::size_t count = rows) {
    return compress_las(generate_las(GetParam(), count).bytes,
                        {.chunk_size = chunk_rows, .table = table, .noise = true});
  }

  static std::string variable_file(ChunkTable table = ChunkTable::usual) {
    return compress_las(generate_las(GetParam(), rows).bytes,
                        {.variable_chunks = {30, 1, 0, 7}, .table = table});
  }

  /// Passes if the file gives the first `count` points, and a warning for each of `warnings`.
  static testing::AssertionResult reads(const std::string& bytes,
                                        const std::vector<std::string>& warnings,
                                        std::size_t count = rows) {
    try {
      const io::Cloud cloud = read_all(bytes);
      const auto holds = [](const std::string& line, const std::string& words) {
        return line.find(words) != line.npos;
      };
      return testing::AssertionResult(cloud.points ==
                                          read_all(generate_las(GetParam(), count).bytes).points &&
                                      std::ranges::equal(cloud.warnings, warnings, holds))
             << cloud.points.size() << " points, " << testing::PrintToString(cloud.warnings);
    } catch (const Error& error) {
      return testing::AssertionFailure() << error.what();
    }
  }
};
INSTANTIATE_TEST_SUITE_P(Formats, LazRecovery, testing::Values(0U, 3U, 5U, 6U, 10U));

TEST_P(LazRecovery, WithoutATableEveryLowCountIsMended) {
  for (const std::size_t held : {rows, std::size_t{80}, std::size_t{81}}) {
    const std::string bytes = file(ChunkTable::missing, held);
    EXPECT_TRUE(reads(bytes, {}, held));
    const std::string words = "holds " + std::to_string(held) + ", and all are read; if its writer";
    for (std::size_t count = 0; count < held; ++count) {
      EXPECT_TRUE(reads(counting(bytes, count), {words}, held)) << count << " of " << held;
    }
    EXPECT_TRUE(refused(counting(bytes, held + 1), ""));
  }
}

TEST_P(LazRecovery, ASoundTableMendsALowCount) {
  for (const ChunkTable table : {ChunkTable::usual, ChunkTable::offset_at_end}) {
    for (const std::size_t count : {0, 1, 40, 79, 80}) {
      EXPECT_TRUE(reads(counting(file(table), count), {"but the file holds 100"})) << count;
    }
    for (const std::size_t count : {0, 30, 99}) {
      EXPECT_TRUE(reads(counting(variable_file(table), count), {"but the file holds 100"}));
    }
  }
}

TEST_P(LazRecovery, ACountThatEndsInsideTheLastChunkIsNeverBelieved) {
  for (const std::size_t count : {81, 99}) {
    const std::string bytes = counting(file(), count);
    if (is_layered()) {
      EXPECT_TRUE(reads(bytes, {"but the file holds 100"}));
    } else {
      EXPECT_TRUE(refused(bytes, "the LAS header may count too few"));
    }
    EXPECT_TRUE(reads(patched(bytes, las_at::by_return, rows), {"but the file holds 100"}));
  }
  EXPECT_TRUE(reads(patched(file(), las_at::by_return, 5000), {}));
}

TEST_P(LazRecovery, AnyPlaceholderForTheTablesOffsetWillDo) {
  const std::string bytes = counting(file(ChunkTable::missing), 0);
  EXPECT_TRUE(reads(patched(bytes, points_start(bytes), std::int64_t{-1}), {"holds 100"}));
  EXPECT_TRUE(reads(patched(bytes, points_start(bytes), std::int64_t{0}),
                    {"holds 100", "before the points"}));
}

TEST_P(LazRecovery, AFileKilledInsideAChunkIsRefusedWithTheWayOut) {
  const std::string whole = counting(file(ChunkTable::missing), 0);
  const std::size_t two_chunks = file(ChunkTable::missing, 80).size();
  for (std::size_t size = two_chunks + 1; size < whole.size(); ++size) {
    const std::string cut = whole.substr(0, size);
    EXPECT_TRUE(refused(cut, "LAZ chunk 3 at byte " + std::to_string(two_chunks))) << size;
    EXPECT_TRUE(refused(counting(cut, 80), "cut the file at that byte to read the 80 points"));
  }
  EXPECT_TRUE(reads(whole.substr(0, two_chunks), {"holds 80"}, 80));
  for (const std::size_t kept : {1, 30, 90}) {
    EXPECT_TRUE(refused(whole.substr(0, points_start(whole) + 8 + kept), "LAZ chunk 1")) << kept;
  }
}

TEST_P(LazRecovery, BlocksThatWereNeverWrittenAreNotPoints) {
  const std::string whole = counting(file(ChunkTable::missing), 0);
  const std::size_t two_chunks = file(ChunkTable::missing, 80).size();
  for (std::size_t zeros = 10; zeros < 300; zeros += 7) {
    for (const std::size_t size : {two_chunks, two_chunks + 120}) {
      EXPECT_TRUE(refused(whole.substr(0, size) + std::string(zeros, 0), "more follow")) << zeros;
    }
    EXPECT_TRUE(reads(counting(whole, rows) + std::string(zeros, 0), {}));
  }
}

TEST_P(LazRecovery, AZeroedTailGivesTheTruePointsOrNone) {
  for (std::size_t held = 81; held <= 120; ++held) {
    const std::string bytes = file(ChunkTable::usual, held);
    const Rows points = read_all(bytes).points;
    for (std::size_t lost = 0; lost < 60; ++lost) {
      std::string zeroed = bytes.substr(0, table_start(bytes) - lost);
      zeroed.resize(bytes.size());
      for (const std::string& damaged : {zeroed, counting(zeroed, 0)}) {
        if (refused(damaged, "")) continue;
        const io::Cloud cloud = read_all(damaged);
        EXPECT_TRUE(cloud.points == points && !cloud.warnings.empty()) << held << ' ' << lost;
      }
    }
  }
  std::string whole = file().substr(0, table_start(file()));
  whole.resize(file().size());
  EXPECT_TRUE(reads(whole, {"found without it"}));
}

TEST_P(LazRecovery, AHighCountMakesNoPointsOfAMisplacedTable) {
  for (std::size_t held = 81; held < 110; ++held) {
    const std::string bytes = file(ChunkTable::usual, held);
    const std::size_t offset_at = points_start(bytes);
    for (const std::size_t offset : {std::size_t{0}, offset_at, table_start(bytes) - 7}) {
      const std::string misplaced = patched(bytes, offset_at, offset);
      for (std::size_t count = held + 1; count < held + 6; ++count) {
        EXPECT_TRUE(refused(counting(misplaced, count), "")) << count << " of " << held;
      }
    }
    EXPECT_TRUE(reads(counting(patched(bytes, offset_at, offset_at), 0), {"all are read"}, held));
  }
}

TEST_P(LazRecovery, BlankChunksAreNotAFileOfNoPoints) {
  for (const std::string& bytes : {file(), variable_file(), file(ChunkTable::missing)}) {
    std::string blank = counting(bytes, 0).substr(0, points_start(bytes) + 8);
    blank.resize(bytes.size());
    EXPECT_TRUE(refused(blank, "where points would be, are blank"));
  }
}

TEST_P(LazRecovery, AFileThatLostItsEndIsNotTakenForWhole) {
  const std::string cut = file().substr(0, file(ChunkTable::missing, 80).size());
  EXPECT_TRUE(refused(cut, "promises 100 points, but the file holds 80"));
  EXPECT_TRUE(refused(counting(cut, 0), "the file ends before its LAZ chunk table"));
}

TEST_P(LazRecovery, ADamagedTableIsPassedOver) {
  const std::string bytes = file();
  const std::size_t table = table_start(bytes);
  const std::pair<std::string, const char*> cases[] = {
      {patched(bytes, table, 1), "its version is 1"},
      {patched(bytes, table + 4, -1), "lists 4294967295 chunks"},
      {patched(bytes, table + 4, 2), "bytes before it"},
      {patched(bytes, table + 4, 0), "bytes before it"},
      {patched(bytes, table + 8, 0), "chunk 1 has only 0 bytes"},
      {patched(bytes, table + 8, '\xe0'), "beyond the table's start"},
      {bytes.substr(0, table + 7), "within its header"},
      {bytes.substr(0, table + 11), "ends early"}};
  for (const auto& [damaged, words] : cases) {
    EXPECT_TRUE(reads(damaged, {words})) << words;
    EXPECT_TRUE(reads(counting(damaged, 0), {"holds 100", words})) << words;
    EXPECT_TRUE(refused(counting(damaged, rows + 1), "")) << words;
  }
}

TEST_P(LazRecovery, NoCutOrWrongBitOfTheTableOrItsOffsetLosesAPoint) {
  std::vector<std::string> files = {file()};
  if (is_layered()) files.push_back(variable_file());
  for (const std::string& bytes : files) {
    const Rows points = read_all(bytes).points;
    const auto flip_each_bit = [&](std::size_t at) {
      for (int bit = 0; bit < 8; ++bit) {
        const std::string flipped = patched(bytes, at, static_cast<char>(bytes[at] ^ 1 << bit));
        EXPECT_NO_THROW(EXPECT_TRUE(read_all(flipped).points == points)) << at << ' ' << bit;
      }
    };
    for (std::size_t k = 0; k < 8; ++k) flip_each_bit(points_start(bytes) + k);
    for (std::size_t at = table_start(bytes); at < bytes.size(); ++at) {
      flip_each_bit(at);
      EXPECT_NO_THROW(EXPECT_TRUE(read_all(bytes.substr(0, at)).points == points)) << at;
    }
  }
}

TEST_P(LazRecovery, OnlyLayeredChunksOfVaryingSizeCanBeScanned) {
  const std::string bytes = variable_file();
  const std::string damaged = bytes.substr(0, table_start(bytes) + 9);
  const std::string killed = counting(variable_file(ChunkTable::missing), 0);
  if (is_layered()) {
    EXPECT_TRUE(reads(damaged, {"found without it"}));
    EXPECT_TRUE(reads(killed, {"holds 100"}));
  } else {
    EXPECT_TRUE(refused(damaged, "chunks of varying size need it"));
    EXPECT_TRUE(refused(killed, "chunks of varying size need it"));
  }
}

TEST_P(LazRecovery, ExtendedRecordsEndThePoints) {
  std::string las = generate_las(GetParam(), rows).bytes;
  las = patched(patched(las, las_at::extended_start, las.size()), las_at::extended_count, 1);
  las += las_record("LASF_Projection", 2112, "PROJCS[]", true);
  const std::string bytes =
      compress_las(las, {.chunk_size = chunk_rows, .table = ChunkTable::missing});
  EXPECT_TRUE(reads(bytes, {}));
  EXPECT_TRUE(reads(counting(bytes, 0), {"holds 100"}));
}

TEST_P(LazRecovery, AFileOfNoPointsStaysSilent) {
  for (const auto table : {ChunkTable::usual, ChunkTable::offset_at_end, ChunkTable::missing}) {
    const std::string bytes = file(table, 0);
    for (std::size_t size = points_start(bytes); size <= bytes.size(); ++size) {
      EXPECT_TRUE(reads(bytes.substr(0, size), {}, 0)) << size;
    }
  }
}

TEST(LazRecovery, PointsSoCheapThatSeveralCountsFitAreRefused) {
  const std::string las = generate_las(0, 3000, 0, Motion::steady).bytes;
  for (const ChunkTable table : {ChunkTable::usual, ChunkTable::missing}) {
    const std::string bytes = compress_las(las, {.table = table});
    EXPECT_TRUE(refused(counting(bytes, 0), "its number of points cannot be told"));
    EXPECT_TRUE(refused(counting(bytes, 1000), "LAZ chunk 1"));
  }
}

TEST(LazRecovery, CountsByReturnQuestionPointsThatTakeNoBytes) {
  constexpr std::size_t held = 3000;
  std::vector<io::laz::Point> points(held, {0, 0, 0, 0, 0, 1, 1});  // single returns
  for (std::size_t row = 0; row < held; ++row) points[row].x = static_cast<std::int32_t>(row);
  const auto file = [&](std::size_t by_return) {
    return patched(compress_las(las_of(points, 1), {}), las_at::by_return, by_return);
  };
  const auto without_offset = [](const std::string& bytes) {
    return patched(bytes, points_start(bytes), std::int64_t{0});
  };
  const std::string high = counting(file(held), held + 1);
  const std::vector<std::string> warnings = read_all(high).warnings;
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_NE(warnings[0].find("counts 3001 points, but 3000 by return"), std::string::npos);
  EXPECT_TRUE(refused(without_offset(high), "its number of points cannot be told"));
  EXPECT_EQ(read_all(without_offset(file(held))).points.size(), held);

  for (const std::size_t by_return : {std::size_t{0}, held / 2, held}) {
    EXPECT_TRUE(read_all(file(by_return)).warnings.empty()) << by_return;
  }
  points[5].return_number = 0;
  EXPECT_TRUE(read_all(file(held - 1)).warnings.empty());
}

TEST(LazRecovery, AFirstPointAtTheOriginIsNotAnEmptyTable) {
  std::vector<io::laz::Point> points = lidar_points(50);
  points[0] = {};
  for (const unsigned format : {1, 6}) {
    const std::string bytes = compress_las(las_of(points, format), {.table = ChunkTable::missing});
    EXPECT_EQ(read_all(counting(bytes, 0)).points.size(), points.size());
  }
}

TEST(LazRecovery, AScanCanBeCancelled) {
  const std::string las = las_of(lidar_points(2000), 1);
  const std::string bytes = counting(compress_las(las, {.table = ChunkTable::missing}), 0);
  std::stop_source stop;
  stop.request_stop();
  EXPECT_TRUE(fails([&] { return io::parse(bytes, "in", {}, {.stop_token = stop.get_token()}); },
                    "cancelled", ErrorCode::cancelled));
}

using LazRecoveryByCommand = Cli;

TEST_F(LazRecoveryByCommand, HoldsInMemoryInPartsFromAPipeAndInABatch) {
  for (const unsigned format : {1, 6}) {
    const std::string las = las_of(lidar_points(30'000), format);
    folder.write("other.las", las_of(lidar_points(500, 2), format));
    folder.write("sound.las", las);
    folder.write(
        "killed.laz",
        counting(compress_las(las, {.chunk_size = 7000, .table = ChunkTable::missing}), 0));
    const Outcome outcome = shell(R"(set -e
      naw delaunay sound.las other.las | sort >both; naw raster --cell 2 sound.las >one
      naw delaunay killed.laz other.las --threads 2 2>a | sort | cmp - both
      naw raster --cell 2 killed.laz --memory-limit 2M 2>b | cmp - one
      cat killed.laz | naw raster --cell 2 - 2>c | cmp - one
      naw batch killed.laz -o out --raster --cell 2 --format asc 2>d; cmp out/killed.asc one
      grep -l 'counts 0 points, but the file holds 30000' a b c d)");
    EXPECT_EQ(outcome.out, "a\nb\nc\nd\n") << outcome.err;
  }
}

}  // namespace
}  // namespace naw::test::laz_recovery_test
