#include <unistd.h>
#include <algorithm>

#include "commands.hpp"
#include "report.hpp"
#include "shapes.hpp"

namespace naw::cli {

void run(const GenerateArgs& args) {
  const std::string extension = std::filesystem::path(args.output).extension();
  constexpr std::string_view text_extensions[] = {"", ".txt", ".xyz", ".xy", ".asc", ".dat"};
  if (std::ranges::count(text_extensions, extension) == 0) {
    throw UsageError(args.output + ": points are written as text; name the file .txt or .xyz");
  }
  const shapes::Shape& shape = shapes::find(args.shape);
  Progress progress({"generate", "write"});
  const io::Cloud cloud{.points = shape.generate(args.count, args.seed),
                        .has_z = shape.dimensions == 3};
  progress.next_stage();
  if (args.output == "-" && isatty(STDOUT_FILENO) != 0) progress.hide();
  io::write_points(args.output, cloud);
  progress.finish(counted(cloud.points.size(), "point"));
}

}  // namespace naw::cli
