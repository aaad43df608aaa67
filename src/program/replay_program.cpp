#include "program/replay_program.hpp"

#include "assess/rules/upstream.hpp"
#include "base/os/environment.hpp"
#include "program/validation_setup.hpp"
#include "report/attempt.hpp"
#include "report/lookup.hpp"
#include "report/replay/presenting_extensions.hpp"
#include "window/desktop.hpp"

namespace vksi {
namespace {

bool was_probed(const Surface& surface) { return surface.status == SurfaceStatus::probed; }

const Device* pick_gpu(const Report& report) {
    for (const auto wanted : {was_probed, was_reached}) {
        for (const Device& device : report.devices) {
            if (std::ranges::any_of(device.surfaces, wanted)) return &device;
        }
    }
    if (report.devices.empty() && !repeatable_failures(report, nullptr).empty()) return nullptr;
    throw UserError("there is nothing to replay: the report holds no surface that its driver was asked about");
}

// The same kind, whatever became of it. Otherwise one that works, and windows before the rest.
const Surface& nearest_surface(const Device& device, SurfaceKind real) {
    using enum SurfaceKind;
    const Surface* const same = locate(&device, {real}).surface;
    if (same && was_reached(*same)) return *same;
    const auto distance = [&](const Surface& surface) {
        // A headless surface is most like Wayland's, which also has no size of its own.
        const bool most_alike = real == headless && surface.kind == wayland;
        return std::tuple(!was_probed(surface), !was_reached(surface), !most_alike, &facts_of(surface.kind));
    };
    return *std::ranges::min_element(device.surfaces, {}, distance);
}

// "; xcb and xlib are answered as win32". Few programs use the kinds that are no windows.
std::string describe_mappings(const std::vector<SurfaceMapping>& mappings) {
    std::string text;
    for (const SurfaceKind recorded : every<SurfaceKind>()) {
        std::vector<std::string> kinds;
        for (const SurfaceMapping& mapping : mappings) {
            const bool is_window = facts_of(mapping.real_kind).is_window && mapping.real_kind != SurfaceKind::unknown;
            if (is_window && mapping.takes_real_extent && mapping.recorded.kind == recorded)
                kinds.push_back(to_text(mapping.real_kind));
        }
        if (kinds.empty()) continue;
        text += cat("; ", join_with_and(kinds), kinds.size() == 1 ? " is" : " are", " answered as ",
                    recorded == SurfaceKind::unknown ? "its unnamed surface" : to_text(recorded));
    }
    return text;
}

std::string name_of(const Device* device) { return device ? device->name : "a driver that fails to start"; }

std::string describe_recorded(const Report& report, const Device* device) {
    std::string text = name_of(device);
    if (report.devices.size() > 1) text += cat(" (GPU ", device->index, "; --gpu chooses another)");
    return cat(text, report.source == Source::example ? ", which is EXAMPLE data," : "");
}

bool leaves_scaling_open(const SurfaceMapping& mapping) {
    return std::ranges::any_of(mapping.recorded.present_modes,
                               [](const Mode& mode) { return mode.scaling.status == ScalingStatus::not_queried; });
}

// With the layer in place, but nothing in it that could go wrong.
Report look_at_machine(RunObserver& observer) {
    const WithVariables variables(enabling_replay_layer());
    const WithRecording recording({.has_gpu = true});
    Job job{.extension_scope = RunSettings{}, .enumerate_only = true, .timeout_ms = 10000};
    supervise(job, observer);
    return std::move(job.report);
}

// A dump has no pictures, but what some drivers show is known.
Surface with_known_pictures(const Device& device, Surface surface) {
    for (Mode& mode : surface.present_modes) {
        for (Attempt& cell : mode.attempts) {
            const std::optional<ObservedPlacement> known = find_known_wrong_picture({&device, &surface, &mode, &cell});
            if (known && !has_picture(cell)) cell.picture = {.verdict = PictureVerdict::mismatch, .seen = known};
        }
    }
    return surface;
}

// Returns the recorded GPU's presenting extensions that the program will not be offered.
std::vector<std::string> extensions_left_out(const Device& recorded, const Report& machine) {
    return filtered(recorded.extensions, [&](const std::string& name) {
        const PresentingExtension* const known = find_presenting_extension(name);
        if (!known || known->treatment == Treatment::implemented) return false;
        if (known->treatment != Treatment::passed_on) return true;
        return !machine.devices.empty() && !contains(machine.devices.front().extensions, name);
    });
}

Recording recording_for_program(const Report& report, const Device* device) {
    Recording recording = make_recording(report, device);
    std::vector<SurfaceKind> kinds = Desktop::kinds();
    kinds.push_back(SurfaceKind::unknown);
    for (const SurfaceKind kind : device ? kinds : std::vector<SurfaceKind>{}) {
        const Surface recorded = with_known_pictures(*device, nearest_surface(*device, kind));
        recording.surfaces.push_back(map_surface(recorded, kind, recorded.kind != kind));
    }
    return recording;
}

void add_notes(ProgramReplay& replay, const Assessment& recorded, const Device* device, const Report& machine) {
    const Recording& recording = replay.recording;
    replay.notes.push_back(cat("replaying ", describe_recorded(recorded.report(), device), " on ",
                               machine.devices.empty() ? "whatever driver the program finds; none was found here"
                                                       : machine.devices.front().name,
                               describe_mappings(recording.surfaces)));
    if (const auto left_out = device ? extensions_left_out(*device, machine) : std::vector<std::string>{};
        !left_out.empty())
        replay.notes.push_back("of that GPU's presenting extensions, the replay leaves out " + join_with_and(left_out));
    if (std::ranges::any_of(recording.surfaces, leaves_scaling_open))
        replay.notes.emplace_back(
            "for some modes the file does not say what scaling they offer, so the program gets no scaling in those");
    if (const std::vector<Finding> missed = unreproduced_findings(recorded, device, recording); !missed.empty()) {
        const Finding& first = missed.front();
        replay.notes.push_back(cat("a program cannot meet ", missed.size(), " of the file's faults, which ",
                                   missed.size() == 1 ? "is not reproduced: " : "are not reproduced; the first: ",
                                   first.name.kind ? cat("in ", first.name, ", ") : "", first.message));
    }
    if (!machine.devices.empty() && !contains(machine.system.layers, cat(replay_layer_name, "_announcer"))) {
        replay.notes.emplace_back(
            "the loader does not take our implicit layer, so the program can enable the recorded instance extensions, "
            "but will not find them listed; on Windows that needs loader 1.3.296");
    }
}

}  // namespace

ProgramReplay prepare_program_replay(const ProgramRequest& request, const Assessment* recorded, RunObserver& observer) {
    const Report* const report = recorded ? &recorded->report() : nullptr;
    replay_library();
    const Device* const device = report ? pick_gpu(*report) : nullptr;
    ProgramReplay replay{report ? recording_for_program(*report, device) : Recording{.has_gpu = true, .is_live = true}};
    Recording& recording = replay.recording;
    recording.events = request.events;
    recording.lenient = request.lenient;
    recording.logs_frames = request.log || !request.events.empty();
    recording.is_judged = request.each_event_alone;
    // The command may bring a driver of its own, so to find none is no reason to stop.
    const Report machine = look_at_machine(observer);
    if (!machine.devices.empty() && !contains(machine.system.active_layers, replay_layer_name)) {
        throw UserError(
            "the Vulkan loader does not run the replay layer, so the program would get the real driver; that is so "
            "under Wine, in an elevated process on Windows, and where the loader's settings turn layers off");
    }
    const std::optional<NoValidation> obstacle = find_obstacle_to_validation(request, machine, observer);
    recording.is_validated = !obstacle;
    if (obstacle) replay.why_not_validated = *obstacle;
    replay.variables = recording.is_validated ? enabling_replay_layer_and_validation() : enabling_replay_layer();
    // A loader refuses the instance extensions that are newer than it is.
    if (contains(recording.instance_extensions, "VK_KHR_surface_maintenance1"))
        replay.variables.emplace_back("VK_LOADER_DISABLE_INST_EXT_FILTER=1");

    if (!machine.devices.empty()) replay.answers.real_gpu = machine.devices.front().name;
    if (!report) return replay;
    replay.answers.recorded_gpu = name_of(device);
    replay.answers.source = report->source;
    add_notes(replay, *recorded, device, machine);
    return replay;
}

void throw_if_not_started(const ProgramEnd& end, const std::vector<std::string>& command) {
    if (end.start_error == std::errc{}) return;
    throw NotStarted(cat("cannot run ", command.front(), ": ", std::make_error_code(end.start_error).message()),
                     end.start_error == std::errc::no_such_file_or_directory);
}

}  // namespace vksi
