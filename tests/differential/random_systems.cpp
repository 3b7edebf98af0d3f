#include "tests/differential/random_systems.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace pathwarp::testing {
namespace {

int between(int low, int high, Random& random) { return low + static_cast<int>(random.uniform() * (high - low + 1)); }

/// Replaces each mark by a number of its own, from left to right: # by a small whole one, ~ by a decimal of three
/// digits near 1, @ by one of sixteen, ? by three digits from 1e-7 to 1e7, and $ by a complex decimal.
std::string filled(const std::string& pattern, Random& random) {
    const auto decimal = [&](int digits, double spread) {
        const double sign = random.uniform() < 0.5 ? -1 : 1;
        const double mantissa = 0.3 + 2 * random.uniform();
        return fmt::format("({:.{}e})", sign * mantissa * std::pow(10, spread * (2 * random.uniform() - 1)),
                           digits - 1);
    };
    std::string text;
    for (const char mark : pattern) {
        switch (mark) {
            case '#': text += fmt::format("({})", std::array{-3, -2, -1, 1, 2, 3}.at(between(0, 5, random))); break;
            case '~': text += decimal(3, 0); break;
            case '@': text += decimal(16, 0); break;
            case '?': text += decimal(3, 7); break;
            case '$':
                text += fmt::format("({}+i*", decimal(6, 1));
                text += fmt::format("{})", decimal(6, 1));
                break;
            default: text += mark;
        }
    }
    return text;
}

std::string tiny(Random& random) { return fmt::format("1e-{}", between(5, 28, random)); }

std::string sparse_with_wide_scales(Random& random) {
    const auto term = [&] {
        const int x = between(0, 2, random);
        return fmt::format("?*x^{}*{}", x, x == 2 ? "1" : between(0, 1, random) == 0 ? "y" : "z");
    };
    std::string pattern;
    for (const char* leading : {"x*y^2", "y*z", "z^2*x"}) {
        pattern += fmt::format("?*{} + ~", leading);
        for (int k = 0; k < 3; ++k) pattern += fmt::format(" + {}", term());
        pattern += '\n';
    }
    return filled(pattern, random);
}

std::string nearly_common_conic(Random& random) {
    const std::string conic = filled("(#*x^2 + #*x*y + #*y + #)", random);
    const std::string small = tiny(random);
    return filled(fmt::format("{0}*(#*x + #*y + #) + {1}*(x + #)\n{0}*(#*x - #*y^2) + {1}*(#*y + #*x*y)", conic, small),
                  random);
}

/// The amplitudes of two Duffing oscillators that are coupled through the square of the second.
std::string coupled_resonators(Random& random) {
    const std::string first = filled("(~ + ~*(x^2 + y^2) + ~*(u^2 + v^2))", random);
    const std::string second = filled("(~ + ~*(u^2 + v^2))", random);
    const std::string loss = filled("(1e-3*~)", random);
    const std::string link = filled("(0.1*~)", random);
    return filled(fmt::format("{0}*x + {2}*y + {3}*(u^2 - v^2)\n{0}*y - {2}*x + 2*{3}*u*v\n"
                              "{1}*u + {2}*v + {3}*(x*u + y*v) + 1e-4*~\n{1}*v - {2}*u + {3}*(y*u - x*v)",
                              first, second, loss, link),
                  random);
}

/// Where the enzyme is absent, any amounts of the others are steady.
std::string reactions_with_a_boundary(Random& random) {
    return filled("z*(?*x - ?*y*z + ?) + ?*x*z^2\n?*x*y - ?*y^2 + ?*z + ?*y\nz*(?*y - ?*x*z + ?*x^2) + (x - y)*z",
                  random);
}

/// Three spheres, each in a rotated frame. Rounding makes the quadratic parts differ.
std::string rounded_spheres(Random& random) {
    const int digits = between(7, 16, random);
    std::string pattern;
    for (int k = 0; k < 3; ++k) {
        const double angle = 6 * random.uniform();
        pattern += fmt::format(
            "({0:.{2}f}*x + ({1:.{2}f})*y)^2 + ({1:.{2}f}*x - ({0:.{2}f})*y)^2 + z^2 + @*x + @*y + @*z + @\n",
            std::cos(angle), std::sin(angle), digits);
    }
    return filled(pattern, random);
}

std::string split_multiple_root(Random& random) {
    const std::string x = filled("(x + ~*y - ~)", random);
    const std::string y = filled("(y - ~)", random);
    const std::string small = between(0, 1, random) == 0 ? "0" : tiny(random);
    return filled(fmt::format("{0}^2*(x + #) + #*{1}^3 + {2}\n{0}*{1} + #*{1}^2*(y + #) + #*{0}^3", x, y, small),
                  random);
}

/// A double root and a cluster together, so that the sum of the multiplicities alone does not tell them apart.
std::string tangent_with_long_decimals(Random& random) {
    const std::string line = filled("(@*x + @*y + @)", random);
    const std::string other = filled("(x + @*y + @)", random);
    const std::string curve = filled("(y^2 + @*x*y + @*x + @)", random);
    return filled(fmt::format("{2}\n{0}^2*({1}^2 - {3}) + {2}*(x + #)", line, other, curve, tiny(random)), random);
}

/// The twisted cubic, beside points of which one is very near it.
std::string points_beside_a_curve(Random& random) {
    const std::string first = "(y - x^2)";
    const std::string second = "(z - x*y)";
    const std::string gap = tiny(random);
    return filled(
        fmt::format("{0}*(x - 1) + #*{1}*(z - 1)\n{0}*(y - 1 - {2}) + {1}*(x - 1)*#\n{1}*(z - 1) + {0}*(x - 1)*(y + #)",
                    first, second, gap),
        random);
}

/// The line x = y = 0 has an embedded point, which is no isolated root.
std::string embedded_point(Random& random) {
    return filled("x*(z - 1) + y^2*(#*x + #)\ny*(z - 1)^2 + x^2*(#*y + #*z)\nx*y*(#*z + #) + x^3 + #*y^2*(z - 1)",
                  random);
}

std::string complex_and_deficient(Random& random) {
    const std::string form = filled("(x + $*y + $*z)", random);
    return filled(
        fmt::format("{0}*($*x + $*y) + $*z + $\n{0}^2 + $*x + $*y\n{0}*z + {1}*$*x*y + $*y + $", form, tiny(random)),
        random);
}

/// Four equations in three unknowns share two roots, or nearly do.
std::string overdetermined(Random& random) {
    const std::string pair = filled("(x^2 + ~)", random);
    const std::string first = filled("(y - ~*x + ?)", random);
    const std::string second = filled("(z + ~*x*y)", random);
    std::string pattern = between(0, 2, random) == 0 ? tiny(random) + " + " : "";
    for (int k = 0; k < 4; ++k)
        pattern += fmt::format("{}*(~ + ~*z) + {}*(~*x + ~) + {}*(~*y + ~)\n", pair, first, second);
    return filled(pattern, random);
}

/// Too few equations, which may contradict each other.
std::string underdetermined(Random& random) {
    const std::string surface = filled("(x*y + ~*z^2 + ~*x)", random);
    return filled(
        fmt::format("{0}\n{0}*(x + #) + {1}*{2}", surface, tiny(random), between(0, 1, random) == 0 ? "1" : "z"),
        random);
}

/// Each unknown is about the square of the last, in a frame that scaling cannot undo.
std::string tower_of_squares(Random& random) {
    return filled(
        "(x - 1) - 10*~*(y - 1)^2\n(y - 1) - 10*~*(z - 1)^2 + 1e-6*~*(x - 1)\n(z - 1) - 10*~*(u - 1)^2\nu*(1e-3*~*u + "
        "1) - ~",
        random);
}

}  // namespace

const std::vector<SystemFamily>& system_families() {
    static const std::vector<SystemFamily> kAll{{"sparse with wide scales", sparse_with_wide_scales},
                                                {"nearly common conic", nearly_common_conic},
                                                {"coupled resonators", coupled_resonators},
                                                {"reactions with a boundary", reactions_with_a_boundary},
                                                {"rounded spheres", rounded_spheres},
                                                {"split multiple root", split_multiple_root},
                                                {"tangent with long decimals", tangent_with_long_decimals},
                                                {"points beside a curve", points_beside_a_curve},
                                                {"embedded point", embedded_point},
                                                {"complex and deficient", complex_and_deficient},
                                                {"overdetermined", overdetermined},
                                                {"underdetermined", underdetermined},
                                                {"tower of squares", tower_of_squares}};
    return kAll;
}

}  // namespace pathwarp::testing
