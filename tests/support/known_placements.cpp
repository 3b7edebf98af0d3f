#include "tests/support/known_placements.hpp"

#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {

const std::vector<KnownPlacement>& known_placements() {
    // clang-format off
    static const std::vector<KnownPlacement> kKnown{
        {{"x*(1-x)", {0, 1}, 3, "s"}, 0.0005880112905022506, 1, {0.235088935933, 0.5, 0.764911064067}},
        {{"x^2-x^4", {-1, 1}, 3, "s"}, 0.003307821462963715, 2, {-0.761868879388, -0.431068389985, 0.62627846137}},
        {{"x^2-x^4", {-1, 1}, 1, "s"}, 0.05714285714285715, 1, {0.0}},
        {{"x^2-x^4", {-1, 1}, 5, "s"}, 0.0011657570177956926, 2,
         {-0.763606980476, -0.436437796767, 0.349089380926, 0.599160838549, 0.821348270313}},
        {{"1", {0, 7}, 7, "s"}, 0.29166666666666646, 1, {0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5}},
        {{"2+x", {0, 1}, 10, "s"}, 0.0010369051905234714, 1,
         {0.053775560649, 0.159480952812, 0.263488857164, 0.365927373278, 0.466908187607, 0.566529447976,
          0.664878013319, 0.762031238253, 0.858058405802, 0.953021890184}},
        {{"3+x+2*x^2", {0, 1}, 8, "s"}, 0.0026738467958492057, 1,
         {0.0694092312634, 0.205619429411, 0.338494981255, 0.467603371538, 0.592756894262, 0.713945644131,
          0.831275240479, 0.944918462319}},
        {{"x^2-x^4", {-1, 1}, 3, "s^2"}, 0.0002343449287255349, 1, {-0.653627847665, 0.0, 0.653627847665}},
        {{"1+x", {0, 2}, 4, "1+s+s^2/4"}, 2.0406376981506673, 1,
         {0.308926198444, 0.842339846875, 1.32897863378, 1.78411561515}},
        {{"(x-52000)*(87000-x)", {52000, 87000}, 4, "s"}, 1.8011781356014778e+19, 1,
         {58700.6466617, 66039.4236259, 72960.5763741, 80299.3533383}},
        {{"x*(0.000002-x)", {0, 0.000002}, 4, "s"}, 1.0974037072980987e-32, 1,
         {3.82894094952e-07, 8.02252778622e-07, 1.19774722138e-06, 1.61710590505e-06}},
        {{"(1-x^2)*(4*x^2-1)^2+1/100", {-1, 1}, 4, "s"}, 0.005436816028001592, 1,
         {-0.818786640581, -0.153588350867, 0.153588350867, 0.818786640581}},
    };
    // clang-format on
    return kKnown;
}

void check_matches(const Coverage& coverage, const KnownPlacement& known) {
    CHECK(coverage.report.complete());
    CHECK(std::abs(coverage.cost / known.cost - 1) < 1e-12);
    const double scale = std::abs(known.problem.interval[1]);
    CHECK(std::any_of(
        coverage.minimizers.begin(), coverage.minimizers.end(),
        [&](const std::vector<double>& positions) { return distance(positions, known.positions) < 1e-11 * scale; }));
}

CoverageProblem random_problem(int most_vehicles) {
    const std::array<const char*, 4> costs{"s", "s", "s^2", "2 + s + s^2/3"};
    const char* cost = costs.at(pick(0, 3));
    std::string density = "1";
    for (int zeros = pick(0, 2); zeros > 0; --zeros) density += fmt::format("*(x - {}/10)^2", pick(-9, 9));
    density = fmt::format("({} + {}/100)", density, pick(0, 1) * pick(1, 9));
    if (pick(0, 1) == 1) density += "*(1 + x)";
    if (pick(0, 2) == 1) density += "*(1 - x)";
    const int vehicles = pick(1, std::string_view(cost) == "s" ? most_vehicles : most_vehicles - 1);
    return {.density = density, .interval = {-1, 1}, .vehicles = vehicles, .cost = cost};
}

}  // namespace pathwarp::testing
