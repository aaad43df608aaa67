#pragma once

// The JSON keys of the measurements, once for reading, for writing and for the worker's channel.
// `Presence` explains required, always and sparse. A key that is `concluded` is written from the Conclusions, and is
// passed over on reading.

#include "report/members.hpp"

namespace vksi {

void member_fields(auto& io, auto& answer) {
    for_each_member(answer, [&](const Member& member, auto& value, auto) {
        if (member.presence == Presence::required) io.required(member.key, value);
        if (member.presence == Presence::always) io.always(member.key, value);
        if (member.presence == Presence::sparse) io.sparse(member.key, value);
    });
}

void fields(auto& io, Is<Reason> auto& reason) {
    io.sparse("reason", reason.text);
    io.sparse("reason_code", reason.code);
}

void fields(auto& io, Is<StackFrame> auto& frame) {
    io.always("library", frame.library);
    io.always("offset", frame.offset);
    io.always("symbol", frame.symbol);
}

void fields(auto& io, Is<Signal> auto& signal) {
    io.sparse("signal", signal.text);
    io.sparse("signal_code", signal.code);
    io.sparse("exit_status", signal.exit_status);
    io.sparse("stack", signal.stack);
}

void fields(auto& io, Is<Extent> auto& extent) {
    io.required("width", extent.width);
    io.required("height", extent.height);
}

void fields(auto& io, Is<Offset> auto& offset) {
    io.required("x", offset.x);
    io.required("y", offset.y);
}

void fields(auto& io, Is<Rect> auto& rect) {
    io.required("x", rect.x);
    io.required("y", rect.y);
    io.required("width", rect.width);
    io.required("height", rect.height);
}

void fields(auto& io, Is<Capabilities> auto& capabilities) {
    io.always("query", capabilities.query);
    member_fields(io, capabilities);
}

void fields(auto& io, Is<SurfaceFormat> auto& format) {
    io.required("format", format.format);
    io.required("color_space", format.color_space);
}

void fields(auto& io, Is<ExtensionFlag> auto& flag) {
    io.required("name", flag.name);
    io.required("value", flag.value);
}

void fields(auto& io, Is<ExtensionMask> auto& mask) {
    io.required("name", mask.name);
    io.required("bits", mask.bits);
}

void fields(auto& io, Is<ArrayAnswer> auto& answer) {
    io.required("capacity", answer.capacity);
    io.required("count", answer.count);
    io.required("written", answer.written);
    io.required("result", answer.result);
    io.sparse("first", answer.first);
}

void fields(auto& io, Is<ObservedPlacement> auto& placement) {
    io.required("scaling", placement.scaling);
    io.always("gravity_x", placement.gravity_x);
    io.always("gravity_y", placement.gravity_y);
    io.sparse("offset", placement.offset);
}

void fields(auto& io, Is<Frame> auto& frame) {
    io.required("route", frame.route);
    io.required("image", frame.image);
    io.required("window", frame.window);
    io.always("seen", frame.seen);
    io.always("intact", frame.intact);
}

void fields(auto& io, Is<Picture> auto& picture) {
    io.required("verdict", picture.verdict);
    fields(io, picture.reason);
    io.sparse("after_resize", picture.after_resize);
    io.always("seen", picture.seen);
    io.sparse("frames", picture.frames);
    io.sparse("simulated", picture.simulated);
    io.concluded("not_applicable", picture);
    io.sparse("png", picture.png);
}

void fields(auto& io, Is<CreateInfo> auto& info) {
    io.required("format", info.format.format);
    io.required("color_space", info.format.color_space);
    io.required("extent", info.extent);
    io.required("min_image_count", info.min_image_count);
    io.required("usage", info.usage);
    io.required("transform", info.transform);
    io.required("composite_alpha", info.composite_alpha);
}

void fields(auto& io, Is<Progress> auto& progress) {
    io.always("swapchains", progress.swapchains);
    io.always("frames", progress.frames);
    io.sparse("held", progress.held);
    io.sparse("retired", progress.retired);
}

void fields(auto& io, Is<Growth> auto& growth) {
    io.always("kib", growth.kib);
    io.always("handles", growth.handles);
}

template <class Times>
void timed_fields(auto& io, Times& times) {
    io.sparse("create", times.create);
    io.sparse("recreate", times.recreate);
    io.sparse("first_present", times.first_present);
}

void fields(auto& io, Is<Samples> auto& samples) { timed_fields(io, samples); }

void fields(auto& io, Is<ListedValue> auto& listed) {
    io.sparse("format", listed.format);
    io.sparse("color_space", listed.color_space);
    io.sparse("composite_alpha", listed.composite_alpha);
    io.sparse("transform", listed.transform);
}

void fields(auto& io, Is<Combination> auto& combination) {
    io.required("scaling", combination.scaling);
    io.required("gravity_x", combination.gravity_x);
    io.required("gravity_y", combination.gravity_y);
}

void fields(auto& io, Is<Attempt> auto& attempt) {
    fields(io, attempt.combination);
    io.sparse("variant", attempt.variant);
    fields(io, attempt.listed);
    io.sparse("mode_list", attempt.mode_list);
    io.required("outcome", attempt.outcome);
    io.sparse("symptom", attempt.symptom);
    io.sparse("result", attempt.result);
    io.sparse("extent", attempt.extent);
    io.sparse("requested_images", attempt.requested_images);
    io.sparse("images", attempt.images);
    io.sparse("call", attempt.call.name);
    io.sparse("call_code", attempt.call.step);
    fields(io, attempt.signal);
    fields(io, attempt.reason);
    io.sparse("note", attempt.note);
    io.sparse("create_info", attempt.create_info);
    io.sparse("picture", attempt.picture);
    io.sparse("progress", attempt.progress);
    io.sparse("growth", attempt.growth);
    io.sparse("simulated", attempt.simulated);
    io.sparse("microseconds", attempt.microseconds);
}

void fields(auto& io, Is<ScalingSupport> auto& scaling) {
    io.required("status", scaling.status);
    fields(io, scaling.reason);
    member_fields(io, scaling);
}

void fields(auto& io, Is<Mode> auto& mode) {
    io.required("mode", mode.mode);
    member_fields(io, mode);
    io.always("compatible_modes", mode.compatible_modes);
    io.sparse("compatible_roomy_array", mode.compatible_roomy_array);
    io.sparse("compatible_short_array", mode.compatible_short_array);
    io.sparse("not_written", mode.not_written);
    io.always("scaling", mode.scaling);
    io.sparse("control", mode.control);
    io.always("attempts", mode.attempts);
    io.sparse("thorough", mode.thorough);
    io.sparse("listed", mode.listed);
    io.sparse("lifecycle", mode.lifecycle);
    io.sparse("intermittent", mode.intermittent);
    io.concluded("timings", mode);
}

void fields(auto& io, Is<Surface> auto& surface) {
    io.required("kind", surface.kind);
    io.required("status", surface.status);
    fields(io, surface.reason);
    io.sparse("replayed_on", surface.host);
    io.sparse("window", surface.window);
    io.sparse("unsteady", surface.unsteady);
    io.sparse("present_queue_families", surface.present_queue_families);
    io.sparse("capabilities", surface.capabilities);
    io.sparse("other_capabilities", surface.other_capabilities);
    io.sparse("abilities", surface.abilities);
    io.sparse("extension_masks", surface.extension_masks);
    io.sparse("partly_read", surface.partly_read);
    io.sparse("not_written", surface.not_written);
    io.sparse("damaged_chains", surface.damaged_chains);
    io.sparse("formats", surface.formats);
    io.sparse("formats_2khr", surface.formats_2khr);
    io.sparse("unlisted_renderable_twins", surface.unlisted_renderable_twins);
    io.sparse("formats_short_array", surface.formats_short_array);
    io.sparse("listed_modes", surface.listed_modes);
    io.sparse("listed_modes_2ext", surface.listed_modes_2ext);
    io.sparse("modes_short_array", surface.modes_short_array);
    io.always("present_modes", surface.present_modes);
}

void fields(auto& io, Is<Support> auto& support) {
    io.required("extension", support.extension);
    io.always("feature", support.feature);
}

void fields(auto& io, Is<Device> auto& device) {
    io.required("index", device.index);
    io.required("name", device.name);
    io.concluded("verdict", device);
    io.sparse("vendor_id", device.vendor_id);
    io.sparse("device_id", device.device_id);
    io.sparse("type", device.type);
    io.sparse("api_version", device.api_version);
    io.sparse("driver_name", device.driver_name);
    io.sparse("driver_info", device.driver_info);
    io.sparse("driver_version", device.driver_version);
    io.sparse("queue_family_count", device.queue_family_count);
    io.always("extensions", device.extensions);
    io.sparse("extension_set", device.extension_set);
    io.sparse("swapchain_maintenance1", device.swapchain_maintenance1);
    io.sparse("fifo_latest_ready", device.fifo_latest_ready);
    io.sparse("implemented_by", device.implemented_by);
    io.always("surfaces", device.surfaces);
}

void place_fields(auto& io, auto& place) {
    io.always("device", place.device);
    io.always("case", place.name);
    io.sparse("phase", place.phase);
}

void fields(auto& io, Is<Failure> auto& failure) {
    place_fields(io, failure.place);
    io.required("call", failure.call.name);
    io.sparse("call_code", failure.call.step);
    io.required("outcome", failure.outcome);
    io.sparse("result", failure.result);
    fields(io, failure.signal);
    io.sparse("driver", failure.driver);
    io.sparse("foreign_surface", failure.foreign_surface);
    io.sparse("avoided", failure.avoided);
}

void fields(auto& io, Is<ValidationMessage> auto& message) {
    place_fields(io, message.place);
    io.required("severity", message.severity);
    io.always("id", message.id);
    io.required("text", message.text);
}

void fields(auto& io, Is<Trial> auto& trial) {
    io.sparse("needed_extensions_only", trial.needed_extensions_only);
    io.sparse("without_layers", trial.without_layers);
    io.sparse("stuck_layers", trial.stuck_layers);
    io.required("result", trial.result);
}

void fields(auto& io, Is<Rerun> auto& rerun) {
    io.required("rule", rerun.rule);
    place_fields(io, rerun);
    io.always("call", rerun.call.name);
    io.sparse("call_code", rerun.call.step);
    io.sparse("topic", rerun.topic);
    io.always("cases", rerun.cases);
    io.always("suspects", rerun.suspects);
    io.always("trials", rerun.trials);
    io.sparse("layers_unknown", rerun.layers_unknown);
    io.sparse("unrecorded", rerun.unrecorded);
    io.sparse("variables", rerun.variables);
    io.sparse("turn_off", rerun.turn_off);
}

void fields(auto& io, Is<CasePattern> auto& pattern) {
    io.required("gpu", pattern.gpu);
    io.required("case", pattern.cases);
}

void fields(auto& io, Is<Selection> auto& selection) {
    io.sparse("gpu", selection.gpu);
    io.sparse("surfaces", selection.surfaces);
    io.sparse("present_modes", selection.present_modes);
    io.sparse("cases", selection.cases);
    io.sparse("patterns", selection.patterns);
}

void fields(auto& io, Is<RunSettings> auto& run) {
    io.always("filters", run.filters);
    io.sparse("skipped", run.skipped);
    io.sparse("left_out_gpus", run.left_out_gpus);
    io.always("query_only", run.query_only);
    io.always("thorough", run.thorough);
    io.always("picture", run.picture);
    io.sparse("lifecycle", run.lifecycle);
    io.sparse("named_checks", run.named_checks);
    io.sparse("timings", run.timings);
    io.always("validate", run.validate);
    io.sparse("timeout_ms", run.timeout_ms);
    io.sparse("replay", run.replay);
    io.sparse("variables", run.variables);
    io.sparse("watched_call", run.watched_call);
}

void fields(auto& io, Is<UnloadedDriver> auto& driver) {
    io.required("file", driver.file);
    io.always("reason", driver.reason);
}

void fields(auto& io, Is<LowLimit> auto& limit) {
    io.required("kind", limit.kind);
    io.required("value", limit.value);
}

void fields(auto& io, Is<System> auto& system) {
    io.sparse("os", system.os);
    io.sparse("session_type", system.session_type);
    io.sparse("loader_version", system.loader_version);
    io.always("instance_extensions", system.instance_extensions);
    io.always("layers", system.layers);
    io.always("active_layers", system.active_layers);
    io.always("environment", system.environment);
    io.sparse("x_server", system.x_server);
    io.sparse("compositor", system.compositor);
    io.sparse("validation_layer_version", system.validation_layer_version);
    io.sparse("drivers_not_loaded", system.drivers_not_loaded);
    io.sparse("low_limits", system.low_limits);
    io.sparse("unusable_devices", system.unusable_devices);
}

void fields(auto& io, Is<Tool> auto& tool) {
    io.always("name", tool.name);
    io.always("version", tool.version);
}

void fields(auto& io, Is<Report> auto& report) {
    io.required("schema_version", report.schema_version);
    io.always("tool", report.tool);
    io.always("source", report.source);
    io.always("partial", report.partial);
    io.sparse("ended_by", report.ended_by);
    io.always("notes", report.notes);
    io.always("run", report.run);
    io.always("system", report.system);
    io.required("devices", report.devices);
    io.always("failures", report.failures);
    io.sparse("validation", report.validation);
    io.sparse("made_watched_call", report.made_watched_call);
    io.sparse("reruns", report.reruns);
}

}  // namespace vksi
