// S-HullPro, through MathGL's C interface. The library is loaded at run time, because its
// development package brings in several GUI toolkits.
#include <memory>
#include <stdexcept>

#include <dlfcn.h>

#include "peers.hpp"

namespace naw::bench {
namespace {

constexpr const char* library_name = "libmgl.so.8";

/// MathGL's opaque array, HMDT.
struct Data;
using OwnedData = std::unique_ptr<Data, void (*)(Data*)>;

struct MathGL {
  Data* (*create)(long nx, long ny, long nz);
  void (*destroy)(Data*);
  double* (*values)(Data*);
  long (*columns)(const Data*);
  long (*rows)(const Data*);
  Data* (*triangulation)(const Data* x, const Data* y);
};

template <class Function>
bool bind(void* library, const char* name, Function*& function) {
  function = reinterpret_cast<Function*>(dlsym(library, name));
  return function != nullptr;
}

bool load(MathGL& mgl) {
  void* library = dlopen(library_name, RTLD_NOW | RTLD_LOCAL);
  return library != nullptr && bind(library, "mgl_create_data_size", mgl.create) &&
         bind(library, "mgl_delete_data", mgl.destroy) &&
         bind(library, "mgl_data_data", mgl.values) &&
         bind(library, "mgl_data_get_nx", mgl.columns) &&
         bind(library, "mgl_data_get_ny", mgl.rows) &&
         bind(library, "mgl_triangulation_2d", mgl.triangulation);
}

Output triangulate(const MathGL& mgl, const PointSet& points) {
  const std::size_t size = points.size();
  const OwnedData x(mgl.create(static_cast<long>(size), 1, 1), mgl.destroy);
  const OwnedData y(mgl.create(static_cast<long>(size), 1, 1), mgl.destroy);
  double* xs = mgl.values(x.get());
  double* ys = mgl.values(y.get());
  for (std::size_t row = 0; row < size; ++row) {
    xs[row] = points.x(row);
    ys[row] = points.y(row);
  }
  const OwnedData result(mgl.triangulation(x.get(), y.get()), mgl.destroy);
  if (!result || mgl.columns(result.get()) != 3) throw std::runtime_error("it gave no result");

  std::vector<Triangle> triangles(static_cast<std::size_t>(mgl.rows(result.get())));
  const double* index = mgl.values(result.get());
  for (Triangle& triangle : triangles) {
    for (std::uint32_t& corner : triangle) {
      corner = static_cast<std::uint32_t>(static_cast<std::int64_t>(*index++));
    }
  }
  return triangles;
}

}  // namespace

Contender shull_delaunay() {
  static MathGL mgl{};  // Like the library, it stays until the process ends.
  if (!load(mgl)) return {"shull", "S-HullPro", "absent: install libmgl8"};
  return {"shull", "S-HullPro", std::string("mgl_triangulation_2d in MathGL's ") + library_name,
          stateless([](const PointSet& points) { return triangulate(mgl, points); })};
}

}  // namespace naw::bench
