// Random scenes with known poses, and what the cameras see of them.
#pragma once

#include <cmath>

#include "equations.hpp"
#include "geometry.hpp"

namespace chicago {

struct Scene {
    /// The Cayley vector of each view. The first is zero.
    Vector<double> rotations[kViews];
    double parameters[kViews][kParametersOfView];
    /// Each view's ray to a fourth point, which the equations do not use. It tells the true pose from the others.
    Vector<double> witness[kViews];
};

/// Puts the cameras around a cloud of points. `uniform` gives random numbers between -1 and 1.
template <class Uniform>
CHICAGO_ANYWHERE Scene plant_scene(Uniform& uniform) {
    const auto draw = [&] { return Vector<double>{uniform(), uniform(), uniform()}; };
    Vector<double> points[kPoints + 1];
    Vector<double> directions[kLines];
    for (Vector<double>& point : points) point = draw();
    for (Vector<double>& direction : directions) direction = draw();

    Scene scene{};
    for (int v = 0; v < kViews; ++v) {
        const Vector<double> rotation = scene.rotations[v] = (v == 0 ? 0.0 : 0.5) * draw();
        const Vector<double> centre = Vector<double>{0, 0, 4} + draw();
        const auto ray = [&](int k) {
            const Vector<double> point = rotate(rotation, points[k]) + centre;
            return (1 / point.z) * point;
        };
        double* next = scene.parameters[v];
        for (int k = 0; k < kPoints; ++k) {
            *next++ = ray(k).x;
            *next++ = ray(k).y;
        }
        for (int k = 0; k < kLines; ++k) {
            const Vector<double> direction = rotate(rotation, directions[k]);
            const Vector<double> seen = direction - direction.z * ray(k);
            *next++ = seen.x / std::sqrt(dot(seen, seen));
            *next++ = seen.y / std::sqrt(dot(seen, seen));
        }
        scene.witness[v] = ray(kPoints);
    }
    return scene;
}

}  // namespace chicago
