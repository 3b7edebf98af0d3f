// Polynomial systems, from text or built in code.
#pragma once

#include <complex>
#include <concepts>
#include <memory>
#include <string>
#include <vector>

#include "pathwarp/errors.hpp"

#pragma GCC visibility push(default)
namespace pathwarp {

/// A polynomial in the unknowns and parameters of one System, or a quotient of such. A double means the shortest
/// decimal that rounds to it.
class Expr {
public:
    Expr() : Expr(0) {}
    Expr(double constant) : Expr(std::complex<double>(constant)) {}
    Expr(std::complex<double> constant);
    template <std::integral Integer>
    Expr(Integer constant) : Expr(exact(std::to_string(constant))) {}

    /// A constant such as "1/3", "1.000000000000000000001" or "sqrt(2)*cos(pi/7)".
    static Expr exact(const std::string& constant);

    Expr& operator+=(const Expr& other);
    Expr& operator-=(const Expr& other);
    Expr& operator*=(const Expr& other);
    /// No solution of an equation with this quotient makes the divisor vanish.
    Expr& operator/=(const Expr& other);

    friend Expr operator+(Expr left, const Expr& right) { return left += right; }
    friend Expr operator-(Expr left, const Expr& right) { return left -= right; }
    friend Expr operator*(Expr left, const Expr& right) { return left *= right; }
    friend Expr operator/(Expr left, const Expr& right) { return left /= right; }
    friend Expr operator-(const Expr& value) { return 0 - value; }
    friend Expr pow(const Expr& base, int exponent);

private:
    friend class System;
    struct State;
    explicit Expr(State state);

    std::shared_ptr<const State> state_;
};

Expr pow(const Expr& base, int exponent);

class System {
public:
    System();

    /// Reads any text that the command does. Each of `parameters` must occur in the text.
    static System parse(const std::string& text, const std::vector<std::string>& parameters = {});
    /// Does the same for a text that has just these unknowns. They get this order, and may have names such as I or E.
    /// With `expects_curves`, it need not be square: there is no warning of that, and the w of "w = x*y" is no label.
    static System parse_for(const std::string& text, const std::vector<std::string>& unknowns,
                            const std::vector<std::string>& parameters = {}, bool expects_curves = false);

    // A name that is new is declared, and one that is known gives the same variable again.
    Expr unknown(const std::string& name);
    Expr parameter(const std::string& name);

    /// Adds the equation `value` = 0.
    void add_equation(const Expr& value);
    /// Leaves out the solutions at which `value` is 0.
    void add_inequation(const Expr& value);

    // In the order of their declaration, which is that of coordinates and of parameter values.
    std::vector<std::string> unknowns() const;
    std::vector<std::string> parameters() const;

    /// Each says how a parsed text was read where that may not be what was meant.
    std::vector<std::string> warnings() const;

private:
    friend struct SystemAccess;
    struct State;
    Expr declare(const std::string& name, bool is_parameter);
    State& edit();

    std::shared_ptr<State> state_;
};

}  // namespace pathwarp
#pragma GCC visibility pop
