// naw-bench: times NAW and its peers on the same points.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <map>
#include <optional>

#include <unistd.h>
#include <CLI/CLI.hpp>
#include <naw/naw.hpp>

#include "figures/figures.hpp"
#include "measure/pages.hpp"
#include "measure/statistics.hpp"
#include "report/save.hpp"
#include "report/timings.hpp"
#include "suites/suites.hpp"

namespace naw::bench {
namespace {

constexpr int bad_usage = 2;
constexpr unsigned most_threads = 4096;
constexpr std::size_t requests_per_soak_call = 50;

constexpr const char* examples = R"(Examples:
  naw-bench                  the paper's table, in about four minutes
  naw-bench --quick          a short table, in a few seconds
  naw-bench hull             3D hulls against CGAL and qhull
  naw-bench constrained      Delaunay with segments, against CGAL
  naw-bench simplify         a terrain to a tolerance, against greedy insertion
  naw-bench natural          a raster by natural neighbours, against CGAL
  naw-bench throughput       many sets at once, against CGAL and qhull
  naw-bench service          memory over many requests, and the time to cancel
  naw-bench phases           time in each phase, and peak memory
  naw-bench span             work, critical path and projected speed-ups
  naw-bench query            rasters, locating, Voronoi cells and outlines
  naw-bench figures          the paper's figures, as SVG and CSV
  naw-bench --shapes grid,clusters --sizes 1e6 --peers cgal --budget 30
  naw-bench tile.las --format json > tile.json)";

using Renderer = std::string (*)(const Report&);

std::map<std::string, Renderer> renderers() {
  return {{"text", render_text},
          {"markdown", render_markdown},
          {"csv", render_csv},
          {"json", render_json}};
}

/// The command line as given, with the full run's defaults.
struct Arguments {
  Settings settings{.sizes = {},
                    .shapes = {},
                    .files = {},
                    .peers = {"cgal", "sweepline", "shull", "qhull"},
                    .threads = {1, 0},
                    .seed = 1,
                    .limits = {.budget = 115, .timeout = 60},
                    .brief = false};
  /// Doubles, so that 1e6 is accepted.
  std::vector<double> sizes = {1e2, 1e3, 1e4, 1e5, 1e6};
  double requests = 1e5;
  std::optional<double> soak_calls;
  std::string format = "text";
  std::string csv;
  std::string output = "figures";
};

/// Accepts a number in [least, most]. CLI::Range lets NaN and fractional counts through.
CLI::Validator number_in(double least, double most, bool whole, const std::string& expected) {
  return {[=](const std::string& text) {
            char* end = nullptr;
            const double value = std::strtod(text.c_str(), &end);
            const bool fits = !text.empty() && *end == '\0' && value >= least && value <= most &&
                              (!whole || value == std::floor(value));
            return fits ? std::string() : "'" + text + "' is not " + expected;
          },
          ""};
}

template <class T>
CLI::Option* add_list(CLI::App& app, const char* name, std::vector<T>& values, const char* help) {
  return app.add_option(name, values, help)->delimiter(',')->allow_extra_args(false);
}

void declare_options(CLI::App& app, Arguments& arguments) {
  Settings& settings = arguments.settings;
  std::vector<std::string> shape_names;
  for (const shapes::Shape& shape : shapes::all()) shape_names.emplace_back(shape.name);
  std::vector<std::string> peer_names = settings.peers;
  peer_names.emplace_back("none");

  app.add_option("files", settings.files, "Point files to time, in any format that naw reads");
  add_list(app, "--sizes", arguments.sizes, "Points in a generated set (default 1e2,...,1e6)")
      ->type_name("COUNT")
      ->check(number_in(3, max_points, true, "a count from 3 to " + format_count(max_points)));
  add_list(app, "--shapes", settings.shapes,
           "Distributions (default uniform; for hull, cube,ball,sphere,terrain)")
      ->check(CLI::IsMember(shape_names));
  add_list(app, "--peers", settings.peers, "Peers to compare with (default all)")
      ->check(CLI::IsMember(peer_names));
  add_list(app, "--threads", settings.threads, "NAW's thread counts; 0 is every core (default 1,0)")
      ->check(CLI::Range(0U, most_threads));
  app.add_option("--budget", settings.limits.budget, "Seconds for the whole run (default 115)")
      ->check(number_in(0, 1e6, false, "from 0 to 1e6 seconds"));
  app.add_option("--samples", settings.limits.samples,
                 "Least samples of each contender (default 3; with --budget or --quick, 1)")
      ->check(CLI::Range(std::size_t{1}, most_samples));
  app.add_option("--timeout", settings.limits.timeout, "Seconds a sample may take (default 60)")
      ->check(number_in(1e-3, 1e6, false, "from 0.001 to 1e6 seconds"));
  app.add_option("--seed", settings.seed, "Seed of the generated sets (default 1)")
      ->check(number_in(0, 0x1p53, true, "a whole number from 0 to 2^53"));
  app.add_option("--format", arguments.format, "Output format (default text)")
      ->check(CLI::IsMember(renderers()));
  app.add_flag("--quick", settings.brief, "A short table: sizes 1e2,1e4,1e5 and a budget of 6");
  app.add_flag("--lean", settings.lean, "Leave out the reused, small-page, paper and floor rows");
  app.add_option("--csv", arguments.csv, "Also write the records to this file")->type_name("FILE");
  app.set_version_flag("--version", "naw-bench " + std::string(version()));
  app.footer(examples);
}

void declare_commands(CLI::App& app, Arguments& arguments) {
  app.require_subcommand(0, 1)->fallthrough();
  app.add_subcommand("hull", "Time 3D convex hulls instead of Delaunay triangulations")
      ->footer("It takes all the options of naw-bench --help.");
  app.add_subcommand("constrained", "Time Delaunay triangulations with segments, against CGAL")
      ->footer(
          "It takes the options of naw-bench --help, but no files or shapes. Sizes default to "
          "1e5,1e6.");
  app.add_subcommand("simplify", "Time simplifying a terrain, against greedy insertion on CGAL")
      ->footer(
          "It takes the options of naw-bench --help. Sizes default to 2e5,2e6, and the shape to "
          "hills.")
      ->add_option("--tolerance", arguments.settings.tolerance, "Vertical error (default 0.15)")
      ->check(number_in(0, 1e300, false, "a height of 0 or more"));
  app.add_subcommand("natural", "Time a raster by natural neighbours, against CGAL")
      ->footer("It takes the options of naw-bench --help, but no timeout. Sizes default to 1e6.");
  app.add_subcommand("throughput", "Time batches of sets, against loops over CGAL and qhull")
      ->footer(
          "It takes the options of naw-bench --help, but no files. Sizes default to 1e2,1e3,1e5.");
  CLI::App* service =
      app.add_subcommand("service", "Measure memory over many requests, and the time to cancel")
          ->footer("It also takes --sizes (default 1e7), one --threads, --seed and --format.");
  service->add_option("--requests", arguments.requests, "Mixed requests to make (default 1e5)")
      ->type_name("COUNT")
      ->check(number_in(0, 1e12, true, "a count from 0 to 1e12"));
  service
      ->add_option("--soak", arguments.soak_calls,
                   "Calls of each parallel path (default: a 50th of the requests)")
      ->type_name("COUNT")
      ->check(number_in(0, 1e12, true, "a count from 0 to 1e12"));
  app.add_subcommand("phases", "Measure Delaunay's time in each phase, and its peak memory")
      ->footer("It takes the options of naw-bench --help, but no budget. Sizes default to 1e6.")
      ->add_flag("--verify", arguments.settings.verify, "Check each result exactly");
  app.add_subcommand("span", "Measure Delaunay's task graph, and project its speed-up")
      ->footer("It also takes files, --sizes (default 1e7), --shapes, --seed and --format.");
  app.add_subcommand("query", "Time the queries of a mesh, against triangulating")
      ->footer("It takes the options of naw-bench --help, but no peers. Sizes default to 1e6.");
  app.add_subcommand("figures", "Draw the paper's figures, and print the mean visible counts")
      ->footer("It also takes --sizes, --seed and --format.")
      ->add_option("-o,--output", arguments.output, "Directory to write to (default figures)");
}

void refuse_options(const CLI::App& app, const std::string& command,
                    std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (app.got_subcommand(command) && app.count(name) > 0) {
      throw CLI::ValidationError(name, "not an option of " + command);
    }
  }
}

