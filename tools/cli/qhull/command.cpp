#include "qhull/command.hpp"

#include <cstdio>

#include "job.hpp"
#include "qhull/print.hpp"

namespace naw::cli::qhull {

void run(const Request& request) {
  if (request.help) {
    std::fwrite(help_text().data(), 1, help_text().size(), stdout);
    return;
  }
  refuse_overwriting(request.input, request.output);
  in_engine(0, [&](const Engine& engine) {
    const io::Cloud cloud = io::read(request.input, {.format = "qhull"});
    print(request, cloud, solve(request, engine, cloud));
  });
}

}  // namespace naw::cli::qhull
