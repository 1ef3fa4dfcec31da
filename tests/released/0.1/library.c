/* A C99 program written against release 0.1. It uses every name in naw.h. Never edit it. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include <naw/naw.h>

static int failures = 0;

static void check(int holds, const char* what, int line) {
  if (holds) return;
  fprintf(stderr, "library.c:%d: %s\n", line, what);
  ++failures;
}

#define CHECK(condition) check((condition), #condition, __LINE__)
#define OK(call) CHECK((call) == NAW_OK)

static int close_to(double a, double b) { return a - b < 1e-9 && b - a < 1e-9; }

/* A pyramid on a square, its apex again, and a row that is not finite. */
static const double pyramid[7][3] = {{0, 0, 0},   {4, 0, 0},   {4, 4, 0},  {0, 4, 0},
                                     {2, 2, 1.5}, {2, 2, 1.5}, {NAN, 0, 0}};
static const float square[4][2] = {{0, 0}, {4, 0}, {4, 4}, {0, 4}};
static const uint32_t ascending[5] = {0, 1, 2, 3, 4};
static const uint32_t first_copies[7] = {0, 1, 2, 3, 4, 4, NAW_NONE};

static int same(const uint32_t* items, size_t count, const uint32_t* expected, size_t size) {
  return count == size && memcmp(items, expected, size * sizeof *items) == 0;
}

static void constants(void) {
  const naw_status statuses[] = {NAW_UNEXPECTED,       NAW_OK,
                                 NAW_INVALID_ARGUMENT, NAW_NON_FINITE,
                                 NAW_TOO_MANY_POINTS,  NAW_OUT_OF_MEMORY,
                                 NAW_BAD_FILE,         NAW_IO,
                                 NAW_CANCELLED,        NAW_DEADLINE_EXCEEDED,
                                 NAW_MEMORY_LIMIT};
  const naw_scalar scalars[] = {NAW_DOUBLE, NAW_FLOAT};
  const uint32_t none = NAW_NONE;
  const size_t no_row = NAW_NO_ROW;
  for (int i = 0; i < 11; ++i) CHECK(statuses[i] == i - 1);
  CHECK(scalars[0] == 1 && scalars[1] == 2);
  CHECK(none == UINT32_MAX && no_row == SIZE_MAX);
  CHECK(strchr(naw_version(), '.') != strrchr(naw_version(), '.'));
}

static void triangulation(const naw_engine* engine, naw_call* call) {
  naw_triangulation* mesh = NULL;
  const uint32_t* items = NULL;
  const uint32_t* across = NULL;
  size_t count = 0;
  int dimension = 0;
  OK(naw_delaunay(engine, call, pyramid, NAW_DOUBLE, 7, sizeof pyramid[0], &mesh));
  OK(naw_triangulation_triangles(mesh, &items, &count));
  CHECK(count == 4);
  OK(naw_triangulation_neighbors(mesh, &across, &count));
  CHECK(count == 4);
  for (size_t i = 0; i < 3 * count; ++i) {
    CHECK((items[i] == 4) == (across[i] == NAW_NONE));
    if (items[i] != 4) continue;
    const uint32_t* corners = items + (i - i % 3);
    CHECK(corners[(i + 2) % 3] == (corners[(i + 1) % 3] + 1) % 4);
  }
  OK(naw_triangulation_boundary(mesh, &items, &count));
  CHECK(same(items, count, ascending, 4));
  OK(naw_triangulation_representatives(mesh, &items, &count));
  CHECK(same(items, count, first_copies, 7));
  OK(naw_triangulation_dimension(mesh, &dimension));
  CHECK(dimension == 2);
  OK(naw_triangulation_vertex_count(mesh, &count));
  CHECK(count == 5);
  OK(naw_triangulation_skipped_count(mesh, &count));
  CHECK(count == 1);
  naw_triangulation_destroy(mesh);

  OK(naw_delaunay(engine, NULL, NULL, NAW_FLOAT, 0, 0, &mesh));
  OK(naw_triangulation_dimension(mesh, &dimension));
  CHECK(dimension == -1);
  naw_triangulation_destroy(mesh);
}