void allow_peers(const CLI::App& app, const Settings& settings, const std::string& command,
                 std::initializer_list<std::string_view> names) {
  if (!app.got_subcommand(command) || app.count("--peers") == 0) return;
  const auto stranger = std::ranges::find_if(settings.peers, [&](const std::string& name) {
    return name != "none" && std::ranges::count(names, name) == 0;
  });
  if (stranger == settings.peers.end()) return;
  throw CLI::ValidationError("--peers", *stranger + " is not in the " + command + " table");
}

/// Throws if an option makes no sense for the command.
void check_usage(const CLI::App& app, const Settings& settings) {
  for (const char* command : {"figures", "service"}) {
    refuse_options(app, command,
                   {"files", "--shapes", "--peers", "--budget", "--timeout", "--quick", "--lean"});
  }
  for (const char* command : {"figures", "service", "phases", "span"}) {
    refuse_options(app, command, {"--samples"});
  }
  refuse_options(app, "figures", {"--threads"});
  refuse_options(app, "constrained", {"files", "--shapes", "--quick", "--lean"});
  refuse_options(app, "simplify", {"--quick", "--lean"});
  refuse_options(app, "natural", {"--timeout", "--quick", "--lean"});
  refuse_options(app, "throughput", {"files", "--quick", "--lean"});
  refuse_options(app, "phases", {"--budget", "--quick", "--lean"});
  refuse_options(app, "span",
                 {"--peers", "--threads", "--budget", "--timeout", "--quick", "--lean"});
  refuse_options(app, "query", {"--peers", "--timeout", "--quick", "--lean"});
  allow_peers(app, settings, "constrained", {"cgal"});
  allow_peers(app, settings, "simplify", {"cgal"});
  allow_peers(app, settings, "natural", {"cgal"});
  allow_peers(app, settings, "phases", {"cgal", "qhull"});
  allow_peers(app, settings, "hull", {"cgal", "qhull"});
  allow_peers(app, settings, "throughput", {"cgal", "qhull"});
  if (app.got_subcommand("service") && app.count("--threads") > 0 && settings.threads.size() > 1) {
    throw CLI::ValidationError("--threads", "service takes one count");
  }
  if (!app.got_subcommand("hull")) return;
  for (const std::string& name : settings.shapes) {
    if (shapes::find(name).dimensions < 3) {
      throw CLI::ValidationError("--shapes", "hull needs a 3D shape, and " + name + " is flat");
    }
  }
}

