// The LAZ decoder, below the LAS reader.
#include <cstdio>
#include <memory>
#include <sstream>
#include <thread>

#include <gtest/gtest.h>
#include <naw/engine.hpp>
#include <naw/io.hpp>

#include "formats/fault.hpp"
#include "formats/laz/file.hpp"
#include "formats/laz/skipped_items.hpp"
#include "support/files.hpp"
#include "support/laz_encoder.hpp"
#include "support/laz_samples.hpp"

namespace naw::test::laz_test {
namespace {

namespace laz = io::laz;
using Decoded = std::vector<laz::Point>;

constexpr unsigned pointwise = 3, layered = 7;  // A format of each kind
constexpr auto never_cancel = [] {};

void decode_into(Decoded& points, const laz::File& file, const laz::Run& run, laz::Wanted wanted) {
  std::uint64_t next = run.first_row;
  file.decode(run, wanted, [&](std::uint64_t row, std::span<const laz::Point> batch) {
    ASSERT_EQ(row, next);
    ASSERT_LE(row + batch.size(), points.size());
    std::ranges::copy(batch, &points[row]);
    next += batch.size();
  });
  EXPECT_EQ(next, run.first_row + run.rows);
}

Decoded decode(std::string_view bytes, laz::Wanted wanted = {}) {
  const laz::Layout layout = laz_layout(bytes).value();
  const laz::File file(layout, never_cancel);
  Decoded points(file.count());
  for (const laz::Run& run : file.runs()) decode_into(points, file, run, wanted);
  return points;
}

/// The cause of the Fault or Damage that `work` throws; empty if there is none.
template <class Work>
std::string cause_of(const Work& work) {
  try {
    work();
  } catch (const io::Fault& fault) {
    EXPECT_EQ(fault.code, ErrorCode::bad_file);
    return fault.cause;
  } catch (const laz::Damage& damage) {
    return "unplaced: " + damage.cause;
  }
  return "";
}

testing::AssertionResult holds(const std::string& cause, std::string_view words) {
  return testing::AssertionResult(cause.find(words) != cause.npos) << "cause: " << cause;
}

/// A compressed sample to damage, and the places in it.
struct Victim {
  explicit Victim(unsigned format, const LazOptions& options = {.chunk_size = 40})
      : bytes(compress_las(generate_las(format, 100).bytes, options)) {
    const laz::Layout layout = laz_layout(bytes).value();
    record = layout.laszip_record.data() - bytes.data();
    points = layout.points_start;
    after_first_point = points + 8 + layout.record_size;
    table = io::load<std::uint64_t>(&bytes[points]);
  }

  template <class T>
  [[nodiscard]] Victim with(std::size_t at, std::uint64_t value) const {
    Victim changed = *this;
    io::store(&changed.bytes[at], static_cast<T>(value));
    return changed;
  }

  [[nodiscard]] Victim adding(std::size_t at, int amount) const {
    return with<std::uint32_t>(at, io::load<std::uint32_t>(&bytes[at]) + amount);
  }

  [[nodiscard]] testing::AssertionResult refused(std::string_view words) const {
    return holds(cause_of([&] { decode(bytes); }), words);
  }

