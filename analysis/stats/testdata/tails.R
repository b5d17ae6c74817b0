# Writes tails.csv: distribution functions far into their tails, and at large sizes. Run: Rscript tails.R
rows <- function(name, f, ...) {
  g <- expand.grid(...)
  sprintf("%s,%.17g,%.17g,%.17g,%.17g", name, g[[1]], g[[2]], g[[3]], f(g[[1]], g[[2]], g[[3]]))
}
counts <- function(name, f) unlist(lapply(c(30, 1000, 1e6), function(n) lapply(c(1 / 2, 1 / 3), function(p)
  rows(name, Vectorize(f), unique(pmin(n, pmax(0, round(n * p + c(-8, -1, 0, 0.3, 2, 25) * sqrt(n) / 2)))), n, p))))
writeLines(c(
  paste("#", R.version.string),
  rows("f", function(f, a, b) pf(f, a, b, lower.tail = FALSE), c(1e-12, 0.09, 1.02, 4, 150), c(1, 2.37, 900), c(1, 17.3, 1e6)),
  rows("chi", function(x, df, unused) pchisq(x, df, lower.tail = FALSE), c(0.01, 30, 1200), c(1, 9, 1100), 0),
  rows("t", function(level, df, unused) qt((1 + level) / 2, df), c(0.5, 0.95, 0.9999), c(1, 7, 5000, 1e6), 0),
  counts("greater", function(k, n, p) binom.test(k, n, p, "greater")$p.value),
  counts("two_sided", function(k, n, p) as.numeric(binom.test(k, n, p)$p.value)),
  counts("low", function(k, n, p) binom.test(k, n, p)$conf.int[1])), "tails.csv")
