// The exceptions that pathwarp throws.
#pragma once

#include <stdexcept>

#pragma GCC visibility push(default)
namespace pathwarp {

/// The base of every exception below.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The problem or the options are malformed, inadmissible or past a stated limit.
class InputError : public Error {
public:
    using Error::Error;
};

/// A CUDA device is missing, or a CUDA call failed.
class DeviceError : public Error {
public:
    using Error::Error;
};

}  // namespace pathwarp
#pragma GCC visibility pop
