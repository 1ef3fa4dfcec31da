#include "qhull/command.hpp"

#include <cstdio>

#include "common.hpp"
#include "formats/source.hpp"
#include "pipeline/recipe/paths.hpp"
#include "qhull/print.hpp"

namespace naw::cli::qhull {

void run(const Request& request) {
  if (request.help) {
    std::fwrite(help_text().data(), 1, help_text().size(), stdout);
    return;
  }
  io::refuse_overwriting(request.input, request.output);
  in_engine(0, [&] {
    const io::Cloud cloud =
        io::Source(request.input, {.format = "qhull"}, {}).read_cloud({}, flag_spelling);
    // Its warnings are about heights, and z is none here.
    print(request, cloud, solve(request, cloud));
  });
}

}  // namespace naw::cli::qhull
