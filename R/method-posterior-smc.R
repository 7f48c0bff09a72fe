# Tempered SMC (Del Moral, Doucet and Jasra, 2006), for method-posterior.R.
#
# The particles pass from the proposal q to the posterior p through the densities q^(1 - t) p^t.
# Each stage raises the power t until the weights lose half of the effective size, resamples, and
# moves the particles by Metropolis and Hastings's rule until they have forgotten where they were.

temper <- function(particles, target, proposal, normals) {
  count <- nrow(particles$points)
  power <- 0
  inflation <- 1
  for (stage in 1:100) {
    rise <- if (stage < 100L) next_rise(particles$excess, 1 - power) else 1 - power
    power <- if (rise < 1 - power) power + rise else 1
    chosen <- resample(rise * particles$excess, count, normals)
    particles <- some_particles(particles, chosen)
    particles <- mix_particles(particles, power, normals, function(points) {
      particles_at(points, target, proposal)
    })
    # Copies of one particle stay correlated by the square of what each remembers.
    inflation <- 1 + particles$memory^2 * (inflation * sum(tabulate(chosen)^2) / count - 1)
    if (power == 1) break
  }
  c(particles, inflation = min(inflation, count))
}

next_rise <- function(excess, most) {
  alive <- excess[excess > -Inf]
  gap <- function(log_rise) even_share(exp(log_rise) * alive) - 0.5
  if (gap(log(most)) >= 0) most else exp(stats::uniroot(gap, c(-700, log(most)), tol = 1e-3)$root)
}

some_particles <- function(particles, rows) {
  list(
    points = particles$points[rows, , drop = FALSE], base = particles$base[rows],
    excess = particles$excess[rows]
  )
}

# The result's `memory` is the largest rank correlation between where the particles were and are.
mix_particles <- function(particles, power, normals, evaluate) {
  ranks <- function(own) apply(cbind(own$points, own$excess), 2L, rank)
  before <- ranks(particles)
  count <- nrow(before)
  halves <- list(seq_len(count %/% 2L), seq(count %/% 2L + 1L, count))
  for (sweep in 1:30) {
    suggest <- if (sweep %% 3L == 0L) difference_moves else mixture_moves
    # Each half is guided by the other, so that no particle's proposal depends on itself.
    for (side in 1:2) {
      own <- halves[[side]]
      guides <- particles$points[halves[[3L - side]], , drop = FALSE]
      moves <- suggest(particles$points[own, , drop = FALSE], guides, normals)
      particles <- accept_moves(particles, own, evaluate(moves$points), moves$odds, power, normals)
    }
    memory <- max(abs(diag(suppressWarnings(stats::cor(before, ranks(particles))))))
    if (isTRUE(memory < 0.15)) break
  }
  particles$memory <- if (is.na(memory)) 1 else memory
  particles
}

# `odds` is the log of the chance of proposing the way back, over that of the way there.
accept_moves <- function(particles, rows, proposed, odds, power, normals) {
  gain <- proposed$base - particles$base[rows] + power * (proposed$excess - particles$excess[rows])
  taken <- which(stats::pnorm(c(normals(length(rows))), log.p = TRUE) < gain + odds)
  particles$points[rows[taken], ] <- proposed$points[taken, ]
  particles$base[rows[taken]] <- proposed$base[taken]
  particles$excess[rows[taken]] <- proposed$excess[taken]
  particles
}

pick_rows <- function(rows, count, normals) pmax(ceiling(rows * stats::pnorm(c(normals(count)))), 1)

# A step along the difference of two guides (ter Braak, 2006), of any length from short to whole.
# The small jitter frees particles that are all copies of a few.
difference_moves <- function(points, guides, normals) {
  count <- nrow(points)
  guide <- function() guides[pick_rows(nrow(guides), count, normals), , drop = FALSE]
  share <- 2 * 30^-stats::pnorm(c(normals(count))) / sqrt(ncol(points))
  sizes <- pmax(apply(guides, 2L, stats::sd), 1e-6 * abs(colMeans(guides)))
  jitter <- 1e-3 * normals(count, ncol(points)) * rep(sizes, each = count)
  list(points = points + share * (guide() - guide()) + jitter, odds = 0)
}

# Fresh points from a mixture of Student's laws, each around one cluster of the guides. Together
# they follow a posterior that bends.
mixture_moves <- function(points, guides, normals) {
  laws <- cluster_laws(guides, normals)
  if (length(laws) == 0L) {
    return(difference_moves(points, guides, normals))
  }
  component <- pick_rows(length(laws), nrow(points), normals)
  fresh <- points
  for (k in unique(component)) {
    fresh[component == k, ] <- draw_student(laws[[k]], normals, sum(component == k))
  }
  log_density <- function(at) {
    each <- lapply(laws, student_log_density, at)
    top <- do.call(pmax, each)
    top + log(Reduce(`+`, lapply(each, function(own) exp(own - top))))
  }
  list(points = fresh, odds = log_density(points) - log_density(fresh))
}

# The law of all guides, and those of the guides that are nearest to each of a few of them.
cluster_laws <- function(guides, normals) {
  whole <- student_around(guides)
  count <- min(12L, nrow(guides) %/% (15L * ncol(guides)^2))
  if (is.null(whole) || count < 2L) {
    return(if (!is.null(whole)) list(whole))
  }
  scores <- t(forwardsolve(whole$factor, t(guides) - whole$centre))
  centres <- scores[pick_rows(nrow(guides), count, normals), , drop = FALSE]
  closeness <- tcrossprod(scores, centres) - rep(rowSums(centres^2) / 2, each = nrow(scores))
  clusters <- split(seq_len(nrow(guides)), max.col(closeness, "first"))
  laws <- lapply(clusters, function(rows) student_around(guides[rows, , drop = FALSE]))
  c(list(whole), Filter(Negate(is.null), laws))
}
