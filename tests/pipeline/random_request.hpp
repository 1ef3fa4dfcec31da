// A seeded request for a product: its point files, its files of lines, and its options by name.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include <naw/pipeline.hpp>

#include "pipeline/products/products.hpp"
#include "pipeline/recipe/options.hpp"
#include "support/boxed_las.hpp"
#include "support/files.hpp"
#include "support/lines.hpp"

namespace naw::test {

/// The standard distributions differ between libraries, so these use the generator's own bits.
class Dice {
 public:
  Dice(std::string_view name, unsigned seed) {
    std::vector<unsigned> words(name.begin(), name.end());
    words.push_back(seed);
    std::seed_seq sequence(words.begin(), words.end());
    random_.seed(sequence);
  }

  std::size_t below(std::size_t count) { return random_() % count; }
  bool one_in(std::size_t count) { return below(count) == 0; }
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_()) / 0x1p32;
  }
  template <class T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }
  template <class T>
  void shuffle(std::vector<T>& items) {
    for (std::size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  std::mt19937 random_;
};

/// Everything is laid out in a square whose points are about 1 apart, and then moved to the map.
class RandomRequest {
 public:
  /// The side of the square is from 18 up to `most_side`.
  RandomRequest(std::string product, unsigned seed, std::size_t most_side)
      : product_(std::move(product)),
        dice_(product_, seed),
        side_(static_cast<double>(18 + dice_.below(most_side - 17))) {
    if (dice_.one_in(3)) {
      corner_ = dice_.one_of<Place>({{500'000, 4'100'000}, {500'000.05, -4'000'000.05}});
      unit_ = dice_.one_of({1.0, 0.1});
    }
    scatter_points();
    write_points();
    if (product_ == "hull") choose_hull_options();
    if (product_ == "voronoi") choose_box();
    if (product_ == "raster") choose_raster_options();
    if (product_ == "contours") choose_levels();
    if (product_ == "heights") {
      choose_ground_lines();
    } else if (product_ != "hull" && product_ != "voronoi") {
      choose_surface_options();
    }
    choose_format();
    if (dice_.one_in(10)) set("algorithm", "paper");
  }

  [[nodiscard]] const std::string& product() const { return product_; }
  [[nodiscard]] const std::string& format() const { return format_; }
  [[nodiscard]] const TempFolder& folder() const { return folder_; }
  /// The rows that reading keeps.
  [[nodiscard]] std::size_t point_count() const { return points_.size(); }
  /// False if the points are along a few curves.
  [[nodiscard]] bool covers_an_area() const { return covers_an_area_; }
  [[nodiscard]] bool has(std::string_view option) const {
    return std::ranges::count(settings_, option, &Setting::name) > 0;
  }
  [[nodiscard]] bool may_need_whole_mesh() const {
    const bool is_mesh = product_ == "delaunay" || product_ == "hull";
    return product_ == "voronoi" || has("segments") ||
           (is_mesh && (format_ == "svg" || format_ == "naw"));
  }

  template <class... Values>
  void set(std::string name, const Values&... values) {
    settings_.push_back({std::move(name), {fmt::format("{}", values)...}});
  }

  /// Stores the points as tiles of LAS, LAZ and COPC instead, in two classes. The tiles overlap,
  /// and some have too large a box, or none.
  void store_as_tiles() {
    const double tile_side = side_ / static_cast<double>(dice_.one_of({1, 3, 5, 8}));
    const double overlap = dice_.one_of({0.0, 0.0, 2.0});
    std::map<Place, std::vector<io::laz::Point>> tiles;
    for (const Place& place : points_) {
      const auto stored = [](double value) {
        return static_cast<std::int32_t>(std::lround(value * 100));
      };
      const auto [x, y] = on_map(place);
      const Place tile = {std::floor((place[0] + dice_.between(0, overlap)) / tile_side),
                          std::floor(place[1] / tile_side)};
      tiles[tile].push_back({stored(x), stored(y), stored(height_at(place, 4)),
                             dice_.one_of<std::uint8_t>({2, 2, 2, 5}), 0, 1, 1});
    }
    if (tiles.empty()) return;
    inputs_.clear();
    for (const auto& [tile, points] : tiles)
      inputs_.push_back(folder_.write(fmt::format("tile{}.laz", inputs_.size()), tile_of(points)));
    dice_.shuffle(inputs_);
    std::erase_if(settings_, [](const Setting& setting) {
      return setting.name == "columns" || setting.name == "skip_invalid";
    });
    if (dice_.one_in(3)) set("classes", 2);
  }

  /// Instead of any box so far, a small one, which may be beyond the points.
  void choose_window() {
    std::erase_if(settings_, [](const Setting& setting) { return setting.name == "box"; });
    if (has("clip") && dice_.one_in(2)) return;
    const Place low = rounded(anywhere(side_ / 8), 0.5);
    const auto [west, south] = on_map(low);
    const auto [east, north] =
        on_map({low[0] + dice_.between(1, side_ / 4), low[1] + dice_.between(1, side_ / 4)});
    set("box", west, south, east, north);
  }

  /// From none to more than all the hills. With whole heights, many errors are exactly 1.
  void choose_tolerance() { set("tolerance", dice_.one_of({0.0, 0.3, 1.0, 1.0, 2.5, 6.0, 100.0})); }

  /// The ground is one class of the points, or a file of its own. That may be sparse, and may cover
  /// only a disc of the square, so that many points are beyond its hull.
  void choose_ground() {
    if (dice_.one_in(3)) return store_as_tiles();
    const Place centre = anywhere();
    const double radius = side_ * dice_.one_of({0.3, 0.6, 9.0});
    const auto sparseness = dice_.one_of<std::size_t>({1, 2, 9});
    std::string text = "# x y z\n";
    for (const Place& place : points_) {
      const bool is_near = std::hypot(place[0] - centre[0], place[1] - centre[1]) < radius;
      if (!is_near || !dice_.one_in(sparseness)) continue;
      const auto [x, y] = on_map(place);
      text += fmt::format("{} {} {}\n", x, y, height_at(place, 4) - 6);
    }
    set("ground_from", folder_.write("ground.xyz", text).string());
  }

  void choose_layers() {
    set("pit_free", dice_.one_of({1.5, 2.0, 5.0}));
    if (!has("max_edge")) set("max_edge", unit_ * dice_.one_of({2.0, 3.0, 8.0}));
  }

  [[nodiscard]] io::Recipe recipe() const {
    io::Recipe recipe{.product = io::product_named(product_),
                      .inputs = inputs_,
                      .output = folder_ / "out",
                      .scratch = folder_ / "scratch"};
    for (const auto& [name, values] : settings_) {
      const io::Option* option = io::find_option(name);
      if (option == nullptr) throw std::logic_error("there is no option " + name);
      io::set_option(recipe, io::use_of(recipe.product), *option, values);
    }
    return recipe;
  }

  /// The same request, for a shell in a copy of the folder.
  [[nodiscard]] std::string command_line() const {
    std::string line = "naw " + product_;
    for (const auto& input : inputs_) line += " " + input.filename().string();
    for (const auto& [name, values] : settings_) {
      const io::Option* option = io::find_option(name);
      line += fmt::format(" {}", option ? option->flag : name);
      if (option && option->names_files()) {
        line += "=" + std::filesystem::path(values[0]).filename().string();
      } else if (!values.empty()) {
        line += fmt::format("={}", fmt::join(values, ","));
      }
    }
    return line + " -o out";
  }

 private:
  using Place = std::array<double, 2>;
  using Ring = std::vector<Place>;

  struct Setting {
    std::string name;
    std::vector<std::string> values;
  };

  enum class Layout { uniform, grid, grid_with_gap, heaps, clusters, tracks, line, circle, few };
  /// Which features of a file of lines have a z.
  enum class WithZ { all, none, some, zeros };

  [[nodiscard]] Place on_map(Place place) const {
    return {corner_[0] + place[0] * unit_, corner_[1] + place[1] * unit_};
  }

  Place anywhere(double beyond = 0) {
    return {dice_.between(-beyond, side_ + beyond), dice_.between(-beyond, side_ + beyond)};
  }
  static Place rounded(Place place, double step = 1) {
    return {std::round(place[0] / step) * step, std::round(place[1] / step) * step};
  }
  static Place around(Place centre, double radius, double angle) {
    return {centre[0] + radius * std::cos(angle), centre[1] + radius * std::sin(angle)};
  }

  /// The place of the i-th of side * side points.
  Place place_in(Layout layout, double i, const Ring& centres) {
    const Place node = {std::fmod(i, side_), std::floor(i / side_)};
    const double along = std::floor(i / side_ * 64) / 64;
    switch (layout) {
      case Layout::grid:
      case Layout::grid_with_gap:
        return node;
      case Layout::heaps:
        return rounded(anywhere(), 2);
      case Layout::clusters: {
        const Place centre = centres[dice_.below(centres.size())];
        const double radius = dice_.between(0, side_ / 8);
        return around(centre, radius, i);
      }
      case Layout::tracks:
        return {along, std::round(centres[dice_.below(centres.size())][1])};
      case Layout::line:
        return {along, along};
      case Layout::circle:
        return around({side_ / 2, side_ / 2}, side_ / 2, i);
      default:
        return anywhere();
    }
  }

  void scatter_points() {
    using enum Layout;
    const Layout layout =
        dice_.one_of({uniform, uniform, uniform, grid, grid, grid, grid_with_gap, grid_with_gap,
                      heaps, clusters, clusters, tracks, line, circle, few});
    const Ring centres = {anywhere(), anywhere(), anywhere(), anywhere()};
    const std::size_t count =
        layout == few ? dice_.below(6) : static_cast<std::size_t>(side_ * side_);
    const bool has_duplicates = dice_.one_in(2);
    for (std::size_t i = 0; i < count; ++i) {
      const Place place = place_in(layout, static_cast<double>(i), centres);
      const double from_gap = std::hypot(place[0] - centres[0][0], place[1] - centres[0][1]);
      if (layout == grid_with_gap && from_gap < side_ / 3) continue;
      points_.push_back(place);
      if (has_duplicates && dice_.one_in(8))
        points_.push_back(points_[dice_.below(points_.size())]);
    }
    if (layout == uniform && dice_.one_in(4)) points_.push_back({-3 * side_, side_ / 3});
    if (dice_.one_in(2)) dice_.shuffle(points_);
    covers_an_area_ = layout != tracks && layout != line && layout != circle;
    has_whole_heights_ = layout == grid || layout == grid_with_gap || dice_.one_in(3);
  }

  /// Hills from 2 to 18, and up to `roughness` more.
  double height_at(Place place, double roughness) {
    const double hills = 10 + 8 * std::sin(place[0] / 5) * std::cos(place[1] / 7);
    const double z = hills + dice_.between(0, roughness);
    return has_whole_heights_ ? std::round(z) : z;
  }

  /// Shares the points among some files, of which one may be empty, with skipped rows among them.
  void write_points() {
    const char* const skipped_row = dice_.one_of({"", "", "nan 1 1\n", "1 1 -99\n"});
    const double roughness = dice_.one_of({0.0, 1.0, 4.0});
    const bool is_level = dice_.one_in(20);
    std::vector<std::string> texts(dice_.one_of<std::size_t>({1, 1, 2, 4}));
    std::size_t rows = 0;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      std::string& text = texts[i * texts.size() / points_.size()];
      if (*skipped_row != '\0' && dice_.one_in(6)) {
        text += skipped_row;
        ++rows;
      }
      const auto [x, y] = on_map(points_[i]);
      text += fmt::format("{} {} {}\n", x, y, is_level ? 10 : height_at(points_[i], roughness));
      row_of_point_.push_back(rows++);
    }
    if (dice_.one_in(6)) texts.emplace(texts.begin() + std::ssize(texts) / 2);
    for (const std::string& text : texts) {
      inputs_.push_back(folder_.write(fmt::format("points{}.xyz", inputs_.size()), text));
    }
    // Otherwise the first column of a grid could be taken for point numbers.
    set("columns", 1, 2, 3);
    if (*skipped_row == 'n') set("skip_invalid");
    if (*skipped_row == '1') set("nodata", -99);
  }

  std::string tile_of(std::span<const io::laz::Point> points) {
    if (dice_.one_in(4)) return copc_of(points);
    HeaderBox box = HeaderBox::around(points);
    if (dice_.one_in(8)) box.max_y += 3 * unit_;
    if (dice_.one_in(8)) box.min_x -= 3 * unit_;
    const std::string las = dice_.one_in(20) ? las_of(points) : boxed_las_of(points, box);
    return dice_.one_in(4) ? compress_las(las) : las;
  }

  /// A place for a vertex of a line: at a point, on the grid, between its lines, or anywhere. All
  /// but the first may be beyond the points.
  Place spot() {
    if (!points_.empty() && dice_.one_in(3)) return points_[dice_.below(points_.size())];
    const Place place = anywhere(side_ / 8);
    return dice_.one_in(3) ? place : rounded(place, dice_.one_of({1.0, 1.0, 0.5}));
  }

  Ring random_line() {
    Ring line = {spot()};
    for (std::size_t more = 1 + dice_.below(3); more > 0; --more) {
      Place next = spot();
      // A line along a row or a column of a grid passes through many points.
      const std::size_t axis = dice_.below(2);
      if (dice_.one_in(3)) next[axis] = line.back()[axis];
      line.push_back(next);
    }
    return line;
  }

  /// A triangle, or else a rectangle on the grid or a star, which may have a hole.
  std::vector<Ring> random_polygon(double most_radius) {
    if (dice_.one_in(4)) return {{spot(), spot(), spot()}};
    const Place centre = rounded(anywhere(), dice_.one_of({1.0, 0.5}));
    const double radius = std::round(dice_.between(3, most_radius));
    const auto rectangle = [&](double half_width, double half_height) -> Ring {
      const auto [x, y] = centre;
      return {{x - half_width, y - half_height},
              {x + half_width, y - half_height},
              {x + half_width, y + half_height},
              {x - half_width, y + half_height}};
    };
    std::vector<Ring> rings = {rectangle(radius, radius - 1)};
    if (dice_.one_in(2)) {
      constexpr int corners = 7;
      rings[0].clear();
      for (int k = 0; k < corners; ++k) {
        const double reach = dice_.between(0.7, 1.2) * radius;
        rings[0].push_back(around(centre, reach, 2 * std::numbers::pi * k / corners));
      }
    }
    const double hole_radius = std::floor(radius / 3);
    if (dice_.one_in(2)) rings.push_back(rectangle(hole_radius, hole_radius));
    return rings;
  }

  /// With a z, each vertex is at `level`, or up to `slope` above it.
  Positions positions_of(const Ring& places, bool has_z, double level, double slope) {
    Positions positions;
    for (const Place& place : places) {
      const auto [x, y] = on_map(place);
      positions.push_back({x, y});
      if (has_z) positions.back().push_back(level + std::round(dice_.between(0, slope)));
    }
    return positions;
  }

  /// A height may be far above the ground, or the one that `nodata` may name.
  std::string random_feature(std::string_view option, bool has_z, bool is_at_zero) {
    const double usual_level = std::round(dice_.between(0, 40)) / 2;
    const double odd_level = dice_.one_of({60.0, -99.0});
    const double level = is_at_zero ? 0 : dice_.one_in(8) ? odd_level : usual_level;
    const bool is_breakline = option == "breaklines";
    const double slope = !is_at_zero && (is_breakline || dice_.one_in(4)) ? 9 : 0;
    if (is_breakline && !dice_.one_in(5)) {
      return line_feature(positions_of(random_line(), has_z, level, slope));
    }
    std::vector<Positions> rings;
    for (const Ring& ring : random_polygon(option == "clip" ? side_ * 0.6 : side_ / 4)) {
      rings.push_back(positions_of(ring, has_z, level, slope));
    }
    return polygon_feature(rings);
  }

  void add_line_files(const std::string& option, std::size_t most_features) {
    const WithZ with_z =
        dice_.one_of({WithZ::all, WithZ::all, WithZ::none, WithZ::some, WithZ::zeros});
    for (int file = dice_.one_of({1, 1, 2}); file > 0; --file) {
      std::vector<std::string> features(1 + dice_.below(most_features));
      for (std::string& feature : features) {
        const bool has_z = with_z == WithZ::some ? dice_.one_in(2) : with_z != WithZ::none;
        feature = random_feature(option, has_z, with_z == WithZ::zeros);
      }
      const std::string name = fmt::format("{}{}.geojson", option, file);
      set(option, folder_.write(name, collection(features)).string());
    }
  }

  void add_segments() {
    const auto row = [&] { return row_of_point_[dice_.below(row_of_point_.size())]; };
    const std::array corners = {row(), row(), row()};
    const std::string ring =
        fmt::format("{0} {1}\n{1} {2}\n{2} {0}\n", corners[0], corners[1], corners[2]);
    set("segments", folder_.write("segments.txt", ring).string());
    if (dice_.one_in(2)) set("inside");
  }

  void choose_surface_options() {
    // On a grid, some of these are exactly the size of a triangle, or miss it by a rounding error.
    constexpr double diagonal = std::numbers::sqrt2;
    if (dice_.one_in(3)) set("max_edge", unit_ * dice_.one_of({diagonal, 1.5, 2.0, 3.0, 8.0}));
    if (dice_.one_in(4)) set("max_radius", unit_ * dice_.one_of({diagonal / 2, 1.0, 2.5}));
    if (product_ != "outline" && !dice_.one_in(3)) {
      set("duplicates", dice_.one_of({"first", "last", "lowest", "highest"}));
    }
    if (dice_.one_in(2)) add_line_files("breaklines", 4);
    if (dice_.one_in(3)) add_line_files("lakes", 2);
    if (dice_.one_in(3)) add_line_files("clip", 2);
    if (!points_.empty() && dice_.one_in(25)) add_segments();
    if (dice_.one_in(15)) set("crossings", "refuse");
    if (dice_.one_in(4)) set("cut_lines");
    if (dice_.one_in(10)) set("drape");
    if (dice_.one_in(4)) set("line_step", unit_ * dice_.one_of({2.0, 3.7}));
  }

  void choose_ground_lines() {
    if (dice_.one_in(2)) set("duplicates", dice_.one_of({"last", "lowest", "highest"}));
    if (dice_.one_in(2)) add_line_files("breaklines", 4);
    if (dice_.one_in(3)) add_line_files("lakes", 2);
    if (dice_.one_in(4)) set("cut_lines");
  }

  void choose_hull_options() {
    if (dice_.one_in(3)) set("planar");
    if (dice_.one_in(3)) set("polygons");
  }

  void choose_box() {
    if (!dice_.one_in(3)) return;
    const Place low = rounded(anywhere(side_ / 8), 0.5);
    const Place size = {dice_.between(1, side_), dice_.between(1, side_)};
    const auto [west, south] = on_map(low);
    const auto [east, north] = on_map({low[0] + size[0], low[1] + size[1]});
    set("box", west, south, east, north);
  }

  void choose_raster_options() {
    set("cell", unit_ * dice_.one_of({1.0, 1.0, 0.5, 0.7, 2.0 / 3, 2.0}));
    if (dice_.one_in(2)) {
      // The centres of cells then lie on a grid's points and edges, and on the cuts between parts.
      const auto [x, y] = on_map({0.5, 0.5});
      set("origin", x, y);
    }
    choose_box();
  }

  void choose_levels() {
    if (dice_.one_in(3)) return set("levels", dice_.one_of({-1.0, 4.5, 7.0}), 10, 12.25, 15);
    set("interval", dice_.one_of({1.0, 2.0, 2.5, 0.7, 5.0}));
    if (dice_.one_in(3)) set("base", dice_.one_of({0.5, -3.0, 100.1}));
  }

  void choose_mesh_format() {
    const bool has_polygons = has("planar") || has("polygons");
    const bool adds_points = has("breaklines") || has("lakes") || has("clip");
    if (dice_.one_in(3)) set("compact");
    std::vector<std::string> formats = {"ply", "obj", "off", "geojson", "svg"};
    if (!has_polygons) formats.insert(formats.end(), {"ply", "obj", "stl", "stl-ascii"});
    if (!adds_points && !has("compact")) {
      formats.insert(formats.end(), {"text", "text"});
      if (!has_polygons) formats.insert(formats.end(), {"npy", "npy", "naw"});
    }
    format_ = formats[dice_.below(formats.size())];
  }

  void choose_format() {
    if (product_ == "delaunay" || product_ == "hull") {
      choose_mesh_format();
    } else if (product_ == "raster") {
      const std::vector<std::string_view> formats = io::format_names(io::Content::raster);
      format_ = formats[dice_.below(formats.size())];
    } else if (product_ == "heights") {
      format_ = dice_.one_of({"text", "npy"});
    } else {
      format_ = dice_.one_of({"geojson", "geojson", "svg"});
    }
    set("format", format_);
    if (format_ == "tif" && dice_.one_in(2)) set("type", "float32");
    if (format_ == "tif" && dice_.one_in(2)) set("compress");
  }

  std::string product_;
  Dice dice_;
  double side_;
  /// Where the square's south-west corner is on the map, and what its 1 is there.
  Place corner_{};
  double unit_ = 1;
  bool covers_an_area_ = true;
  bool has_whole_heights_ = false;
  std::vector<Place> points_;
  std::vector<std::size_t> row_of_point_;
  TempFolder folder_;
  std::vector<std::filesystem::path> inputs_;
  std::vector<Setting> settings_;
  std::string format_;
};

}  // namespace naw::test
