#include "equations.hpp"

#include <array>

#include "geometry.hpp"

namespace chicago {
namespace {

using pathwarp::Expr;

struct View {
    /// It takes directions from the first camera's frame to this one's.
    Vector<Expr> rotation;
    /// The points, in this camera's frame.
    std::array<Vector<Expr>, kPoints> points;
    /// The normals of the planes through this camera and each line.
    std::array<Vector<Expr>, kLines> normals;
};

void declare_image(pathwarp::System& system, int index, View& view) {
    const auto name = [&](const char* letter, int k) {
        return letter + std::to_string(k + 1) + std::to_string(index + 1);
    };
    std::array<Vector<Expr>, kPoints> rays;
    for (int k = 0; k < kPoints; ++k) {
        rays[k] = {system.parameter(name("x", k)), system.parameter(name("y", k)), 1};
        view.points[k] = index == 0 && k == 0 ? rays[k] : system.unknown(name("depth", k)) * rays[k];
    }
    for (int k = 0; k < kLines; ++k)
        view.normals[k] = cross(rays[k], {system.parameter(name("u", k)), system.parameter(name("w", k)), 0});
}

}  // namespace

pathwarp::System equations() {
    pathwarp::System system;
    std::array<View, kViews> views;
    for (int v = 1; v < kViews; ++v) {
        const std::string name = "r" + std::to_string(v + 1);
        views[v].rotation = {system.unknown(name + "x"), system.unknown(name + "y"), system.unknown(name + "z")};
    }
    for (int v = 0; v < kViews; ++v) declare_image(system, v, views[v]);

    // A side of the triangle is only rotated from view to view, and b = R a says that b - a = r x (b + a).
    for (int v = 1; v < kViews; ++v) {
        for (int k = 1; k < kPoints; ++k) {
            const Vector<Expr> a = views[0].points[k] - views[0].points[0];
            const Vector<Expr> b = views[v].points[k] - views[v].points[0];
            const Vector<Expr> gap = b - a - cross(views[v].rotation, b + a);
            for (const Expr& part : {gap.x, gap.y, gap.z}) system.add_equation(part);
        }
    }
    // Three planes through one line have dependent normals, once those are in one frame.
    for (int k = 0; k < kLines; ++k) {
        const auto turned_back = [&](const View& view) { return rotate_and_stretch(-view.rotation, view.normals[k]); };
        system.add_equation(dot(views[0].normals[k], cross(turned_back(views[1]), turned_back(views[2]))));
    }
    return system;
}

}  // namespace chicago
