# Recomputes the main results from data/ratings.csv, and compares them with results.json.
# Run: Rscript reproduce.R    It fails if any figure differs.
if (!requireNamespace("jsonlite", quietly = TRUE)) stop('please run install.packages("jsonlite") first')
invisible(compiler::enableJIT(0)) # compiling takes longer than running
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- if (length(script)) dirname(gsub("~+~", " ", script, fixed = TRUE)) else "."

# ---- The data ----

fold <- function(name) gsub("[ -]+", "_", tolower(name))
ratings <- read.csv(file.path(here, "data", "ratings.csv"), colClasses = "character",
                    na.strings = character(), check.names = FALSE, encoding = "UTF-8")
unguard <- function(text) sub("^'('*[-=+@])", "\\1", text)
ratings[] <- lapply(ratings, unguard)
names(ratings) <- fold(unguard(names(ratings)))
ratings$score <- as.numeric(ratings$score)

cols <- function(names) fold(as.character(unlist(names)))
or <- function(value, default) if (is.null(value)) default else value
matching <- function(d, where) {
  for (column in names(where)) d <- d[d[[fold(column)]] %in% unlist(where[[column]]), ]
  d
}
# Levels sort by their bytes, whatever the locale.
in_order <- function(x) factor(x, sort(unique(x), method = "radix"))
key <- function(d, columns, sep = "\001") in_order(if (length(columns)) do.call(paste, c(unname(d[columns]), sep = sep)) else rep("", nrow(d)))
each <- function(d, by, f) unname(lapply(split(d, key(d, cols(by))), f))
by_group <- function(d, by, f) each(d, by, function(g) c(if (length(by)) list(group = setNames(as.list(g[1, cols(by)]), unlist(by))), f(g)))
subject_means <- function(d) as.vector(tapply(d$score, d$subject, mean))
# One row for each subject, and one column for each level.
cell_means <- function(d, factors, sep = ":") tapply(d$score, list(in_order(d$subject), key(d, cols(factors), sep)), mean)
each_pair <- function(d, factors, f) {
  m <- cell_means(d, factors)
  if (ncol(m) < 2) return(list())
  combn(ncol(m), 2, simplify = FALSE, function(i) {
    x <- as.vector(na.omit(m[, i[1]] - m[, i[2]]))
    c(list(a = colnames(m)[i[1]], b = colnames(m)[i[2]], n = length(x)), if (length(x)) f(x))
  })
}
adjusted <- function(rows, method, of = "p") {
  p <- p.adjust(vapply(rows, function(row) as.numeric(or(row[[of]], NA)), 0), method)
  list(rows = Map(function(row, p) c(row, setNames(list(p), paste0("p_", method))), rows, p))
}

# ---- Means and pairs ----

varies <- function(x) length(x) > 1 && sd(x) > 1e-12 * max(abs(x))
t_test <- function(x) {
  if (!varies(x)) return(list(mean_diff = mean(x), p = NA))
  r <- t.test(x)
  list(mean_diff = mean(x), t = r$statistic, df = r$parameter, p = r$p.value, ci_low = r$conf.int[1], ci_high = r$conf.int[2], dz = mean(x) / sd(x))
}
tost <- function(x, bound) {
  if (!varies(x)) return(list(p = NA))
  list(mean_diff = mean(x), p = max(t.test(x, mu = -bound, alternative = "greater")$p.value, t.test(x, mu = bound, alternative = "less")$p.value))
}
describe <- function(x, level) {
  half <- if (length(x) > 1) qt((1 + level) / 2, length(x) - 1) * sd(x) / sqrt(length(x)) else NA
  c(list(n = length(x), mean = mean(x), sd = sd(x), ci_low = mean(x) - half, ci_high = mean(x) + half),
    setNames(as.list(quantile(x)), c("min", "q1", "median", "q3", "max")))
}
signed_ranks <- function(x) {
  x <- round(x, 9)
  if (all(x == 0)) return(list(p = NA))
  r <- wilcox.test(x, exact = length(x) < 50 && all(x != 0) && !anyDuplicated(abs(x)))
  list(v = r$statistic, p = r$p.value)
}

# ---- Repeated-measures ANOVA: type III sums of squares on each subject's cell means ----

