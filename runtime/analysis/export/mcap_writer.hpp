#pragma once

#include <cstdint>
#include <map>
#include <ostream>
#include <string>
#include <vector>

namespace lento {

/// Writes JSON messages as an indexed, uncompressed MCAP file, which Foxglove can seek in.
class McapWriter {
 public:
  using ChannelId = std::uint16_t;

  explicit McapWriter(std::ostream& out);

  /// Before the first message.
  [[nodiscard]] ChannelId add_channel(std::string_view topic, std::string_view schema_name,
                                      std::string_view json_schema);
  /// In order of time.
  void write(ChannelId channel, std::uint64_t nanoseconds, std::string_view json);
  void finish();

 private:
  void emit(const std::string& bytes);
  void flush_chunk();

  std::ostream* out_;
  std::uint64_t written_ = 0;
  std::string schemas_;
  std::string channels_;
  std::string chunk_indexes_;
  std::map<ChannelId, std::uint64_t> message_counts_;
  std::uint32_t chunks_ = 0;
  std::string chunk_;
  std::map<ChannelId, std::string> chunk_entries_;
  std::uint64_t chunk_start_ = 0;
  std::uint64_t first_time_ = 0;
  std::uint64_t last_time_ = 0;
};

}  // namespace lento
