// The sharing rules on simulated paths, one path a lane.

// growth^power - 1, which is -1 for a fund that has lost everything.
ESTRISK_INLINE Lane root_less_one(const Lane growth, const double power) {
  return growth > 0x1p-1022 ? expm1(power * log_unchecked(growth)) : splat(-1.0);
}

class SharingPaths {
 public:
  SharingPaths(const FundPaths& paths, const SharingRules& rules)
      : paths_(paths),
        rules_(rules),
        lead_(static_cast<std::size_t>(
                  *std::max_element(rules.smoothing.begin(), rules.smoothing.end())) -
              1),
        future_(paths, paths.years),
        past_(paths, rules.start == WindowStart::simulated ? lead_ : 0),
        returns_(paths.years),
        earlier_(lead_),
        running_(lead_ + paths.years + 1),
        growth_(paths.years),
        smoothed_(paths.years),
        after_(rules.hurdle.size),
        payout_(rules.hurdle.size),
        totals_(kSharingSums * rules.hurdle.size * paths.funds.offset.size) {
    for (std::size_t i = 0; rules.start == WindowStart::given && i < lead_; ++i) {
      earlier_.set(i, splat(rules.earlier[i]));
    }
  }

  // `counted` is 1 in the lanes that hold a path, and otherwise 0.
  void add(const std::size_t first_path, const Lane counted) {
    // Earlier years have streams of their own, so the later ones are the same under every start.
    StreamKey past_key = paths_.key;
    past_key.first_replicate += std::uint64_t{1} << 62U;
    future_.draw(paths_.key, first_path);
    past_.draw(past_key, first_path);
    for (std::size_t fund = 0; fund < paths_.funds.offset.size; ++fund) {
      future_.fill(fund, returns_);
      past_.fill(fund, earlier_);
      const Lane before = accumulate();
      for (std::size_t rule = 0; rule < rules_.hurdle.size; ++rule) {
        if (rule == 0 || rules_.smoothing[rule] != rules_.smoothing[rule - 1]) {
          smooth(static_cast<std::size_t>(rules_.smoothing[rule]));
        }
        share(rule);
      }
      record(fund, before, counted);
    }
  }

  void write(const Span sums) const {
    for (std::size_t i = 0; i < sums.size; ++i) {
      sums[i] = total(totals_[i]);
    }
  }

 private:
  // Returns the growth over all years. Running sums of the returns are 0 as the first year begins.
  Lane accumulate() {
    Lane sum{};
    for (std::size_t i = 0; i < lead_; ++i) {
      sum -= earlier_[i];
      running_.set(lead_ - 1 - i, sum);
    }
    sum = Lane{};
    Lane product = splat(1.0);
    for (std::size_t year = 0; year < paths_.years; ++year) {
      sum += returns_[year];
      running_.set(lead_ + year + 1, sum);
      const Lane growth = max(1.0 + returns_[year], Lane{});
      growth_.set(year, growth);
      product *= growth;
    }
    return product;
  }

  void smooth(const std::size_t window) {
    const double inverse = 1.0 / static_cast<double>(window);
    for (std::size_t year = 0; year < paths_.years; ++year) {
      const Lane sum = running_[lead_ + year + 1] - running_[lead_ + year + 1 - window];
      if (year + 1 < window && rules_.start == WindowStart::wait) {
        smoothed_.set(year, splat(-kInfinity));
      } else if (year + 1 < window && rules_.start == WindowStart::expanding) {
        smoothed_.set(year, sum * (1.0 / static_cast<double>(year + 1)));
      } else {
        smoothed_.set(year, sum * inverse);
      }
    }
  }

  ESTRISK_INLINE void share(const std::size_t rule) {
    const double hurdle = rules_.hurdle[rule];
    const double part = rules_.share[rule];
    Lane product = splat(1.0);
    Lane excesses{};
    for (std::size_t year = 0; year < paths_.years; ++year) {
      const Lane excess = max(smoothed_[year] - hurdle, Lane{});
      excesses += excess;
      product *= max(growth_[year] - part * excess, Lane{});
    }
    after_.set(rule, product);
    payout_.set(rule, part * excesses);
  }

  // A loop of its own lets the CPU overlap the rules' roots.
  void record(const std::size_t fund, const Lane before, const Lane counted) {
    const double power = 1.0 / static_cast<double>(paths_.years);
    const Lane x = counted * root_less_one(before, power);
    const Lane lost_before = before > 0.0 ? Lane{} : counted;
    for (std::size_t rule = 0; rule < rules_.hurdle.size; ++rule) {
      const Lane after = after_[rule];
      // A path without a payout costs exactly nothing, however the two roots were rounded.
      const Lane y = after == before ? x : counted * root_less_one(after, power);
      const Lane cost = x - y;
      const Lane payout = counted * power * payout_[rule];
      const Lane lost_after = after > 0.0 ? Lane{} : counted;
      const std::array<Lane, kSharingSums> terms{x,           y,      cost,        x * x,     y * y,
                                                 cost * cost, payout, lost_before, lost_after};
      const std::size_t first = kSharingSums * (fund * rules_.hurdle.size + rule);
#pragma GCC unroll 9
      for (std::size_t i = 0; i < kSharingSums; ++i) {
        totals_.set(first + i, totals_[first + i] + terms[i]);
      }
    }
  }

  FundPaths paths_;
  SharingRules rules_;
  std::size_t lead_;
  FundYears future_;
  FundYears past_;
  LaneBuffer returns_;
  LaneBuffer earlier_;
  LaneBuffer running_;
  LaneBuffer growth_;
  LaneBuffer smoothed_;
  LaneBuffer after_;
  LaneBuffer payout_;
  LaneBuffer totals_;
};

inline void add_sharing_paths(const FundPaths& paths, const SharingRules& rules, const Range block,
                              const Span sums) {
  SharingPaths kernel(paths, rules);
  for (std::size_t first = block.begin; first < block.end; first += kLanes) {
    Lane counted{};
    for (std::size_t lane = 0; lane < std::min(kLanes, block.end - first); ++lane) {
      counted[lane] = 1.0;
    }
    kernel.add(first, counted);
  }
  kernel.write(sums);
}
