#include "formats/tile_lists.hpp"

#include <algorithm>
#include <charconv>
#include <set>

#include <nlohmann/json.hpp>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/input.hpp"
#include "formats/lines/layer_path.hpp"
#include "formats/text/decode.hpp"

namespace naw::io {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

bool path_exists(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

/// What the paths in a list are relative to. A pipe is in no folder.
fs::path folder_of_list(const fs::path& list) {
  std::error_code ignored;
  const bool is_stored =
      list != "-" && !list.native().starts_with("/dev/") && fs::is_regular_file(list, ignored);
  return is_stored ? list.parent_path() : fs::path();
}

/// Turns a URL's escapes, such as %20, into their bytes.
std::string unescaped(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view digits = text.substr(i + 1, 2);
    unsigned char byte = 0;
    const char* end = std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr;
    const bool is_escape = text[i] == '%' && end - digits.data() == 2 && byte != 0;
    plain += is_escape ? static_cast<char>(byte) : text[i];
    i += is_escape ? 2 : 0;
  }
  return plain;
}

/// `place` says where in the list the entry is.
fs::path listed_path(const fs::path& folder, std::string entry, const std::string& place) {
  if (entry.find('\0') != entry.npos) refuse("{}: this is not text", place);
  if (entry.starts_with("file://")) entry.erase(0, std::string_view("file://").size());
  if (entry.find("://") != entry.npos)
    refuse("{}: {} is not a local file; download it, and list that", place, excerpt(entry));
  if (entry == "-") entry = "./-";
  if (entry.starts_with("./") && !folder.empty()) entry.erase(0, 2);
  fs::path path = folder / entry;
  if (path_exists(LayerPath(path).file)) return path;
  if (path_exists(folder / unescaped(entry))) return folder / unescaped(entry);
  // The list may have been made on Windows.
  std::ranges::replace(entry, '\\', '/');
  if (path_exists(folder / entry)) return folder / entry;
  std::string shown = unmarked(path);
  std::ranges::replace_if(shown, [](unsigned char c) { return c < ' '; }, '?');
  constexpr std::size_t longest_shown = 300;
  refuse("{}: there is no file {}", place, shown.substr(0, longest_shown));
}

/// Without blanks, nor the quotes that Windows puts around a path that is copied.
std::string_view entry_of_line(std::string_view line) {
  constexpr std::string_view blanks = " \t\x1a";
  line = line.substr(0, line.find_last_not_of(blanks) + 1);
  line.remove_prefix(std::min(line.find_first_not_of(blanks), line.size()));
  const bool is_quoted = line.size() > 1 && line.starts_with('"') && line.ends_with('"');
  return is_quoted ? line.substr(1, line.size() - 2) : line;
}

/// The members named in `unused` are most of a large list, and are not kept.
Json read_json(const fs::path& path, const std::set<std::string>& unused = {}) {
  const Input input(path, [](std::string_view) { return UINT64_MAX; }, {});
  std::string storage;
  const auto keeps = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    constexpr int deepest = 128;
    if (depth > deepest) refuse("the JSON is nested more than {} deep", deepest);
    return event != Json::parse_event_t::key || !unused.contains(parsed.get<std::string>());
  };
  const std::string_view text = decode_text(input.bytes(), storage);
  try {
    return Json::parse(text, keeps);
  } catch (const Json::parse_error& error) {
    if (error.byte > text.size()) refuse("truncated: the JSON ends early; copy it again");
    refuse("line {}: the JSON is malformed; correct it",
           std::ranges::count(text.substr(0, error.byte - 1), '\n') + 1);
  } catch (const Json::out_of_range&) {
    refuse("the JSON has a number that is too large; correct it");
  }
}

/// Null if `object` is none, or lacks it.
const Json& member_of(const Json& object, const char* name) {
  static const Json absent;
  const auto found = object.find(name);
  return found == object.end() ? absent : *found;
}

/// A string or a whole number. Empty if it is neither.
std::string text_of_json(const Json& value) {
  if (value.is_number_integer()) return value.dump();
  return value.is_string() ? value.get<std::string>() : "";
}

