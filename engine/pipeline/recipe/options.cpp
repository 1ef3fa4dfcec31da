#include "pipeline/recipe/options.hpp"

#include <algorithm>
#include <charconv>
#include <climits>
#include <cmath>
#include <initializer_list>
#include <limits>

#include <fmt/ranges.h>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/formats.hpp"
#include "pipeline/products/products.hpp"

namespace naw::io {
namespace {

template <class T>
std::optional<T> parse_all_of(const std::string& text) {
  T value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return {};
  return value;
}

template <class T>
T whole_value(const std::string& text) {
  if (const std::optional value = parse_all_of<T>(text)) return *value;
  refuse_argument("{} is not a whole number from 0 to {}", excerpt(text),
                  std::numeric_limits<T>::max());
}

double finite_value(const std::string& text) {
  if (const std::optional value = parse_all_of<double>(text); value && std::isfinite(*value))
    return *value;
  refuse_argument("{} is not a finite number", excerpt(text));
}

double length_value(const std::string& text) {
  if (const double value = finite_value(text); value > 0) return value;
  refuse_argument("{} is not above 0", excerpt(text));
}

double tolerance_value(const std::string& text) {
  if (const std::optional value = parse_all_of<double>(text); value && *value >= 0) return *value;
  refuse_argument("{} is not a height of 0 or more", excerpt(text));
}

/// Infinity is no limit.
double limit_value(const std::string& text) {
  return parse_all_of<double>(text) == INFINITY ? INFINITY : length_value(text);
}

/// The place of the text among the words.
std::size_t choice_of(const std::string& text, const std::vector<std::string_view>& words) {
  const auto found = std::ranges::find(words, text);
  if (found == words.end())
    refuse_argument("{} is not one of {}", excerpt(text), fmt::join(words, ", "));
  return static_cast<std::size_t>(found - words.begin());
}

void add_classes(std::vector<std::uint8_t>& classes, Values values) {
  for (const std::string& text : values) classes.push_back(whole_value<std::uint8_t>(text));
}

std::filesystem::path file_value(const std::string& text) {
  if (text.empty()) refuse_argument("the name is empty");
  return text;
}

void add_files(std::vector<std::filesystem::path>& files, Values values) {
  for (const std::string& text : values) files.push_back(file_value(text));
}

void set_columns(Recipe& recipe, Values values) {
  if (values.size() != 2 && values.size() != 3)
    refuse_argument("give two or three, such as 2,3,4 or east,north");
  recipe.read.columns.assign(values.begin(), values.end());
}

void set_input_format(Recipe& recipe, Values values) {
  const std::vector<std::string_view> names = format_names(Content::points);
  recipe.read.format = names[choice_of(values[0], names)];
}

void set_box(Recipe& recipe, Values values) {
  std::vector<double> sides;
  for (const std::string& text : values) sides.push_back(finite_value(text));
  if (sides.size() != 4 || sides[0] >= sides[2] || sides[1] >= sides[3]) {
    refuse_argument("give west,south,east,north, around some area");
  }
  recipe.box = {sides[0], sides[1], sides[2], sides[3]};
}

void set_origin(Recipe& recipe, Values values) {
  if (values.size() != 2) refuse_argument("give an x and a y");
  recipe.origin = {finite_value(values[0]), finite_value(values[1])};
}

/// A number of bytes such as "512M" or "1.5GiB", in powers of 1024.
std::optional<std::uint64_t> parse_size(std::string_view text) {
  constexpr std::string_view units = "kmgt";
  double size = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), size);
  std::string unit = lower_case(text.substr(end - text.data()));
  if (unit.starts_with(' ')) unit.erase(0, 1);
  const std::size_t power = unit.empty() ? units.npos : units.find(unit[0]);
  if (power != units.npos) {
    size = std::ldexp(size, 10 * static_cast<int>(power + 1));
    unit.erase(0, unit.ends_with("ib") ? 2 : 1);
  }
  if (error != std::errc() || !(size >= 1 && size < 0x1p63) || !(unit.empty() || unit == "b"))
    return {};
  return static_cast<std::uint64_t>(std::ceil(size));
}

