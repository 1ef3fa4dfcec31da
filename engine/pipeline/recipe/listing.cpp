#include "pipeline/recipe/listing.hpp"

#include <algorithm>
#include <set>

#include "formats/lines/layer_path.hpp"
#include "formats/tile_lists.hpp"

namespace naw::io {
namespace {

namespace fs = std::filesystem;

/// Each word of `list` has a blank on both sides.
bool is_among_words(std::string_view list, const fs::path& word) {
  return list.find(' ' + lower_case(word.native()) + ' ') != list.npos;
}

bool is_lidar_tile(const fs::path& file) { return is_among_words(" .las .laz ", file.extension()); }

bool has_point_extension(const fs::path& file) {
  return is_among_words(" .las .laz .ply .pcd .npy .obj .off .stl .pts .ptx .xyz .csv .tsv .txt ",
                        file.extension());
}

/// These are never points, in any folder.
bool is_part_of_shapefile(const fs::path& file) {
  return is_among_words(" .prj .qpj .shx .dbf .cpg .qix .sbn .sbx ", file.extension());
}

/// What surveys are handed out with: indexes, metadata, footprints, previews, sums and notes.
/// `tile_names` are the folder's LAS and LAZ files, without their extensions.
bool is_sidecar(const fs::path& file, const std::set<fs::path>& tile_names = {}) {
  constexpr std::string_view extensions =
      " .lax .lasx .lasd .vpc .wkt .tfw .aux .xml .ovr .json .geojson .gpkg .kml .kmz .dxf .shp"
      " .qml .tif .tiff .png .jpg .jpeg .svg .pdf .htm .html .md .rst .doc .docx .log .md5 .sha1"
      " .sha256 .yml .yaml .ini .db .wdp .sh .bat .glb ";
  constexpr std::string_view notes =
      " readme license licence copying metadata manifest checksums md5sums sha256sums ";
  if (is_lidar_tile(file)) return false;
  return is_among_words(extensions, file.extension()) || is_part_of_shapefile(file) ||
         is_among_words(notes, file.stem()) || tile_names.contains(file.stem()) ||
         is_lidar_tile(file.stem());
}

void drop_sidecars(std::vector<fs::path>& files) {
  std::set<fs::path> tile_names;
  for (const fs::path& file : files) {
    if (is_lidar_tile(file)) tile_names.insert(file.stem());
  }
  std::erase_if(files, [&](const fs::path& file) { return is_sidecar(file, tile_names); });
}

bool is_entwine_dataset(const fs::path& folder) {
  std::error_code ignored;
  return fs::exists(folder / "ept.json", ignored) && fs::exists(folder / "ept-data", ignored);
}

/// What is directly in a folder, by name, apart from what is hidden.
struct FolderContent {
  std::vector<fs::path> files;
  std::vector<fs::path> folders;
  std::error_code error;

  explicit FolderContent(const fs::path& folder) {
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
      const fs::path& path = entry->path();
      if (path.filename().native().starts_with('.') || path.extension() == ".jsonl") continue;
      std::error_code ignored;
      // A broken link is listed, so that it is reported instead of passed over.
      if (entry->is_regular_file(ignored) || !entry->exists(ignored)) files.push_back(path);
      if (entry->is_directory(ignored)) folders.push_back(path);
    }
    std::ranges::sort(files);
    std::ranges::sort(folders);
  }

  void require_listed(const fs::path& folder) const {
    if (error) throw Fault{ErrorCode::io, "cannot list: " + error.message(), {}, error, folder};
  }
};

class Lister {
 public:
  Lister(const Recipe& recipe, bool is_batch) : recipe_(recipe), is_batch_(is_batch) {}

  Listing list() && {
    for (const fs::path& input : recipe_.inputs) {
      std::error_code ignored;
      if (!input.native().starts_with('@') || input == "@" || fs::exists(input, ignored)) {
        add(input);
        continue;
      }
      const fs::path& list = listing_.lists.emplace_back(input.native().substr(1));
      for (const fs::path& path : read_path_list(list).paths) add(path);
    }
    return std::move(listing_);
  }

 private:
  void add(const fs::path& path) {
    std::error_code ignored;
    if (path == "-" || !fs::is_directory(path, ignored) || is_geodatabase(path)) {
      if (extension_of(path) != ".vpc") return add_file(path);
      listing_.lists.push_back(path);
      for (const fs::path& tile : read_virtual_cloud(path).paths) add_file(tile);
    } else if (is_entwine_dataset(path)) {
      add_file(path / "ept.json");
    } else {
      add_folder(path);
    }
  }