/// Beside its points, an item may have overviews and previews.
const Json& data_asset_of(const Json& item) {
  const Json& assets = member_of(item, "assets");
  for (const Json& asset : assets) {
    const Json& roles = member_of(asset, "roles");
    if (std::find(roles.begin(), roles.end(), "data") != roles.end()) return asset;
  }
  return assets.size() == 1 ? assets.front() : member_of(assets, "data");
}

std::string system_of_entwine(const Json& srs) {
  if (std::string wkt = text_of_json(member_of(srs, "wkt")); !wkt.empty()) return wkt;
  const std::string code = text_of_json(member_of(srs, "horizontal"));
  const std::string vertical_code = text_of_json(member_of(srs, "vertical"));
  if (code.empty()) return {};
  return fmt::format("{}:{}{}{}", text_of_json(member_of(srs, "authority")), code,
                     vertical_code.empty() ? "" : "+", vertical_code);
}

/// The nodes that have points, by name. A count of -1 stands for another page of the hierarchy.
std::set<std::string> nodes_of_hierarchy(const fs::path& folder) {
  std::set<std::string> nodes, pages = {"0-0-0-0"};
  std::vector<std::string> to_read(pages.begin(), pages.end());
  while (!to_read.empty()) {
    const fs::path path = folder / (to_read.back() + ".json");
    to_read.pop_back();
    naming_file(path, [&] {
      const Json page = read_json(path);
      for (const auto& [node, count] : page.items()) {
        if (!count.is_number() || node.empty() ||
            node.find_first_not_of("0123456789-") != node.npos)
          refuse("{} is not a node with a count of points", excerpt(node));
        if (count > 0) nodes.insert(node);
        if (count < 0 && pages.insert(node).second) to_read.push_back(node);
      }
    });
  }
  return nodes;
}

template <class Read>
TileList listing(const fs::path& list, const Read& read) {
  return naming_file(input_name(list), [&] {
    TileList tiles;
    read(tiles);
    if (tiles.paths.empty()) refuse("it lists no files");
    return tiles;
  });
}

}  // namespace

TileList read_path_list(const fs::path& list) {
  return listing(list, [&](TileList& tiles) {
    const Input input(list, Input::never_binary, {});
    const fs::path folder = folder_of_list(list);
    std::string storage;
    std::string_view text = decode_text(input.bytes(), storage);
    for (std::size_t number = 1; !text.empty(); ++number) {
      const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
      text.remove_prefix(line.size());
      text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
      const std::string entry(entry_of_line(line));
      if (entry.empty() || (entry.starts_with('#') && !path_exists(folder / entry))) continue;
      tiles.paths.push_back(listed_path(folder, entry, fmt::format("line {}", number)));
    }
  });
}

TileList read_virtual_cloud(const fs::path& vpc) {
  return listing(vpc, [&](TileList& tiles) {
    const Json collection = read_json(vpc, {"geometry", "properties", "bbox", "links"});
    const Json& items = member_of(collection, "features");
    if (!items.is_array()) refuse("it has no \"features\", and so is no virtual point cloud");
    const fs::path folder = folder_of_list(vpc);
    for (const Json& item : items) {
      const std::string place = fmt::format("feature {}", tiles.paths.size());
      const std::string href = text_of_json(member_of(data_asset_of(item), "href"));
      if (href.empty()) refuse("{}: it has no asset of data with an \"href\"", place);
      tiles.paths.push_back(listed_path(folder, href, place));
    }
  });
}

TileList read_entwine_tiles(const fs::path& ept_json) {
  return listing(ept_json, [&](TileList& tiles) {
    const Json dataset = read_json(ept_json, {"schema"});
    const std::string type = text_of_json(member_of(dataset, "dataType"));
    if (type != "laszip")
      refuse("its \"dataType\" is {}, and only 'laszip' can be read", excerpt(type));
    const fs::path folder = ept_json.parent_path();
    for (const std::string& node : nodes_of_hierarchy(folder / "ept-hierarchy"))
      tiles.paths.push_back(listed_path(folder / "ept-data", node + ".laz", "node " + node));
    tiles.system = system_of_entwine(member_of(dataset, "srs"));
  });
}

}  // namespace naw::io
