# The mixed_model request, by lme4 and lmerTest; ratings.R runs this.
analyses$mixed_model <- function(d, q) {
  factors <- strs(q$factors)
  for (name in factors) d[[name]] <- factor(d[[name]], sorted(d[[name]]))
  d$item <- d[[q$item %or% "trial"]]
  formula <- reformulate(c(paste(factors, collapse = "*"), "(1 | subject)", "(1 | item)"), "score")
  control <- lme4::lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10))
  fit <- suppressMessages(lmerTest::lmer(formula, d, control = control))
  a <- anova(fit, type = 3)
  sds <- sapply(lme4::VarCorr(fit), function(v) round(sqrt(v[1]), 6))
  rows <- per_group(d, factors, function(g) {
    m <- lmerTest::contest1D(fit, model.matrix(reformulate(paste(factors, collapse = "*")), g)[1, ], confint = TRUE)
    list(estimate = m$Estimate, se = m$`Std. Error`, df = m$df, ci_low = m$lower, ci_high = m$upper)
  })
  list(status = "ok", n = nrow(d), n_subjects = length(unique(d$subject)), n_items = length(unique(d$item)),
       reml_criterion = lme4::REMLcrit(fit), sd_subject = sds[["subject"]], sd_item = sds[["item"]], sd_residual = sigma(fit),
       effects = lapply(rownames(a), function(e) list(effect = e, f = a[e, "F value"], df = a[e, "NumDF"], df_error = a[e, "DenDF"], p = a[e, "Pr(>F)"])),
       rows = lapply(rows, function(r) { r$group <- lapply(r$group, as.character); r }), r_messages = list())
}
