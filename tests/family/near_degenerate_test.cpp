// Families whose regular roots lie too close together, or too far out, for doubles.
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

ShellResult run(const std::string& system, const std::string& table, const std::string& flags = "") {
    const ScratchFolder folder;
    return shell(fmt::format("pathwarp solve {} --parameters {} --json {}", folder.write("system", system),
                             folder.write("table", table), flags));
}

void check_certified_roots(const ShellResult& sweep, std::ptrdiff_t roots) {
    const nlohmann::json result = sweep.json();
    CHECK(result["complete"] == true);
    CHECK(result["generic_roots"] == roots);
    const auto is_certified = [](const nlohmann::json& root) { return root["certified"] == true; };
    for (const nlohmann::json& instance : result["instances"])
        CHECK(std::ranges::count_if(instance["solutions"], is_certified) == roots);
}

/// Each root of `first` has 2^quadrics regular roots. They lie beside a surface, and no equation has a factor.
std::string beside_a_surface(const std::string& first, int quadrics) {
    Random random(2);
    std::vector<std::string> terms{"1", "x"};
    for (int i = 0; i < quadrics; ++i) terms.push_back(fmt::format("y{}", i));
    std::vector<std::string> dense(quadrics);
    for (std::string& quadric : dense) {
        quadric = "b";
        for (std::size_t j = 0; j < terms.size(); ++j) {
            for (std::size_t k = 0; k <= j; ++k)
                quadric += fmt::format(" + ({})*{}*{}", std::floor(6 * random.uniform()) - 2.5, terms[j], terms[k]);
        }
    }
    std::string text =
        fmt::format("(x + y0 + 2*y1 - c)*({0}) + {2}; (x + y0 + 2*y1 - c)*({1}) - ({2});", first, dense[0], dense[1]);
    for (int i = 1; i < quadrics; ++i) text += dense[i] + ";";
    return text;
}

TEST_CASE("a size that builds up over several equations hides no root from a survey") {
    const std::string huge = beside_a_surface("(v*x - 1)*(x - a)", 8);
    for (const std::string size : {"0.1", "0.05", "0.01"})
        check_certified_roots(run(huge + "u = e^3; v = u^3", "a,b,c,e\n2,3,5," + size), 512);
    check_certified_roots(run(huge + "4*w = 1; u = w^4; v = u^5", "a,b,c\n2,3,5"), 512);

    const std::string blind = "--no-count --start-system monodromy";
    for (const auto& [first, size] : {std::pair("(x - a)*(x - a - v)", "0.125"), {"(x - v)*(x - a)", "20"}}) {
        check_certified_roots(
            run(beside_a_surface(first, 3) + "u = e^3; v = u^3", fmt::format("a,b,c,e\n2,3,5,{}", size), blind), 16);
    }
}

/// The harmonic balance of a ring of Duffing oscillators. Weak damping and coupling give it huge, ill-conditioned
/// roots.
std::string duffing_ring(int size, const std::string& damping, const std::string& coupling) {
    std::string text;
    for (int i = 0; i < size; ++i) {
        text += fmt::format(
            "(k{0} - w^2)*u{0} + {2}*w*v{0} + a*u{0}*(u{0}^2 + v{0}^2) + {3}*(u{0} - u{1}) = f{0};"
            "(k{0} - w^2)*v{0} - {2}*w*u{0} + a*v{0}*(u{0}^2 + v{0}^2) + {3}*(v{0} - v{1});",
            i, (i + 1) % size, damping, coupling);
    }
    return text;
}

TEST_CASE("constants that are written as numbers hide no root") {
    const std::string five = "k0,k1,k2,k3,k4,f0,f1,f2,f3,f4,w,a\n0.9,0.94,0.96,1.08,1.05,0.74,1.7,0.71,1.43,0.69,1.3,1";
    check_certified_roots(run(duffing_ring(5, "0.25", "0.25"), five), 423);
    check_certified_roots(run(duffing_ring(5, "0.5", "0.1"), five, "--no-count"), 423);
    check_certified_roots(run(duffing_ring(5, "9", "1"), five), 423);

    // The constants cancel the square, so a family in which they are free has twice as many roots.
    check_certified_roots(
        run("(0.6*x)^2 + (0.8*x)^2 - x^2 + x = a; y^2 = x + b", "a,b\n2,3", "--start-system monodromy"), 2);
}