/// Fills in the defaults that depend on other options.
Settings resolve(const CLI::App& app, Arguments arguments) {
  Settings& settings = arguments.settings;
  if (app.count("--sizes") == 0) {
    if (settings.brief) arguments.sizes = {1e2, 1e4, 1e5};
    if (app.got_subcommand("constrained")) arguments.sizes = {1e5, 1e6};
    if (app.got_subcommand("simplify")) arguments.sizes = {2e5, 2e6};
    if (app.got_subcommand("natural")) arguments.sizes = {1e6};
    if (app.got_subcommand("throughput")) arguments.sizes = {1e2, 1e3, 1e5};
    if (app.got_subcommand("phases") || app.got_subcommand("query")) arguments.sizes = {1e6};
    if (app.got_subcommand("service") || app.got_subcommand("span")) arguments.sizes = {1e7};
  }
  settings.requests = static_cast<std::size_t>(arguments.requests);
  settings.soak_calls = arguments.soak_calls ? static_cast<std::size_t>(*arguments.soak_calls)
                                             : settings.requests / requests_per_soak_call;
  if (!settings.brief && app.count("--budget") + app.count("--samples") == 0) {
    settings.limits.samples = least_sound_samples;
  }
  if (settings.brief && app.count("--budget") == 0) settings.limits.budget = 6;
  if (settings.shapes.empty() && (settings.files.empty() || app.count("--sizes") > 0)) {
    settings.shapes = {"uniform"};
    if (app.got_subcommand("hull")) settings.shapes = {"cube", "ball", "sphere", "terrain"};
    if (app.got_subcommand("simplify")) settings.shapes = {"hills"};
  }
  for (const double size : arguments.sizes) {
    settings.sizes.push_back(static_cast<std::size_t>(size));
  }
  return settings;
}