static void solid(const naw_engine* engine, naw_call* call) {
  naw_hull* hull = NULL;
  const uint32_t* items = NULL;
  const double* planes = NULL;
  size_t count = 0;
  int dimension = 0;
  double measure = 0;
  OK(naw_convex_hull_3d(engine, call, pyramid, NAW_DOUBLE, 7, 0, &hull));
  OK(naw_hull_triangles(hull, &items, &count));
  CHECK(count == 6);
  OK(naw_hull_planes(hull, &planes, &count));
  CHECK(count == 6);
  for (size_t i = 0; i < 3 * count; ++i) {
    const double* plane = planes + 4 * (i / 3);
    const double* p = pyramid[items[i]];
    CHECK(close_to(plane[0] * p[0] + plane[1] * p[1] + plane[2] * p[2], -plane[3]));
    CHECK(plane[0] * 2 + plane[1] * 2 + plane[2] + plane[3] < 0);
  }
  OK(naw_hull_neighbors(hull, &items, &count));
  CHECK(count == 6);
  for (size_t i = 0; i < 3 * count; ++i) CHECK(items[i] < 6 && items[i] != i / 3);
  OK(naw_hull_vertices(hull, &items, &count));
  CHECK(same(items, count, ascending, 5));
  OK(naw_hull_representatives(hull, &items, &count));
  CHECK(same(items, count, first_copies, 7));
  OK(naw_hull_dimension(hull, &dimension));
  CHECK(dimension == 3);
  OK(naw_hull_skipped_count(hull, &count));
  CHECK(count == 1);
  OK(naw_hull_area(hull, &measure));
  CHECK(close_to(measure, 36));
  OK(naw_hull_volume(hull, &measure));
  CHECK(close_to(measure, 8));
  naw_hull_destroy(hull);
}

static void polygon(const naw_engine* engine) {
  naw_hull* hull = NULL;
  const uint32_t* items = NULL;
  size_t count = 0;
  double perimeter = 0;
  OK(naw_convex_hull_2d(engine, NULL, square, NAW_FLOAT, 4, 0, &hull));
  OK(naw_hull_boundary(hull, &items, &count));
  CHECK(count == 4);
  for (size_t i = 0; i < count; ++i) CHECK(items[(i + 1) % count] == (items[i] + 1) % 4);
  OK(naw_hull_perimeter(hull, &perimeter));
  CHECK(close_to(perimeter, 16));
  naw_hull_destroy(hull);
}

static naw_status attempt(const naw_engine* engine, naw_call* call, size_t count, size_t stride) {
  naw_triangulation* mesh = NULL;
  const naw_status status = naw_delaunay(engine, call, pyramid, NAW_DOUBLE, count, stride, &mesh);
  const char* message = NULL;
  CHECK((mesh != NULL) == (status == NAW_OK));
  OK(naw_call_error_message(call, &message));
  CHECK((message[0] == '\0') == (status == NAW_OK));
  naw_triangulation_destroy(mesh);
  return status;
}

static void errors(const naw_engine* engine) {
  const size_t stride = sizeof pyramid[0];
  naw_call* call = NULL;
  size_t row = 0;
  CHECK(naw_call_create(NULL) == NAW_INVALID_ARGUMENT);
  OK(naw_call_create(&call));
  CHECK(attempt(engine, call, 7, stride) == NAW_NON_FINITE);
  OK(naw_call_error_row(call, &row));
  CHECK(row == 6);
  CHECK(attempt(engine, call, 5, 1) == NAW_INVALID_ARGUMENT);
  OK(naw_call_error_row(call, &row));
  CHECK(row == NAW_NO_ROW);
  OK(naw_call_set_memory_limit(call, 1));
  CHECK(attempt(engine, call, 5, stride) == NAW_MEMORY_LIMIT);
  OK(naw_call_set_memory_limit(call, SIZE_MAX));
  OK(naw_call_set_timeout(call, 0));
  CHECK(attempt(engine, call, 5, stride) == NAW_DEADLINE_EXCEEDED);
  OK(naw_call_set_timeout(call, INFINITY));
  OK(attempt(engine, call, 5, stride));
  OK(naw_call_cancel(call));
  CHECK(attempt(engine, call, 5, stride) == NAW_CANCELLED);
  naw_call_destroy(call);
}

int main(void) {
  naw_engine* engine = NULL;
  naw_call* call = NULL;
  constants();
  OK(naw_engine_create(0, NAW_DEFAULT_RETAIN_LIMIT, &engine));
  OK(naw_call_create(&call));
  OK(naw_call_set_skip_invalid(call, 1));
  triangulation(engine, call);
  solid(engine, call);
  polygon(engine);
  errors(engine);
  OK(naw_engine_release_memory(engine));
  naw_engine_destroy(engine);
  naw_call_destroy(call);

  naw_engine_destroy(NULL);
  naw_call_destroy(NULL);
  naw_triangulation_destroy(NULL);
  naw_hull_destroy(NULL);
  return failures != 0;
}
