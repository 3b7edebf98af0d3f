#include "api/family_set_up.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "algebra/checksum.hpp"
#include "algebra/excluded_factors.hpp"
#include "family/solve_family.hpp"
#include "io/start_solutions_file.hpp"
#include "io/text_file.hpp"

namespace pathwarp {
namespace {

/// Gives every rank the leader's file, or nothing if that is still to be written.
std::optional<std::string> read_if_present(const std::string& path, const Platform& platform) {
    ByteWriter message;
    if (platform.is_leader()) {
        std::error_code ignored;
        const bool is_present = std::filesystem::exists(path, ignored);
        if (is_present && !std::filesystem::is_regular_file(path, ignored))
            throw InputError(fmt::format("{} is no regular file, so it cannot hold start solutions", path));
        if (is_present) {
            message.put_text(read_file(path, std::numeric_limits<std::size_t>::max()));
        } else {
            check_writable(path);
        }
    }
    const std::string bytes =
        platform.ranks == nullptr ? std::move(message.bytes) : platform.ranks->share(std::move(message.bytes));
    return bytes.empty() ? std::nullopt : std::optional(std::string(ByteReader(bytes).next_text()));
}

void require_square(const ParameterFamily& family, std::string_view subject) {
    if (family.scaled().is_square()) return;
    throw InputError(fmt::format("{} as many equations as unknowns, each with an unknown in it", subject));
}

JobContext stage_for(std::string_view file, const JobContext& context) {
    return context.stage(fmt::format("start solutions {:016x}", checksum(file)));
}

}  // namespace

Outcome<FamilySetUp> set_up_family(const PolynomialSystem& given, const std::vector<double>& magnitudes,
                                   const JobContext& context) {
    if (context.options().components)
        throw InputError("components are listed for a single system, and not for one with parameters");
    const PolynomialSystem system = without_excluded_factors(given);
    const std::string& path = context.options().start_solutions;
    if (path == "-") throw InputError("start solutions need a file, and cannot be on standard input");
    if (!path.empty()) context.leave_version_1_order();
    if (const std::optional<std::string> file =
            path.empty() ? std::nullopt : read_if_present(path, context.platform())) {
        std::optional<ParameterFamily> family =
            ParameterFamily::restore(decode_start_solutions(*file, system, path), context);
        if (!family)
            throw InputError(fmt::format("{} has points that are not distinct regular roots of this system", path));
        // The report announces a curve by a path that ended on it.
        Summary summary;
        const GenericInstance& generic = family->generic();
        if (generic.is_known_to_have_curve && !generic.needs_fresh_solves && system.constants.empty())
            summary.paths.non_isolated = 1;
        return {{std::move(*family), stage_for(*file, context)}, std::move(summary)};
    }
    auto [family, summary] = solve_family(system, magnitudes, GenericSearch::may_use_monodromy, context);
    if (context.options().start_system == StartSystem::monodromy) require_square(family, "monodromy needs");
    if (!path.empty()) require_square(family, "start solutions need");
    if (path.empty() || family.was_cancelled() || family.generic().doubt)
        return {{std::move(family), context}, std::move(summary)};
    const std::string file = encode_start_solutions(family.start_solutions(), system);
    if (context.platform().is_leader()) write_file(path, file);
    return {{std::move(family), stage_for(file, context), /*has_saved=*/true}, std::move(summary)};
}

void withdraw_if_refuted(const FamilySetUp& set_up, const Summary& summary) {
    const JobContext& context = set_up.for_instances;
    if (!set_up.has_saved || !context.platform().is_leader() ||
        std::ranges::none_of(summary.doubts, &Doubt::is<Doubt::GenericRootsMissing>))
        return;
    std::error_code ignored;
    std::filesystem::remove(context.options().start_solutions, ignored);
}

void refuse_family_options(const Options& options, std::string_view job) {
    if (options.start_system == StartSystem::monodromy)
        throw InputError(fmt::format("monodromy needs a system with parameters, and cannot serve {}", job));
    if (!options.start_solutions.empty())
        throw InputError(fmt::format("start solutions need a system with parameters, and cannot serve {}", job));
}

}  // namespace pathwarp
