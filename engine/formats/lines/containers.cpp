// GeoPackages, file geodatabases, DXF, KML and zip files: which driver opens each, what it may take
// in memory, and which of its layers is meant.
#include <algorithm>
#include <set>

#include "formats/crs/wkt.hpp"
#include "formats/lines/features.hpp"
#include "formats/lines/gdal_files.hpp"
#include "formats/lines/gdal_layer.hpp"
#include "formats/sidecar.hpp"

namespace naw::io {
namespace {

namespace fs = std::filesystem;

/// libkml makes a tree of the whole document, of about so many bytes for each of the file's.
constexpr std::size_t bytes_per_kml_byte = 16;
/// GDAL holds a drawing's blocks, and any one entity may be most of the file.
constexpr std::size_t bytes_per_dxf_byte = 4;

/// One thing for GDAL to open. A zip file may hold several.
struct Dataset {
  enum class Driver { geopackage, geodatabase, dxf, kml, shapefile };

  Driver driver;
  std::string path;

  [[nodiscard]] std::vector<const char*> driver_names() const {
    if (driver == Driver::geopackage) return {"GPKG"};
    if (driver == Driver::geodatabase) return {"OpenFileGDB"};
    if (driver == Driver::dxf) return {"DXF"};
    if (driver == Driver::kml) return {"LIBKML", "KML"};
    return {"ESRI Shapefile"};
  }
};
using Driver = Dataset::Driver;

std::vector<Dataset> datasets_in_zip(const std::vector<std::string>& members) {
  if (members.empty()) refuse("the zip file is empty, damaged or truncated; copy it again");
  std::vector<Dataset> found;
  for (const std::string& in_zip : members) {
    const std::string extension = extension_of(in_zip);
    // macOS adds a hidden twin of each file.
    if (fs::path(in_zip).filename().native().starts_with('.') ||
        in_zip.find("}/__MACOSX/") != in_zip.npos)
      continue;
    if (extension == ".shp") found.push_back({Driver::shapefile, in_zip});
    if (extension == ".gpkg") found.push_back({Driver::geopackage, in_zip});
    if (extension == ".dxf") found.push_back({Driver::dxf, in_zip});
    if (extension == ".kml") found.push_back({Driver::kml, in_zip});
    if (extension == ".gdb") found.push_back({Driver::geodatabase, in_zip});
  }
  if (found.empty())
    refuse("the zip file holds no shapefile, GeoPackage, geodatabase, DXF or KML; unpack it");
  return found;
}

std::vector<Dataset> dataset_of(Container container, const std::string& path) {
  if (container == Container::geopackage) return {{Driver::geopackage, path}};
  if (container == Container::geodatabase) return {{Driver::geodatabase, path}};
  return {{container == Container::dxf ? Driver::dxf : Driver::kml, path}};
}

/// GDAL would take some names for those of its own file systems, which reach the network.
std::string local_path(const fs::path& file) {
  std::error_code error;
  std::string path = fs::canonical(file, error);
  const bool is_stored = fs::is_regular_file(path, error) || fs::is_directory(path, error);
  if (file == "-" || !is_stored || path.starts_with("/vsi"))
    refuse("this format can be read only from a file on disk");
  // GDAL knows some formats by the extension, which the target of a link may lack.
  const std::string named =
      fs::canonical(fs::absolute(file).parent_path(), error) / file.filename();
  return file.has_filename() && !named.starts_with("/vsi") ? named : path;
}

std::string quoted_names(const std::set<std::string>& names) {
  Fields few;
  for (const std::string& name : names) few.add(excerpt(name));
  return fmt::format("{}", fmt::join(few.names, ", "));
}

/// A drawing's labels, dimensions, leaders and sheets are not on the ground.
bool is_annotation(GdalLibrary::Handle entity) {
  const std::string kind(text_of_field(entity, "SubClasses"));
  const auto is = [&](std::string_view word) { return kind.find(word) != kind.npos; };
  if (is("Dimension") || is("Leader") || is("Text")) return true;
  if (text_of_field(entity, "PaperSpace") == "1") return true;
  // The text of a hatched area is the name of its pattern.
  return !text_of_field(entity, "Text").empty() && !is("Hatch");
}

/// Without a table's index, GDAL would guess where its rows are.
void require_indices(const std::string& geodatabase) {
  for (std::string path : paths_within(geodatabase)) {
    if (!path.ends_with(".gdbtable")) continue;
    path.back() = 'x';
    if (size_of_file(path) == 0)
      refuse("it lacks {}; copy it again", excerpt(fs::path(path).filename().native()));
  }
}

class ContainerReader {
 public:
  ContainerReader(std::string layer, FeatureCollector& features)
      : wanted_(std::move(layer)), features_(features) {}

