#include <unistd.h>
#include <algorithm>

#include "commands.hpp"
#include "io/fault.hpp"
#include "pipeline/stages.hpp"
#include "progress_bar.hpp"
#include "shapes.hpp"

namespace naw::cli {

void run(const GenerateArgs& args) {
  const std::string extension = std::filesystem::path(args.output).extension();
  constexpr std::string_view text_extensions[] = {"", ".txt", ".xyz", ".xy", ".asc", ".dat"};
  if (std::ranges::count(text_extensions, extension) == 0) {
    io::refuse_argument("{}: points are written as text; name the file .txt or .xyz",
                        io::unmarked(args.output));
  }
  const shapes::Shape& shape = shapes::find(args.shape);
  ProgressBar bar;
  io::Stages stages(bar.options());
  stages.plan({{"generate", 1}, {"write", 2}});
  stages.next();
  const io::Cloud cloud{.points = shape.generate(args.count, args.seed),
                        .has_z = shape.dimensions == 3};
  stages.next();
  if (args.output == "-" && isatty(STDOUT_FILENO) != 0) bar.hide();
  io::write_points(args.output, cloud);
  bar.finish(io::counted(cloud.points.size(), "point"), stages.finish());
}

}  // namespace naw::cli
