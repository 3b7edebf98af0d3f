// This program is built and linked with -ffast-math. The library's certified roots must still be right to the last bit.
#include <cmath>
#include <cstdio>
#include <pathwarp/pathwarp.hpp>

int main() {
    int wrong = 0;
    // The roots are 1/3 - 10^-k and 1/3 + 10^-k, and doubles alone lose k digits of them.
    for (int k = 2; k <= 7; ++k) {
        const pathwarp::Solutions found =
            pathwarp::solve("x^2 - 2/3*x + 1/9 - 1e-" + std::to_string(2 * k) + " + y^3 - 8; y^3 = 8 + (y - 2)*x/7");
        for (const double side : {-1.0, 1.0}) {
            const long double root = 1.0L / 3 + side * std::pow(10.0L, -k);
            int matches = 0;
            for (const pathwarp::Solution& solution : found.solutions)
                matches +=
                    solution.certified && solution.real && std::abs(solution.point[0].real() - root) < 2e-16 ? 1 : 0;
            if (matches != 1) std::printf("The root %.20Lg is certified %d times.\n", root, matches);
            wrong += matches == 1 ? 0 : 1;
        }
    }
    return wrong;
}
