/// \file
/// Tables of numbers: read as people save them, written in one plain form.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "wavemap/errors.hpp"

namespace wavemap {

/// Columns of numbers by name.
using Columns = std::map<std::string, std::vector<double>>;

/// Reads the columns called `names` from a table of at most 256 MiB.
///
/// Commas, semicolons, tabs, bars or spaces may part the fields. Numbers may have a decimal comma
/// or the exponent of Fortran or Mathematica, and rows may have names. \ref formats says which line
/// is the header; without one, the table must have just these columns, in this order.
/// `warn`, if it is given, hears when they are taken so.
/// \throws InputError that names the line, where the file is broken or could be read in two ways.
Columns read_columns(const std::filesystem::path& path, const std::vector<std::string>& names,
                     const Warn& warn = {});

/// `text` as one field of a CSV file. Text that a spreadsheet would run as a formula gets an
/// apostrophe in front.
std::string csv_field(std::string_view text);

/// One line of a CSV file, with its newline.
std::string csv_line(const std::vector<std::string>& fields);

/// The fields of one line, parted by `separator`, without their quotes and outer spaces. A space
/// as the separator stands for any run of white space.
std::vector<std::string> split_fields(std::string_view line, char separator = ',');

}  // namespace wavemap
