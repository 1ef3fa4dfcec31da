// Polygons and lines that reach GeoJSON and SVG a run at a time.
#include <cmath>
#include <numeric>
#include <random>

#include <naw/engine.hpp>

#include "formats/formats.hpp"
#include "formats/line_checks.hpp"
#include "support/files.hpp"

namespace naw::test {
namespace {
namespace paths {

using Role = io::Path::Role;
using Places = std::vector<std::array<double, 2>>;
using Paths = std::vector<io::Path>;

const Places outer = {{0, 0}, {4, 0}, {4, 4}, {0, 4}};
const Places inner = {{1, 1}, {1, 2}, {2, 1}};
const Places loop = {{1, 1}, {3, 1}, {2, 2.5}, {1, 1}};
const io::RegionProperty low_level[] = {{"level", -0.5}};
const io::RegionProperty high_level[] = {{"level", 20}};
constexpr detail::Box<2> frame = {{0, 0}, {4, 4}};

std::string text_of(const io::PathFeed& feed, std::string_view format, const Options& call = {}) {
  const TempFolder folder;
  io::Output out(folder / "a", call);
  io::put_paths(out, io::output_format(io::Content::regions, "a", format), feed);
  out.commit();
  return read_file(folder / "a");
}

/// A run ends before each of the `cuts`, which must not fall.
io::PathFeed feed_of(const Paths& paths, const std::vector<std::size_t>& cuts = {}) {
  const auto runs = [&paths, cuts](io::TakePaths take) {
    std::size_t begin = 0;
    for (const std::size_t end : cuts) {
      take(std::span(paths).subspan(begin, end - begin));
      begin = end;
    }
    take(std::span(paths).subspan(begin));
  };
  return {.box = frame, .count = paths.size(), .runs = runs};
}

std::size_t occurrences(std::string_view text, std::string_view word) {
  std::size_t count = 0;
  for (auto at = text.find(word); at != text.npos; at = text.find(word, at + 1)) ++count;
  return count;
}

Places zigzag(std::size_t count) {
  Places places;
  for (std::size_t k = 0; k < count; ++k) {
    places.push_back({static_cast<double>(k % 4001) / 1000, static_cast<double>(k % 5)});
  }
  return places;
}

/// More paths than one batch holds, among which are a few that span several tasks.
Paths assorted(const Places& places, bool are_lines) {
  std::mt19937 random(1);
  Paths paths;
  for (std::size_t p = 0; p < 17'000; ++p) {
    const std::size_t size = p % 4000 == 7 ? places.size() : 3 + random() % 3;
    const Role ring = p > 0 && random() % 2 == 0 ? Role::hole : Role::shell;
    paths.push_back({are_lines ? Role::line : ring, std::span(places).last(size), low_level});
  }
  return paths;
}

TEST(PathFeed, GeoJsonClosesRingsAndGivesHolesToTheLastShell) {
  const Paths paths = {{Role::shell, outer, high_level}, {Role::hole, inner}, {Role::shell, inner}};
  EXPECT_EQ(text_of(feed_of(paths, {1}), "geojson"),
            R"({"type":"FeatureCollection","features":[)"
            "\n"
            R"({"type":"Feature","properties":{"level":20},"geometry":{"type":"Polygon",)"
            R"("coordinates":[[[0,0],[4,0],[4,4],[0,4],[0,0]],[[1,1],[1,2],[2,1],[1,1]]]}},)"
            "\n"
            R"({"type":"Feature","properties":{},"geometry":{"type":"Polygon",)"
            R"("coordinates":[[[1,1],[1,2],[2,1],[1,1]]]}})"
            "\n]}\n");
}

TEST(PathFeed, GeoJsonHasALineStringForEachLine) {
  const Paths paths = {{Role::line, std::span(outer).first(2), low_level},
                       {Role::line, loop, high_level}};
  EXPECT_EQ(text_of(feed_of(paths), "geojson"),
            R"({"type":"FeatureCollection","features":[)"
            "\n"
            R"({"type":"Feature","properties":{"level":-0.5},"geometry":{"type":"LineString",)"
            R"("coordinates":[[0,0],[4,0]]}},)"
            "\n"
            R"({"type":"Feature","properties":{"level":20},"geometry":{"type":"LineString",)"
            R"("coordinates":[[1,1],[3,1],[2,2.5],[1,1]]}})"
            "\n]}\n");
}

TEST(PathFeed, SvgHasOneElementForAPolygonAndItsHoles) {
  const Paths paths = {{Role::shell, outer, high_level}, {Role::hole, inner}, {Role::shell, inner}};
  const std::string svg = text_of(feed_of(paths, {1}), "svg");
  EXPECT_TRUE(svg.ends_with(
      "fill-rule=\"evenodd\">\n"
      "<path data-level=\"20\" d=\"M16 1016L1016 1016L1016 16L16 16zM266 766L266 516L516 766z\"/>\n"
      "<path d=\"M266 766L266 516L516 766z\"/>\n</g>\n</svg>\n"))
      << svg;
}

TEST(PathFeed, SvgStrokesLinesAndLeavesThemOpen) {
  const Paths paths = {{Role::line, inner, low_level}, {Role::line, loop, high_level}};
  const std::string svg = text_of(feed_of(paths), "svg");
  EXPECT_EQ(occurrences(svg, "<g fill=\"none\" stroke=\"#"), 1) << svg;
  EXPECT_TRUE(svg.ends_with(
      "\">\n<path data-level=\"-0.5\" d=\"M266 766L266 516L516 766\"/>\n"
      "<path data-level=\"20\" d=\"M266 766L766 766L516 391L266 766\"/>\n</g>\n</svg>\n"))
      << svg;
}

TEST(PathFeed, SvgContinuesALongLineInANewElement) {
  Places places(100'002, {0, 0});
  places[99'999] = {1, 1};
  const std::string svg = text_of(feed_of({{Role::line, places, high_level}}), "svg");
  EXPECT_EQ(occurrences(svg, "L"), places.size() - 1);
  EXPECT_TRUE(svg.ends_with(
      "L266 766\"/>\n<path data-level=\"20\" d=\"M266 766L16 1016L16 1016\"/>\n</g>\n</svg>\n"));
}

TEST(PathFeed, AnEmptyFeedIsAnEmptyDocument) {
  const Paths no_paths;
  for (io::PathFeed feed : {io::PathFeed{}, feed_of(no_paths, {0, 0})}) {
    feed.box = detail::Box<2>::empty();
    EXPECT_EQ(text_of(feed, "geojson"), "{\"type\":\"FeatureCollection\",\"features\":[\n]}\n");
    EXPECT_EQ(text_of(feed, "svg"),
              "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"32\" height=\"32\" "
              "viewBox=\"0 0 32 32\">\n<rect width=\"32\" height=\"32\" fill=\"#fff\"/>\n</svg>\n");
  }
}

TEST(PathFeed, RunsMayEndAnywhereOnAnyThreads) {
  const Places places = zigzag(5'000);
  std::mt19937 random(2);
  for (const bool are_lines : {false, true}) {
    const Paths paths = assorted(places, are_lines);
    std::vector<std::size_t> cuts = {0, 1, 1, 7, 8, paths.size()};
    while (cuts.size() < 200) cuts.push_back(random() % paths.size());
    std::ranges::sort(cuts);
    for (const char* format : {"geojson", "svg"}) {
      std::string whole;
      std::string cut;
      Engine({.threads = 1}).execute([&] { whole = text_of(feed_of(paths), format); });
      Engine({.threads = 2}).execute([&] { cut = text_of(feed_of(paths, cuts), format); });
      EXPECT_TRUE(whole == cut) << format << (are_lines ? " lines" : " polygons");
    }
  }
}

TEST(PathFeed, GeoJsonReadsBackAsItsPaths) {
  const Places places = zigzag(5'000);
  for (const bool are_lines : {false, true}) {
    const Paths paths = assorted(places, are_lines);
    const io::LineFile file = io::parse_lines(text_of(feed_of(paths), "geojson"), "in");
    ASSERT_EQ(file.lines.size(), paths.size());
    std::size_t features = 0;
    for (std::size_t p = 0; p < paths.size(); ++p) {
      Places expected(paths[p].points.begin(), paths[p].points.end());
      if (!are_lines) expected.push_back(expected.front());
      if (paths[p].role != Role::hole) ++features;
      Places found;
      for (const auto& [x, y, z] : file.lines[p].points) found.push_back({x, y});
      ASSERT_EQ(found, expected) << p;
      ASSERT_EQ(file.lines[p].feature, features - 1) << p;
    }
  }
}

TEST(PathFeed, SvgHasOneWellFormedElementForEachFeature) {
  constexpr std::string_view start = R"(<path data-level="-0.5" d="M)";
  const Places places = zigzag(5'000);
  for (const bool are_lines : {false, true}) {
    const Paths paths = assorted(places, are_lines);
    const std::string svg = text_of(feed_of(paths), "svg");
    std::string_view rest = std::string_view(svg).substr(svg.find("<path"));
    for (const io::Path& path : paths) {
      if (path.role == Role::hole) continue;
      ASSERT_TRUE(rest.starts_with(start));
      rest.remove_prefix(rest.find_first_not_of("MLz0123456789. ", start.size()));
      ASSERT_TRUE(rest.starts_with("\"/>\n"));
      rest.remove_prefix(rest.find('\n') + 1);
    }
    EXPECT_EQ(rest, "</g>\n</svg>\n");
  }
}

TEST(PathFeed, ALongPathKeepsEveryPointInOrder) {
  Places places;
  std::string positions;
  for (int k = 0; k < 70'000; ++k) {
    places.push_back({static_cast<double>(k), 1});
    positions += (k == 0 ? "[" : ",[") + std::to_string(k) + ",1]";
  }
  EXPECT_TRUE(text_of(feed_of({{Role::line, places}}), "geojson")
                  .ends_with("\"coordinates\":[" + positions + "]}}\n]}\n"));
  EXPECT_TRUE(text_of(feed_of({{Role::shell, places}}), "geojson")
                  .ends_with("\"coordinates\":[[" + positions + ",[0,1]]]}}\n]}\n"));
}

TEST(PathFeed, ProgressCountsPathsAndNotPoints) {
  const Places places = zigzag(1'000);
  const Paths paths(9, {Role::line, places});
  std::vector<double> fractions;
  const Options call{.progress = [&](const Progress& now) { fractions.push_back(now.fraction); }};
  text_of(feed_of(paths, {2, 5}), "geojson", call);
  EXPECT_EQ(fractions, (std::vector{0.0, 0.2, 0.5, 0.9}));
}

TEST(PathFeed, RefusesWhatNoReaderCouldUse) {
  const Places holed = {{0, 0}, {1, NAN}, {0, 1}};
  const std::pair<Paths, const char*> cases[] = {
      {{{Role::hole, inner}}, "a hole comes before any shell"},
      {{{Role::shell, outer}, {Role::line, inner}}, "cannot share a file"},
      {{{Role::line, outer}, {Role::hole, inner}}, "cannot share a file"},
      {{{Role::shell, std::span(outer).first(2)}}, "fewer than three corners"},
      {{{Role::line, std::span(outer).first(1)}}, "fewer than two points"},
      {{{Role::line, holed}}, "not finite"}};
  for (const auto& [paths, words] : cases) {
    const io::PathFeed feed = feed_of(paths, {1});
    EXPECT_TRUE(faults([&] { return text_of(feed, "svg"); }, words, ErrorCode::invalid_argument));
  }
}

TEST(PathFeed, OutlinesOfManyCornersAreTheirRingsInOrder) {
  const Places places = zigzag(300'000);
  Rows points;
  for (const auto& [x, y] : places) points.push_back({x, y, NAN});
  const auto rows = [](std::uint32_t count) {
    std::vector<std::uint32_t> ring(count);
    std::iota(ring.begin(), ring.end(), 0U);
    return ring;
  };
  const Outline outlines[] = {{rows(4), {rows(300'000), rows(3)}}, {rows(5), {}}};
  const std::span all(places);
  const Paths paths = {{Role::shell, all.first(4)},
                       {Role::hole, all},
                       {Role::hole, all.first(3)},
                       {Role::shell, all.first(5)}};
  const TempFolder folder;
  io::write_outlines(folder / "a.geojson", points, outlines);
  EXPECT_TRUE(read_file(folder / "a.geojson") == text_of(feed_of(paths), "geojson"));
}

}  // namespace paths
}  // namespace
}  // namespace naw::test
