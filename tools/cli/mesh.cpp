// naw delaunay and naw hull.
#include "commands.hpp"
#include "job.hpp"
#include "mesh_output.hpp"
#include "report.hpp"

namespace naw::cli {
namespace {

/// Reads, calls compute(engine, cloud, options), and writes its result.
template <class Compute>
void run_mesh_job(const MeshArgs& args, std::string_view stage, const Compute& compute) {
  // Mistakes in the arguments come out before the long work.
  const bool to_terminal = check_destination(args, io::mesh_format(args.output, args.write));
  Progress progress({"read", stage, "write"});
  in_engine(args.job.threads, [&](const Engine& engine) {
    const io::Cloud cloud = io::read(args.job.input, args.job.read);
    progress.next_stage();
    const auto result = compute(engine, cloud, engine_options(args.job, cloud, progress));
    progress.next_stage();
    if (to_terminal) progress.hide();
    write_result(args.output, with_warnings(args.write, progress), cloud, result);
    progress.finish(describe(result));
  });
}

}  // namespace

void run(const DelaunayArgs& args) {
  run_mesh_job(args, "triangulate",
               [&](const Engine& engine, const io::Cloud& cloud, const Options& options) {
                 return make_tin(engine.delaunay(Points2(cloud.points), options), cloud, args.tin);
               });
}

void run(const HullArgs& args) {
  run_mesh_job(args, "wrap", [&](const Engine& engine, const io::Cloud& cloud, Options options) {
    options.merge_coplanar = args.polygons;
    return HullResult{args.planar ? engine.convex_hull(Points2(cloud.points), options)
                                  : engine.convex_hull(Points3(cloud.points), options),
                      args.polygons || args.planar};
  });
}

}  // namespace naw::cli
