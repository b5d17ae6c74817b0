# Writes the simulated cases in this folder, with R's results. They cover the request types and
# designs that the sim-* cases lack. Run it here: Rscript make.R PATH/TO/reference.R
# (reference.R is the script that made the sim-* cases, and defines the common request types).
source(commandArgs(trailingOnly = TRUE)[1])
set.seed(20)

analyses$one_sample_t <- function(d, q) {
  rows <- per_group(d, q$by, function(g) {
    x <- values_of(g, "subject")
    r <- t.test(x)
    list(n = length(x), status = "ok", mean_diff = mean(x), t = r$statistic[[1]], df = r$parameter[[1]],
         ci_low = r$conf.int[1], ci_high = r$conf.int[2], dz = mean(x) / sd(x), p = r$p.value)
  })
  list(rows = Map(function(r, p) c(r, p_holm = p), rows, p.adjust(sapply(rows, `[[`, "p"), "holm")))
}

# Other forms than the Go code's: the triangle test is a non-central F (summed here as a Poisson
# mixture, since pf stops at 1e-9), and duo-trio is multiplied out.
psychometric <- list(
  abx = function(d) pnorm(d / sqrt(2)) * pnorm(d / 2) + pnorm(-d / sqrt(2)) * pnorm(-d / 2),
  which_reference = function(d) 1 - pnorm(d / sqrt(2)) - pnorm(d / sqrt(6)) + 2 * pnorm(d / sqrt(2)) * pnorm(d / sqrt(6)),
  triangle = function(d) sum(dpois(0:900, d^2 / 3) * pbeta(3 / 4, 0.5 + 0:900, 0.5, lower.tail = FALSE)))
stopifnot(abs(psychometric$triangle(2) - pf(3, 1, 1, ncp = 8 / 3, lower.tail = FALSE)) < 1e-8)

analyses$discrimination <- function(d, q) {
  q$chance <- if (q$task == "triangle") 1 / 3 else 1 / 2
  sensitivity <- function(pc) if (pc <= q$chance) 0 else if (pc == 1) Inf else
    uniroot(function(d) psychometric[[q$task]](d) - pc, c(0, 20), tol = 1e-13)$root
  rows <- analyses$binomial(d, q)$rows
  list(rows = Map(function(r, p) c(r, p_holm = p, d_prime = sensitivity(r$proportion),
    d_prime_low = sensitivity(r$ci_low), d_prime_high = sensitivity(r$ci_high)),
    rows, p.adjust(sapply(rows, `[[`, "p_greater"), "holm")))
}

win_counts <- function(d) {
  items <- sorted(c(d$condition, d$versus))
  a <- factor(d$condition, items)
  b <- factor(d$versus, items)
  unclass(xtabs(d$score ~ a + b)) + t(unclass(xtabs(1 - d$score ~ a + b)))
}

analyses$win_matrix <- function(d, q) {
  w <- win_counts(d)
  list(conditions = as.list(rownames(w)), wins = lapply(seq_len(nrow(w)), function(i) as.list(unname(w[i, ]))),
       ties = sum(d$score == 0.5))
}

# Triangles of a graph, from the trace of its cubed adjacency matrix.
analyses$circular_triads <- function(d, q) {
  closed_walks <- function(a) sum(diag(a %*% a %*% a))
  list(rows = lapply(sorted(d$subject), function(s) {
    mine <- d[d$subject == s, ]
    counts <- rowSums(sapply(split(mine, label(mine, q$match)), function(g) {
      w <- win_counts(g)
      c(closed_walks(w != t(w)) / 6, closed_walks(w > t(w)) / 3)
    }))
    list(subject = s, triads = counts[1], circular = counts[2], share = counts[2] / counts[1])
  }))
}

analyses$screening_bs1116 <- function(d, q) {
  item <- label(d, c("trial", "condition"))
  easy <- sorted(item[ave(d$score, item) <= -2])
  rows <- lapply(sorted(d$subject), function(s) {
    x <- d$score[d$subject == s & !item %in% easy]
    r <- t.test(x, alternative = "less")
    list(subject = s, n = length(x), status = "ok", mean = mean(x), t = r$statistic[[1]], p_less = r$p.value,
         excluded = r$p.value > 0.05)
  })
  list(excluded = lapply(Filter(function(r) r$excluded, rows), `[[`, "subject"), items_left_out = as.list(easy), subjects = rows)
}

