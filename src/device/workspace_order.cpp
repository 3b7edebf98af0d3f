#include "device/workspace_order.hpp"

namespace pathwarp {
namespace {

constexpr const char* kOrdering = "ordering the batches";

std::optional<unsigned long long> capture_on(cudaStream_t stream) {
    cudaStreamCaptureStatus status = cudaStreamCaptureStatusNone;
    unsigned long long number = 0;
    check_cuda(cudaStreamGetCaptureInfo(stream, &status, &number), kOrdering);
    return status == cudaStreamCaptureStatusNone ? std::nullopt : std::optional(number);
}

}  // namespace

void WorkspaceOrder::begin_use(cudaStream_t stream) const {
    const std::optional<unsigned long long> capture = capture_on(stream);
    if (capture && capture == last_capture_)
        return check_cuda(cudaStreamWaitEvent(stream, last_captured_use_.get(), cudaEventWaitDefault), kOrdering);
    check_cuda(cudaStreamWaitEvent(stream, last_use_.get(), capture ? cudaEventWaitExternal : cudaEventWaitDefault),
               kOrdering);
}

void WorkspaceOrder::end_use(cudaStream_t stream) {
    const std::optional<unsigned long long> capture = capture_on(stream);
    check_cuda(
        cudaEventRecordWithFlags(last_use_.get(), stream, capture ? cudaEventRecordExternal : cudaEventRecordDefault),
        kOrdering);
    if (!capture) return;
    check_cuda(cudaEventRecord(last_captured_use_.get(), stream), kOrdering);
    last_capture_ = capture;
}

}  // namespace pathwarp
