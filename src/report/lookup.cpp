#include "report/lookup.hpp"

#include <array>

namespace vksi {
namespace {

template <class AnAttempt, class AMode>
std::vector<AnAttempt*> attempts_of(AMode& mode) {
    std::vector<AnAttempt*> all;
    if (mode.control) all.push_back(&*mode.control);
    for (AnAttempt& attempt : mode.attempts) all.push_back(&attempt);
    for (AnAttempt& attempt : mode.thorough) all.push_back(&attempt);
    for (AnAttempt& attempt : mode.listed) all.push_back(&attempt);
    for (AnAttempt& attempt : mode.lifecycle) all.push_back(&attempt);
    return all;
}

// The failure that kept this surface from being queried, if any did.
const Failure* failure_behind(const Report& report, uint32_t device, const Surface& surface) {
    const Failure* last = nullptr;
    for (const Failure& it : report.failures) {
        const bool here = it.place == Place{device, {surface.kind}};
        if (here && surface.status == status_after(it.outcome) && !it.call.is_teardown()) last = &it;
    }
    return last;
}

}  // namespace

Tool this_tool() { return {"vkscaleinfo", VKSCALEINFO_VERSION}; }

std::vector<const Attempt*> all_attempts(const Mode& mode) { return attempts_of<const Attempt>(mode); }

std::vector<Attempt*> all_attempts(Mode& mode) { return attempts_of<Attempt>(mode); }

const Attempt* find_attempt(const Mode& mode, const Combination& combination, CaseKind variant,
                            const ListedValue& listed) {
    if (variant == CaseKind::listed) return find_by(mode.listed, &Attempt::listed, listed);
    if (variant == CaseKind::plain && mode.control) return &*mode.control;
    if (variant == CaseKind::plain || variant == CaseKind::matrix)
        return find_by(mode.attempts, &Attempt::combination, combination);
    for (const Attempt& attempt : is_thorough(variant) ? mode.thorough : mode.lifecycle) {
        if (attempt.combination == combination && attempt.variant == variant) return &attempt;
    }
    return nullptr;
}

const Attempt* find_attempt(const Mode& mode, const Attempt& like) {
    return find_attempt(mode, like.combination, like.variant, like.listed);
}

const Attempt* plain_attempt(const Mode& mode) { return find_attempt(mode, {}, CaseKind::plain); }

bool is_plain(const Mode& mode, const Attempt& attempt) {
    return mode.control ? attempt.variant == CaseKind::plain
                        : attempt.combination == Combination{} && attempt.variant == CaseKind::matrix;
}

CaseId case_of(const Surface& surface, const Mode& mode, const Attempt& attempt) {
    return {surface.kind, mode.mode, attempt.combination, attempt.variant, attempt.listed};
}

Located locate(const Device* device, const CaseId& name) {
    Located found{device};
    if (device && name.kind) found.surface = find_by(device->surfaces, &Surface::kind, *name.kind);
    if (found.surface && name.mode) found.mode = find_by(found.surface->present_modes, &Mode::mode, *name.mode);
    if (found.mode && name.combination)
        found.attempt = find_attempt(*found.mode, *name.combination, name.variant, name.listed);
    return found;
}

Located locate(const Report& report, std::optional<uint32_t> device, const CaseId& name) {
    return locate(find_by(report.devices, &Device::index, device), name);
}

std::vector<Located> modes_in(const Device& device) {
    std::vector<Located> all;
    for (const Surface& surface : device.surfaces) {
        for (const Mode& mode : surface.present_modes) all.push_back({&device, &surface, &mode});
    }
    return all;
}

std::vector<Located> attempts_in(const Device& device) {
    std::vector<Located> all;
    for (const Located& it : modes_in(device)) {
        for (const Attempt* attempt : all_attempts(*it.mode)) all.push_back({&device, it.surface, it.mode, attempt});
    }
    return all;
}

std::vector<Located> attempts_in(const Report& report) {
    std::vector<Located> all;
    for (const Device& device : report.devices) append(all, attempts_in(device));
    return all;
}

std::vector<const Attempt*> attempts_in(const Surface& surface) {
    std::vector<const Attempt*> all;
    for (const Mode& mode : surface.present_modes) append(all, all_attempts(mode));
    return all;
}

Outcome outcome_after(FailureKind kind) {
    return std::array{Outcome::failed, Outcome::crashed, Outcome::timed_out,
                      Outcome::skipped}[static_cast<size_t>(kind)];
}

SurfaceStatus status_after(FailureKind kind) {
    using enum SurfaceStatus;
    return std::array{failed, crashed, timed_out, unavailable}[static_cast<size_t>(kind)];
}

Failure failure_in(const Attempt& attempt, const Place& place) {
    Failure failure{place, call_of(attempt), FailureKind::failed, attempt.result, attempt.signal};
    for (const FailureKind kind : {FailureKind::crashed, FailureKind::timed_out}) {
        if (outcome_after(kind) == attempt.outcome) failure.outcome = kind;
    }
    return failure;
}

Reason reason_for(const Failure& failure) {
    return {failure.outcome == FailureKind::display_lost ? ReasonCode::display_lost : ReasonCode::call_failed,
            cat(failure, failure.foreign_surface ? cat("; ", foreign_surface_hint) : "")};
}

ScalingStatus scaling_status(const Device& device, const Mode& mode) {
    const bool lacks = device.swapchain_maintenance1 && !device.swapchain_maintenance1->extension;
    return lacks && mode.scaling.status == ScalingStatus::not_queried ? ScalingStatus::no_extension
                                                                      : mode.scaling.status;
}

bool nothing_works(const Mode& mode) {
    const Attempt* const plain = plain_attempt(mode);
    return plain && plain->outcome != Outcome::created && went_wrong(*plain) &&
           !find_by(mode.attempts, &Attempt::outcome, Outcome::created);
}

bool fails_by_its_value(const Mode& mode, const Attempt& listed) {
    const auto is_created = [](const Attempt* it) { return it && it->outcome == Outcome::created; };
    return went_wrong(listed) &&
           (is_created(plain_attempt(mode)) || std::ranges::any_of(mode.listed, [&](const Attempt& it) {
                return it.listed.list() == listed.listed.list() && is_created(&it);
            }));
}

const Attempt* cell_of(const Mode& mode, const Attempt& scenario) {
    const bool scaled = scenario.combination != Combination{};
    return find_attempt(mode, scenario.combination, scaled ? CaseKind::matrix : CaseKind::plain);
}

CallId call_of(const Attempt& attempt) {
    if (!attempt.call.empty()) return attempt.call;
    using enum Symptom;
    if (contains({wrong_image, acquire_stalled, acquire_unsignalled, acquire_late, acquire_overran, image_lost,
                  spare_image_lost},
                 attempt.symptom))
        return "vkAcquireNextImageKHR";
    const bool creating = !is_scenario(attempt.variant) || contains({too_few_images, growth}, attempt.symptom);
    return creating ? "vkCreateSwapchainKHR" : "vkQueuePresentKHR";
}

bool lacks_images(const Attempt& attempt) {
    return attempt.images && *attempt.images < attempt.requested_images.value_or(1);
}

bool out_of_date_despite_scaling(const Attempt& attempt) {
    if (attempt.symptom == Symptom::out_of_date) return true;
    return attempt.combination.scaling != Scaling::none && attempt.picture &&
           attempt.picture->after_resize == AfterResize::out_of_date;
}

Ending ending_of(const Attempt& attempt) {
    return {attempt.outcome, lacks_images(attempt) ? Symptom::too_few_images : attempt.symptom,
            attempt.result == Result::success ? std::nullopt : attempt.result};
}

bool went_wrong(const Attempt& attempt) {
    if (attempt.outcome != Outcome::created)
        return attempt.outcome != Outcome::skipped && attempt.outcome != Outcome::passed;
    return lacks_images(attempt) || out_of_date_despite_scaling(attempt) || has_wrong_picture(attempt);
}

void note_unwritten_mode_list(Mode& mode, uint32_t count) {
    mode.compatible_modes.reset();
    mode.compatible_short_array.reset();
    mode.compatible_roomy_array = ArrayAnswer{.capacity = count, .count = count};
    mode.not_written.emplace_back(compatibility_struct);
}

void skip(Attempt& attempt, const Reason& reason) {
    attempt = {.combination = attempt.combination,
               .variant = attempt.variant,
               .listed = attempt.listed,
               .mode_list = attempt.mode_list,
               .reason = reason,
               .picture = attempt.picture ? std::optional(Picture{.reason = reason}) : std::nullopt};
}

void count_scenario(ScenarioCounts& counts, const Attempt& scenario) {
    ++(went_wrong(scenario) ? counts.failed : scenario.outcome == Outcome::passed ? counts.passed : counts.skipped);
    counts.crashed += scenario.outcome == Outcome::crashed;
    counts.timed_out += scenario.outcome == Outcome::timed_out;
}

Summary summarize(const Report& report) {
    Summary summary;
    uint32_t* const by_outcome[] = {&summary.created, &summary.rejected, &summary.crashed, &summary.timed_out,
                                    &summary.skipped};
    for (const Device& device : report.devices) {
        ++summary.devices;
        for (const Surface& surface : device.surfaces) {
            if (surface.status == SurfaceStatus::probed) ++summary.surfaces_probed;
            for (const Mode& mode : surface.present_modes) {
                for (const Attempt& attempt : mode.attempts) {
                    ++summary.attempts;
                    ++*by_outcome[static_cast<size_t>(attempt.outcome)];
                }
                for (const Attempt& scenario : mode.lifecycle) count_scenario(summary.lifecycle, scenario);
            }
        }
    }
    for (const Finding& finding : report.findings) {
        ++(finding.severity == Severity::error ? summary.errors : summary.warnings);
    }
    return summary;
}

std::string to_text(Extent extent) {
    return extent == undetermined_extent ? "0xFFFFFFFF (set by the swapchain)" : cat(extent.width, "x", extent.height);
}

std::string to_text(const SurfaceFormat& format) { return cat(format.format, "/", format.color_space); }

SurfaceFormat format_of(const ListedValue& listed) {
    return {to_text(listed.format.value()), to_text(listed.color_space.value())};
}

std::string describe_listed(const ListedValue& listed) {
    if (listed.format) return cat("the format ", format_of(listed));
    return listed.composite_alpha ? cat("the composite alpha ", *listed.composite_alpha)
                                  : cat("the transform ", listed.transform.value());
}

std::string to_text(const CreateInfo& info) {
    return cat(info.extent, ", ", counted(info.min_image_count, "image"), ", ", info.format, ", usage ", info.usage,
               ", transform ", info.transform, ", alpha ", info.composite_alpha);
}

std::string to_text(const Growth& growth) {
    std::vector<std::string> parts;
    if (growth.kib > 0)
        parts.push_back(growth.kib % 1024 == 0 ? cat(growth.kib / 1024, " MiB") : cat(growth.kib, " KiB"));
    if (growth.handles > 0) parts.push_back(counted(growth.handles, "open handle"));
    return parts.empty() ? "an unknown amount" : "about " + join_with_and(parts);
}

std::string to_text(const Failure& failure) {
    const std::string signal = failure.signal.text.empty() ? "" : cat(" (", failure.signal.text, ")");
    switch (failure.outcome) {
        case FailureKind::crashed:
            return failure.signal.code == SignalCode::protocol_error ? cat(failure.call, " met a ", failure.signal.text)
                                                                     : cat(failure.call, " crashed", signal);
        case FailureKind::timed_out: return cat(failure.call, " did not return in time");
        case FailureKind::display_lost: return cat("the display server was lost during ", failure.call, signal);
        case FailureKind::failed: break;
    }
    return failure.result ? cat(failure.call, " returned ", *failure.result) : cat(failure.call, " failed", signal);
}

std::string describe_position(Gravity x, Gravity y) {
    if (x == Gravity::centered && y == Gravity::centered) return " in the centre";
    const std::string_view row = y == Gravity::min ? " top" : y == Gravity::max ? " bottom" : " middle";
    const std::string_view column = x == Gravity::min ? " left" : x == Gravity::max ? " right" : " centre";
    if (x == Gravity::none && y == Gravity::none) return "";
    return cat(" at the", y == Gravity::none ? "" : row, x == Gravity::none ? "" : column);
}

std::string_view describe_variant(CaseKind variant) {
    return variant == CaseKind::mode_list  ? " with a list of compatible modes"
           : variant == CaseKind::smallest ? " at the smallest extent"
           : variant == CaseKind::largest  ? " at the largest extent"
                                           : "";
}

std::string to_text(const ObservedPlacement& seen) {
    if (seen.scaling == ObservedScaling::other) return "a picture that fits no scaling method";
    std::string text = cat(seen.scaling, describe_position(seen.gravity_x, seen.gravity_y));
    if (seen.offset) text += cat(", off by ", seen.offset->x, " px in x and ", seen.offset->y, " px in y");
    return text;
}

std::string describe_extents(const Capabilities& it) {
    return cat("min ", it.min_image_extent, ", current ", it.current_extent, ", max ", it.max_image_extent);
}

std::string describe_request(const Combination& asked) {
    if (asked.scaling == Scaling::stretch) return to_text(asked.scaling);
    return cat(asked.scaling, describe_position(asked.gravity_x, asked.gravity_y));
}

std::string describe_driver(const Device& device, std::string_view without_a_name) {
    std::vector<std::string> parts;
    const bool info_has_version = device.driver_info.find_first_of("0123456789") != std::string::npos;
    const std::string& version =
        info_has_version || device.driver_version.empty() ? device.driver_info : device.driver_version;
    // Several drivers name their device after themselves.
    const bool adds_name = !device.driver_name.empty() && !has_text(device.name, device.driver_name);
    if (!version.empty()) parts.push_back(cat(adds_name ? device.driver_name + " " : without_a_name, version));
    if (!device.api_version.empty()) parts.push_back("Vulkan " + device.api_version);
    return join(parts);
}

std::string to_text(const QueriedValue& it) {
    if (const auto* const names = std::get_if<QueriedValue::Names>(&it.value))
        return names->empty() ? "none" : join(*names);
    if (const auto* const extent = std::get_if<Extent>(&it.value)) return to_text(*extent);
    return std::holds_alternative<uint32_t>(it.value) ? cat(std::get<uint32_t>(it.value)) : "";
}

std::vector<std::pair<QueriedValue, QueriedValue>> differing(const std::vector<QueriedValue>& first,
                                                             const std::vector<QueriedValue>& second) {
    std::vector<std::pair<QueriedValue, QueriedValue>> pairs;
    for (const QueriedValue& it : first) {
        const QueriedValue* const other = find_by(second, &QueriedValue::name, it.name);
        if (other && it.is_known() && other->is_known() && it.value != other->value) pairs.emplace_back(it, *other);
    }
    return pairs;
}

bool is_startup_failure(const Failure& failure) { return failure.place == Place{} && !failure.call.is_teardown(); }

void reword_reason(Report& report, const Failure& failure) {
    const Located here = locate(report, failure.place.device, failure.place.name);
    if (here.surface && failure_behind(report, here.device->index, *here.surface) == &failure)
        writable(here.surface)->reason = reason_for(failure);
}

}  // namespace vksi
