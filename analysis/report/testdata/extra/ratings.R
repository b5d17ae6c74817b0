# The BS.1534-3 request types and their cases; make.R runs this. Also needs car, e1071, psych, lmerTest and boot.
hochberg <- function(rows, from = "p", to = "p_hochberg", method = "hochberg")
  Map(function(r, p) { r[[to]] <- p; r }, rows, p.adjust(sapply(rows, `[[`, from), method))

# The univariate numbers come from afex, and Pillai's test from car.
analyses$anova_bs1534 <- function(d, q) {
  plain <- analyses$rm_anova(d, q)
  within <- strs(q$within)
  for (name in c(within, strs(q$between))) d[[name]] <- factor(d[[name]])
  fit <- suppressWarnings(suppressMessages(aov_ez("subject", "score", d, within = within, between = if (length(q$between)) strs(q$between), fun_aggregate = mean)))$Anova
  most <- max(sapply(d[within], nlevels))
  effects <- lapply(plain$effects, function(e) {
    scaled <- function(test, eps, p) list(effect = e$effect, test = test, f = e$f, df = e$df * (if (is.na(eps)) 1 else eps),
      df_error = e$df_error * (if (is.na(eps)) 1 else eps), p = p, pes = e$pes, epsilon = eps, pillai = NA)
    if (e$sphericity == "not_needed") return(scaled("uncorrected", NA, e$p))
    if (e$sphericity == "singular") return(scaled("greenhouse_geisser_by_trace", e$gg_eps_by_trace, e$p_gg_by_trace))
    if (e$hf_eps > 0.85 && plain$n_subjects < most + 30) return(scaled("huynh_feldt", min(e$hf_eps, 1), e$p_hf))
    roots <- Re(eigen(qr.coef(qr(fit$SSPE[[e$effect]]), fit$SSP[[e$effect]]), symmetric = FALSE)$values)
    m <- stats:::Pillai(roots, fit$df[[e$effect]], fit$error.df)
    list(effect = e$effect, test = "multivariate", f = m[2], df = m[3], df_error = m[4], p = pf(m[2], m[3], m[4], lower.tail = FALSE),
         pes = e$pes, epsilon = NA, pillai = m[1])
  })
  list(status = plain$status, n_subjects = plain$n_subjects, dropped_subjects = plain$dropped_subjects, effects = effects)
}

analyses$simple_effects <- function(d, q) list(rows = hochberg(per_group(d, q$by, function(g) {
  a <- analyses$anova_bs1534(g, list(within = q$factors))
  c(list(n_subjects = a$n_subjects), a$effects[[1]])
})))

each_pair <- function(names, f) combn(names, 2, function(ab) c(list(a = ab[1], b = ab[2]), f(ab[1], ab[2])), simplify = FALSE)
paired <- function(d, q, f) {
  m <- subject_means(d, q$factors)
  each_pair(colnames(m), function(a, b) f(as.vector(na.omit(m[, a] - m[, b]))))
}

analyses$contrasts <- function(d, q) {
  signs <- paired(d, q, function(x) list(p_sign = binom.test(sum(snap(x) > 0), sum(snap(x) != 0))$p.value))
  rows <- Map(function(r, s) c(r, s["p_sign"]), analyses$paired_t(d, q)$rows, signs)
  list(rows = hochberg(hochberg(rows), "p_sign", "p_sign_hochberg"))
}

tost <- function(x, bound) {
  lower <- t.test(x, mu = -bound, alternative = "greater")
  upper <- t.test(x, mu = bound, alternative = "less")
  list(n = length(x), mean_diff = mean(x), df = length(x) - 1, ci90_low = lower$conf.int[1], ci90_high = upper$conf.int[2],
       t_lower = lower$statistic[[1]], t_upper = upper$statistic[[1]], p = max(lower$p.value, upper$p.value))
}
analyses$tost <- function(d, q) list(rows = hochberg(paired(d, q, function(x) tost(x, q$bound)), to = "p_holm", method = "holm"))
analyses$one_sample_tost <- function(d, q)
  list(rows = hochberg(per_group(d, q$by, function(g) tost(values_of(g, "subject"), q$bound)), to = "p_holm", method = "holm"))

