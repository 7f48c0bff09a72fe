// The Cholesky pivots of a whole covariance matrix. Finding them costs far more than finding a
// portfolio that holds few assets, so the rows of the factor are built two lanes at a time.

// The least share of an asset's variance that those before it must leave unexplained.
constexpr double kLeastOwnVariance = 1e-10;
constexpr std::size_t kStripRows = 2 * kLanes;
constexpr std::size_t kPanelColumns = 4;

using StripColumn = std::array<Lane, 2>;
using StripPanel = std::array<StripColumn, kPanelColumns>;

// The factor is stored in strips of rows, each column by column as far as its diagonal.
inline std::size_t strip_place(const std::size_t row) {
  const std::size_t strip = row / kStripRows;
  return strip * (strip + 1) / 2 * kStripRows * kStripRows + row % kStripRows;
}

// Entries past the last asset are 0.
inline StripPanel covariance_panel(const ReturnMoments& moments, const std::size_t top,
                                   const std::size_t left) {
  std::array<double, kStripRows * kPanelColumns> entries{};
  for (std::size_t j = left; j < std::min(left + kPanelColumns, moments.assets); ++j) {
    for (std::size_t i = std::max(top, j); i < std::min(top + kStripRows, moments.assets); ++i) {
      entries[(j - left) * kStripRows + i - top] = moments.covariance(i, j);
    }
  }
  StripPanel panel{};
  std::memcpy(panel.data(), entries.data(), sizeof panel);
  return panel;
}

// Takes from each column of the panel the strip's first columns, weighted by that column's row.
ESTRISK_INLINE void subtract_columns(StripPanel& panel, const double* const strip,
                                     const double* const rows, const std::size_t count) {
  StripPanel sums = panel;
  for (std::size_t k = 0; k < count * kStripRows; k += kStripRows) {
    Lane upper{};
    Lane lower{};
    std::memcpy(&upper, strip + k, sizeof upper);
    std::memcpy(&lower, strip + k + kLanes, sizeof lower);
#pragma GCC unroll 4
    for (std::size_t c = 0; c < kPanelColumns; ++c) {
      sums[c][0] -= rows[k + c] * upper;
      sums[c][1] -= rows[k + c] * lower;
    }
  }
  panel = sums;
}

inline CovarianceCheck check_covariance(const ReturnMoments& moments) {
  const std::size_t strips = (moments.assets + kStripRows - 1) / kStripRows;
  std::vector<double> factor(strip_place(strips * kStripRows));
  std::vector<double> inverse_diagonal(moments.assets);
  double log_determinant = 0.0;
  for (std::size_t top = 0; top < moments.assets; top += kStripRows) {
    double* const strip = &factor[strip_place(top)];
    const std::size_t end = std::min(top + kStripRows, moments.assets);
    for (std::size_t left = 0; left < end; left += kPanelColumns) {
      const double* const rows = &factor[strip_place(left)];
      StripPanel panel = covariance_panel(moments, top, left);
      subtract_columns(panel, strip, rows, left);
      for (std::size_t j = left; j < std::min(left + kPanelColumns, end); ++j) {
        StripColumn& column = panel[j - left];
        for (std::size_t k = left; k < j; ++k) {
          column[0] -= rows[k * kStripRows + j - left] * panel[k - left][0];
          column[1] -= rows[k * kStripRows + j - left] * panel[k - left][1];
        }
        if (j >= top) {
          const double pivot = column[(j - top) / kLanes][(j - top) % kLanes];
          if (!(pivot > kLeastOwnVariance * std::abs(moments.covariance(j, j)))) {
            return {j, kNan};
          }
          log_determinant += std::log(pivot);
          inverse_diagonal[j] = 1.0 / std::sqrt(pivot);
        }
        column = {column[0] * inverse_diagonal[j], column[1] * inverse_diagonal[j]};
        std::memcpy(strip + j * kStripRows, column.data(), sizeof column);
      }
    }
  }
  return {moments.assets, log_determinant};
}
