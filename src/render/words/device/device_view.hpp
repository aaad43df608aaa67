#pragma once

#include "render/words/device/headline.hpp"
#include "render/words/device/matrix.hpp"

namespace vksi {

// All that is said of one GPU. It points into no report, so it may outlive its own.
struct DeviceView {
    uint32_t index = 0;
    std::string name{};
    std::string driver{};
    Headline verdict{};
    Table modes{};
    std::vector<Matrix> matrices{};
    std::vector<Mark> legend{};
    Table lifecycle{};
    Table timings{};
    std::vector<Line> remarks{};
};

DeviceView view_device(const Assessment& run, const Device& device);

}  // namespace vksi