  void read(Container container, const std::string& path) {
    // A drawing's symbols are blocks. Among points, each stands for the place where it is put.
    gdal().set_thread_option("DXF_INLINE_BLOCKS", features_.wants_points() ? "NO" : "YES");
    if (container == Container::zip) members_ = paths_within("/vsizip/{" + path + "}");
    const std::vector<Dataset> datasets =
        container == Container::zip ? datasets_in_zip(members_) : dataset_of(container, path);
    if (datasets.size() == 1 && datasets[0].driver == Driver::dxf) return read_drawing(datasets[0]);
    const auto is_kml = [](const Dataset& dataset) { return dataset.driver == Driver::kml; };
    // The layers of KML are only its folders.
    const bool takes_all = wanted_.empty() && std::ranges::all_of(datasets, is_kml);
    const std::vector<Choice> choices = choose(datasets);
    if (choices.size() > 1 && !takes_all) refuse_choice(choices);
    for (const Dataset& dataset : datasets) read_chosen(dataset, choices);
  }

 private:
  struct Choice {
    const Dataset* dataset;
    int index;
    std::string name;
  };

  /// The last one stays open, since most files hold only one.
  GdalLibrary::Handle open(const Dataset& dataset) {
    if (&dataset == open_dataset_) return handle_.get();
    handle_.reset();
    if (dataset.driver == Driver::kml)
      features_.check_room(size_of_file(dataset.path) * bytes_per_kml_byte);
    if (dataset.driver == Driver::dxf)
      features_.check_room(size_of_file(dataset.path) * bytes_per_dxf_byte);
    if (dataset.driver == Driver::geodatabase) require_indices(dataset.path);
    if (dataset.driver == Driver::shapefile) {
      const auto size_with = [&](const char* extension) {
        return size_of_file(fs::path(dataset.path).replace_extension(extension));
      };
      const std::size_t index_size = std::max(size_with(".shx"), size_with(".SHX"));
      if (index_size == 0) refuse("a shapefile in it has no .shx file; unpack it");
      // GDAL holds the index twice.
      features_.check_room(2 * index_size);
    }
    handle_ = session_.open(dataset.path, dataset.driver_names());
    open_dataset_ = &dataset;
    return handle_.get();
  }

  /// In a zip file, the layer's name may follow that of its folder.
  [[nodiscard]] bool is_wanted(const Dataset& dataset, const std::string& name) const {
    const std::string member = fs::path(dataset.path).replace_extension();
    return is_word(name, lower_case(wanted_)) ||
           (dataset.driver == Driver::shapefile &&
            (member.ends_with('/' + wanted_) || dataset.path.ends_with('/' + wanted_)));
  }

  /// The layers of the name that was given, or else those that may have what is wanted.
  std::vector<Choice> choose(const std::vector<Dataset>& datasets) {
    std::vector<Choice> choices, all;
    for (const Dataset& dataset : datasets) {
      GdalLibrary::Handle handle = open(dataset);
      for (int index = 0; index < gdal().get_layer_count(handle); ++index) {
        const GdalLayer layer(gdal().get_layer(handle, index));
        all.push_back({&dataset, index, layer.name()});
        if (wanted_.empty() ? layer.suits(features_) : is_wanted(dataset, layer.name()))
          choices.push_back(all.back());
      }
    }
    if (!choices.empty()) return choices;
    if (all.empty()) session_.require_no_failure();
    // The collector says what a lone layer has instead.
    if (wanted_.empty() && all.size() <= 1) return all;
    const std::string what = features_.wants_points() ? "of points" : "of lines or polygons";
    refuse("it has no layer {}; there are {}", wanted_.empty() ? what : excerpt(wanted_),
           names_of(all));
  }

  static std::string names_of(const std::vector<Choice>& choices) {
    std::set<std::string> names, members;
    for (const Choice& choice : choices) {
      const std::string& path = choice.dataset->path;
      names.insert(choice.name);
      members.insert(path.substr(path.rfind("}/") + 2));
    }
    return quoted_names(members.size() > names.size() ? members : names);
  }

  [[noreturn]] static void refuse_choice(const std::vector<Choice>& choices) {
    refuse("it has several layers; name one after a colon, as in FILE:LAYER, of {}",
           names_of(choices));
  }

