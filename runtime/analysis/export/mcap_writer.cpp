#include "runtime/analysis/export/mcap_writer.hpp"

namespace lento {
namespace {

constexpr std::string_view mcap_magic = "\x89MCAP0\r\n";

enum class Opcode : std::uint8_t {
  header = 1,
  footer = 2,
  schema = 3,
  channel = 4,
  message = 5,
  chunk = 6,
  message_index = 7,
  chunk_index = 8,
  statistics = 11,
  data_end = 15
};

/// A checksum of zero means that none was computed.
constexpr std::uint32_t no_checksum = 0;

template <std::unsigned_integral Number>
void append(std::string& bytes, Number number) {
  for (std::size_t i = 0; i < sizeof number; ++i)
    bytes += static_cast<char>((std::uint64_t{number} >> (8 * i)) & 0xFFU);
}

/// Strings, arrays and maps all start with their length in bytes.
void append(std::string& bytes, std::string_view text) {
  append(bytes, static_cast<std::uint32_t>(text.size()));
  bytes += text;
}

template <class... Fields>
std::string fields(const Fields&... values) {
  std::string bytes;
  (append(bytes, values), ...);
  return bytes;
}

std::string record(Opcode opcode, const std::string& content) {
  return fields(static_cast<std::uint8_t>(opcode), std::uint64_t{content.size()}) + content;
}

}  // namespace

McapWriter::McapWriter(std::ostream& out) : out_(&out) {
  emit(std::string(mcap_magic) + record(Opcode::header, fields("", "lento " LENTO_VERSION)));
}

void McapWriter::emit(const std::string& bytes) {
  *out_ << bytes;
  written_ += bytes.size();
}

McapWriter::ChannelId McapWriter::add_channel(std::string_view topic, std::string_view schema_name,
                                              std::string_view json_schema) {
  const auto id = static_cast<ChannelId>(message_counts_.size() + 1);
  const std::string schema = record(Opcode::schema, fields(id, schema_name, "jsonschema", json_schema));
  const std::string channel = record(Opcode::channel, fields(id, id, topic, "json", ""));
  emit(schema + channel);
  schemas_ += schema;
  channels_ += channel;
  message_counts_[id] = 0;
  return id;
}

void McapWriter::write(ChannelId channel, std::uint64_t nanoseconds, std::string_view json) {
  constexpr std::size_t chunk_bytes = 4U << 20U;
  if (chunk_.empty()) chunk_start_ = nanoseconds;
  if (chunks_ == 0) first_time_ = chunk_start_;
  last_time_ = nanoseconds;
  chunk_entries_[channel] += fields(nanoseconds, std::uint64_t{chunk_.size()});
  const auto sequence = static_cast<std::uint32_t>(++message_counts_[channel]);
  chunk_ += record(Opcode::message, fields(channel, sequence, nanoseconds, nanoseconds).append(json));
  if (chunk_.size() >= chunk_bytes) flush_chunk();
}

void McapWriter::flush_chunk() {
  if (chunk_.empty()) return;
  const std::uint64_t size = chunk_.size();
  const std::uint64_t start = written_;
  emit(record(Opcode::chunk, fields(chunk_start_, last_time_, size, no_checksum, "", size) + chunk_));
  const std::uint64_t end = written_;
  std::string index_offsets;
  for (const auto& [channel, entries] : chunk_entries_) {
    index_offsets += fields(channel, written_);
    emit(record(Opcode::message_index, fields(channel, entries)));
  }
  chunk_indexes_ += record(Opcode::chunk_index, fields(chunk_start_, last_time_, start, end - start, index_offsets,
                                                       written_ - end, "", size, size));
  ++chunks_;
  chunk_.clear();
  chunk_entries_.clear();
}

void McapWriter::finish() {
  flush_chunk();
  emit(record(Opcode::data_end, fields(no_checksum)));
  const std::uint64_t summary_start = written_;
  std::uint64_t messages = 0;
  std::string counts;
  for (const auto& [channel, count] : message_counts_) {
    messages += count;
    counts += fields(channel, count);
  }
  const auto channels = static_cast<ChannelId>(message_counts_.size());
  constexpr std::uint32_t none = 0;  // Attachments, and metadata records.
  emit(schemas_ + channels_ +
       record(Opcode::statistics, fields(messages, channels, std::uint32_t{channels}, none, none, chunks_, first_time_,
                                         last_time_, counts)) +
       chunk_indexes_);
  emit(record(Opcode::footer, fields(summary_start, std::uint64_t{0}, no_checksum)).append(mcap_magic));
}

}  // namespace lento
