// The commands that each make one product.
#include <unistd.h>

#include "commands.hpp"
#include "common.hpp"
#include "interruption.hpp"
#include "pipeline/run/production.hpp"
#include "progress_bar.hpp"

namespace naw::cli {

void run(const MakeArgs& args) {
  const io::Format& format = io::check_recipe(args.recipe);
  const bool to_terminal = args.recipe.output == "-" && isatty(STDOUT_FILENO) != 0;
  if (to_terminal && format.is_binary)
    io::refuse_argument("{} is binary; give -o FILE or a pipe", format.name);

  const Interruption interruption;
  ProgressBar bar;
  const auto show = [&](const Progress& progress) {
    if (to_terminal && progress.stage == "write") bar.hide();
    bar.show(progress);
  };
  in_engine(args.threads, [&] {
    const io::Report report = io::make(
        args.recipe, {.stop_token = interruption.token(), .progress = show}, flag_spelling);
    bar.warn(report.warnings);
    bar.finish(report.summary, report.stages);
  });
}

}  // namespace naw::cli