subsets <- function(x) lapply(seq_len(2^length(x)) - 1, function(i) x[bitwAnd(i, 2^(seq_along(x) - 1)) > 0])
term <- function(factors) paste(sort(fold(factors), method = "radix"), collapse = ":")
# Orthonormal contrasts over the cells, for the effect of some of the factors.
contrasts_of <- function(sizes, chosen) Reduce(kronecker, lapply(names(sizes), function(name) {
  basis <- if (name %in% chosen) contr.helmert(sizes[[name]]) else matrix(1, sizes[[name]])
  sweep(basis, 2, sqrt(colSums(basis^2)), "/")
}), matrix(1))

repeated_anova <- function(d, within, between) {
  within <- cols(within)
  between <- cols(between)
  sizes <- vapply(d[within], function(x) length(unique(x)), 0)
  y <- cell_means(d, within, "\001")
  y <- y[complete.cases(y) & ncol(y) == prod(sizes), , drop = FALSE]
  if (nrow(y) < 2) return(list(n_subjects = nrow(y), effects = list()))
  group <- key(d[match(rownames(y), d$subject), ], between)
  groups <- vapply(d[d$subject %in% rownames(y), between, drop = FALSE], function(x) length(unique(x)), 0)
  df_error <- nrow(y) - nlevels(group)
  if (nlevels(group) < prod(groups) || df_error < 1) return(list(n_subjects = nrow(y), effects = list()))
  n <- tabulate(group)
  means <- rowsum(y, as.integer(group)) / n
  effects <- list()
  for (w in subsets(within[sizes > 1])) for (b in subsets(between[groups > 1])) if (length(c(w, b))) {
    p <- contrasts_of(sizes, w)
    l <- t(contrasts_of(groups, b))
    estimate <- l %*% means %*% p
    hypothesis <- t(estimate) %*% solve(l %*% (t(l) / n), estimate)
    error <- crossprod((y - means[as.integer(group), , drop = FALSE]) %*% p)
    effects[[term(c(w, b))]] <- test_effect(hypothesis, error, nrow(l), df_error, sum(y^2), nrow(y) < max(sizes, 0) + 30)
  }
  list(n_subjects = nrow(y), effects = effects)
}

# Returns the univariate test with its corrections, and the one test that ITU-R BS.1534-3 chooses.
test_effect <- function(hypothesis, error, df_between, df_subjects, total, few_subjects) {
  k <- ncol(error)
  ss <- sum(diag(hypothesis))
  ss_error <- sum(diag(error))
  df <- c(df_between, df_subjects) * k
  if (ss_error <= 1e-24 * total) return(list(univariate = list(p = NA), chosen = list(p = NA)))
  f <- (ss / df[1]) / (ss_error / df[2])
  test <- function(name, df, statistic = f) list(test = name, f = statistic, df = df[1], df_error = df[2],
                                                 p = pf(statistic, df[1], df[2], lower.tail = FALSE), pes = ss / (ss + ss_error))
  chosen <- test("uncorrected", df)
  univariate <- c(chosen[-1], ss = ss, ss_error = ss_error)
  gg <- ss_error^2 / (k * sum(error^2))
  hf <- ((df_subjects + 1) * k * gg - 2) / (k * (df_subjects - k * gg))
  roots <- eigen(error, symmetric = TRUE, only.values = TRUE)$values
  if (k > 1 && min(roots) < 1e-12 * max(roots)) {
    chosen <- test("greenhouse_geisser_by_trace", gg * df)
    univariate <- c(univariate, gg_eps_by_trace = gg, p_gg_by_trace = chosen$p)
  } else if (k > 1) {
    univariate <- c(univariate, gg_eps = gg, p_gg = test("", gg * df)$p, p_hf = test("", min(hf, 1) * df)$p)
    pillai <- sum(diag(solve(hypothesis + error, hypothesis)))
    s <- min(k, df_between)
    multi <- s * c(abs(k - df_between) + s, df_subjects - k + s)
    chosen <- if (hf > 0.85 && few_subjects) test("huynh_feldt", min(hf, 1) * df) else test("multivariate", multi, multi[2] / multi[1] * pillai / (s - pillai))
  }
  list(univariate = univariate, chosen = chosen)
}

