#include <algorithm>
#include <cmath>
#include <string_view>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "report.hpp"

namespace naw::bench {
namespace {

using Line = std::vector<std::string>;
using Quote = std::string (*)(std::string_view);

std::string verbatim(std::string_view text) { return std::string(text); }

std::string markdown_quote(std::string_view text) {
  std::string quoted;
  for (const char c : text) {
    if (std::string_view("|\\*<").find(c) != std::string_view::npos) quoted += '\\';
    quoted += c == '\n' ? ' ' : c;
  }
  return quoted;
}

std::string csv_quote(std::string_view text) {
  if (text.find_first_of(",\"\r\n") == std::string_view::npos) return std::string(text);
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

/// A whole number is written without a fraction, and one that is not finite as null.
nlohmann::ordered_json json_of(const Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return *text;
  const auto* number = std::get_if<double>(&cell);
  if (number == nullptr) return nullptr;
  if (std::abs(*number) < 0x1p53 && *number == std::floor(*number))
    return static_cast<std::int64_t>(*number);
  return *number;
}

/// The header and then the rows. Numbers are written so that they read back exactly.
std::vector<Line> spell(const Table& table, Quote quote) {
  std::vector<Line> lines(1);
  for (const std::string& column : table.columns) lines[0].push_back(quote(column));
  for (const auto& row : table.rows) {
    Line& line = lines.emplace_back();
    for (const Cell& cell : row) {
      const auto* number = std::get_if<double>(&cell);
      if (const auto* text = std::get_if<std::string>(&cell)) {
        line.push_back(quote(*text));
      } else if (number != nullptr && std::isfinite(*number)) {
        line.push_back(fmt::format("{}", *number));
      } else {
        line.emplace_back();
      }
    }
  }
  return lines;
}

/// Counts the bytes that start a UTF-8 character.
std::size_t display_width(std::string_view text) {
  return static_cast<std::size_t>(
      std::ranges::count_if(text, [](char c) { return (c & 0xc0) != 0x80; }));
}

/// Pads the first column on the right, and the others on the left.
void align(std::vector<Line>& lines) {
  for (std::size_t column = 0; column < lines[0].size(); ++column) {
    std::size_t width = 0;
    for (const Line& line : lines) width = std::max(width, display_width(line[column]));
    for (Line& line : lines) {
      std::string& text = line[column];
      text.insert(column == 0 ? text.size() : 0, width - display_width(text), ' ');
    }
  }
}

}  // namespace

std::string render_text(const Report& report) {
  std::string out;
  for (const auto& [name, value] : report.facts) out += fmt::format("{}: {}\n", name, value);
  for (const Table& table : report.tables) {
    out += fmt::format("\n{}\n", table.title);
    std::vector<Line> lines = spell(table, verbatim);
    align(lines);
    for (const Line& line : lines) out += fmt::format("{}\n", fmt::join(line, "  "));
    for (const std::string& note : table.notes) out += fmt::format("  {}\n", note);
  }
  return out;
}

std::string render_markdown(const Report& report) {
  std::string out;
  for (const auto& [name, value] : report.facts) {
    out += fmt::format("- {}: {}\n", markdown_quote(name), markdown_quote(value));
  }
  for (const Table& table : report.tables) {
    out += fmt::format("\n### {}\n\n", markdown_quote(table.title));
    std::vector<Line> lines = spell(table, markdown_quote);
    Line rule(table.columns.size(), "---:");
    rule[0] = "---";
    lines.insert(lines.begin() + 1, rule);
    for (const Line& line : lines) out += fmt::format("| {} |\n", fmt::join(line, " | "));
    if (!table.notes.empty()) out += '\n';
    for (const std::string& note : table.notes) out += fmt::format("- {}\n", markdown_quote(note));
  }
  return out;
}

std::string render_csv(const Report& report) {
  std::string out;
  for (const Line& line : spell(report.records, csv_quote)) {
    out += fmt::format("{}\n", fmt::join(line, ","));
  }
  return out;
}

std::string render_json(const Report& report) {
  using Json = nlohmann::ordered_json;
  Json all = {{"facts", Json::object()}, {"records", Json::array()}};
  for (const auto& [name, value] : report.facts) all["facts"][name] = value;
  for (const auto& row : report.records.rows) {
    Json& record = all["records"].emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i)
      record[report.records.columns[i]] = json_of(row[i]);
  }
  return all.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace naw::bench
