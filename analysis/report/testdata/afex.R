# The peer of BenchmarkAgainstAfex: one ANOVA, for the first attribute of the table named on the command line.
suppressPackageStartupMessages(library(afex))
d <- read.csv(commandArgs(trailingOnly = TRUE)[1])
print(aov_ez("subject", "score", d[d$attribute == d$attribute[1], ], within = c("brir", "hpeq", "material")))
