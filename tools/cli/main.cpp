// The command line's grammar and exit codes. Only this file sees CLI11.
#include <fcntl.h>
#include <unistd.h>
#include <charconv>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <limits>
#include <map>
#include <memory>

#include <CLI/CLI.hpp>
#include <naw/naw.hpp>

#include "commands.hpp"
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

double finite_number(const std::string& option, const std::string& text) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec == std::errc() && result.ptr == end && std::isfinite(value)) return value;
  throw CLI::ValidationError(option, "'" + text + "' is not a finite number");
}

std::string check_name(const std::string& path) { return path.empty() ? "the name is empty" : ""; }

/// Adds a subcommand that runs on the arguments returned, which live as long as `app`.
template <class Args>
std::pair<CLI::App&, Args&> add_command(CLI::App& app, const char* name, const char* purpose) {
  const auto args = std::make_shared<Args>();
  CLI::App* command = app.add_subcommand(name, purpose);
  command->callback([args] { run(*args); });
  return {*command, *args};
}

void add_text_options(CLI::App& command, io::ReadOptions& read) {
  const std::string group = "Text input";
  const auto set_columns = [&read](const std::string& list) {
    read.columns = CLI::detail::split(list, ',');
    if (read.columns.size() != 2 && read.columns.size() != 3) {
      throw CLI::ValidationError("--columns", "give two or three, such as 2,3,4 or east,north");
    }
  };
  const auto set_decimal = [&read](const std::string& mark) {
    read.decimal = mark == "comma" ? io::DecimalMark::comma : io::DecimalMark::point;
  };
  const auto set_skip_lines = [&read](std::size_t lines) { read.skip_lines = lines; };
  command.add_option_function<std::string>("--columns", set_columns, "Names, or numbers from 1")
      ->option_text("X,Y[,Z]")
      ->group(group);
  command.add_option_function<std::string>("--decimal", set_decimal, "The decimal mark")
      ->check(CLI::IsMember({"point", "comma"}))
      ->option_text("point|comma")
      ->group(group);
  command
      .add_option_function<std::size_t>("--skip-lines", set_skip_lines, "Ignore the top N lines")
      ->transform(whole_number(no_limit))
      ->option_text("N")
      ->group(group);
}

void add_input_options(CLI::App& command, io::ReadOptions& read) {
  const std::vector<std::string_view> formats = io::point_formats();
  command.add_option("--input-format", read.format, "One of " + CLI::detail::join(formats, ", "))
      ->check(CLI::IsMember(std::vector<std::string>(formats.begin(), formats.end())))
      ->option_text("NAME");
  const auto set_classes = [&read](const std::vector<unsigned>& classes) {
    for (const unsigned kind : classes) read.classes.push_back(static_cast<std::uint8_t>(kind));
  };
  command
      .add_option_function<std::vector<unsigned>>("--class", set_classes,
                                                  "LAS: use only these classes; 2 is ground")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->transform(whole_number(std::numeric_limits<std::uint8_t>::max()))
      ->option_text("N[,N...]");
  add_text_options(command, read);
}

void add_compute_options(CLI::App& command, JobArgs& job) {
  command.add_option("--threads", job.threads, "Threads to use (default 0: one for each core)")
      ->transform(whole_number(most_threads))
      ->option_text("N");
  const auto set_algorithm = [&job](const std::string& name) {
    job.algorithm = name == "paper" ? Algorithm::paper : Algorithm::tiled;
  };
  command
      .add_option_function<std::string>("--algorithm", set_algorithm,
                                        "Same triangles; paper is slower")
      ->check(CLI::IsMember({"tiled", "paper"}))
      ->option_text("tiled|paper");
  command.add_flag("--skip-invalid", job.read.skip_invalid,
                   "Leave out rows with a missing, NaN or infinite coordinate");
  add_input_options(command, job.read);
}

void add_job_options(CLI::App& command, JobArgs& job) {
  command.add_option("POINTS", job.input, "A point or mesh file; - is standard input")
      ->required()
      ->option_text(" ");
  add_compute_options(command, job);
}

void add_format_option(CLI::App& command, io::WriteOptions& write, const char* help) {
  command
      .add_option("--format", write.format,
                  help + (":\n" + CLI::detail::join(io::mesh_formats(), " ")))
      ->option_text("NAME");
}

