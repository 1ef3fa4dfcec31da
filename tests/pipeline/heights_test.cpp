// Heights above the ground, canopies and natural neighbours: their values, and that parts give the
// same bytes as work at once.
#include "pipeline/request_checks.hpp"
#include "support/laz_encoder.hpp"
#include "support/lidar.hpp"

namespace naw::test::any_size {
namespace {

/// With a limit here, where the points or the ground may still fit, and a step at a time.
bool require_same_in_parts(RandomRequest& request, Dice& dice) {
  limit_memory(request, dice.one_of<std::size_t>({20, 40, 200}));
  const io::Recipe recipe = request.recipe();
  if (request.may_need_whole_mesh()) return false;
  const Outcome whole = made_at_once(recipe);
  const std::size_t threads = 1 + dice.below(3);
  const bool is_local = whole.error || dice.one_in(2);
  require_same_bytes(whole,
                     is_local ? made(recipe, threads) : Steps(recipe).finish_in_order(threads));
  return !whole.error;
}

TEST(AnySizeAboveGround, HeightsAreTheSame) {
  check_requests("heights", 16, 36, [](RandomRequest& request, Dice& dice) {
    request.choose_ground();
    return require_same_in_parts(request, dice);
  });
}

TEST(AnySizeAboveGround, CanopiesAreTheSame) {
  check_requests("raster", 10, 30, [](RandomRequest& request, Dice& dice) {
    request.choose_ground();
    request.set("above_ground");
    if (dice.one_in(2)) request.choose_layers();
    if (dice.one_in(4)) request.set("method", "natural");
    return require_same_in_parts(request, dice);
  });
}

TEST(AnySizeNatural, CellsAreTheSame) {
  check_requests("raster", 16, 36, [](RandomRequest& request, Dice& dice) {
    request.set("method", "natural");
    return require_same_in_parts(request, dice);
  });
}

std::vector<double> numbers_in(const Outcome& outcome) {
  std::vector<double> numbers;
  std::istringstream text(outcome.bytes);
  for (std::string word; text >> word;) numbers.push_back(std::stod(word));
  return numbers;
}

class AboveGround : public testing::Test {
 protected:
  /// LAS holds hundredths. Each point is a single return, unless `pulse` gives its number and
  /// count.
  static io::laz::Point point(double x, double y, double z, std::uint8_t kind,
                              std::array<std::uint8_t, 2> pulse = {1, 1}) {
    const auto stored = [](double v) { return static_cast<std::int32_t>(std::lround(100 * v)); };
    return {stored(x), stored(y), stored(z), kind, 0, pulse[0], pulse[1]};
  }

  /// The ground is a square of 8, at a height of 100 + x.
  std::vector<io::laz::Point> points = {point(0, 0, 100, 2), point(8, 0, 108, 2),
                                        point(8, 8, 108, 2), point(0, 8, 100, 2)};

  io::Recipe heights() const {
    return {.product = io::Product::heights,
            .inputs = {folder.write("tile.laz", compress_las(las_of(points)))},
            .output = folder / "out",
            .scratch = folder / "scratch"};
  }

