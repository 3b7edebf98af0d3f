#include "start/mixed_cells.hpp"

#include "pathwarp/errors.hpp"
#include "runtime/context.hpp"
#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

/// Twice the area of the convex hull: the sum over the directed edges that have no point to their right.
long doubled_area(Support points) {
    std::sort(points.begin(), points.end());
    long sum = 0;
    for (int half = 0; half < 2; ++half, std::reverse(points.begin(), points.end())) {
        Support chain;
        for (const Monomial& c : points) {
            for (; chain.size() > 1; chain.pop_back()) {
                const Monomial& a = chain[chain.size() - 2];
                const Monomial& b = chain.back();
                if ((b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])) break;
            }
            chain.push_back(c);
        }
        for (std::size_t k = 1; k < chain.size(); ++k)
            sum += chain[k - 1][0] * chain[k][1] - chain[k - 1][1] * chain[k][0];
    }
    return sum;
}

std::vector<Support> random_supports(int size, int most_exponent) {
    std::vector<Support> supports(size);
    for (Support& support : supports) {
        std::set<Monomial> points;
        for (int k = pick(1, 7); k > 0; --k) {
            Monomial point(size);
            for (int& exponent : point) exponent = pick(0, most_exponent);
            points.insert(point);
        }
        support.assign(points.begin(), points.end());
    }
    return supports;
}

mpz_class mixed_volume(const std::vector<Support>& supports) {
    Random random(pick(0, 1'000'000));
    return subdivide(supports, random)->mixed_volume();
}

TEST_CASE("in the plane the mixed volume is area(P + Q) - area(P) - area(Q)") {
    int positive = 0;
    check_property(200, [&] {
        const std::vector<Support> supports = random_supports(2, 6);
        Support sum;
        for (const Monomial& p : supports[0]) {
            for (const Monomial& q : supports[1]) sum.push_back({p[0] + q[0], p[1] + q[1]});
        }
        const mpz_class volume = mixed_volume(supports);
        positive += volume > 0 ? 1 : 0;
        RC_ASSERT(2 * volume == doubled_area(sum) - doubled_area(supports[0]) - doubled_area(supports[1]));
    });
    CHECK(positive >= 100);
}

TEST_CASE("the mixed volume depends neither on the lifting nor on the order of the supports") {
    int positive = 0;
    check_property(50, [&] {
        const std::vector<Support> supports = random_supports(pick(3, 5), 2);
        const mpz_class volume = mixed_volume(supports);
        positive += volume > 0 ? 1 : 0;
        RC_ASSERT(volume == mixed_volume({supports.rbegin(), supports.rend()}));
    });
    CHECK(positive >= 15);  // A support of one point gives the volume 0, on which any two searches agree.
}

TEST_CASE("the cells come in the same order for any number of threads") {
    constexpr int kSize = 7;
    std::vector<Support> cyclic(kSize);
    for (int i = 0; i < kSize; ++i) {
        for (int first = 0; first < (i + 1 < kSize ? kSize : 1); ++first) {
            Monomial& monomial = cyclic[i].emplace_back(kSize);
            for (int k = 0; k <= i; ++k) monomial[(first + k) % kSize] = 1;
        }
    }
    cyclic.back().emplace_back(kSize);
    const auto normals = [&](int threads) {
        Random random(1);
        const Subdivision subdivision =
            Context({.threads = threads}).threads().execute([&] { return *subdivide(cyclic, random); });
        CHECK(subdivision.mixed_volume() == 924);
        std::vector<std::vector<double>> all;
        all.reserve(subdivision.cells.size());
        for (const MixedCell& cell : subdivision.cells) all.push_back(cell.normal);
        return all;
    };
    CHECK(normals(1) == normals(0));
}

TEST_CASE("a mixed volume of high degrees is exact or refused") {
    const auto volume_of_powers = [](int size) {
        std::vector<Support> supports(size, Support(2, Monomial(size)));
        for (int i = 0; i < size; ++i) supports[i][1][i] = 999;
        Random random(1);
        return subdivide(supports, random)->mixed_volume();
    };
    CHECK(volume_of_powers(3) == 999 * 999 * 999);
    check_contains(message_of<InputError>([&] { volume_of_powers(7); }), "below 2^53");
}

TEST_CASE("the search for cells keeps to its budget") {
    Random random(1);
    const std::vector<Support> supports{{{0, 0}, {2, 1}, {1, 3}}, {{0, 0}, {1, 2}, {3, 0}}};
    CHECK(!subdivide(supports, random, [](double operations) { return operations > 10; }));
    CHECK(subdivide(supports, random, [](double operations) { return operations > 1e6; }));
}

}  // namespace
}  // namespace pathwarp::testing