void add_output_option(CLI::App& command, std::string& output) {
  command.add_option("-o,--output", output, "Where to write (default -: standard output)")
      ->check(check_name)
      ->option_text("FILE");
}

void add_mesh_options(CLI::App& command, MeshArgs& args) {
  add_job_options(command, args.job);
  add_output_option(command, args.output);
  add_format_option(command, args.write, "Output format (default: by extension)");
}

CLI::Option* add_length(CLI::App& command, const char* name, double& length, const char* help) {
  const auto set = [name, &length](const std::string& text) {
    length = finite_number(name, text);
    if (length <= 0) throw CLI::ValidationError(name, "'" + text + "' is not above 0");
  };
  return command.add_option_function<std::string>(name, set, help)->option_text("SIZE");
}

void add_trim_options(CLI::App& command, TrimOptions& trim) {
  add_length(command, "--max-edge", trim.max_edge, "Drop triangles with a longer edge");
  add_length(command, "--max-radius", trim.max_radius, "Drop triangles with a larger circumradius");
}

void add_tin_options(CLI::App& command, TinArgs& tin) {
  static const std::map<std::string, HeightRule> rules = {{"first", HeightRule::first},
                                                          {"last", HeightRule::last},
                                                          {"lowest", HeightRule::lowest},
                                                          {"highest", HeightRule::highest}};
  add_trim_options(command, tin.trim);
  const auto set_rule = [&tin](const std::string& name) { tin.duplicates = rules.at(name); };
  command
      .add_option_function<std::string>("--duplicates", set_rule,
                                        "Whose z wins at one x and y (default first)")
      ->check(CLI::IsMember(rules))
      ->option_text("first|last|lowest|highest");
}

void add_map_options(CLI::App& command, MeshArgs& args, const std::string& formats) {
  add_job_options(command, args.job);
  add_output_option(command, args.output);
  command.add_option("--format", args.write.format, "Output format (default: by extension)")
      ->option_text(formats);
}

void add_delaunay(CLI::App& app) {
  auto [command, args] = add_command<DelaunayArgs>(app, "delaunay", "Triangulate by x and y");
  add_mesh_options(command, args);
  add_tin_options(command, args.tin);
  command.footer(R"(Text output is one triangle a line: three zero-based rows, counter-clockwise.

Examples:
  naw delaunay points.txt > triangles.txt
  naw delaunay tile.las -o tin.ply
  naw delaunay survey.csv --columns east,north,level -o plan.svg)");
}

void add_hull(CLI::App& app) {
  auto [command, args] = add_command<HullArgs>(app, "hull", "Find the convex hull");
  add_mesh_options(command, args);
  command.add_flag("--polygons", args.polygons, "Write whole faces, or a flat hull's polygon");
  command.add_flag("--2d", args.planar, "Write the polygon around x and y alone");
  command.footer(R"(Text output is one face a line: zero-based rows, counter-clockwise from outside.

Examples:
  naw hull scan.xyz -o hull.ply
  naw hull tile.las --2d -o footprint.svg)");
}

void add_raster(CLI::App& app) {
  auto [command, args] = add_command<RasterArgs>(app, "raster", "Sample the heights on a grid");
  add_length(command, "--cell", args.cell, "The side of a cell (required)")->required();
  add_map_options(command, args, "asc|tif|png");
  add_tin_options(command, args.tin);
  command.footer(R"(Writes an ESRI ASCII grid, a GeoTIFF or a hillshade. Outside the mesh is -9999.

Examples:
  naw raster tile.las --class 2 --cell 1 -o ground.tif
  naw raster tile.las --duplicates highest --max-edge 5 --cell 0.5 -o surface.png)");
}

void add_outline(CLI::App& app) {
  auto [command, args] = add_command<OutlineArgs>(app, "outline", "Outline the trimmed triangles");
  add_map_options(command, args, "geojson|svg");
  add_trim_options(command, args.tin.trim);
  command.footer(R"(Writes polygons with holes. With no limit, the outline is the convex hull.

Examples:
  naw outline tile.las --max-edge 10 -o coverage.geojson)");
}

Bounds parse_box(const std::string& list) {
  std::vector<double> sides;
  for (const std::string& text : CLI::detail::split(list, ',')) {
    sides.push_back(finite_number("--box", text));
  }
  if (sides.size() != 4 || sides[0] >= sides[2] || sides[1] >= sides[3]) {
    throw CLI::ValidationError("--box", "give west,south,east,north, around some area");
  }
  return {sides[0], sides[1], sides[2], sides[3]};
}

