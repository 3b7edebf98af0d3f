// What is done for each path before and after it is tracked, from one source for the CPU and for CUDA.
#pragma once

#include "kernels/point_key.hpp"
#include "kernels/proof/proof.hpp"

namespace pathwarp {

/// A digit of a path's number picks one of `radix` values of a coordinate, which begin at `first` in the table.
struct StartDigit {
    int radix;
    int first;
    /// The values belong to this many factors of the coordinate's equation.
    int factor_count;
};

/// Makes start points in one of three ways, as PathStarts describes them.
struct StartRule {
    /// Writes the start of the chunk's path at this place unless `point` is null, and gives its instance.
    PATHWARP_SHARED unsigned make(unsigned place, int size, Complex<double>* point) const {
        unsigned number = first_path + place;
        if (digits == nullptr) {
            const unsigned row = roots == 0 ? place : number % roots;
            for (int i = 0; i < size && point != nullptr; ++i) point[i] = table[1ULL * row * size + i];
            return roots == 0 ? instances[place] : number / roots;
        }
        unsigned subsystem = 0;
        for (unsigned i = 0, weight = 1; static_cast<int>(i) < size; weight *= digits[i++].factor_count) {
            const unsigned value = digits[i].first + number % digits[i].radix;
            number /= digits[i].radix;
            if (point != nullptr) point[i] = table[value];
            subsystem += weight * factors[value];
        }
        return subsystem;
    }

    PATHWARP_SHARED unsigned long long target(unsigned place, unsigned instance) const {
        return targets == nullptr ? instance : targets[place];
    }

    unsigned first_path;
    const Complex<double>* table;
    const StartDigit* digits;
    const int* factors;
    unsigned roots;
    const unsigned* instances;
    const unsigned long* targets;
};

/// Whether a point is real and ascending in [-1, 1], to within rounding and its `error`. Null units are ones.
PATHWARP_SHARED bool may_be_ascending(const Complex<double>* point, int size, const double* units = nullptr,
                                      double error = 0) {
    // The first term is far above a refined root's error.
    const double slack = 1e-9 + 2 * error;
    double previous = -1;
    for (int i = 0; i < size; ++i) {
        const double unit = units == nullptr ? 1 : units[i];
        const Complex<double> x{point[i].re * unit, point[i].im * unit};
        if (x.im > slack || x.im < -slack || x.re < previous - slack) return false;
        previous = x.re;
    }
    return previous <= 1 + slack;
}

/// Tells which roots nobody needs to look at again.
struct DroppingRule {
    /// Whether a root is proved, and is proved not to be ascending.
    PATHWARP_SHARED bool drops(const Proof& proof, const Complex<double>* point, int size) const {
        // Rougher fingerprints would too often match by chance, and far more often among all chunks than in one.
        const double widest_radius = has_whole_targets ? 1e-6 : 1e-10;
        double error = 0;
        for (int i = 0; i < size; ++i) {
            const Complex<double> x = point[i];
            error = larger(error, proof.radius * units[i] * (1 + larger(x.re, -x.re) + larger(x.im, -x.im)));
        }
        return proof.holds && proof.radius < widest_radius && !may_be_ascending(point, size, units, error);
    }

    const double* units;
    /// Whether no other chunk has paths of the same targets.
    bool has_whole_targets;
};

/// Two paths at one point have keys within the sum of their tolerances, so other roots are proved distinct.
struct PointPrint {
    PATHWARP_SHARED double low() const { return key - tolerance; }
    PATHWARP_SHARED double high() const { return key + tolerance; }

    double key;
    float second_key;
    float tolerance;
    unsigned path;
};

PATHWARP_SHARED PointPrint print_of(const Complex<double>* point, int size, unsigned long long salt, double tolerance,
                                    unsigned path) {
    return {point_key(point, size, salt, 0), static_cast<float>(point_key(point, size, salt, 1)),
            static_cast<float>(tolerance), path};
}

/// Both the point and the sum that makes its key are rounded.
PATHWARP_SHARED double tolerance_of_root(double radius, int size) {
    return size * (kKeySlope * radius + 0x1p-51 * (size + 8));
}

/// The prints' first keys must be known to match.
PATHWARP_SHARED bool do_second_keys_match(const PointPrint& earlier, const PointPrint& later) {
    const float gap = earlier.second_key - later.second_key;
    const float rounding = 0x1p-22F * (later.second_key < 0 ? -later.second_key : later.second_key);
    return (gap < 0 ? -gap : gap) <= earlier.tolerance + later.tolerance + rounding;
}

/// Compares one of the prints, which are in the order of low(), with the later ones. Both paths of a match are kept.
PATHWARP_SHARED void keep_matches(const PointPrint* prints, unsigned count, unsigned place, unsigned first_path,
                                  unsigned char* is_kept) {
    for (unsigned later = place + 1; later < count && prints[later].low() <= prints[place].high(); ++later) {
        if (!do_second_keys_match(prints[place], prints[later])) continue;
        is_kept[prints[place].path - first_path] = is_kept[prints[later].path - first_path] = 1;
    }
}

}  // namespace pathwarp
