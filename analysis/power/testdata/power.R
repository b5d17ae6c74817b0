# Writes power.csv: the least n that reaches a power, and the power there. Run: Rscript power.R
least <- function(f, goal) { n <- 2; while (f(n) < goal) n <- n + 1; n }
row <- function(kind, a, b, c, goal, alpha, n, f) sprintf("%s,%.17g,%.17g,%.17g,%g,%g,%d,%.17g", kind, a, b, c, goal, alpha, n, f(n))
rows <- character()
for (goal in c(0.8, 0.95)) for (alpha in c(0.05, 0.005)) {
  for (dz in c(0.1, 0.5, 3)) {
    f <- function(n) power.t.test(n, dz, sig.level = alpha, type = "paired", strict = TRUE)$power
    rows <- c(rows, row("paired", dz, 0, 0, goal, alpha, least(f, goal), f))
  }
  for (levels in c(3, 8)) for (eps in c(1, 0.6)) {
    df <- eps * (levels - 1)
    f <- function(n) pf(qf(1 - alpha, df, df * (n - 1)), df, df * (n - 1), ncp = df * n * 0.1 / 0.9, lower.tail = FALSE)
    rows <- c(rows, row("anova", levels, 0.1, eps, goal, alpha, least(f, goal), f))
  }
  for (p in c(0.56, 0.75, 1)) for (chance in c(1 / 2, 1 / 3)) {
    f <- function(n) pbinom(qbinom(1 - alpha, n, chance), n, p, lower.tail = FALSE)
    rows <- c(rows, row("binomial", p, chance, 0, goal, alpha, max(which(f(1:20000) < goal)) + 1, f))
  }
}
writeLines(c(paste("#", R.version.string), rows), "power.csv")
