// The part of the output that describes the run.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "pathwarp/options.hpp"

namespace pathwarp {

using Json = nlohmann::ordered_json;

/// An object with only the `schema` field.
Json new_document();

/// Writes the document as one line, without a line end.
std::string dump(const Json& document);

void add_report(Json& document, const Report& report);

/// The advice follows the announcement of a curve.
std::string describe(const Report& report, std::string_view curve_advice = "");

/// Writes so many significant digits, or if a double has no more, the shortest decimal that reads back exactly.
std::string with_digits(double value, int digits);

/// Such as "1 path" and "2 paths".
std::string counted(std::uint64_t count, const std::string& noun);

}  // namespace pathwarp
