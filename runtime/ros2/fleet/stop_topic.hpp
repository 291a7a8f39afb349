#pragma once

#include <filesystem>

#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// The prefix of the topics on which a stop has to go. It reads only `ros2.topic_prefix` of the scenario and its
/// `settings`, so that nothing else that is wrong can hold a stop back. Where it cannot read even that, it says so and
/// takes the default.
[[nodiscard]] std::string prefix_for_stop(const std::filesystem::path& scenario,
                                          const std::vector<std::string>& settings, const std::string& name_space,
                                          const Notify& notify);

}  // namespace lento::ros2
