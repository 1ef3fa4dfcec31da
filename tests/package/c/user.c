#include <string.h>

#include <naw/naw.h>

int main(void) {
  const double xy[] = {0, 0, 2, 0, 2, 2, 0, 2, 1, 1};
  naw_engine* engine = NULL;
  naw_triangulation* mesh = NULL;
  const uint32_t* corners = NULL;
  size_t count = 0;
  naw_engine_create(2, NAW_DEFAULT_RETAIN_LIMIT, &engine);
  naw_delaunay(engine, NULL, xy, NAW_DOUBLE, 5, 0, &mesh);
  naw_triangulation_triangles(mesh, &corners, &count);
  naw_triangulation_destroy(mesh);
  naw_engine_destroy(engine);
#ifdef PACKAGE_VERSION
  if (strcmp(naw_version(), PACKAGE_VERSION) != 0) return 1;
#endif
  return count == 4 ? 0 : 1;
}
