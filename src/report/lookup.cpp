#include "report/lookup.hpp"

namespace vksi {
namespace {

// The templates here serve both a const report and one that may be written to.

template <class AnAttempt, class AMode>
std::vector<AnAttempt*> attempts_of_mode(AMode& mode) {
    std::vector<AnAttempt*> all;
    if (mode.control) all.push_back(&*mode.control);
    for (AnAttempt& attempt : mode.attempts) all.push_back(&attempt);
    for (AnAttempt& attempt : mode.thorough) all.push_back(&attempt);
    for (AnAttempt& attempt : mode.listed) all.push_back(&attempt);
    for (AnAttempt& attempt : mode.lifecycle) all.push_back(&attempt);
    return all;
}

template <class AnAttempt, class ASurface>
std::vector<AnAttempt*> attempts_of_surface(ASurface& surface) {
    std::vector<AnAttempt*> all;
    for (auto& mode : surface.present_modes) append(all, all_attempts(mode));
    return all;
}

template <class AMode>
auto find_in_mode(AMode& mode, const Combination& combination, CaseKind variant, const ListedValue& listed)
    -> decltype(mode.attempts.data()) {
    if (variant == CaseKind::listed) return find_by(mode.listed, &Attempt::listed, listed);
    if (variant == CaseKind::plain && mode.control) return &*mode.control;
    if (!is_thorough(variant) && !is_scenario(variant)) {
        return find_by(mode.attempts, &Attempt::combination, combination);
    }
    auto& attempts = is_thorough(variant) ? mode.thorough : mode.lifecycle;
    for (auto& attempt : attempts) {
        if (attempt.combination == combination && attempt.variant == variant) return &attempt;
    }
    return nullptr;
}

template <class Parts, class ADevice>
Parts follow_name(ADevice* device, const CaseId& name) {
    Parts found{device};
    if (!device || !name.kind) return found;
    found.surface = find_by(device->surfaces, &Surface::kind, *name.kind);
    if (!found.surface || !name.mode) return found;
    found.mode = find_by(found.surface->present_modes, &Mode::mode, *name.mode);
    if (!found.mode || !name.combination) return found;
    found.attempt = find_in_mode(*found.mode, *name.combination, name.variant, name.listed);
    return found;
}

}  // namespace

Tool this_tool() { return {"vkscaleinfo", VKSCALEINFO_VERSION}; }

std::vector<const Attempt*> all_attempts(const Mode& mode) { return attempts_of_mode<const Attempt>(mode); }

std::vector<Attempt*> all_attempts(Mode& mode) { return attempts_of_mode<Attempt>(mode); }

std::vector<const Attempt*> attempts_in(const Surface& surface) { return attempts_of_surface<const Attempt>(surface); }

std::vector<Attempt*> attempts_in(Surface& surface) { return attempts_of_surface<Attempt>(surface); }

const Attempt* find_attempt(const Mode& mode, const Combination& combination, CaseKind variant,
                            const ListedValue& listed) {
    return find_in_mode(mode, combination, variant, listed);
}

const Attempt* find_attempt(const Mode& mode, const Attempt& like) {
    return find_attempt(mode, like.combination, like.variant, like.listed);
}

const Attempt* plain_attempt(const Mode& mode) { return find_attempt(mode, {}, CaseKind::plain); }

const Attempt* cell_of(const Mode& mode, const Attempt& scenario) {
    if (scenario.combination == Combination{}) return plain_attempt(mode);
    return find_attempt(mode, scenario.combination, CaseKind::matrix);
}

bool is_plain(const Mode& mode, const Attempt& attempt) {
    if (mode.control) return attempt.variant == CaseKind::plain;
    return attempt.combination == Combination{} && attempt.variant == CaseKind::matrix;
}

CaseId case_of(const Surface& surface, const Mode& mode, const Attempt& attempt) {
    return {surface.kind, mode.mode, attempt.combination, attempt.variant, attempt.listed};
}

Located locate(const Device* device, const CaseId& name) { return follow_name<Located>(device, name); }

Located locate(const Report& report, std::optional<uint32_t> device, const CaseId& name) {
    return locate(find_by(report.devices, &Device::index, device), name);
}

EditableParts locate_to_edit(Report& report, std::optional<uint32_t> device, const CaseId& name) {
    return follow_name<EditableParts>(find_by(report.devices, &Device::index, device), name);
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
    for (const Located& here : modes_in(device)) {
        for (const Attempt* attempt : all_attempts(*here.mode)) {
            all.push_back({&device, here.surface, here.mode, attempt});
        }
    }
    return all;
}

std::vector<Located> attempts_in(const Report& report) {
    std::vector<Located> all;
    for (const Device& device : report.devices) append(all, attempts_in(device));
    return all;
}

}  // namespace vksi
