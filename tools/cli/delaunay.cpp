#include <unistd.h>

#include "commands.hpp"
#include "job.hpp"
#include "report.hpp"

namespace naw::cli {

void run(const DelaunayArgs& args) {
  // Mistakes in the arguments come out before the long work.
  const std::string_view format = io::mesh_format(args.output, args.write);
  refuse_overwriting(args.job.input, args.output);
  const bool to_terminal = args.output == "-" && isatty(STDOUT_FILENO) != 0;
  if (to_terminal && format == "ply") throw UsageError("PLY is binary; give -o FILE or a pipe");

  Progress progress({"read", "triangulate", "write"});
  const io::Cloud cloud = io::read(args.job.input, args.job.read);
  progress.next_stage();
  Triangulation mesh;
  with_engine(args.job.threads, [&](const Engine& engine) {
    mesh = engine.delaunay(Points2(cloud.points), engine_options(args.job));
  });
  progress.next_stage();
  if (to_terminal) progress.hide();
  io::write(args.output,
            {.points = cloud.points, .triangles = mesh.triangles(), .has_z = cloud.has_z},
            args.write);
  progress.finish(describe(mesh));
}

}  // namespace naw::cli
