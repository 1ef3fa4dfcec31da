#include <naw/naw.hpp>

#include "commands.hpp"
#include "common.hpp"
#include "formats/fault.hpp"
#include "formats/source.hpp"
#include "pipeline/products/summary.hpp"
#include "pipeline/run/stages.hpp"
#include "progress_bar.hpp"

namespace naw::cli {
namespace {

/// Checks what make(points, options) gives, unless the triangles are in a file. Returns the
/// summary.
template <std::size_t Dim, class Make>
std::string check_triangles(const VerifyArgs& args, const io::Cloud& cloud, io::Stages& stages,
                            const Make& make) {
  const Points<Dim> points(cloud.points);
  Options options = stages.call();
  options.skip_invalid = cloud.skipped > 0;
  options.algorithm = args.recipe.algorithm;
  const auto check = [&](const auto& result, const std::filesystem::path& file) {
    stages.next();
    const Verdict verdict = verify(points, result, options);
    if (verdict) return;
    throw std::runtime_error(io::input_name(file) + ": not " +
                             (args.hull ? "the convex hull: " : "a Delaunay triangulation: ") +
                             verdict.fault);
  };
  if (args.triangles.empty()) {
    stages.next();
    const auto result = make(points, options);
    check(result, args.recipe.inputs[0]);
    const io::Report counts{.points = points.size(),
                            .skipped = cloud.skipped,
                            .triangles = result.triangles().size(),
                            .dimension = result.dimension()};
    if constexpr (Dim == 3) {
      return io::hull_summary(counts, result);
    } else {
      return io::surface_summary(counts, result.vertex_count(), counts.triangles);
    }
  }
  const std::vector<Triangle> triangles = io::read_triangles(args.triangles);
  check(triangles, args.triangles);
  return io::counted(points.size(), "point") + ", " + io::counted(triangles.size(), "triangle");
}

}  // namespace

void run(const VerifyArgs& args) {
  if (args.recipe.inputs[0] == "-" && args.triangles == "-") {
    io::refuse_argument("only one of POINTS and TRIANGLES can be standard input");
  }
  ProgressBar bar;
  io::Stages stages(bar.options());
  std::vector<io::Stages::Plan> plan = {{"read", 1}, {"verify", 2}};
  if (args.triangles.empty())
    plan.insert(plan.begin() + 1, {args.hull ? "wrap" : "triangulate", 1});
  stages.plan(plan);
  in_engine(args.threads, [&] {
    stages.next();
    const io::Cloud cloud = io::Source(args.recipe.inputs[0], args.recipe.read, {})
                                .read_cloud(stages.call(), flag_spelling);
    bar.warn(cloud.warnings);
    const auto wrap = [](Points3 points, const Options& options) {
      return convex_hull(points, options);
    };
    const std::string summary = args.hull ? check_triangles<3>(args, cloud, stages, wrap)
                                          : check_triangles<2>(args, cloud, stages, delaunay);
    bar.finish("valid: " + summary, stages.finish());
  });
}

}  // namespace naw::cli