  void add_file(const fs::path& path, const fs::path& branch = {}) {
    if (path.filename() != "ept.json") return listing_.files.push_back({path, branch});
    listing_.lists.push_back(path);
    const TileList nodes = read_entwine_tiles(path);
    for (const fs::path& node : nodes.paths) listing_.files.push_back({node, branch, nodes.system});
  }

  void add_folder(const fs::path& folder) {
    listing_.folders.push_back(folder);
    FolderContent content(folder);
    content.require_listed(folder);
    std::vector<fs::path>& files = content.files;
    std::erase_if(files, is_part_of_shapefile);
    // A batch may have tables under any name, which fail one by one if they are not.
    if (!is_batch_ || std::ranges::any_of(files, is_lidar_tile)) drop_sidecars(files);

    const std::vector<fs::path> below = point_files_below(folder, content);
    if (recipe_.recursive) {
      files.insert(files.end(), below.begin(), below.end());
      std::ranges::sort(files);
    } else if (!below.empty()) {
      const std::string name = unmarked(*below[0].lexically_relative(folder).begin());
      const std::string hint =
          fmt::format("its sub-folder {} holds point files, which only `recursive` reads", name);
      if (files.empty() && !is_batch_) naming_file(folder, [&] { refuse("{}", hint); });
      listing_.warnings.push_back({folder, hint});
    }
    if (files.empty() && !is_batch_)
      naming_file(folder, [] {
        refuse("there are no point files directly in this folder; a GIS layer must be named");
      });
    for (const fs::path& file : files)
      add_file(file, file.lexically_relative(folder).parent_path());
  }

  /// A delivery's sub-folders hold reports and models too. So only the usual extensions count, and
  /// if there are any tiles of lidar, only those. Without `recursive`, it takes just a short look.
  [[nodiscard]] std::vector<fs::path> point_files_below(const fs::path& top,
                                                        const FolderContent& top_content) const {
    constexpr std::size_t entries_of_a_look = 5000;
    std::error_code ignored;
    std::set<fs::path> seen = {fs::canonical(top, ignored)};
    if (is_batch_) seen.insert(fs::canonical(recipe_.output, ignored));
    std::vector<fs::path> folders = top_content.folders, found;
    for (std::size_t next = 0, entries = 0; next < folders.size(); ++next) {
      if (!recipe_.recursive && entries > entries_of_a_look) break;
      const fs::path folder = folders[next];
      if (!seen.insert(fs::canonical(folder, ignored)).second) continue;
      if (is_entwine_dataset(folder)) {
        found.push_back(folder / "ept.json");
        continue;
      }
      FolderContent content(folder);
      if (recipe_.recursive) content.require_listed(folder);
      entries += 1 + content.files.size() + content.folders.size();
      drop_sidecars(content.files);
      std::ranges::copy_if(content.files, std::back_inserter(found), has_point_extension);
      folders.insert(folders.end(), content.folders.begin(), content.folders.end());
    }
    const auto is_lidar = [](const fs::path& file) {
      return is_lidar_tile(file) || file.filename() == "ept.json";
    };
    if (std::ranges::any_of(top_content.files, is_lidar) || std::ranges::any_of(found, is_lidar))
      std::erase_if(found, std::not_fn(is_lidar));
    return found;
  }

  const Recipe& recipe_;
  bool is_batch_;
  Listing listing_;
};

}  // namespace

Listing list_cloud(const Recipe& recipe) {
  if (std::ranges::count(recipe.inputs, "-") + std::ranges::count(recipe.inputs, "@-") > 1)
    refuse_argument("standard input can be read only once");
  return Lister(recipe, false).list();
}

Listing list_batch(const Recipe& recipe) {
  if (std::ranges::count(recipe.inputs, "-") > 0)
    refuse_argument("a batch cannot read standard input; name files or folders");
  return Lister(recipe, true).list();
}

bool would_list_output(const Recipe& recipe, const Listing& listing) {
  const fs::path& output = recipe.output;
  if (output == "-" || is_sidecar(output)) return false;
  std::error_code ignored;
  const fs::path home = fs::canonical(output.parent_path() / ".", ignored);
  const auto is_lidar = [](const ListedFile& file) { return is_lidar_tile(file.path); };
  const bool is_found_below = recipe.recursive && has_point_extension(output) &&
                              std::ranges::none_of(listing.files, is_lidar);
  return std::ranges::any_of(listing.folders, [&](const fs::path& folder) {
    const fs::path way = home.lexically_relative(fs::canonical(folder, ignored));
    return way == "." || (is_found_below && !way.empty() && *way.begin() != "..");
  });
}

}  // namespace naw::io
