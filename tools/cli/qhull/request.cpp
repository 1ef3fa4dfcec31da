#include "qhull/request.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include <naw/error.hpp>

#include "formats/text/number.hpp"

namespace naw::cli::qhull {
namespace {

constexpr std::pair<std::string_view, Format> format_options[] = {
    {"i", Format::incidences}, {"o", Format::off},       {"p", Format::points},
    {"n", Format::normals},    {"Fv", Format::vertices}, {"Fn", Format::neighbors},
    {"Fx", Format::extremes},  {"FS", Format::size}};

/// These manage Qhull's rounding errors, or keep what no format here prints.
constexpr std::string_view idle_options[] = {"Pp", "Qz", "Qbb", "Qc", "Q12"};

std::optional<Program> program_named(std::string_view name) {
  if (name == "qdelaunay") return Program::qdelaunay;
  if (name == "qconvex") return Program::qconvex;
  return {};
}

std::string_view without_dash(std::string_view word) {
  return word.substr(word.starts_with('-') ? 1 : 0);
}

bool takes_file(std::string_view word) {
  return without_dash(word) == "TI" || without_dash(word) == "TO";
}

/// One argument may hold several options, and a file name may be in quotes of its own. An argument
/// that follows TI or TO is a name as a whole.
std::vector<std::string_view> words_of(std::span<char* const> arguments) {
  constexpr std::string_view blanks = " \t\n";
  std::vector<std::string_view> words;
  for (std::string_view rest : arguments) {
    if (!words.empty() && takes_file(words.back()) && rest.find_first_of("'\"") != 0) {
      words.push_back(rest);
      continue;
    }
    while (rest.find_first_not_of(blanks) != rest.npos) {
      rest.remove_prefix(rest.find_first_not_of(blanks));
      const std::size_t quote = rest.find_first_of("'\"") == 0 ? 1 : 0;
      const std::size_t end = rest.find_first_of(quote == 1 ? rest.substr(0, 1) : blanks, 1);
      if (quote == 1 && end == rest.npos)
        throw Error(ErrorCode::invalid_argument, "a quote is not closed");
      words.push_back(rest.substr(quote, end - quote));
      rest.remove_prefix(end == rest.npos ? rest.size() : end + 1);
    }
  }
  return words;
}

void add_format(Request& request, Format format) {
  if (format == Format::normals && request.program == Program::qdelaunay) {
    throw Error(ErrorCode::invalid_argument, "the option 'n' belongs to qconvex, not qdelaunay");
  }
  if (format == Format::size) request.measure = true;
  if (std::ranges::count(request.formats, format) == 0) request.formats.push_back(format);
}

/// False if there is no such option.
bool apply_option(Request& request, std::string_view option) {
  for (const auto& [name, format] : format_options) {
    if (option != name) continue;
    add_format(request, format);
    return true;
  }
  if (option == "Qt" || option == "QJ") {
    request.triangulate = true;
  } else if (option == "s") {
    request.summary_to_stderr = true;
  } else if (option == "FA") {
    request.measure = true;
  } else if (option == "Tv" || option == "Tc") {
    request.verify = true;
  } else {
    return std::ranges::count(idle_options, option) > 0;
  }
  return true;
}

/// Options that start with the same capital may share it: "Qtz" is "Qt Qz".
void apply_word(Request& request, std::string_view word) {
  std::string_view rest = without_dash(word);
  if (apply_option(request, rest)) return;
  const std::string group(rest.substr(0, 1));
  rest.remove_prefix(group.size());
  do {
    // "Qbb" and "Q12" have two characters of their own.
    const std::size_t size = rest.starts_with('b') || rest.starts_with('1') ? 2 : 1;
    const std::string option = group + std::string(rest.substr(0, size));
    if (rest.empty() || !apply_option(request, option)) {
      const std::string part =
          option == without_dash(word) || rest.empty() || group.find_first_of("FPQT") != 0
              ? ""
              : "'" + option + "' in ";
      throw Error(ErrorCode::invalid_argument,
                  "the Qhull option " + part + "'" + std::string(word) + "' is not supported");
    }
    rest.remove_prefix(option.size() - 1);
    // The size of the joggle, which is idle as no point is moved.
    if (double joggle = 0; option == "QJ" && !rest.starts_with('-'))
      io::take_plain_number(rest, joggle);
  } while (!rest.empty());
}

Request parse_options(Program program, std::span<char* const> arguments) {
  Request request{.program = program,
                  .command = program == Program::qdelaunay ? "qdelaunay" : "qconvex"};
  const std::vector<std::string_view> words = words_of(arguments);
  for (std::size_t w = 0; w < words.size(); ++w) {
    const std::string_view word = words[w];
    const std::string_view option = without_dash(word);
    if (word == "--help" || word == "-h") {
      request.help = true;
    } else if (option.size() > 2 && takes_file(option.substr(0, 2))) {
      (option[1] == 'I' ? request.input : request.output) = option.substr(2);
    } else if (!takes_file(word)) {
      apply_word(request, word);
      request.command.append(" ").append(word);
    } else if (w + 1 == words.size() || words[w + 1].empty()) {
      throw Error(ErrorCode::invalid_argument,
                  "the option '" + std::string(word) + "' needs a file name");
    } else {
      (word.ends_with('I') ? request.input : request.output) = words[++w];
    }
  }
  return request;
}

}  // namespace

std::optional<Request> parse_request(std::span<char* const> argv) {
  if (argv.empty()) return {};
  if (const auto program = program_named(std::filesystem::path(argv[0]).filename().native())) {
    return parse_options(*program, argv.subspan(1));
  }
  if (const auto program = program_named(argv.size() > 1 ? argv[1] : "")) {
    return parse_options(*program, argv.subspan(2));
  }
  return {};
}

std::string_view help_text() {
  return R"(Stand in for Qhull: qdelaunay in 2D, and qconvex in 2D and 3D.
Usage: naw qdelaunay|qconvex [OPTION...]

Standard input gives the dimension, the number of points, and their coordinates.

Options:
  i        The corners of each facet
  o        All points, and then the facets
  p        The points; for qconvex, the hull's corners alone
  n        Outward normals and offsets (qconvex)
  Fv, Fn   Each facet's vertices, and its neighbours
  Fx       The points on the hull
  FS       Area and volume
  FA       Add area and volume to the summary
  s        Print the summary on standard error
  Qt, QJ   Split ties into triangles
  Tv, Tc   Verify the result, in exact arithmetic
  TI FILE  Read FILE
  TO FILE  Write FILE
  Pp Qz Qbb Qc Q12 are accepted, and have no effect.
  Options may be joined, as in Qtz or Fvn, and QJ may have a number.

Examples:
  naw qdelaunay Qt i TI points.txt TO triangles.txt
  rbox 100 | naw qconvex FA
)";
}

}  // namespace naw::cli::qhull