# The common script takes only whole wins, so count every answer twice and undo that afterwards.
whole_wins_scale <- analyses$pairwise_scale
analyses$pairwise_scale <- function(d, q) {
  twice <- rbind(transform(d, score = floor(score)), transform(d, score = ceiling(score)))
  out <- whole_wins_scale(twice, q) # every count is doubled: the same estimates, with twice the information
  out$totals <- lapply(out$totals, function(r) modifyList(r, list(wins = r$wins / 2, losses = r$losses / 2)))
  for (name in c("bradley_terry", "thurstone")) {
    out[[name]]$deviance <- out[[name]]$deviance / 2
    out[[name]]$rows <- lapply(out[[name]]$rows, function(r)
      modifyList(r, list(se = r$se * sqrt(2), centred_se = r$centred_se * sqrt(2))))
  }
  out
}

write_case <- function(name, d, ...) {
  dir.create(name, showWarnings = FALSE)
  first <- c("subject", "trial", "condition", "score")
  write.csv(d[c(first, setdiff(names(d), first))], file.path(name, "ratings.csv"), row.names = FALSE, quote = FALSE)
  requests <- list(...)
  doc <- list(simulated = TRUE, analyses = lapply(names(requests), function(id) list(id = id, request = requests[[id]])))
  writeLines(compute_case(name, doc), file.path(name, "expected.json"))
}
grid <- function(...) expand.grid(..., stringsAsFactors = FALSE)
people <- function(n) sprintf("s%02d", seq_len(n))
index <- function(x) as.integer(factor(x))

d <- grid(subject = people(19), trial = c("m1", "m2"), codec = c("x", "y", "z"), rate = c("hi", "lo"))
d$condition <- paste0(d$codec, d$rate)
d$group <- c("a", "b", "c")[index(d$subject) %% 3 + 1]
d$device <- ifelse(index(d$subject) > 11, "open", "closed")
d$score <- round(20 * index(d$codec) + 3 * index(d$group) * index(d$rate) + rnorm(nrow(d), 0, index(d$codec)), 1)
write_case("two-between", d,
  mixed = list(type = "rm_anova", within = list("codec", "rate", "trial"), between = list("group", "device")),
  flat = list(type = "rm_anova", within = list("condition"), between = list("device", "group")),
  pairs = list(type = "paired_t", factors = list("codec", "rate")),
  oneway = list(type = "oneway_anova", factors = list("codec", "group")),
  ranks = list(type = "friedman", factors = list("condition")),
  normal = list(type = "shapiro", by = list("group", "device", "trial"), unit = "rating"),
  small = list(type = "shapiro", by = list("group"), unit = "subject"))

d <- grid(subject = people(6), trial = sprintf("t%02d", 1:20), condition = c("easy", "hard"))
d$score <- rbinom(nrow(d), 1, ifelse(d$condition == "easy", 0.7 + 0.05 * index(d$subject), 0.4))
task <- function(task) list(type = "discrimination", by = list("condition", "subject"), task = task)
write_case("discrimination", d, abx = task("abx"), triangle = task("triangle"), duo = task("which_reference"),
  biased = list(type = "binomial", by = list("condition", "subject"), chance = 0.85))

d <- subset(grid(subject = people(6), trial = c("m1", "m2"), condition = letters[1:5], versus = letters[1:5]), condition < versus)
d$score <- findInterval(0.4 * (match(d$condition, letters) - match(d$versus, letters)) + rnorm(nrow(d)), c(-0.3, 0.3)) / 2
write_case("ties", d, wins = list(type = "win_matrix"), scale = list(type = "pairwise_scale"),
  triads = list(type = "circular_triads", match = list("trial")))

d <- grid(subject = people(8), trial = paste0("m", 1:4), condition = c("fair", "good", "poor"))
heard <- index(d$subject) > 2
d$score <- round(c(fair = -1, good = -0.3, poor = -3.2)[d$condition] * (heard | d$condition == "poor") + rnorm(nrow(d), 0, 0.4), 1)
write_case("difference-grades", d, screening = list(type = "screening_bs1116"), zero = list(type = "one_sample_t", by = list("condition")))

source("ratings.R")
