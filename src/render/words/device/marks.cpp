#include "render/words/device/marks.hpp"

namespace vksi {
namespace {

Mark mark_of_picture(const CaseResult& result) {
    if (is_failure(result)) return mark_of(result);
    if (!result.picture) return {"ok?", Tone::warning, "created, picture could not be checked"};
    const bool is_simulated = result.status == CaseStatus::simulated;
    if (result.picture->verdict == PictureVerdict::match) {
        return {"ok+", Tone::good, is_simulated ? "simulated picture matches" : "picture matches"};
    }
    return {"obs", Tone::plain, is_simulated ? "simulated picture observed" : "picture observed"};
}

const CaseResult* picture_of(const Assessment& run, uint32_t device, const CaseId& cell) {
    return is_cell(cell) ? run.result_of(device, with_variant(cell, CaseKind::picture)) : nullptr;
}

}  // namespace

Mark mark_of(Defect defect) {
    switch (defect) {
        case Defect::rejected: return {"ERR", Tone::bad, "rejected"};
        case Defect::crashed: return {"DIE", Tone::bad, "crashed"};
        case Defect::timed_out: return {"HNG", Tone::bad, "timed out"};
        case Defect::too_few_images: return {"IMG", Tone::bad, "too few images"};
        case Defect::wrong_picture: return {"PIC", Tone::bad, "wrong picture"};
        case Defect::out_of_date: return {"OOD", Tone::bad, "out of date after a resize"};
        case Defect::late: return {"LAT", Tone::warning, "late"};
        case Defect::leaked: return {"LEK", Tone::bad, "leaked"};
        case Defect::failed_in_use:
        case Defect::none: break;
    }
    return {"USE", Tone::bad, "failed in use"};
}

Mark mark_of(const CaseResult& result) {
    switch (result.status) {
        case CaseStatus::pass: return {"ok", Tone::good, "created"};
        case CaseStatus::simulated: return {"sim", Tone::plain, "simulated: the saved report did not try it"};
        case CaseStatus::flaky: return {"FLK", Tone::warning, "flaky"};
        case CaseStatus::unchecked: return {"?", Tone::warning, "not checked"};
        case CaseStatus::skip: return {"-", Tone::quiet, "legal, not tried"};
        case CaseStatus::fail: break;
    }
    if (result.defect != Defect::none) return mark_of(result.defect);
    return {"(!)", Tone::warning, "has an error or a warning"};
}

Mark mark_of_case(const Assessment& run, uint32_t device, const CaseId& name) {
    const CaseResult* const result = run.result_of(device, name);
    if (!result) return {".", Tone::quiet, "not selected"};
    const CaseResult* const picture = picture_of(run, device, name);
    const bool was_created = result->status == CaseStatus::pass || result->status == CaseStatus::simulated;
    if (!was_created || !picture || picture->status == CaseStatus::skip) return mark_of(*result);
    return mark_of_picture(*picture);
}

std::string picture_caveat(const Assessment& run, uint32_t device, const CaseId& cell) {
    if (!picture_of(run, device, cell)) return "";
    // The last of a case's results is the one that says why it was not run.
    const CaseResult& picture = run.results_of(device, with_variant(cell, CaseKind::picture)).back();
    if (picture.status == CaseStatus::skip) return "the picture check does not apply: " + picture.reason.text;
    if (picture.status == CaseStatus::unchecked) return "the picture could not be checked: " + picture.reason.text;
    const Combination& asked = cell.combination.value();
    const bool leaves_room = asked.scaling != Scaling::none && asked.scaling != Scaling::stretch;
    if (!leaves_room || asked.gravity_x != Gravity::none) return "";
    return "with gravity none, only the image's size was checked, and not its position";
}

}  // namespace vksi
