#include "commands.hpp"
#include "job.hpp"
#include "report.hpp"

namespace naw::cli {
namespace {

void require_right(const Verdict& verdict, const VerifyArgs& args, const std::string& file) {
  if (verdict) return;
  throw std::runtime_error((file == "-" ? "standard input" : file) + ": not " +
                           (args.hull ? "the convex hull: " : "a Delaunay triangulation: ") +
                           verdict.fault);
}

void verify_own(const VerifyArgs& args, const Engine& engine) {
  Progress progress({"read", args.hull ? "wrap" : "triangulate", "verify"});
  const io::Cloud cloud = io::read(args.job.input, args.job.read);
  const Options options = engine_options(args.job, cloud);
  const auto check = [&](auto points, const auto& result) {
    progress.next_stage();
    require_right(verify(points, result, options), args, args.job.input);
    progress.finish("valid: " + describe(result));
  };
  progress.next_stage();
  const Points2 xy(cloud.points);
  const Points3 xyz(cloud.points);
  const Options with_bar = engine_options(args.job, cloud, progress);
  args.hull ? check(xyz, engine.convex_hull(xyz, with_bar))
            : check(xy, engine.delaunay(xy, with_bar));
}

void verify_file(const VerifyArgs& args) {
  Progress progress({"read", "verify"});
  const io::Cloud cloud = io::read(args.job.input, args.job.read);
  const std::vector<Triangle> triangles = io::read_triangles(args.triangles);
  const Options options = engine_options(args.job, cloud);
  progress.next_stage();
  require_right(args.hull ? verify(Points3(cloud.points), triangles, options)
                          : verify(Points2(cloud.points), triangles, options),
                args, args.triangles);
  progress.finish("valid: " + counted(cloud.points.size(), "point") + ", " +
                  counted(triangles.size(), "triangle"));
}

}  // namespace

void run(const VerifyArgs& args) {
  if (args.job.input == "-" && args.triangles == "-") {
    throw UsageError("only one of POINTS and TRIANGLES can be standard input");
  }
  in_engine(args.job.threads, [&](const Engine& engine) {
    args.triangles.empty() ? verify_own(args, engine) : verify_file(args);
  });
}

}  // namespace naw::cli
