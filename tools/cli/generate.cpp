#include <unistd.h>
#include <algorithm>

#include "commands.hpp"
#include "formats/output.hpp"
#include "pipeline/run/stages.hpp"
#include "progress_bar.hpp"
#include "query/common.hpp"
#include "shapes.hpp"
#include "survey.hpp"

namespace naw::cli {
namespace {

void write_survey(const GenerateArgs& args, io::Stages& stages) {
  // Beyond this, the coordinates would outgrow the integers of LAS.
  constexpr std::size_t most_points = 1'000'000'000'000;
  if (args.count > most_points)
    io::refuse_argument("COUNT: a survey has {} points at most", most_points);
  if (args.output == "-") io::refuse_argument("a survey is a folder of tiles; name it with -o");
  std::error_code error;
  std::filesystem::create_directories(args.output, error);
  if (error) throw std::system_error(error, args.output + ": cannot make the folder");
  const shapes::Survey survey(args.count, args.seed);
  stages.plan({{"generate", 1}});
  stages.next();
  detail::run_query(stages.call(), args.count, survey.tile_count(), [&](const detail::Job& job) {
    job.for_each(survey.tile_count(), [&](std::size_t tile) {
      io::Warnings never;
      io::Destination{std::filesystem::path(args.output) / survey.name_of(tile), {}, never}.write(
          [&](io::Output& out) { out.write_at(0, survey.las_of(tile)); });
      job.control().advance(1);
    });
    return true;
  });
}

void write_shape(const GenerateArgs& args, io::Stages& stages) {
  const std::string extension = std::filesystem::path(args.output).extension();
  constexpr std::string_view text_extensions[] = {"", ".txt", ".xyz", ".xy", ".asc", ".dat"};
  if (std::ranges::count(text_extensions, extension) == 0) {
    io::refuse_argument("{}: points are written as text; name the file .txt or .xyz",
                        io::unmarked(args.output));
  }
  if (args.count > max_points)
    io::refuse_argument("COUNT: only a survey has more than {} points", max_points);
  const shapes::Shape& shape = shapes::find(args.shape);
  stages.plan({{"generate", 1}, {"write", 2}});
  stages.next();
  const io::Cloud cloud{.points = shape.generate(args.count, args.seed),
                        .has_z = shape.dimensions == 3};
  stages.next();
  io::write_points(args.output, cloud);
}

}  // namespace

void run(const GenerateArgs& args) {
  ProgressBar bar;
  if (args.output == "-" && isatty(STDOUT_FILENO) != 0) bar.hide();
  io::Stages stages(bar.options());
  if (args.shape == "survey") {
    write_survey(args, stages);
  } else {
    write_shape(args, stages);
  }
  bar.finish(io::counted(args.count, "point"), stages.finish());
}

}  // namespace naw::cli
