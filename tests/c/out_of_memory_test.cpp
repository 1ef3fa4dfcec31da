// Memory runs out at each allocation in turn, and stays out while the error is reported.
#include <cstdlib>
#include <new>

#include <naw/naw.h>

#include "check.h"

namespace {

long allocations_left = -1;

naw_status triangulate() {
  const double xy[] = {0, 0, 2, 0, 2, 2, 0, 2, 1, 1};
  naw_engine* engine = nullptr;
  naw_call* call = nullptr;
  naw_triangulation* mesh = nullptr;
  naw_status status = naw_engine_create(1, 0, &engine);
  if (status == NAW_OK) status = naw_call_create(&call);
  if (status == NAW_OK) status = naw_delaunay(engine, call, xy, NAW_DOUBLE, 5, 0, &mesh);
  CHECK((status == NAW_OK) == (mesh != nullptr));
  naw_triangulation_destroy(mesh);
  naw_call_destroy(call);
  naw_engine_destroy(engine);
  return status;
}

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t bytes) {
  if (allocations_left == 0) throw std::bad_alloc();
  --allocations_left;
  return std::malloc(bytes);
}
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t) noexcept { std::free(block); }

int main() {
  for (long allowed = 0;; ++allowed) {
    allocations_left = allowed;
    const naw_status status = triangulate();
    allocations_left = -1;
    CHECK(status == NAW_OUT_OF_MEMORY || (status == NAW_OK && allowed > 3));
    if (status == NAW_OK) return 0;
  }
}
