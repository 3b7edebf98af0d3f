#include "io/report_output.hpp"

#include <fmt/format.h>

#include <limits>

#include "io/names.hpp"

namespace pathwarp {
namespace {

const char* ground_of(Completeness completeness) {
    switch (completeness) {
        case Completeness::proved: return "as the certified roots reach a bound on their number";
        case Completeness::counted: return "as the roots match an exact count modulo a random prime";
        case Completeness::numerical: break;
    }
    return "as it rests on the paths' verdicts alone; --verify counts the roots";
}

}  // namespace

Json new_document() { return {{"schema", 1}}; }

std::string dump(const Json& document) { return document.dump(-1, ' ', false, Json::error_handler_t::replace); }

void add_report(Json& document, const Report& report) {
    const PathCounts& paths = report.paths;
    document["backend"] = name_of(report.backend);
    if (paths.tracked > 0) document["start_system"] = name_of(report.start_system);
    document["seed"] = report.seed;
    document["paths"] = {{"tracked", paths.tracked},
                         {"rescued", paths.rescued},
                         {"diverged", paths.diverged},
                         {"non_isolated", paths.non_isolated},
                         {"failed", paths.failed}};
    if (report.resumed_paths > 0) document["resumed_paths"] = report.resumed_paths;
    document["complete"] = report.complete();
    document["completeness"] = name_of(report.completeness);
    document["doubts"] = report.doubts;
    document["fallbacks"] = report.fallbacks;
}

std::string describe(const Report& report, std::string_view curve_advice) {
    const PathCounts& paths = report.paths;
    std::string text;
    if (paths.tracked > 0) {
        text = fmt::format("{} on {} ({} start, seed {}): {} diverged, {} rescued, {} failed\n",
                           counted(paths.tracked, "path"), name_of(report.backend), name_of(report.start_system),
                           report.seed, paths.diverged, paths.rescued, paths.failed);
    }
    if (report.resumed_paths > 0)
        text += fmt::format("The checkpoint held {}.\n", counted(report.resumed_paths, "path"));
    if (paths.non_isolated > 0) {
        text += "There is a curve or surface of solutions";
        text += paths.tracked > 0 ? fmt::format(", on which {} ended.", counted(paths.non_isolated, "path")) : ".";
        (text += curve_advice) += '\n';
    }
    if (paths.tracked > 0 && report.complete())
        text += fmt::format("Completeness: {}, {}.\n", name_of(report.completeness), ground_of(report.completeness));
    for (const std::string& doubt : report.doubts) text += fmt::format("INCOMPLETE: {}\n", doubt);
    return text;
}

std::string with_digits(double value, int digits) {
    return digits > std::numeric_limits<double>::digits10 ? fmt::format("{}", value)
                                                          : fmt::format("{:.{}g}", value, digits);
}

std::string counted(std::uint64_t count, const std::string& noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace pathwarp