  std::string bytes;
  std::size_t record, points, after_first_point, table;
};

using U8 = std::uint8_t;
using U16 = std::uint16_t;
using U32 = std::uint32_t;
using U64 = std::uint64_t;

class LazFormat : public testing::TestWithParam<unsigned> {
 protected:
  static testing::AssertionResult round_trips(const GeneratedLas& las, const LazOptions& options) {
    const Decoded points = decode(compress_las(las.bytes, options));
    return testing::AssertionResult(points == las.points);
  }
};
INSTANTIATE_TEST_SUITE_P(All, LazFormat, testing::Range(0U, 11U));

TEST_P(LazFormat, RoundTripsErraticPoints) {
  EXPECT_TRUE(round_trips(generate_las(GetParam(), 2500), {.noise = true}));
  EXPECT_TRUE(round_trips(generate_las(GetParam(), 300, 3), {.noise = true}));
}

TEST_P(LazFormat, RoundTripsEveryFraming) {
  const GeneratedLas las = generate_las(GetParam(), 61, 1);
  for (const auto table : {ChunkTable::usual, ChunkTable::offset_at_end, ChunkTable::missing}) {
    for (const U32 size : {1, 20, 61}) {
      EXPECT_TRUE(round_trips(las, {.chunk_size = size, .table = table, .noise = true})) << size;
    }
    if (table == ChunkTable::missing && GetParam() < 6) continue;
    EXPECT_TRUE(round_trips(las, {.variable_chunks = {9, 1, 0, 2, 30}, .table = table}));
  }
}

TEST_P(LazFormat, RoundTripsNoPointsAndOne) {
  EXPECT_TRUE(round_trips(generate_las(GetParam(), 0), {}));
  EXPECT_TRUE(round_trips(generate_las(GetParam(), 1), {}));
}

TEST(Laz, RoundTripsChunksSoLongThatModelsAge) {
  for (const unsigned format : {0, 6}) {
    for (const Motion motion : {Motion::steady, Motion::erratic}) {
      const GeneratedLas las = generate_las(format, 40'000, 0, motion);
      EXPECT_TRUE(decode(compress_las(las.bytes)) == las.points) << format;
    }
  }
}

TEST(Laz, ReadsEveryLabelOfTheLayeredItemsAndOfVariableChunks) {
  const GeneratedLas las = generate_las(8, 50, 2);
  for (const U16 version : std::array<U16, 3>{2, 3, 4}) {
    EXPECT_EQ(decode(compress_las(las.bytes, {.item_version = version})), las.points);
  }
  const Victim file(layered, {.variable_chunks = {30, 7}});
  EXPECT_EQ(decode(file.with<U32>(file.record + 12, 0).bytes), decode(file.bytes));
}

TEST(Laz, ReadsBothLabelsOfWavePackets) {
  for (const unsigned format : {4, 5}) {
    const GeneratedLas las = generate_las(format, 200);
    EXPECT_EQ(decode(compress_las(las.bytes, {.wave_version = 2, .noise = true})), las.points);
    EXPECT_TRUE(Victim(format, {.wave_version = 3}).refused("unknown version 3"));
  }
}

TEST(Laz, DecodesOnlyTheWantedLayers) {
  const Victim file(layered);
  const Decoded all = decode(file.bytes);
  const std::size_t lengths = file.after_first_point + 4, layer_count = 10;
  std::size_t start = lengths + 4 * layer_count;
  for (unsigned layer = 1; layer <= 3; ++layer) {
    start += io::load<U32>(&file.bytes[lengths + 4 * (layer - 1)]);
    const Victim spoilt = file.with<U32>(start, ~0U);
    EXPECT_TRUE(spoilt.refused("four bytes of 0xff"));
    Decoded some = decode(spoilt.bytes, {layer != 1, layer != 2, layer != 3});
    for (std::size_t row = 0; row < all.size(); ++row) {
      if (layer == 1) some[row].z = all[row].z;
      if (layer == 2) some[row].classification = all[row].classification;
      if (layer == 3) some[row].withheld = all[row].withheld;
    }
    EXPECT_EQ(some, all);
  }
}

TEST(Laz, GathersSmallChunksIntoRunsThatDecodeConcurrently) {
  const GeneratedLas las = generate_las(layered, 10'000, 0, Motion::steady);
  const std::string bytes = compress_las(las.bytes, {.chunk_size = 500});
  const laz::File file(laz_layout(bytes).value(), never_cancel);
  EXPECT_GT(file.runs().size(), 1U);
  EXPECT_LT(file.runs().size(), 20U);
  Decoded points(las.points.size());
  std::vector<std::thread> threads;
  for (const laz::Run& run : file.runs()) {
    threads.emplace_back([&, run] { decode_into(points, file, run, {}); });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_TRUE(points == las.points);
}

TEST(Laz, PassesOnWhatItsCallbacksThrow) {
  const Victim victim(layered);
  const laz::Layout layout = laz_layout(victim.bytes).value();
  const auto stop = [](auto...) { io::refuse("stop"); };
  EXPECT_EQ(cause_of([&] { return laz::File(layout, stop); }), "stop");
  const laz::File file(layout, never_cancel);
  EXPECT_EQ(cause_of([&] { file.decode(file.runs()[0], {}, stop); }), "stop");
}

TEST(Laz, ProvesAnUnlikelyCountBeforeItIsBelieved) {
  constexpr U32 rows = 70'000, claimed = 2'000'000'000;
  for (const unsigned format : {0, 6}) {
    const GeneratedLas las = generate_las(format, rows, 0, Motion::steady);
    std::string bytes = compress_las(las.bytes, {.chunk_size = claimed});
    ASSERT_LT(bytes.size(), rows);
    int checkpoints = 0;
    const auto open = [&] { return laz::File(laz_layout(bytes).value(), [&] { ++checkpoints; }); };
    EXPECT_EQ(cause_of(open), "");
    EXPECT_GT(checkpoints, 20);

    const laz::Layout layout = laz_layout(bytes).value();
    io::store<U64>(&bytes[las_at::count], claimed);
    if (format == 6) io::store(&bytes[layout.points_start + 8 + layout.record_size], claimed);
    EXPECT_TRUE(holds(cause_of(open), "LAZ chunk 1"));
  }
}

TEST(LazDamage, ObsoleteCodingsAreRefusedByNameWithTheWayOut) {
  const Victim old_items(pointwise, {.item_version = 1});
  EXPECT_TRUE(old_items.refused("item version 1 is not supported; recompress"));
  const Victim unchunked = old_items.with<U16>(old_items.record, 1);
  EXPECT_TRUE(unchunked.refused("compressor 1"));
  EXPECT_TRUE(unchunked.refused("pdal translate"));
}

TEST(LazDamage, TheRecordMustMatchTheHeader) {
  const Victim file(pointwise);
  const std::size_t record_length = file.record - 34, second_item = file.record + 40;
  EXPECT_TRUE(file.with<U16>(record_length, 33).refused("needs 34 bytes, but has 33"));
  EXPECT_TRUE(file.with<U16>(record_length, 51).refused("needs 52 bytes, but has 51"));
  EXPECT_TRUE(file.with<U16>(file.record, 3).refused("needs compressor 2, not 3"));
  EXPECT_TRUE(file.with<U16>(file.record + 2, 1).refused("coder 1"));
  EXPECT_TRUE(file.with<U16>(file.record + 32, 2).refused("lists 2 items"));
  EXPECT_TRUE(file.with<U16>(second_item, 8).refused("item 2 has type 8"));
  EXPECT_TRUE(file.with<U16>(second_item + 2, 9).refused("item 2 has type 7 and 9 bytes"));
  EXPECT_TRUE(file.with<U16>(second_item + 4, 3).refused("item 2 has the unknown version 3"));
  EXPECT_TRUE(file.with<U16>(las_at::record_size, 33).refused("too short for point format 3"));
  EXPECT_TRUE(file.with<U16>(las_at::record_size, 35).refused("in 35 bytes has 4"));
  EXPECT_TRUE(file.with<U8>(las_at::format, 11).refused("point format 11"));
  EXPECT_TRUE(Victim(layered, {.item_version = 5}).refused("unknown version 5"));
}

TEST(LazDamage, TheFileMustHoldAllThatIsCounted) {
  for (const unsigned format : {pointwise, layered}) {
    const Victim fixed(format), variable(format, {.variable_chunks = {40}});
    const bool is_layered = format == layered;
    EXPECT_TRUE(fixed.with<U32>(las_at::points_start, ~0U).refused("truncated"));
    EXPECT_TRUE(fixed.with<U64>(las_at::count, 101)
                    .refused(is_layered ? "the file holds 100" : "LAZ chunk 3 at byte"));
    EXPECT_TRUE(fixed.with<U64>(las_at::count, ~0ULL).refused("but the file holds 1"));
    EXPECT_TRUE(variable.with<U64>(las_at::count, 101).refused("the file holds 100"));
  }
  const Victim listed(layered), scanned(layered, {.chunk_size = 40, .table = ChunkTable::missing});
  EXPECT_TRUE(listed.adding(listed.after_first_point, 1).refused("counts 41 points where 40 are"));
  EXPECT_TRUE(scanned.adding(scanned.after_first_point, 1).refused("41 points, but chunks hold"));
}

TEST(LazDamage, LayersMustFillTheirChunkAndStreamsTheirLayer) {
  const Victim file(layered);
  const std::size_t flags_length = file.after_first_point + 16, next_length = flags_length + 4;
  EXPECT_TRUE(file.with<U32>(flags_length, ~0U).refused("layer 4 needs 4294967295 bytes"));
  EXPECT_TRUE(file.adding(flags_length, -1).refused("1 bytes are left after its last point"));
  EXPECT_TRUE(file.adding(flags_length, -1).adding(next_length, 1).refused("stream ends early"));
  const Victim noisy(layered, {.noise = true});
  EXPECT_TRUE(noisy.adding(flags_length, 1).adding(next_length, -1).refused("stream has 1 bytes"));
}

TEST(LazDamage, VariablePointwiseChunksNeedTheirTable) {
  const Victim file(pointwise, {.variable_chunks = {40}, .table = ChunkTable::missing});
  EXPECT_TRUE(file.refused("chunk table is missing"));
}

TEST(LazDamage, StreamsThatNoWriterMakesAreRefused) {
  const Victim file(pointwise);
  EXPECT_TRUE(file.with<U32>(file.after_first_point, ~0U).refused("four bytes of 0xff"));

  // Each read finds the position at the very top of the span.
  const std::string top = "\xff\xff\xff\xfe" + std::string(8, '\xff');
  EXPECT_TRUE(holds(cause_of([&] { laz::RangeDecoder(top).raw(16); }), "does not fit its 16 bits"));
  laz::RangeDecoder in(top);
  EXPECT_TRUE(holds(cause_of([&] { laz::TimeSkipper().skip(in); }), "switches tracks twice"));
}

TEST(LazDamage, ACutFileIsRefusedUnlessItLostOnlyItsTable) {
  for (const unsigned format : {pointwise, layered}) {
    const Victim file(format);
    for (std::size_t size = file.points; size < file.bytes.size(); ++size) {
      const bool near_a_boundary = size < file.points + 100 || size + 10 > file.table;
      if (!near_a_boundary && size % 17 != 0) continue;
      const std::string cut = file.bytes.substr(0, size);
      if (size >= file.table) {
        EXPECT_EQ(decode(cut), decode(file.bytes));
        continue;
      }
      const std::string cause = cause_of([&] { decode(cut); });
      EXPECT_TRUE(cause.starts_with("truncated") || holds(cause, "cut short")) << size << cause;
    }
  }
}

TEST(LazDamage, AWrongBitIsNearlyAlwaysFoundAndPlaced) {
  std::mt19937 random;
  for (const unsigned format : {5, 6}) {
    const Victim file(format, {.noise = format == 5});
    const std::size_t first = file.after_first_point, trials = 100;
    std::size_t found = 0;
    for (std::size_t trial = 0; trial < trials; ++trial) {
      std::string bytes = file.bytes;
      char& byte = bytes[first + random() % (file.table - first)];
      byte = static_cast<char>(byte ^ 1 << random() % 8);
      const std::string cause = cause_of([&] { decode(bytes); });
      EXPECT_TRUE(cause.empty() || cause.starts_with("LAZ chunk 1 at byte")) << cause;
      found += cause.empty() ? 0 : 1;
    }
    EXPECT_GT(found, trials / 2);
  }
}

template <class Points>
std::string sha256_of(const Points& points) {
  const TempFolder folder;
  const auto path = folder.write(
      "points", {reinterpret_cast<const char*>(points.data()), points.size() * sizeof(points[0])});
  const std::string command = "sha256sum <'" + path.string() + "'";
  const std::unique_ptr<FILE, int (*)(FILE*)> pipe(popen(command.c_str(), "r"), pclose);
  std::string digits(64, ' ');
  digits.resize(pipe ? std::fread(digits.data(), 1, digits.size(), pipe.get()) : 0);
  return digits;
}

TEST(Laz, RealExtraBytesAreThoseOfTheUncompressedFile) {
  const auto plain = shared_data("data/las/extrabytes.las");
  if (!plain) GTEST_SKIP() << "no folder of real data";
  const std::string las = read_file(*plain), bytes = read_file(*shared_data("data/laz/extra.laz"));
  constexpr std::size_t standard_size = 34;
  laz::Layout layout = laz_layout(bytes).value();
  const Decoded points = decode(bytes);
  const char* const records = &las[io::load<U32>(&las[las_at::points_start])];
  for (std::size_t byte = 0; standard_size + byte < layout.record_size; ++byte) {
    layout.compatible = {.classification = byte, .returns = 0};
    const laz::File file(layout, never_cancel);
    Decoded found(points.size());
    for (const laz::Run& run : file.runs()) decode_into(found, file, run, {});
    for (std::size_t row = 0; row < points.size(); ++row) {
      ASSERT_EQ(static_cast<U8>(found[row].classification - points[row].classification),
                io::load<U8>(records + row * layout.record_size + standard_size + byte));
    }
  }
}

TEST(Laz, RealFilesDecodeAsByLaszip) {
  const auto list = shared_data("data/laz/expected.tsv");
  if (!list) GTEST_SKIP() << "no folder of real data";
  std::istringstream lines(read_file(*list));
  std::string name, count, records_hash, xyz_hash;
  std::getline(lines, name);
  int checked = 0;
  for (; lines >> name >> count >> records_hash >> xyz_hash; ++checked) {
    const std::string bytes = read_file(list->parent_path() / name);
    if (records_hash == "refuse") {
      EXPECT_TRUE(holds(cause_of([&] { decode(bytes); }), "obsolete")) << name;
      EXPECT_THROW((void)io::parse(bytes, name), Error) << name;
    } else {
      EXPECT_EQ(sha256_of(decode(bytes)), records_hash) << name;
      for (const unsigned threads : {1, 2}) {
        Engine({.threads = threads}).execute([&] {
          const io::Cloud cloud = io::parse(bytes, name, {.keep_withheld = true});
          EXPECT_EQ(std::to_string(cloud.points.size()), count) << name;
          EXPECT_EQ(sha256_of(cloud.points), xyz_hash) << name;
          for (const std::string& line : cloud.warnings) EXPECT_FALSE(holds(line, "LAZ")) << name;
        });
      }
    }
  }
  EXPECT_GT(checked, 0);
}

}  // namespace
}  // namespace naw::test::laz_test
