#include "io/start_solutions_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "algebra/checksum.hpp"
#include "algebra/limits.hpp"
#include "family/free_constants.hpp"
#include "jobs/records.hpp"

namespace pathwarp {
namespace {

constexpr std::string_view kStartMagic = "pathwarp start solutions\n";
constexpr std::uint32_t kStartVersion = 1;

/// The file has unknowns and parameters in the order of their names.
std::vector<int> by_name(const std::vector<std::string>& names) {
    std::vector<int> order(names.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](int k) -> const std::string& { return names[k]; });
    return order;
}

/// Depends on the names and on the expanded equations, but not on their order.
std::uint64_t identity_of(const PolynomialSystem& system) {
    ByteWriter out;
    out.put(static_cast<std::uint64_t>(system.variables.size()));
    std::vector<int> order;
    for (const std::vector<std::string>* names : {&system.variables, &system.parameters}) {
        const int first = static_cast<int>(order.size());
        for (const int k : by_name(*names)) {
            out.put_text((*names)[k]);
            order.push_back(first + k);
        }
    }
    std::vector<std::uint64_t> equations;
    for (const Formula& equation : system.equations) {
        Polynomial renamed;
        for (const auto& [monomial, coefficient] : equation.expanded.terms()) {
            Monomial exponents(order.size());
            for (std::size_t k = 0; k < order.size(); ++k) exponents[k] = exponent_of(monomial, order[k]);
            renamed.add_term(trimmed(std::move(exponents)), coefficient);
        }
        ByteWriter terms;
        write(terms, renamed);
        equations.push_back(checksum(terms.bytes));
    }
    std::ranges::sort(equations);
    for (const std::uint64_t equation : equations) out.put(equation);
    return checksum(out.bytes);
}

constexpr std::array kFlags{&GenericInstance::is_all_regular,     &GenericInstance::is_known_to_have_curve,
                            &GenericInstance::needs_fresh_solves, &GenericInstance::allows_fresh_solve,
                            &GenericInstance::is_solved_in_full,  &GenericInstance::prefers_fresh_solve};

/// The flags after those say that free constants follow the verdict, and that exact roots follow the rounded ones.
constexpr unsigned kHasFreeConstants = 1U << kFlags.size();
constexpr unsigned kHasExactRoots = 2 * kHasFreeConstants;

void require(bool holds) {
    if (!holds) throw Error("a value is out of range");
}

/// Gives the flags.
unsigned read_verdict(ByteReader& in, GenericInstance& generic) {
    const auto [start_system, completeness, flags] =
        std::array{in.next<std::uint8_t>(), in.next<std::uint8_t>(), in.next<std::uint8_t>()};
    generic.start_system = static_cast<StartSystem>(start_system);
    generic.completeness = static_cast<Completeness>(completeness);
    require(generic.start_system > StartSystem::automatic && generic.start_system <= StartSystem::monodromy &&
            generic.completeness <= Completeness::numerical);
    for (std::size_t bit = 0; bit < kFlags.size(); ++bit) generic.*kFlags.at(bit) = (flags >> bit & 1U) != 0;
    in.get(generic.root_count);
    return flags;
}

/// Gives nothing if the constants do not stand where they stood in the equations that were saved. Throws an Error for
/// what no writer has written.
std::optional<StartSolutions> read_body(ByteReader& in, const PolynomialSystem& given) {
    const auto next_complex = [&] {
        const auto [re, im] = std::array{in.next<double>(), in.next<double>()};
        require(std::isfinite(re) && std::isfinite(im));
        return std::complex(re, im);
    };
    StartSolutions start{given, {}, {}, std::vector<int>(given.size()), {}};
    GenericInstance& generic = start.generic;
    const unsigned flags = read_verdict(in, generic);
    if ((flags & kHasFreeConstants) != 0) {
        for (std::size_t left = in.next_length(); left > 0; --left) start.constants.push_back(read_gaussian(in));
        std::optional<PolynomialSystem> wider = with_free_constants(given, start.constants);
        if (!wider || in.next<std::uint64_t>() != identity_of(*wider)) return std::nullopt;
        start.system = std::move(*wider);
    }
    const PolynomialSystem& system = start.system;
    start.magnitudes.resize(system.parameters.size());
    generic.values.resize(system.parameters.size());
    for (const int k : by_name(system.parameters)) {
        in.get(start.magnitudes[k]);
        generic.values[k] = read_gaussian(in);
        require(std::isnormal(start.magnitudes[k]) && start.magnitudes[k] > 0 && !generic.values[k].is_zero());
    }
    const std::vector<int> unknowns = by_name(system.variables);
    for (const int i : unknowns) {
        in.get(start.exponents[i]);
        require(start.exponents[i] >= -limits::kScalingBits && start.exponents[i] <= limits::kScalingBits);
    }
    for (std::size_t left = in.next_length(); left > 0; --left) {
        Point& root = generic.roots.emplace_back(unknowns.size());
        for (const int i : unknowns) root[i] = next_complex();
    }
    for (std::size_t left = (flags & kHasExactRoots) != 0 ? in.next_length() : 0; left > 0; --left) {
        const auto place = in.next<std::uint64_t>();
        require(place < generic.roots.size());
        ExactPoint& root = generic.exact_roots[place] = ExactPoint(unknowns.size());
        for (const int i : unknowns) root[i] = read_gaussian(in);
        require(nearest_point(root) == generic.roots[place]);
    }
    require(in.is_empty() && generic.root_count >= std::ssize(generic.roots));
    return start;
}

}  // namespace

