// How values cross between C++ and Python. A result becomes a dict of the fields of its Python class.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <memory>
#include <span>
#include <string_view>

#include "gil.hpp"
#include "pathwarp/pathwarp.hpp"

namespace pathwarp::python {

namespace nb = nanobind;
using namespace nb::literals;

template <class Number>
using HostArray = nb::ndarray<const Number, nb::c_contig, nb::device::cpu>;

template <class Number>
std::span<const Number> span_of(const HostArray<Number>& array) {
    return {array.data(), array.size()};
}

inline std::vector<double> vector_of(nb::handle array) {
    const auto numbers = nb::cast<HostArray<double>>(array);
    return {numbers.data(), numbers.data() + numbers.size()};
}

template <class Value>
Value field(nb::handle object, const char* name) {
    return nb::cast<Value>(object.attr(name));
}

/// The array takes the vector over. NumPy sees its elements as `Number`, which has their size.
template <class Number, class Stored>
nb::object array_as(std::vector<Stored> values, const std::vector<std::size_t>& shape) {
    static_assert(sizeof(Number) == sizeof(Stored));
    // Even an empty array needs an address.
    values.reserve(1);
    auto* owned = new std::vector<Stored>(std::move(values));
    const nb::capsule owner(owned, [](void* vector) noexcept { delete static_cast<std::vector<Stored>*>(vector); });
    return nb::ndarray<nb::numpy, Number>(owned->data(), shape.size(), shape.data(), owner).cast();
}

template <class Number>
nb::object array_of(std::vector<Number> values) {
    const std::size_t size = values.size();
    return array_as<Number>(std::move(values), {size});
}

/// A message may quote bytes of the user's that are not UTF-8.
inline nb::object message_of(std::string_view bytes) {
    return nb::module_::import_("pathwarp._errors").attr("in_python_terms")(nb::bytes(bytes.data(), bytes.size()));
}

inline nb::list messages_of(const std::vector<std::string>& messages) {
    nb::list texts;
    for (const std::string& message : messages) texts.append(message_of(message));
    return texts;
}

template <class... Arguments>
nb::object fields(Arguments&&... arguments) {
    return nb::builtins()["dict"](std::forward<Arguments>(arguments)...);
}

void bind_jobs(nb::module_& module);
void bind_coverage(nb::module_& module);
void bind_solving(nb::module_& module);
void bind_device(nb::module_& module);

}  // namespace pathwarp::python
