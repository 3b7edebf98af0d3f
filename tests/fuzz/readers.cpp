// A libFuzzer target: any bytes give a system, a table and a density, or an InputError. Run it with ./dev fuzz.
#include <cstdint>

#include "algebra/parser.hpp"
#include "io/system_reader.hpp"
#include "io/table.hpp"
#include "pathwarp/errors.hpp"

namespace {

template <class Read>
void allow_refusal(Read read) try {
    read();
} catch (const pathwarp::InputError&) {
    return;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    allow_refusal([&] {
        for (const pathwarp::Formula& equation : pathwarp::read_system(bytes, "input", {"a"}).equations) {
            if (size < 64 && !(expand(equation.form) == equation.expanded)) __builtin_trap();
        }
    });
    allow_refusal([&] {
        const pathwarp::Table table(bytes, "input", 1 + size % 2);
        table.numbers(table.numeric_columns());
    });
    allow_refusal([&] { pathwarp::parse_univariate(bytes, "x", "input"); });
    return 0;
}