analyses$outliers <- function(d, q) {
  groups <- per_group(d, q$by, function(g) {
    box <- boxplot.stats(g$score)
    far <- g[g$score %in% box$out, ]
    list(far = far[order(far$subject, far$score), ], hinges = box$stats[c(2, 4)])
  })
  list(n = nrow(d), rows = do.call(c, lapply(groups, function(g) lapply(seq_len(nrow(g$far)), function(i)
    list(group = g$group, subject = g$far$subject[i], score = g$far$score[i], lower_hinge = g$hinges[1], upper_hinge = g$hinges[2])))))
}

shape <- function(x) list(n = length(x), skewness = e1071::skewness(x, type = 2), kurtosis = e1071::kurtosis(x, type = 2))
analyses$multimodality <- function(d, q) list(rows = per_group(d, q$by, function(g) {
  s <- shape(values_of(g, q$unit))
  c(s, multimodality = with(s, (skewness^2 + 1) / (kurtosis + 3 * (n - 1)^2 / ((n - 2) * (n - 3)))))
}))

analyses$residuals <- function(d, q) {
  d$cell <- label(d, c(q$within, q$between))
  x <- unname(resid(lm(score ~ subject + cell, aggregate(score ~ subject + cell, d, mean))))
  test <- shapiro.test(x)
  c(shape(x), w = test$statistic[[1]], p = test$p.value)
}

analyses$icc <- function(d, q) {
  m <- t(na.omit(subject_means(d, q$factors)))
  r <- psych::ICC(m, lmer = FALSE, alpha = 0.05)$results
  one <- function(type) with(r[r$type == type, ], list(icc = ICC, ci_low = `lower bound`, ci_high = `upper bound`))
  list(n_subjects = ncol(m), n_targets = nrow(m), agreement = one("ICC2"), consistency = one("ICC3"),
       mean_agreement = one("ICC2k"), mean_consistency = one("ICC3k"))
}

analyses$correlations <- function(d, q) {
  m <- tapply(d$score, list(label(d, c("subject", q$match)), label(d, q$factors)), mean)
  list(rows = hochberg(each_pair(colnames(m), function(a, b) {
    both <- as.data.frame(na.omit(m[, c(a, b)]))
    own <- sapply(split(both, sub(":.*", "", rownames(both))), function(g) cor(g)[1, 2])
    test <- t.test(own)
    list(n = nrow(both), r = cor(both)[1, 2], n_subjects = length(own), mean_r = mean(own), ci_low = test$conf.int[1],
         ci_high = test$conf.int[2], t = test$statistic[[1]], p = test$p.value)
  })))
}

source("mixed.R")

# Every division of the pooled values, where Auricle draws some.
analyses$median_permutation <- function(d, q) {
  x <- lapply(split(d, label(d, q$factors)), values_of, q$unit)
  list(rows = hochberg(each_pair(names(x), function(a, b) {
    pool <- c(x[[a]], x[[b]])
    seen <- median(x[[a]]) - median(x[[b]])
    all <- combn(length(pool), length(x[[a]]), function(i) median(pool[i]) - median(pool[-i]))
    list(n_a = length(x[[a]]), n_b = length(x[[b]]), median_diff = seen, p = mean(snap(abs(all)) >= snap(abs(seen))))
  })))
}

analyses$bootstrap <- function(d, q) list(rows = per_group(d, q$by, function(g) {
  x <- values_of(g, q$unit)
  b <- boot::boot(x, function(x, i) c(mean(x[i]), median(x[i])), R = 40000)
  limits <- apply(b$t, 2, quantile, c(0.025, 0.975), names = FALSE)
  list(n = length(x), mean = mean(x), mean_low = limits[1, 1], mean_high = limits[2, 1],
       median = median(x), median_low = limits[1, 2], median_high = limits[2, 2])
}))

