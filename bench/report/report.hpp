// What a suite produces, and its four renderings.
#pragma once

#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace naw::bench {

/// Nothing, a number, or UTF-8 text.
using Cell = std::variant<std::monostate, double, std::string>;

struct Table {
  std::string title;
  std::vector<std::string> columns;
  /// Each has one cell for each column.
  std::vector<std::vector<Cell>> rows = {};
  std::vector<std::string> notes = {};
};

using Facts = std::vector<std::pair<std::string, std::string>>;

struct Report {
  /// The machine, the build and the contenders' versions.
  Facts facts;
  /// Laid out for people: text and Markdown show these.
  std::vector<Table> tables;
  /// One unrounded row a measurement: CSV and JSON hold these.
  Table records;
  /// Whether every result of our own was right.
  bool passed = true;
};

std::string render_text(const Report& report);
std::string render_markdown(const Report& report);
std::string render_csv(const Report& report);
std::string render_json(const Report& report);

}  // namespace naw::bench
