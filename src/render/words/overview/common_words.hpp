#pragma once

// The opening of an overview: what a program can rely on.

#include "render/words/overview/report_names.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {

struct CommonView {
    Table offer{};               // empty if there are not several GPUs
    std::vector<Line> advice{};  // whether a fallback is needed, and what is known to fail
};

CommonView describe_common_offer(const CommonOffer& common, const ReportNames& names, bool complete);

}  // namespace vksi