std::string encode_start_solutions(const StartSolutions& start, const PolynomialSystem& system) {
    const GenericInstance& generic = start.generic;
    ByteWriter out{std::string(kStartMagic)};
    unsigned flags =
        (start.constants.empty() ? 0 : kHasFreeConstants) | (generic.exact_roots.empty() ? 0 : kHasExactRoots);
    for (std::size_t bit = 0; bit < kFlags.size(); ++bit) flags |= generic.*kFlags.at(bit) ? 1U << bit : 0;
    out.put(kStartVersion, identity_of(system), static_cast<std::uint8_t>(generic.start_system),
            static_cast<std::uint8_t>(generic.completeness), static_cast<std::uint8_t>(flags), generic.root_count);
    if (!start.constants.empty()) {
        out.put(static_cast<std::uint64_t>(start.constants.size()));
        for (const Gaussian& constant : start.constants) write(out, constant);
        out.put(identity_of(start.system));
    }
    for (const int k : by_name(start.system.parameters)) write(out.put(start.magnitudes[k]), generic.values[k]);
    const std::vector<int> unknowns = by_name(system.variables);
    for (const int i : unknowns) out.put(start.exponents[i]);
    out.put(static_cast<std::uint64_t>(generic.roots.size()));
    for (const Point& root : generic.roots) {
        for (const int i : unknowns) out.put(root[i].real(), root[i].imag());
    }
    if (!generic.exact_roots.empty()) out.put(static_cast<std::uint64_t>(generic.exact_roots.size()));
    for (const auto& [place, root] : generic.exact_roots) {
        out.put(static_cast<std::uint64_t>(place));
        for (const int i : unknowns) write(out, root[i]);
    }
    return std::move(out.put(checksum(out.bytes)).bytes);
}

StartSolutions decode_start_solutions(std::string_view bytes, const PolynomialSystem& system,
                                      const std::string& title) {
    const auto refusal = [&](std::string_view fault) { return InputError(fmt::format("{} {}", title, fault)); };
    constexpr std::string_view kDamaged = "is damaged; delete it, and the start solutions will be found again";
    if (bytes.empty()) throw refusal("is empty; delete it, and the start solutions will be saved there");
    if (!kStartMagic.starts_with(bytes.substr(0, kStartMagic.size())))
        throw refusal("is not a file of start solutions");
    if (bytes.size() < kStartMagic.size() + sizeof kStartVersion + 2 * sizeof(std::uint64_t)) throw refusal(kDamaged);
    const std::string_view content = bytes.substr(0, bytes.size() - sizeof(std::uint64_t));
    if (ByteReader(bytes.substr(content.size())).next<std::uint64_t>() != checksum(content)) throw refusal(kDamaged);
    ByteReader in(content.substr(kStartMagic.size()));
    if (const auto version = in.next<std::uint32_t>(); version != kStartVersion)
        throw refusal(fmt::format("has version {} of its format, and this release reads only version {}", version,
                                  kStartVersion));
    if (in.next<std::uint64_t>() != identity_of(system))
        throw refusal("has the start solutions of another system: its equations, unknowns or parameters differ");
    try {
        if (std::optional<StartSolutions> start = read_body(in, system)) return std::move(*start);
    } catch (const Error&) {
        throw refusal(kDamaged);
    }
    throw refusal(
        "was saved for these equations with their constants in other places, as before multiplying out; write them as "
        "they were, or delete it");
}

}  // namespace pathwarp
