// LandXML 1.2 with one TIN surface. A point is northing, easting and height, and ids start at 1.
#include <algorithm>

#include "formats/crs/definition.hpp"
#include "formats/writers/mesh.hpp"
#include "formats/writers/xml.hpp"

namespace naw::io {
namespace {

struct LandUnit {
  double metres;
  bool is_metric;
  std::string_view linear_name;
  /// The schema has fewer names for the unit of heights, and only one for both feet.
  std::string_view elevation_name{};
};

constexpr LandUnit land_units[] = {
    {1, true, "meter", "meter"},     {0.001, true, "millimeter"},
    {0.01, true, "centimeter"},      {1000, true, "kilometer", "kilometer"},
    {0.3048, false, "foot", "feet"}, {1200.0 / 3937, false, "USSurveyFoot", "feet"},
    {0.0254, false, "inch"}};

/// Returns null if LandXML has no name for a unit of that size.
const LandUnit* land_unit_of(double metres) {
  const auto* found = std::ranges::find_if(
      land_units, [&](const LandUnit& unit) { return same_size(unit.metres, metres); });
  return found == std::end(land_units) ? nullptr : found;
}

/// Returns the name for the unit of z, which may be empty. Warns if it is not that of x and y.
std::string_view land_elevation_unit(Output& out, const LandUnit& linear, double z_unit) {
  if (z_unit == 0 || same_size(z_unit, linear.metres)) return linear.elevation_name;
  const LandUnit* unit = land_unit_of(z_unit);
  const std::string_view name = unit ? unit->elevation_name : "";
  // The two feet differ by a millimetre in 500 metres of height.
  if (!name.empty() && name == linear.elevation_name) return name;
  out.warn(
      fmt::format("heights are in units of {:.7g} m, but x and y in units of {:.7g} m; a "
                  "program that reads only LandXML's linear unit will misjudge the heights",
                  z_unit, linear.metres));
  return name;
}

/// A guess at an unknown unit could make a reader scale the surface, so none is written.
void put_land_units(Output& out, const SystemMeaning& system) {
  if (system.kind == SystemKind::geographic)
    return out.warn("x and y are angles, but readers of LandXML will take them for lengths");
  if (system.unit == 0) return;
  const LandUnit* unit = land_unit_of(system.unit);
  if (unit == nullptr) {
    return out.warn(
        fmt::format("LandXML has no name for a unit of {:.7g} m, so it is left out", system.unit));
  }
  // The schema requires these, though a surface has no use for them.
  constexpr std::string_view metric =
      R"(Metric areaUnit="squareMeter" volumeUnit="cubicMeter" temperatureUnit="celsius")"
      R"( pressureUnit="milliBars")";
  constexpr std::string_view imperial =
      R"(Imperial areaUnit="squareFoot" volumeUnit="cubicYard" temperatureUnit="fahrenheit")"
      R"( pressureUnit="inchHG")";
  const std::string_view elevation = land_elevation_unit(out, *unit, system.z_unit);
  out.print("<Units><{}{}{}/></Units>\n", unit->is_metric ? metric : imperial,
            xml_attribute("linearUnit", unit->linear_name),
            xml_attribute("elevationUnit", elevation));
}

/// Returns the name of a node, in which well-known text has doubled each quote.
std::string plain_name_of(const Wkt& node) {
  std::string name(node.name());
  for (auto at = name.find("\"\""); at != name.npos; at = name.find("\"\"", at + 1))
    name.erase(at, 1);
  return name;
}

void put_land_system(Output& out, const CoordinateSystem& record, const SystemMeaning& system) {
  if (!system.is_defined) {
    if (has_malformed_wkt(record))
      out.warn("the coordinate system's text is malformed, and is left out");
    return;
  }
  unsigned code = system.code;
  if (code == 0) code = definition_of(record).horizontal.horizontal().identify();
  // More programs read version 1 of well-known text, but it cannot spell every system.
  Wkt wkt = wkt1_of(record);
  if (!wkt) wkt = system.wkt;
  if (code == 0 && !wkt) {
    return out.warn(
        "the coordinate system has neither a known EPSG code nor well-known text, and is left out");
  }
  const Wkt& datum = vertical_part(wkt).find({"VERT_DATUM", "VDATUM"});
  out.print("<CoordinateSystem{}{}{}{}/>\n",
            xml_attribute("name", plain_name_of(horizontal_part(wkt))),
            xml_attribute("epsgCode", code != 0 ? std::to_string(code) : ""),
            xml_attribute("verticalDatum", plain_name_of(datum)),
            xml_attribute("ogcWktCode", wkt.text()));
}

void put_land_definition(Output& out, const MeshFeed& mesh) {
  out.append("<Definition surfType=\"TIN\">\n<Pnts>\n");
  std::uint64_t first_id = 1;
  mesh.vertices.runs([&](std::span<const Row> run) {
    out.each(run.size(), [&](Chunk& chunk, std::size_t v) {
      const auto& [east, north, height] = run[v];
      chunk.print("<P id=\"{}\">{} {} {}</P>\n", first_id + v, north, east, height);
    });
    first_id += run.size();
  });
  out.append("</Pnts>\n<Faces>\n");
  put_triangles(out, mesh, [](Chunk& chunk, const MeshPiece& piece, const Triangle& triangle) {
    chunk.append("<F>");
    chunk.join(triangle, "</F>\n", [&](std::uint32_t point) { return piece.numbering(point) + 1; });
  });
  out.append("</Faces>\n</Definition>\n");
}

}  // namespace

void write_landxml(Output& out, const MeshFeed& mesh) {
  // The schema requires a date and a time. They are fixed, so that every run gives the same bytes.
  out.append(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<LandXML xmlns=\"http://www.landxml.org/schema/LandXML-1.2\" version=\"1.2\""
      " date=\"1970-01-01\" time=\"00:00:00\">\n");
  if (mesh.coordinate_system != nullptr) {
    const SystemMeaning system = checked_meaning_of(*mesh.coordinate_system);
    put_land_units(out, system);
    put_land_system(out, *mesh.coordinate_system, system);
  }
  out.append("<Application name=\"naw\"/>\n<Surfaces>\n");
  out.print("<Surface{}>\n", xml_attribute("name", mesh.name.empty() ? "surface" : mesh.name));
  // A definition needs at least one face, but a surface may do without a definition.
  if (mesh.face_count > 0) put_land_definition(out, mesh);
  out.append("</Surface>\n</Surfaces>\n</LandXML>\n");
}

}  // namespace naw::io