  TempFolder folder;
};

TEST_F(AboveGround, MeasuresEveryRowAndTakesTheNearestGroundBeyondTheHull) {
  points.insert(points.end(), {point(2, 3, 112, 5), point(4, 0, 103, 1), point(20, 1, 109, 5),
                               point(4, -5, 101, 5)});
  const Outcome outcome = made(heights());
  // The last is as near to rows 0 and 1, and the lower row counts.
  EXPECT_EQ(outcome.bytes, "0\n0\n0\n0\n10\n-1\n1\n1\n");
  EXPECT_EQ(outcome.report.summary,
            "8 points, heights from -1 to 10, above 4 ground points (2 points beyond their hull)");
}

TEST_F(AboveGround, FiltersChooseTheRowsAndNotTheGround) {
  for (io::laz::Point& ground : points) ground.return_number = ground.return_count = 2;
  points.insert(points.end(), {point(2, 3, 112, 5, {1, 2}), point(2, 4, 180, 7)});
  io::Recipe recipe = heights();
  recipe.read = {.drop_classes = {7}, .returns = io::Returns::first};
  EXPECT_EQ(made(recipe).bytes, "nan\nnan\nnan\nnan\n10\nnan\n");
  recipe.read = {.classes = {7}};
  recipe.ground = {2, 5};
  EXPECT_LT(numbers_in(made(recipe)).back(), 78 - 5);
}

TEST_F(AboveGround, TakesTheGroundFromAnotherFileWithItsLinesAndLakes) {
  io::Recipe recipe = heights();
  recipe.ground_from = recipe.inputs;
  recipe.inputs = {folder.write("trees.csv", "name,e,n,top\na,2,2,110\nb,6,4,110\n")};
  recipe.read.columns = {"e", "n", "top"};
  EXPECT_EQ(made(recipe).bytes, "8\n4\n");
  const Positions shore = {{1, 1, 95}, {3, 1, 95}, {3, 3, 95}, {1, 3, 95}};
  recipe.lakes = {folder.write("lake.geojson", collection({polygon_feature({shore})}))};
  recipe.breaklines = {
      folder.write("dike.geojson", collection({line_feature({{6, 2, 109}, {6, 6, 109}})}))};
  EXPECT_EQ(made(recipe).bytes, "15\n1\n");
}

TEST_F(AboveGround, MeasuresFromALakeThatIsBesideTheGround) {
  points.push_back(point(15, 4, 97, 9));
  io::Recipe recipe = heights();
  const Positions shore = {{10, 0, 95}, {20, 0, 95}, {20, 8, 95}, {10, 8, 95}};
  recipe.lakes = {folder.write("sea.geojson", collection({polygon_feature({shore})}))};
  for (const Outcome& outcome : {made(recipe), Steps(recipe).finish_in_order()})
    EXPECT_EQ(outcome.bytes, "0\n0\n0\n0\n2\n") << outcome.account();
}

TEST_F(AboveGround, SaysWhyThereIsNoGround) {
  points = {point(0, 0, 1, 1), point(1, 0, 1, 5), point(0, 1, 1, 5)};
  io::Recipe recipe = heights();
  for (const Outcome& outcome : {made(recipe), Steps(recipe).finish_in_order()}) {
    EXPECT_TRUE(outcome.account().ends_with(
        "tile.laz: there are no ground points of class 2; the classes found are 1, 5, so choose "
        "among them with ground"))
        << outcome.account();
  }
  recipe.inputs = {folder.write("plain.xyz", "0 0 1\n1 0 1\n0 1 1\n")};
  EXPECT_NE(made(recipe).account().find("only LAS and LAZ have classes"), std::string::npos);
}

// A crown of 10 m has one return that has gone down to 1 m.
TEST_F(AboveGround, PitFreeLayersFillAPitAndLeaveAGapBetweenCrowns) {
  for (int x = 1; x <= 7; ++x) {
    for (int y = 1; y <= 3; ++y) {
      const bool is_low = x == 4 || x == 5 || (x == 2 && y == 2);
      points.push_back(point(x, y, 100 + x + (is_low ? 1 : 10), 5));
    }
  }
  io::Recipe recipe = heights();
  recipe.product = io::Product::raster;
  recipe.cell = 1;
  recipe.origin = {0.5, 0.5};
  const auto middle_row = [&] {
    const auto cells = cells_of(made(recipe), recipe);
    std::string row;
    for (long x = 1; x <= 7; ++x) row += cells.at({x - 1, 1}) + " ";
    return row;
  };
  EXPECT_EQ(middle_row(), "111 103 113 105 106 116 117 ");
  recipe.above_ground = true;
  EXPECT_EQ(middle_row(), "10 1 10 1 1 10 10 ");
  recipe.pit_free = 5;
  EXPECT_EQ(made(recipe).account(),
            "error 1: pit_free needs max_edge, which trims the upper layers");
  recipe.trim.max_edge = 2;
  EXPECT_EQ(middle_row(), "10 10 10 1 1 10 10 ");
  recipe.tolerance = 0.1;
  EXPECT_EQ(middle_row(), "10 10 10 1 1 10 10 ");

  recipe.pit_free = 0.101;
  EXPECT_FALSE(made(recipe).error);
  recipe.pit_free = 0.1;
  EXPECT_NE(made(recipe).account().find("gives 101 layers, and the limit is 100"),
            std::string::npos);
}

TEST_F(AboveGround, RefusesAGroundThatNothingUses) {
  io::Recipe recipe = heights();
  recipe.product = io::Product::raster;
  recipe.cell = 1;
  recipe.ground = {2};
  EXPECT_EQ(made(recipe).account(), "error 1: ground and ground_from need above_ground");
}

}  // namespace
}  // namespace naw::test::any_size
