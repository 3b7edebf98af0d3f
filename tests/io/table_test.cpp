#include "io/table.hpp"

#include "pathwarp/errors.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

Point numbers_of(const std::string& text, std::size_t least_columns = 2) {
    const Table table(text, "table", least_columns);
    Point all;
    for (const ExactPoint& row : table.numbers(table.numeric_columns())) {
        for (const Gaussian& value : row) all.push_back(nearest_complex(value));
    }
    return all;
}

TEST_CASE("a table is read as spreadsheets save it") {
    for (const char* text :
         {"a,b\n1.5,-2\n1000.25,0.004\n", "1.5 -2\n  1000.25\t4e-3", "a;b\r\n1,5;-2\r\n1.000,25;0,004\r\n",
          "\xEF\xBB\xBF\"a\",\"b\"\n\"1,5\",\"-2\"\n\"1000,25\",\"0,004\"\n", "a\tb\n1.5\t−2\n1,000.25\t0.4%\n",
          "Survey of 2024, north\n\nplace (km),weight\n1.5, -2\n,\n\"1,000.25\", 0.004\n\n",
          "sep=|\na|b\n3/2|-2\n1 000.25|+.004\n",
          "# note\nname,a,b,,\nNew York,1.5,-2,,\n\"Rome, \"\"old\"\"\",1000.25,4E-3,,\n", "1,5 -2\n1000,25 0,004\n",
          ";;\n;a;b\n;1,5;-2\n;1000,25;0,004\n"}) {
        INFO(std::string(text));
        CHECK(numbers_of(text) == Point{1.5, -2, 1000.25, 0.004});
    }
    CHECK(Table("Title\na, b\n1,2\n", "table", 1).header() == std::vector<std::string>{"a", "b"});
    for (const char* text : {"# a,b\n# 0,0\n1,2\n# a note\n", "a,b\n[m],-\n1,2\n"}) {
        CHECK(Table(text, "table", 1).header() == std::vector<std::string>{"a", "b"});
        CHECK(numbers_of(text) == Point{1, 2});
    }
    CHECK(numbers_of("a\n1,5\n2,25\n", 1) == Point{1.5, 2.25});
    CHECK(numbers_of("a;b\n1,250;2\n") == Point{1.25, 2});
    CHECK(numbers_of("a,b\n1+2i,(3-1e-1j)\n-2.5i,4 - i\n") == Point{{1, 2}, {3, -0.1}, {0, -2.5}, {4, -1}});
}

TEST_CASE("a table that is faulty or ambiguous is refused with the cause") {
    const auto refusal = [](const std::string& text) { return message_of<InputError>([&] { numbers_of(text); }); };
    check_contains(refusal("a,b\n1,2\n3,x\n4,5\n"), "line 3: 'x' in column 2 is not a number");
    check_contains(refusal("a,b\n1,2\n3,\n4,5\n"), "line 3: column 2 is empty");
    check_contains(refusal("a,b\n1,2\n3,4\nTotal,6\n"), "line 4: 'Total'");
    check_contains(refusal("l,2\n3,4\n5,6\n"), "line 1: this is neither a header nor a row of numbers");
    check_contains(refusal("a,b\n1,5,2,5\n"), "decimal commas");
    check_contains(refusal("a\tb\n1,250\t2\n"), "could mark decimals or thousands");
    check_contains(refusal("a;b\n1,5;2.5\n"), "'1,5' has a decimal comma, but '2.5' has a decimal point");
    check_contains(refusal("a,b\n1,2\n#N/A,3\n4,5\n"), "line 3: '#N/A'");
    check_contains(refusal("a,b\n#DIV/0!,3\n4,5\n6,7\n"), "column 1 has '#DIV/0!'");
    check_contains(refusal("a,b\n1,nan\n2,3\n"), "'nan'");
    check_contains(refusal("a,b\n"), "no rows of numbers");
    check_contains(refusal(""), "no rows of numbers");
}

}  // namespace
}  // namespace pathwarp::testing
