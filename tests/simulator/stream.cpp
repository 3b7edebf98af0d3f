// Streams, events, and their capture in graphs.
#include <chrono>

#include "device.hpp"

namespace cudasim {
namespace {

struct Event {
    std::chrono::steady_clock::time_point time;
    // The capture in which it was last recorded, or 0.
    unsigned long long capture = 0;
};

Event& event_of(cudaEvent_t event) { return *reinterpret_cast<Event*>(event); }

cudaError_t drain() {
    const Call call;
    call->use_context();
    if (call->spoil_captures()) return fail(cudaErrorStreamCaptureUnsupported);
    call->drain();
    return call->has_timed_out ? fail(cudaErrorLaunchTimeout) : cudaSuccess;
}

}  // namespace

void Runtime::submit(cudaStream_t stream, std::function<void()> work) {
    use_context();
    const auto found = captures.find(stream);
    if (found == captures.end()) return queue.push_back(std::move(work));
    found->second->work.push_back(std::move(work));
}

bool Runtime::spoil_captures() {
    for (const auto& entry : captures) entry.second->is_spoilt = true;
    return !captures.empty();
}

}  // namespace cudasim

using namespace cudasim;

extern "C" {

cudaError_t cudaDeviceSynchronize() { return drain(); }
cudaError_t cudaStreamSynchronize(cudaStream_t) { return drain(); }
cudaError_t cudaStreamQuery(cudaStream_t) { return drain(); }
cudaError_t cudaStreamCreate(cudaStream_t* stream) {
    Call()->use_context();
    return *stream = reinterpret_cast<cudaStream_t>(new char), cudaSuccess;
}
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned) { return cudaStreamCreate(stream); }
cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    Call()->use_context();
    return delete reinterpret_cast<char*>(stream), cudaSuccess;
}

cudaError_t cudaLaunchHostFunc(cudaStream_t stream, cudaHostFn_t function, void* data) {
    Call()->submit(stream, [=] { function(data); });
    return cudaSuccess;
}

cudaError_t cudaEventCreate(cudaEvent_t* event) {
    Call()->use_context();
    return *event = reinterpret_cast<cudaEvent_t>(new Event), cudaSuccess;
}
cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned) { return cudaEventCreate(event); }
cudaError_t cudaEventSynchronize(cudaEvent_t) { return drain(); }
cudaError_t cudaEventQuery(cudaEvent_t) { return drain(); }

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    Call()->submit(nullptr, [=] { delete &event_of(event); });
    return cudaSuccess;
}

cudaError_t cudaEventRecordWithFlags(cudaEvent_t event, cudaStream_t stream, unsigned flags) {
    const Call call;
    const auto capture = call->captures.find(stream);
    const bool is_captured = capture != call->captures.end();
    if (flags == cudaEventRecordExternal && !is_captured) return fail(cudaErrorIllegalState);
    event_of(event).capture = is_captured && flags != cudaEventRecordExternal ? capture->second->number : 0;
    call->submit(stream, [=] { event_of(event).time = std::chrono::steady_clock::now(); });
    return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    return cudaEventRecordWithFlags(event, stream, cudaEventRecordDefault);
}

// A stream that waits for a captured event joins its capture. No other wait may cross a capture's edge.
cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned flags) {
    const Call call;
    const unsigned long long origin = event_of(event).capture;
    const auto capture = call->captures.find(stream);
    if (capture != call->captures.end()) {
        if (flags == cudaEventWaitExternal || origin == capture->second->number) return cudaSuccess;
        capture->second->is_spoilt = true;
        return fail(cudaErrorStreamCaptureIsolation);
    }
    if (flags == cudaEventWaitExternal) return fail(cudaErrorIllegalState);
    if (origin == 0) return cudaSuccess;
    for (const auto& entry : call->captures) {
        if (entry.second->number == origin) return call->captures.emplace(stream, entry.second), cudaSuccess;
    }
    return fail(cudaErrorInvalidValue);
}

cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t start, cudaEvent_t end) {
    drain();
    *milliseconds = std::chrono::duration<float, std::milli>(event_of(end).time - event_of(start).time).count();
    return cudaSuccess;
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode) {
    const Call call;
    static unsigned long long count = 0;
    if (stream == nullptr || call->captures.contains(stream)) return fail(cudaErrorIllegalState);
    call->captures[stream] = std::make_shared<Capture>(Capture{++count});
    return cudaSuccess;
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t* graph) {
    const Call call;
    if (!call->captures.contains(stream)) return fail(cudaErrorIllegalState);
    const std::shared_ptr<Capture> capture = call->captures.at(stream);
    std::erase_if(call->captures, [&](const auto& entry) { return entry.second == capture; });
    *graph = capture->is_spoilt ? nullptr : reinterpret_cast<cudaGraph_t>(new Capture(*capture));
    return capture->is_spoilt ? fail(cudaErrorStreamCaptureInvalidated) : cudaSuccess;
}

cudaError_t cudaStreamGetCaptureInfo(cudaStream_t stream, cudaStreamCaptureStatus* status, unsigned long long* number,
                                     cudaGraph_t*, const cudaGraphNode_t**,
#if CUDART_VERSION >= 13000
                                     const cudaGraphEdgeData**,
#endif
                                     std::size_t*) {
    const Call call;
    const auto found = call->captures.find(stream);
    *status = found == call->captures.end() ? cudaStreamCaptureStatusNone : cudaStreamCaptureStatusActive;
    if (found != call->captures.end() && number != nullptr) *number = found->second->number;
    return cudaSuccess;
}

cudaError_t cudaGraphInstantiate(cudaGraphExec_t* executable, cudaGraph_t graph, unsigned long long) {
    return *executable = reinterpret_cast<cudaGraphExec_t>(new Capture(*reinterpret_cast<Capture*>(graph))),
           cudaSuccess;
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream) {
    const Call call;
    for (const std::function<void()>& work : reinterpret_cast<Capture*>(executable)->work) call->submit(stream, work);
    return cudaSuccess;
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) { return delete reinterpret_cast<Capture*>(graph), cudaSuccess; }
cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable) {
    return delete reinterpret_cast<Capture*>(executable), cudaSuccess;
}

}  // extern "C"
