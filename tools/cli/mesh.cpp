// naw delaunay and naw hull.
#include <algorithm>

#include "commands.hpp"
#include "job.hpp"
#include "mesh_output.hpp"
#include "report.hpp"

namespace naw::cli {
namespace {

/// Reads, calls compute(engine, cloud, options), and writes its result.
template <class Compute>
void run_mesh_job(const MeshArgs& args, std::string_view stage, bool uses_z,
                  const Compute& compute) {
  // Mistakes in the arguments come out before the long work.
  const std::string_view format = io::mesh_format(args.output, args.write);
  const bool to_terminal = check_destination(args, format);
  constexpr std::string_view solid_formats[] = {"ply", "obj", "off", "stl", "stl-ascii"};
  uses_z = uses_z || std::ranges::count(solid_formats, format) > 0;
  Progress progress({"read", stage, "write"});
  in_engine(args.job.threads, [&](const Engine& engine) {
    const io::Cloud cloud = io::read(args.job.input, args.job.read);
    progress.next_stage();
    const auto result = compute(engine, cloud, engine_options(args.job, cloud, progress));
    progress.next_stage();
    if (to_terminal) progress.hide();
    write_result(args.output, with_warnings(args.write, progress), cloud, result);
    progress.finish(describe(result) + (uses_z && !cloud.has_z ? ", no z column" : ""));
  });
}

}  // namespace

void run(const DelaunayArgs& args) {
  run_mesh_job(args, "triangulate", false,
               [&](const Engine& engine, const io::Cloud& cloud, const Options& options) {
                 return make_tin(engine.delaunay(Points2(cloud.points), options), cloud, args.tin);
               });
}

void run(const HullArgs& args) {
  run_mesh_job(args, "wrap", !args.planar,
               [&](const Engine& engine, const io::Cloud& cloud, Options options) {
                 options.merge_coplanar = args.polygons;
                 return HullResult{args.planar ? engine.convex_hull(Points2(cloud.points), options)
                                               : engine.convex_hull(Points3(cloud.points), options),
                                   args.polygons || args.planar};
               });
}

}  // namespace naw::cli