void set_memory_limit(Recipe& recipe, Values values) {
  recipe.memory_limit = parse_size(values[0]);
  // So few bytes are a forgotten unit.
  if (parse_all_of<unsigned>(values[0]).value_or(UINT_MAX) < 10'000) recipe.memory_limit.reset();
  if (!recipe.memory_limit)
    refuse_argument("{} is not a size such as 512M or 4G", excerpt(values[0]));
}

using Kind = Option::Kind;
constexpr Uses for_delaunay = use_of(Product::delaunay), for_hull = use_of(Product::hull),
               for_raster = use_of(Product::raster), for_outline = use_of(Product::outline),
               for_voronoi = use_of(Product::voronoi), for_contours = use_of(Product::contours),
               for_surface = for_delaunay | for_raster | for_outline | for_contours,
               for_heights = use_of(Product::heights),
               for_terrain = for_delaunay | for_raster | for_contours,
               for_lines = for_surface | for_heights,
               for_input = every_product | reading_alone | verifying;

// clang-format off
constexpr Option option_table[] = {
  {"format", "--format", Kind::word, "NAME", "Output format (default: by extension)", every_product,
   [](Recipe& r, Values v) { r.format = v[0]; }},
  {"cell", "--cell", Kind::number, "SIZE", "The side of a raster's cell (required)", for_raster,
   [](Recipe& r, Values v) { r.cell = length_value(v[0]); }},
  {"box", "--box", Kind::list, "W,S,E,N", "Cover only this (default: the points' box)",
   for_raster | for_voronoi,
   set_box},
  {"trust_bounds", "--trust-bounds", Kind::flag, "",
   "Read only what --box or --clip needs, by the headers' boxes", for_raster,
   [](Recipe& r, Values) { r.trust_bounds = true; }},
  {"origin", "--origin", Kind::list, "X,Y", "Where two of the grid's lines cross (default 0,0)",
   for_raster,
   set_origin},
  {"type", "--type", Kind::word, "float64|float32", "A GeoTIFF's cells (default float64)",
   for_raster,
   [](Recipe& r, Values v) { r.type = CellType(choice_of(v[0], {"float64", "float32"})); }},
  {"compress", "--compress", Kind::flag, "", "Compress a GeoTIFF, without loss", for_raster,
   [](Recipe& r, Values) { r.compress = true; }},
  {"method", "--method", Kind::word, "linear|natural",
   "Interpolate linearly (the default), or by natural neighbours", for_raster,
   [](Recipe& r, Values v) { r.method = Interpolation(choice_of(v[0], {"linear", "natural"})); }},
  {"above_ground", "--above-ground", Kind::flag, "",
   "Rasterise the heights above the ground: a canopy or building model", for_raster,
   [](Recipe& r, Values) { r.above_ground = true; }},
  {"pit_free", "--pit-free", Kind::number, "STEP",
   "The same without pits, from layers this far apart; needs --max-edge", for_raster,
   [](Recipe& r, Values v) { r.pit_free = length_value(v[0]); }},
  {"ground", "--ground", Kind::set, "N[,N...]", "LAS: the classes of the ground (default 2)",
   for_raster | for_heights,
   [](Recipe& r, Values v) { add_classes(r.ground, v); }},
  {"ground_from", "--ground-from", Kind::files, "FILE", "The ground is all of these points",
   for_raster | for_heights,
   [](Recipe& r, Values v) { add_files(r.ground_from, v); }},
  {"interval", "--interval", Kind::number, "SIZE", "The height between contours", for_contours,
   [](Recipe& r, Values v) { r.interval = length_value(v[0]); }},
  {"base", "--base", Kind::number, "Z", "The height of one contour (default 0)", for_contours,
   [](Recipe& r, Values v) { r.base = finite_value(v[0]); }},
  {"levels", "--levels", Kind::set, "Z[,Z...]", "The contours' heights, without an interval", for_contours,
   [](Recipe& r, Values v) { for (const auto& z : v) r.levels.push_back(finite_value(z)); }},
  {"tolerance", "--tolerance", Kind::number, "Z",
   "Simplify the surface, and keep every point within this height of it", for_terrain,
   [](Recipe& r, Values v) { r.tolerance = tolerance_value(v[0]); }},
  {"max_edge", "--max-edge", Kind::number, "SIZE", "Drop triangles with a longer edge",
   for_surface,
   [](Recipe& r, Values v) { r.trim.max_edge = limit_value(v[0]); }},
  {"max_radius", "--max-radius", Kind::number, "SIZE", "Drop triangles with a larger circumradius",
   for_surface,
   [](Recipe& r, Values v) { r.trim.max_radius = limit_value(v[0]); }},
  {"breaklines", "--breaklines", Kind::files, "FILE",
   "Lines that edges must follow, as FILE or FILE:LAYER", for_lines,
   [](Recipe& r, Values v) { add_files(r.breaklines, v); }},
  {"lakes", "--lakes", Kind::files, "FILE", "Polygons of water, which lose their points",
   for_lines,
   [](Recipe& r, Values v) { add_files(r.lakes, v); }},
  {"clip", "--clip", Kind::files, "FILE", "Keep only what is inside these polygons", for_surface,
   [](Recipe& r, Values v) { add_files(r.clip, v); }},
  {"drape", "--drape", Kind::flag, "", "Ignore the z of breaklines and lakes, and drape them",
   for_lines,
   [](Recipe& r, Values) { r.drape = true; }},
  {"line_step", "--line-step", Kind::number, "SIZE",
   "Add vertices to breaklines and shores, at most this far apart", for_lines,
   [](Recipe& r, Values v) { r.line_step = length_value(v[0]); }},
  {"cut_lines", "--cut-lines", Kind::flag, "", "Cut breaklines and lakes at the points' hull",
   for_lines,
   [](Recipe& r, Values) { r.cut_lines = true; }},
  {"segments", "--segments", Kind::file, "FILE", "Edges to force: two zero-based rows a line",
   for_surface,
   [](Recipe& r, Values v) { r.segments = file_value(v[0]); }},
  {"inside", "--inside", Kind::flag, "", "Keep only what the segments' rings enclose", for_surface,
   [](Recipe& r, Values) { r.inside = true; }},
  {"crossings", "--crossings", Kind::word, "split|refuse",
   "Where segments or lines cross (default split)", for_lines,
   [](Recipe& r, Values v) { r.crossings = Crossings(choice_of(v[0], {"refuse", "split"})); }},
  {"duplicates", "--duplicates", Kind::word, "first|last|lowest|highest",
   "Whose z wins at one x and y (default first)", for_terrain | for_heights,
   [](Recipe& r, Values v) {
     r.duplicates = HeightRule(choice_of(v[0], {"first", "last", "lowest", "highest"}));
   }},
  {"compact", "--compact", Kind::flag, "", "Write only the vertices in use",
   for_delaunay | for_hull,
   [](Recipe& r, Values) { r.compact = true; }},
  {"polygons", "--polygons", Kind::flag, "", "Write a hull's whole faces, or a flat one's polygon",
   for_hull,
   [](Recipe& r, Values) { r.polygons = true; }},
  {"planar", "--2d", Kind::flag, "", "Write the polygon around x and y alone", for_hull,
   [](Recipe& r, Values) { r.planar = true; }},
  {"algorithm", "--algorithm", Kind::word, "tiled|paper", "Same triangles; paper is slower",
   every_product | verifying,
   [](Recipe& r, Values v) { r.algorithm = Algorithm(choice_of(v[0], {"tiled", "paper"})); }},
  {"recursive", "--recursive", Kind::flag, "", "Read the point files of sub-folders too",
   every_product,
   [](Recipe& r, Values) { r.recursive = true; }},
  {"crs", "--crs", Kind::word, "SYSTEM", "Such as EPSG:26915, for input that names no system",
   every_product,
   [](Recipe& r, Values v) { r.crs = v[0]; }},
  {"memory_limit", "--memory-limit", Kind::word, "SIZE",
   "Such as 512M; beyond it, work in parts (default: half of all)", every_product,
   set_memory_limit},
  {"scratch", "--scratch", Kind::word, "DIR", "Where parts wait (default: $TMPDIR or /var/tmp)",
   every_product,
   [](Recipe& r, Values v) { r.scratch = v[0]; }},

  {"classes", "--class", Kind::set, "N[,N...]", "LAS: use only these classes; 2 is ground",
   for_input,
   [](Recipe& r, Values v) { add_classes(r.read.classes, v); }},
  {"drop_classes", "--drop-class", Kind::set, "N[,N...]",
   "LAS: leave out these classes; 7 and 18 are noise", for_input,
   [](Recipe& r, Values v) { add_classes(r.read.drop_classes, v); }},
  {"returns", "--returns", Kind::word, "first|last", "LAS: use only this return of each pulse",
   for_input,
   [](Recipe& r, Values v) {
     r.read.returns = Returns(choice_of(v[0], {"all", "first", "last"}));
   }},
  {"keep_withheld", "--keep-withheld", Kind::flag, "", "LAS: use the points flagged as withheld",
   for_input,
   [](Recipe& r, Values) { r.read.keep_withheld = true; }},
  {"nodata", "--nodata", Kind::number, "Z", "Leave out points of this height, and drape such vertices of lines", for_input,
   [](Recipe& r, Values v) { r.read.nodata = finite_value(v[0]); }},
  {"z_field", "--z-field", Kind::word, "NAME", "GIS layers: the attribute that holds the height",
   for_input,
   [](Recipe& r, Values v) { r.read.z_field = v[0]; }},
  {"skip_invalid", "--skip-invalid", Kind::flag, "",
   "Leave out rows with a missing, NaN or infinite coordinate", for_input,
   [](Recipe& r, Values) { r.read.skip_invalid = true; }},
  {"input_format", "--input-format", Kind::word, "NAME",
   "Input format (default: by content, then by extension)", for_input,
   set_input_format},
  {"columns", "--columns", Kind::list, "X,Y[,Z]", "Text, PLY, PCD, NumPy: names, or numbers from 1",
   for_input,
   set_columns},
  {"decimal", "--decimal", Kind::word, "point|comma", "Text: the decimal mark", for_input,
   [](Recipe& r, Values v) {
     r.read.decimal = DecimalMark(1 + choice_of(v[0], {"point", "comma"}));
   }},
  {"skip_lines", "--skip-lines", Kind::number, "N", "Text: ignore the top N lines", for_input,
   [](Recipe& r, Values v) { r.read.skip_lines = whole_value<std::size_t>(v[0]); }},
};
// clang-format on

}  // namespace