TEST_CASE("roots that need more than doubles are saved with the constants free") {
    const ScratchFolder folder;
    const std::string table = "k0,k1,k2,k3,f0,f1,f2,f3,w,a\n0.9,0.94,0.96,1.08,0.74,1.7,0.71,1.43,1.3,1";
    const std::string flags = "--start-solutions " + folder.path("start");
    const ShellResult first = run(duffing_ring(4, "0.002", "0.002"), table, flags);
    check_certified_roots(first, 131);
    const ShellResult second = run(duffing_ring(4, "(1/500)", "2e-3"), table, flags + " --verify");
    CHECK(second.json()["paths"]["tracked"] == 131);
    CHECK(second.json()["instances"] == first.json()["instances"]);
    CHECK(second.json()["completeness"] == "counted");

    const ShellResult rewritten =
        run(duffing_ring(4, "(0.001*w + 0.002 - 0.001*w)", "(0.001*(w + 2) - 0.001*w)"), table, flags);
    CHECK(rewritten.status == 2);
    check_contains(rewritten.err, "with their constants in other places");
}

TEST_CASE("curves and the number of roots are those of the family, whatever it has when its constants are free") {
    const std::string table = "a,b\n2,3\n1.5,-0.7\n";
    const std::string rest = "; w*(w - 1); u^5 - x - 0.5*u = 2; v^3 - u = 1";
    const ShellResult with =
        run("w*(x - 0.25) + (1 - w)*(x^2 - a); w*(0.5*x - 0.125) + (1 - w)*(y^2 - b)" + rest, table);
    check_certified_roots(with, 60);
    CHECK(with.json()["instances"][0]["non_isolated"] == true);
    check_contains(with.err, "there is a curve or surface");

    const ShellResult without =
        run("w*((0.6*x)^2 + (0.8*x)^2 - x^2 - 1) + (1 - w)*(x^2 - a); (1 - w)*(y^2 - b)" + rest, table);
    check_certified_roots(without, 60);
    CHECK(without.json()["regular_only"] == false);
    CHECK(without.err.empty());

    check_certified_roots(run("(x - a)*(x - a - 1e-12); 0.1*y^4 + 0.2*y*(y^3 + x) - 0.3*y^4 + y^3 = b", table,
                              "--start-system monodromy"),
                          6);
}

TEST_CASE("a root keeps its digits however large the other rows or roots are") {
    const auto smallest_root = [](const ShellResult& sweep, int row) {
        double smallest = HUGE_VAL;
        const nlohmann::json result = sweep.json();
        for (const nlohmann::json& root : result["instances"][row]["solutions"])
            smallest =
                std::min(smallest, std::hypot(root["point"][0][0].get<double>(), root["point"][0][1].get<double>()));
        return smallest;
    };
    const ShellResult mixed = run("x - a", "a\n1e45\n1e45\n1e45\n1e45\n3\n1e-60\n0");
    CHECK(smallest_root(mixed, 4) == 3);
    CHECK(smallest_root(mixed, 5) == 1e-60);
    CHECK(smallest_root(mixed, 6) == 0);
    CHECK(smallest_root(run("1e-100*x^3 + x - a", "a\n0.5\n0.001\n3"), 1) == 0.001);
}