  void read_chosen(const Dataset& dataset, const std::vector<Choice>& choices) {
    if (std::ranges::count(choices, &dataset, &Choice::dataset) == 0) return;
    // GDAL holds a whole feature, as bytes and as a geometry, before we see any of it.
    if (dataset.driver == Driver::shapefile && !features_.wants_points())
      features_.check_room(3 * size_of_file(dataset.path));
    const std::string prj = verify_members(dataset);
    for (const Choice& choice : choices) {
      if (choice.dataset != &dataset) continue;
      if (dataset.driver == Driver::geodatabase) {
        read_table(choice);
        continue;
      }
      const GdalLayer layer(gdal().get_layer(open(dataset), choice.index));
      if (dataset.driver == Driver::geopackage) features_.check_room(3 * largest_geometry(layer));
      if (dataset.driver == Driver::kml) {
        layer.read(session_, features_, count_,
                   [&](auto placemark) { return heed_mode(placemark); });
      } else {
        layer.read(session_, features_, count_);
      }
    }
    // GDAL looks for only two spellings of the extension.
    if (dataset.driver == Driver::shapefile && parse_wkt(prj)) features_.set_system({.wkt = prj});
  }

  /// Of a dataset in a zip file. Returns the text of any .prj file among them.
  std::string verify_members(const Dataset& dataset) {
    const std::string stem = fs::path(dataset.path).replace_extension().native() + '.';
    std::string prj;
    for (const std::string& member : members_) {
      if (!member.starts_with(stem) || extension_of(member) == ".gdb") continue;
      std::string start = verify_member(member, session_, features_);
      if (is_word(member.substr(stem.size()), "prj")) prj = std::move(start);
    }
    return prj;
  }

  /// A geodatabase's table says that it is damaged only when it is first used, so it is opened
  /// anew.
  void read_table(const Choice& choice) {
    open_dataset_ = nullptr;
    GdalLibrary::Handle handle = open(*choice.dataset);
    session_.forget_failure();
    const GdalLayer layer(gdal().get_layer(handle, choice.index));
    const long long promised = layer.feature_count();
    session_.require_no_failure();
    layer.read(session_, features_, count_);
    if (std::cmp_less(count_, promised))
      refuse_truncated(static_cast<std::uint64_t>(promised), "features", count_);
  }

  /// A placemark that is clamped to the ground, or relative to it, has no height of its own. Many
  /// programs write true heights and name no mode.
  bool heed_mode(GdalLibrary::Handle placemark) {
    const std::string_view mode = text_of_field(placemark, "altitudeMode");
    if (!mode.empty() && mode != "absolute") features_.set_height_unknown();
    return true;
  }

  /// In bytes. SQLite knows the length of a blob without reading it.
  std::size_t largest_geometry(const GdalLayer& layer) {
    const auto identifier = [](const std::string& name) {
      std::string quoted = "\"";
      for (const char letter : name) quoted.append(letter == '"' ? 2 : 1, letter);
      return quoted + '"';
    };
    const std::string query =
        fmt::format("SELECT max(length({})) FROM {}", identifier(layer.geometry_column()),
                    identifier(layer.name()));
    GdalLibrary::Handle result = gdal().execute_sql(handle_.get(), query.c_str(), nullptr, nullptr);
    if (result == nullptr) return 0;
    GdalOwner row(gdal().get_next_feature(result), gdal().destroy_feature);
    const double bytes = row ? gdal().get_number(row.get(), 0) : 0;
    row.reset();
    gdal().release_result(handle_.get(), result);
    return static_cast<std::size_t>(bytes);
  }

  /// To GDAL, a drawing is one layer, and its own layers are an attribute.
  void read_drawing(const Dataset& dataset) {
    std::set<std::string> names;
    bool is_found = wanted_.empty();
    const std::string wanted = lower_case(wanted_);
    const auto passes = [&](GdalLibrary::Handle feature) {
      if (!wanted.empty()) {
        const std::string_view name = text_of_field(feature, "Layer");
        if (!is_found) names.emplace(name);
        if (!is_word(name, wanted)) return false;
        is_found = true;
      }
      return !is_annotation(feature);
    };
    GdalLibrary::Handle handle = open(dataset);
    const std::string prj = verify_members(dataset);
    // Any layer before the entities has the definitions of the blocks.
    GdalLayer(gdal().get_layer(handle, gdal().get_layer_count(handle) - 1))
        .read(session_, features_, count_, passes);
    if (!is_found)
      refuse("it has no layer {}; there are {}", excerpt(wanted_), quoted_names(names));
    std::vector<std::string> warnings;
    if (parse_wkt(prj)) features_.set_system({.wkt = prj});
    if (auto system = system_beside(dataset.path, features_.call(), warnings))
      features_.set_system(std::move(*system));
    for (const std::string& cause : warnings) features_.warn(cause);
  }

  GdalSession session_;
  std::string wanted_;
  /// Empty unless it is a zip file.
  std::vector<std::string> members_;
  FeatureCollector& features_;
  const Dataset* open_dataset_ = nullptr;
  GdalOwner handle_{nullptr, nullptr};
  std::size_t count_ = 0;
};

}  // namespace

void read_container(Container container, const LayerPath& path, FeatureCollector& features) {
  const std::string file = local_path(path.file);
  ContainerReader(path.layer, features).read(container, file);
}

}  // namespace naw::io
