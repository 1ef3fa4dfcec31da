#include "formats/lines/gdal.hpp"

#include <algorithm>
#include <array>

#include "formats/fault.hpp"

namespace naw::io {
namespace {

/// Nothing that a file refers to is fetched, and nothing is written beside it.
constexpr std::array<const char*, 2> offline_settings[] = {
    {"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"},
    {"LIBKML_EXTERNAL_STYLE", "NO"},
    {"LIBKML_RESOLVE_STYLE", "NO"},
    {"LIBKML_READ_GROUND_OVERLAY", "NO"},
    {"OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO"},
    {"OGR_SQLITE_LOAD_EXTENSIONS", ""},
    {"SHAPE_RESTORE_SHX", "NO"},
    {"GDAL_PAM_ENABLED", "NO"}};

/// Answers every request with a CPLHTTPResult whose first field, the status, says that it failed.
void* fetch_nothing(const char* /*url*/, GdalLibrary::Texts /*options*/, void* /*progress*/,
                    void* /*its data*/, void* /*writer*/, void* /*its data*/, void* /*ours*/) {
  constexpr std::size_t more_than_a_result = 256;
  auto* status = static_cast<int*>(gdal().calloc(1, more_than_a_result));
  if (status != nullptr) *status = 1;
  return status;
}

void keep_first_failure(int severity, int /*number*/, const char* message) noexcept {
  constexpr int failure_severity = 3;
  auto& failure = *static_cast<std::string*>(gdal().get_error_handler_data());
  if (severity < failure_severity || !failure.empty()) return;
  // It has room for this much already.
  failure = std::string_view(message).substr(0, failure.capacity());
  std::ranges::replace_if(failure, [](char c) { return c < ' ' || c > '~' || c == '`'; }, ' ');
}

char** usable_thread_options() {
  if (!gdal().file.is_usable())
    refuse("this format needs GDAL, which is not installed; Debian's package is gdal-bin");
  return gdal().get_thread_options();
}

}  // namespace

const GdalLibrary& gdal() {
  static const GdalLibrary library = [] {
    GdalLibrary loaded;
    if (loaded.file.is_usable()) loaded.all_register();
    return loaded;
  }();
  return library;
}

GdalSession::GdalSession() : options_before_(usable_thread_options()) {
  constexpr std::size_t longest_failure = 200;
  failure_.reserve(longest_failure);
  for (const auto& [name, value] : offline_settings) gdal().set_thread_option(name, value);
  gdal().push_error_handler(keep_first_failure, &failure_);
  gdal().push_fetcher(fetch_nothing, nullptr);
}

GdalSession::~GdalSession() {
  gdal().pop_fetcher();
  gdal().pop_error_handler();
  gdal().set_thread_options(options_before_);
  gdal().destroy_texts(options_before_);
}

GdalOwner GdalSession::open(const std::string& path, std::vector<const char*> drivers) {
  constexpr unsigned as_vectors = 0x04;
  drivers.push_back(nullptr);
  forget_failure();
  GdalOwner dataset(gdal().open(path.c_str(), as_vectors, drivers.data(), nullptr, nullptr),
                    gdal().close);
  if (dataset) return dataset;
  require_no_failure();
  refuse("GDAL's driver {} finds no layers in it; it may be damaged", drivers[0]);
}

void GdalSession::require_no_failure() const {
  if (!failure_.empty()) refuse("it is damaged or truncated; GDAL says: {}", failure_);
}

}  // namespace naw::io
