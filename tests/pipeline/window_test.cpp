// A window that reads less gives the cells of the whole raster.
#include "pipeline/request_checks.hpp"

namespace naw::test::any_size {
namespace {

void require_window_of(const Outcome& whole, const Outcome& window, const io::Recipe& recipe) {
  const auto all = cells_of(whole, recipe);
  for (const auto& [place, cell] : cells_of(window, recipe)) {
    const auto found = all.find(place);
    const std::string expected = found == all.end() ? "-9999" : found->second;
    if (cell != expected) throw Broken("the cell {} is {}, and not {}", place, cell, expected);
  }
}

/// It shows something only if some input goes unread.
bool check_window_against_whole(RandomRequest& request, Dice& dice) {
  request.store_as_tiles();
  request.choose_window();
  io::Recipe recipe = request.recipe();
  recipe.format = "asc";
  recipe.type = {};
  recipe.compress = false;
  const Outcome expected = made_at_once(recipe);
  if (recipe.box && !expected.error) {
    io::Recipe all = recipe;
    all.box.reset();
    require_window_of(made_at_once(all), expected, recipe);
  }

  request.set("trust_bounds");
  recipe.trust_bounds = true;
  const Outcome window = made(recipe, 1 + dice.below(3));
  if (expected.error || window.error) require_same_account(expected, window);
  if (expected.error || request.may_need_whole_mesh()) return false;
  require_same_records(ShapeRecords::split(expected.bytes, "\n"),
                       ShapeRecords::split(window.bytes, "\n"));
  if (window.account().find("outside the box") != std::string::npos)
    throw Broken("a true box is doubted: {}", window.account());

  limit_memory(request, 30);
  recipe.memory_limit = request.recipe().memory_limit;
  if (dice.one_in(3)) require_same_bytes(window, made(recipe, 2));
  if (dice.one_in(3)) require_same_bytes(window, Steps(recipe).finish_in_order());
  return window.report.points < expected.report.points;
}

TEST(TrustedWindow, HasTheCellsOfTheWholeRaster) {
  check_requests("raster", 30, 40, check_window_against_whole, many_tries);
}

TEST(TrustedWindow, HasThemAmongLargeTilesToo) {
  const auto check = [](RandomRequest& request, Dice& dice) {
    // The paper's sweep is slow on so many points along a curve.
    return request.covers_an_area() && check_window_against_whole(request, dice);
  };
  check_requests("raster", 4, 200, check, many_tries);
}

}  // namespace
}  // namespace naw::test::any_size