TEST_CASE("a coordinate keeps its digits if powers, chains or cancellation make it small from moderate values") {
    const auto last_coordinate = [](const std::string& system, const std::string& table) {
        const nlohmann::json result = run(system, table).json();
        return result["instances"].back()["solutions"].back()["point"].back()[0].get<double>();
    };
    CHECK(last_coordinate("x = a; y = x^20", "a\n1\n1\n0.01") == 1e-40);
    CHECK(last_coordinate("x = a; y = x^2; z = y^2; w = z^2; v = w^2", "a\n1\n1e-10") == 1e-160);
    CHECK(last_coordinate("x^2 = a; y = x - 1", "a\n2\n1." + std::string(120, '0') + "1") == 5e-122);
    CHECK(last_coordinate("x^2 = 2; y = b*c*(x - a)^2", "a,b,c\n1,1e7,1\n1,1e7,1\n1.414213562372,1e7,1e7") ==
          1.199131878079911e-10);
    // One zero that the equations show must not pass for two.
    CHECK(last_coordinate("x = a; u*x = b; y = x^20", "a,b\n1,1\n1,1\n0.01,0") == 1e-40);
    // Nor must a zero that one root has in every instance pass for another root's.
    CHECK(last_coordinate("x^2 = 1; y = (x + 1)*a^20/2", "a\n1\n1\n0.01") == 1e-40);
    // That holds too where the root with that zero has gone to infinity, or has gained another zero.
    CHECK(last_coordinate("(b*x + 1)*(x - 1) = 0; y = (b*x + 1)*a^20", "a,b\n1,1\n1,1\n0.01,0") == 1e-40);
    CHECK(last_coordinate("x^2 = 1; u = x + b; y = (x + 1)*a^20/2", "a,b\n1,2\n1,2\n0.01,1") == 1e-40);
    // A coordinate that is merely tiny in the generic instance is no zero.
    CHECK(last_coordinate("1000*x = a; y = 1 + x^10; z = y - 1", "a\n2\n1") == 1e-30);
    CHECK(last_coordinate("1000*x = a; y = 1 + x^90; z = y - 1", "a\n2\n1") == 1e-270);
    // These underflow in the family's scale, but not in the author's.
    CHECK(last_coordinate("x = a^3", "a\n1e30\n1e30\n1e-80") == 1e-240);
    CHECK(last_coordinate("x = a^3", "a\n1e30\n1e30\n1e-100") == 1e-300);
    CHECK(last_coordinate("x = a^2", "a\n1e10\n1e10\n1e-149") == 1e-298);
    CHECK(last_coordinate("x = a^3", "a\n1e-80\n1e-80\n1e30") == 1e90);
    CHECK(last_coordinate("x + y = a; x - y = b", "a,b\n1,2\n0.1,0.1") == 0);
}

TEST_CASE("close roots are told apart in a row that is unlike the others") {
    check_certified_roots(run(beside_a_surface("(x - a)*(x - a - v)", 3) + "u = e^3; v = u^4",
                              "a,b,c,e\n2,3,5,1.5\n2,3,5,0.125\n3,1,7,1.25\n", "--no-count --start-system monodromy"),
                          16);
}

TEST_CASE("regular roots in an orbit that doubles take for singular are found without a count") {
    for (const auto& [last, size] : {std::pair("(u - a)*(u - a - d)*(u - b)*(u + 1)", 1e-4),
                                     {"(u - a)*(u - a - d/10000)*(u - b)*(u + 1)", 1.0},
                                     {"((u - x)^2*(u - y) - d)*(u + 1)", 1e-9},
                                     {"(u - d)*(u - d - x)*(u - b)*(u + 1)", 1e6},
                                     {"(u - a)^4 - d^4*b", 4e-3}}) {
        // The first three equations have 64 roots.
        const std::string system = fmt::format("x^4 + y*z + a*y = 1; y^4 + x*z = b; z^4 + x*y = 3; {}", last);
        const std::string table = fmt::format("a,b,d\n1.5,2.25,{0}\n2,3,{0}\n-0.75,0.25,0.5\n", size);
        for (const std::string start : {"auto", "monodromy"})
            check_certified_roots(run(system, table, "--no-count --start-system " + start), 256);
    }
}

/// Nine quadrics in dense linear forms have 512 regular roots, and half of them are as large as 1 / small.
std::string with_large_roots(const std::string& small) {
    Random random(5);
    std::string text;
    for (int i = 0; i < 9; ++i) {
        std::string form = fmt::format("(9*x{}", i);
        for (int j = 0; j < 9; ++j) form += fmt::format(" + ({})*x{}", std::round(4 * random.uniform() - 2), j);
        form += ")";
        text += i == 0 ? fmt::format("({0} - c)*({1}*{0} - b);", form, small)
                       : fmt::format("{}^2 = c + {}*b + a;", form, i);
    }
    return text;
}

TEST_CASE("generic roots that a small coefficient or a power of a parameter makes huge are found, or doubted") {
    const std::string table = "a,b,c\n0.1,1.3,0.7\n0.1,0.9,1.1\n1,1.3,0.7\n";
    for (const auto& [small, flags] : {std::pair("1e-12", ""), {"a^12", ""}, {"a^12", "--no-count"}}) {
        check_certified_roots(run(with_large_roots(small), table, flags), 512);
    }
    const ShellResult blind = run(with_large_roots("1e-20"), table, "--no-count --start-system monodromy");
    CHECK(blind.status == 3);
    check_contains(blind.err, "only an exact count can rule out a very large root");
}

}  // namespace
}  // namespace pathwarp::testing