anova_as <- function(kind) function(d, q) {
  a <- repeated_anova(d, q[["within"]], q[["between"]])
  list(n_subjects = a$n_subjects, effects = lapply(a$effects, `[[`, kind))
}

mixed_model <- function(d, q) {
  factors <- cols(q$factors)
  frame <- setNames(lapply(d[c(factors, "subject", fold(or(q$item, "trial")))], factor), c(paste0("f", seq_along(factors)), "subject", "item"))
  terms <- c(paste(head(names(frame), -2), collapse = " * "), "(1 | subject)", "(1 | item)")
  fit <- suppressMessages(lmerTest::lmer(reformulate(terms, "score"), data.frame(frame, score = d$score),
                                         control = lme4::lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10))))
  tests <- anova(fit)
  names <- vapply(strsplit(gsub("f", "", rownames(tests)), ":"), function(i) term(factors[as.integer(i)]), "")
  list(n = nrow(d), reml_criterion = lme4::REMLcrit(fit), sd_residual = sigma(fit),
       effects = setNames(Map(function(f, df) list(f = f, df = df), tests$`F value`, tests$NumDF), names))
}

# ---- Choices ----

binomial_test <- function(g, chance) {
  two <- binom.test(sum(g$score), nrow(g), chance)
  list(n = nrow(g), correct = sum(g$score), proportion = mean(g$score), ci_low = two$conf.int[1], ci_high = two$conf.int[2],
       p_two_sided = as.numeric(two$p.value), p_greater = binom.test(sum(g$score), nrow(g), chance, "greater")$p.value)
}
both_right <- function(a, b) pnorm(a) * pnorm(b) + pnorm(-a) * pnorm(-b)
# The proportion of right answers at the sensitivity d, for an unbiased listener.
psychometric <- list(
  abx = function(d) both_right(d / sqrt(2), d / 2),
  which_reference = function(d) both_right(d / sqrt(2), d / sqrt(6)),
  triangle = function(d) 2 * integrate(function(z) dnorm(z) * (pnorm(d * sqrt(2 / 3) - z * sqrt(3)) + pnorm(-d * sqrt(2 / 3) - z * sqrt(3))), 0, Inf, rel.tol = 1e-12)$value)
discrimination <- function(g, task) {
  chance <- if (task == "triangle") 1 / 3 else 1 / 2
  right <- sum(g$score) / nrow(g)
  d_prime <- if (right <= chance) 0 else if (right == 1) Inf else uniroot(function(d) psychometric[[task]](d) - right, c(0, 20), tol = 1e-12)$root
  c(binomial_test(g, chance), d_prime = d_prime)
}
wins_of <- function(d) {
  names <- levels(in_order(c(d$condition, d$versus)))
  d <- d[d$condition != d$versus, ]
  tapply(c(d$score, 1 - d$score), list(factor(c(d$condition, d$versus), names), factor(c(d$versus, d$condition), names)), sum, default = 0)
}
preference_scales <- function(d, q) {
  wins <- wins_of(d)
  totals <- lapply(rownames(wins), function(name) list(condition = name, wins = sum(wins[name, ]), losses = sum(wins[, name])))
  beats <- wins > 0 | diag(nrow(wins)) > 0
  for (i in seq_len(nrow(wins))) beats <- beats %*% beats > 0
  # Where some sounds never lose to the others, the likelihood has no maximum.
  if (!all(beats)) return(list(totals = totals, bradley_terry = NA, thurstone = NA))
  pairs <- which(upper.tri(wins) & wins + t(wins) > 0, arr.ind = TRUE)
  x <- (diag(nrow(wins))[pairs[, 1], , drop = FALSE] - diag(nrow(wins))[pairs[, 2], , drop = FALSE])[, -1, drop = FALSE]
  scale <- function(link) {
    fit <- glm(cbind(wins[pairs], t(wins)[pairs]) ~ x - 1, binomial(link), control = list(epsilon = 1e-15, maxit = 200))
    list(rows = unname(Map(function(name, s) list(condition = name, estimate = s), rownames(wins), c(0, coef(fit)))))
  }
  list(totals = totals, bradley_terry = scale("logit"), thurstone = scale("probit"))
}
tagging_grade <- function(g) {
  g$score[g$question == "q1" & is.na(g$score)] <- 0
  q <- vapply(paste0("q", 1:4), function(name) mean(g$score[g$question == name], na.rm = TRUE), 0)
  c(as.list(q), grade = q[[1]] + (q[[2]] - 1) / 4 + (q[[3]] - 1) / 4 + 5 * q[[4]])
}
best_effects <- function(g) {
  grades <- sapply(split(g, in_order(g$condition)), function(g) tagging_grade(g)$grade)
  best <- max(grades, na.rm = TRUE)
  list(sample = g$sample[1], grade = best, conditions = as.list(names(which(grades > best - 1e-9))))
}

