// Kernels of variates.h.

// kMaxLanes replicates fill a tile of kBatch values each, in an order that suits any lane count.
constexpr std::size_t kTile = kMaxLanes * kBatch;

template <Law Kind>
inline void fill_tiles(const VariatesJob& job, const Range block) {
  Batch batch{};
  for (std::size_t tile = block.begin; tile < block.end; tile += kTile) {
    for (std::size_t offset = 0; offset < kMaxLanes; offset += kLanes) {
      Stream stream(job.key, tile / kBatch + offset);
      if constexpr (Kind == Law::uniform) {
        stream.uniforms(batch);
      } else if constexpr (Kind == Law::normal) {
        stream.normals(batch);
      } else {
        stream.exponentials(batch);
      }
      for (std::size_t i = 0; i < kBatch; ++i) {
        store(job.result, tile + i * kMaxLanes + offset, batch[i]);
      }
    }
  }
}

inline void fill_variates(const VariatesJob& job, const Range block) {
  if (job.law == Law::uniform) {
    fill_tiles<Law::uniform>(job, block);
  } else if (job.law == Law::normal) {
    fill_tiles<Law::normal>(job, block);
  } else if (job.law == Law::exponential) {
    fill_tiles<Law::exponential>(job, block);
  } else {
    for (std::size_t i = block.begin; i < block.end; i += kLanes) {
      Stream stream(job.key, i);
      const Lane parameter = load(job.parameter, i);
      store(job.result, i,
            job.law == Law::gamma ? gamma_variate(stream, parameter)
                                  : poisson_variate(stream, parameter));
    }
  }
}

inline void negate_logs(const Span values) {
  for (std::size_t i = 0; i < values.size; i += kLanes) {
    store(values, i, -log_unchecked(load(values, i)));
  }
}

inline void fill_multinormal(const MultinormalJob& job, const Range block) {
  const std::size_t size = job.mean.size;
  std::array<Lane, 4> fresh{};
  LaneBuffer normals(size);
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    Stream stream(job.key, row);
    for (std::size_t i = 0; i < size; ++i) {
      if (i % fresh.size() == 0) {
        stream.normals(fresh);
      }
      normals.set(i, fresh[i % fresh.size()]);
      Lane shift{};
      for (std::size_t j = 0; j <= i; ++j) {
        shift += job.factor(i, j) * normals[j];
      }
      store(job.result.column(i), row, job.mean[i] + shift);
    }
  }
}
