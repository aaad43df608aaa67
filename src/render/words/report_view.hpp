#pragma once

// What a report says to a person, worded and grouped once. The table, Markdown and HTML only lay it out.

#include "render/words/causes.hpp"
#include "render/words/changes.hpp"
#include "render/words/device/device_view.hpp"

namespace vksi {

struct ReportView {
    std::vector<Line> banners{};
    std::vector<DeviceView> devices{};  // in the order of the report's
    std::vector<Cause> causes{};
    std::vector<ChangeSection> baseline{};
    std::vector<std::string> accept{};  // the lines that a baseline would need to accept what fails
    Line total{};
    std::optional<Line> gate{};
};

// What stands above those lines.
inline constexpr std::string_view accept_heading = "To accept this, add these rows to a CSV baseline:";

ReportView view(const Presentation& shown);
// What kind of data the report holds, and its notes.
std::vector<Line> banners_of(const Presentation& shown);

}  // namespace vksi
