#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

const std::string kMixedSystem =
    "(x*y - z)*(x^2 - z^2); (x*y - z)*(y - x^2)^2*(x - 3); (x*y - z)*(y - x^2)^2*(z - 4)*y";

ShellResult solve_text(const std::string& text, const std::string& flags) {
    return shell(fmt::format("echo '{}' | pathwarp solve - {}", text, flags));
}

TEST_CASE("the command lists components, and otherwise names the flag") {
    const ShellResult listed = solve_text(kMixedSystem, "--components");
    CHECK(listed.status == 0);
    CHECK(listed.err.empty());
    check_contains(listed.out,
                   "3 irreducible components of dimension 1 or more, in the unknowns x y z\n"
                   "  1 of dimension 2, degree 2, multiplicity 1\n"
                   "  2 of dimension 1, degree 2, multiplicity 2\n");
    const ShellResult announced = solve_text(kMixedSystem, "");
    check_contains(announced.out, "--components describes it");
    check_contains(announced.err, "--components describes it");
    CHECK_FALSE(solve_text(kMixedSystem, "--json").json().contains("components"));
    CHECK(solve_text("x^2 = 2", "--components --json").json()["components"] == nlohmann::json::array());
    for (const char* other : {"--format bertini", "--root-counts", "--parameters table"})
        check_contains(solve_text("x*y", std::string("--components ") + other).err, "excludes");
}

TEST_CASE("the JSON has each component's witness set") {
    const nlohmann::json result = solve_text("x^2 + y^2 = 1; w = x*y", "--components --json").json();
    CHECK(result["variables"] == nlohmann::json{"x", "y", "w"});
    const nlohmann::json& curve = result["components"].at(0);
    CHECK(curve["degree"] == 4);
    CHECK(curve["confirmed"] == true);
    REQUIRE(curve["witness_points"].size() == 4);
    const auto number = [](const nlohmann::json& pair) { return std::complex<double>(pair[0], pair[1]); };
    for (const nlohmann::json& point : curve["witness_points"]) {
        std::complex<double> value = number(curve["slice"].at(0).at(3));
        for (int i = 0; i < 3; ++i) value += number(curve["slice"][0][i]) * number(point[i]);
        CHECK(std::abs(value) < 1e-13);
        CHECK(std::abs(number(point[0]) * number(point[1]) - number(point[2])) < 1e-13);
    }
}

TEST_CASE("a decomposition resumes from any part of its checkpoint") {
    const ScratchFolder folder;
    const std::string flags = "--components --json --no-count --checkpoint " + folder.path("saved");
    const nlohmann::json expected = solve_text(kMixedSystem, flags).json();
    REQUIRE(expected["components"].size() == 3);
    const std::string whole = folder.read("saved");
    for (const std::size_t cut : {0, 1, 2, 3}) {
        folder.write("saved", whole.substr(0, whole.size() - cut * whole.size() / 8));
        const nlohmann::json resumed = solve_text(kMixedSystem, flags).json();
        CHECK(resumed["components"] == expected["components"]);
        CHECK(resumed["resumed_paths"] >= (cut == 0 ? expected["paths"]["tracked"].get<int>() : 0));
    }
}

#ifdef PATHWARP_MPI_RUNNER
TEST_CASE("ranks give the same components") {
    const ScratchFolder folder;
    const std::string command = "pathwarp solve --components --json " + folder.write("system", kMixedSystem);
    CHECK(shell(with_ranks(2) + command).json()["components"] == shell(command).json()["components"]);
}
#endif

}  // namespace
}  // namespace pathwarp::testing
