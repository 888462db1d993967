#include "tools/common/input/foreign_formats.hpp"

#include <array>

#include "tools/common/input_error.hpp"
#include "tools/common/text.hpp"

namespace support {
namespace {

using namespace std::string_view_literals;

struct ForeignFormat {
  std::string_view signature, name, remedy;
  std::string_view suffix{};  ///< Where several formats share a signature.
};

constexpr std::string_view by_ogr = "convert it with ogr2ogr -t_srs EPSG:4326 points.geojson FILE";
constexpr std::string_view by_saving = "save the sheet as CSV, or run libreoffice --convert-to csv FILE";
constexpr std::string_view by_script =
    "write it as text with numpy.savetxt, or a matrix with scipy.io.mmwrite";
constexpr std::string_view zip = "PK\x03\x04";

constexpr auto binary_formats = std::to_array<ForeignFormat>({
    {zip, "an Excel workbook", by_saving, ".xlsx"},
    {zip, "an Excel workbook", by_saving, ".xlsm"},
    {zip, "an OpenDocument workbook", by_saving, ".ods"},
    {zip, "a KMZ file", by_ogr, ".kmz"},
    {zip, "a NumPy archive", by_script, ".npz"},
    {zip, "a zip archive or a workbook", "unpack an archive with unzip, and save a sheet as CSV"},
    {"\xD0\xCF\x11\xE0", "an Excel workbook", by_saving},
    {"\0\0\x27\x0A\0\0"sv, "a shapefile", by_ogr},
    {"\x03", "a dBase table, as beside a shapefile", by_ogr, ".dbf"},
    {"SQLite format 3\0"sv, "a GeoPackage or an SQLite database", by_ogr},
    {"PAR1\x15", "a Parquet file", "convert it with pandas.read_parquet(FILE).to_csv(...)"},
    {"\x89HDF", "an HDF5 file", by_script},
    {"MATLAB 5.0", "a MATLAB file", by_script},
    {"MATLAB 7.3", "a MATLAB file", by_script},
    {"\x93NUMPY", "a NumPy array", by_script},
    {"\x1F\x8B", "gzip-compressed twice", "unpack it with gunzip"},
    {"BZh91AY", "bzip2-compressed", "unpack it with bunzip2"},
    {"\xFD\x37zXZ", "xz-compressed", "unpack it with unxz"},
    {"\x28\xB5\x2F\xFD", "zstd-compressed", "unpack it with unzstd"},
    {"7z\xBC\xAF", "a 7z archive", "unpack it with 7z x"},
    {"%PDF-", "a PDF document", "export its table as CSV"},
});

constexpr auto markup_formats = std::to_array<ForeignFormat>({
    {"<kml", "a KML file", by_ogr},
    {"<gpx", "a GPX file", "convert it with ogr2ogr points.geojson FILE waypoints (or track_points)"},
    {"<osm", "an OpenStreetMap file", "convert it with ogr2ogr points.geojson FILE points"},
    {"<workbook", "an XML workbook", by_saving},
    {"<html", "a web page", "download the data file itself, or save the page's table as CSV"},
    {"<!doctype html", "a web page", "download the data file itself, or save the page's table as CSV"},
    {"<?xml", "an XML file", "export it as CSV; ogr2ogr converts geographic formats to GeoJSON"},
});

[[noreturn]] void refuse_format(const std::string& file, const ForeignFormat& format) {
  throw InputError(file,
                   "is " + std::string(format.name) + ", which is not read: " + std::string(format.remedy));
}

}  // namespace

void refuse_binary_format(const std::string& file, std::string_view start) {
  for (const ForeignFormat& format : binary_formats) {
    if (start.starts_with(format.signature) && lower_case(file).ends_with(format.suffix))
      refuse_format(file, format);
  }
  constexpr std::size_t tar_mark = 257;
  if (start.size() > tar_mark && start.substr(tar_mark - 1).starts_with("\0ustar"sv))
    refuse_format(file, {"", "a tar archive", "unpack it with tar xf"});
}

void refuse_markup(const std::string& file, std::string_view start) {
  const std::size_t first = start.find_first_not_of(" \t\r\n\xEF\xBB\xBF");
  if (first == std::string_view::npos || start[first] != '<') return;
  const std::string text = lower_case(start.substr(0, 512));
  for (const ForeignFormat& format : markup_formats) {
    if (text.find(format.signature) != std::string::npos) refuse_format(file, format);
  }
}

}  // namespace support
