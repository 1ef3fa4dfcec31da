// What a record of a coordinate system means in full, according to PROJ. Everything here loads it.
#pragma once

#include <string>

#include "formats/crs/proj.hpp"
#include "formats/crs/system.hpp"

namespace naw::io {

/// A part is empty if the record lacks it, or PROJ does not know it, or is absent.
struct SystemDefinition {
  /// With any shift towards WGS 84 that the record gives.
  ProjObject horizontal;
  ProjObject vertical;
};

SystemDefinition definition_of(const CoordinateSystem& record);

/// As meaning_of(), with what only the registry can tell: whether a code is that of a geographic
/// system, the units, and the code of heights that goes with their unit. A code is 0 if the
/// record's unit makes it another system. Without PROJ, the codes are taken at their word.
SystemMeaning checked_meaning_of(const CoordinateSystem& record);

/// The system in version 1 of well-known text, which is all that a .prj file may hold. Empty if it
/// cannot be spelt. A record that has such text does not load PROJ.
Wkt wkt1_of(const CoordinateSystem& record);

/// The record for a name such as "EPSG:26915", "EPSG:26915+5703", "ESRI:102003" or a URN, for
/// well-known text, or for a PROJ string. It defines nothing if the name is not known.
CoordinateSystem system_named(const std::string& name);

/// The same, for the option `crs`. Fails if the name is not known.
CoordinateSystem assigned_system(const std::string& name);

/// Longitude and latitude on WGS 84. This does not load PROJ.
CoordinateSystem wgs84_system();

}  // namespace naw::io
