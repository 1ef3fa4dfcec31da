// The command line's grammar and exit codes. Only this file sees CLI11.
#include <fcntl.h>
#include <unistd.h>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <limits>
#include <memory>

#include <CLI/CLI.hpp>
#include <naw/naw.hpp>

#include "commands.hpp"
#include "common.hpp"
#include "interruption.hpp"
#include "pipeline/products/products.hpp"
#include "pipeline/recipe/options.hpp"
#include "qhull/command.hpp"
#include "qhull/solution.hpp"
#include "shapes.hpp"

namespace naw::cli {
namespace {

enum ExitCode { success = 0, bad_input = 1, bad_usage = 2, qhull_flat_input = 2 };

/// Above any machine's cores, and low enough that a slip of the finger does not exhaust it.
constexpr std::uint64_t most_threads = 1024;
constexpr std::uint64_t no_limit = std::numeric_limits<std::uint64_t>::max();

/// CLI11 alone would wrap -1 around, and read 010 as octal.
CLI::Validator whole_number(std::uint64_t most) {
  const auto check = [most](std::string& text) -> std::string {
    std::uint64_t value = 0;
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, value);
    if (result.ec != std::errc() || result.ptr != end || value > most) {
      return "'" + text + "' is not a whole number from 0 to " + std::to_string(most);
    }
    text = std::to_string(value);
    return {};
  };
  return {check, ""};
}

std::string check_name(const std::string& path) { return path.empty() ? "the name is empty" : ""; }

/// A subcommand, and the arguments that it runs on.
template <class Args>
struct Command {
  CLI::App& app;
  Args& args;
};

/// The arguments live as long as `app`. `complete` sees them once they are parsed.
template <class Args>
Command<Args> add_command(CLI::App& app, std::string_view name, const char* purpose,
                          const std::function<void(const CLI::App&, Args&)>& complete = {}) {
  const auto args = std::make_shared<Args>();
  CLI::App* command = app.add_subcommand(std::string(name), purpose);
  command->callback([=] {
    if (complete) complete(*command, *args);
    run(*args);
  });
  return {*command, *args};
}

void add_output_option(CLI::App& command, const std::function<void(const std::string&)>& set) {
  command.add_option_function("-o,--output", set, "Where to write (default -: standard output)")
      ->check(check_name)
      ->option_text("FILE");
}

CLI::Option* add_inputs(CLI::App& command, const char* name, io::Recipe& recipe, const char* help) {
  const auto set = [&recipe](const std::vector<std::string>& paths) {
    recipe.inputs.assign(paths.begin(), paths.end());
  };
  return command.add_option_function<std::vector<std::string>>(name, set, help)
      ->required()
      ->option_text(" ");
}

/// Declares the rows of the table that have any of the `uses`.
void declare_recipe_options(CLI::App& command, MakeArgs& args, io::Uses uses) {
  for (const io::Option& option : io::recipe_options()) {
    if ((option.uses & uses) == 0) continue;
    const std::string flag(option.flag), help(option.help);
    CLI::Option* added = option.kind == io::Option::Kind::flag ? command.add_flag(flag, help)
                                                               : command.add_option(flag, help);
    if (option.kind == io::Option::Kind::set) added->join(',');
    if (option.kind == io::Option::Kind::files) added->take_all();
    added->option_text(std::string(option.placeholder));
    if ((option.uses & io::reading_alone) != 0) added->group("Reading");
  }
  command
      .add_option("--threads", args.threads, "Threads to use (default 0: one for each usable core)")
      ->transform(whole_number(most_threads))
      ->option_text("N");
}

/// The same, once the command is chosen. Doing so for all commands would be most of a small run.
void add_recipe_options(CLI::App& command, MakeArgs& args, io::Uses uses) {
  command.preparse_callback([&command, &args, uses](std::size_t /*words*/) {
    declare_recipe_options(command, args, uses);
  });
}

/// Sets those that were given.
void fill_recipe(const CLI::App& command, io::Recipe& recipe, io::Uses use) {
  using Kind = io::Option::Kind;
  for (const io::Option& option : io::recipe_options()) {
    const CLI::Option* given = command.get_option_no_throw(std::string(option.flag));
    if (given == nullptr || given->empty() || (option.kind == Kind::flag && !given->as<bool>()))
      continue;
    if (option.kind == Kind::files) {
      io::set_option(recipe, use, option, given->results());
      continue;
    }
    const auto text = given->as<std::string>();
    const bool is_list = option.kind == Kind::list || option.kind == Kind::set;
    io::set_option(recipe, use, option,
                   is_list ? CLI::detail::split(text, ',') : std::vector{text});
  }
}

void add_product(CLI::App& app, io::Product product, const char* purpose,
                 const std::string& footer) {
  const io::ProductKind& kind = io::kind_of(product);
  auto [command, args] = add_command<MakeArgs>(
      app, kind.name, purpose, [product](const CLI::App& parsed, MakeArgs& given) {
        given.recipe.product = product;
        fill_recipe(parsed, given.recipe, io::use_of(product));
        if (given.recipe.inputs.empty() && given.recipe.breaklines.empty())
          throw CLI::RequiredError("POINTS");
      });
  add_inputs(command, "POINTS", args.recipe,
             "Point files, folders or @LIST, as one cloud; - is standard input")
      ->required(false)
      ->option_text("...");
  add_output_option(command,
                    [&recipe = args.recipe](const std::string& path) { recipe.output = path; });
  add_recipe_options(command, args, io::use_of(product));
  command.footer("Formats: " + CLI::detail::join(io::format_names(kind.content), " ") + "\n" +
                 footer);
}

void add_products(CLI::App& app) {
  add_product(app, io::Product::delaunay, "Triangulate by x and y",
              R"(Text output is one triangle a line: three zero-based rows, counter-clockwise.

Examples:
  naw delaunay points.txt > triangles.txt
  naw delaunay tile.laz --class 2 --compact -o ground.ply
  naw delaunay tile.laz --class 2 --breaklines roads.shp -o ground.xml
  naw delaunay corners.txt --segments rings.txt --inside -o polygon.svg
  naw delaunay survey.csv --columns east,north,level -o plan.svg)");
  add_product(app, io::Product::hull, "Find the convex hull",
              R"(Text output is one face a line: zero-based rows, counter-clockwise from outside.

Examples:
  naw hull scan.xyz -o hull.ply
  naw hull tile.laz --2d -o footprint.svg)");
  add_product(app, io::Product::raster, "Sample the heights on a grid",
              R"(These are an ESRI ASCII grid, a GeoTIFF and a hillshade. Outside the mesh is -9999.

Examples:
  naw raster tile.laz --class 2 --cell 1 -o ground.tif
  naw raster tile.laz --class 2 --cell 1 --breaklines roads.shp --lakes water.shp -o ground.tif
  naw raster --breaklines map.gpkg:contours --z-field ELEV --cell 1 -o ground.tif
  naw raster tiles --class 2 --cell 1 --memory-limit 2G --compress -o survey.tif
  naw raster tile.laz --returns first --max-edge 5 --cell 0.5 -o surface.png
  naw raster tile.laz --class 2 --cell 1 --method natural -o smooth.tif
  naw raster tile.laz --returns first --pit-free 2 --max-edge 1.5 --cell 0.5 -o canopy.tif)");
  add_product(app, io::Product::outline, "Outline the trimmed triangles",
              R"(Writes polygons with holes. With no limit, the outline is the convex hull.

Examples:
  naw outline tile.laz --max-edge 10 -o coverage.geojson)");
  add_product(app, io::Product::voronoi, "Find the Voronoi cells",
              R"(In GeoJSON and SVG, each cell carries its point's zero-based row, and its area.

Examples:
  naw voronoi gauges.csv --box 0,0,500,300 -o cells.geojson)");
  add_product(
      app, io::Product::contours, "Trace lines of equal height",
      R"(Give --interval or --levels. Each line carries its level, and has higher ground on its left.

Examples:
  naw contours tile.laz --class 2 --interval 0.5 -o lines.geojson
  naw contours tile.laz --class 2 --interval 0.5 -o lines.dxf
  naw contours tiles --class 2 --levels 100,110,125 --lakes water.shp -o map.svg)");
  add_product(app, io::Product::heights, "Find each point's height above the ground",
              R"(Writes one number for each row, in order. A row that a filter leaves out gets NaN.

Examples:
  naw heights tile.laz -o heights.npy
  naw heights tiles --ground 2,9 --lakes water.shp -o heights.npy
  naw heights trees.csv --ground-from ground.xyz > heights.txt)");
}

void add_batch(CLI::App& app) {
  auto [command, args] =
      add_command<BatchArgs>(app, "batch", "Make one product for each of many files",
                             [](const CLI::App& parsed, BatchArgs& given) {
                               fill_recipe(parsed, given.recipe, io::use_of(given.recipe.product));
                             });
  io::Recipe& recipe = args.recipe;
  add_inputs(command, "INPUT", recipe, "Point files, folders or @LIST")
      ->check(check_name)
      ->option_text("...");
  add_output_option(command, [&recipe](const std::string& path) { recipe.output = path; });
  command.get_option("-o")
      ->description("The folder to write to; made if need be")
      ->required()
      ->option_text("DIR");
  std::vector<CLI::Option*> choices;
  for (const io::ProductKind& kind : io::product_kinds()) {
    const std::string name(kind.name);
    CLI::Option* choice = command.add_flag_callback(
        "--" + name, [&] { recipe.product = kind.product; },
        "Write what 'naw " + name + "' would" + (choices.empty() ? " (the default)" : ""));
    for (CLI::Option* other : choices) choice->excludes(other);
    choices.push_back(choice->option_text(" "));
  }
  command
      .add_option("--report", args.report,
                  "Write a line of JSON for each file; - is standard output")
      ->check(check_name)
      ->option_text("FILE");
  add_recipe_options(command, args, io::every_product);
  command.footer(R"(A folder gives the files directly in it, sorted, except hidden and .jsonl ones.
Each output is named after its input. A bad file does not stop the rest, but the exit status is 1.

Examples:
  naw batch tiles -o tins --format ply --report tins.jsonl
  naw batch tiles -o models --raster --class 2 --cell 1 --format tif
  naw batch scans/*.xyz -o hulls --hull)");
}

void add_verify(CLI::App& app) {
  auto [command, args] =
      add_command<VerifyArgs>(app, "verify", "Check a result in exact arithmetic",
                              [](const CLI::App& parsed, VerifyArgs& given) {
                                fill_recipe(parsed, given.recipe, io::verifying);
                              });
  command.add_flag("--hull", args.hull, "Check a convex hull");
  add_inputs(command, "POINTS", args.recipe, "A point or mesh file; - is standard input")
      ->expected(1)
      ->allow_extra_args(false);
  command.add_option("TRIANGLES", args.triangles, "Three zero-based rows a line (default: naw's)")
      ->check(check_name)
      ->option_text(" ");
  add_recipe_options(command, args, io::verifying);
  command.footer(R"(Exits 1, naming the first fault, unless the triangles are Delaunay, or the hull.

Examples:
  naw verify points.txt triangles.txt
  naw verify tile.laz)");
}

void add_generate(CLI::App& app) {
  auto [command, args] = add_command<GenerateArgs>(app, "generate", "Make a seeded point set");
  std::vector<std::string> names = {"survey"};
  std::string list =
      "Shapes:\n  survey      A folder of LAS tiles: overlapping strips around a lake\n";
  for (const shapes::Shape& shape : shapes::all()) {
    std::string label = names.emplace_back(shape.name);
    label.resize(std::max<std::size_t>(label.size() + 1, 12), ' ');
    list.append("  ").append(label).append(shape.description).append("\n");
  }
  command.add_option("SHAPE", args.shape, "One of those below")
      ->required()
      ->check(CLI::IsMember(names))
      ->option_text(" ");
  command.add_option("COUNT", args.count, "How many points")
      ->required()
      ->transform(whole_number(no_limit))
      ->option_text(" ");
  command.add_option("--seed", args.seed, "The same seed gives the same points (default 1)")
      ->transform(whole_number(no_limit))
      ->option_text("N");
  add_output_option(command, [&output = args.output](const std::string& path) { output = path; });
  command.footer(list + R"(
Examples:
  naw generate uniform 1000000 --seed 7 -o points.txt
  naw generate survey 50000000 -o tiles
  naw generate terrain 5000 | naw delaunay - -o terrain.svg)");
}

int fail(ExitCode code, const std::string& message) {
  std::fprintf(stderr, "naw: %s\n", message.c_str());
  return code;
}

int fail_usage(const std::string& message) { return fail(bad_usage, message + " (see --help)"); }

int parse_and_run(int argc, char** argv) {
  if (const auto request = qhull::parse_request({argv, argv + argc})) {
    qhull::run(*request);
    return success;
  }
  CLI::App app("Exact, parallel Delaunay triangulations and convex hulls.", "naw");
  app.set_version_flag("--version", std::string("naw ").append(version()));
  app.require_subcommand(0, 1);
  add_products(app);
  add_batch(app);
  add_verify(app);
  add_generate(app);
  // Only listed here: they have Qhull's grammar.
  app.add_subcommand("qdelaunay", "Stand in for Qhull's qdelaunay");
  app.add_subcommand("qconvex", "Stand in for Qhull's qconvex");
  app.footer(R"(Examples:
  naw raster tile.laz --class 2 --cell 1 -o ground.tif
  naw delaunay tile.laz -o tin.ply
  naw hull scan.xyz -o hull.ply
  naw generate terrain 5000 | naw delaunay - -o terrain.svg
  naw verify points.txt triangles.txt

'naw SUBCOMMAND --help' lists its options. Exit status: 0 done, 1 bad input or I/O, 2 bad usage.)");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  }
  if (!app.get_subcommands().empty()) return success;
  std::fputs(app.help().c_str(), stderr);
  return bad_usage;
}

}  // namespace
}  // namespace naw::cli

int main(int argc, char** argv) {
  using namespace naw::cli;
  std::set_terminate(end_in_failure);
  // A closed pipe or a file size limit is then a failed write like any other.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // A closed standard stream gets a stand-in that fails too, or an output file would take its
  // number.
  for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(fd, F_GETFD) < 0) open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
  try {
    return naw::io::wording_faults(flag_spelling, [&] { return parse_and_run(argc, argv); });
  } catch (const CLI::ParseError& error) {
    return fail_usage(error.what());
  } catch (const qhull::FlatInput& error) {
    return fail(qhull_flat_input, error.what());
  } catch (const naw::Error& error) {
    const bool usage = error.code() == naw::ErrorCode::invalid_argument;
    return usage ? fail_usage(error.what()) : fail(bad_input, error.what());
  } catch (const std::exception&) {
    end_in_failure();
  }
}
