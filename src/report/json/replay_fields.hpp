#pragma once

// The JSON keys of a recording, of the replay layer's log, and of the events.

#include "report/json/report_fields.hpp"
#include "report/replay/recording.hpp"

namespace vksi {

void fields(auto& io, Is<SurfaceMapping> auto& mapping) {
    io.required("real_kind", mapping.real_kind);
    io.sparse("takes_real_extent", mapping.takes_real_extent);
    io.required("recorded", mapping.recorded);
}

void fields(auto& io, Is<ScheduledEvent> auto& scheduled) {
    io.required("event", scheduled.event);
    io.required("frame", scheduled.frame);
}

void fields(auto& io, Is<Recording> auto& recording) {
    io.sparse("has_gpu", recording.has_gpu);
    io.sparse("is_live", recording.is_live);
    io.sparse("instance_extensions", recording.instance_extensions);
    io.sparse("device_extensions", recording.device_extensions);
    io.sparse("maintenance1_feature", recording.maintenance1_feature);
    io.sparse("latest_ready_feature", recording.latest_ready_feature);
    io.sparse("for_own_probe", recording.for_own_probe);
    io.sparse("is_validated", recording.is_validated);
    io.sparse("surfaces", recording.surfaces);
    io.sparse("failures", recording.failures);
    io.sparse("events", recording.events);
    io.sparse("lenient", recording.lenient);
    io.sparse("logs_frames", recording.logs_frames);
    io.sparse("is_judged", recording.is_judged);
}

void fields(auto& io, Is<AnswerSource> auto& answers) {
    io.sparse("real_gpu", answers.real_gpu);
    io.sparse("recorded_gpu", answers.recorded_gpu);
    io.sparse("source", answers.source);
}

void fields(auto& io, Is<LoggedRequest> auto& request) {
    io.required("surface", request.surface);
    io.required("present_mode", request.present_mode);
    fields(io, request.info);
    fields(io, request.combination);
    io.sparse("mode_list", request.mode_list);
    io.sparse("old_swapchain", request.old_swapchain);
}

void fields(auto& io, Is<WrongSize> auto& size) {
    io.required("image", size.image);
    io.required("window", size.window);
}

void fields(auto& io, Is<LogEntry> auto& entry) {
    io.required("type", entry.type);
    io.required("frame", entry.frame);
    io.sparse("event", entry.event);
    io.sparse("ongoing", entry.ongoing);
    io.sparse("call", entry.call);
    io.sparse("asked", entry.asked);
    io.sparse("result", entry.result);
    io.sparse("images", entry.images);
    io.sparse("blitted", entry.blitted);
    io.sparse("vuid", entry.vuid);
    io.sparse("message", entry.message);
    io.sparse("concerns_presenting", entry.concerns_presenting);
    io.sparse("served", entry.served);
    io.sparse("good_frames", entry.good_frames);
    io.sparse("wrong_size", entry.wrong_size);
    io.sparse("is_elsewhere", entry.is_elsewhere);
}

void fields(auto& io, const LogTotals& totals) {
    io.always("type", std::string("totals"));
    io.always("swapchains", totals.swapchains);
    io.always("frames", totals.frames);
    io.always("invalid_calls", totals.invalid_calls);
    io.always("events", totals.events);
    io.always("answers", totals.answers);
}

void fields(auto& io, const EventResult& result) {
    io.always("event", result.event);
    io.always("frame", result.frame);
    io.always("outcome", result.outcome);
    io.always("verdict", result.verdict);
    io.sparse("reason_code", result.doubt);
    io.always("detail", result.detail);
    io.sparse("call", result.at_fault.call);
    io.sparse("result", result.at_fault.result);
    io.sparse("vuid", result.at_fault.vuid);
    io.sparse("wrong_size", result.at_fault.wrong_size);
    io.sparse("crashed_in", result.crashed_in);
    io.sparse("ending", result.ending);
    io.sparse("exit_status", result.exit_status);
    io.sparse("output", result.output);
    io.sparse("limit", result.limit);
    io.always("reproduce", result.reproduce);
}

void fields(auto& io, const EventReport& report) {
    io.always("schema_version", report.schema_version);
    io.always("tool", report.tool);
    io.always("simulated", true);
    io.always("answers", report.answers);
    io.always("status", report.status);
    io.always("validated", report.validated);
    io.always("control", report.control);
    io.always("events", report.events);
}

}  // namespace vksi