void add_voronoi(CLI::App& app) {
  auto [command, args] = add_command<VoronoiArgs>(app, "voronoi", "Find the Voronoi cells");
  add_map_options(command, args, "geojson|svg");
  const auto set_box = [&box = args.box](const std::string& list) { box = parse_box(list); };
  command.add_option_function<std::string>("--box", set_box, "Clip to this (default: the points')")
      ->option_text("W,S,E,N");
  command.footer(R"(Each cell carries its point's zero-based row, and its area.

Examples:
  naw voronoi gauges.csv --box 0,0,500,300 -o cells.geojson)");
}

void add_batch(CLI::App& app) {
  auto [command, args] = add_command<BatchArgs>(app, "batch", "Triangulate or wrap many files");
  command.add_option("INPUT", args.inputs, "Point files, or folders of them")
      ->required()
      ->check(check_name)
      ->option_text("...");
  command.add_option("-o,--output", args.folder, "The folder to write to; made if need be")
      ->required()
      ->check(check_name)
      ->option_text("DIR");
  add_tin_options(command, args.tin);
  command.add_flag("--hull", args.hull, "Find convex hulls")
      ->excludes("--max-edge", "--max-radius", "--duplicates");
  add_format_option(command, args.write, "Output format (default text)");
  command
      .add_option("--report", args.report,
                  "Write a line of JSON for each file; - is standard output")
      ->check(check_name)
      ->option_text("FILE");
  add_compute_options(command, args.job);
  command.footer(R"(A folder gives the files directly in it, sorted, except hidden and .jsonl ones.
Each output is named after its input. A bad file does not stop the rest, but the exit status is 1.

Examples:
  naw batch tiles -o tins --format ply --report tins.jsonl
  naw batch scans/*.xyz -o hulls --hull)");
}

void add_verify(CLI::App& app) {
  auto [command, args] =
      add_command<VerifyArgs>(app, "verify", "Check a result in exact arithmetic");
  command.add_flag("--hull", args.hull, "Check a convex hull");
  add_job_options(command, args.job);
  command.add_option("TRIANGLES", args.triangles, "Three zero-based rows a line (default: naw's)")
      ->check(check_name)
      ->option_text(" ");
  command.footer(R"(Exits 1, naming the first fault, unless the triangles are Delaunay, or the hull.

Examples:
  naw verify points.txt triangles.txt
  naw verify tile.las)");
}

void add_generate(CLI::App& app) {
  auto [command, args] = add_command<GenerateArgs>(app, "generate", "Make a seeded point set");
  std::vector<std::string> names;
  std::string list = "Shapes:\n";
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
      ->transform(whole_number(max_points))
      ->option_text(" ");
  command.add_option("--seed", args.seed, "The same seed gives the same points (default 1)")
      ->transform(whole_number(no_limit))
      ->option_text("N");
  add_output_option(command, args.output);
  command.footer(list + R"(
Examples:
  naw generate uniform 1000000 --seed 7 -o points.txt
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
  add_delaunay(app);
  add_hull(app);
  add_raster(app);
  add_outline(app);
  add_voronoi(app);
  add_batch(app);
  add_verify(app);
  add_generate(app);
  // Only listed here: they have Qhull's grammar.
  app.add_subcommand("qdelaunay", "Stand in for Qhull's qdelaunay");
  app.add_subcommand("qconvex", "Stand in for Qhull's qconvex");
  app.footer(R"(Examples:
  naw delaunay tile.las -o tin.ply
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
  // A closed pipe or a file size limit is then a failed write like any other.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // A closed standard stream gets a stand-in that fails too, or an output file would take its
  // number.
  for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(fd, F_GETFD) < 0) open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
  try {
    return parse_and_run(argc, argv);
  } catch (const CLI::ParseError& error) {
    return fail_usage(error.what());
  } catch (const UsageError& error) {
    return fail_usage(error.what());
  } catch (const qhull::FlatInput& error) {
    return fail(qhull_flat_input, error.what());
  } catch (const naw::Error& error) {
    const bool usage = error.code() == naw::ErrorCode::invalid_argument;
    return usage ? fail_usage(error.what()) : fail(bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(bad_input, "out of memory");
  } catch (const std::exception& error) {
    return fail(bad_input, error.what());
  }
}
