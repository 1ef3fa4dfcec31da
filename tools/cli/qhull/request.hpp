// Qhull's options, as far as naw has them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace naw::cli::qhull {

enum class Program { qdelaunay, qconvex };

enum class Format { incidences, off, points, normals, vertices, neighbors, extremes, size };

struct Request {
  Program program = Program::qdelaunay;
  /// The program and its options, for the summary.
  std::string command{};
  std::string input = "-";
  std::string output = "-";
  /// In the order given.
  std::vector<Format> formats{};
  bool triangulate = false;
  bool summary_to_stderr = false;
  /// Whether the area and volume are wanted.
  bool measure = false;
  /// Whether to check the result before printing it.
  bool verify = false;
  bool help = false;

  /// Without a format, the summary is the output.
  [[nodiscard]] bool has_summary() const { return summary_to_stderr || formats.empty(); }
};

/// What `argv` asks for, if it starts with a Qhull program's name, or with naw's and then that.
/// Throws naw::Error for an option that naw lacks.
std::optional<Request> parse_request(std::span<char* const> argv);

std::string_view help_text();

}  // namespace naw::cli::qhull