/// Replaces the last status line, if standard error is a terminal.
void show_status(const std::string& status) {
  if (isatty(STDERR_FILENO) != 0) std::cerr << "\r\033[K" << status << std::flush;
}

int fail(const std::string& reason, int status) {
  show_status("");
  std::cerr << "naw-bench: " << reason << '\n';
  return status;
}

bool times_peers(const CLI::App& app) {
  return app.get_subcommands().empty() || app.got_subcommand("hull") ||
         app.got_subcommand("constrained") || app.got_subcommand("simplify") ||
         app.got_subcommand("natural") || app.got_subcommand("throughput");
}

Report run_command(const CLI::App& app, const Arguments& arguments) {
  const Settings settings = resolve(app, arguments);
  const bool figures = app.got_subcommand("figures");
  const Progress progress = [figures](const Workload& workload) {
    show_status((figures ? "Sweeping " : "Timing ") + workload.source + ", " +
                format_count(workload.size) + " points");
  };
  if (figures) return write_figures(arguments.output, settings.sizes, settings.seed, progress);
  if (app.got_subcommand("constrained")) return constrained_suite(settings, progress);
  if (app.got_subcommand("simplify")) return simplify_suite(settings, progress);
  if (app.got_subcommand("natural")) return natural_suite(settings, progress);
  if (app.got_subcommand("throughput")) return throughput_suite(settings, progress);
  if (app.got_subcommand("service")) return service_suite(settings, progress);
  if (app.got_subcommand("phases")) return phases_suite(settings, progress);
  if (app.got_subcommand("query")) return query_suite(settings, progress);
  if (app.got_subcommand("span")) return span_suite(settings, progress);
  return (app.got_subcommand("hull") ? hull_suite : delaunay_suite)(settings, progress);
}

int run(int argc, char** argv) {
  CLI::App app("Times NAW and its peers on the same points, and checks every result.", "naw-bench");
  Arguments arguments;
  declare_options(app, arguments);
  declare_commands(app, arguments);
  try {
    app.parse(argc, argv);
    check_usage(app, arguments.settings);
  } catch (const CLI::ParseError& error) {
    return error.get_exit_code() == 0 ? app.exit(error) : fail(error.what(), bad_usage);
  }
  if (times_peers(app)) restart_with_huge_page_malloc(argv);

  const Report report = run_command(app, arguments);
  show_status("");
  std::cout << renderers().at(arguments.format)(report) << std::flush;
  if (!std::cout) return fail("cannot write to standard output", EXIT_FAILURE);
  if (!arguments.csv.empty()) save(arguments.csv, render_csv(report));
  return report.passed ? EXIT_SUCCESS : fail("NAW did not give a right result", EXIT_FAILURE);
}

}  // namespace
}  // namespace naw::bench

int main(int argc, char** argv) {
  try {
    return naw::bench::run(argc, argv);
  } catch (const std::exception& error) {
    return naw::bench::fail(error.what(), EXIT_FAILURE);
  }
}
