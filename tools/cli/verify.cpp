#include "commands.hpp"
#include "job.hpp"
#include "report.hpp"

namespace naw::cli {
namespace {

void require_right(const Verdict& verdict, const std::string& file) {
  if (verdict) return;
  throw std::runtime_error((file == "-" ? "standard input" : file) +
                           ": not a Delaunay triangulation: " + verdict.fault);
}

void verify_own(const JobArgs& job, const Engine& engine) {
  Progress progress({"read", "triangulate", "verify"});
  const io::Cloud cloud = io::read(job.input, job.read);
  progress.next_stage();
  const Triangulation mesh = engine.delaunay(Points2(cloud.points), engine_options(job));
  progress.next_stage();
  require_right(verify(Points2(cloud.points), mesh, engine_options(job)), job.input);
  progress.finish("valid: " + describe(mesh));
}

void verify_file(const JobArgs& job, const std::string& file) {
  Progress progress({"read", "verify"});
  const io::Cloud cloud = io::read(job.input, job.read);
  const std::vector<Triangle> triangles = io::read_triangles(file);
  progress.next_stage();
  require_right(verify(Points2(cloud.points), triangles, engine_options(job)), file);
  progress.finish("valid: " + counted(cloud.points.size(), "point") + ", " +
                  counted(triangles.size(), "triangle"));
}

}  // namespace

void run(const VerifyArgs& args) {
  if (args.job.input == "-" && args.triangles == "-") {
    throw UsageError("only one of POINTS and TRIANGLES can be standard input");
  }
  with_engine(args.job.threads, [&](const Engine& engine) {
    if (args.triangles.empty()) {
      verify_own(args.job, engine);
    } else {
      verify_file(args.job, args.triangles);
    }
  });
}

}  // namespace naw::cli
