// The module pathwarp._core. It only converts: the package checks the arguments, and has the classes that users see.
#include "components.hpp"

namespace pathwarp::python {
namespace {

void raise(const char* type, const Error& error) {
    PyErr_SetObject(nb::module_::import_("pathwarp._errors").attr(type).ptr(), message_of(error.what()).ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
    try {
        std::rethrow_exception(thrown);
    } catch (const InputError& error) {
        raise("InputError", error);
    } catch (const DeviceError& error) {
        raise("DeviceError", error);
    } catch (const Error& error) {
        raise("Error", error);
    }
}

}  // namespace
}  // namespace pathwarp::python

NB_MODULE(_core, module) {
    using namespace pathwarp::python;
    // A daemon thread may rightly hold objects at exit.
    nb::set_leak_warnings(false);
    nb::register_exception_translator(translate);
    module.attr("version") = PATHWARP_VERSION;
    bind_jobs(module);
    bind_coverage(module);
    bind_solving(module);
    bind_components(module);
#ifdef PATHWARP_HAS_CUDA
    bind_device(module);
#endif
}