request <- function(type, ..., where = NULL) {
  options <- list(...)
  lists <- names(options) %in% c("by", "within", "between", "factors", "match")
  options[lists] <- lapply(options[lists], as.list)
  c(list(type = type), options, if (!is.null(where)) list(where = lapply(where, as.list)))
}

# Listeners differ in how much they mind the worst codec, which breaks sphericity for condition.
d <- grid(subject = people(15), trial = c("m1", "m2", "m3"), condition = c("a", "b", "c", "d"), attribute = c("noise", "space", "timbre"))
d$group <- c("x", "y", "z", "x")[index(d$subject) %% 4 + 1]
d$score <- round(80 - c(0, 1, 9, 25)[index(d$condition)] * (1 + (d$condition == "d") * rnorm(15, 0, 0.6)[index(d$subject)]) +
  8 * (d$condition == "c") * (d$trial == "m2") + rnorm(15, 0, 4)[index(d$subject)] + 4 * rt(nrow(d), 5))
timbre <- list(attribute = "timbre")
write_case("follow-up", d,
  chosen = request("anova_bs1534", within = c("condition", "trial"), where = timbre),
  groups = request("anova_bs1534", within = c("condition", "trial"), between = "group"),
  simple = request("simple_effects", factors = "condition", by = "trial", where = timbre),
  contrasts = request("contrasts", factors = "condition", where = timbre),
  tost = request("tost", factors = "condition", bound = 4),
  level = request("one_sample_tost", by = "condition", bound = 80),
  outliers = request("outliers", by = c("condition", "trial"), where = timbre),
  even = request("outliers", by = "attribute"),
  modes = request("multimodality", by = "condition", unit = "rating"),
  residuals = request("residuals", within = c("condition", "trial"), between = "group"),
  icc = request("icc", factors = c("condition", "trial"), where = timbre),
  correlations = request("correlations", factors = "attribute", match = c("condition", "trial")))

# Spherical scores, on either side of N < K + 30.
d <- grid(subject = people(33), trial = "m", condition = c("a", "b", "c"))
d$score <- round(50 + index(d$condition) + rnorm(nrow(d), 0, 5))
write_case("many-listeners", d, many = request("anova_bs1534", within = "condition"),
  fewer = request("anova_bs1534", within = "condition", where = list(subject = people(32))))

d <- grid(subject = people(14), trial = sprintf("m%02d", 1:16), codec = c("x", "y", "z"), rate = c("hi", "lo"))
d <- subset(d, (index(subject) + index(trial)) %% 3 == 0 & runif(nrow(d)) > 0.1)
d$condition <- paste0(d$codec, d$rate)
d$group <- c("a", "b")[(index(d$subject) > 6) + 1]
d$noise <- sample(c("p", "q", "r", "s"), nrow(d), replace = TRUE)
d$score <- round(50 + 3 * index(d$codec) + index(d$rate) + rnorm(14, 0, 8)[index(d$subject)] + rnorm(16, 0, 5)[index(d$trial)] + rnorm(nrow(d), 0, 7))
write_case("incomplete", d,
  one = request("mixed_model", factors = "condition"),
  three = request("mixed_model", factors = c("group", "codec", "rate")),
  few = request("mixed_model", factors = "codec", where = list(trial = sprintf("m%02d", 1:7))),
  singular = request("mixed_model", factors = "codec", item = "noise"))

d <- grid(subject = people(8), trial = "m", condition = c("a", "b", "c", "d"))
d <- subset(d, index(subject) <= c(8, 7, 4, 7)[index(condition)])
d$score <- round(50 + 5 * index(d$condition) + rnorm(nrow(d), 0, 6))
write_case("permutation", d, medians = request("median_permutation", factors = "condition", unit = "rating", draws = 400000))

d <- grid(subject = people(21), trial = c("m1", "m2"), condition = c("a", "b"))
d <- subset(d, subject != "s21" | condition == "a")
d$score <- round(100 - rexp(nrow(d), 0.1))
write_case("bootstrap", d, intervals = request("bootstrap", by = "condition", unit = "subject", draws = 40000))
