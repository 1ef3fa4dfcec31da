#include <naw/naw.hpp>

int main() {
  const double xy[] = {0, 0, 2, 0, 2, 2, 0, 2, 1, 1};
  const naw::Points2 points(xy, 5);
  const naw::Triangulation mesh = naw::Engine({.threads = 2}).delaunay(points);
  return mesh.triangles().size() == 4 && naw::verify(points, mesh) ? 0 : 1;
}
