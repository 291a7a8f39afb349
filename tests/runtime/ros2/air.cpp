#include <algorithm>

#include "tests/runtime/ros2/air.hpp"

namespace lento::test {

using ros2::Nanoseconds;

class Air::End final : public ros2::Endpoint {
 public:
  End(Machine& machine, ros2::TopicOptions given) : options(std::move(given)), machine_(machine), air_(machine.air) {
    std::vector<End*>& ends = air_.ends[options.name];
    for (End* other : ends) {
      if (other->options.type != options.type || other->options.direction == options.direction) continue;
      links_.push_back({other});
      other->links_.push_back({this});
      if (options.delivery == ros2::Delivery::latched && other->last_) other->send(other->links_.back(), *other->last_);
    }
    ends.push_back(this);
  }
  ~End() override {
    for (const Link& link : links_)
      std::erase_if(link.other->links_, [&](const Link& back) { return back.other == this; });
    std::erase(air_.ends[options.name], this);
    std::erase(air_.writers_in_arrears, this);
  }
  End(const End&) = delete;
  End& operator=(const End&) = delete;

  std::optional<ros2::Sample> take() override {
    if (waiting_.empty()) return std::nullopt;
    Parcel parcel = std::move(waiting_.front());
    waiting_.pop_front();
    sent_at_ = parcel.sent_at;
    note_size(parcel.sample);
    if (const auto* text = std::get_if<std::string>(&parcel.sample); text != nullptr && air_.on_text)
      air_.on_text(machine_, options.name, *text, parcel.written_at);
    return std::move(parcel.sample);
  }
  Nanoseconds sent_at() override { return sent_at_; }
  void write(const ros2::Sample& sample) override {
    note_size(sample);
    const Parcel parcel{sample, machine_.clock(), air_.now};
    if (options.delivery == ros2::Delivery::latched) last_ = parcel;
    for (Link& link : links_) send(link, parcel);
  }
  std::size_t matched() override { return links_.size(); }

  /// Returns whether nothing is left on its way.
  bool catch_up() {
    bool is_done = true;
    for (Link& link : links_) {
      move_on(link);
      is_done = is_done && link.on_the_way.empty();
    }
    return is_done;
  }

  ros2::TopicOptions options;

 private:
  struct Parcel {
    ros2::Sample sample;
    Nanoseconds sent_at = 0;
    Nanoseconds written_at = 0;
    std::optional<Nanoseconds> due_at{};  ///< Nothing while it has to be sent again.
  };
  struct Link {
    End* other = nullptr;
    std::vector<Parcel> on_the_way{};
  };

  void note_size(const ros2::Sample& sample) {
    if (const auto* text = std::get_if<std::string>(&sample))
      machine_.longest_text = std::max(machine_.longest_text, text->size());
  }

  [[nodiscard]] bool is_reliable(const End& reader) const {
    return options.delivery != ros2::Delivery::newest && reader.options.delivery != ros2::Delivery::newest;
  }

  [[nodiscard]] std::optional<Nanoseconds> arrival_at(const End& reader) const {
    const bool is_direct = !air_.delay || &reader.machine_ == &machine_;
    const std::optional<Nanoseconds> delay = is_direct ? 0 : air_.delay(machine_, reader.machine_, options);
    return delay ? std::optional(air_.now + *delay) : std::nullopt;
  }

  void put(Parcel parcel) {
    if (waiting_.size() == options.depth()) waiting_.pop_front();
    waiting_.push_back(std::move(parcel));
  }

  void send(Link& link, Parcel parcel) {
    parcel.due_at = arrival_at(*link.other);
    if (parcel.due_at == air_.now && link.on_the_way.empty()) return link.other->put(std::move(parcel));
    if (!parcel.due_at && !is_reliable(*link.other)) return;
    // A latched writer keeps only its last. A person's keeps all, which is the worse for the readers.
    if (options.delivery == ros2::Delivery::latched)
      std::erase_if(link.on_the_way, [](const Parcel& older) { return !older.due_at; });
    link.on_the_way.push_back(std::move(parcel));
    std::vector<End*>& writers = air_.writers_in_arrears;
    if (std::find(writers.begin(), writers.end(), this) == writers.end()) writers.push_back(this);
  }

  void move_on(Link& link) {
    std::vector<Parcel>& parcels = link.on_the_way;
    if (!parcels.empty() && !parcels.front().due_at) {
      const std::optional<Nanoseconds> again = arrival_at(*link.other);
      for (Parcel& parcel : parcels) parcel.due_at = again;
    }
    while (!parcels.empty() && parcels.front().due_at && parcels.front().due_at <= air_.now) {
      link.other->put(std::move(parcels.front()));
      parcels.erase(parcels.begin());
    }
  }

  Machine& machine_;
  Air& air_;
  std::vector<Link> links_;
  std::deque<Parcel> waiting_;
  std::optional<Parcel> last_;
  Nanoseconds sent_at_ = 0;
};

void Air::advance(Nanoseconds time) {
  now += time;
  std::erase_if(writers_in_arrears, [](End* writer) { return writer->catch_up(); });
}

std::unique_ptr<ros2::Endpoint> Machine::open(const ros2::TopicOptions& options) {
  return std::make_unique<Air::End>(*this, options);
}

ros2::TwistSubscribers Machine::twist_subscribers(const std::string& name) {
  ros2::TwistSubscribers found;
  for (const Air::End* end : air.ends[name]) {
    if (end->options.direction == ros2::Direction::read)
      (end->options.type == ros2::MessageType::twist ? found.plain : found.stamped) = true;
  }
  return found;
}

std::unique_ptr<ros2::Chore> Machine::repeat(std::function<void()> work) {
  using Chores = std::list<std::function<void()>>;
  class Entry final : public ros2::Chore {
   public:
    Entry(Chores& chores, std::function<void()> work)
        : chores_(chores), place_(chores.insert(chores.end(), std::move(work))) {}
    ~Entry() override { chores_.erase(place_); }
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;

   private:
    Chores& chores_;
    Chores::iterator place_;
  };
  return std::make_unique<Entry>(chores, std::move(work));
}

}  // namespace lento::test