# ---- Screening ----

excluding <- function(d, fails) list(excluded = as.list(unlist(each(d, "subject", function(g) if (fails(g)) g$subject[1]))))
over <- function(hits, percent) 100 * sum(hits) > percent * length(hits)
screen_bs1534 <- function(d, q) {
  anchors <- d[d$condition %in% unlist(q$mid_anchor), ]
  left_out <- unlist(each(anchors, "trial", function(g) if (over(subject_means(g) > 90, 25)) g$trial[1]))
  excluding(d, function(g) over(g$score[g$condition %in% unlist(q$reference)] < 90, 15) ||
              over(g$score[g$condition %in% unlist(q$mid_anchor) & !g$trial %in% left_out] > 90, 15))
}
screen_bs1116 <- function(d, q) {
  d$easy <- ave(d$score, d$trial, d$condition) <= -2 + 1e-9
  excluding(d, function(g) {
    x <- g$score[!g$easy]
    if (varies(x)) t.test(x, alternative = "less")$p.value > 0.05 else length(x) > 1 && mean(x) >= 0
  })
}

# ---- What is recomputed: for each type of request, a function of its rows and its options ----

recompute <- list(
  descriptives = function(d, q) list(rows = by_group(d, q$by, function(g) describe(if (identical(q$unit, "subject")) subject_means(g) else g$score, or(q$level, 0.95)))),
  paired_t = function(d, q) adjusted(each_pair(d, q$factors, t_test), "holm"),
  contrasts = function(d, q) adjusted(each_pair(d, q$factors, t_test), "hochberg"),
  one_sample_t = function(d, q) adjusted(by_group(d, q$by, function(g) t_test(subject_means(g))), "holm"),
  tost = function(d, q) adjusted(each_pair(d, q$factors, function(x) tost(x, q$bound)), "holm"),
  one_sample_tost = function(d, q) adjusted(by_group(d, q$by, function(g) tost(subject_means(g), q$bound)), "holm"),
  wilcoxon = function(d, q) adjusted(each_pair(d, q$factors, signed_ranks), "holm"),
  friedman = function(d, q) {
    m <- na.omit(round(cell_means(d, q$factors), 9))
    if (min(dim(m)) < 2) return(list(n_subjects = nrow(m)))
    r <- friedman.test(m)
    list(n_subjects = nrow(m), chi_squared = r$statistic, p = r$p.value, kendall_w = r$statistic / (nrow(m) * (ncol(m) - 1)))
  },
  rm_anova = anova_as("univariate"),
  anova_bs1534 = anova_as("chosen"),
  simple_effects = function(d, q) adjusted(by_group(d, q$by, function(g) unlist(unname(anova_as("chosen")(g, list(within = q$factors))$effects), recursive = FALSE)), "hochberg"),
  mixed_model = if (nzchar(system.file(package = "lmerTest"))) mixed_model,
  oneway_anova = function(d, q) {
    group <- key(d, cols(q$factors))
    if (nlevels(group) < 2 || !varies(d$score - ave(d$score, group))) return(list(n = nrow(d)))
    r <- anova(lm(d$score ~ group))
    list(n = nrow(d), f = r$`F value`[1], df = r$Df[1], df_error = r$Df[2], p = r$`Pr(>F)`[1])
  },
  pearson = function(d, q) {
    m <- na.omit(do.call(rbind, each(d, q$match, function(g) c(mean(matching(g, q$x)$score), mean(matching(g, q$y)$score)))))
    if (nrow(m) < 3 || !varies(m[, 1]) || !varies(m[, 2])) return(list(n = nrow(m)))
    r <- cor.test(m[, 1], m[, 2])
    c(list(n = nrow(m), r = r$estimate), if (abs(r$estimate) < 1 - 1e-9) list(p = r$p.value))
  },
  binomial = function(d, q) list(rows = by_group(d, q$by, function(g) binomial_test(g, q$chance))),
  discrimination = function(d, q) adjusted(by_group(d, q$by, function(g) discrimination(g, q$task)), "holm", "p_greater"),
  win_matrix = function(d, q) list(wins = apply(unname(wins_of(d)), 1, as.list)),
  pairwise_scale = preference_scales,
  source_confusion = function(d, q) list(rows = by_group(d[d$virtual != "none", ], q$by, function(g) list(
    n = nrow(g), virtual_percent = 100 * mean(g$answer == g$virtual), both_percent = 100 * mean(g$answer == "both"),
    confusion_percent = 100 * mean(g$answer == g$virtual | g$answer == "both")))),
  tagging_grade = function(d, q) list(rows = by_group(d, c("sample", "condition"), tagging_grade), best = each(d, "sample", best_effects)),
  screening_bs1534 = screen_bs1534,
  screening_bs1116 = screen_bs1116,
  screening_anchor = function(d, q) excluding(d, function(g) min(g$score) < q$minimum))

