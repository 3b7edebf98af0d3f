// Row k of the lattice is the k-th unit vector, followed by the two parts of trace k. A subset with a zero sum gives a
// short vector. Such a vector has no part along the last rows of a basis whose Gram-Schmidt norms are all greater than
// its length, so it is constant where the other rows have equal columns.
#include "witness/zero_sums.hpp"

#include <flint/flint.h>
#include <flint/fmpz.h>
#include <flint/fmpz_lll.h>
#include <flint/fmpz_mat.h>

#include <algorithm>
#include <cmath>

#include "algebra/flint_caches.hpp"

namespace pathwarp {
namespace {

/// This many bits are to spare for traces that are smaller than the largest.
constexpr int kSpareBits = 32;

class IntegerMatrix {
public:
    IntegerMatrix(slong rows, slong columns) { fmpz_mat_init(value_, rows, columns); }
    IntegerMatrix(const IntegerMatrix&) = delete;
    IntegerMatrix& operator=(const IntegerMatrix&) = delete;
    ~IntegerMatrix() { fmpz_mat_clear(value_); }

    fmpz_mat_struct* get() { return value_; }
    fmpz* operator()(slong row, slong column) { return fmpz_mat_entry(value_, row, column); }

private:
    fmpz_mat_t value_;
};

std::vector<Places> classes_by_reduction(std::span<const Trace> traces) {
    free_flint_caches_at_thread_exit();
    const slong count = std::ssize(traces);
    IntegerMatrix lattice(count, count + 2);
    mpz_class points = 0;
    for (slong k = 0; k < count; ++k) {
        fmpz_one(lattice(k, k));
        fmpz_set_mpz(lattice(k, count), traces[k].re.get_mpz_t());
        fmpz_set_mpz(lattice(k, count + 1), traces[k].im.get_mpz_t());
        points += traces[k].points;
    }
    IntegerMatrix squared_length(1, 1);
    fmpz_set_mpz(squared_length(0, 0), mpz_class(count + 2 * points * points).get_mpz_t());
    fmpz_lll_t settings;
    fmpz_lll_context_init_default(settings);
    const slong short_rows = fmpz_lll_with_removal(lattice.get(), nullptr, squared_length(0, 0), settings);

    std::vector<Places> classes;
    for (slong k = 0; k < count; ++k) {
        const auto has_same_column = [&](const Places& members) {
            slong row = 0;
            while (row < short_rows && fmpz_equal(lattice(row, k), lattice(row, members.front())) != 0) ++row;
            return row == short_rows;
        };
        const auto found = std::ranges::find_if(classes, has_same_column);
        (found == classes.end() ? classes.emplace_back() : *found).push_back(k);
    }
    return classes;
}

}  // namespace

Trace& Trace::operator+=(const Trace& other) {
    re += other.re;
    im += other.im;
    points += other.points;
    return *this;
}

/// Leading bits are enough unless some traces are far smaller than others, and take much less time.
std::vector<Places> inseparable_classes(std::span<const Trace> traces) {
    std::size_t length = 0;
    for (const Trace& trace : traces)
        length = std::max({length, mpz_sizeinbase(trace.re.get_mpz_t(), 2), mpz_sizeinbase(trace.im.get_mpz_t(), 2)});
    for (std::size_t kept = bits_for_zero_sums(traces.size()); kept < length; kept *= 2) {
        std::vector<Trace> leading;
        for (const Trace& trace : traces) {
            const std::size_t cut = length - kept;
            leading.push_back({trace.re >> cut, trace.im >> cut, 2 + (cut < 64 ? trace.points >> cut : 0)});
        }
        std::vector<Places> classes = classes_by_reduction(leading);
        if (std::ranges::all_of(classes, [&](const Places& places) { return sum_of(traces, places).may_be_zero(); }))
            return classes;
    }
    return classes_by_reduction(traces);
}

Trace sum_of(std::span<const Trace> traces, const Places& places) {
    Trace sum;
    for (const std::size_t place : places) sum += traces[place];
    return sum;
}

/// Two parts of b bits give the other rows a norm near 2^(2 b / n). That must exceed 2 n by what a reduced basis loses
/// from its first row to its last.
int bits_for_zero_sums(std::size_t traces) {
    const auto count = static_cast<double>(traces);
    return static_cast<int>(count / 2 * (std::log2(2 * count + 1) + 2 + count / 24)) + kSpareBits;
}

}  // namespace pathwarp