std::span<const Option> recipe_options() { return option_table; }

const Option* find_option(std::string_view name) {
  const Option* found = std::ranges::find(option_table, name, &Option::name);
  return found == std::end(option_table) ? nullptr : found;
}

void set_option(Recipe& recipe, Uses use, const Option& option, Values values) {
  if ((option.uses & use) == 0) {
    refuse_argument("`{}` does not apply to {}", option.name,
                    use == reading_alone ? "reading" : kind_of(recipe.product).name);
  }
  try {
    option.set(recipe, values);
  } catch (const Fault& fault) {
    refuse_argument("`{}`: {}", option.name, fault.cause);
  }
}

Recipe without_ignored(Recipe recipe) {
  const auto is_for = [&](Uses uses) { return (use_of(recipe.product) & uses) != 0; };
  if (!is_for(for_raster)) {
    recipe.trust_bounds = recipe.above_ground = false;
    recipe.pit_free = 0;
    recipe.method = Interpolation::linear;
  }
  if (is_for(for_heights) || recipe.pit_free != 0) recipe.above_ground = true;
  if (!is_for(for_raster | for_heights)) {
    recipe.ground.clear();
    recipe.ground_from.clear();
  }
  if (!is_for(for_terrain)) recipe.tolerance.reset();
  if (!is_for(for_lines)) recipe.breaklines = recipe.lakes = {};
  if (!is_for(for_surface)) {
    recipe.trim = {};
    recipe.segments.clear();
    recipe.inside = false;
    recipe.clip.clear();
  }
  return recipe;
}

bool names_shapes(const Recipe& recipe) {
  return !recipe.breaklines.empty() || !recipe.lakes.empty() || !recipe.clip.empty();
}

bool trims(const Recipe& recipe) {
  if (recipe.pit_free != 0) return false;
  return std::isfinite(recipe.trim.max_edge) || std::isfinite(recipe.trim.max_radius);
}

}  // namespace naw::io
