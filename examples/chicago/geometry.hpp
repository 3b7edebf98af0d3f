// Vectors and rotations, of numbers on the device and of polynomials on the host.
#pragma once

#ifdef __CUDACC__
#define CHICAGO_ANYWHERE __host__ __device__
#else
#define CHICAGO_ANYWHERE
#endif

namespace chicago {

template <class T>
struct Vector {
    T x, y, z;

    friend CHICAGO_ANYWHERE Vector operator+(const Vector& a, const Vector& b) {
        return {a.x + b.x, a.y + b.y, a.z + b.z};
    }
    friend CHICAGO_ANYWHERE Vector operator-(const Vector& a, const Vector& b) {
        return {a.x - b.x, a.y - b.y, a.z - b.z};
    }
    friend CHICAGO_ANYWHERE Vector operator-(const Vector& a) { return {-a.x, -a.y, -a.z}; }
    friend CHICAGO_ANYWHERE Vector operator*(const T& factor, const Vector& a) {
        return {factor * a.x, factor * a.y, factor * a.z};
    }
    friend CHICAGO_ANYWHERE T dot(const Vector& a, const Vector& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
    friend CHICAGO_ANYWHERE Vector cross(const Vector& a, const Vector& b) {
        return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    }
};

/// A rotation R by an angle a about a unit axis n has the Cayley vector r = tan(a / 2) n, and its inverse has -r.
/// This gives (1 + r.r) R v, which is a polynomial.
template <class T>
CHICAGO_ANYWHERE Vector<T> rotate_and_stretch(const Vector<T>& r, const Vector<T>& v) {
    return (1 - dot(r, r)) * v + T(2) * (dot(r, v) * r + cross(r, v));
}

inline CHICAGO_ANYWHERE Vector<double> rotate(const Vector<double>& r, const Vector<double>& v) {
    return (1 / (1 + dot(r, r))) * rotate_and_stretch(r, v);
}

}  // namespace chicago
