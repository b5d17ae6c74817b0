# Writes codec-mixed.json: lme4's fit to the codec ratings of Stahl, Windtner and Sontacchi
# (doi:10.1109/ACCESS.2024.3482359, CC BY 4.0). Run it here: Rscript codec-mixed.R PATH/TO/shared/stats
shared <- commandArgs(trailingOnly = TRUE)[1]
source(file.path(shared, "reference.R"))
source("extra/mixed.R")
request <- list(type = "mixed_model", factors = list("condition"), item = "trial", exclude_subjects = list("s06", "s17"))
writeLines(compute_case(file.path(shared, "cases/real-codec-mushra"), list(analyses = list(list(id = "mixed", request = request)))), "codec-mixed.json")
