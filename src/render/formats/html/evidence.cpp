#include "render/formats/html/evidence.hpp"

#include "phrases/phrases.hpp"
#include "render/formats/html/element.hpp"
#include "render/words/device/marks.hpp"

namespace vksi::html {
namespace {

// "vkCreateSwapchainKHR returned VK_SUCCESS". Empty if no call's result was noted.
std::string describe_last_call(const Attempt& attempt, const CaseResult& result) {
    Failure call{.call = result.last_call, .result = attempt.result, .signal = attempt.signal};
    if (call.call.empty()) call.call = VulkanCall::vkCreateSwapchainKHR;
    if (result.defect == Defect::crashed) call.outcome = FailureKind::crashed;
    if (result.defect == Defect::timed_out) call.outcome = FailureKind::timed_out;
    return call.result || call.outcome != FailureKind::failed ? to_text(call) : "";
}

std::string describe_what_was_asked(const Attempt& attempt) {
    if (attempt.create_info) return "asked for " + to_text(*attempt.create_info);
    return attempt.extent ? "asked for " + to_text(*attempt.extent) : "";
}

std::vector<std::string> describe_picture(const PictureSeen& picture) {
    const std::string seen = picture.placement ? to_text(*picture.placement) : "nothing";
    std::vector<std::string> facts{cat(picture.simulated ? "simulated: " : "", "saw ", seen)};
    if (picture.after_resize) facts.push_back(cat("after a resize: ", *picture.after_resize));
    return facts;
}

std::string describe_measurements(const Assessment& run, uint32_t device, const CaseId& name) {
    const Attempt& attempt = *locate(run.report(), device, name).attempt;
    std::vector<std::string> facts{describe_last_call(attempt, *run.result_of(device, name)),
                                   describe_what_was_asked(attempt)};
    if (!attempt.mode_list.empty()) facts.push_back("modes " + join(attempt.mode_list));
    if (attempt.images) facts.push_back("got " + counted(*attempt.images, "image"));
    facts.push_back(attempt.reason.text);
    facts.push_back(attempt.note);
    if (is_cell(name)) {
        const CaseResult* const of_picture = run.result_of(device, with_variant(name, CaseKind::picture));
        if (of_picture && of_picture->picture) append(facts, describe_picture(*of_picture->picture));
        facts.push_back(picture_caveat(run, device, name));
    }
    return join_present(facts, "; ");
}

}  // namespace

std::string write_figure(const Assessment& run, std::optional<uint32_t> device, const CaseId& name) {
    const Attempt* const attempt = locate(run.report(), device, name).attempt;
    if (!attempt || !attempt->picture || attempt->picture->png.empty()) return "";
    const std::string caption = cat(name, ": ", mark_of_case(run, device.value(), name).meaning);
    const std::string image = cat("<img alt=\"expected and seen for ", caption, "\" src=\"data:image/png;base64,",
                                  escape_markup(attempt->picture->png), "\">");
    return cat("<figure><div class=\"scroll\">", image, "</div>\n<figcaption>", caption,
               ". <a href=\"#key\">Key</a></figcaption></figure>\n");
}

std::string write_picture_key() {
    return R"(<div class="key" id="key"><strong>Key to the pictures</strong><ul>
<li>Each pair is one window: on the left what the specification requires, on the right what was captured.</li>
<li><span class="swatch pattern"></span> The swapchain's image. It gets redder to the right and greener downwards, so
its colours tell which part is showing.</li>
<li><span class="swatch"></span> Window that the image does not cover.</li>
<li>On the left of a sheet the swapchain was created for that window; on the right the window was resized afterwards.</li>
</ul></div>
)";
}

std::string Evidence::link(const std::string& content, std::vector<CaseId> cases, bool with_figures) {
    if (!run_) return content;
    std::erase_if(cases, [&](const CaseId& name) { return !locate(run_->report(), device_, name).attempt; });
    if (cases.empty()) return content;
    std::stable_partition(cases.begin(), cases.end(),
                          [&](const CaseId& name) { return mark_of_case(*run_, device_, name).tone == Tone::bad; });

    std::string paragraphs;
    std::string figures;
    for (const CaseId& name : cases) {
        const Mark mark = mark_of_case(*run_, device_, name);
        paragraphs += cat("<p><code>", name, "</code> ", element("strong", {cat(mark.meaning), mark.tone}),
                          escape_markup(describe_measurements(*run_, device_, name)), "</p>\n");
        if (with_figures) figures += write_figure(*run_, device_, name);
    }
    if (!figures.empty()) has_figures_ = true;
    const std::string id = cat("evidence-", ++count_);
    panels_ += cat("<section class=\"evidence\" id=\"", id, "\">\n", paragraphs, figures, "</section>\n");
    return cat("<a href=\"#", id, "\">", content, "</a>");
}

}  // namespace vksi::html
