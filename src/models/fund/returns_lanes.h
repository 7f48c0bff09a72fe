// A fund's yearly returns, one path a lane.

ESTRISK_INLINE Lane lognormal_excess(const double shape, const Lane score) {
  return expm1(shape * (score - 0.5 * shape));
}

// A run of years. Funds share its scores, and those of one shape its exponentials too.
class FundYears {
 public:
  FundYears(const FundPaths& paths, const std::size_t years)
      : paths_(paths),
        classes_(paths.funds.shape.rows),
        years_(years),
        scores_(years * classes_ + kBatch),
        excess_(years * classes_),
        shapes_(classes_) {}

  void draw(const StreamKey& key, const std::size_t first_path) {
    Stream stream(key, first_path);
    Batch batch{};
    for (std::size_t done = 0; done < years_ * classes_; done += kBatch) {
      stream.normals(batch);
      for (std::size_t i = 0; i < kBatch; ++i) {
        scores_.set(done + i, batch[i]);
      }
    }
    if (paths_.factor.rows > 0) {
      correlate();
    }
    std::fill(shapes_.begin(), shapes_.end(), kNan);
  }

  void fill(const std::size_t fund, LaneBuffer& returns) {
    for (std::size_t year = 0; year < years_; ++year) {
      returns.set(year, splat(paths_.funds.offset[fund]));
    }
    for (std::size_t i = 0; i < classes_; ++i) {
      const double shape = paths_.funds.shape(i, fund);
      if (shape != shapes_[i]) {
        shapes_[i] = shape;
        for (std::size_t place = i; place < years_ * classes_; place += classes_) {
          excess_.set(place, lognormal_excess(shape, scores_[place]));
        }
      }
      const double amplitude = paths_.funds.amplitude(i, fund);
      for (std::size_t year = 0; year < years_; ++year) {
        returns.set(year, returns[year] + amplitude * excess_[year * classes_ + i]);
      }
    }
  }

 private:
  // From the last class down, so that it works in place.
  void correlate() {
    for (std::size_t first = 0; first < years_ * classes_; first += classes_) {
      for (std::size_t i = classes_; i-- > 0;) {
        Lane score{};
        for (std::size_t j = 0; j <= i; ++j) {
          score += paths_.factor(i, j) * scores_[first + j];
        }
        scores_.set(first + i, score);
      }
    }
  }

  FundPaths paths_;
  std::size_t classes_;
  std::size_t years_;
  LaneBuffer scores_;
  LaneBuffer excess_;
  std::vector<double> shapes_;
};

inline void fill_fund_returns(const FundPaths& paths, const Range block, const Matrix result) {
  FundYears years(paths, paths.years);
  LaneBuffer returns(paths.years);
  for (std::size_t first = block.begin; first < block.end; first += kLanes) {
    years.draw(paths.key, first);
    years.fill(0, returns);
    for (std::size_t lane = 0; lane < std::min(kLanes, block.end - first); ++lane) {
      for (std::size_t year = 0; year < paths.years; ++year) {
        result(year, first + lane) = returns[year][lane];
      }
    }
  }
}
