// The contours product, on a pyramid whose lines are squares.
#include <naw/pipeline.hpp>

#include "formats/failure.hpp"
#include "support/files.hpp"
#include "support/lines.hpp"

namespace naw::test {
namespace {

class Pyramid : public testing::Test {
 protected:
  /// The level of each line that is written.
  std::vector<std::string> levels() {
    io::make(recipe);
    const std::string text = read_file(recipe.output);
    constexpr std::string_view key = R"("level":)";
    std::vector<std::string> found;
    for (std::size_t at = text.find(key); at != text.npos; at = text.find(key, at)) {
      at += key.size();
      found.push_back(text.substr(at, text.find('}', at) - at));
    }
    return found;
  }

  testing::AssertionResult is_refused(std::string_view words,
                                      ErrorCode code = ErrorCode::invalid_argument) {
    return fails([&] { io::make(recipe); }, words, code);
  }

  TempFolder folder;
  io::Recipe recipe{.product = io::Product::contours,
                    .inputs = {folder.write("a.xyz", "-2 -2 0\n2 -2 0\n2 2 0\n-2 2 0\n0 0 1\n")},
                    .output = folder / "a.geojson"};
};

using Texts = std::vector<std::string>;

TEST_F(Pyramid, ALineHasHigherGroundOnItsLeft) {
  recipe.levels = {0.5};
  EXPECT_EQ(io::make(recipe).summary, "5 points, 4 triangles, 1 line at 1 level");
  EXPECT_NE(read_file(recipe.output)
                .find(R"("LineString","coordinates":[[-1,-1],[1,-1],[1,1],[-1,1],[-1,-1]])"),
            std::string::npos);
}

TEST_F(Pyramid, LevelsAreDecimalAndNeitherTheFootNorThePeakHasALine) {
  recipe.interval = 0.1;
  EXPECT_EQ(levels(), (Texts{"0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7", "0.8", "0.9"}));
  recipe.interval = 0.4;
  recipe.base = 100.3;
  EXPECT_EQ(levels(), (Texts{"0.3", "0.7"}));
}

TEST_F(Pyramid, LevelsMayComeInAnyOrder) {
  recipe.levels = {0.75, 9, 0.25, 0.75};
  EXPECT_EQ(levels(), (Texts{"0.25", "0.75"}));
}

TEST_F(Pyramid, APointUnderALakeAddsNoLevels) {
  recipe.inputs = {folder.write("stray.xyz", "0 0 0\n9 0 1\n0 9 1\n9 9 2\n2 2 1e7\n")};
  const Positions shore = {{1, 1, 0.25}, {3, 1, 0.25}, {3, 3, 0.25}, {1, 3, 0.25}};
  recipe.lakes = {folder.write("lake.geojson", collection({polygon_feature({shore})}))};
  recipe.interval = 1;
  recipe.base = 0.5;
  EXPECT_EQ(levels(), (Texts{"0.5", "1.5"}));
}

TEST_F(Pyramid, RefusesWhatCannotBeMeant) {
  EXPECT_TRUE(is_refused("contours need Recipe::interval"));
  recipe.interval = 0.00001;
  EXPECT_TRUE(is_refused("gives 100001 levels, and the limit is 100000"));
  recipe.interval = 0x1p-30;
  EXPECT_TRUE(is_refused("gives 1073741825 levels"));
  recipe.interval = 1;
  recipe.base = 1e300;
  EXPECT_TRUE(is_refused("too small to tell levels apart"));
  recipe.base = 0;
  recipe.inputs = {folder.write("flat.txt", "0 0\n1 0\n0 1\n")};
  EXPECT_TRUE(is_refused("there is no z to contour", ErrorCode::bad_file));
  recipe.levels = {1};
  EXPECT_TRUE(is_refused("Recipe::levels does not go with"));
}

}  // namespace
}  // namespace naw::test
