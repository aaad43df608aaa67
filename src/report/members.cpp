#include "report/members.hpp"

namespace vksi {

std::vector<std::pair<QueriedValue, QueriedValue>> differing(const std::vector<QueriedValue>& first,
                                                             const std::vector<QueriedValue>& second) {
    std::vector<std::pair<QueriedValue, QueriedValue>> pairs;
    for (const QueriedValue& one : first) {
        const QueriedValue* const other = find_by(second, &QueriedValue::name, one.name);
        if (!other || !one.is_known() || !other->is_known()) continue;
        if (one.value != other->value) pairs.emplace_back(one, *other);
    }
    return pairs;
}

}  // namespace vksi
