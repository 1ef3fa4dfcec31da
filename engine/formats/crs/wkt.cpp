#include "formats/crs/wkt.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "formats/ascii.hpp"
#include "formats/text/number.hpp"

namespace naw::io {
namespace {

/// Real systems nest about 8 deep, and have a few hundred nodes.
constexpr int deepest_wkt = 32;
constexpr std::size_t most_wkt_nodes = 1 << 14;

const Wkt& no_wkt() {
  static const Wkt none;
  return none;
}

class WktParser {
 public:
  explicit WktParser(std::string_view text) : rest_(text) {}

  /// Empty if it is malformed.
  Wkt node(int depth = 0) {
    if (depth > deepest_wkt || ++nodes_ > most_wkt_nodes) return {};
    Wkt found{std::string(word())};
    if (!found || !take("[(")) return found;
    for (char& c : found.word) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    do {
      found.items.push_back(node(depth + 1));
      if (!found.items.back()) return {};
    } while (take(","));
    if (!take("])")) return {};
    return found;
  }

  /// Passes one of these marks, if it comes next.
  bool take(std::string_view marks) {
    skip_space();
    if (rest_.empty() || marks.find(rest_[0]) == marks.npos) return false;
    rest_.remove_prefix(1);
    return true;
  }

 private:
  void skip_space() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
  }

  std::string_view word() {
    skip_space();
    std::size_t end = rest_.starts_with('"') ? 0 : rest_.find_first_of("[](), \t\r\n");
    // A doubled quote stands for one, and so reads as two texts that touch.
    while (end < rest_.size() && rest_[end] == '"') {
      end = rest_.find('"', end + 1);
      if (end++ == rest_.npos) return {};
    }
    const std::string_view found = rest_.substr(0, end);
    rest_.remove_prefix(found.size());
    return found;
  }

  std::string_view rest_;
  std::size_t nodes_ = 0;
};

const Wkt& part_among(const Wkt& system, Wkt::Keywords keywords) {
  if (system.is({"BOUNDCRS"})) return part_among(system.find({"SOURCECRS"}).at(0), keywords);
  if (system.is({"COMPD_CS", "COMPOUNDCRS", esri_pair})) {
    for (const Wkt& item : system.items) {
      if (const Wkt& part = part_among(item, keywords)) return part;
    }
  }
  // A name alone defines nothing.
  return system.is(keywords) && system.items.size() > 1 ? system : no_wkt();
}

}  // namespace

bool Wkt::is(Keywords keywords) const { return std::ranges::count(keywords, word) > 0; }

const Wkt& Wkt::find(Keywords keywords) const {
  const auto found = std::ranges::find_if(items, [&](const Wkt& it) { return it.is(keywords); });
  return found == items.end() ? no_wkt() : *found;
}

const Wkt& Wkt::at(std::size_t item) const { return item < items.size() ? items[item] : no_wkt(); }

std::string_view Wkt::value() const {
  const std::string_view all = word;
  return all.starts_with('"') ? all.substr(1, all.size() - 2) : all;
}

double Wkt::number(std::size_t item) const {
  const double found = parse_number(at(item).value(), {}).value_or(0);
  return std::isfinite(found) ? found : 0;
}

std::string Wkt::text() const {
  std::string inside;
  for (const Wkt& item : items) inside.append(inside.empty() ? 0 : 1, ',').append(item.text());
  if (word == esri_pair) return inside;
  return items.empty() ? word : word + "[" + inside + "]";
}

Wkt parse_wkt(std::string_view text) {
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  if (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  WktParser parser(text);
  Wkt first = parser.node();
  if (first.items.empty()) return {};
  parser.take(",");
  const Wkt second = parser.node();
  if (second.is({"VERTCS"})) return {std::string(esri_pair), {first, second}};
  return first;
}

Wkt without_remarks(Wkt wkt) {
  std::erase_if(wkt.items, [](const Wkt& item) {
    return item.is({"USAGE", "SCOPE", "AREA", "BBOX", "VERTICALEXTENT", "TIMEEXTENT", "REMARK"});
  });
  for (Wkt& item : wkt.items) item = without_remarks(std::move(item));
  return wkt;
}

const Wkt& horizontal_part(const Wkt& system) {
  return part_among(system, {"PROJCS", "PROJCRS", "PROJECTEDCRS", "DERIVEDPROJCRS", "GEOGCS",
                             "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "GEOCCS",
                             "LOCAL_CS", "FITTED_CS", "ENGCRS", "ENGINEERINGCRS"});
}

const Wkt& vertical_part(const Wkt& system) {
  return part_among(system, {"VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"});
}

double unit_of(const Wkt& part) {
  const Wkt::Keywords units = {"UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"};
  const Wkt& own = part.find(units);
  return std::max((own ? own : part.find({"AXIS"}).find(units)).number(), 0.0);
}

unsigned code_of(const Wkt& node, std::string_view authority) {
  for (const Wkt& item : node.items) {
    if (!item.is({"AUTHORITY", "ID"}) || !is_word(item.name(), authority)) continue;
    const std::string_view digits = item.at(1).value();
    unsigned code = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), code);
    return code;
  }
  return 0;
}

}  // namespace naw::io
