#define DOCTEST_CONFIG_IMPLEMENT
#include "tests/support/testing.hpp"

int main(int count, char** arguments) {
    constexpr int kSkipped = 77;
    if (!pathwarp::is_supported(pathwarp::testing::backend().platform.instruction_set)) {
        std::puts("This processor lacks the instruction set.");
        return kSkipped;
    }
    return doctest::Context(count, arguments).run();
}