# ---- The comparison ----

# Returns, for each of R's figures, NA if Auricle's is the same, or else what differs.
compare <- function(r, auricle, tolerance, path = "") {
  shown <- function(x) if (is.null(x)) "nothing" else if (is.list(x)) paste(length(x), "entries") else format(x, digits = 10)
  differs <- sprintf("%s: R has %s, Auricle %s", substring(path, 2), shown(r), shown(auricle))
  if (is.list(r)) {
    if (endsWith(path, "/effects")) names(auricle) <- vapply(auricle, function(e) term(strsplit(e$effect, ":")[[1]]), "")
    listed <- is.null(names(r)) || endsWith(path, "/effects")
    if (!is.list(auricle) || listed && length(r) != length(auricle)) return(differs)
    return(unlist(lapply(or(names(r), seq_along(r)), function(i) compare(r[[i]], auricle[[i]], tolerance, paste0(path, "/", i)))))
  }
  # A p-value must agree however small it is, as long as a double can hold it.
  floor <- if (grepl("/p(_[a-z_]+)?$", path)) 1e-290 else tolerance / 10
  same <- if (is.character(r)) identical(r, auricle) else if (!is.finite(r)) is.null(auricle) else
    is.numeric(auricle) && abs(r - auricle) <= tolerance * abs(r) + floor
  if (same) NA else differs
}

check <- function(a) {
  q <- a$request
  d <- matching(ratings, q$where)
  d <- d[!d$subject %in% unlist(q$exclude_subjects) & (!is.na(d$score) | q$type == "tagging_grade"), ]
  tolerance <- if (q$type == "mixed_model") 1e-3 else 1e-6 # two optimisers stop at slightly different points
  tryCatch(compare(suppressWarnings(recompute[[q$type]](d, q)), a$result, tolerance),
           error = function(e) paste("R could not compute it:", conditionMessage(e)))
}

analyses <- Filter(function(a) !is.null(a$result), jsonlite::read_json(file.path(here, "results.json"))$analyses)
known <- vapply(analyses, function(a) !is.null(recompute[[a$request$type]]) && !identical(a$result$status, "failed"), TRUE)
outcomes <- unlist(lapply(analyses[known], function(a) {
  outcome <- check(a)
  cat(sprintf("%-8s %s (figures: %d)\n", if (all(is.na(outcome))) "agrees" else "DIFFERS", a$id, length(outcome)))
  cat(sprintf("           %s\n", head(outcome[!is.na(outcome)], 10)), sep = "")
  outcome
}))
if (any(!known)) cat("\nNot recomputed:", paste(unique(vapply(analyses[!known], function(a) a$request$type, "")), collapse = ", "), "\n")
if (!length(outcomes)) stop("there are no results that this script can recompute", call. = FALSE)
if (!all(is.na(outcomes))) stop(sprintf("%d of %d figures differ from Auricle's", sum(!is.na(outcomes)), length(outcomes)), call. = FALSE)
cat(sprintf("\nR agrees with Auricle on all %d figures of %d analyses.\n", length(outcomes), sum(known)))
