#include "render/html_evidence.hpp"

#include "render/render.hpp"

namespace vksi {
namespace {

std::string name_case(const Located& it) { return to_text(case_of(it)); }

std::string describe_calls(const Attempt& attempt) {
    std::vector<std::string> facts;
    const Failure failure = failure_in(attempt);
    if (attempt.result || failure.outcome != FailureKind::failed) facts.push_back(to_text(failure));
    if (attempt.create_info || attempt.extent)
        facts.push_back("asked for " +
                        (attempt.create_info ? to_text(*attempt.create_info) : to_text(*attempt.extent)));
    if (!attempt.mode_list.empty()) facts.push_back("modes " + join(attempt.mode_list));
    if (attempt.images) facts.push_back("got " + counted(*attempt.images, "image"));
    facts.insert(facts.end(), {attempt.reason.text, attempt.note});
    if (has_picture(attempt)) {
        const Picture& picture = *attempt.picture;
        facts.push_back(
            cat(picture.simulated ? "simulated: " : "", "saw ", picture.seen ? to_text(*picture.seen) : "nothing"));
        if (picture.after_resize) facts.push_back(cat("after a resize: ", *picture.after_resize));
    }
    facts.push_back(picture_caveat(attempt));
    std::erase(facts, "");
    return join(facts, "; ");
}

}  // namespace

std::string_view class_of(Tone tone) {
    constexpr std::string_view classes[] = {"plain", "good", "warning", "bad", "quiet"};
    return classes[static_cast<size_t>(tone)];
}

std::string element(std::string_view tag, const Line& line, std::string_view extra_class) {
    return cat("<", tag, " class=\"", class_of(line.tone), extra_class, "\">", escape_markup(line.text), "</", tag,
               ">\n");
}

std::string write_figure(const Located& it) {
    if (!it.attempt || !it.attempt->picture || it.attempt->picture->png.empty()) return "";
    const std::string name = cat(name_case(it), ": ", mark_of(it.attempt).meaning);
    return cat("<figure><div class=\"scroll\"><img alt=\"expected and seen for ", name,
               "\" src=\"data:image/png;base64,", escape_markup(it.attempt->picture->png), "\"></div>\n<figcaption>",
               name, ". <a href=\"#key\">Key</a></figcaption></figure>\n");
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

std::string Evidence::link(const std::string& html, std::vector<Located> attempts, bool with_figures) {
    if (attempts.empty()) return html;
    std::stable_partition(attempts.begin(), attempts.end(), [](const Located& it) { return went_wrong(*it.attempt); });
    const std::string id = cat("evidence-", ++count_);
    std::string figures;
    panels_ += cat("<section class=\"evidence\" id=\"", id, "\">\n");
    for (const Located& it : attempts) {
        const Mark mark = mark_of(it.attempt);
        panels_ +=
            cat("<p><code>", name_case(it), "</code> ", element("strong", {std::string(mark.meaning), mark.tone}),
                escape_markup(describe_calls(*it.attempt)), "</p>\n");
        if (with_figures) figures += write_figure(it);
    }
    panels_ += figures + "</section>\n";
    has_figures_ = has_figures_ || !figures.empty();
    return cat("<a href=\"#", id, "\">", html, "</a>");
}

}  // namespace vksi
